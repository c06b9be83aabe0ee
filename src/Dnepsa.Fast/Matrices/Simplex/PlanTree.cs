using System.Runtime.CompilerServices;
using Dnepsa.Memory;

namespace Dnepsa.Matrices;

/// <summary>
/// The basis of a transportation problem, as nothing but each node's way to the root. A pivot relabels no subtree: a
/// cell's reduced cost is summed along its cycle, which is short where the subtree would be large. The root is
/// artificial and passes no flow, and an empty cell always leads toward it, which rules out cycling.
/// </summary>
internal sealed unsafe class PlanTree
{
    /// <summary>The tails, then the heads, then the root.</summary>
    public Buffer<Link> Links;

    /// <summary>Each node's potential less its parent's.</summary>
    public Buffer<double> Rises;

    /// <summary>Of the cell between each node and its parent.</summary>
    public Buffer<Int128> Flows;
    public Buffer<double> Costs;

    /// <summary>As of the last <see cref="Price"/>: the nodes, parents first, and the sum of the rises down to each.</summary>
    public Buffer<int> Order;
    public Buffer<double> Potentials;

    private Arena _arena;
    private Buffer<int> _nextOrder;

    // The two ways up from a cell, in turns: their nodes, and the rises below each.
    private Buffer<int> _path;
    private Buffer<double> _sums;
    private int _tailLength;
    private int _headLength;
    private int _stamp;

    public int Root { get; private set; }

    /// <summary>The cells of the last cycle.</summary>
    public int CycleLength => _tailLength + _headLength + 1;

    /// <summary>Begins a plan, which <see cref="Add"/> fills and <see cref="Plant"/> ends.</summary>
    public void Open(int nodes)
    {
        _arena.Open(80L * (nodes + 2));
        (Links, Flows, Costs) = (_arena.Take<Link>(nodes + 1), _arena.Take<Int128>(nodes), _arena.Take<double>(nodes));
        (Order, _nextOrder, Potentials) = (_arena.Take<int>(nodes), _arena.Take<int>(nodes), _arena.Take<double>(nodes + 1));
        (_path, _sums) = (_arena.Take<int>(2 * (nodes + 2)), _arena.Take<double>(2 * (nodes + 2)));
        (Rises, Root, _stamp) = (_arena.Take<double>(nodes + 1), nodes, 1);
        Rises.Span.Clear();
        Links.Span.Clear();
        Flows.Span.Clear();
        Costs.Span.Clear();
        new Span<double>(Potentials.Pointer + nodes, RowCosts.Lanes).Clear();
    }

    public void Close() => _arena.Close();

    /// <summary>The amount is positive, and the cells form a forest.</summary>
    public void Add(int tail, int head, double cost, Int128 amount)
    {
        Toggle(tail, head, cost, amount, 1);
        Toggle(head, tail, cost, amount, 1);
    }

    /// <summary>A node has the XOR of its cells, and their count as its mark, so peeling off leaves gives each its own.</summary>
    public void Plant()
    {
        Buffer<Link> links = Links;
        for (int start = 0; start < Root; start++)
        {
            for (int leaf = start; leaf <= start && links[leaf].Mark == 1; leaf = links[leaf].Parent)
            {
                links[leaf].Mark = -1;
                Toggle(links[leaf].Parent, leaf, Costs[leaf], Flows[leaf], -1);
            }
        }

        for (int node = 0; node < Root; node++)
        {
            (links[node], Order[node]) = (new() { Parent = links[node].Mark == 0 ? Root : links[node].Parent }, node);
        }

        links[Root].Parent = Root;
    }

    /// <summary>Brings the order and the potentials up to date. In the last order, most parents still come first.</summary>
    public void Price()
    {
        Link* links = Links.Pointer;
        double* potentials = Potentials.Pointer, rises = Rises.Pointer;
        int* order = _nextOrder.Pointer, path = _path.Pointer;
        int stamp = links[Root].Mark = NextStamp();
        _stamp++;
        foreach (int node in Order.Span)
        {
            if (links[node].Mark == stamp)
            {
                continue;
            }

            int* top = path;
            int above = node;
            do
            {
                (*top++, above) = (above, links[above].Parent);
            }
            while (links[above].Mark != stamp);

            double potential = potentials[above];
            do
            {
                int next = *order++ = *--top;
                (potentials[next], links[next].Mark) = (potential += rises[next], stamp);
            }
            while (top != path);
        }

        (Order, _nextOrder) = (_nextOrder, Order);
    }

    /// <summary>Finds the cycle that a cell closes, and returns the head's potential less the tail's, as they are now.</summary>
    public double FindCycle(int tail, int head)
    {
        int first = NextStamp(), stamp = first, otherFirst = -first;
        Link* links = Links.Pointer;
        int* path = _path.Pointer;
        double* sums = _sums.Pointer, rises = Rises.Pointer;
        (double tailSum, double headSum) = (0, 0);

        // Both ends climb in step and leave marks, the head's negative, until one meets the other's.
        for (nuint turn = 0, one = (uint)tail, other = (uint)head; ; turn += 2, stamp++)
        {
            sums[turn] = tailSum;
            sums[turn + 1] = headSum;
            path[turn] = (int)one;
            path[turn + 1] = (int)other;
            if (links[one].Mark <= otherFirst)
            {
                (_tailLength, _headLength) = (stamp + otherFirst, otherFirst - links[one].Mark);
                break;
            }

            links[one].Mark = stamp;
            tailSum += rises[one];
            one = (uint)links[one].Parent;
            if (links[other].Mark >= first)
            {
                (_tailLength, _headLength) = (links[other].Mark - first, stamp - first);
                break;
            }

            links[other].Mark = -stamp;
            headSum += rises[other];
            other = (uint)links[other].Parent;
        }

        _stamp = stamp + 1;
        return sums[(2 * _headLength) + 1] - sums[2 * _tailLength];
    }

    /// <summary>Lets the cell of the last cycle enter.</summary>
    /// <param name="cost">Its cost.</param>
    /// <param name="rise">Its tail's potential less its head's, once it is tight.</param>
    public void Pivot(double cost, double rise)
    {
        // Every other cell of a side loses flow, from the first on. Of those that empty, the last after the top leaves.
        int* tails = _path.Pointer, heads = tails + 1;
        Int128* flows = Flows.Pointer;
        int* tailsEnd = EndOf(tails, _tailLength), headsEnd = EndOf(heads, _headLength);
        int* leaving = tailsEnd - 2;
        Int128 amount = Int128.MaxValue;
        for (int* node = tails; node < tailsEnd; node += 4)
        {
            if (flows[*node] < amount)
            {
                leaving = node;
                if ((amount = flows[*node]) == 0)
                {
                    break;
                }
            }
        }

        if (amount != 0 && *tailsEnd == Root)
        {
            leaving = tailsEnd - 2;
            amount = 0;
        }

        if (amount != 0)
        {
            for (int* node = heads; node < headsEnd; node += 4)
            {
                if (flows[*node] <= amount)
                {
                    leaving = node;
                    amount = flows[*node];
                }
            }

            Push(tails, tailsEnd, amount);
            Push(heads, headsEnd, amount);
        }

        bool isHeadSide = ((leaving - tails) & 1) != 0;
        Rehang(isHeadSide ? heads : tails, leaving, isHeadSide ? *tails : *heads, cost, isHeadSide ? -rise : rise, amount);
    }

    // The end that reaches the root first waits there.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int* EndOf(int* side, int length)
    {
        int* end = side + (2 * length);
        for (; end > side && end[-2] == Root; end -= 2)
        {
        }

        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Push(int* node, int* end, Int128 amount)
    {
        Int128* flows = Flows.Pointer;
        for (; node + 2 < end; node += 4)
        {
            flows[node[0]] -= amount;
            flows[node[2]] += amount;
        }

        if (node < end)
        {
            flows[*node] -= amount;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rehang(int* node, int* last, int parent, double cost, double rise, Int128 flow)
    {
        for (; node <= last; parent = *node, node += 2)
        {
            (Links[*node].Parent, Rises[*node], rise) = (parent, rise, -Rises[*node]);
            (Costs[*node], cost, Flows[*node], flow) = (cost, Costs[*node], flow, Flows[*node]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Toggle(int node, int other, double cost, Int128 amount, int count)
    {
        Links[node].Parent ^= other;
        Links[node].Mark += count;
        Flows[node] ^= amount;
        *(long*)(Costs.Pointer + node) ^= BitConverter.DoubleToInt64Bits(cost);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextStamp()
    {
        if (_stamp > int.MaxValue - 2 - Root)
        {
            foreach (ref Link link in Links.Span)
            {
                link.Mark = 0;
            }

            _stamp = 1;
        }

        return _stamp;
    }

    public struct Link
    {
        public int Parent;
        public int Mark;
    }
}
