using System.Runtime.CompilerServices;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa;

/// <summary>An arc of a <see cref="Network"/>.</summary>
/// <param name="Tail">The node that flow leaves.</param>
/// <param name="Head">The node that flow enters.</param>
/// <param name="Cost">The cost of a unit of flow.</param>
/// <param name="Lower">The least flow.</param>
/// <param name="Upper">The most flow, or null if it is unlimited.</param>
public readonly record struct Arc(int Tail, int Head, Number Cost, Number Lower, Number? Upper);

/// <summary>
/// A flow problem that can be built and changed. Nodes and arcs count from 0, and a node's supply is its outflow less
/// its inflow, so a demand is negative. A double stands for the shortest decimal that rounds to it: 0.9 is exactly nine
/// tenths.
/// </summary>
/// <remarks>
/// Several threads may solve one network at once, and it cannot be changed meanwhile, even by a progress callback.
/// </remarks>
public sealed unsafe partial class Network
{
    /// <summary>The upper bound of an arc that has none.</summary>
    public const long Unlimited = long.MaxValue;

    /// <summary>The table that it was read from, which is freed with it.</summary>
    internal Store<byte> TableText;

    private Store<int> _tails;
    private Store<int> _heads;
    private int _solves;
    private bool _hasTerminals;
    private ArcRows? _rows;

    /// <summary>Makes a network of nodes without supply or arcs.</summary>
    public Network(int nodeCount = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(nodeCount);
        InputErrors.CheckSize(nodeCount, 0);
        Supplies.Resize(nodeCount);
    }

    /// <summary>The number of nodes.</summary>
    public int NodeCount => Supplies.Length;

    /// <summary>The number of arcs.</summary>
    public int ArcCount => _tails.Length;

    /// <summary>What the network was read as.</summary>
    public ProblemKind Kind { get; internal set; }

    /// <summary>Empty while every lower bound is zero.</summary>
    internal DecimalColumn Lowers { get; } = new();

    internal DecimalColumn Uppers { get; } = new(maxIsInfinite: true);

    internal DecimalColumn Costs { get; } = new();

    internal DecimalColumn Supplies { get; } = new();

    internal RealData Data => new(Lowers, Uppers, Costs, Supplies);

    /// <summary>What the file that it was read from calls its nodes.</summary>
    internal NodeLabels Labels { get; set; } = NodeLabels.FromOne;

    /// <summary>Which arcs the rows of that file stand for.</summary>
    internal ArcRows Rows => _rows ?? new(this, []);

    /// <summary>What a user should know of how its file was read, in one line; usually null.</summary>
    internal string? Remark { get; set; }

    /// <summary>The rule that its file implies, unless another is asked for.</summary>
    internal SupplyRule ImpliedRule { get; set; }

    /// <summary>Whether its costs are those of its file negated, to find the greatest total.</summary>
    internal bool IsNegated { get; set; }

    internal EditLog Edits { get; } = new();

    internal Span<int> Tails => _tails.Span;

    internal Span<int> Heads => _heads.Span;

    internal bool IsWhole => Lowers.IsWhole && Uppers.IsWhole && Costs.IsWhole && Supplies.IsWhole;

    /// <summary>
    /// Adds a node without supply, and returns its number: that of the node removed last, or a new one.
    /// </summary>
    public int AddNode()
    {
        CheckIdle();
        InputErrors.CheckSize(NodeCount + 1L, ArcCount);
        _vacancies?.Reserve(NodeCount + 1, ArcCount);
        if (_vacancies is not { HasNode: true })
        {
            Supplies.Add(0);
        }

        Edits.Touch();
        return _vacancies?.AddNode() ?? NodeCount - 1;
    }

    /// <summary>Adds an arc, and returns its number: that of the arc removed last, or a new one.</summary>
    public int AddArc(int tail, int head, long cost, long upper = Unlimited, long lower = 0) =>
        AddArc(tail, head, (Term)cost, upper, lower);

    /// <summary>Adds an arc with real numbers, and returns its number.</summary>
    /// <remarks>
    /// An upper bound of infinity or <see cref="Unlimited"/> is no limit, and a cost of infinity closes the arc.
    /// </remarks>
    public int AddArc(int tail, int head, double cost, double upper = double.PositiveInfinity, double lower = 0) =>
        AddArc(
            tail,
            head,
            Exact(cost, nameof(cost), ArcCount, true),
            Capacity(upper, ArcCount),
            Exact(lower, nameof(lower), ArcCount)
        );

    /// <summary>Sets a node's supply. A demand is negative.</summary>
    /// <remarks>
    /// Under a <see cref="SupplyRule"/>, ±<see cref="Unlimited"/> or an infinity is as much as there is room for.
    /// </remarks>
    public void SetSupply(int node, long supply) => SetSupply(node, (Term)supply);

    /// <inheritdoc cref="SetSupply(int, long)"/>
    public void SetSupply(int node, double supply) =>
        SetSupply(
            node,
            supply switch
            {
                _ when Math.Abs(supply) == Unlimited => Math.Sign(supply) * Unlimited,
                double.NegativeInfinity => -Term.Infinite,
                _ => Exact(supply, nameof(supply), node, true),
            }
        );

    /// <summary>
    /// Makes it a maximum flow problem: a solve then sends as much as it can from the sources to the sinks, at the
    /// least cost. Their supplies and demands become unlimited, and every other node's 0.
    /// </summary>
    public void SetTerminals(ReadOnlySpan<int> sources, ReadOnlySpan<int> sinks)
    {
        CheckIdle();
        sbyte[] sides = new sbyte[NodeCount];
        InputErrors.MarkTerminals<sbyte>(sources, sinks, sides);
        foreach (int node in (ReadOnlySpan<int>)[.. sources, .. sinks])
        {
            CheckNode(node);
        }

        Span<long> supplies = Supplies.Reset(sides.Length);
        for (int node = 0; node < sides.Length; node++)
        {
            supplies[node] = sides[node] * (Kind == ProblemKind.MaxFlow ? 1 : Unlimited);
        }

        _hasTerminals = Kind != ProblemKind.MaxFlow;
        Edits.RecordAllNodes();
    }

    /// <summary>Sets an arc's cost.</summary>
    public void SetCost(int arc, long cost) => SetCost(arc, (Term)cost);

    /// <inheritdoc cref="SetCost(int, long)"/>
    public void SetCost(int arc, double cost) => SetCost(arc, Exact(cost, nameof(cost), arc, true));

    /// <summary>Sets an arc's bounds. Setting both to zero takes the arc out of use.</summary>
    public void SetBounds(int arc, long lower, long upper) => SetBounds(arc, (Term)lower, upper);

    /// <inheritdoc cref="SetBounds(int, long, long)"/>
    public void SetBounds(int arc, double lower, double upper) =>
        SetBounds(arc, Exact(lower, nameof(lower), arc), Capacity(upper, arc));

    /// <summary>A node's supply. An infinite one is ±<see cref="Unlimited"/>.</summary>
    public Number GetSupply(int node)
    {
        var supply = Supplies[InputErrors.CheckIndex(node, NodeCount, "node")];
        return supply.IsInfinite ? supply.Sign * Unlimited : supply.ToNumber();
    }

    /// <summary>An arc's ends and numbers. One that an infinite cost closes has no cost and no capacity.</summary>
    public Arc GetArc(int arc) =>
        new(
            _tails[InputErrors.CheckIndex(arc, ArcCount, "arc")],
            _heads[arc],
            Costs[arc].IsInfinite ? 0 : Costs[arc].ToNumber(),
            Data.Lower(arc).ToNumber(),
            Data.Upper(arc) is { IsInfinite: false } upper ? upper.ToNumber() : default(Number?)
        );

    internal static bool AreCrossed(Term lower, Term upper) =>
        !upper.IsInfinite
        && (
            lower.Exponent == upper.Exponent
                ? lower.Significand > upper.Significand
                : lower.ToNumber() > upper.ToNumber()
        );

    /// <summary>Adds an arc that the caller has checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Append(int tail, int head, long cost, long upper, long lower)
    {
        if (lower != 0 || Lowers.Length > 0)
        {
            Lowers.Set(ArcCount, lower);
        }

        Costs.Add(cost);
        Uppers.Add(upper);
        _heads.Add(head);
        _tails.Add(tail);
    }

    /// <inheritdoc cref="Append(int, int, long, long, long)"/>
    internal void Append(int tail, int head, Term cost, Term upper, Term lower)
    {
        // All the memory comes first, so that running out of it leaves the network as it was.
        int arc = ArcCount;
        bool hasLowers = lower.Significand != 0 || Lowers.Length > 0;
        Reserve(arc + 1, cost, upper);
        Lowers.Prepare(hasLowers ? arc + 1 : 0, lower);
        Append(tail, head, 0, 0, 0);
        Costs.Set(arc, cost);
        Uppers.Set(arc, upper);
        if (hasLowers)
        {
            Lowers.Set(arc, lower);
        }
    }

    /// <summary>Null if the arc may be made undirected. Otherwise the problem would not be a linear one.</summary>
    internal string? WhyNotUndirected(int arc)
    {
        if (Costs[arc].Sign < 0)
        {
            return "an undirected edge cannot have a negative cost. Give each direction a row of its own";
        }

        return Data.Lower(arc).Sign == 0
            ? null
            : "an undirected edge cannot have a lower bound, as that leaves its direction open";
    }

    /// <summary>Gives each of these arcs, which are in order, a twin that runs the other way.</summary>
    internal void MakeUndirected(int[] arcs)
    {
        InputErrors.CheckSize(NodeCount, (long)ArcCount + arcs.Length);
        foreach (int arc in arcs)
        {
            Append(_heads[arc], _tails[arc], Costs[arc], Uppers[arc], lower: 0);
        }

        _rows = arcs.Length == 0 ? null : new ArcRows(this, arcs);
    }

    internal void Reserve(int arcs, Term cost = default, Term upper = default)
    {
        _tails.Reserve(arcs);
        _heads.Reserve(arcs);
        Costs.Prepare(arcs, cost);
        Uppers.Prepare(arcs, upper);
    }

    /// <summary>Starts over with arrays of these sizes, whose contents the caller must fill and check.</summary>
    internal void Reset(int nodes, int arcs, bool hasLowers)
    {
        Kind = ProblemKind.MinCost;
        Labels = NodeLabels.FromOne;
        Remark = null;
        ImpliedRule = SupplyRule.Exact;
        IsNegated = false;
        _hasTerminals = false;
        _rows = null;
        ForgetVacancies();
        Edits.Restart();
        _tails.Reset(arcs);
        _heads.Reset(arcs);
        Lowers.Reset(hasLowers ? arcs : 0);
        Uppers.Reset(arcs);
        Costs.Reset(arcs);
        Supplies.Reset(nodes);
    }

    /// <summary>Starts over with a checked copy of arrays of matching lengths. The bounds may be empty.</summary>
    internal void Load(
        ReadOnlySpan<int> tail,
        ReadOnlySpan<int> head,
        ReadOnlySpan<long> lower,
        ReadOnlySpan<long> upper,
        ReadOnlySpan<long> cost,
        ReadOnlySpan<long> supply
    )
    {
        Reset(supply.Length, tail.Length, !lower.IsEmpty);
        tail.CopyTo(Tails);
        head.CopyTo(Heads);
        lower.CopyTo(Lowers.Reset(lower.Length));
        cost.CopyTo(Costs.Reset(cost.Length));
        supply.CopyTo(Supplies.Reset(supply.Length));
        Span<long> uppers = Uppers.Reset(tail.Length);
        upper.CopyTo(uppers);
        uppers[upper.Length..].Fill(Unlimited);
        for (int arc = 0; arc < tail.Length; arc++)
        {
            InputErrors.CheckEnds(arc, tail[arc], head[arc], supply.Length);
            var least = (lower.IsEmpty ? 0 : lower[arc]);
            if (least > uppers[arc])
            {
                throw InputErrors.CrossedBounds(arc, least, uppers[arc]);
            }
        }
    }

    /// <summary>The rule by which it is solved, when this one is asked for.</summary>
    internal SupplyRule RuleFor(SupplyRule asked)
    {
        if (_hasTerminals && asked is SupplyRule.Exact or SupplyRule.ShipMost)
        {
            return SupplyRule.ShipMost;
        }

        if (asked == SupplyRule.Exact)
        {
            return ImpliedRule;
        }

        return _hasTerminals || Kind == ProblemKind.MaxFlow
            ? throw new ArgumentException("A maximum flow problem has no supplies to relax.")
            : asked;
    }

    /// <summary>Counts a solve in or out.</summary>
    internal void NoteSolve(int change) => Interlocked.Add(ref _solves, change);

    /// <summary>Empties the network and gives back its memory.</summary>
    internal void Free()
    {
        Reset(0, 0, hasLowers: false);
        _tails.Free();
        _heads.Free();
        TableText.Free();
        Lowers.Free();
        Uppers.Free();
        Costs.Free();
        Supplies.Free();
        Edits.Free();
    }

    /// <summary>Points the problem at the network's arrays. Those that are not whole read as empty.</summary>
    internal void Describe(Problem problem)
    {
        problem.SetArcs(
            NodeCount,
            ArcCount,
            _tails.Pointer,
            _heads.Pointer,
            Lowers.Whole,
            Uppers.Whole,
            Costs.Whole,
            Supplies.Whole
        );
        problem.Hub = Kind == ProblemKind.MaxFlow ? HubArcs.Terminals : HubArcs.None;
    }

    private static Term Exact(double value, string name, int index, bool mayBeInfinite = false)
    {
        if (double.IsFinite(value))
        {
            return Term.Shortest(value);
        }

        return mayBeInfinite && value > 0 ? Term.Infinite : throw InputErrors.NotFinite(name, $"{index}", value);
    }

    // The 64-bit constant converts to 2^63 where another argument picks the overload for doubles.
    private static Term Capacity(double upper, int arc) =>
        upper == Unlimited ? Term.Infinite : Exact(upper, nameof(upper), arc, true);

    private static void CheckBounds(int arc, Term lower, Term upper, Term cost)
    {
        if (cost.IsInfinite && lower.Sign != 0)
        {
            throw InputErrors.ClosedWithLowerBound(arc);
        }

        if (upper != Unlimited && AreCrossed(lower, upper))
        {
            throw InputErrors.CrossedBounds(arc, lower.ToNumber(), upper.ToNumber());
        }
    }

    private int AddArc(int tail, int head, Term cost, Term upper, Term lower)
    {
        CheckIdle();
        InputErrors.CheckSize(NodeCount, ArcCount + 1L);
        int arc = _vacancies is { HasArc: true } ? _vacancies.NextArc : ArcCount;
        InputErrors.CheckEnds(arc, tail, head, NodeCount);
        CheckNode(tail);
        CheckNode(head);
        CheckBounds(arc, lower, upper, cost);
        CheckMaxFlowArc(cost, lower);
        _vacancies?.Reserve(NodeCount, ArcCount + 1);
        if (arc < ArcCount)
        {
            Replace(arc, tail, head, cost, upper, lower);
        }
        else
        {
            Append(tail, head, cost, upper, lower);
            Edits.Touch();
        }

        _vacancies?.AddArc(tail, head);
        return arc;
    }

    private void SetSupply(int node, Term supply)
    {
        CheckIdle();
        Edits.RecordNode(CheckNode(node), NodeCount);
        Supplies.Set(node, supply);
    }

    private void SetCost(int arc, Term cost)
    {
        CheckIdle();
        CheckMaxFlowArc(cost, 0);
        CheckBounds(CheckArc(arc), Data.Lower(arc), Term.Infinite, cost);
        Edits.RecordArc(arc, ArcCount);
        Costs.Set(arc, cost);
    }

    private void SetBounds(int arc, Term lower, Term upper)
    {
        CheckBounds(CheckArc(arc), lower, upper, Costs[arc]);
        CheckIdle();
        CheckMaxFlowArc(0, lower);
        Edits.RecordArc(arc, ArcCount);
        SetNumbers(arc, Costs[arc], upper, lower);
    }

    // All the memory comes first, so that running out of it leaves the arc as it was.
    private void SetNumbers(int arc, Term cost, Term upper, Term lower)
    {
        Costs.Prepare(ArcCount, cost);
        Uppers.Prepare(ArcCount, upper);
        if (lower.Significand != 0 || Lowers.Length > 0)
        {
            Lowers.Resize(ArcCount);
            Lowers.Set(arc, lower);
        }

        Costs.Set(arc, cost);
        Uppers.Set(arc, upper);
    }

    private void CheckIdle()
    {
        if (_solves > 0)
        {
            throw new InvalidOperationException(
                "The network is being solved, and cannot be changed until the solve ends."
            );
        }
    }

    private void CheckMaxFlowArc(Term cost, Term lower)
    {
        if (Kind == ProblemKind.MaxFlow && (cost.Significand != 0 || lower.Significand != 0))
        {
            throw new ArgumentException("The arcs of a maximum flow problem have no cost and no lower bound.");
        }
    }
}
