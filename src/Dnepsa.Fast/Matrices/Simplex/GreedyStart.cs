using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Memory;

namespace Dnepsa.Matrices;

/// <summary>
/// A first plan for a small complete problem. It takes each row's and each column's mean off the costs, and then fills
/// the cheapest open cell, again and again. Without the means, the simplex has two or three times the work.
/// </summary>
internal static unsafe class GreedyStart
{
    private const int Lanes = RowCosts.Lanes;

    // A place is kept in the last digits of its value.
    private const long Places = (1 << 20) - 1;

    /// <param name="simplex">Has the costs, and gets the plan and the means.</param>
    /// <param name="left">Each node's amount. It is used up.</param>
    public static void Plant(SweepSimplex simplex, Span<Int128> left)
    {
        (int tails, int stride) = (simplex.Cells.Tails, simplex.Cells.Stride);
        double* costs = simplex.Cells.Costs.Pointer, means = simplex.Duals.High.Pointer;
        TakeMeans(costs, tails, left.Length - tails, stride, means);

        // For each tail its cheapest cell, which may have closed since. For each head minus its mean, or far if it is full.
        int paddedTails = (tails + Lanes - 1) & -Lanes;
        Arena arena = default;
        arena.Open((12L * paddedTails) + (8L * stride));
        Buffer<double> cheapest = arena.Take<double>(paddedTails), prices = arena.Take<double>(stride);
        Buffer<int> heads = arena.Take<int>(tails);
        cheapest.Span.Fill(Candidates.Far);
        for (int head = 0; head < stride; head++)
        {
            prices[head] = tails + head < left.Length && left[tails + head] > 0 ? -means[tails + head] : Candidates.Far;
        }

        int open = 0;
        for (int tail = 0; tail < tails; tail++)
        {
            open += left[tail] > 0 ? 1 : 0;
            Choose(tail, left[tail] > 0);
        }

        while (open > 0)
        {
            int tail = PlaceOf(Least(cheapest.Pointer, null, paddedTails)), head = heads[tail];
            ref Int128 supply = ref left[tail], demand = ref left[tails + head];
            if (demand != 0)
            {
                var amount = Int128.Min(supply, demand);
                simplex.Tree.Add(tail, tails + head, costs[(tail * stride) + head], amount);
                (supply, demand) = (supply - amount, demand - amount);
                (prices[head], open) = (demand == 0 ? Candidates.Far : prices[head], supply == 0 ? open - 1 : open);
            }

            Choose(tail, supply != 0);
        }

        arena.Close();
        simplex.Tree.Plant();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Choose(int tail, bool isOpen)
        {
            double least = isOpen ? Least(costs + (tail * stride), prices.Pointer, stride) : Candidates.Far;
            (cheapest[tail], heads[tail]) = (least - means[tail], PlaceOf(least));
        }
    }

    // The heads' means follow the tails', and are zero so far.
    private static void TakeMeans(double* costs, int tails, int heads, int stride, double* means)
    {
        for (int tail = 0; tail < tails; tail++, costs += stride)
        {
            Vector512<double> sum = default;
            for (int head = 0; head < stride; head += Lanes)
            {
                Vector512<double> cost = Vector512.Load(costs + head);
                sum += cost &= Vector512.LessThan(cost, Vector512.Create(Candidates.Far));
                (Vector512.Load(means + tails + head) + (cost * (1.0 / tails))).Store(means + tails + head);
            }

            means[tail] = Vector512.Sum(sum) / heads;
        }

        double all = 0;
        for (int tail = 0; tail < tails; tail++)
        {
            all += means[tail] / tails;
        }

        for (int tail = 0; tail < tails; tail++)
        {
            means[tail] -= all;
        }
    }

    private static int PlaceOf(double least) => (int)(BitConverter.DoubleToInt64Bits(least) & Places);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(double* values, double* prices, int count)
    {
        Vector512<double> least = Vector512.Create(double.MaxValue);
        Vector512<long> places = Vector512<long>.Indices;
        for (int i = 0; i < count; i += Lanes, places += Vector512.Create((long)Lanes))
        {
            Vector512<double> value = prices == null ? Vector512.Load(values + i) : Vector512.Load(values + i) + Vector512.Load(prices + i);
            least = Vector512.MinNative(least, ((value.AsInt64() & Vector512.Create(~Places)) | places).AsDouble());
        }

        return Horizontal.Least(least);
    }
}
