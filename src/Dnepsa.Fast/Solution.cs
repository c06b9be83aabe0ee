namespace Dnepsa;

/// <summary>A cell of a cost matrix that carries flow.</summary>
/// <param name="Row">The source.</param>
/// <param name="Column">The sink.</param>
/// <param name="Amount">The flow.</param>
public readonly record struct Shipment(int Row, int Column, Number Amount);

/// <summary>
/// The outcome of a solve, with its proof. Its single figures last for good. Whatever it has for each node or arc lives
/// in the solver, and reading that after the solver's next solve throws <see cref="InvalidOperationException"/>, as
/// does reading what the outcome does not have. <see cref="Detach"/> makes one that lasts.
/// </summary>
public readonly struct Solution
{
    private readonly Results? _results;
    private readonly long _serial;
    private readonly Number _cost;
    private readonly SolveStatus _status;

    internal Solution(Results results, SolveMonitor monitor)
    {
        ref readonly Outcome outcome = ref results.Outcome;
        _results = results;
        _serial = results.Serial;
        _status = outcome.Status;
        _cost = outcome.Cost;
        Algorithm = outcome.Algorithm;
        Pivots = monitor.Pivots;
        Elapsed = monitor.Elapsed;
        StopReason = monitor.Reason;
        Infeasibility = outcome.Infeasibility;
        Shortfall = outcome.Shortfall;
        RoundOff = Math.Min(outcome.RoundOff, double.MaxValue);
    }

    private Solution(Solution solved, StopReason reason)
    {
        this = solved;
        _status = SolveStatus.Limit;
        StopReason = reason;
    }

    private Solution(Solution solved, Results copy)
    {
        this = solved;
        _results = copy;
        _serial = copy.Serial;
    }

    /// <summary>How the solve ended.</summary>
    public SolveStatus Status => _results is null ? SolveStatus.Limit : _status;

    /// <summary>The total cost, or a maximum flow's value, exactly.</summary>
    public Number Cost => Status == SolveStatus.Optimal ? _cost : throw Results.Missing("cost", Status);

    /// <summary>
    /// The most by which <see cref="Cost"/> can differ from the optimum: always 0, as real numbers are solved exactly.
    /// </summary>
    public double ErrorBound { get; }

    /// <summary>
    /// By how much real supplies were changed, in all, because they missed balance or a bound by round-off alone.
    /// </summary>
    public double RoundOff { get; }

    /// <summary>The engine that finished the solve.</summary>
    public Algorithm Algorithm { get; }

    /// <summary>The number of pivots. In cost scaling, the work between two price updates counts as one.</summary>
    public long Pivots { get; }

    /// <summary>The time that the solve took.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>What stopped the solve, if anything did.</summary>
    public StopReason StopReason { get; }

    /// <summary>Why the problem is infeasible, if it is.</summary>
    public Infeasibility Infeasibility { get; }

    /// <summary>The flow that <see cref="Cut"/> cannot send or get, or the sum of unbalanced supplies.</summary>
    public Number Shortfall { get; }

    /// <summary>The nodes that prove the problem infeasible, in order; otherwise empty.</summary>
    public ReadOnlySpan<int> Cut =>
        Status == SolveStatus.Infeasible && Infeasibility != Infeasibility.Unbalanced
            ? Results.Outcome.Proof!.Span
            : default;

    /// <summary>
    /// The unlimited arcs, in order, of a cycle with a negative cost; for a maximum flow or unlimited supplies, of a
    /// path from a source to a sink. It is empty unless the problem is unbounded, and then the flows are a feasible
    /// solution.
    /// </summary>
    public ReadOnlySpan<int> Cycle => Status == SolveStatus.Unbounded ? Results.Outcome.Proof!.Span : default;

    /// <summary>The flow on each arc of a <see cref="Network"/>.</summary>
    /// <exception cref="OverflowException">One is not a 64-bit integer: use <see cref="GetFlow"/>.</exception>
    public ReadOnlySpan<long> Flows => Results.IntegerFlows();

    /// <summary>The potential w of each node. An arc's reduced cost is its cost - w[tail] + w[head].</summary>
    /// <exception cref="OverflowException">One is not a 64-bit integer: use <see cref="GetPotential"/>.</exception>
    public ReadOnlySpan<long> Potentials => Results.IntegerPotentials();

    /// <summary>
    /// The arcs whose flow differs from the last optimum that this solver found for the <see cref="Network"/>, in
    /// order. Before the first, every flow counts as zero.
    /// </summary>
    public ReadOnlySpan<int> ChangedArcs => Results.Changes.Arcs;

    /// <summary>
    /// The nodes whose potential may differ from it, in any order: all, unless the change was a small one.
    /// </summary>
    public ReadOnlySpan<int> ChangedNodes => Results.Changes.Nodes;

    internal Results Results =>
        _results?.Serial == _serial
            ? _results
            : throw new InvalidOperationException(
                "The solver has since solved again, and no longer has this solution's arrays."
            );

    /// <summary>
    /// A copy that no later solve or change affects, and that any number of threads may read at once. It has its own copy
    /// of the <see cref="Network"/>.
    /// </summary>
    public Solution Detach() => new(this, Results.Detach());

    /// <summary>An arc's flow, exactly.</summary>
    public Number GetFlow(int arc) => Results.Flow(arc);

    /// <summary>A node's potential, exactly. A matrix's nodes are its rows, then its columns.</summary>
    public Number GetPotential(int node) => Results.Potential(node);

    /// <summary>The reduced cost of an arc of a <see cref="Network"/> that has not changed since the solve.</summary>
    /// <remarks>A quadratic cost counts with its slope at the arc's flow.</remarks>
    public Number GetReducedCost(int arc)
    {
        Arc given = Results.UnchangedNetwork.GetArc(arc);
        Number curvature = Results.Subject.Network!.QuadraticOf(arc) is { Sign: > 0 } quadratic
            ? 2 * quadratic.ToNumber() * GetFlow(arc)
            : 0;
        return given.Cost + curvature - GetPotential(given.Tail) + GetPotential(given.Head);
    }

    /// <summary>The costs of one arc of a <see cref="Network"/> at which this flow stays optimal, exactly.</summary>
    /// <remarks>It is a short search, but the first such question takes a pass over the network.</remarks>
    public CostRange GetCostRange(int arc) =>
        Results.GetSensitivity().RangeOf(InputErrors.CheckIndex(arc, Results.Subject.Arcs, "arc"));

    /// <summary>
    /// The cost of a unit for more flow from one node to another, or null if no more can be sent. Where the optimum is
    /// degenerate, that is more than the difference of their potentials.
    /// </summary>
    public Number? GetMarginalCost(int from, int to) =>
        Results
            .GetSensitivity()
            .MarginalCost(
                InputErrors.CheckIndex(from, Results.Subject.Nodes, "node"),
                InputErrors.CheckIndex(to, Results.Subject.Nodes, "node")
            );

    /// <summary>
    /// The arcs that cross <see cref="Cut"/>, each with the bound that is in the way, the largest first. A matrix has none.
    /// </summary>
    public CutArc[] GetCutArcs() => Results.Subject.IsMatrix ? [] : Results.Outcome.CutArcs?.List() ?? [];

    /// <summary>The supply (positive) or demand (negative) that the <see cref="SupplyRule"/> left at a node.</summary>
    /// <remarks>An unlimited one counts down from <see cref="Network.Unlimited"/>.</remarks>
    public Number GetLeftover(int node) => Results.Leftover(node);

    /// <summary>All that the sources of a <see cref="Network"/> send: the value of a maximum flow.</summary>
    public Number GetFlowValue()
    {
        if (Results.Subject is { IsMaxFlow: true, Network: null })
        {
            return Cost;
        }

        Network network = Results.UnchangedNetwork;
        if (Results.Outcome.Cut is { } cut)
        {
            return cut.Value;
        }

        Number value = 0;
        Number[] flows = GetFlows();
        for (int arc = 0; arc < flows.Length; arc++)
        {
            bool leavesSource = network.Supplies[network.Tails[arc]].Sign > 0;
            bool entersSource = network.Supplies[network.Heads[arc]].Sign > 0;
            if (leavesSource != entersSource)
            {
                value += leavesSource ? flows[arc] : -flows[arc];
            }
        }

        return value;
    }

    /// <summary>
    /// The minimum cut of a maximum flow, or of what <see cref="SupplyRule.ShipMost"/> could not ship.
    /// </summary>
    public MinCut GetMinCut()
    {
        Subject subject = Results.Subject;
        Network network = Results.UnchangedNetwork;
        if (!subject.IsMaxFlow && subject.Rule != SupplyRule.ShipMost)
        {
            throw new InvalidOperationException(
                "Only a maximum flow, or a solve that ships the most, has a minimum cut."
            );
        }

        if (Status != SolveStatus.Optimal)
        {
            throw Results.Missing("optimal flow", Status);
        }

        bool[] sourceSide = new bool[network.NodeCount];
        Bottleneck.FindSourceSide(network.ToProblem(subject.Rule), Results.Outcome, sourceSide);
        return Bottleneck.CutOf(network, sourceSide);
    }

    /// <summary>The flow of a <see cref="Network"/> as paths and cycles: at most one for each arc and node.</summary>
    public FlowPath[] GetPaths() => GetPaths(CancellationToken.None);

    /// <summary>The same, which may be stopped: the routes of a large grid can take far longer than its solve.</summary>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public FlowPath[] GetPaths(CancellationToken cancellation) =>
        FindPaths(GetFlows(), new SolveOptions { Cancellation = cancellation }, new SolveMonitor())
        ?? throw new OperationCanceledException(cancellation);

    /// <summary>
    /// A matrix's cells that carry flow, row by row. There are fewer than its rows and columns together.
    /// </summary>
    public Shipment[] GetPlan()
    {
        Plan plan = Results.Plan;
        var shipments = new Shipment[plan.Count];
        for (int entry = 0; entry < shipments.Length; entry++)
        {
            (int row, int column) = plan.CellOf(entry);
            shipments[entry] = new Shipment(row, column, plan[entry]);
        }

        return shipments;
    }

    /// <summary>
    /// A matrix row's dual u. With the column's dual v, u + v is at most each cell's cost, and equal on the plan.
    /// </summary>
    public Number GetRowDual(int row) => GetPotential(InputErrors.CheckIndex(row, Results.Subject.Rows, "row"));

    /// <summary>A matrix column's dual v.</summary>
    public Number GetColumnDual(int column) =>
        -GetPotential(Results.Subject.Rows + InputErrors.CheckIndex(column, Results.Subject.Columns, "column"));

    /// <summary>The outcome in a sentence, which names the nodes of an infeasible or unbounded problem.</summary>
    public override string ToString() =>
        _results?.Serial == _serial
            ? Explanation.Of(
                this,
                Results.Subject.Network is { Labels.Names: not null } named ? named.Labels : NodeLabels.FromZero
            )
            : Status.ToString();

    /// <summary>The signed flow of a row of the network's file.</summary>
    internal Number GetRowFlow(ArcRows rows, int row) =>
        rows.ReverseOf(row) is { } reverse ? GetFlow(row) - GetFlow(reverse) : GetFlow(row);

    /// <summary>The same figures, for a solve whose further questions were stopped.</summary>
    internal Solution AsStopped(StopReason reason) => new(this, reason);

    /// <summary>Null if a limit of the options stopped it. The monitor then says which.</summary>
    internal FlowPath[]? FindPaths(Number[] flows, in SolveOptions options, SolveMonitor monitor)
    {
        Network network = Results.UnchangedNetwork;
        return monitor.TryWithin(options.Limits, () => Decomposition.Of(network, flows, monitor));
    }

    internal Number[] GetFlows() =>
        Status == SolveStatus.Optimal
            ? [.. Enumerable.Range(0, Results.Subject.Arcs).Select(Results.Flow)]
            : throw Results.Missing("optimal flow", Status);
}
