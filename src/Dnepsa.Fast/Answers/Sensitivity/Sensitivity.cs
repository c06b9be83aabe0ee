using System.Numerics;

namespace Dnepsa.Answers;

/// <summary>
/// How an optimum of a network answers to a change. A flow is optimal while its residual graph has no negative cycle, so
/// an arc's cost may move as far as the cheapest way round it allows. Under a supply rule, a hub for the sources and one
/// for the sinks let one node ship more where another ships less.
/// </summary>
internal sealed class Sensitivity
{
    private const int NoRoom = -1;

    private readonly Network _network;
    private readonly Flows _flows;

    // Every cost and every potential is a whole number of these.
    private readonly Unit _unit;
    private readonly BigInteger[] _potentials;
    private readonly IPathSearch _search;

    public Sensitivity(Network network, SupplyRule rule, Flows flows, IPotentials potentials, SolveMonitor? monitor)
    {
        _network = network;
        _flows = flows;
        Number[] prices = [.. Enumerable.Range(0, network.NodeCount).Select(potentials.Potential)];
        int finest = prices.Select(price => -price.Places).Append(FinestOf(network)).Min();
        _unit = new Unit(IsBinary: false, finest);
        _potentials = Array.ConvertAll(prices, price => _unit.Raise(price.Significand, -price.Places - finest));

        List<int> starts = [];
        List<BigInteger> costs = [];
        for (int arc = 0; arc < network.ArcCount; arc++)
        {
            monitor?.Poll(4 * RealColumn.TermWork);
            starts.AddRange(network.Tails[arc], network.Heads[arc]);
            costs.AddRange(ReducedCost(arc, step: 1), ReducedCost(arc, step: -1));
        }

        AddHub(network.NodeCount, sign: 1, (Goal)rule, starts, costs);
        AddHub(network.NodeCount + 1, sign: -1, (Goal)rule, starts, costs);
        _search = NewSearch(network.NodeCount + 2, [.. starts], [.. costs]);
    }

    /// <exception cref="SolveStoppedException">The monitor has stopped it.</exception>
    public CostRange RangeOf(int arc, SolveMonitor? monitor = null)
    {
        (int tail, int head) = (_network.Tails[arc], _network.Heads[arc]);
        BigInteger? back = HasRoom(arc, step: 1) ? Distance(head, tail, arc, monitor) : null;
        BigInteger? round = HasRoom(arc, step: -1) ? Distance(tail, head, arc, monitor) : null;
        return new CostRange(ToNumber(-back - Curvature(arc, step: 1)), ToNumber(round - Curvature(arc, step: -1)));
    }

    /// <summary>Null if no more can be sent.</summary>
    public Number? MarginalCost(int from, int to) => ToNumber(Distance(from, to, avoidedArc: -1, monitor: null));

    private static int FinestOf(Network network)
    {
        int finest = 0;
        for (int arc = 0; arc < network.ArcCount; arc++)
        {
            finest = Math.Min(finest, Math.Min(network.Costs[arc].Exponent, network.QuadraticOf(arc).Exponent));
        }

        return finest;
    }

    private static IPathSearch NewSearch(int nodes, int[] starts, BigInteger[] costs)
    {
        ResidualGraph graph = new(nodes, starts, costs);
        BigInteger longestWalk = 2 * (nodes + 1L) * costs.Append(1).Max();
        return longestWalk.GetBitLength() switch
        {
            < 64 => new PathSearch<long>(graph, costs),
            < 128 => new PathSearch<Int128>(graph, costs),
            _ => new PathSearch<BigInteger>(graph, costs),
        };
    }

    private Number? ToNumber(BigInteger? units) => units is { } known ? _unit.ToExact(known) : default(Number?);

    // By the true costs. The search has state, and a detached solution may have several readers.
    private BigInteger? Distance(int from, int to, int avoidedArc, SolveMonitor? monitor)
    {
        lock (_search)
        {
            return _search.Distance(from, to, avoidedArc, monitor) + _potentials[from] - _potentials[to];
        }
    }

    // A closed arc counts with the capacity that it would have at a finite cost.
    private bool HasRoom(int arc, int step) =>
        step > 0
            ? _network.Uppers[arc].IsInfinite || _flows[arc] < _network.Uppers[arc].ToNumber()
            : _flows[arc] > _network.Data.Lower(arc).ToNumber();

    // What the quadratic term adds to the cost of the next unit, or of the last one.
    private BigInteger Curvature(int arc, int step) =>
        _network.QuadraticOf(arc) is { Sign: > 0 } quadratic
            ? _unit.Count(quadratic) * ((2 * (BigInteger)_flows[arc]) + step)
            : 0;

    private BigInteger ReducedCost(int arc, int step)
    {
        if (_network.Costs[arc].IsInfinite || !HasRoom(arc, step))
        {
            return NoRoom;
        }

        BigInteger cost = _unit.Count(_network.Costs[arc]) + Curvature(arc, step);
        return step * (cost - _potentials[_network.Tails[arc]] + _potentials[_network.Heads[arc]]);
    }

    // An arc from the hub to a node carries that node's outflow. The hub's potential is the highest of those that can fall.
    private void AddHub(int hub, int sign, Goal goal, List<int> starts, List<BigInteger> costs)
    {
        if (!goal.Loosens(sign))
        {
            return;
        }

        Number[] outflows = _network.OutflowsOf(arc => _flows[arc]);
        int[] nodes = [.. Enumerable.Range(0, _network.NodeCount).Where(node => _network.Supplies[node].Sign == sign)];
        BigInteger price = nodes
            .Where(node => CanChange(node, step: -1))
            .Select(node => _potentials[node])
            .Append(_potentials.DefaultIfEmpty().Min())
            .Max();
        foreach (int node in nodes)
        {
            starts.AddRange(hub, node);
            costs.Add(CanChange(node, step: 1) ? _potentials[node] - price : NoRoom);
            costs.Add(CanChange(node, step: -1) ? price - _potentials[node] : NoRoom);
        }

        bool CanChange(int node, int step) =>
            step == sign
                ? _network.Data.IsUnlimited(node, goal) || _flows.Leftover(node) != 0
                : outflows[node].Sign == sign;
    }
}
