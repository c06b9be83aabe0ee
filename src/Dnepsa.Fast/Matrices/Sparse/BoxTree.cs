using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>
/// Bounds on the reduced costs between a point and a cloud. Each box of an eight-way k-d tree bounds its points' duals by
/// a plane, and every distance is convex, so it lies above its tangent at the box's centre. Near an optimum the two
/// slopes nearly cancel, which makes the bound tight just where it matters.
/// </summary>
internal sealed unsafe class BoxTree
{
    /// <summary>Above this, too few boxes are ruled out to beat a pass over all pairs.</summary>
    public const int MostDimensions = 4;

    private const int Lanes = RowCosts.Lanes;

    // More than the rounding of a bound, relative to its terms.
    private const double Slop = 1e-14;

    private readonly Cloud _cloud;
    private readonly Duals _duals;
    private readonly Metric _metric;

    // For each tier from the leaves up, and each eight boxes: their heights, then for each axis their centres, half widths and slopes.
    private readonly List<double[]> _tiers = [];
    private readonly int _record;

    public BoxTree(Cloud cloud, Duals duals, Metric metric)
    {
        (_cloud, _duals, _metric, _record) = (cloud, duals, metric, Lanes * (1 + (3 * cloud.Dimensions)));
        for (long size = Lanes; _tiers.Count == 0 || size < cloud.Count; size *= Lanes)
        {
            int boxes = (int)((cloud.Count + size - 1) / size), padded = (boxes + Lanes - 1) & -Lanes;
            double[] tier = new double[padded / Lanes * _record];
            for (int box = 0; box < padded; box++)
            {
                Span<double> fields = tier.AsSpan((box / Lanes * _record) + (box % Lanes));
                fields[0] = box < boxes ? Fit((int)(box * size), (int)Math.Min(cloud.Count, (box + 1) * size), fields[Lanes..]) : double.PositiveInfinity;
            }

            _tiers.Add(tier);
        }
    }

    public int Top => _tiers.Count - 1;

    /// <summary>For eight boxes, a bound on the distance from the point to each of a box's own, less that one's dual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Bounds(double* point, int tier, int group)
    {
        ref double record = ref _tiers[tier][group * _record];
        Vector512<double> sum = default, tilt = default;
        for (int axis = 0; axis < _cloud.Dimensions; axis++)
        {
            sum = Cloud.Add(_metric, sum, Vector512.LoadUnsafe(ref record, (nuint)(((3 * axis) + 1) * Lanes)) - Vector512.Create(point[axis]));
        }

        Vector512<double> distance = Cloud.Finish(_metric, sum);
        Vector512<double> factor = _metric == Metric.Euclidean ? Vector512<double>.One / Vector512.MaxNative(distance, Vector512.Create(1e-140)) : Vector512.Create(2.0);
        for (int axis = 0; axis < _cloud.Dimensions; axis++)
        {
            ref double fields = ref Unsafe.Add(ref record, ((3 * axis) + 1) * Lanes);
            Vector512<double> gap = Vector512.LoadUnsafe(ref fields) - Vector512.Create(point[axis]);
            Vector512<double> tangent = _metric == Metric.Manhattan ? Vector512.CopySign(Vector512<double>.One, gap) : gap * factor;
            tilt += Vector512.Abs(tangent + Vector512.LoadUnsafe(ref fields, 2 * Lanes)) * Vector512.LoadUnsafe(ref fields, Lanes);
        }

        // Squares below the range of a double vanish, so a tiny distance can be less than its tangent says.
        return Vector512.LoadUnsafe(ref record) + (distance * (1 - Slop)) - (tilt * (1 + Slop)) - Vector512.Create(1e-139);
    }

    // The squared distance is its tangent plus the squared offset, which is the box's own affair and goes into its plane.
    private double Fit(int first, int end, Span<double> fields)
    {
        int dimensions = _cloud.Dimensions;
        Span<double> centre = stackalloc double[MostDimensions], half = stackalloc double[MostDimensions], slope = stackalloc double[MostDimensions];
        for (int axis = 0; axis < dimensions; axis++)
        {
            (double least, double greatest) = (double.MaxValue, double.MinValue);
            for (int point = first; point < end; point++)
            {
                (least, greatest) = (double.MinNative(least, _cloud[point, axis]), double.MaxNative(greatest, _cloud[point, axis]));
            }

            centre[axis] = (least + greatest) / 2;
            half[axis] = Math.Max(greatest - centre[axis], centre[axis] - least) * (1 + Slop);
        }

        FitSlope(first, end, centre, slope);
        (double height, double terms) = (double.MaxValue, 0);
        for (int point = first; point < end; point++)
        {
            double value = Lift(point, centre);
            terms = double.MaxNative(terms, Math.Abs(value) + Math.Abs(_duals.High[point]));
            for (int axis = 0; axis < dimensions; axis++)
            {
                value -= slope[axis] * (_cloud[point, axis] - centre[axis]);
            }

            height = double.MinNative(height, value);
        }

        for (int axis = 0; axis < dimensions; axis++)
        {
            (fields[3 * axis * Lanes], fields[((3 * axis) + 1) * Lanes], fields[((3 * axis) + 2) * Lanes]) = (centre[axis], half[axis], slope[axis]);
            terms += (Math.Abs(slope[axis]) + (_metric == Metric.SquaredEuclidean ? half[axis] : 1)) * half[axis];
        }

        return height - (Slop * terms);
    }

    // Least squares over at most 32 points, by a few sweeps of Gauss-Seidel. Any slope gives a true bound.
    private void FitSlope(int first, int end, ReadOnlySpan<double> centre, Span<double> slope)
    {
        int dimensions = _cloud.Dimensions, step = 1 + ((end - first - 1) / 32);
        Span<double> sums = stackalloc double[(MostDimensions + 1) * (MostDimensions + 2)], offset = stackalloc double[MostDimensions + 1];
        Span<double> means = sums[^(MostDimensions + 1)..];
        (double count, double origin) = (0, Lift(first, centre));
        sums.Clear();
        for (int point = first; point < end; point += step, count++)
        {
            for (int axis = 0; axis <= dimensions; axis++)
            {
                means[axis] += offset[axis] = axis < dimensions ? _cloud[point, axis] - centre[axis] : Lift(point, centre) - origin;
                for (int other = 0; other <= axis; other++)
                {
                    sums[(axis * (MostDimensions + 1)) + other] += offset[axis] * offset[other];
                }
            }
        }

        slope.Clear();
        for (int sweep = 0; sweep < 4 * dimensions; sweep++)
        {
            int axis = sweep % dimensions;
            double rest = 0, own = 0;
            for (int other = 0; other <= dimensions; other++)
            {
                double moment = sums[(Math.Max(axis, other) * (MostDimensions + 1)) + Math.Min(axis, other)] - (means[axis] * means[other] / count);
                (rest, own) = (rest + (other == dimensions ? moment : -moment * slope[other]), other == axis ? moment : own);
            }

            slope[axis] += own > 1e-9 * sums[axis * (MostDimensions + 2)] && double.IsFinite(rest / own) ? rest / own : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Lift(int point, ReadOnlySpan<double> centre)
    {
        double value = -_duals.Above[point];
        for (int axis = 0; _metric == Metric.SquaredEuclidean && axis < _cloud.Dimensions; axis++)
        {
            value += (_cloud[point, axis] - centre[axis]) * (_cloud[point, axis] - centre[axis]);
        }

        return value;
    }
}
