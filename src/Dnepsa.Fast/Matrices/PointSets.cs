using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa.Matrices;

/// <summary>A caller's two sets of points, checked. As a column, it is the distances of all pairs, row by row.</summary>
internal sealed class PointSets : RealColumn
{
    // Sums of a few such distances, times a count of points, must stay finite.
    private const double Farthest = 1e290;

    public PointSets(ReadOnlySpan<double> x, ReadOnlySpan<double> y, int dimensions, Metric metric, Tuning tuning)
    {
        double largest = Math.Max(Check(nameof(x), x, dimensions), Check(nameof(y), y, dimensions));
        if (dimensions * (metric == Metric.Manhattan ? 2 * largest : 4 * largest * largest) > Farthest)
        {
            throw new ArgumentException(string.Create(CultureInfo.InvariantCulture, $"A coordinate of {largest} is too large for its distances to be doubles."));
        }

        Rows = x.Length / dimensions;
        Nodes = new int[Rows + (y.Length / dimensions)];
        Cloud from = Merge(x, dimensions, Nodes.AsSpan(..Rows), 0);
        Level = new PointLevel(from, Merge(y, dimensions, Nodes.AsSpan(Rows..), from.Count), metric, tuning);
    }

    public int Rows { get; }

    /// <summary>The distinct points.</summary>
    public Level Level { get; }

    /// <summary>The level's node for each given point.</summary>
    public int[] Nodes { get; }

    public override int Radix => 2;

    public override int Length => Rows * (Nodes.Length - Rows);

    public override Term this[int index] =>
        Math.DivRem(index, Nodes.Length - Rows) is var (row, column) ? Term.Binary(Level.Cost(Nodes[row], Nodes[Rows + column] - Level.Rows)) : default;

    private static double Check(string name, ReadOnlySpan<double> points, int dimensions)
    {
        double largest = 0;
        for (int i = 0; i < points.Length; i++)
        {
            largest = double.IsFinite(points[i]) ? Math.Max(largest, Math.Abs(points[i])) : throw InputErrors.NotFinite(name, $"{i / dimensions}, {i % dimensions}", points[i]);
        }

        return largest;
    }

    // Repeated points become one, as their pairs would all tie.
    private static Cloud Merge(ReadOnlySpan<double> points, int dimensions, Span<int> nodes, int firstNode)
    {
        int[] table = new int[BitOperations.RoundUpToPowerOf2((uint)(2 * nodes.Length) + 1)];
        List<int> distinct = [];
        for (int i = 0; i < nodes.Length; i++)
        {
            ReadOnlySpan<double> point = points.Slice(i * dimensions, dimensions);
            HashCode hash = default;
            hash.AddBytes(MemoryMarshal.AsBytes(point));
            int slot = hash.ToHashCode() & (table.Length - 1);
            for (; table[slot] != 0 && !MemoryMarshal.AsBytes(point).SequenceEqual(MemoryMarshal.AsBytes(points.Slice((table[slot] - 1) * dimensions, dimensions)));)
            {
                slot = (slot + 1) & (table.Length - 1);
            }

            if (table[slot] == 0)
            {
                table[slot] = i + 1;
                distinct.Add(i);
            }

            nodes[i] = table[slot] - 1;
        }

        Span<int> order = CollectionsMarshal.AsSpan(distinct);
        KdOrder.Arrange(points, dimensions, order);
        Cloud cloud = new(order.Length, dimensions);
        for (int place = 0; place < order.Length; place++)
        {
            table[order[place]] = firstNode + place;
            for (int axis = 0; axis < dimensions; axis++)
            {
                cloud[place, axis] = points[(order[place] * dimensions) + axis];
            }
        }

        foreach (ref int node in nodes)
        {
            node = table[node];
        }

        return cloud;
    }
}
