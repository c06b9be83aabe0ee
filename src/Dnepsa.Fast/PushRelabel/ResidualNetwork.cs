using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.PushRelabel;

/// <summary>A flow that need be neither basic nor balanced, and that no reduced cost objects to.</summary>
internal sealed class ResidualNetwork
{
    public Adjacency Adjacency;

    /// <summary>How much more each half-arc can carry. An arc's flow is the room of its backward half.</summary>
    public Buffer<long> Room;

    /// <summary>Each arc's reduced cost.</summary>
    public Buffer<long> Slack;

    /// <summary>Negative at a deficit.</summary>
    public Buffer<long> Excess;

    /// <summary>A node's entries from its first up to this one are its arcs without slack.</summary>
    public Buffer<int> TightEnd;

    private Problem _problem = null!;
    private Arena _arena;

    public int NodeCount => Excess.Length;

    public long Bytes => _arena.Used;

    public long Unsent
    {
        get
        {
            long total = 0;
            foreach (long excess in Excess.Span)
            {
                total += Math.Max(excess, 0);
            }

            return total;
        }
    }

    /// <summary>Puts every arc at the bound that its state names, with no excess anywhere. A basis adds the rest.</summary>
    public void Open(Problem problem, Placement placement)
    {
        _problem = problem;
        _arena.Open(Adjacency.Bytes(problem) + (24L * problem.ArcCount) + (12L * problem.NodeCount));
        Adjacency.Build(ref _arena, problem);
        Room = _arena.Take<long>(2 * problem.ArcCount);
        Slack = _arena.Take<long>(problem.ArcCount);
        Excess = _arena.Take<long>(problem.NodeCount);
        TightEnd = _arena.Take<int>(problem.NodeCount);
        Excess.Span.Clear();
        Span<Int128> potentials = placement.Potentials;
        for (int arc = 0; arc < Slack.Length; arc++)
        {
            long capacity = (long)Int128.Min(problem.Range(arc), Width.Never<long>()), flow = placement.States[arc] == ArcState.AtUpper ? capacity : 0;
            (Room[2 * arc], Room[(2 * arc) + 1]) = (capacity - flow, flow);
            Slack[arc] = (long)(problem.Cost(arc) - potentials[problem.Tail(arc)] + potentials[problem.Head(arc)]);
        }
    }

    public void Close() => _arena.Close();

    /// <summary>Moves flow along a half-arc, and leaves the excesses to the caller.</summary>
    public void Carry(int half, long amount)
    {
        Room[half] -= amount;
        Room[half ^ 1] += amount;
    }

    public bool IsBetweenBounds(int half) => Room[half] > 0 && Room[half ^ 1] > 0;

    /// <summary>Raises the potentials, and sorts each node's tight arcs to the front.</summary>
    public void Raise(Buffer<long> rises, Span<Int128> potentials)
    {
        Buffer<int> first = Adjacency.First, neighbours = Adjacency.Neighbours, halves = Adjacency.Halves;
        Buffer<long> slack = Slack;
        for (int arc = 0; arc < slack.Length; arc++)
        {
            slack[arc] += rises[_problem.Head(arc)] - rises[_problem.Tail(arc)];
        }

        for (int node = 0; node < rises.Length; node++)
        {
            int tightEnd = first[node];
            for (int entry = tightEnd, end = first[node + 1]; entry < end; entry++)
            {
                int half = halves[entry], neighbour = neighbours[entry];
                (halves[entry], neighbours[entry]) = (halves[tightEnd], neighbours[tightEnd]);
                (halves[tightEnd], neighbours[tightEnd]) = (half, neighbour);
                tightEnd += (slack[half >> 1] == 0) & (neighbour != node) ? 1 : 0;
            }

            TightEnd[node] = tightEnd;
            potentials[node] += rises[node];
        }
    }

    /// <summary>Marks each arc as at its bound, or as in the tree if it is at neither.</summary>
    public void WriteStates(Placement placement)
    {
        Buffer<byte> states = placement.States;
        for (int arc = 0; arc < states.Length; arc++)
        {
            states[arc] = Room[(2 * arc) + 1] == 0 ? ArcState.AtLower : Room[2 * arc] == 0 ? ArcState.AtUpper : ArcState.InTree;
        }

        placement.MayHaveTreeArcs = true;
    }
}
