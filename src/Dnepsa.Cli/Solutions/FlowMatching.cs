namespace Dnepsa.Cli;

/// <summary>Matches a solution's <c>f</c> lines to arcs, which they name only by their ends.</summary>
internal static class FlowMatching
{
    /// <summary>
    /// One line for each arc, in order, is taken as it is. Other solvers leave out zeros or reorder the lines, so then the
    /// flow between two nodes goes to their parallel arcs in the cheapest way.
    /// </summary>
    public static Number[] Match(Network network, List<(int Tail, int Head, Number Flow)> lines, string name)
    {
        IEnumerable<int> arcs = Enumerable.Range(0, network.ArcCount);
        if (lines.Select(line => (line.Tail, line.Head)).SequenceEqual(arcs.Select(Ends)))
        {
            return [.. lines.Select(line => line.Flow)];
        }

        ILookup<(int, int), int> parallel = arcs.ToLookup(Ends);
        var flows = new Number[network.ArcCount];
        foreach (((int tail, int head), Number total) in lines.AggregateBy(line => (line.Tail, line.Head), default(Number), (sum, line) => sum + line.Flow))
        {
            int[] cheapestFirst = [.. parallel[(tail, head)].OrderBy(arc => network.GetArc(arc).Cost)];
            if (cheapestFirst.Length == 0)
            {
                throw new FormatException($"{name}: there is a flow from node {network.Labels[tail]} to node {network.Labels[head]}, but no such arc");
            }

            Number left = cheapestFirst.Aggregate(total, (rest, arc) => rest - network.GetArc(arc).Lower);
            foreach (int index in cheapestFirst)
            {
                Arc arc = network.GetArc(index);
                Number share = index != cheapestFirst[^1] && arc.Upper is { } upper ? Number.Min(left, upper - arc.Lower) : left;
                (flows[index], left) = (arc.Lower + share, left - share);
            }
        }

        return flows;

        (int, int) Ends(int arc) => (network.Tails[arc], network.Heads[arc]);
    }
}
