using static Dnepsa.Engines.Local.ResidualNetwork;

namespace Dnepsa.Engines.Local;

/// <summary>
/// Makes a changed flow a maximum one again. It keeps a forest of all that the sources with more to send can reach, which
/// is the source side of the minimum cut. Where a push fills one of its arcs, the subtree is dropped and grown again.
/// </summary>
internal sealed class FlowRepair(ResidualNetwork network, SolveMonitor monitor, Region memory) : IChanges
{
    private const int AtRoot = -2;

    // For each node of the forest, the half-arc that reaches it.
    private readonly Store<int> _parents = new(memory);

    // Half-arcs that may lead out of the forest, and nodes that may have an excess.
    private readonly Store<int> _frontier = new(memory);
    private readonly Store<int> _unbalanced = new(memory);

    // Of a search: the nodes in the order reached, and for each the half-arc that leads there.
    private readonly Store<int> _reached = new(memory);
    private readonly Store<int> _ways = new(memory);
    private readonly Store<int> _path = new(memory);
    private readonly Store<int> _dropped = new(memory);

    // What has moved in this solve. An arc's first entry has its flow before that.
    private readonly Store<(int Arc, int Order, Int128 Flow)> _oldFlows = new(memory);
    private readonly Store<int> _changedArcs = new(memory);
    private readonly Store<int> _changedNodes = new(memory);
    private readonly Store<bool> _isChanged = new(memory);

    public Store<bool> SourceSide { get; } = new(memory);

    public long WorkLeft { get; set; }

    public ReadOnlySpan<int> Arcs => _changedArcs.Span;

    public ReadOnlySpan<int> Nodes => _changedNodes.Span;

    public void Clear()
    {
        _parents.Clear();
        _ways.Clear();
        _isChanged.Clear();
        SourceSide.Clear();
        _frontier.Clear();
        _unbalanced.Clear();
        _oldFlows.Clear();
        _changedNodes.Clear();
    }

    public void AddNode()
    {
        network.AddNode();
        _parents.Add(None);
        _ways.Add(None);
        _isChanged.Add(false);
        SourceSide.Add(false);
        NoteChange(network.NodeCount - 1);
    }

    /// <summary>Forgets which nodes changed sides in the last solve.</summary>
    public void Begin()
    {
        foreach (int node in _changedNodes.Span)
        {
            _isChanged[node] = false;
        }

        _changedNodes.Clear();
    }

    public void SetCapacity(int arc, Int128 capacity)
    {
        int half = 2 * arc;
        if (network.FlowOf(arc) > capacity)
        {
            Push(half + 1, network.FlowOf(arc) - capacity);
            _unbalanced.Add(network.Starts[half]);
            _unbalanced.Add(network.EndOf(half));
        }

        network.Rooms[half] = capacity - network.FlowOf(arc);
        ReviewHalf(half);
    }

    /// <summary>The node ships what evens it out, as far as this supply allows.</summary>
    public void SetSupply(int node, Int128 supply)
    {
        network.Supplies[node] = supply;
        Int128 wanted = network.Shipped[node] - network.Excesses[node];
        Ship(node, Int128.Clamp(wanted, Int128.Min(supply, 0), Int128.Max(supply, 0)) - network.Shipped[node]);
        if (network.Excesses[node] != 0)
        {
            _unbalanced.Add(node);
        }
    }

    /// <summary>Returns false if the work runs out, or the flow is unbounded.</summary>
    public bool TryRepair()
    {
        while (_unbalanced.Length > 0 && WorkLeft > 0)
        {
            int node = _unbalanced.Span[^1];
            if (network.Excesses[node] == 0)
            {
                _unbalanced.Pop();
            }
            else
            {
                EvenOut(node, Int128.Sign(network.Excesses[node]));
            }
        }

        for (int next = 0; next < _frontier.Length && WorkLeft > 0; next++)
        {
            Follow(_frontier[next]);
        }

        _frontier.Clear();
        return WorkLeft > 0;
    }

    /// <summary>Ends a solve that succeeded.</summary>
    public void Commit()
    {
        _changedArcs.Clear();
        _oldFlows.Span.Sort();
        int last = None;
        foreach ((int arc, _, Int128 flow) in _oldFlows.Span)
        {
            if (arc != last && flow != network.FlowOf(arc))
            {
                _changedArcs.Add(arc);
            }

            last = arc;
        }

        _oldFlows.Clear();
    }

    /// <summary>Gives every arc its flow of the last solve back. Nothing else is of use afterwards.</summary>
    public void RollBack()
    {
        while (_oldFlows.Length > 0)
        {
            (int arc, _, Int128 flow) = _oldFlows.Pop();
            network.Rooms[(2 * arc) + 1] = flow;
        }
    }

    private bool HasMoreToSend(int node) => network.Supplies[node] > 0 && network.RoomToShip(node, 1) > 0;

    private bool WantsMore(int node) => network.Supplies[node] < 0 && network.RoomToShip(node, -1) > 0;

    private void Spend(int work)
    {
        WorkLeft -= work;
        monitor.Poll(work);
    }

    private void Push(int half, Int128 amount)
    {
        Spend(8);
        _oldFlows.Add((half / 2, _oldFlows.Length, network.FlowOf(half / 2)));
        network.Push(half, amount);
        ReviewHalf(half);
        ReviewHalf(half ^ 1);
    }

    private void ReviewHalf(int half)
    {
        int end = network.EndOf(half);
        if (_parents[end] == half && network.Rooms[half] == 0)
        {
            Drop(end);
        }
        else if (LeadsOut(half))
        {
            _frontier.Add(half);
        }
    }

    // A source with more to send is a root, and a sink that wants more is never in the forest.
    private void Ship(int node, Int128 amount)
    {
        network.Ship(node, amount);
        if (HasMoreToSend(node))
        {
            Attach(node, AtRoot);
        }
        else if (_parents[node] == AtRoot || (SourceSide[node] && WantsMore(node)))
        {
            Drop(node);
        }
    }

    private bool LeadsOut(int half) =>
        SourceSide[network.Starts[half]] && !SourceSide[network.EndOf(half)] && network.Rooms[half] > 0;

    private void Follow(int half)
    {
        int end = network.EndOf(half);
        while (LeadsOut(half) && WorkLeft > 0)
        {
            if (WantsMore(end))
            {
                Augment(half);
            }
            else
            {
                Attach(end, half);
            }
        }
    }

    private void Attach(int node, int parent)
    {
        _parents[node] = parent;
        if (SourceSide[node])
        {
            return;
        }

        SourceSide[node] = true;
        NoteChange(node);
        for (int half = network.First[node]; half != None; half = network.Next[half])
        {
            Spend(1);
            if (LeadsOut(half))
            {
                _frontier.Add(half);
            }
        }
    }

    private void Drop(int top)
    {
        _dropped.Add(top);
        while (_dropped.Length > 0)
        {
            int node = _dropped.Pop();
            (_parents[node], SourceSide[node]) = (None, false);
            NoteChange(node);
            for (int half = network.First[node]; half != None; half = network.Next[half])
            {
                Spend(1);
                if (_parents[network.EndOf(half)] == half)
                {
                    _dropped.Add(network.EndOf(half));
                }
                else if (LeadsOut(half ^ 1))
                {
                    _frontier.Add(half ^ 1);
                }
            }
        }
    }

    // From a root down the forest, and through a last half-arc to a sink.
    private void Augment(int last)
    {
        _path.Clear();
        for (int half = last; half != AtRoot; half = _parents[network.Starts[half]])
        {
            _path.Add(half);
        }

        (int source, int sink) = (network.Starts[_path.Span[^1]], network.EndOf(last));
        Int128 amount = PushAlongPath(Int128.Min(network.RoomToShip(source, 1), network.RoomToShip(sink, -1)));
        Ship(source, amount);
        Ship(sink, -amount);
    }

    private Int128 PushAlongPath(Int128 most)
    {
        monitor.CountPivot();
        foreach (int half in _path.Span)
        {
            most = Int128.Min(most, network.Rooms[half]);
        }

        foreach (int half in _path.Span)
        {
            Push(half, most);
        }

        // Only the engines prove a flow unbounded.
        WorkLeft = most > Largest ? 0 : WorkLeft;
        return most;
    }

    // Moves an excess, or for the sign -1 a deficit, to the nearest node that can take it. The flow that made it leads there.
    private void EvenOut(int origin, int sign)
    {
        int target = FindNearestTaker(origin, sign);
        _path.Clear();
        for (int node = target; node != origin; node = network.Starts[_ways[node]])
        {
            _path.Add(sign > 0 ? _ways[node] : _ways[node] ^ 1);
        }

        foreach (int node in _reached.Span)
        {
            _ways[node] = None;
        }

        Int128 opposite = Int128.Max(-sign * network.Excesses[target], 0);
        Int128 most = opposite > 0 ? opposite : network.RoomToShip(target, -sign);
        Int128 amount = PushAlongPath(Int128.Min(most, sign * network.Excesses[origin]));
        Ship(target, opposite > 0 ? 0 : -sign * amount);
    }

    // A breadth-first search. It tests a node before scanning it, as a terminal may have an arc for every other node.
    private int FindNearestTaker(int origin, int sign)
    {
        _reached.Clear();
        int taker = Reach(origin, AtRoot, sign);
        for (int next = 0; taker == None; next++)
        {
            for (int half = network.First[_reached[next]]; half != None && taker == None; half = network.Next[half])
            {
                Spend(1);
                bool isOpen = network.Rooms[sign > 0 ? half : half ^ 1] > 0 && _ways[network.EndOf(half)] == None;
                taker = isOpen ? Reach(network.EndOf(half), half, sign) : None;
            }
        }

        return taker;
    }

    private int Reach(int node, int way, int sign)
    {
        _reached.Add(node);
        _ways[node] = way;
        return sign * network.Excesses[node] < 0 || network.RoomToShip(node, -sign) > 0 ? node : None;
    }

    private void NoteChange(int node)
    {
        if (!_isChanged[node])
        {
            _changedNodes.Add(node);
            _isChanged[node] = true;
        }
    }
}
