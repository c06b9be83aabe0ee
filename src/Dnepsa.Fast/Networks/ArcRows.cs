namespace Dnepsa;

/// <summary>
/// How the rows of a user's file stand for a network's arcs. Row i is arc i. An undirected row has a second arc, which
/// runs the other way; those follow the rows' own. Such a row's flow is signed: its own arc's, less the second's.
/// </summary>
/// <param name="network">The network.</param>
/// <param name="count">The number of rows.</param>
/// <param name="undirected">The undirected rows, in order.</param>
internal sealed class ArcRows(Network network, int count, int[] undirected)
{
    public int Count => count;

    public int[] Undirected => undirected;

    public bool AreAllDirected => undirected.Length == 0;

    public int RowOf(int arc) => arc >= Count && arc - Count < undirected.Length ? undirected[arc - Count] : arc;

    /// <summary>The row's second arc, or null if it is directed.</summary>
    public int? ReverseOf(int row)
    {
        int index = Array.BinarySearch(undirected, row);
        return index >= 0 ? Count + index : null;
    }

    /// <summary>The row's arc that leaves the node; its own if neither does.</summary>
    public int ArcFrom(int node, int row) => network.Tails[row] == node ? row : ReverseOf(row) ?? row;

    /// <summary>Each arc's flow, from each row's.</summary>
    public Number[] ToArcFlows(Number[] rowFlows)
    {
        Number[] flows = [.. rowFlows, .. new Number[undirected.Length]];
        for (int i = 0; i < undirected.Length; i++)
        {
            if (flows[undirected[i]].Sign < 0)
            {
                flows[Count + i] = -flows[undirected[i]];
                flows[undirected[i]] = 0;
            }
        }

        return flows;
    }

    /// <summary>The arcs of a walk along these rows, which is closed or starts at a source.</summary>
    public int[] ToWalk(int[] rows)
    {
        if (rows.Length == 0)
        {
            return rows;
        }

        int[] forward = Follow(network.Tails[rows[0]], rows);
        bool isConnected = forward
            .Zip(forward.Skip(1))
            .All(step => network.Heads[step.First] == network.Tails[step.Second]);
        int start = network.Tails[forward[0]];
        bool startsRightly = start == network.Heads[forward[^1]] || network.Supplies[start].Sign > 0;
        return isConnected && startsRightly ? forward : Follow(network.Heads[rows[0]], rows);
    }

    private int[] Follow(int node, int[] rows)
    {
        int[] arcs = new int[rows.Length];
        for (int step = 0; step < rows.Length; step++)
        {
            arcs[step] = ArcFrom(node, rows[step]);
            node = network.Heads[arcs[step]];
        }

        return arcs;
    }
}
