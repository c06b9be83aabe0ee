namespace Dnepsa.Answers;

// That a feasible flow is optimal: every flow is at the bound that its reduced cost asks for, and no path left where
// the most is asked for.
internal sealed partial class Audit
{
    public string? FindFaultInOptimality(Claim claim)
    {
        Number[] flows = claim.Flows!;
        Number[] outflows = Outflows(flows);
        Number slack = _slack;
        string? fault = _isMaxFlow || rule == SupplyRule.ShipMost ? FindAugmentingPath(flows, outflows, slack) : null;
        if (fault is not null || _isMaxFlow)
        {
            return fault;
        }

        if (claim.Potentials is not { } potentials)
        {
            return "there are no potentials to prove the flow optimal";
        }

        foreach (int index in Arcs)
        {
            Arc arc = network.GetArc(index);
            Number reduced = arc.Cost - potentials[arc.Tail] + potentials[arc.Head];
            if (network.QuadraticOf(index).Sign > 0)
            {
                fault ??= FindGain(index, flows[index], reduced);
            }
            else if (reduced > 0 ? flows[index] > arc.Lower : reduced < 0 && !(flows[index] >= arc.Upper))
            {
                return $"{Name(index)} has the reduced cost {reduced}, but its flow {flows[index]} is not at its {(reduced > 0 ? "lower" : "upper")} bound";
            }
        }

        if (fault is not null)
        {
            return fault;
        }

        Number sourcePrice = LeftoverPrice(1);
        Number sinkPrice = LeftoverPrice(-1);
        foreach (int node in Nodes.Where(node => LeastOutflow(node) != MostOutflow(node)))
        {
            Number reduced = potentials[node] - (network.GetSupply(node) > 0 ? sourcePrice : sinkPrice);
            Number distance = reduced >= 0 ? outflows[node] - LeastOutflow(node) : MostOutflow(node) - outflows[node];
            if (reduced != 0 && distance > slack)
            {
                return $"node {labels[node]} has the potential {potentials[node]}, which does not suit its net outflow {outflows[node]}";
            }
        }

        return null;

        // Only the total that a side ships is fixed, so one price must separate its used nodes from its unused ones.
        Number LeftoverPrice(int side) =>
            Nodes
                .Where(node => network.GetSupply(node).Sign == side && outflows[node] - slack > LeastOutflow(node))
                .Select(node => potentials[node])
                .Append(potentials.DefaultIfEmpty().Min())
                .Max();
    }

    /// <summary>
    /// The ways in which a feasible flow can change without changing what it ships, as unlimited arcs. The flow is
    /// optimal if they have no negative cycle, and their potentials then prove it. Two more nodes join the loose
    /// sources and sinks.
    /// </summary>
    public Network Residual(Number[] flows)
    {
        Network residual = new(network.NodeCount + 2);
        Number[] outflows = Outflows(flows);
        foreach (int index in Arcs)
        {
            Arc arc = network.GetArc(index);
            Join(arc.Tail, arc.Head, network.Costs[index], !(flows[index] >= arc.Upper), flows[index] > arc.Lower);
        }

        foreach (int node in Nodes.Where(node => LeastOutflow(node) != MostOutflow(node)))
        {
            int hub = network.NodeCount + (network.GetSupply(node) > 0 ? 0 : 1);
            Join(
                hub,
                node,
                0,
                outflows[node] + _slack < MostOutflow(node),
                outflows[node] - _slack > LeastOutflow(node)
            );
        }

        return residual;

        void Join(int tail, int head, Term cost, bool forward, bool backward)
        {
            if (forward)
            {
                residual.Append(tail, head, cost, Term.Infinite, 0);
            }

            if (backward && !cost.IsInfinite)
            {
                residual.Append(head, tail, -cost, Term.Infinite, 0);
            }
        }
    }

    // A quadratic cost is convex, so it is enough to try one unit each way.
    private string? FindGain(int index, Number flow, Number reduced)
    {
        Arc arc = network.GetArc(index);
        Number quadratic = network.GetQuadratic(index);
        Number slope = reduced + (2 * quadratic * flow);
        if (slope + quadratic < 0 && !(flow >= arc.Upper))
        {
            return $"{Name(index)} would gain {-(slope + quadratic)} by one unit more";
        }

        return slope > quadratic && flow > arc.Lower
            ? $"{Name(index)} would gain {slope - quadratic} by one unit less"
            : null;
    }

    private string? FindAugmentingPath(Number[] flows, Number[] outflows, Number slack) =>
        Reachable(flows, outflows, slack)
            .Where(node => network.GetSupply(node) < 0 && (_isMaxFlow || outflows[node] - slack > LeastOutflow(node)))
            .Select(node => $"more flow can still reach node {labels[node]}")
            .FirstOrDefault();

    // From the sources that have more than the slack left to send.
    private HashSet<int> Reachable(Number[] flows, Number[] outflows, Number slack)
    {
        if (Amount is { } most && Value(flows) + slack >= most)
        {
            return [];
        }

        ILookup<int, int> residual = Arcs.SelectMany(ResidualArcs).ToLookup(arc => arc.From, arc => arc.To);
        HashSet<int> reached =
        [
            .. Nodes.Where(node =>
                network.GetSupply(node) > 0 && (_isMaxFlow || outflows[node] + slack < MostOutflow(node))
            ),
        ];
        for (Stack<int> open = new(reached); open.TryPop(out int node); )
        {
            foreach (int next in residual[node].Where(reached.Add))
            {
                open.Push(next);
            }
        }

        return reached;

        IEnumerable<(int From, int To)> ResidualArcs(int index)
        {
            Arc arc = network.GetArc(index);
            if (!(flows[index] >= arc.Upper))
            {
                yield return (arc.Tail, arc.Head);
            }

            if (flows[index] > arc.Lower)
            {
                yield return (arc.Head, arc.Tail);
            }
        }
    }
}
