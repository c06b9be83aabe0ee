using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>One side's duals, each as the sum of two doubles, for a search.</summary>
internal sealed class Duals(int count)
{
    // Each array has a vector of spare elements.
    public readonly double[] High = new double[count + RowCosts.Lanes];
    public readonly double[] Low = new double[count + RowCosts.Lanes];

    /// <summary>Above each dual by more than rounding can hide, for the searches. The spare ones match no cost.</summary>
    public readonly double[] Above = [.. new double[count], .. Enumerable.Repeat(double.NegativeInfinity, RowCosts.Lanes)];

    public int Count => count;

    public double Largest => High.Max(Math.Abs);

    /// <summary>A power of two of which every part is a multiple; 0 if the duals are only estimates.</summary>
    public double Quantum { get; private set; }

    /// <summary>Takes the plan's duals, from this node on.</summary>
    public void Copy(SimplexPlan plan, int firstNode)
    {
        Quantum = plan.Quantum;
        for (int i = 0; i < count; i++)
        {
            Set(i, plan.Dual(firstNode + i));
        }
    }

    public void Estimate(int index, double dual) => Set(index, (dual, 0));

    /// <summary>A dual as a multiple of the last bit of <paramref name="grain"/>, and more than the rest, unless that is 0.</summary>
    public (double Coarse, double Fine) Split(int index, double grain)
    {
        double coarse = High[index] + grain - grain, fine = High[index] - coarse + Low[index];
        return (coarse, fine + (TreeDuals.Slop * (Math.Abs(fine) + Math.Abs(Low[index]))));
    }

    /// <inheritdoc cref="TreeDuals.Reduce"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector512<double> Reduced, Vector512<double> Doubt) Reduce(Vector512<double> costs, double high, double low, int first) =>
        TreeDuals.Reduce(costs, high, low, Vector512.LoadUnsafe(ref High[first]), Vector512.LoadUnsafe(ref Low[first]), Quantum);

    private void Set(int index, (double High, double Low) dual) =>
        (High[index], Low[index], Above[index]) = (dual.High, dual.Low, dual.High + (TreeDuals.Slop * Math.Abs(dual.High)));
}
