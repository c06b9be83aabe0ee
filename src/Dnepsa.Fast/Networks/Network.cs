using System.Runtime.CompilerServices;
using Dnepsa.Networks;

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
/// tenths. A <see cref="decimal"/> is exact. A change that throws leaves the network as it was.
/// </summary>
/// <remarks>
/// Several threads may solve one network at once, and it cannot be changed meanwhile, even by a progress callback.
/// </remarks>
public sealed unsafe partial class Network
{
    /// <summary>The upper bound of an arc that has none.</summary>
    public const long Unlimited = long.MaxValue;

    private readonly Region _memory = Region.NewLasting();
    private readonly Store<int> _tails;
    private readonly Store<int> _heads;
    private int _solves;
    private ArcRows? _rows;

    /// <summary>Makes a network of nodes without supply or arcs.</summary>
    public Network(int nodeCount = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(nodeCount);
        InputErrors.CheckSize(nodeCount, 0);
        _tails = new(_memory);
        _heads = new(_memory);
        Lowers = new(_memory);
        Uppers = new(_memory, maxIsInfinite: true);
        Costs = new(_memory);
        Supplies = new(_memory);
        Quadratics = new(_memory);
        Edits = new(_memory);
        Supplies.Resize(nodeCount);
    }

    /// <summary>The number of nodes.</summary>
    public int NodeCount => Supplies.Length;

    /// <summary>The number of arcs.</summary>
    public int ArcCount => _tails.Length;

    /// <summary>What the network was read as.</summary>
    public ProblemKind Kind { get; internal set; }

    /// <summary>Empty while every lower bound is zero.</summary>
    internal DecimalColumn Lowers { get; }

    internal DecimalColumn Uppers { get; }

    internal DecimalColumn Costs { get; }

    internal DecimalColumn Supplies { get; }

    /// <summary>It is shorter than the others where the last arcs have none.</summary>
    internal DecimalColumn Quadratics { get; }

    /// <summary>All five, in the order in which they are saved.</summary>
    internal DecimalColumn[] Columns => [Supplies, Costs, Uppers, Lowers, Quadratics];

    /// <summary>Null until the first removal.</summary>
    internal Vacancies? Vacancies => _vacancies;

    internal RealData Data => new(Lowers, Uppers, Costs, Supplies);

    /// <summary>What the file that it was read from calls its nodes.</summary>
    internal NodeLabels Labels { get; set; } = NodeLabels.FromOne;

    /// <summary>Which arcs the rows of that file stand for.</summary>
    internal ArcRows Rows => _rows ?? new(this, ArcCount, []);

    /// <summary>What a user should know of how its file was read, in one line; usually null.</summary>
    internal string? Remark { get; set; }

    /// <summary>The rule that its file implies, unless another is asked for.</summary>
    internal SupplyRule ImpliedRule { get; set; }

    /// <summary>Whether its file was a cost matrix.</summary>
    internal bool IsOfMatrix { get; set; }

    /// <summary>Whether its costs are those of its file negated, to find the greatest total.</summary>
    internal bool IsNegated { get; set; }

    /// <summary>Whether <see cref="SetTerminals"/> has made its supplies unlimited.</summary>
    internal bool HasTerminals { get; set; }

    internal EditLog Edits { get; }

    /// <summary>The table that it was read from, which is released with it.</summary>
    internal Store<byte> TableText => field ??= new(_memory);

    internal Span<int> Tails => _tails.Span;

    internal Span<int> Heads => _heads.Span;

    internal bool IsWhole => Lowers.IsWhole && Uppers.IsWhole && Costs.IsWhole && Supplies.IsWhole;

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

    /// <summary>A cost or a potential with the sign that the file's costs have, or the other way round.</summary>
    internal Number AsGiven(Number value) => IsNegated ? -value : value;

    /// <summary>Each node's outflow less its inflow.</summary>
    internal Number[] OutflowsOf(Func<int, Number> flowOf)
    {
        var outflows = new Number[NodeCount];
        for (int arc = 0; arc < ArcCount; arc++)
        {
            Number flow = flowOf(arc);
            outflows[_tails[arc]] += flow;
            outflows[_heads[arc]] -= flow;
        }

        return outflows;
    }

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
        if (hasLowers)
        {
            Lowers.Set(arc, lower);
        }

        Costs.Set(arc, cost);
        Uppers.Set(arc, upper);
        _heads.Add(head);
        _tails.Add(tail);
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
            if (QuadraticOf(arc).Sign != 0)
            {
                Quadratics.Set(ArcCount - 1, Quadratics[arc]);
            }
        }

        SetRows(ArcCount - arcs.Length, arcs);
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
        IsOfMatrix = false;
        IsNegated = false;
        HasTerminals = false;
        _rows = null;
        _vacancies = null;
        Edits.Restart();
        _tails.Reset(arcs);
        _heads.Reset(arcs);
        Lowers.Reset(hasLowers ? arcs : 0);
        Uppers.Reset(arcs);
        Costs.Reset(arcs);
        Quadratics.Reset(0);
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

    /// <summary>The rule by which it is solved, when this one is asked for. A matrix with an amount ships the most.</summary>
    internal SupplyRule RuleFor(SupplyRule asked, bool hasAmount = false)
    {
        asked = hasAmount && asked == SupplyRule.Exact && IsOfMatrix ? SupplyRule.ShipMost : asked;
        if (HasTerminals && asked is SupplyRule.Exact or SupplyRule.ShipMost)
        {
            return SupplyRule.ShipMost;
        }

        if (asked == SupplyRule.Exact)
        {
            return ImpliedRule;
        }

        return HasTerminals || Kind == ProblemKind.MaxFlow
            ? throw new ArgumentException("A maximum flow problem has no supplies to relax.")
            : asked;
    }

    /// <summary>Counts a solve in or out.</summary>
    internal void NoteSolve(int change) => Interlocked.Add(ref _solves, change);

    /// <summary>Empties the network and gives back its memory.</summary>
    internal void Free()
    {
        Reset(0, 0, hasLowers: false);
        _memory.Release();
    }

    /// <summary>The network as it now is, under a rule from <see cref="RuleFor"/>. It is a view of its arrays.</summary>
    internal Problem ToProblem(SupplyRule rule)
    {
        Problem ends = new(NodeCount, ArcCount, _tails.Pointer, _heads.Pointer)
        {
            Goal = Kind == ProblemKind.MaxFlow ? Goal.MaxFlow : (Goal)rule,
            Quadratics = HasQuadratics ? Quadratics : null,
        };
        return IsWhole && ends.Quadratics is null
            ? ends with
            {
                Lowers = Lowers.Whole,
                Uppers = Uppers.Whole,
                Costs = Costs.Whole,
                Supplies = Supplies.Whole,
                MayHaveUnlimitedSupplies = true,
            }
            : ends with
            {
                Reals = Data,
            };
    }
}
