using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>Points in k-d order, an axis at a time, so that a vector holds one coordinate of eight of them.</summary>
internal sealed class Cloud(int count, int dimensions)
{
    private const int Lanes = RowCosts.Lanes;

    /// <summary>Eight points after eight, and within those, axis after axis. The spare points are at the origin.</summary>
    public readonly double[] Coordinates = new double[(long)((count + Lanes - 1) & -Lanes) * dimensions];

    public int Count => count;

    public int Dimensions => dimensions;

    public ref double this[int point, int axis] => ref Coordinates[((point & -Lanes) * dimensions) + (axis * Lanes) + (point & (Lanes - 1))];

    /// <summary>Adds an axis to a distance, as the sum over the axes in order does in doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Add(Metric metric, Vector512<double> sum, Vector512<double> gap) => sum + (metric == Metric.Manhattan ? Vector512.Abs(gap) : gap * gap);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Finish(Metric metric, Vector512<double> sum) => metric == Metric.Euclidean ? Vector512.Sqrt(sum) : sum;

    public double Distance(Metric metric, int point, Cloud others, int other)
    {
        double sum = 0;
        for (int axis = 0; axis < dimensions; axis++)
        {
            double gap = this[point, axis] - others[other, axis];
            sum += metric == Metric.Manhattan ? Math.Abs(gap) : gap * gap;
        }

        return metric == Metric.Euclidean ? Math.Sqrt(sum) : sum;
    }

    /// <summary>The centres of its runs of four, by their masses unless those are empty. </summary>
    public Cloud Centres(ReadOnlySpan<Int128> masses)
    {
        Cloud centres = new((count + Level.Group - 1) / Level.Group, dimensions);
        for (int first = 0; first < count; first += Level.Group)
        {
            double total = 0;
            int end = Math.Min(count, first + Level.Group);
            for (int point = first; point < end; point++)
            {
                total += Mass(masses, point);
            }

            for (int point = first; point < end; point++)
            {
                double share = total == 0 ? 1.0 / (end - first) : Mass(masses, point) / total;
                for (int axis = 0; axis < dimensions; axis++)
                {
                    centres[first / Level.Group, axis] += share * this[point, axis];
                }
            }
        }

        return centres;

        static double Mass(ReadOnlySpan<Int128> masses, int point) => masses.IsEmpty ? 1 : Math.Abs((double)masses[point]);
    }
}
