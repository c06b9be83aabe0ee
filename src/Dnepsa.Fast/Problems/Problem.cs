using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Dnepsa.Problems;

/// <summary>
/// The arcs that join supply and demand nodes to a hub, to turn a looser problem into a balanced one.
/// </summary>
[Flags]
internal enum HubArcs
{
    None = 0,

    /// <summary>A source may send up to its supply to the hub, unshipped.</summary>
    Unshipped = 1,

    /// <summary>A sink may draw up to its demand from the hub, unmet.</summary>
    Unmet = 2,

    /// <summary>Unmet demand comes from a second hub, so that both totals are fixed.</summary>
    SecondHub = 4,

    /// <summary>The hub feeds the sources, and each unit that a sink returns to it costs -1.</summary>
    Returns = 8,
}

/// <summary>
/// A flow problem: a view of someone else's pinned arrays, or of a cost matrix whose cells are the arcs. It is a value,
/// and a reduction makes another with <c>with</c>. An engine sees only whole numbers. Hub arcs are implicit and follow
/// the given ones: arc <c>GivenArcs + v</c> belongs to node <c>v</c>.
/// </summary>
internal readonly unsafe struct Problem(int nodes, int arcs, int* tails, int* heads)
{
    public const int MostNodes = 250_000_000;
    public const int MostArcs = 800_000_000;

    public readonly int GivenNodes = nodes;
    public readonly int GivenArcs = arcs;
    public readonly int* Tails = tails;
    public readonly int* Heads = heads;

    public Goal Goal { get; init; }

    public Column Lowers { get; init; }

    public Column Uppers { get; init; }

    public Column Costs { get; init; }

    public Column Supplies { get; init; }

    /// <summary>The real numbers that stand in for those columns: for all four, for the costs alone, or for none.</summary>
    public RealData Reals { get; init; }

    /// <summary>Each arc's factor of its flow's square, or null if all are 0. The last arcs may be left out.</summary>
    public RealColumn? Quadratics { get; init; }

    /// <summary>The most that the sources may ship in all, where the goal is to ship the most.</summary>
    public Number? Amount { get; init; }

    /// <summary>What a whole cost and a whole flow stand for in the caller's problem.</summary>
    public (Unit Cost, Unit Flow) Units { get; init; }

    /// <summary>Whether a supply of ±(2⁶³ − 1) means as much as there is room for, as it does in a caller's.</summary>
    public bool MayHaveUnlimitedSupplies { get; init; }

    /// <summary>The width of the matrix, whose rows are the first nodes; 0 for a list of arcs.</summary>
    public int Columns { get; private init; }

    public long Stride { get; private init; }

    /// <summary>Every cost reads as zero. A matrix's costs still say which cells are forbidden.</summary>
    public bool IgnoresCosts { get; private init; }

    public HubArcs Hub { get; private init; }

    public Int128 HubSupply { get; private init; }

    public Int128 SecondHubSupply { get; private init; }

    /// <summary>How much supply may stay unsent in a solved problem: the round-off of real-valued data.</summary>
    public Int128 Tolerance { get; init; }

    /// <summary>Of whole costs, once it is <see cref="Measured"/>.</summary>
    public ArcStatistics Statistics { get; init; }

    /// <summary>Of real costs, likewise.</summary>
    public Extent CostExtent { get; init; }

    public bool HasRealCosts => Reals.Costs is not null;

    public bool HasRealAmounts => Reals.Supplies is not null;

    /// <summary>Whether its outcome says how much each node leaves over.</summary>
    public bool HasLeftovers =>
        Goal is not (Goal.MeetSupplies or Goal.MaxFlow) || (Hub & (HubArcs.Unshipped | HubArcs.Unmet)) != 0;

    /// <summary>The sum of the given nodes' supplies.</summary>
    public Int128 Surplus => Supplies.Sum(GivenNodes);

    public bool IsMatrix => Columns > 0;

    public int Rows => GivenNodes - Columns;

    public int NodeCount => Hub == HubArcs.None ? GivenNodes : GivenNodes + 2;

    public int ArcCount => Hub == HubArcs.None ? GivenArcs : GivenArcs + GivenNodes;

    /// <summary>The number of leading arcs whose ends and 64-bit costs can be read straight from the arrays.</summary>
    public int PlainArcs => Costs.Narrow != null && !IgnoresCosts ? GivenArcs : 0;

    public static Problem OfMatrix(int rows, int columns, long stride) =>
        new(rows + columns, rows * columns, null, null) { Columns = columns, Stride = stride };

    /// <summary>With what one pass tells of its costs. A solver takes only such a problem.</summary>
    /// <exception cref="ArgumentException">In whole numbers: an end is no node, or two bounds are crossed.</exception>
    public Problem Measured(SolveMonitor monitor) =>
        HasRealCosts
            ? this with
            {
                CostExtent = Reals.Costs.Measure(monitor),
            }
            : this with
            {
                Statistics = ArcStatistics.Of(this, monitor),
            };

    /// <summary>It asks only whether a flow exists, or how much can flow.</summary>
    public Problem WithoutCosts() =>
        this with
        {
            IgnoresCosts = true,
            Statistics = Statistics with { LeastCost = 0, GreatestCost = 0 },
        };

    /// <summary>A balanced problem, in which one or two more nodes take what the goal lets be left over.</summary>
    public Problem WithHub(HubArcs hub, Int128 supply, Int128 secondSupply = default) =>
        this with
        {
            Goal = Goal.MeetSupplies,
            Hub = hub,
            HubSupply = supply,
            SecondHubSupply = secondSupply,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Tail(int arc)
    {
        if (arc >= GivenArcs)
        {
            return HubEnd(arc, tail: true);
        }

        return IsMatrix ? arc / Columns : Tails[arc];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Head(int arc)
    {
        if (arc >= GivenArcs)
        {
            return HubEnd(arc, tail: false);
        }

        return IsMatrix ? Rows + (arc % Columns) : Heads[arc];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 Cost(int arc) => arc < GivenArcs && !IsMatrix && !IgnoresCosts ? Costs[arc] : IndirectCost(arc);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 Lower(int arc) => arc < GivenArcs ? Lowers[arc] : 0;

    /// <summary>Upper less lower bound, or <see cref="Int128.MaxValue"/> for an unlimited arc.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 Range(int arc)
    {
        if (arc >= GivenArcs || Uppers.IsEmpty)
        {
            return IndirectRange(arc);
        }

        return Uppers.IsInfinite(arc) ? Int128.MaxValue : Uppers[arc] - Lowers[arc];
    }

    public bool IsUnlimited(int arc) => Range(arc) == Int128.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 Supply(int node)
    {
        if (Hub == HubArcs.Returns)
        {
            return 0;
        }

        if (node < GivenNodes)
        {
            return Supplies[node];
        }

        return node == GivenNodes ? HubSupply : SecondHubSupply;
    }

    /// <summary>About the sum of the supplies' magnitudes and twice the lower bounds'.</summary>
    public double Magnitude()
    {
        double total = 0;
        for (int node = 0; node < NodeCount; node++)
        {
            total += Width.Magnitude(Supply(node));
        }

        for (int arc = 0, end = Lowers.IsEmpty ? 0 : GivenArcs; arc < end; arc++)
        {
            total += 2 * Width.Magnitude(Lowers[arc]);
        }

        return total;
    }

    /// <summary>
    /// How much more the nodes marked 1 must send than can leave them; null if an unlimited arc does.
    /// </summary>
    public Int128? ShortfallOf(ReadOnlySpan<int> sides)
    {
        Int128 shortfall = 0;
        for (int node = 0; node < NodeCount; node++)
        {
            shortfall += sides[node] > 0 ? Supply(node) : 0;
        }

        for (int arc = 0; arc < ArcCount; arc++)
        {
            bool hasTail = sides[Tail(arc)] > 0;
            if (hasTail == sides[Head(arc)] > 0)
            {
                continue;
            }

            if (hasTail && IsUnlimited(arc))
            {
                return null;
            }

            shortfall += hasTail ? -Lower(arc) - Range(arc) : Lower(arc);
        }

        return shortfall;
    }

    /// <summary>
    /// A tree's arcs are scattered over the arrays. Asking for all of them first lets their cache misses overlap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(int arc)
    {
        if (Sse.IsSupported && Tails != null && Uppers.Narrow != null && Costs.Narrow != null)
        {
            Sse.Prefetch1(Tails + arc);
            Sse.Prefetch1(Heads + arc);
            Sse.Prefetch1(Uppers.Narrow + arc);
            Sse.Prefetch1(Costs.Narrow + arc);
        }
    }

    private long Cell(int arc) => (arc / Columns * Stride) + (arc % Columns);

    private Int128 IndirectCost(int arc)
    {
        if (IgnoresCosts)
        {
            return 0;
        }

        if (arc >= GivenArcs)
        {
            return Hub == HubArcs.Returns && Supplies[arc - GivenArcs] < 0 ? -1 : 0;
        }

        long cell = Cell(arc);
        return Costs.IsInfinite(cell) ? 0 : Costs[cell];
    }

    private Int128 IndirectRange(int arc)
    {
        if (arc < GivenArcs)
        {
            return IsMatrix && Costs.IsInfinite(Cell(arc)) ? 0 : Int128.MaxValue;
        }

        Int128 supply = Supplies[arc - GivenArcs];
        if (Hub == HubArcs.Returns)
        {
            return supply == 0 ? 0 : Int128.MaxValue;
        }

        return (Hub & (supply > 0 ? HubArcs.Unshipped : HubArcs.Unmet)) != 0 ? Int128.Abs(supply) : 0;
    }

    private int HubEnd(int arc, bool tail)
    {
        int node = arc - GivenArcs;
        bool source = Supplies[node] > 0;
        bool towardHub = source != (Hub == HubArcs.Returns);
        if (tail == towardHub)
        {
            return node;
        }

        return !source && (Hub & HubArcs.SecondHub) != 0 ? GivenNodes + 1 : GivenNodes;
    }
}
