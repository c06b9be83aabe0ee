namespace Dnepsa.Answers;

/// <summary>The checks of a claim's proof. Each returns null, or the fault in words.</summary>
/// <param name="network">The problem.</param>
/// <param name="rule">How strictly its supplies bind.</param>
/// <param name="labels">
/// What the messages call the nodes. Arcs count from 0 with the library's own labels, and else from 1.
/// </param>
internal sealed partial class Audit(Network network, SupplyRule rule, NodeLabels labels)
{
    // More than any flow or sum of inputs, for an unlimited supply.
    private static readonly Number Endless = new(1, 1000);

    private readonly bool _isMaxFlow = network.Kind == ProblemKind.MaxFlow;

    // By how much the supplies may be missed in all: zero unless some look calculated. A solve may balance them, and
    // then leave as much unsent at a source and unmet at a sink.
    private readonly Number _slack = network.IsWhole ? 0 : 3 * Term.Shortest(RoundOff.Of(network.Data)).ToNumber();

    /// <summary>The most that may be shipped.</summary>
    public Number? Amount { get; init; }

    private IEnumerable<int> Nodes => Enumerable.Range(0, network.NodeCount);

    private IEnumerable<int> Arcs => Enumerable.Range(0, network.ArcCount);

    public string? FindFault(Claim claim) =>
        claim.Status switch
        {
            SolveStatus.Optimal => FindFaultInFlow(claim) ?? FindFaultInOptimality(claim),
            SolveStatus.Infeasible => claim.Infeasibility == Infeasibility.Unbalanced
                ? FindFaultInImbalance(claim)
                : FindFaultInCut(claim),
            SolveStatus.Unbounded => FindFaultInFlow(claim) ?? FindFaultInCycle(claim.Cycle ?? []),
            _ => "the solve was stopped, and has no answer to check",
        };

    /// <summary>The cost of a flow, or its value in a maximum flow problem.</summary>
    public Number Objective(Number[] flows) =>
        _isMaxFlow
            ? Value(flows)
            : Sum(Arcs.Select(arc => flows[arc] == 0 ? 0 : network.MeanCost(arc, flows[arc]) * flows[arc]));

    /// <summary>Checks bounds, conservation and the stated cost.</summary>
    public string? FindFaultInFlow(Claim claim)
    {
        if (claim.Flows is not { } flows)
        {
            return "there are no flows";
        }

        Number slack = _slack;
        bool mustBeWhole = network.HasQuadratics;
        foreach (int index in Arcs)
        {
            if (mustBeWhole && !flows[index].IsInteger)
            {
                return $"{Name(index)} carries {flows[index]}, but with quadratic costs all flows are whole numbers";
            }

            Arc arc = network.GetArc(index);
            slack -= Beyond(flows[index], arc.Lower, arc.Upper ?? Endless);
            if (slack < 0)
            {
                string bound =
                    flows[index] < arc.Lower ? $"below its lower bound {arc.Lower}" : $"above its capacity {arc.Upper}";
                return $"{Name(index)} carries {flows[index]}, {bound}";
            }
        }

        Number[] outflows = Outflows(flows);
        foreach (int node in Nodes.Where(node => !_isMaxFlow || network.GetSupply(node) == 0))
        {
            slack -= Beyond(outflows[node], LeastOutflow(node), MostOutflow(node));
            if (slack < 0)
            {
                return $"node {labels[node]} has a net outflow of {outflows[node]}, but its supply is {network.GetSupply(node)}";
            }
        }

        if (Amount is { } most && Value(flows) > most + _slack)
        {
            return $"the sources send {Value(flows)}, which is more than the amount {most}";
        }

        Number actual = Objective(flows);
        return claim.Cost is { } stated && stated != actual
            ? $"the stated {(_isMaxFlow ? "flow value" : "cost")} is {stated}, but the flows give {actual}"
            : null;
    }

    private static Number Sum(IEnumerable<Number> terms) => terms.Aggregate(default(Number), (sum, term) => sum + term);

    private static Number Beyond(Number value, Number least, Number most)
    {
        if (value < least)
        {
            return least - value;
        }

        return value > most ? value - most : 0;
    }

    private string Name(int arc)
    {
        int firstNumber = ReferenceEquals(labels, NodeLabels.FromZero) ? 0 : 1;
        int number = network.Rows.RowOf(arc) + firstNumber;
        return $"arc {number} ({labels[network.Tails[arc]]} -> {labels[network.Heads[arc]]})";
    }

    private bool IsEndless(int node, int sign) =>
        network.GetSupply(node).Sign == sign && (_isMaxFlow || network.Data.IsUnlimited(node, (Goal)rule));

    private Number Supply(int node) =>
        network.Data.IsUnlimited(node, (Goal)rule) ? network.GetSupply(node).Sign * Endless : network.GetSupply(node);

    private Number LeastOutflow(int node) =>
        rule is SupplyRule.SupplyAtMost or SupplyRule.ShipMost ? Number.Min(Supply(node), 0) : Supply(node);

    private Number MostOutflow(int node) =>
        rule is SupplyRule.DemandAtMost or SupplyRule.ShipMost ? Number.Max(Supply(node), 0) : Supply(node);

    private Number[] Outflows(Number[] flows) => network.OutflowsOf(arc => flows[arc]);

    private string? FindFaultInImbalance(Claim claim)
    {
        Number gap = Sum(Nodes.Select(network.GetSupply));
        if (_isMaxFlow || (Sum(Nodes.Select(LeastOutflow)) <= 0 && Sum(Nodes.Select(MostOutflow)) >= 0))
        {
            return "the supplies can balance";
        }

        return claim.Shortfall is { } stated && Number.Abs(stated - gap) > _slack
            ? $"the supplies sum to {gap}, not {stated}"
            : null;
    }

    // The set must send more than its arcs can carry out, less what they must carry in. Unmet demand is the mirror
    // image.
    private string? FindFaultInCut(Claim claim)
    {
        HashSet<int> cut = [.. claim.Cut ?? []];
        bool sends = claim.Infeasibility == Infeasibility.TrappedSupply;
        Number shortfall = Sum(cut.Select(node => sends ? LeastOutflow(node) : -MostOutflow(node)));
        shortfall = Amount is { } most ? Number.Max(shortfall, -most) : shortfall;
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

        if (_isMaxFlow || shortfall <= 0)
        {
            return "the cut's arcs can carry all that its nodes must send or get";
        }

        // With an amount, a solve may have counted either that or the supplies.
        return
            claim.Shortfall is { } stated
            && (Amount is null ? Number.Abs(stated - shortfall) : stated - shortfall) > _slack
            ? $"the cut falls short by {shortfall}, not {stated}"
            : null;
    }

    private string? FindFaultInCycle(int[] cycle)
    {
        Arc[] arcs = [.. cycle.Select(network.GetArc)];
        bool joins = Amount is null && arcs.Length > 0 && IsEndless(arcs[0].Tail, 1) && IsEndless(arcs[^1].Head, -1);
        for (int i = 0; i < arcs.Length; i++)
        {
            if (arcs[i].Upper is not null)
            {
                return $"{Name(cycle[i])} of the cycle has a capacity";
            }

            if (arcs[i].Head != arcs[(i + 1) % arcs.Length].Tail && !((joins || _isMaxFlow) && i == arcs.Length - 1))
            {
                return $"the cycle breaks off after {Name(cycle[i])}";
            }
        }

        if (joins || _isMaxFlow)
        {
            return joins ? null : "the path does not lead from a source to a sink";
        }

        if (cycle.Where(arc => network.QuadraticOf(arc).Sign > 0).ToArray() is [int curved, ..])
        {
            return $"{Name(curved)} of the cycle has a quadratic cost";
        }

        var cost = Sum(arcs.Select(arc => arc.Cost));
        return cost >= 0 ? $"the cycle costs {cost}, which is not negative" : null;
    }
}
