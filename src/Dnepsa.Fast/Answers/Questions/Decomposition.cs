namespace Dnepsa.Answers;

/// <summary>
/// Splits a flow into paths and cycles. Each empties an arc or a node's excess, so there is at most one for each, and
/// every step of the walk ends up in one of them, so the time follows the output.
/// </summary>
internal sealed class Decomposition
{
    // About what one exact sum costs, for a poll.
    private const int StepWork = 16;

    private readonly Network _network;
    private readonly SolveMonitor _monitor;
    private readonly Number[] _wholeFlows;

    // What the routes so far leave of those.
    private readonly Number[] _flows;
    private readonly Number[] _excess;
    private readonly List<FlowPath> _paths = [];

    // For each node, a list of the arcs whose flow leaves it.
    private readonly int[] _first;
    private readonly int[] _next;

    // The walk, and each node's place on it from 1.
    private readonly List<int> _nodes = [];
    private readonly List<int> _arcs = [];
    private readonly int[] _places;

    private Decomposition(Network network, Number[] flows, SolveMonitor monitor)
    {
        _network = network;
        _monitor = monitor;
        _wholeFlows = flows;
        _flows = [.. flows];
        _excess = new Number[network.NodeCount];
        _first = new int[network.NodeCount];
        _next = new int[network.ArcCount];
        _places = new int[network.NodeCount];
        Array.Fill(_first, -1);
        for (int arc = network.ArcCount - 1; arc >= 0; arc--)
        {
            monitor.Poll(StepWork);
            _excess[network.Tails[arc]] += flows[arc];
            _excess[network.Heads[arc]] -= flows[arc];
            ref int first = ref _first[flows[arc].Sign < 0 ? network.Heads[arc] : network.Tails[arc]];
            _next[arc] = first;
            first = arc;
        }
    }

    /// <summary>The routes through an arc with a quadratic cost share that by their amounts.</summary>
    /// <exception cref="SolveStoppedException">The monitor has stopped it.</exception>
    public static FlowPath[] Of(Network network, Number[] flows, SolveMonitor monitor)
    {
        Decomposition parts = new(network, flows, monitor);
        for (int node = 0; node < network.NodeCount; node++)
        {
            while (parts._excess[node].Sign > 0)
            {
                parts.Walk(node);
            }
        }

        for (int node = 0; node < network.NodeCount; node++)
        {
            parts.Walk(node);
        }

        return [.. parts._paths];
    }

    // Goes on to a node that receives, taking out the cycles on the way. Once no node sends, it ends where it began.
    private void Walk(int start)
    {
        _nodes.Add(start);
        _places[start] = 1;
        while (_excess[_nodes[^1]].Sign >= 0)
        {
            int arc = Leaving(_nodes[^1]);
            if (arc < 0)
            {
                break;
            }

            int node = _flows[arc].Sign < 0 ? _network.Tails[arc] : _network.Heads[arc];
            int place = _places[node];
            _arcs.Add(arc);
            _nodes.Add(node);
            if (place > 0)
            {
                Take(place - 1, Number.Abs(_flows[arc]));
            }

            _places[node] = _nodes.Count;
        }

        if (_arcs.Count > 0)
        {
            int end = _nodes[^1];
            Number amount = Take(0, Number.Min(_excess[start], -_excess[end]));
            _excess[start] -= amount;
            _excess[end] += amount;
        }

        _places[start] = 0;
        _nodes.Clear();
    }

    private int Leaving(int node)
    {
        while (_first[node] >= 0 && _flows[_first[node]].Sign == 0)
        {
            _first[node] = _next[_first[node]];
        }

        return _first[node];
    }

    // Takes as much as it can along the walk from a place on, and cuts the walk back to there.
    private Number Take(int from, Number most)
    {
        List<int> nodes = _nodes[from..];
        List<int> arcs = _arcs[from..];
        _monitor.Poll((long)StepWork * arcs.Count);
        Number amount = arcs.Aggregate(most, (least, arc) => Number.Min(least, Number.Abs(_flows[arc])));
        Number price = 0;
        foreach (int arc in arcs)
        {
            int sign = _flows[arc].Sign;
            price += sign * _network.MeanCost(arc, _wholeFlows[arc]);
            _flows[arc] -= sign * amount;
        }

        nodes.ForEach(node => _places[node] = 0);
        _nodes.RemoveRange(from + 1, arcs.Count);
        _arcs.RemoveRange(from, arcs.Count);
        _paths.Add(new(amount, nodes, arcs, price * amount));
        return amount;
    }
}
