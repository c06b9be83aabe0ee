using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Contract;

/// <summary>
/// Raises potentials until no unlimited arc has a negative reduced cost, or finds a cycle that makes it impossible:
/// Bellman-Ford with Tarjan's subtree disassembly, which meets a negative cycle as soon as it closes.
/// </summary>
internal sealed unsafe class LabelCorrection
{
    private const int Loose = -1;

    private Arena _arena;
    private Adjacency _adjacency;

    // The tree of last corrections, threaded in preorder below an extra root. A node outside it is Loose in depth.
    private Buffer<int> _parentArc;
    private Buffer<int> _depth;
    private Buffer<int> _next;
    private Buffer<int> _previous;
    private Buffer<int> _queue;
    private Buffer<bool> _queued;

    public long Bytes { get; private set; }

    /// <summary>On success the arcs of the shortest-path tree are marked as in the tree, which spares as many pivots.</summary>
    /// <returns>Optimal if the potentials are now feasible, Infeasible with the cycle, or Stopped.</returns>
    public Ending Run(Problem problem, Placement placement, Watch watch, ref Store<int> cycle)
    {
        try
        {
            Open(problem);
            Ending ending = Correct(problem, placement.Potentials, watch, ref cycle);
            for (int node = 0; ending == Ending.Optimal && node < problem.NodeCount; node++)
            {
                if (_parentArc[node] >= 0)
                {
                    placement.States[_parentArc[node]] = ArcState.InTree;
                    placement.MayHaveTreeArcs = true;
                }
            }

            return ending;
        }
        finally
        {
            _arena.Close();
        }
    }

    private void Open(Problem problem)
    {
        int nodes = problem.NodeCount;
        _arena.Open(Adjacency.Bytes(problem) + (21L * nodes));
        _adjacency.Build(ref _arena, problem);
        _parentArc = _arena.Take<int>(nodes);
        _depth = _arena.Take<int>(nodes + 1);
        _next = _arena.Take<int>(nodes + 1);
        _previous = _arena.Take<int>(nodes + 1);
        _queue = _arena.Take<int>(nodes);
        _queued = _arena.Take<bool>(nodes);
        Bytes = _arena.Used;
        for (int node = 0; node < nodes; node++)
        {
            (_parentArc[node], _depth[node], _queue[node], _queued[node]) = (-1, 1, node, true);
            Link(node, node + 1);
        }

        _depth[nodes] = 0;
        Link(nodes, 0);
    }

    private Ending Correct(Problem problem, Span<Int128> potentials, Watch watch, ref Store<int> cycle)
    {
        int nodes = problem.NodeCount;
        for (long taken = 0, added = nodes; taken < added; taken++)
        {
            if ((taken & 1023) == 1023 && watch.ShouldStop())
            {
                return Ending.Stopped;
            }

            int tail = _queue[(int)(taken % nodes)];
            _queued[tail] = false;
            for (int entry = _adjacency.First[tail]; _depth[tail] != Loose && entry < _adjacency.First[tail + 1]; entry++)
            {
                int half = _adjacency.Halves[entry], arc = half >> 1, head = _adjacency.Neighbours[entry];
                if ((half & 1) == 1 || !problem.IsUnlimited(arc) || potentials[tail] - problem.Cost(arc) <= potentials[head])
                {
                    continue;
                }

                if (!Disassemble(head, tail))
                {
                    Trace(problem, arc, ref cycle);
                    return Ending.Infeasible;
                }

                (potentials[head], _parentArc[head], _depth[head]) = (potentials[tail] - problem.Cost(arc), arc, _depth[tail] + 1);
                Link(head, _next[tail]);
                Link(tail, head);
                if (!_queued[head])
                {
                    (_queue[(int)(added++ % nodes)], _queued[head]) = (head, true);
                }
            }
        }

        return Ending.Optimal;
    }

    // Takes out the subtree whose potentials are about to be outdated. Returns false if the tail is in it.
    private bool Disassemble(int top, int tail)
    {
        int depth = _depth[top], node = top;
        if (depth == Loose)
        {
            return true;
        }

        do
        {
            if (node == tail)
            {
                return false;
            }

            (_depth[node], node) = (Loose, _next[node]);
        }
        while (_depth[node] > depth);
        Link(_previous[top], node);
        return true;
    }

    private void Trace(Problem problem, int closingArc, ref Store<int> cycle)
    {
        cycle.Add(closingArc);
        for (int node = problem.Tail(closingArc); node != problem.Head(closingArc); node = problem.Tail(_parentArc[node]))
        {
            cycle.Add(_parentArc[node]);
        }

        cycle.Span.Reverse();
    }

    private void Link(int first, int second) => (_next[first], _previous[second]) = (second, first);
}
