using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Matrices.Points;

namespace Dnepsa.Matrices.Levels;

/// <summary>
/// A caller's two sets of points, checked. As a column of costs, it is the distances of all pairs, row by row.
/// </summary>
internal sealed class PointSets : RealColumn
{
    // Sums of a few such distances, times a count of points, must stay finite.
    private const double Farthest = 1e290;

    private readonly int _dimensions;
    private readonly SolveMonitor _monitor;
    private readonly Tuning _tuning;
    private (Level Level, int[] Nodes)? _merged;

    public PointSets(
        Buffer<double> x,
        Buffer<double> y,
        int dimensions,
        Metric metric,
        Tuning tuning,
        SolveMonitor monitor
    )
    {
        X = x;
        Y = y;
        Metric = metric;
        _dimensions = dimensions;
        _monitor = monitor;
        double largest = Math.Max(LargestCoordinate(nameof(x), x.Span), LargestCoordinate(nameof(y), y.Span));
        double widestAxis = metric == Metric.Manhattan ? 2 * largest : 4 * largest * largest;
        if (dimensions * widestAxis > Farthest)
        {
            throw new ArgumentException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"A coordinate of {largest} is too large for its distances to be doubles."
                )
            );
        }

        Rows = x.Length / dimensions;
        Columns = y.Length / dimensions;
        _tuning = tuning;
    }

    /// <summary>The caller's pinned coordinates of the rows.</summary>
    public Buffer<double> X { get; }

    /// <summary>Those of the columns.</summary>
    public Buffer<double> Y { get; }

    public Metric Metric { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Dimensions => _dimensions;

    /// <summary>The distinct points. Repeated ones are merged, as their pairs would all tie.</summary>
    public Level Level => (_merged ??= Merge()).Level;

    /// <summary>The level's node for each given point: its rows, and then its columns.</summary>
    public int[] Nodes => (_merged ??= Merge()).Nodes;

    public override int Radix => 2;

    public override int Length => Rows * Columns;

    public override Term this[int index] => Term.Binary(Distance(index / Columns, index % Columns));

    public double Distance(int row, int column) => Level.Cost(Nodes[row], Nodes[Rows + column] - Level.Rows);

    public ReadOnlySpan<double> CoordinatesOf(int row) => X.Span.Slice(row * _dimensions, _dimensions);

    private (Level Level, int[] Nodes) Merge()
    {
        int[] nodes = new int[Rows + Columns];
        Cloud from = ToCloud(X.Span, nodes.AsSpan(..Rows), firstNode: 0);
        Cloud to = ToCloud(Y.Span, nodes.AsSpan(Rows..), firstNode: from.Count);
        return (new PointLevel(from, to, Metric, _tuning, _monitor), nodes);
    }

    private double LargestCoordinate(string name, ReadOnlySpan<double> points)
    {
        double largest = 0;
        for (int i = 0; i < points.Length; i++)
        {
            _monitor.Poll();
            if (!double.IsFinite(points[i]))
            {
                throw InputErrors.NotFinite(name, $"{i / _dimensions}, {i % _dimensions}", points[i]);
            }

            largest = double.MaxNative(largest, Math.Abs(points[i]));
        }

        return largest;
    }

    // Fills in each point's node.
    private Cloud ToCloud(ReadOnlySpan<double> points, Span<int> nodes, int firstNode)
    {
        int[] originals = FindOriginals(points, nodes.Length);
        int[] order = [.. Enumerable.Range(0, nodes.Length).Where(point => originals[point] == point)];
        KdOrder.Arrange(points, _dimensions, order, _monitor);
        Cloud cloud = new(order.Length, _dimensions);
        for (int place = 0; place < order.Length; place++)
        {
            _monitor.Poll(_dimensions);
            nodes[order[place]] = firstNode + place;
            for (int axis = 0; axis < _dimensions; axis++)
            {
                cloud[place, axis] = points[(order[place] * _dimensions) + axis];
            }
        }

        for (int point = 0; point < nodes.Length; point++)
        {
            nodes[point] = nodes[originals[point]];
        }

        return cloud;
    }

    // For each point, the first that has the same bits, by open addressing.
    private int[] FindOriginals(ReadOnlySpan<double> points, int count)
    {
        const int Empty = -1;
        int[] originals = new int[count];
        int[] table = new int[BitOperations.RoundUpToPowerOf2((uint)(2 * count) + 1)];
        Array.Fill(table, Empty);
        for (int point = 0; point < count; point++)
        {
            _monitor.Poll(4 * _dimensions);
            ReadOnlySpan<byte> bits = BitsOf(points, point);
            HashCode hash = default;
            hash.AddBytes(bits);
            int slot = hash.ToHashCode() & (table.Length - 1);
            while (table[slot] != Empty && !bits.SequenceEqual(BitsOf(points, table[slot])))
            {
                slot = (slot + 1) & (table.Length - 1);
            }

            if (table[slot] == Empty)
            {
                table[slot] = point;
            }

            originals[point] = table[slot];
        }

        return originals;
    }

    private ReadOnlySpan<byte> BitsOf(ReadOnlySpan<double> points, int point) =>
        MemoryMarshal.AsBytes(points.Slice(point * _dimensions, _dimensions));
}
