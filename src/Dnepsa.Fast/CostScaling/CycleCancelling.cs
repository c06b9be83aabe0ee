using System.Numerics;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.CostScaling;

/// <summary>
/// Makes a flow basic at no cost. The arcs between their bounds are tight. They are grown into trees, breadth first to
/// keep the cycles short, and flow goes round each cycle that closes until one of its arcs reaches a bound.
/// </summary>
internal sealed class CycleCancelling<TRoom, TExcess>(PhaseNetwork<TRoom, TExcess> network)
    where TRoom : unmanaged, IBinaryInteger<TRoom>
    where TExcess : unmanaged, IBinaryInteger<TExcess>
{
    private const int Unseen = -2;
    private const int Root = -1;

    private Buffer<int> _parent;

    // The entry from each node to its parent, and the last closing entry whose search passed the node.
    private Buffer<int> _up;
    private Buffer<int> _passedBy;

    public void Run(Watch watch)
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
            GrowTrees(arena.Take<int>(nodes), watch);
        }
        finally
        {
            arena.Close();
        }
    }

    private void GrowTrees(Buffer<int> queue, Watch watch)
    {
        for (int taken = 0, added = 0, root = 0; taken < queue.Length; taken++)
        {
            watch.Poll(128);
            if (taken == added)
            {
                root += _parent.Span[root..].IndexOf(Unseen);
                (_parent[root], queue[added++]) = (Root, root);
            }

            int node = queue[taken];
            for (int entry = network.First[node]; entry < network.First[node + 1]; entry++)
            {
                int other = network.Heads[entry], back = network.Reverse[entry];
                if ((network.Words[entry] & (Entries.Full | Entries.Empty)) != 0 || _up[node] == entry || _up[other] == back)
                {
                    continue;
                }

                if (_parent[other] == Unseen)
                {
                    (_parent[other], _up[other], queue[added++]) = (node, back, other);
                }
                else if (network.Room[entry] <= network.Room[back])
                {
                    Cancel(entry, node, other);
                }
                else
                {
                    Cancel(back, other, node);
                }
            }
        }
    }

    // The cycle runs along the closing entry, up from its end to the apex, and down to its start.
    private void Cancel(int entry, int start, int end)
    {
        int apex = FindApex(entry, start, end);
        TRoom amount = network.Room[entry];
        int blockedUp = Block(end, apex, false, ref amount), blockedDown = Block(start, apex, true, ref amount);
        network.Carry(entry, amount);
        Send(end, apex, false, amount);
        Send(start, apex, true, amount);
        if (blockedDown >= 0)
        {
            Rehang(start, blockedDown, end, entry);
        }
        else if (blockedUp >= 0)
        {
            Rehang(end, blockedUp, start, network.Reverse[entry]);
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
    private int Block(int node, int apex, bool downward, ref TRoom amount)
    {
        int blocked = -1;
        for (; node != apex; node = _parent[node])
        {
            TRoom room = network.Room[Along(node, downward)];
            if (room < amount)
            {
                (amount, blocked) = (room, node);
            }
        }

        return blocked;
    }

    private void Send(int node, int apex, bool downward, TRoom amount)
    {
        for (; node != apex; node = _parent[node])
        {
            network.Carry(Along(node, downward), amount);
        }
    }

    private int Along(int node, bool downward) => downward && _up[node] >= 0 ? network.Reverse[_up[node]] : _up[node];

    // Cuts the arc above the top, and hangs that subtree by one of its nodes from a new parent.
    private void Rehang(int node, int top, int parent, int up)
    {
        while (parent != top)
        {
            int oldParent = _parent[node];
            int down = Along(node, downward: true);
            _parent[node] = parent;
            _up[node] = up;
            parent = node;
            up = down;
            node = oldParent;
        }
    }
}
