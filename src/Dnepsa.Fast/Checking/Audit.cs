namespace Dnepsa.Checking;

/// <summary>The checks of a claim's proof. Each returns null, or the fault in words.</summary>
/// <param name="network">The problem.</param>
/// <param name="rule">How strictly its supplies bind.</param>
/// <param name="firstNumber">What the messages call the first node and the first arc.</param>
internal sealed partial class Audit(Network network, SupplyRule rule, int firstNumber)
{
    private static readonly Number Billionth = new(1, -9);
    private static readonly Number RoundOff = new(1, -11);

    private readonly bool _isMaxFlow = network.Kind == ProblemKind.MaxFlow;
    private readonly bool _hasWholeFlows = network.Supplies.IsWhole && network.Lowers.IsWhole && network.Uppers.IsWhole;

    private IEnumerable<int> Nodes => Enumerable.Range(0, network.NodeCount);

    private IEnumerable<int> Arcs => Enumerable.Range(0, network.ArcCount);

    public string? FindFault(Claim claim) => claim.Status switch
    {
        SolveStatus.Optimal => FindFaultInFlow(claim) ?? FindFaultInOptimality(claim),
        SolveStatus.Infeasible => claim.Infeasibility == Infeasibility.Unbalanced ? FindFaultInImbalance(claim) : FindFaultInCut(claim),
        SolveStatus.Unbounded => FindFaultInFlow(claim) ?? FindFaultInCycle(claim.Cycle ?? []),
        _ => "the solve was stopped, and has no answer to check",
    };

    /// <summary>The cost of a flow, or its value in a maximum flow problem.</summary>
    public Number Objective(Number[] flows)
    {
        Number[] outflows = _isMaxFlow ? Outflows(flows) : [];
        return _isMaxFlow
            ? Sum(Nodes.Where(node => network.GetSupply(node) > 0).Select(node => outflows[node]))
            : Sum(Arcs.Select(arc => flows[arc] == 0 ? 0 : network.GetArc(arc).Cost * flows[arc]));
    }

    /// <summary>Checks bounds, conservation and the stated cost.</summary>
    public string? FindFaultInFlow(Claim claim)
    {
        if (claim.Flows is not { } flows)
        {
            return "there are no flows";
        }

        Number slack = FlowTolerance(flows);
        foreach (int index in Arcs)
        {
            Arc arc = network.GetArc(index);
            if (flows[index] < arc.Lower - slack || flows[index] > arc.Upper + slack)
            {
                string bound = flows[index] < arc.Lower ? $"below its lower bound {arc.Lower}" : $"above its capacity {arc.Upper}";
                return $"{Name(index)} carries {flows[index]}, {bound}";
            }
        }

        Number[] outflows = Outflows(flows);
        foreach (int node in Nodes.Where(node => !_isMaxFlow || network.GetSupply(node) == 0))
        {
            if (outflows[node] < LeastOutflow(node) - slack || outflows[node] > MostOutflow(node) + slack)
            {
                return $"node {node + firstNumber} has a net outflow of {outflows[node]}, but its supply is {network.GetSupply(node)}";
            }
        }

        Number actual = Objective(flows);
        return claim.Cost is { } stated && Number.Abs(stated - actual) > CostTolerance(actual)
            ? $"the stated {(_isMaxFlow ? "flow value" : "cost")} is {stated}, but the flows give {actual}"
            : null;
    }

    private static Number Sum(IEnumerable<Number> terms) => terms.Aggregate(default(Number), (sum, term) => sum + term);

    private string Name(int arc) => $"arc {arc + firstNumber} ({network.GetArc(arc).Tail + firstNumber} -> {network.GetArc(arc).Head + firstNumber})";

    private Number CostTolerance(Number cost) => network.IsWhole ? 0 : Billionth * Number.Abs(cost);

    private Number FlowTolerance(Number[] flows) => _hasWholeFlows ? 0 : RoundOff * (
        Sum(Nodes.Select(node => _isMaxFlow ? 0 : Number.Abs(network.GetSupply(node))))
        + Sum(Arcs.Select(arc => Number.Abs(network.GetArc(arc).Lower)))
        + (new Number(1, -4) * Sum(flows.Select(Number.Abs))));

    private Number LeastOutflow(int node) =>
        rule is SupplyRule.SupplyAtMost or SupplyRule.ShipMost ? Number.Min(network.GetSupply(node), 0) : network.GetSupply(node);

    private Number MostOutflow(int node) =>
        rule is SupplyRule.DemandAtMost or SupplyRule.ShipMost ? Number.Max(network.GetSupply(node), 0) : network.GetSupply(node);

    private Number[] Outflows(Number[] flows)
    {
        var outflows = new Number[network.NodeCount];
        foreach (int arc in Arcs)
        {
            outflows[network.Tails[arc]] += flows[arc];
            outflows[network.Heads[arc]] -= flows[arc];
        }

        return outflows;
    }

    private string? FindFaultInImbalance(Claim claim)
    {
        Number gap = Sum(Nodes.Select(network.GetSupply));
        return _isMaxFlow || (Sum(Nodes.Select(LeastOutflow)) <= 0 && Sum(Nodes.Select(MostOutflow)) >= 0) ? "the supplies can balance"
            : claim.Shortfall is { } stated && Number.Abs(stated - gap) > FlowTolerance([]) ? $"the supplies sum to {gap}, not {stated}"
            : null;
    }

    // The set must send more than its arcs can carry out, less what they must carry in. Unmet demand is the mirror image.
    private string? FindFaultInCut(Claim claim)
    {
        HashSet<int> cut = [.. claim.Cut ?? []];
        bool sends = claim.Infeasibility == Infeasibility.TrappedSupply;
        Number shortfall = Sum(cut.Select(node => sends ? LeastOutflow(node) : -MostOutflow(node)));
        foreach (int index in Arcs.Where(arc => cut.Contains(network.Tails[arc]) != cut.Contains(network.Heads[arc])))
        {
            Arc arc = network.GetArc(index);
            bool helps = cut.Contains(arc.Tail) == sends;
            if (helps && arc.Upper is null)
            {
                return $"{Name(index)} crosses the cut and is unlimited";
            }

            shortfall += helps ? -arc.Upper.GetValueOrDefault() : arc.Lower;
        }

        return _isMaxFlow || shortfall <= 0 ? "the cut's arcs can carry all that its nodes must send or get"
            : claim.Shortfall is { } stated && Number.Abs(stated - shortfall) > FlowTolerance([]) ? $"the cut falls short by {shortfall}, not {stated}"
            : null;
    }

    private string? FindFaultInCycle(int[] cycle)
    {
        Arc[] arcs = [.. cycle.Select(network.GetArc)];
        for (int i = 0; i < arcs.Length; i++)
        {
            if (arcs[i].Upper is not null)
            {
                return $"{Name(cycle[i])} of the cycle has a capacity";
            }

            if (arcs[i].Head != arcs[(i + 1) % arcs.Length].Tail && !(_isMaxFlow && i == arcs.Length - 1))
            {
                return $"the cycle breaks off after {Name(cycle[i])}";
            }
        }

        if (_isMaxFlow)
        {
            bool joins = arcs.Length > 0 && network.GetSupply(arcs[0].Tail) > 0 && network.GetSupply(arcs[^1].Head) < 0;
            return joins ? null : "the path does not lead from a source to a sink";
        }

        return Sum(arcs.Select(arc => arc.Cost)) is var cost && cost >= 0 ? $"the cycle costs {cost}, which is not negative" : null;
    }
}
