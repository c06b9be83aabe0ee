namespace Dnepsa.Cli.Study;

/// <summary>
/// Successive shortest paths at its plainest, to count its steps on pathological networks. It is no engine.
/// </summary>
internal static class ShortestPaths
{
    /// <summary>
    /// Solves a feasible network with one source, one sink, small whole numbers, no lower bounds and no negative cycle.
    /// </summary>
    public static (long Augmentations, long Cost) Solve(Network network)
    {
        (int From, int To, long Cost)[] halves =
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .Select(network.GetArc)
                .SelectMany(arc =>
                    new[] { (arc.Tail, arc.Head, (long)arc.Cost), (arc.Head, arc.Tail, -(long)arc.Cost) }
                ),
        ];
        long[] room =
        [
            .. Enumerable
                .Range(0, network.ArcCount)
                .SelectMany(arc => new[] { (long)(network.GetArc(arc).Upper ?? long.MaxValue), 0 }),
        ];
        int source = Enumerable.Range(0, network.NodeCount).Single(node => network.GetSupply(node) > 0);
        int sink = Enumerable.Range(0, network.NodeCount).Single(node => network.GetSupply(node) < 0);
        long[] distance = new long[network.NodeCount];
        int[] via = new int[network.NodeCount];
        long augmentations = 0;
        long cost = 0;
        for (long unsent = (long)network.GetSupply(source); unsent > 0; augmentations++)
        {
            Array.Fill(distance, long.MaxValue);
            distance[source] = 0;
            for (bool changed = true; changed; )
            {
                changed = false;
                for (int half = 0; half < halves.Length; half++)
                {
                    (int from, int to, long length) = halves[half];
                    if (room[half] > 0 && distance[from] < long.MaxValue && distance[from] + length < distance[to])
                    {
                        distance[to] = distance[from] + length;
                        via[to] = half;
                        changed = true;
                    }
                }
            }

            List<int> path = [];
            for (int node = sink; node != source; node = halves[via[node]].From)
            {
                path.Add(via[node]);
            }

            long amount = Math.Min(unsent, path.Min(half => room[half]));
            path.ForEach(half => (room[half], room[half ^ 1]) = (room[half] - amount, room[half ^ 1] + amount));
            unsent = unsent - amount;
            cost = cost + (amount * distance[sink]);
        }

        return (augmentations, cost);
    }
}
