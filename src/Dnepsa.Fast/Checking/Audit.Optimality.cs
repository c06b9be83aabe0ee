namespace Dnepsa.Checking;

// That a feasible flow is optimal: no gap to the potentials' dual objective, and no path left where the most is asked for.
internal sealed partial class Audit
{
    public string? FindFaultInOptimality(Claim claim)
    {
        Number[] flows = claim.Flows!, outflows = Outflows(flows);
        Number slack = FlowTolerance(flows);
        string? fault = _isMaxFlow || rule == SupplyRule.ShipMost ? FindAugmentingPath(flows, outflows, slack) : null;
        if (fault is not null || _isMaxFlow)
        {
            return fault;
        }

        if (claim.Potentials is not { } potentials)
        {
            return "there are no potentials to prove the flow optimal";
        }

        // The gap is the sum of each reduced cost times the flow's distance from the bound that it asks for.
        Number allowance = CostTolerance(Objective(flows));
        Number? reach = network.IsWhole ? default(Number?) : Reach(flows);
        foreach (int index in Arcs)
        {
            Arc arc = network.GetArc(index);
            Number reduced = arc.Cost - potentials[arc.Tail] + potentials[arc.Head];
            Number? distance = reduced >= 0 ? flows[index] - arc.Lower : (arc.Upper ?? reach) - flows[index];
            if (distance is null || (allowance -= Number.Abs(reduced) * Number.Max(distance.Value - slack, 0)) < 0)
            {
                return $"{Name(index)} has the reduced cost {reduced}, but its flow {flows[index]} is not at its {(reduced > 0 ? "lower" : "upper")} bound";
            }
        }

        Number sourcePrice = LeftoverPrice(1), sinkPrice = LeftoverPrice(-1);
        foreach (int node in Nodes.Where(node => LeastOutflow(node) != MostOutflow(node)))
        {
            Number reduced = potentials[node] - (network.GetSupply(node) > 0 ? sourcePrice : sinkPrice);
            Number distance = reduced >= 0 ? outflows[node] - LeastOutflow(node) : MostOutflow(node) - outflows[node];
            if ((allowance -= Number.Abs(reduced) * Number.Max(distance - slack, 0)) < 0)
            {
                return $"node {node + firstNumber} has the potential {potentials[node]}, which does not suit its net outflow {outflows[node]}";
            }
        }

        return null;

        // Only the total that a side ships is fixed, so one price must separate its used nodes from its unused ones.
        Number LeftoverPrice(int side) => Nodes
            .Where(node => network.GetSupply(node).Sign == side && outflows[node] - slack > LeastOutflow(node))
            .Select(node => potentials[node]).Append(potentials.DefaultIfEmpty().Min()).Max();
    }

    // More than any arc carries in a basic optimum. With rounded potentials, it stands in for an unlimited capacity.
    private Number Reach(Number[] flows) => 1 + Sum(Nodes.Select(node => Number.Abs(network.GetSupply(node)))) + Sum(flows.Select(Number.Abs))
        + Sum(Arcs.Select(network.GetArc).Select(arc => (2 * Number.Abs(arc.Lower)) + (2 * Number.Abs(arc.Upper ?? 0))));

    private string? FindAugmentingPath(Number[] flows, Number[] outflows, Number slack)
    {
        ILookup<int, int> residual = Arcs.SelectMany(ResidualArcs).ToLookup(arc => arc.From, arc => arc.To);
        HashSet<int> reached = [.. Nodes.Where(node => network.GetSupply(node) > 0 && (_isMaxFlow || outflows[node] + slack < MostOutflow(node)))];
        for (Stack<int> open = new(reached); open.TryPop(out int node);)
        {
            if (network.GetSupply(node) < 0 && (_isMaxFlow || outflows[node] - slack > LeastOutflow(node)))
            {
                return $"more flow can still reach node {node + firstNumber}";
            }

            foreach (int next in residual[node].Where(reached.Add))
            {
                open.Push(next);
            }
        }

        return null;

        IEnumerable<(int From, int To)> ResidualArcs(int index)
        {
            Arc arc = network.GetArc(index);
            if (!(flows[index] + slack >= arc.Upper))
            {
                yield return (arc.Tail, arc.Head);
            }

            if (flows[index] - slack > arc.Lower)
            {
                yield return (arc.Head, arc.Tail);
            }
        }
    }
}
