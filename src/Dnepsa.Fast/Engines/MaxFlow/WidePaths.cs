using System.Numerics;

namespace Dnepsa.Engines.MaxFlow;

/// <summary>
/// Sends flow along a few paths that are wide beside all that is left to move. The other methods follow the shortest
/// paths, and would let a large imbalance trickle through every narrow short cut before it takes a long, wide way.
/// Where no arc is that wide, this costs a pass over the arcs.
/// </summary>
internal sealed unsafe class WidePaths<TResidual, TAmount>
    where TResidual : unmanaged, IBinaryInteger<TResidual>
    where TAmount : unmanaged, IBinaryInteger<TAmount>
{
    private const int MostSearches = 16;

    // A path is wide at first if it takes this binary fraction of what is left. Then the same fraction of that will do.
    private const int ShareBits = 6;
    private const int Widths = 2;
    private const int GapBits = 3;

    private const int Unseen = -2;
    private const int Root = -1;

    private ResidualEdges<TResidual, TAmount> _edges;
    private Buffer<TAmount> _excesses;
    private Buffer<int> _queue;

    // The slot by which the search came to each node.
    private Buffer<int> _arrivals;

    public void Run(
        ResidualEdges<TResidual, TAmount> edges,
        Buffer<TAmount> excesses,
        TAmount movable,
        SolveMonitor monitor
    )
    {
        _edges = edges;
        _excesses = excesses;
        Arena arena = default;
        try
        {
            arena.Open(8L * excesses.Length);
            _queue = arena.Take<int>(excesses.Length);
            _arrivals = arena.Take<int>(excesses.Length);
            int searches = 0;
            for (int step = 1; step <= Widths; step++)
            {
                TAmount width = movable >> (ShareBits * step);
                bool isWorthIt = StandsOut(width);
                while (isWorthIt && searches < MostSearches && FindDeficit(width, monitor) is { } deficit)
                {
                    Augment(deficit);
                    searches++;
                }
            }
        }
        finally
        {
            arena.Close();
        }
    }

    // Whether most narrower arcs are far narrower. If they are not, the shortest paths carry nearly as much.
    private bool StandsOut(TAmount width)
    {
        TAmount farBelow = width >> GapBits;
        int narrower = 0;
        int farNarrower = 0;
        for (int slot = 0; slot < _edges.First[_excesses.Length]; slot++)
        {
            TAmount residual = _edges[slot];
            bool isOpen = residual > TAmount.Zero;
            narrower += isOpen & (residual < width) ? 1 : 0;
            farNarrower += isOpen & (residual < farBelow) ? 1 : 0;
        }

        return farNarrower > narrower / 2;
    }

    private int? FindDeficit(TAmount width, SolveMonitor monitor)
    {
        int reached = 0;
        for (int node = 0; node < _excesses.Length; node++)
        {
            _arrivals[node] = Unseen;
            if (_excesses[node] >= width)
            {
                _arrivals[node] = Root;
                _queue[reached++] = node;
            }
        }

        for (int next = 0; next < reached; next++)
        {
            int node = _queue[next];
            if (_excesses[node] <= -width)
            {
                return node;
            }

            monitor.Poll(1 + _edges.First[node + 1] - _edges.First[node]);
            for (int slot = _edges.First[node]; slot < _edges.First[node + 1]; slot++)
            {
                int neighbour = NeighbourOf(slot);
                if (_arrivals[neighbour] == Unseen && _edges[slot] >= width)
                {
                    _arrivals[neighbour] = slot;
                    _queue[reached++] = neighbour;
                }
            }
        }

        return null;
    }

    private void Augment(int deficit)
    {
        TAmount amount = -_excesses[deficit];
        int root = deficit;
        for (; _arrivals[root] != Root; root = ParentOf(root))
        {
            amount = TAmount.Min(amount, _edges[_arrivals[root]]);
        }

        amount = TAmount.Min(amount, _excesses[root]);
        _excesses[root] -= amount;
        _excesses[deficit] += amount;
        for (int node = deficit; node != root; node = ParentOf(node))
        {
            _edges.Push(_arrivals[node], _edges.Twins[_arrivals[node]], amount);
        }
    }

    private int NeighbourOf(int slot) => _edges.Links[slot] >> EdgeGraph.FlagBits;

    private int ParentOf(int node) => NeighbourOf(_edges.Twins[_arrivals[node]]);
}
