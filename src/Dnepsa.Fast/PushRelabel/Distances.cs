using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.PushRelabel;

/// <summary>Dijkstra's algorithm, backward from the deficits, over the reduced costs of the arcs that have room.</summary>
internal sealed class Distances(ResidualNetwork network)
{
    private const long Unreached = long.MaxValue;

    private Arena _arena;
    private Buffer<long> _distance;
    private TimeHeap<long> _farther;

    // Most arcs are tight, and the nodes that they reach need no heap.
    private Buffer<int> _asNear;
    private int _asNearCount;

    /// <summary>What to add to each potential so that every excess that can reach a deficit has a tight path to one.</summary>
    public Buffer<long> Rises => _distance;

    public long Bytes => _arena.Used;

    public void Open()
    {
        int nodes = network.NodeCount, entries = (2 * nodes) + 4;
        _arena.Open(12L * (nodes + entries));
        _distance = _arena.Take<long>(nodes);
        _asNear = _arena.Take<int>(nodes);
        _farther = new(_arena.Take<long>(entries), _arena.Take<int>(entries));
    }

    public void Close() => _arena.Close();

    /// <returns>The largest rise, or -1 if no excess can reach a deficit. A search that passes the limit ends there.</returns>
    public long Measure(long limit)
    {
        int unfound = 0;
        (_asNearCount, _farther.Count) = (0, 0);
        for (int node = 0; node < _distance.Length; node++)
        {
            long excess = network.Excess[node];
            (_distance[node], _asNear[_asNearCount]) = (excess < 0 ? 0 : Unreached, node);
            _asNearCount += excess < 0 ? 1 : 0;
            unfound += excess > 0 ? 1 : 0;
        }

        long reach = 0, farthest = -1;
        while (unfound > 0 && TrySettle(ref reach, out int node))
        {
            if (reach > limit)
            {
                return reach;
            }

            (unfound, farthest) = network.Excess[node] > 0 ? (unfound - 1, reach) : (unfound, farthest);
            Scan(node, reach);
        }

        foreach (ref long distance in _distance.Span)
        {
            distance = Math.Min(distance, farthest);
        }

        return farthest;
    }

    // All the nodes at the next distance leave the heap together. A node may wait there at several, and only its least counts.
    private bool TrySettle(ref long reach, out int node)
    {
        while (_asNearCount == 0 && _farther.Count > 0)
        {
            for (reach = _farther.Least; _farther.Count > 0 && _farther.Least == reach;)
            {
                node = _asNear[_asNearCount] = _farther.Pop();
                _asNearCount += _distance[node] == reach ? 1 : 0;
            }
        }

        node = _asNearCount > 0 ? _asNear[--_asNearCount] : -1;
        return node >= 0;
    }

    private void Scan(int node, long reach)
    {
        Buffer<int> neighbours = network.Adjacency.Neighbours, halves = network.Adjacency.Halves;
        for (int entry = network.Adjacency.First[node], end = network.Adjacency.First[node + 1]; entry < end; entry++)
        {
            int from = neighbours[entry], half = halves[entry] ^ 1;
            if (_distance[from] > reach && network.Room[half] > 0 && reach + Math.Abs(network.Slack[half >> 1]) is var distance && distance < _distance[from])
            {
                _distance[from] = distance;
                if (distance == reach)
                {
                    _asNear[_asNearCount++] = from;
                }
                else
                {
                    Postpone(from, reach);
                }
            }
        }
    }

    // A full heap is made again from the distances, which drops its outdated entries.
    private void Postpone(int node, long reach)
    {
        if (!_farther.IsFull)
        {
            _farther.Push(_distance[node], node);
            return;
        }

        for ((_farther.Count, node) = (0, 0); node < _distance.Length; node++)
        {
            if (_distance[node] > reach && _distance[node] != Unreached)
            {
                _farther.Push(_distance[node], node);
            }
        }
    }
}
