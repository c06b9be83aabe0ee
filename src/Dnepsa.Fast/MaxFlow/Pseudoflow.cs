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
        int nodes = graph.NodeCount;
        _arena.Open(((long)sizeof(TResidual) * graph.Links.Length) + (3L * sizeof(TAmount) * nodes));
        Residuals = _arena.Take<TResidual>(graph.Links.Length);
        Excesses = _arena.Take<TAmount>(nodes);
        Entering = _arena.Take<TAmount>(nodes);
        Leaving = _arena.Take<TAmount>(nodes);
        SetAllowances(monitor);
        if (!TryAddCapacities(monitor))
        {
            return false;
        }

        for (int node = 0; node < nodes; node++)
        {
            Excesses[node] += Entering[node] - Leaving[node];
        }

        SendLowerBounds(monitor);
        SendEarlierFlows(earlier, keptArcs, monitor);
        SetFlags(monitor);
        return true;
    }

    public void Close() => _arena.Close();

    /// <summary>
    /// Shares each edge's flow among its arcs, and what enters or leaves at a node among its folded arcs. That uses up
    /// the residuals, and leaves in <see cref="Entering"/> and <see cref="Leaving"/> what each node's own allowance
    /// carries.
    /// </summary>
    public void WriteFlows(PackedFlows<TAmount> flows)
    {
        Capacities capacities = new(_problem, terminals);
        Column lowers = _problem.Lowers;
        Buffer<int> slotOfArc = graph.SlotOfArc;
        Buffer<TResidual> residuals = Residuals;
        for (int arc = 0; arc < slotOfArc.Length; arc++)
        {
            TAmount capacity = capacities[arc];
            TAmount flow;
            int slot = slotOfArc[arc];
            if (slot == EdgeGraph.NoSlot)
            {
                flow = TakeFoldedFlow(arc, capacity);
            }
            else
            {
                TAmount unused = Width.Least(capacity, Widen(residuals[slot]));
                residuals[slot] -= Narrow(unused);
                flow = capacity - unused;
            }

            flows.Write(arc, lowers.IsEmpty ? flow : flow + Width.Narrow<TAmount>(lowers[arc]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TAmount Widen(TResidual value) => ResidualEdges<TResidual, TAmount>.Widen(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TResidual Narrow(TAmount value) => ResidualEdges<TResidual, TAmount>.Narrow(value);

    private void SetAllowances(SolveMonitor monitor)
    {
        Entering.Span.Clear();
        Leaving.Span.Clear();
        for (int node = 0; node < graph.NodeCount; node++)
        {
            monitor.Poll();
            Excesses[node] = Width.Narrow<TAmount>(terminals.Required(node));
            Int128 allowance = terminals.Folded[node] == 0 ? terminals.Allowance(node) : 0;
            if (allowance != 0)
            {
                Buffer<TAmount> side = allowance > 0 ? Entering : Leaving;
                side[node] = Width.Narrow<TAmount>(Int128.Min(Int128.Abs(allowance), terminals.Ceiling));
            }
        }
    }

    private bool TryAddCapacities(SolveMonitor monitor)
    {
        Capacities capacities = new(_problem, terminals);
        Buffer<int> slotOfArc = graph.SlotOfArc;
        Buffer<TResidual> residuals = Residuals;
        TAmount tooLarge = Widen(Width.Never<TResidual>());
        residuals.Span.Clear();
        Direct = TAmount.Zero;
        for (int arc = 0; arc < slotOfArc.Length; arc++)
        {
            monitor.Poll();
            int slot = slotOfArc[arc];
            if (slot == EdgeGraph.NoSlot)
            {
                FoldArc(arc, capacities[arc]);
                continue;
            }

            TAmount total = Widen(residuals[slot]) + capacities[arc];
            if (total >= tooLarge)
            {
                return false;
            }

            residuals[slot] = Narrow(total);
        }

        return true;
    }

    // No other arc without a slot needs flow: it is a loop, or enters a source, or leaves a sink.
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

    private void SendLowerBounds(SolveMonitor monitor)
    {
        for (int arc = 0; !_problem.Lowers.IsEmpty && arc < _problem.GivenArcs; arc++)
        {
            monitor.Poll();
            MoveExcess(arc, Width.Narrow<TAmount>(_problem.Lowers[arc]));
        }
    }

    private void SendEarlierFlows(FlowWriter earlier, int keptArcs, SolveMonitor monitor)
    {
        Capacities capacities = new(_problem, terminals);
        for (int arc = 0; arc < keptArcs; arc++)
        {
            monitor.Poll();
            int slot = graph.SlotOfArc[arc];
            Int128 aboveLower = earlier[arc].Flow - _problem.Lowers[arc];
            if (slot != EdgeGraph.NoSlot && aboveLower > 0)
            {
                TAmount flow = Width.Narrow<TAmount>(Int128.Min(aboveLower, Width.Widen(capacities[arc])));
                Residuals[slot] -= Narrow(flow);
                Residuals[graph.Twins[slot]] += Narrow(flow);
                MoveExcess(arc, flow);
            }
        }
    }

    private void MoveExcess(int arc, TAmount flow)
    {
        Excesses[_problem.Tails[arc]] -= flow;
        Excesses[_problem.Heads[arc]] += flow;
    }

    private void SetFlags(SolveMonitor monitor)
    {
        Buffer<int> links = graph.Links;
        Buffer<int> twins = graph.Twins;
        Buffer<TResidual> residuals = Residuals;
        for (int slot = 0; slot < links.Length; slot++)
        {
            monitor.Poll();
            int outward = residuals[slot] != TResidual.Zero ? EdgeGraph.Outward : 0;
            int inward = residuals[twins[slot]] != TResidual.Zero ? EdgeGraph.Inward : 0;
            links[slot] |= outward | inward;
        }
    }

    /// <summary>Each arc's upper less its lower bound, but at most the ceiling.</summary>
    private readonly struct Capacities(Problem problem, Terminals terminals)
    {
        private readonly TAmount _ceiling = Width.Narrow<TAmount>(terminals.Ceiling);

        // Without lower bounds, the upper ones are read as they are.
        private readonly long* _narrow = problem.Lowers.IsEmpty ? problem.Uppers.Narrow : null;
        private readonly Int128* _wide = problem.Lowers.IsEmpty ? problem.Uppers.Wide : null;

        public TAmount this[int arc]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                if (_narrow != null)
                {
                    long capacity = _narrow[arc];
                    return capacity == long.MaxValue
                        ? _ceiling
                        : TAmount.Min(Width.Narrow<TAmount>(capacity), _ceiling);
                }

                Int128 range = _wide != null ? _wide[arc] : problem.Range(arc);
                return Width.Narrow<TAmount>(Int128.Min(range, Width.Widen(_ceiling)));
            }
        }
    }
}
