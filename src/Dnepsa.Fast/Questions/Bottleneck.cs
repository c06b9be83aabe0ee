namespace Dnepsa.Questions;

/// <summary>Finds the minimum cut of a maximum flow: all that the sources with more to send can still reach.</summary>
internal static class Bottleneck
{
    public static MinCut Of(Network network, Number[] flows, IEnumerable<int> sources)
    {
        // Half 2a runs along arc a, and half 2a + 1 against it.
        int[] first = new int[network.NodeCount];
        int[] next = new int[2 * network.ArcCount];
        Array.Fill(first, -1);
        for (int index = 0; index < network.ArcCount; index++)
        {
            Arc arc = network.GetArc(index);
            Link(arc.Tail, 2 * index, !(flows[index] >= arc.Upper));
            Link(arc.Head, (2 * index) + 1, flows[index] > arc.Lower);
        }

        bool[] isReached = new bool[network.NodeCount];
        for (Stack<int> open = new(sources); open.TryPop(out int node); )
        {
            for (int half = isReached[node] ? -1 : first[node]; half >= 0; half = next[half])
            {
                open.Push(half % 2 == 0 ? network.Heads[half / 2] : network.Tails[half / 2]);
            }

            isReached[node] = true;
        }

        return new(
            [.. Enumerable.Range(0, network.NodeCount).Where(node => isReached[node])],
            [
                .. Enumerable
                    .Range(0, network.ArcCount)
                    .Where(arc => isReached[network.Tails[arc]] && !isReached[network.Heads[arc]]),
            ]
        );

        void Link(int node, int half, bool hasRoom)
        {
            if (hasRoom)
            {
                next[half] = first[node];
                first[node] = half;
            }
        }
    }
}
