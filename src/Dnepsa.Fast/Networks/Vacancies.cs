namespace Dnepsa;

/// <summary>
/// The places of a network's removed arcs and nodes, which the next additions take, the latest first. It also lists
/// each node's arcs, so that they can go with it. A network has none of this until its first removal.
/// </summary>
internal sealed class Vacancies(Region memory)
{
    public const int None = -1;

    private const int Removed = -2;

    private readonly Store<int> _arcs = new(memory);
    private readonly Store<int> _nodes = new(memory);

    // Each node's first half-arc, and each half-arc's neighbours in its node's list. Half 2a is at arc a's tail.
    private readonly Store<int> _first = new(memory);
    private readonly Store<(int Previous, int Next)> _links = new(memory);

    public bool HasArc => _arcs.Length > 0;

    public bool HasNode => _nodes.Length > 0;

    public int NextArc => _arcs.Span[^1];

    /// <summary>In the order of their removal.</summary>
    public ReadOnlySpan<int> Arcs => _arcs.Span;

    /// <inheritdoc cref="Arcs"/>
    public ReadOnlySpan<int> Nodes => _nodes.Span;

    /// <summary>Each node's half-arcs in turn, in the order in which they would go with it.</summary>
    public int[] ListHalves()
    {
        List<int> halves = [];
        foreach (int first in _first.Span)
        {
            for (int half = first; half >= 0; half = _links[half].Next)
            {
                halves.Add(half);
            }
        }

        return [.. halves];
    }

    /// <summary>Takes the state of another, from its three lists.</summary>
    public void Restore(Network network, ReadOnlySpan<int> nodes, ReadOnlySpan<int> arcs, ReadOnlySpan<int> halves)
    {
        Reserve(network.NodeCount, network.ArcCount);
        _nodes.CopyFrom(nodes);
        _arcs.CopyFrom(arcs);
        _first.Reset(network.NodeCount).Fill(None);
        _links.Reset(2 * network.ArcCount).Fill((None, Removed));
        foreach (int node in nodes)
        {
            _first[node] = Removed;
        }

        for (int place = halves.Length - 1; place >= 0; place--)
        {
            Prepend(halves[place], network.StartOf(halves[place]));
        }
    }

    /// <summary>Lists the arcs of a network that has had no removal.</summary>
    public void Open(int nodes, ReadOnlySpan<int> tails, ReadOnlySpan<int> heads)
    {
        _arcs.Clear();
        _nodes.Clear();
        Reserve(nodes, tails.Length);
        _first.Reset(nodes).Fill(None);
        _links.Reset(2 * tails.Length);
        for (int arc = 0; arc < tails.Length; arc++)
        {
            Link(arc, tails[arc], heads[arc]);
        }
    }

    /// <summary>Makes room for a network of this size, so that nothing else here can run out of memory.</summary>
    public void Reserve(int nodes, int arcs)
    {
        _first.Reserve(nodes);
        _links.Reserve(2 * arcs);
        _nodes.Reserve(Math.Max(nodes, _first.Capacity));
        _arcs.Reserve(Math.Max(arcs, _links.Capacity / 2));
    }

    public bool IsRemovedArc(int arc) => _links[2 * arc].Next == Removed;

    public bool IsRemovedNode(int node) => _first[node] == Removed;

    /// <summary>One of a node's arcs, or <see cref="None"/>.</summary>
    public int AnyArcAt(int node) => _first[node] >> 1;

    /// <summary>The number of a node's arcs, in which a loop counts twice.</summary>
    public int DegreeOf(int node)
    {
        int degree = 0;
        for (int half = _first[node]; half != None; half = _links[half].Next)
        {
            degree++;
        }

        return degree;
    }

    /// <summary>Takes the latest vacant place, or else a new one at the end.</summary>
    public int AddNode()
    {
        int node = HasNode ? _nodes.Pop() : _first.Length;
        _first.Resize(Math.Max(_first.Length, node + 1));
        _first[node] = None;
        return node;
    }

    /// <inheritdoc cref="AddNode"/>
    public void AddArc(int tail, int head)
    {
        int arc = HasArc ? _arcs.Pop() : _links.Length / 2;
        _links.Resize(Math.Max(_links.Length, (2 * arc) + 2));
        Link(arc, tail, head);
    }

    /// <summary>It has no arcs left.</summary>
    public void RemoveNode(int node)
    {
        _first[node] = Removed;
        _nodes.Add(node);
    }

    public void RemoveArc(int arc, int tail, int head)
    {
        Unlink(2 * arc, tail);
        Unlink((2 * arc) + 1, head);
        _links[2 * arc].Next = Removed;
        _arcs.Add(arc);
    }

    private void Link(int arc, int tail, int head)
    {
        Prepend(2 * arc, tail);
        Prepend((2 * arc) + 1, head);
    }

    private void Prepend(int half, int node)
    {
        _links[half] = (None, _first[node]);
        if (_first[node] != None)
        {
            _links[_first[node]].Previous = half;
        }

        _first[node] = half;
    }

    private void Unlink(int half, int node)
    {
        (int previous, int next) = _links[half];
        (previous == None ? ref _first[node] : ref _links[previous].Next) = next;
        if (next != None)
        {
            _links[next].Previous = previous;
        }
    }
}
