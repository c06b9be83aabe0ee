using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.MaxFlow;

/// <summary>
/// The adjacency lists of a maximum flow. All arcs between two nodes, in either direction, become one edge, which has a
/// <i>slot</i> in the list of each end. Loops, the return arc and the arcs of folded terminals are left out.
/// </summary>
internal sealed unsafe class EdgeGraph
{
    public const int NoSlot = -1;

    /// <summary>The bit of a link that says that more can flow from its node to the neighbour.</summary>
    public const int Outward = 1;

    /// <summary>The bit that says that more can flow from the neighbour to its node.</summary>
    public const int Inward = 2;

    /// <summary>
    /// A link is the neighbour's number above those two bits, so a search reads four bytes for each slot.
    /// </summary>
    public const int FlagBits = 2;

    private Arena _lasting;
    private Arena _slots;

    /// <summary>Each node's first slot, and at the end the number of slots.</summary>
    public Buffer<int> First { get; private set; }

    public Buffer<int> Links { get; private set; }

    /// <summary>The slot of the same edge at its other end.</summary>
    public Buffer<int> Twins { get; private set; }

    /// <summary>For each arc, its edge's slot at its tail, or <see cref="NoSlot"/>.</summary>
    public Buffer<int> SlotOfArc { get; private set; }

    public int NodeCount => First.Length - 1;

    public long Bytes => _lasting.Used + _slots.Used;

    /// <summary>Builds the lists, with no flags set.</summary>
    public void Open(Problem problem, Terminals terminals, SolveMonitor monitor)
    {
        int nodes = problem.GivenNodes;
        int arcs = problem.GivenArcs;
        _lasting.Open(4L * (nodes + 1L + arcs));
        First = _lasting.Take<int>(nodes + 1);
        SlotOfArc = _lasting.Take<int>(arcs);
        Arena scratch = default;
        try
        {
            scratch.Open((12L * (nodes + 1)) + (8L * arcs));
            Buffer<int> ends = scratch.Take<int>(nodes + 1);
            Buffer<int> marks = scratch.Take<int>(nodes);
            Buffer<Entry> entries = scratch.Take<Entry>(arcs);
            SortByLowerEnd(problem, terminals, ends, entries, monitor);
            CountEdges(ends, entries, marks, monitor);
            FillSlots(ends, entries, marks, scratch.Take<int>(nodes), monitor);
        }
        finally
        {
            scratch.Close();
        }
    }

    public void Close()
    {
        _lasting.Close();
        _slots.Close();
    }

    // A counting sort. Afterwards a node's entries run from the end of the last node's to its own end.
    private void SortByLowerEnd(
        Problem problem,
        Terminals terminals,
        Buffer<int> ends,
        Buffer<Entry> entries,
        SolveMonitor monitor
    )
    {
        ends.Span.Clear();
        foreach ((int start, int end) in new Batches(problem.GivenArcs, monitor))
        {
            CountArcs(problem, terminals, ends, start, end);
        }

        CountsToStarts(ends);
        foreach ((int start, int end) in new Batches(problem.GivenArcs, monitor))
        {
            PlaceArcs(problem, ends, entries, start, end);
        }
    }

    // Until the slots are filled, an arc that is to have one holds its lower end in its place.
    private void CountArcs(Problem problem, Terminals terminals, Buffer<int> counts, int start, int end)
    {
        int* tails = problem.Tails;
        int* heads = problem.Heads;
        Buffer<sbyte> folded = terminals.Folded;
        Buffer<int> lowerEnds = SlotOfArc;
        int returnArc = terminals.ReturnArc;
        for (int arc = start; arc < end; arc++)
        {
            int tail = tails[arc];
            int head = heads[arc];
            if ((folded[tail] | folded[head]) != 0 || tail == head || arc == returnArc)
            {
                lowerEnds[arc] = NoSlot;
                continue;
            }

            int lower = Width.Least(tail, head);
            lowerEnds[arc] = lower;
            counts[lower]++;
        }
    }

    private void PlaceArcs(Problem problem, Buffer<int> ends, Buffer<Entry> entries, int start, int end)
    {
        int* tails = problem.Tails;
        int* heads = problem.Heads;
        Buffer<int> lowerEnds = SlotOfArc;
        for (int arc = start; arc < end; arc++)
        {
            int lower = lowerEnds[arc];
            if (lower != NoSlot)
            {
                int higher = tails[arc] + heads[arc] - lower;
                int halfArc = (2 * arc) + (tails[arc] == higher ? 1 : 0);
                entries[ends[lower]++] = new(higher, halfArc);
            }
        }
    }

    private static void CountsToStarts(Buffer<int> counts)
    {
        int total = 0;
        foreach (ref int count in counts.Span)
        {
            int start = total;
            total += count;
            count = start;
        }
    }

    private void CountEdges(Buffer<int> ends, Buffer<Entry> entries, Buffer<int> lastLowerEnd, SolveMonitor monitor)
    {
        Buffer<int> degrees = First;
        degrees.Span.Clear();
        lastLowerEnd.Span.Fill(-1);
        int next = 0;
        for (int lower = 0; lower < NodeCount; lower++)
        {
            int end = ends[lower];
            int edges = 0;
            monitor.Poll(1 + end - next);
            for (; next < end; next++)
            {
                int higher = entries[next].HigherEnd;
                int isNew = lastLowerEnd[higher] != lower ? 1 : 0;
                lastLowerEnd[higher] = lower;
                degrees[higher] += isNew;
                edges += isNew;
            }

            degrees[lower] += edges;
        }

        CountsToStarts(degrees);
    }

    private void FillSlots(
        Buffer<int> ends,
        Buffer<Entry> entries,
        Buffer<int> lastSlotTo,
        Buffer<int> freeSlot,
        SolveMonitor monitor
    )
    {
        int slots = First[NodeCount];
        _slots.Open(8L * slots);
        Buffer<int> links = _slots.Take<int>(slots);
        Buffer<int> twins = _slots.Take<int>(slots);
        Buffer<int> slotOfArc = SlotOfArc;
        Links = links;
        Twins = twins;
        First.Span[..NodeCount].CopyTo(freeSlot.Span);
        lastSlotTo.Span.Fill(NoSlot);
        int next = 0;
        for (int lower = 0; lower < NodeCount; lower++)
        {
            int end = ends[lower];
            int ownStart = freeSlot[lower];
            int ownFree = ownStart;
            monitor.Poll(1 + end - next);
            for (; next < end; next++)
            {
                (int higher, int halfArc) = entries[next];
                int slot = lastSlotTo[higher];

                // An earlier slot is another node's.
                if (slot < ownStart)
                {
                    slot = ownFree++;
                    int twin = freeSlot[higher]++;
                    links[slot] = higher << FlagBits;
                    links[twin] = lower << FlagBits;
                    twins[slot] = twin;
                    twins[twin] = slot;
                    lastSlotTo[higher] = slot;
                }

                slotOfArc[halfArc >> 1] = (halfArc & 1) == 0 ? slot : twins[slot];
            }
        }
    }

    /// <param name="HigherEnd">The end with the higher number.</param>
    /// <param name="HalfArc">Twice the arc, plus 1 if that end is its tail.</param>
    private readonly record struct Entry(int HigherEnd, int HalfArc);
}
