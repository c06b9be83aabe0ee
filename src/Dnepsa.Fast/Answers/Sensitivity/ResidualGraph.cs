using System.Numerics;

namespace Dnepsa.Answers;

/// <summary>
/// The ways in which an optimal flow can change, for shortest paths. An arc that can rise and fall for nothing is
/// <i>free</i>. The free arcs span a forest, within each of whose trees all distances are zero. The nodes get
/// <i>places</i> in its preorder, so that the half-arcs of a tree or a subtree stand together.
/// </summary>
internal sealed class ResidualGraph
{
    private const int None = -1;

    /// <param name="nodes">Their number.</param>
    /// <param name="starts">The node that each half-arc leaves.</param>
    /// <param name="costs">Each half-arc's reduced cost, which is negative if it has no room.</param>
    public ResidualGraph(int nodes, int[] starts, BigInteger[] costs)
    {
        Places = new int[nodes];
        Roots = new int[nodes];
        Ends = new int[nodes];
        ParentArcs = new int[nodes];
        SpanForest(starts, costs);

        int[] placesOfStarts = Array.ConvertAll(starts, node => Places[node]);
        (First, Halves) = GroupByStart(nodes, placesOfStarts);
        Neighbours = Array.ConvertAll(Halves, half => placesOfStarts[half ^ 1]);
    }

    /// <summary>Each node's place. All the other arrays go by places.</summary>
    public int[] Places { get; }

    public int[] Roots { get; }

    /// <summary>The place after the subtree.</summary>
    public int[] Ends { get; }

    /// <summary>The free arc that leads toward the root.</summary>
    public int[] ParentArcs { get; }

    /// <summary>Place p's entries are <c>First[p]</c> up to <c>First[p + 1]</c>.</summary>
    public int[] First { get; }

    /// <summary>Each entry's half-arc, which leaves its place.</summary>
    public int[] Halves { get; }

    /// <summary>The place that it reaches.</summary>
    public int[] Neighbours { get; }

    private static (int[] First, int[] Halves) GroupByStart(int nodes, int[] starts)
    {
        int[] first = new int[nodes + 1];
        foreach (int start in starts)
        {
            first[start]++;
        }

        for (int node = 1; node <= nodes; node++)
        {
            first[node] += first[node - 1];
        }

        int[] halves = new int[starts.Length];
        for (int half = 0; half < starts.Length; half++)
        {
            halves[--first[starts[half]]] = half;
        }

        return (first, halves);
    }

    // A depth-first search along the free arcs.
    private void SpanForest(int[] starts, BigInteger[] costs)
    {
        (int[] first, int[] halves) = GroupByStart(Places.Length, starts);
        int[] nextEntry = [.. first];
        Stack<int> path = new();
        int placed = 0;
        Array.Fill(Places, None);
        for (int root = 0; root < Places.Length; root++)
        {
            Enter(root, root, parentArc: None);
            while (path.TryPeek(out int node))
            {
                if (nextEntry[node] == first[node + 1])
                {
                    Ends[Places[path.Pop()]] = placed;
                    continue;
                }

                int half = halves[nextEntry[node]++];
                if (costs[half].IsZero && costs[half ^ 1].IsZero)
                {
                    Enter(starts[half ^ 1], root, half / 2);
                }
            }
        }

        void Enter(int node, int root, int parentArc)
        {
            if (Places[node] == None)
            {
                Places[node] = placed;
                Roots[placed] = Places[root];
                ParentArcs[placed++] = parentArc;
                path.Push(node);
            }
        }
    }
}
