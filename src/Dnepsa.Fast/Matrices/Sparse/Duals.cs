using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>One side's duals, each as the sum of two doubles that is exact, or else a little too high.</summary>
internal sealed class Duals(int count)
{
    /// <summary>More than the relative error of a few operations on doubles.</summary>
    public const double Slop = 1.0 / (1L << 49);

    // Each array has a vector of spare elements.
    public readonly double[] High = new double[count + RowCosts.Lanes];
    public readonly double[] Low = new double[count + RowCosts.Lanes];

    /// <summary>Above each dual by more than rounding can hide, for the searches. The spare ones match no cost.</summary>
    public readonly double[] Above = [.. Enumerable.Repeat(double.NegativeInfinity, count + RowCosts.Lanes)];

    public int Count => count;

    /// <summary>A power of two of which every part is a multiple; 0 if the duals are only estimates.</summary>
    public double Quantum { get; set; }

    public void Set(int index, double high, double low = 0) => (High[index], Low[index], Above[index]) = (high, low, high + (Slop * Math.Abs(high)));

    /// <summary>
    /// The reduced costs of eight cells, and how far below zero each may truly be although it is not. That is 0 where the
    /// arithmetic was exact, so ties, which can be most of all cells, need no second look.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector512<double> Reduced, Vector512<double> Doubt) Reduce(Vector512<double> costs, double high, double low, int first)
    {
        Vector512<double> own = Vector512.Create(high), other = Vector512.LoadUnsafe(ref High[first]), otherLow = Vector512.LoadUnsafe(ref Low[first]);
        Vector512<double> sum = own + other, part = sum - own, error = own - (sum - part) + (other - part), rest = costs - sum;
        Vector512<double> small = Vector512.Abs(error) + Vector512.Abs(otherLow) + Vector512.Create(Math.Abs(low));
        Vector512<double> exact = Vector512.LessThan(small, Vector512.Create(Quantum * (1L << 51))) & Vector512.Equals(costs - rest, sum) & Vector512.Equals(rest + sum, costs);
        return (rest - (otherLow + Vector512.Create(low) + error), Vector512.AndNot((small + Vector512.Abs(rest)) * Slop, exact));
    }
}
