using System.Numerics;
using System.Runtime.Intrinsics;
using Dnepsa.Matrices.Levels;
using Dnepsa.Matrices.Points;
using static Dnepsa.Matrices.Kernels.Vectors;

namespace Dnepsa.Matrices.Sparse;

/// <summary>
/// Lists the pairs of points within a limit, by a k-d tree of the columns. Rounding is monotone, so the distance to a box
/// is never above that to a point in it.
/// </summary>
internal sealed class PairsWithinLimit
{
    // With more pairs than this for each point, coarse to fine is quicker, and needs less memory.
    private const int FewPairs = 16;
    private const int SampledRows = 64;

    private readonly PointSets _points;
    private readonly int _dimensions;
    private readonly Metric _metric;
    private readonly double _limit;
    private readonly SolveMonitor _monitor;
    private readonly List<int> _columns = [];
    private readonly List<double> _distances = [];

    // The columns in k-d order.
    private readonly int[] _order;
    private readonly Cloud _cloud;

    // Box 1 is the root, and box b has the boxes 2b and 2b + 1. From this one on, each is a leaf of eight points.
    private readonly int _firstLeaf;
    private readonly double[] _lows;
    private readonly double[] _highs;

    public PairsWithinLimit(PointSets points, double limit, SolveMonitor monitor)
    {
        _points = points;
        _dimensions = points.Dimensions;
        _metric = points.Metric;
        _limit = limit;
        _monitor = monitor;
        _order = [.. Enumerable.Range(0, points.Columns)];
        KdOrder.Arrange(points.Y.Span, _dimensions, _order, monitor);
        _cloud = new Cloud(_order.Length, _dimensions);
        _firstLeaf = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, Padded(_order.Length) / Lanes));
        _lows = new double[2L * _firstLeaf * _dimensions];
        _highs = new double[_lows.Length];
        FitBoxes(points.Y.Span);
    }

    /// <summary>As compressed rows. Null if they must be few, and are not.</summary>
    public (int[] Starts, int[] Columns, double[] Distances)? TryList(bool onlyIfFew)
    {
        int rows = _points.Rows;
        long few = (long)FewPairs * (rows + _points.Columns);
        if (onlyIfFew && EstimateCount() > few)
        {
            return null;
        }

        int[] starts = new int[rows + 1];
        for (int row = 0; row < rows; row++)
        {
            Visit(box: 1, _points.CoordinatesOf(row));
            starts[row + 1] = _columns.Count;
            InputErrors.CheckSize(rows, _columns.Count);
            if (onlyIfFew && _columns.Count > 2 * few)
            {
                return null;
            }
        }

        return (starts, [.. _columns], [.. _distances]);
    }

    private long EstimateCount()
    {
        int step = 1 + (_points.Rows / SampledRows);
        long count = 0;
        for (int row = 0; row < _points.Rows; row += step)
        {
            Visit(box: 1, _points.CoordinatesOf(row));
            count += (long)step * _columns.Count;
            _columns.Clear();
            _distances.Clear();
        }

        return count;
    }

    private void FitBoxes(ReadOnlySpan<double> points)
    {
        Array.Fill(_lows, double.PositiveInfinity);
        Array.Fill(_highs, double.NegativeInfinity);
        for (int place = 0; place < _order.Length; place++)
        {
            _monitor.Poll(_dimensions);
            int leaf = _firstLeaf + (place / Lanes);
            for (int axis = 0; axis < _dimensions; axis++)
            {
                double value = points[(_order[place] * _dimensions) + axis];
                _cloud[place, axis] = value;
                Widen(leaf, axis, value, value);
            }
        }

        for (int box = (2 * _firstLeaf) - 1; box > 1; box--)
        {
            for (int axis = 0; axis < _dimensions; axis++)
            {
                Widen(box / 2, axis, _lows[(box * _dimensions) + axis], _highs[(box * _dimensions) + axis]);
            }
        }
    }

    private void Widen(int box, int axis, double low, double high)
    {
        int index = (box * _dimensions) + axis;
        _lows[index] = Math.Min(_lows[index], low);
        _highs[index] = Math.Max(_highs[index], high);
    }

    // It is infinite if the box is empty.
    private double DistanceTo(int box, ReadOnlySpan<double> point)
    {
        double sum = 0;
        for (int axis = 0; axis < point.Length; axis++)
        {
            int index = (box * _dimensions) + axis;
            double gap = double.MaxNative(_lows[index] - point[axis], point[axis] - _highs[index]);
            gap = double.MaxNative(gap, 0);
            sum += _metric == Metric.Manhattan ? gap : gap * gap;
        }

        return _metric == Metric.Euclidean ? Math.Sqrt(sum) : sum;
    }

    private void Visit(int box, ReadOnlySpan<double> point)
    {
        _monitor.Poll(4 * _dimensions);
        if (DistanceTo(box, point) > _limit)
        {
            return;
        }

        if (box >= _firstLeaf)
        {
            ListLeaf((box - _firstLeaf) * Lanes, point);
            return;
        }

        Visit(2 * box, point);
        Visit((2 * box) + 1, point);
    }

    private void ListLeaf(int first, ReadOnlySpan<double> point)
    {
        Vector512<double> sums = Vector512<double>.Zero;
        for (int axis = 0; axis < point.Length; axis++)
        {
            Vector512<double> gaps = Vector512.Create(point[axis]) - Vector512.LoadUnsafe(ref _cloud[first, axis]);
            sums = Cloud.AddAxis(_metric, sums, gaps);
        }

        Span<double> distances = stackalloc double[Lanes];
        Cloud.ToDistance(_metric, sums).CopyTo(distances);
        for (int lane = 0; lane < Math.Min(Lanes, _order.Length - first); lane++)
        {
            if (distances[lane] <= _limit)
            {
                _columns.Add(_order[first + lane]);
                _distances.Add(distances[lane]);
            }
        }
    }
}
