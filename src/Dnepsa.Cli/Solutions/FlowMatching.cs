namespace Dnepsa.Cli;

/// <summary>A solution's <c>f</c> line.</summary>
internal readonly record struct FlowLine(int Tail, int Head, Number Flow)
{
    public (int Tail, int Head) Ends => (Tail, Head);
}

/// <summary>Matches a solution's <c>f</c> lines to arcs, which they name only by their ends.</summary>
internal static class FlowMatching
{
    /// <summary>
    /// One line for each row, in order, is taken as it is. Other solvers leave out zeros or reorder the lines, so then
    /// the flow between two nodes goes to their parallel arcs in the cheapest way.
    /// </summary>
    public static Number[] Match(Network network, List<FlowLine> lines, string name)
    {
        ArcRows rows = network.Rows;
        if (lines.Select(line => line.Ends).SequenceEqual(Enumerable.Range(0, rows.Count).Select(Ends)))
        {
            return rows.ToArcFlows([.. lines.Select(line => line.Flow)]);
        }

        ILookup<(int, int), int> parallel = Enumerable.Range(0, network.ArcCount).ToLookup(Ends);
        var flows = new Number[network.ArcCount];
        var totals = lines
            .Select(Forward)
            .AggregateBy(line => line.Ends, default(Number), (sum, line) => sum + line.Flow);
        foreach (((int tail, int head), Number total) in totals)
        {
            int[] cheapestFirst = [.. parallel[(tail, head)].OrderBy(arc => network.GetArc(arc).Cost)];
            if (cheapestFirst.Length == 0)
            {
                string ends = $"from node {network.Labels[tail]} to node {network.Labels[head]}";
                throw new FormatException($"{name}: there is a flow {ends}, but no such arc");
            }

            Share(network, total, cheapestFirst, flows);
        }

        return flows;

        (int, int) Ends(int arc) => (network.Tails[arc], network.Heads[arc]);

        // A negative flow on an undirected edge is a positive one the other way.
        FlowLine Forward(FlowLine line) =>
            line.Flow.Sign < 0 && parallel[line.Ends].Any(arc => rows.ReverseOf(rows.RowOf(arc)) is not null)
                ? new FlowLine(line.Head, line.Tail, -line.Flow)
                : line;
    }

    // Each arc gets its lower bound, and then as much as it holds. The last takes whatever is left.
    private static void Share(Network network, Number total, int[] arcs, Number[] flows)
    {
        Number left = arcs.Aggregate(total, (rest, arc) => rest - network.GetArc(arc).Lower);
        foreach (int index in arcs)
        {
            Arc arc = network.GetArc(index);
            Number share = index != arcs[^1] && arc.Upper is { } upper ? Number.Min(left, upper - arc.Lower) : left;
            flows[index] = arc.Lower + share;
            left -= share;
        }
    }
}
