using System.Numerics;

namespace Dnepsa.Answers;

/// <summary>Finds distances in a <see cref="ResidualGraph"/>, by reduced costs.</summary>
internal interface IPathSearch
{
    /// <summary>Null if there is no path.</summary>
    /// <param name="from">A node.</param>
    /// <param name="to">Another.</param>
    /// <param name="avoidedArc">An arc between them that the path may not use, or -1.</param>
    /// <param name="monitor">May stop it.</param>
    BigInteger? Distance(int from, int to, int avoidedArc, SolveMonitor? monitor);
}

/// <summary>
/// Dijkstra's algorithm from both ends, on <i>groups</i>: the trees of free arcs, one of which the avoided arc may cut in
/// two. A group is known by its first place. The side that would then have scanned less goes next, so a huge tree is
/// seldom scanned at all.
/// </summary>
internal sealed class PathSearch<T>(ResidualGraph graph, BigInteger[] reducedCosts) : IPathSearch
    where T : struct, IBinaryInteger<T>
{
    private readonly T[] _costs = Array.ConvertAll(reducedCosts, T.CreateChecked);
    private readonly Side _forward = new(graph.Places.Length, flip: 0);
    private readonly Side _backward = new(graph.Places.Length, flip: 1);
    private int _avoidedArc;
    private T? _best;

    // The subtree that hangs from the avoided arc; empty if none does.
    private int _cutStart;
    private int _cutEnd;

    public BigInteger? Distance(int from, int to, int avoidedArc, SolveMonitor? monitor)
    {
        (int start, int end) = (graph.Places[from], graph.Places[to]);
        int later = Math.Max(start, end);
        bool isCut = avoidedArc >= 0 && graph.ParentArcs[later] == avoidedArc;
        (_cutStart, _cutEnd) = isCut ? (later, graph.Ends[later]) : (0, 0);
        _avoidedArc = avoidedArc;
        _best = GroupOf(start) == GroupOf(end) ? T.Zero : null;
        _forward.Begin(GroupOf(start));
        _backward.Begin(GroupOf(end));
        while (_forward.TryPeek(out int ahead, out T near) && _backward.TryPeek(out int behind, out T far))
        {
            if (_best is { } best && near + far >= best)
            {
                break;
            }

            bool goesForward = _forward.Work + EntriesOf(ahead) <= _backward.Work + EntriesOf(behind);
            monitor?.Poll(EntriesOf(goesForward ? ahead : behind));
            if (goesForward)
            {
                Settle(ahead, near, _forward, _backward, far);
            }
            else
            {
                Settle(behind, far, _backward, _forward, near);
            }
        }

        return _best is { } distance ? BigInteger.CreateChecked(distance) : null;
    }

    private int GroupOf(int place) => place >= _cutStart && place < _cutEnd ? _cutStart : graph.Roots[place];

    private bool HasLostSubtree(int group) => group < _cutStart && _cutStart < graph.Ends[group];

    private int EntriesOf(int group) =>
        graph.First[graph.Ends[group]]
        - graph.First[group]
        - (HasLostSubtree(group) ? graph.First[_cutEnd] - graph.First[_cutStart] : 0);

    private void Settle(int group, T distance, Side own, Side other, T otherRadius)
    {
        own.Dequeue(EntriesOf(group));
        if (HasLostSubtree(group))
        {
            Scan(group, _cutStart, distance, own, other, otherRadius);
            Scan(_cutEnd, graph.Ends[group], distance, own, other, otherRadius);
        }
        else
        {
            Scan(group, graph.Ends[group], distance, own, other, otherRadius);
        }
    }

    private void Scan(int firstPlace, int endPlace, T distance, Side own, Side other, T otherRadius)
    {
        for (int entry = graph.First[firstPlace], end = graph.First[endPlace]; entry < end; entry++)
        {
            int half = graph.Halves[entry] ^ own.Flip;
            if (T.IsNegative(_costs[half]) || half / 2 == _avoidedArc)
            {
                continue;
            }

            T reach = distance + _costs[half];
            int group = GroupOf(graph.Neighbours[entry]);
            if (other.DistanceOf(group) is { } rest && (_best is not { } known || reach + rest < known))
            {
                _best = reach + rest;
            }

            if (_best is not { } best || reach + otherRadius < best)
            {
                own.Offer(group, reach);
            }
        }
    }

    /// <summary>The search from one end. The backward one follows each entry's opposite half-arc.</summary>
    private sealed class Side(int places, int flip)
    {
        private readonly T?[] _distances = new T?[places];
        private readonly List<int> _reached = [];
        private readonly PriorityQueue<int, T> _queue = new();

        public int Flip => flip;

        /// <summary>The entries that it has scanned.</summary>
        public long Work { get; private set; }

        public void Begin(int group)
        {
            _reached.ForEach(reached => _distances[reached] = null);
            _reached.Clear();
            _queue.Clear();
            Work = 0;
            Offer(group, T.Zero);
        }

        public T? DistanceOf(int group) => _distances[group];

        public void Offer(int group, T distance)
        {
            if (_distances[group] is not { } known || distance < known)
            {
                _reached.Add(group);
                _distances[group] = distance;
                _queue.Enqueue(group, distance);
            }
        }

        /// <summary>The nearest group that is not settled.</summary>
        public bool TryPeek(out int group, out T distance)
        {
            while (_queue.TryPeek(out group, out distance) && distance > _distances[group]!.Value)
            {
                _queue.Dequeue();
            }

            return _queue.Count > 0;
        }

        public void Dequeue(int entries)
        {
            _queue.Dequeue();
            Work += entries;
        }
    }
}
