using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Memory;
using Dnepsa.Real;

namespace Dnepsa.Matrices;

/// <summary>
/// The duals of a <see cref="PlanTree"/>, exactly. Two doubles hold each, unless the costs span over about 100 bits: then
/// those are only near, and unbounded integers have the last word.
/// </summary>
internal sealed unsafe class TreeDuals
{
    /// <summary>More than the relative error of a few operations on doubles.</summary>
    public const double Slop = 1.0 / (1L << 49);

    /// <summary>That of a node just below the root is free to choose, and keeps those of its digits that the tree's costs have. So whole costs have whole duals.</summary>
    public Buffer<double> High;
    public Buffer<double> Low;

    private Arena _arena;
    private Dyadic[]? _wide;

    /// <summary>A power of two of which every dual is a multiple; 0 while they are only estimates.</summary>
    public double Quantum { get; private set; }

    public Dyadic this[int node] => _wide?[node] ?? (Dyadic)High[node] + Low[node];

    /// <summary>
    /// The reduced costs of eight cells, and by how much each may be off beyond its last bit. That is 0 where the
    /// arithmetic was exact, so ties, which can be most of all cells, need no second look.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector512<double> Reduced, Vector512<double> Doubt) Reduce(
        Vector512<double> costs, double high, double low, Vector512<double> otherHigh, Vector512<double> otherLow, double quantum)
    {
        Vector512<double> own = Vector512.Create(high);
        Vector512<double> sum = own + otherHigh, part = sum - own, error = own - (sum - part) + (otherHigh - part), rest = costs - sum;
        Vector512<double> small = Vector512.Abs(error) + Vector512.Abs(otherLow) + Vector512.Create(Math.Abs(low));
        Vector512<double> exact = Vector512.LessThan(small, Vector512.Create(quantum * (1L << 51))) & Vector512.Equals(costs - rest, sum) & Vector512.Equals(rest + sum, costs);
        return (rest - (otherLow + Vector512.Create(low) + error), Vector512.AndNot((small + Vector512.Abs(rest)) * Slop, exact));
    }

    public void Open(int nodes)
    {
        _arena.Open(16L * (nodes + RowCosts.Lanes));
        (High, Low) = (_arena.Take<double>(nodes + RowCosts.Lanes), _arena.Take<double>(nodes + RowCosts.Lanes));
        (Quantum, _wide) = (0, null);
        High.Span.Clear();
        Low.Span.Clear();
    }

    public void Close()
    {
        _arena.Close();
        _wide = null;
    }

    /// <summary>Changes an estimate, or what will be kept of the dual if the node is just below the root.</summary>
    public void Raise(int node, double rise) => (High[node], Low[node]) = Sum(High[node], rise) is var (sum, error) ? Sum(sum, error + Low[node]) : default;

    /// <summary>A cell's reduced cost, to about 100 bits of the duals.</summary>
    public double Estimate(double cost, int one, int other) => Sum(High[one], High[other]) is var (sum, error) ? cost - sum - (error + Low[one] + Low[other]) : 0;

    /// <summary>Makes every cell of the tree, which is freshly priced, tight. Its rises then start from zero again.</summary>
    public void Compute(PlanTree tree)
    {
        (double quantum, double lost) = (double.MaxValue, 0);
        foreach (double cost in tree.Costs.Span)
        {
            quantum = Finer(quantum, cost);
        }

        quantum = quantum == double.MaxValue ? 1 : quantum;
        Buffer<double> high = High, low = Low;
        tree.Rises.Span.Clear();
        foreach (int node in tree.Order.Span)
        {
            int parent = tree.Links[node].Parent;
            if (parent == tree.Root)
            {
                (high[node], low[node]) = (Round(high[node], quantum), Round(low[node], quantum));
                continue;
            }

            (double sum, double error) = Sum(tree.Costs[node], -high[parent]);
            (error, double rest) = Sum(error, -low[parent]);
            (high[node], low[node]) = Sum(sum, error);
            lost += Math.Abs(rest);
        }

        (Quantum, _wide) = (quantum, lost == 0 ? null : _wide ?? new Dyadic[tree.Root]);
        for (int place = 0; _wide is not null && place < tree.Root; place++)
        {
            int node = tree.Order[place], parent = tree.Links[node].Parent;
            _wide[node] = parent == tree.Root ? (Dyadic)high[node] + low[node] : tree.Costs[node] - _wide[parent];
            low[node] = (_wide[node] - (high[node] = _wide[node].ToDouble())).ToDouble();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Sum, double Error) Sum(double left, double right)
    {
        double sum = left + right, part = sum - left;
        return (sum, left - (sum - part) + (right - part));
    }

    private static double Round(double value, double quantum) => Math.Abs(value) < quantum * (1L << 52) ? Math.Round(value / quantum) * quantum : value;

    // Clearing the lowest set bit and subtracting leaves that bit's worth. A power of two is its own lowest bit.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Finer(double quantum, double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(Math.Abs(value));
        return bits == 0 ? quantum : double.MinNative(quantum, Math.Abs(value) - (bits << 12 == 0 ? 0 : BitConverter.Int64BitsToDouble(bits & (bits - 1))));
    }
}
