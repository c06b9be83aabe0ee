using System.Numerics;
using System.Runtime.CompilerServices;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.MaxFlow;

/// <summary>
/// A flow that keeps the bounds but need not balance the nodes, as the residual capacities of an
/// <see cref="EdgeGraph"/>. For each node, what enters it from outside and along arcs, less what leaves it, is its
/// excess.
/// </summary>
/// <typeparam name="TResidual">Holds the capacity of an edge, in both directions together.</typeparam>
/// <typeparam name="TAmount">Holds any sum of capacities.</typeparam>
internal sealed unsafe class Pseudoflow<TResidual, TAmount>(EdgeGraph graph, Terminals terminals)
    where TResidual : unmanaged, IBinaryInteger<TResidual>
    where TAmount : unmanaged, IBinaryInteger<TAmount>
{
    private Arena _arena;
    private Problem _problem = null!;
    private SolveMonitor _monitor = null!;
    private Capacities<TAmount> _capacities;

    /// <summary>For each slot, how much more can flow to the neighbour.</summary>
    public Buffer<TResidual> Residuals { get; private set; }

    public Buffer<TAmount> Excesses { get; private set; }

    /// <summary>For each node, what enters by its allowance or from folded sources.</summary>
    public Buffer<TAmount> Entering { get; private set; }

    /// <summary>For each node, what leaves by its allowance or to folded sinks.</summary>
    public Buffer<TAmount> Leaving { get; private set; }

    /// <summary>What flows straight from folded sources to folded sinks.</summary>
    public TAmount Direct { get; private set; }

    public ResidualEdges<TResidual, TAmount> Edges => new(graph, Residuals);

    public long Bytes => _arena.Used;

    /// <summary>Starts with every allowance used in full. Returns false if an edge's capacity does not fit.</summary>
    /// <param name="problem">Its graph and terminals are open.</param>
    /// <param name="earlier">Flows to start from, as far as the bounds still allow them.</param>
    /// <param name="keptArcs">How many arcs have such a flow.</param>
    /// <param name="monitor">Is polled.</param>
    public bool TryOpen(Problem problem, FlowWriter earlier, int keptArcs, SolveMonitor monitor)
    {
        _problem = problem;
        _monitor = monitor;
        int nodes = graph.NodeCount;
        _arena.Open(
            ((long)sizeof(TResidual) * graph.Links.Length) + (sizeof(TAmount) * ((3L * nodes) + Batches.Length))
        );
        _capacities = new(problem, terminals.Ceiling, _arena.Take<TAmount>(Batches.Length));
        Residuals = _arena.Take<TResidual>(graph.Links.Length);
        Excesses = _arena.Take<TAmount>(nodes);
        Entering = _arena.Take<TAmount>(nodes);
        Leaving = _arena.Take<TAmount>(nodes);
        SetAllowances();
        if (!TryAddCapacities())
        {
            return false;
        }

        for (int node = 0; node < nodes; node++)
        {
            Excesses[node] += Entering[node] - Leaving[node];
        }

        SendLowerBounds();
        SendEarlierFlows(earlier, keptArcs);
        SetFlags();
        return true;
    }

    public void Close() => _arena.Close();

    /// <summary>How much of one side's imbalances can move at once to nodes that have none of that side.</summary>
    public TAmount Movable<TSide>()
        where TSide : struct, ISide
    {
        TAmount total = TAmount.Zero;
        for (int node = 0; node < Excesses.Length; node++)
        {
            _monitor.Poll();
            if (TAmount.Sign(Excesses[node]) != TSide.Sign)
            {
                continue;
            }

            TAmount room = TAmount.Zero;
            for (int slot = graph.First[node]; slot < graph.First[node + 1]; slot++)
            {
                int neighbour = graph.Links[slot] >> EdgeGraph.FlagBits;
                if (TAmount.Sign(Excesses[neighbour]) != TSide.Sign)
                {
                    room += Widen(Residuals[TSide.Sign > 0 ? slot : graph.Twins[slot]]);
                }
            }

            total += TAmount.Min(room, TAmount.Abs(Excesses[node]));
        }

        return total;
    }

    /// <summary>
    /// Shares each edge's flow among its arcs, and what enters or leaves at a node among its folded arcs. That uses up
    /// the residuals, and leaves in <see cref="Entering"/> and <see cref="Leaving"/> what each node's own allowance
    /// carries.
    /// </summary>
    public void WriteFlows(PackedFlows<TAmount> flows)
    {
        // It does not poll, as a stopped solve writes its flows too.
        int arcs = graph.SlotOfArc.Length;
        for (int start = 0; start < arcs; start += Batches.Length)
        {
            int end = Math.Min(arcs, start + Batches.Length);
            Buffer<TAmount> amounts = _capacities.Read(start, end);
            TurnCapacitiesIntoFlows(amounts, start, end);
            for (int arc = start; !_problem.Lowers.IsEmpty && arc < end; arc++)
            {
                amounts[arc - start] += Width.Narrow<TAmount>(_problem.Lowers[arc]);
            }

            flows.Write(start, amounts.Span[..(end - start)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TAmount Widen(TResidual value) => ResidualEdges<TResidual, TAmount>.Widen(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TResidual Narrow(TAmount value) => ResidualEdges<TResidual, TAmount>.Narrow(value);

    private void TurnCapacitiesIntoFlows(Buffer<TAmount> amounts, int start, int end)
    {
        Buffer<int> slotOfArc = graph.SlotOfArc;
        Buffer<TResidual> residuals = Residuals;
        for (int arc = start; arc < end; arc++)
        {
            TAmount capacity = amounts[arc - start];
            int slot = slotOfArc[arc];
            if (slot == EdgeGraph.NoSlot)
            {
                amounts[arc - start] = TakeFoldedFlow(arc, capacity);
                continue;
            }

            TAmount unused = Width.Least(capacity, Widen(residuals[slot]));
            residuals[slot] -= Narrow(unused);
            amounts[arc - start] = capacity - unused;
        }
    }

    private void SetAllowances()
    {
        Entering.Span.Clear();
        Leaving.Span.Clear();
        Excesses.Span.Clear();
        foreach (int node in terminals.Listed)
        {
            _monitor.Poll();
            Excesses[node] = Width.Narrow<TAmount>(terminals.Required(node));
            Int128 allowance = terminals.Folded[node] == 0 ? terminals.Allowance(node) : 0;
            if (allowance != 0)
            {
                Buffer<TAmount> side = allowance > 0 ? Entering : Leaving;
                side[node] = Width.Narrow<TAmount>(Int128.Min(Int128.Abs(allowance), terminals.Ceiling));
            }
        }
    }

    private bool TryAddCapacities()
    {
        Residuals.Span.Clear();
        Direct = TAmount.Zero;
        foreach ((int start, int end) in new Batches(graph.SlotOfArc.Length, _monitor))
        {
            if (!TryAddCapacities(_capacities.Read(start, end), start, end))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryAddCapacities(Buffer<TAmount> capacities, int start, int end)
    {
        Buffer<int> slotOfArc = graph.SlotOfArc;
        Buffer<TResidual> residuals = Residuals;
        TAmount tooLarge = Widen(Width.Never<TResidual>());
        for (int arc = start; arc < end; arc++)
        {
            int slot = slotOfArc[arc];
            TAmount capacity = capacities[arc - start];
            if (slot == EdgeGraph.NoSlot)
            {
                FoldArc(arc, capacity);
                continue;
            }

            TAmount total = Widen(residuals[slot]) + capacity;
            if (total >= tooLarge)
            {
                return false;
            }

            residuals[slot] = Narrow(total);
        }

        return true;
    }

    // No other arc without a slot needs flow: it is a loop, or enters a source, or leaves a sink.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FoldArc(int arc, TAmount capacity)
    {
        int tail = _problem.Tails[arc];
        int head = _problem.Heads[arc];
        switch (terminals.Folded[tail], terminals.Folded[head])
        {
            case (1, 0):
                Entering[head] += capacity;
                break;
            case (0, -1):
                Leaving[tail] += capacity;
                break;
            case (1, -1):
                Direct += capacity;
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TAmount TakeFoldedFlow(int arc, TAmount capacity)
    {
        int tail = _problem.Tails[arc];
        int head = _problem.Heads[arc];
        TAmount flow = TAmount.Zero;
        switch (terminals.Folded[tail], terminals.Folded[head])
        {
            case (1, 0):
                flow = Width.Least(capacity, Entering[head]);
                Entering[head] -= flow;
                Entering[tail] += flow;
                break;
            case (0, -1):
                flow = Width.Least(capacity, Leaving[tail]);
                Leaving[tail] -= flow;
                Leaving[head] += flow;
                break;
            case (1, -1):
                flow = capacity;
                Entering[tail] += flow;
                Leaving[head] += flow;
                break;
        }

        return flow;
    }

    private void SendLowerBounds()
    {
        for (int arc = 0; !_problem.Lowers.IsEmpty && arc < _problem.GivenArcs; arc++)
        {
            _monitor.Poll();
            MoveExcess(arc, Width.Narrow<TAmount>(_problem.Lowers[arc]));
        }
    }

    private void SendEarlierFlows(FlowWriter earlier, int keptArcs)
    {
        foreach ((int start, int end) in new Batches(keptArcs, _monitor))
        {
            Buffer<TAmount> capacities = _capacities.Read(start, end);
            for (int arc = start; arc < end; arc++)
            {
                int slot = graph.SlotOfArc[arc];
                Int128 aboveLower = earlier.OfArc(arc) - _problem.Lowers[arc];
                if (slot != EdgeGraph.NoSlot && aboveLower > 0)
                {
                    TAmount flow = Width.Narrow<TAmount>(Int128.Min(aboveLower, Width.Widen(capacities[arc - start])));
                    Residuals[slot] -= Narrow(flow);
                    Residuals[graph.Twins[slot]] += Narrow(flow);
                    MoveExcess(arc, flow);
                }
            }
        }
    }

    private void MoveExcess(int arc, TAmount flow)
    {
        Excesses[_problem.Tails[arc]] -= flow;
        Excesses[_problem.Heads[arc]] += flow;
    }

    private void SetFlags()
    {
        Buffer<int> links = graph.Links;
        Buffer<int> twins = graph.Twins;
        Buffer<TResidual> residuals = Residuals;
        foreach ((int start, int end) in new Batches(links.Length, _monitor))
        {
            for (int slot = start; slot < end; slot++)
            {
                int isOpen = residuals[slot] != TResidual.Zero ? 1 : 0;
                links[slot] |= isOpen * EdgeGraph.Outward;
                links[twins[slot]] |= isOpen * EdgeGraph.Inward;
            }
        }
    }
}
