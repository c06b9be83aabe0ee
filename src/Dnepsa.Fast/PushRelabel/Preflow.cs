using System.Runtime.CompilerServices;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.PushRelabel;

/// <summary>
/// Sends as much excess to the deficits as the tight arcs can carry: Goldberg and Tarjan's push-relabel, highest node
/// first. A height is at most the number of arcs to a deficit. Excess that cannot get there stays where it is stuck.
/// </summary>
internal sealed class Preflow(ResidualNetwork network)
{
    private const int None = -1;
    private const int CutOff = int.MaxValue;

    // A lift's fixed cost, in arcs scanned.
    private const int LiftWork = 12;

    private Arena _arena;
    private Buffer<int> _height;
    private Buffer<int> _currentEntry;
    private Buffer<int> _queue;

    // For each height up to the top, a doubly linked list of its nodes and a stack of those that have excess.
    private Buffer<int> _firstAt;
    private Buffer<int> _next;
    private Buffer<int> _previous;
    private Buffer<int> _firstActiveAt;
    private Buffer<int> _nextActive;
    private int _top;
    private int _topActive;

    // The work left until the heights are measured afresh, so that measuring takes a fixed share of the time.
    private long _allowance;

    public long Bytes => _arena.Used;

    public void Open()
    {
        int nodes = network.NodeCount;
        _arena.Open(32L * nodes);
        (_height, _currentEntry, _queue, _nextActive) = (Take(), Take(), Take(), Take());
        (_firstAt, _next, _previous, _firstActiveAt) = (Take(), Take(), Take(), Take());

        Buffer<int> Take() => _arena.Take<int>(nodes);
    }

    public void Close() => _arena.Close();

    /// <returns>False if the watch stopped it.</returns>
    public bool Run(Watch watch)
    {
        do
        {
            if (watch.ShouldStop(network.Unsent))
            {
                return false;
            }

            MeasureHeights();
            while (_topActive >= 0 && _allowance >= 0)
            {
                if (_firstActiveAt[_topActive] is var node and not None)
                {
                    _firstActiveAt[_topActive] = _nextActive[node];
                    Discharge(node);
                }
                else
                {
                    _topActive--;
                }
            }
        }
        while (_topActive >= 0);
        return true;
    }

    private void MeasureHeights()
    {
        Buffer<int> height = _height, queue = _queue, neighbours = network.Adjacency.Neighbours, halves = network.Adjacency.Halves;
        Buffer<long> room = network.Room;
        int count = 0;
        for (int node = 0; node < height.Length; node++)
        {
            bool isDeficit = network.Excess[node] < 0;
            (height[node], queue[count]) = (isDeficit ? 0 : CutOff, node);
            count += isDeficit ? 1 : 0;
        }

        (_top, _topActive, _allowance) = (-1, -1, 6L * height.Length);
        for (int taken = 0; taken < count; taken++)
        {
            int node = queue[taken], entry = _currentEntry[node] = network.Adjacency.First[node], end = network.TightEnd[node];
            Link(node, height[node]);
            if (network.Excess[node] > 0)
            {
                Activate(node, height[node]);
            }

            for (_allowance += end - entry; entry < end; entry++)
            {
                int from = neighbours[entry];
                if (height[from] == CutOff && room[halves[entry] ^ 1] > 0)
                {
                    (height[from], queue[count++]) = (height[node] + 1, from);
                }
            }
        }
    }

    private void Discharge(int node)
    {
        Buffer<int> height = _height, neighbours = network.Adjacency.Neighbours, halves = network.Adjacency.Halves;
        Buffer<long> room = network.Room, excess = network.Excess;
        long left = excess[node];
        do
        {
            int below = height[node] - 1;
            for (int entry = _currentEntry[node], end = network.TightEnd[node]; entry < end; entry++)
            {
                int to = neighbours[entry], half = halves[entry];
                if (height[to] != below || room[half] == 0)
                {
                    continue;
                }

                long amount = Math.Min(left, room[half]), before = excess[to];
                (room[half], room[half ^ 1], excess[to]) = (room[half] - amount, room[half ^ 1] + amount, before + amount);
                if (before <= 0 && before + amount > 0)
                {
                    Activate(to, below);
                }

                _allowance -= 2;
                if ((left -= amount) == 0)
                {
                    _currentEntry[node] = entry;
                    break;
                }
            }
        }
        while (left > 0 && TryLift(node));
        excess[node] = left;
    }

    private bool TryLift(int node)
    {
        Buffer<int> height = _height, neighbours = network.Adjacency.Neighbours, halves = network.Adjacency.Halves;
        int old = height[node], lowest = CutOff, entry = network.Adjacency.First[node], end = network.TightEnd[node];
        Unlink(node, old);
        height[node] = CutOff;
        if (_firstAt[old] == None)
        {
            CutOffFrom(old);
            return false;
        }

        for (_allowance -= LiftWork + end - entry; entry < end; entry++)
        {
            if (height[neighbours[entry]] < lowest && network.Room[halves[entry]] > 0)
            {
                (lowest, _currentEntry[node]) = (height[neighbours[entry]], entry);
            }
        }

        if (lowest != CutOff)
        {
            Link(node, height[node] = lowest + 1);
        }

        return lowest != CutOff;
    }

    // No node is left at this height, so none above it has a way down.
    private void CutOffFrom(int gap)
    {
        for (; _top >= gap; _top--)
        {
            for (int node = _firstAt[_top]; node != None; node = _next[node])
            {
                _height[node] = CutOff;
            }
        }

        _topActive = Math.Min(_topActive, _top);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Activate(int node, int height) =>
        (_nextActive[node], _firstActiveAt[height], _topActive) = (_firstActiveAt[height], node, Math.Max(_topActive, height));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Link(int node, int height)
    {
        if (height > _top)
        {
            (_top, _firstAt[height], _firstActiveAt[height]) = (height, None, None);
        }

        int next = _firstAt[height];
        (_firstAt[height], _next[node], _previous[node]) = (node, next, None);
        if (next != None)
        {
            _previous[next] = node;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Unlink(int node, int height)
    {
        int next = _next[node], previous = _previous[node];
        (previous == None ? ref _firstAt[height] : ref _next[previous]) = next;
        if (next != None)
        {
            _previous[next] = previous;
        }
    }
}
