namespace Dnepsa.Answers;

// That the value, the minimum cut and the routes are those of a flow that is known to be optimal.
internal sealed partial class Audit
{
    public string? FindFaultInAnswers(Claim claim)
    {
        Number[] flows = claim.Flows!;
        if (claim.Value is { } stated && stated != Value(flows))
        {
            return $"the stated value is {stated}, but the flows give {Value(flows)}";
        }

        string? fault = claim.MinCut is null ? null : FindFaultInMinCut(claim.MinCut, flows);
        return fault ?? (claim.Paths is null ? null : FindFaultInPaths(claim.Paths, flows));
    }

    private Number Value(Number[] flows) => Sum(Outflows(flows).Where((_, node) => network.GetSupply(node) > 0));

    private string? FindFaultInMinCut(MinCut cut, Number[] flows)
    {
        if (!_isMaxFlow && rule != SupplyRule.ShipMost)
        {
            return "only a maximum flow, or a solve that ships the most, has a minimum cut";
        }

        // Round-off can leave it open whether a source has sent all.
        Number[] outflows = Outflows(flows);
        HashSet<int> side = [.. cut.Nodes];
        HashSet<int> least = Reachable(flows, outflows, _slack);
        HashSet<int> most = _slack == 0 ? least : Reachable(flows, outflows, -_slack);
        int[] leaving = [.. Arcs.Where(arc => side.Contains(network.Tails[arc]) && !side.Contains(network.Heads[arc]))];
        return least
            .Except(side)
            .Select(node => $"the cut leaves out node {labels[node]}, which more flow can reach")
            .Concat(
                side.Except(most).Select(node => $"the cut is not the smallest: it need not have node {labels[node]}")
            )
            .Concat(leaving.Except(cut.Arcs).Select(arc => $"{Name(arc)} leaves the cut, but is not among its arcs"))
            .Concat(cut.Arcs.Except(leaving).Select(arc => $"{Name(arc)} does not leave the cut"))
            .Concat(
                leaving
                    .Where(arc => flows[arc] != network.GetArc(arc).Upper)
                    .Select(arc => $"{Name(arc)} leaves the cut, but is not full")
            )
            .FirstOrDefault();
    }

    private string? FindFaultInPaths(IReadOnlyList<FlowPath> paths, Number[] flows)
    {
        Number[] left = [.. flows];
        Number[] outflows = Outflows(flows);
        foreach ((int index, FlowPath path) in paths.Index())
        {
            if (path.Amount <= 0 || path.Arcs.Count == 0 || path.Nodes.Count != path.Arcs.Count + 1)
            {
                return $"route {index + 1} needs a positive amount, an arc, and one more node than arcs";
            }

            Number cost = 0;
            foreach ((int step, int number) in path.Arcs.Index())
            {
                Arc arc = network.GetArc(number);
                int sign = flows[number] < 0 ? -1 : 1;
                if (
                    (path.Nodes[step], path.Nodes[step + 1]) != (sign > 0 ? (arc.Tail, arc.Head) : (arc.Head, arc.Tail))
                )
                {
                    return $"route {index + 1} does not follow {Name(number)}";
                }

                left[number] -= sign * path.Amount;
                cost += sign * path.Amount * network.MeanCost(number, flows[number]);
            }

            if (path.Nodes[0] != path.Nodes[^1] && (outflows[path.Nodes[0]] <= 0 || outflows[path.Nodes[^1]] >= 0))
            {
                return $"route {index + 1} is no cycle, and does not lead from a node that sends to one that receives";
            }

            if (cost != path.Cost)
            {
                return $"route {index + 1} costs {cost}, not {path.Cost}";
            }
        }

        return Arcs.Where(arc => left[arc] != 0)
            .Select(arc => $"the routes carry {flows[arc] - left[arc]} on {Name(arc)}, whose flow is {flows[arc]}")
            .FirstOrDefault();
    }
}
