using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.PushRelabel;

/// <summary>
/// Makes a flow basic at no cost. The arcs between their bounds are tight. They are grown into trees, breadth first to
/// keep the cycles short, and flow goes round each cycle that closes until one of its arcs reaches a bound.
/// </summary>
internal sealed class CycleCancelling(ResidualNetwork network)
{
    private const int Unseen = -2;
    private const int Root = -1;

    private Buffer<int> _parent;

    // The half-arc from each node to its parent, and the last closing half-arc whose search passed the node.
    private Buffer<int> _up;
    private Buffer<int> _passedBy;

    /// <returns>False if the watch stopped it.</returns>
    public bool Run(Watch watch)
    {
        Arena arena = default;
        try
        {
            int nodes = network.NodeCount;
            arena.Open(16L * nodes);
            (_parent, _up, _passedBy) = (arena.Take<int>(nodes), arena.Take<int>(nodes), arena.Take<int>(nodes));
            _parent.Span.Fill(Unseen);
            _up.Span.Fill(-1);
            _passedBy.Span.Fill(-1);
            return GrowTrees(arena.Take<int>(nodes), watch);
        }
        finally
        {
            arena.Close();
        }
    }

    private bool GrowTrees(Buffer<int> queue, Watch watch)
    {
        Adjacency adjacency = network.Adjacency;
        for (int taken = 0, added = 0, root = 0; taken < queue.Length; taken++)
        {
            if ((taken & 1023) == 1023 && watch.ShouldStop())
            {
                return false;
            }

            if (taken == added)
            {
                root += _parent.Span[root..].IndexOf(Unseen);
                (_parent[root], queue[added++]) = (Root, root);
            }

            int node = queue[taken];
            for (int entry = adjacency.First[node]; entry < adjacency.First[node + 1]; entry++)
            {
                int other = adjacency.Neighbours[entry], half = adjacency.Halves[entry];
                if (!network.IsBetweenBounds(half) || _up[node] == half || _up[other] == (half ^ 1))
                {
                    continue;
                }

                if (_parent[other] == Unseen)
                {
                    (_parent[other], _up[other], queue[added++]) = (node, half ^ 1, other);
                }
                else if (network.Room[half] <= network.Room[half ^ 1])
                {
                    Cancel(half, node, other);
                }
                else
                {
                    Cancel(half ^ 1, other, node);
                }
            }
        }

        return true;
    }

    // The cycle runs along the closing half-arc, up from its end to the apex, and down to its start.
    private void Cancel(int half, int start, int end)
    {
        int apex = FindApex(half, start, end);
        long amount = network.Room[half];
        int blockedUp = Block(end, apex, 0, ref amount), blockedDown = Block(start, apex, 1, ref amount);
        network.Carry(half, amount);
        Send(end, apex, amount);
        Send(start, apex, -amount);
        if (blockedDown >= 0)
        {
            Rehang(start, blockedDown, end, half);
        }
        else if (blockedUp >= 0)
        {
            Rehang(end, blockedUp, start, half ^ 1);
        }
    }

    // Both ends climb in turn, until one steps where the other has been.
    private int FindApex(int mark, int climber, int waiting)
    {
        while (_passedBy[climber] != mark)
        {
            _passedBy[climber] = mark;
            (climber, waiting) = waiting == Root ? (_parent[climber], Root) : (waiting, _parent[climber]);
        }

        return climber;
    }

    // Lowers the amount to the least room on one side. Returns the node below that arc, or -1 if none is less.
    private int Block(int node, int apex, int downward, ref long amount)
    {
        int blocked = -1;
        for (; node != apex; node = _parent[node])
        {
            if (network.Room[_up[node] ^ downward] is var room && room < amount)
            {
                (amount, blocked) = (room, node);
            }
        }

        return blocked;
    }

    private void Send(int node, int apex, long upward)
    {
        for (; upward != 0 && node != apex; node = _parent[node])
        {
            network.Carry(_up[node], upward);
        }
    }

    // Cuts the arc above the top, and hangs that subtree by one of its nodes from a new parent.
    private void Rehang(int node, int top, int parent, int up)
    {
        while (parent != top)
        {
            (_parent[node], _up[node], node, parent, up) = (parent, up, _parent[node], node, _up[node] ^ 1);
        }
    }
}
