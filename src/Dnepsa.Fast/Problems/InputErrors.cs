using System.Runtime.CompilerServices;

namespace Dnepsa.Problems;

/// <summary>
/// The messages for bad arrays. Each names the argument and the index, in words that suit C and C# alike.
/// </summary>
internal static class InputErrors
{
    public static ArgumentException CrossedBounds<T>(int arc, T lower, T upper) =>
        new($"lower[{arc}] is {lower}, which is above upper[{arc}], {upper}.");

    public static ArgumentException NotFinite(string array, string index, double value)
    {
        string what = value switch
        {
            double.NaN => "NaN",
            > 0 => "infinite",
            _ => "minus infinity",
        };
        return new($"{array}[{index}] is {what}, but must be a finite number.");
    }

    public static ArgumentException NotWhole(string what, Number value) =>
        new(
            $"{what} is {value}, but with quadratic costs all flows, supplies and bounds are whole numbers. "
                + "Choose a smaller unit."
        );

    public static ArgumentException TooSmallToMaximize<T>(int row, int column, T cost) =>
        new($"cost[{row}, {column}] is {cost}, which is too small to be maximized.");

    public static ArgumentException ClosedWithLowerBound(int arc) =>
        new($"cost[{arc}] is infinite, which closes the arc, so lower[{arc}] must be 0.");

    public static ArgumentException UnlimitedSupply(int node, in Problem problem) =>
        new(
            $"{(problem.IsMatrix && node >= problem.Rows ? $"demand[{node - problem.Rows}]" : $"supply[{node}]")} is infinite, "
                + "which needs a supply rule that lets some of it be left over."
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CheckEnds(int arc, int tail, int head, int nodeCount)
    {
        CheckNode(nameof(tail), arc, tail, nodeCount);
        CheckNode(nameof(head), arc, head, nodeCount);
    }

    /// <summary>Returns the node's number from 0.</summary>
    public static int CheckNode(string array, int index, long node, int nodeCount, int firstNode = 0) =>
        (ulong)(node - firstNode) < (ulong)nodeCount
            ? (int)(node - firstNode)
            : throw NotANode(array, index, node, nodeCount, firstNode);

    public static int CheckIndex(int index, int count, string what) =>
        (uint)index < (uint)count
            ? index
            : throw new ArgumentOutOfRangeException(
                null,
                $"There is no {what} {index}: {(count == 0 ? "there are none" : $"they are 0 to {count - 1}")}."
            );

    public static void CheckLength(string array, int length, int expected, string each, bool optional = false)
    {
        if (length != expected && !(optional && length == 0))
        {
            throw new ArgumentException($"{array} has {length} elements, but needs {expected}, one for each {each}.");
        }
    }

    public static void CheckSize(long nodes, long arcs)
    {
        if (nodes > Problem.MostNodes || arcs > Problem.MostArcs)
        {
            throw new ArgumentException(
                $"{nodes} nodes and {arcs} arcs are too many: the limits are {Problem.MostNodes} nodes and {Problem.MostArcs} arcs."
            );
        }
    }

    /// <summary>Writes 1 for each source and -1 for each sink, into zeros.</summary>
    public static void MarkTerminals<T>(ReadOnlySpan<int> sources, ReadOnlySpan<int> sinks, Span<T> signs)
        where T : System.Numerics.INumber<T>
    {
        if (sources.IsEmpty || sinks.IsEmpty)
        {
            throw new ArgumentException("A maximum flow needs a source and a sink.");
        }

        foreach (int source in sources)
        {
            signs[CheckIndex(source, signs.Length, "node")] = T.One;
        }

        foreach (int sink in sinks)
        {
            if (signs[CheckIndex(sink, signs.Length, "node")] == T.One)
            {
                throw new ArgumentException("No node can be both a source and a sink.");
            }

            signs[sink] = -T.One;
        }
    }

    private static ArgumentException NotANode(string array, int index, long node, int nodeCount, int firstNode)
    {
        int lastNode = firstNode + nodeCount - 1;
        string range = nodeCount == 0 ? "there are no nodes" : $"the nodes are {firstNode} to {lastNode}";
        return new($"{array}[{index}] is {node}, but {range}.");
    }
}
