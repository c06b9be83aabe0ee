using System.Numerics;
using Dnepsa.Model;

namespace Dnepsa.Real;

/// <summary>
/// A problem in unbounded integers, with its supply rule spelt out. Each loosened node's supply is the capacity of an arc
/// from or to a hub, so an unlimited supply is an unlimited arc. The column is the costs of all arcs.
/// </summary>
internal sealed class HubNetwork : RealColumn
{
    private readonly RealData _data;
    private readonly SupplyRule _rule;
    private readonly bool _isMaxFlow;
    private readonly Term _reward;

    public HubNetwork(Problem problem, RealData data, SupplyRule rule)
    {
        _isMaxFlow = problem.Hub == HubArcs.Terminals;
        (_data, _rule, GivenArcs, Hub) = (data, _isMaxFlow ? SupplyRule.ShipMost : rule, problem.GivenArcs, problem.GivenNodes);
        int finest = Math.Min(data.Supplies.Measure().Finest, Math.Min(data.Lowers.Measure().Finest, data.Uppers.Measure().Finest));
        Unit = new(Radix == 2, finest == int.MaxValue ? 0 : finest);
        Amounts = [.. Enumerable.Range(0, Hub).Select(node => IsUnlimited(node) ? data.Supplies[node].Sign : Count(node))];

        // To ship the most, a unit that reaches a sink earns more than any path can cost.
        Extent costs = data.Costs.Measure();
        int exponent = costs.Finest == int.MaxValue ? 0 : Unit.AtLeast(Radix, costs.Finest, costs.Largest + Math.Log2(Hub + 1) + 1).Exponent;
        _reward = _rule == SupplyRule.ShipMost ? new(-1, exponent) : default;

        BigInteger Count(int node) => data.Supplies[node].IsInfinite ? throw InputErrors.UnlimitedSupply(node, problem) : Unit.Count(data.Supplies[node]);
    }

    public int GivenArcs { get; }

    /// <summary>The hub's number, which follows the given nodes'. Arc <c>GivenArcs + v</c> joins it to node v.</summary>
    public int Hub { get; }

    /// <summary>The unit of which every supply and bound is a whole number.</summary>
    public Unit Unit { get; }

    /// <summary>The given nodes' supplies; only the sign of an unlimited one.</summary>
    public BigInteger[] Amounts { get; }

    public override int Radix => _data.Radix;

    public override int Length => GivenArcs + Hub;

    public override Term this[int index] => index < GivenArcs ? _data.Costs[index] : Amounts[index - GivenArcs].Sign < 0 ? _reward : default;

    public bool IsLoose(int node) => RealData.Loosens(_rule, Amounts[node].Sign);

    public bool IsUnlimited(int node) => _isMaxFlow ? _data.Supplies[node].Sign != 0 : _data.IsUnlimited(node, _rule);

    public BigInteger Lower(int arc) => arc < GivenArcs ? Unit.Count(_data.Lower(arc)) : 0;

    /// <summary>Null if the arc is unlimited.</summary>
    public BigInteger? Upper(int arc)
    {
        int node = arc - GivenArcs;
        return node < 0 ? (_data.Upper(arc) is { IsInfinite: false } upper ? Unit.Count(upper) : null)
            : IsUnlimited(node) ? null
            : IsLoose(node) ? BigInteger.Abs(Amounts[node]) : 0;
    }

    /// <summary>What each node, the hub too, must send out.</summary>
    public BigInteger[] Supplies()
    {
        BigInteger[] supplies = [.. Amounts.Select((amount, node) => IsLoose(node) ? 0 : amount), 0];
        supplies[Hub] = -supplies.Aggregate(BigInteger.Add);
        return supplies;
    }
}
