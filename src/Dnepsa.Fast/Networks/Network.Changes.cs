using System.Runtime.CompilerServices;

namespace Dnepsa;

// Adding and changing. Each change first checks, then takes all the memory that it needs, and only then writes.
public sealed partial class Network
{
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
        AddArc(tail, head, AsCost(cost, ArcCount), AsUpper(upper, ArcCount), AsLower(lower, ArcCount));

    /// <inheritdoc cref="AddArc(int, int, long, long, long)"/>
    [OverloadResolutionPriority(-1)]
    public int AddArc(int tail, int head, decimal cost, decimal upper = Unlimited, decimal lower = 0) =>
        AddArc(tail, head, Term.Of(cost), Term.Of(upper), Term.Of(lower));

    /// <summary>Sets a node's supply. A demand is negative.</summary>
    /// <remarks>
    /// Under a <see cref="SupplyRule"/>, ±<see cref="Unlimited"/> or an infinity is as much as there is room for.
    /// </remarks>
    public void SetSupply(int node, long supply) => SetSupply(node, (Term)supply);

    /// <inheritdoc cref="SetSupply(int, long)"/>
    public void SetSupply(int node, double supply) => SetSupply(node, AsSupply(supply, node));

    /// <inheritdoc cref="SetSupply(int, long)"/>
    [OverloadResolutionPriority(-1)]
    public void SetSupply(int node, decimal supply) => SetSupply(node, Term.Of(supply));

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

        HasTerminals = Kind != ProblemKind.MaxFlow;
        Edits.RecordAllNodes();
    }

    /// <summary>Sets an arc's cost.</summary>
    public void SetCost(int arc, long cost) => SetCost(arc, (Term)cost);

    /// <inheritdoc cref="SetCost(int, long)"/>
    public void SetCost(int arc, double cost) => SetCost(arc, AsCost(cost, arc));

    /// <inheritdoc cref="SetCost(int, long)"/>
    [OverloadResolutionPriority(-1)]
    public void SetCost(int arc, decimal cost) => SetCost(arc, Term.Of(cost));

    /// <summary>Sets an arc's bounds. Setting both to zero takes the arc out of use.</summary>
    public void SetBounds(int arc, long lower, long upper) => SetBounds(arc, (Term)lower, upper);

    /// <inheritdoc cref="SetBounds(int, long, long)"/>
    public void SetBounds(int arc, double lower, double upper) =>
        SetBounds(arc, AsLower(lower, arc), AsUpper(upper, arc));

    /// <inheritdoc cref="SetBounds(int, long, long)"/>
    [OverloadResolutionPriority(-1)]
    public void SetBounds(int arc, decimal lower, decimal upper) => SetBounds(arc, Term.Of(lower), Term.Of(upper));

    /// <summary>Sets an arc's lower bound, and keeps the other.</summary>
    public void SetLower(int arc, long lower) => SetLower(arc, (Term)lower);

    /// <inheritdoc cref="SetLower(int, long)"/>
    public void SetLower(int arc, double lower) => SetLower(arc, AsLower(lower, arc));

    /// <inheritdoc cref="SetLower(int, long)"/>
    [OverloadResolutionPriority(-1)]
    public void SetLower(int arc, decimal lower) => SetLower(arc, Term.Of(lower));

    /// <summary>Sets an arc's upper bound, and keeps the other.</summary>
    public void SetUpper(int arc, long upper) => SetUpper(arc, (Term)upper);

    /// <inheritdoc cref="SetUpper(int, long)"/>
    public void SetUpper(int arc, double upper) => SetUpper(arc, AsUpper(upper, arc));

    /// <inheritdoc cref="SetUpper(int, long)"/>
    [OverloadResolutionPriority(-1)]
    public void SetUpper(int arc, decimal upper) => SetUpper(arc, Term.Of(upper));

    /// <summary>Sets the supplies of several nodes, from longs or doubles: all of them, or none.</summary>
    internal void SetSupplies<T>(ReadOnlySpan<int> nodes, ReadOnlySpan<T> supplies)
    {
        CheckIdle();
        for (int i = 0; i < nodes.Length; i++)
        {
            Supplies.Prepare(NodeCount, AsSupply(supplies[i], CheckNode(nodes[i])));
        }

        Edits.PrepareNodes(nodes.Length, NodeCount);
        for (int i = 0; i < nodes.Length; i++)
        {
            SetSupply(nodes[i], AsSupply(supplies[i], nodes[i]));
        }
    }

    /// <summary>The same for arcs. An empty span keeps those numbers as they are.</summary>
    internal void SetArcs<T>(
        ReadOnlySpan<int> arcs,
        ReadOnlySpan<T> lowers,
        ReadOnlySpan<T> uppers,
        ReadOnlySpan<T> costs
    )
    {
        CheckIdle();
        if (lowers.IsEmpty && uppers.IsEmpty && !costs.IsEmpty)
        {
            SetCosts(arcs, costs);
            return;
        }

        for (int i = 0; i < arcs.Length; i++)
        {
            (Term cost, Term upper, Term lower) = Changed(CheckArc(arcs[i]), i, lowers, uppers, costs);
            CheckNumbers(arcs[i], cost, upper, lower);
            PrepareNumbers(cost, upper, lower);
        }

        Edits.PrepareArcs(arcs.Length, ArcCount);
        for (int i = 0; i < arcs.Length; i++)
        {
            (Term cost, Term upper, Term lower) = Changed(arcs[i], i, lowers, uppers, costs);
            SetNumbers(arcs[i], cost, upper, lower);
        }
    }

    private static Term AsCost<T>(T cost, int arc) => Exact(cost, nameof(cost), arc, mayBeInfinite: true);

    private static Term AsLower<T>(T lower, int arc) => Exact(lower, nameof(lower), arc, mayBeInfinite: false);

    // The 64-bit constant converts to 2^63 where another argument picks the overload for doubles.
    private static Term AsUpper<T>(T upper, int arc) =>
        upper is (double)Unlimited ? Term.Infinite : Exact(upper, nameof(upper), arc, mayBeInfinite: true);

    private static Term AsSupply<T>(T supply, int node) =>
        supply switch
        {
            (double)Unlimited => Unlimited,
            -(double)Unlimited => -Unlimited,
            double.NegativeInfinity => -Term.Infinite,
            _ => Exact(supply, nameof(supply), node, mayBeInfinite: true),
        };

    private static Term Exact<T>(T number, string name, int index, bool mayBeInfinite)
    {
        if (typeof(T) == typeof(long))
        {
            return Unsafe.BitCast<T, long>(number);
        }

        double value = Unsafe.BitCast<T, double>(number);
        if (double.IsFinite(value))
        {
            return Term.Shortest(value);
        }

        return mayBeInfinite && value > 0 ? Term.Infinite : throw InputErrors.NotFinite(name, $"{index}", value);
    }

    // Leaving the bounds alone is several times as quick, and all of a network's costs often change at once.
    private void SetCosts<T>(ReadOnlySpan<int> arcs, ReadOnlySpan<T> costs)
    {
        for (int i = 0; i < arcs.Length; i++)
        {
            PrepareCost(CheckArc(arcs[i]), AsCost(costs[i], arcs[i]));
        }

        Edits.PrepareArcs(arcs.Length, ArcCount);
        for (int i = 0; i < arcs.Length; i++)
        {
            Edits.RecordArc(arcs[i], ArcCount);
            Costs.Set(arcs[i], AsCost(costs[i], arcs[i]));
        }
    }

    private void PrepareCost(int arc, Term cost)
    {
        CheckNumbers(arc, cost, Unlimited, cost.IsInfinite ? Data.Lower(arc) : 0);
        Costs.Prepare(ArcCount, cost);
    }

    private (Term Cost, Term Upper, Term Lower) Changed<T>(
        int arc,
        int entry,
        ReadOnlySpan<T> lowers,
        ReadOnlySpan<T> uppers,
        ReadOnlySpan<T> costs
    )
    {
        Term cost = costs.IsEmpty ? Costs[arc] : AsCost(costs[entry], arc);
        Term upper = uppers.IsEmpty ? Uppers[arc] : AsUpper(uppers[entry], arc);
        Term lower = lowers.IsEmpty ? Data.Lower(arc) : AsLower(lowers[entry], arc);
        return (cost, upper, lower);
    }

    private int AddArc(int tail, int head, Term cost, Term upper, Term lower)
    {
        CheckIdle();
        InputErrors.CheckSize(NodeCount, ArcCount + 1L);
        int arc = _vacancies is { HasArc: true } ? _vacancies.NextArc : ArcCount;
        InputErrors.CheckEnds(arc, tail, head, NodeCount);
        CheckNode(tail);
        CheckNode(head);
        CheckNumbers(arc, cost, upper, lower);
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
        CheckNode(node);
        Supplies.Prepare(NodeCount, supply);
        Edits.RecordNode(node, NodeCount);
        Supplies.Set(node, supply);
    }

    private void SetCost(int arc, Term cost)
    {
        CheckIdle();
        PrepareCost(CheckArc(arc), cost);
        Edits.RecordArc(arc, ArcCount);
        Costs.Set(arc, cost);
    }

    private void SetBounds(int arc, Term lower, Term upper)
    {
        CheckIdle();
        CheckArc(arc);
        CheckNumbers(arc, Costs[arc], upper, lower);
        SetNumbers(arc, Costs[arc], upper, lower);
    }

    private void SetLower(int arc, Term lower) => SetBounds(arc, lower, Uppers[CheckArc(arc)]);

    private void SetUpper(int arc, Term upper) => SetBounds(arc, Data.Lower(CheckArc(arc)), upper);

    private void PrepareNumbers(Term cost, Term upper, Term lower)
    {
        Costs.Prepare(ArcCount, cost);
        Uppers.Prepare(ArcCount, upper);
        if (lower.Significand != 0)
        {
            // The column may still be empty. It is then filled with zeros first.
            Lowers.Prepare(ArcCount, 0);
            Lowers.Prepare(ArcCount, lower);
        }
    }

    private void SetNumbers(int arc, Term cost, Term upper, Term lower)
    {
        PrepareNumbers(cost, upper, lower);
        Edits.RecordArc(arc, ArcCount);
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

    private void CheckNumbers(int arc, Term cost, Term upper, Term lower)
    {
        if (cost.IsInfinite && lower.Sign != 0)
        {
            throw InputErrors.ClosedWithLowerBound(arc);
        }

        if (upper != Unlimited && AreCrossed(lower, upper))
        {
            throw InputErrors.CrossedBounds(arc, lower.ToNumber(), upper.ToNumber());
        }

        if (Kind == ProblemKind.MaxFlow && (cost.Significand != 0 || lower.Significand != 0))
        {
            throw new ArgumentException("The arcs of a maximum flow problem have no cost and no lower bound.");
        }
    }
}
