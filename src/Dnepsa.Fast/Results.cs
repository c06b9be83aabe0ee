using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using Dnepsa.Steering;

namespace Dnepsa;

/// <summary>The arrays of a solver's last solve, and the checks on reading them.</summary>
internal sealed unsafe class Results(WholeSolver whole)
{
    private Store<long> _flows;
    private Store<long> _potentials;
    private Store<int> _cycleNodes;

    /// <summary>Counts the solves, so that an old <see cref="Solution"/> knows itself.</summary>
    public long Serial { get; private set; }

    public Reading Reading { get; set; }

    public SupplyRule Rule { get; private set; }

    public Network? Network { get; private set; }

    /// <summary>The network's history at the solve.</summary>
    public EditMark Mark { get; private set; }

    public int Rows { get; set; }

    public int Columns { get; set; }

    public Answer Answer => whole.Answer;

    public Watch Watch => whole.Watch;

    public int NodeCount => whole.Problem.GivenNodes;

    public int ArcCount => whole.Problem.GivenArcs;

    public bool IsMaxFlow => whole.Problem.Hub == HubArcs.Terminals;

    /// <summary>The nodes that the cycle visits, from its first arc's tail to its last arc's head.</summary>
    public ReadOnlySpan<int> CycleNodes => _cycleNodes.Span;

    public Network UnchangedNetwork => Network?.Edits.Now == Mark
        ? Network
        : throw new InvalidOperationException(Network is null ? "The solve was not of a Network." : "The network has changed since the solve.");

    public int PlanLength => Rows + Columns == NodeCount ? Flows.Count : throw new InvalidOperationException("Only a matrix has a plan.");

    public bool HasNarrowFlows => Answer.Flows.Fit && Reading.FlowUnit.Exponent == 0;

    private FlowWriter Flows => Answer.Status is SolveStatus.Optimal or SolveStatus.Unbounded ? Answer.Flows : throw Missing("flows", Answer.Status);

    private ReadOnlySpan<Int128> Potentials =>
        Answer.Status == SolveStatus.Optimal ? whole.Placement.Potentials[..NodeCount] : throw Missing("potentials", Answer.Status);

    public static InvalidOperationException Missing(string what, SolveStatus status) => new(
        $"The solve has no {what}: {(status == SolveStatus.Limit ? "it was stopped" : $"the problem is {status.ToString().ToLowerInvariant()}")}.");

    public void Begin(Network? network, SupplyRule rule)
    {
        (Serial, Network, Mark, Rule, Reading, Rows, Columns) = (Serial + 1, network, network?.Edits.Now ?? default, rule, default, 0, 0);
        _flows.Clear();
        _potentials.Clear();
        _cycleNodes.Clear();
    }

    /// <summary>Copies what it needs of the problem, whose arrays may be about to move.</summary>
    public Solution End()
    {
        if (Answer.Status == SolveStatus.Unbounded)
        {
            _cycleNodes.Add(whole.Problem.Tail(Answer.Proof[0]));
            foreach (int arc in Answer.Proof.Span)
            {
                _cycleNodes.Add(whole.Problem.Head(arc));
            }
        }

        return new Solution(this);
    }

    public void Free()
    {
        Begin(null, default);
        _flows.Free();
        _potentials.Free();
        _cycleNodes.Free();
    }

    public Int128 Flow(int arc) => Flows.IsSparse || Flows.Destination != null
        ? throw new InvalidOperationException("The flows are in the array that was passed, or in a matrix's plan.")
        : Flows[InputErrors.CheckIndex(arc, ArcCount, "arc")].Flow;

    public Int128 Potential(int node) => Potentials[InputErrors.CheckIndex(node, NodeCount, "node")];

    public Int128 Leftover(int node) => Flows.Leftover(InputErrors.CheckIndex(node, NodeCount, "node"));

    public (int Row, int Column, Int128 Amount) Cell(int index) => (Flows[index].Arc / Columns, Flows[index].Arc % Columns, Flows[index].Flow);

    public ReadOnlySpan<long> NarrowFlows()
    {
        if (Flows.Fit && Flows.Narrow.Length == ArcCount && Reading.FlowUnit.Exponent == 0)
        {
            return Flows.Narrow;
        }

        if (_flows.Length != ArcCount)
        {
            _flows.Reserve(ArcCount);
            for (int arc = 0; arc < ArcCount; arc++)
            {
                _flows.Pointer[arc] = Narrow(Flow(arc), Reading.FlowUnit, "flow", arc);
            }

            _flows.Reset(ArcCount);
        }

        return _flows.Span;
    }

    public ReadOnlySpan<long> NarrowPotentials()
    {
        ReadOnlySpan<Int128> potentials = Potentials;
        if (_potentials.Length != potentials.Length)
        {
            _potentials.Reserve(potentials.Length);
            for (int node = 0; node < potentials.Length; node++)
            {
                _potentials.Pointer[node] = Narrow(potentials[node], Reading.CostUnit, "potential", node);
            }

            _potentials.Reset(potentials.Length);
        }

        return _potentials.Span;
    }

    public void CopyFlows(Span<double> flows)
    {
        for (int arc = 0; arc < flows.Length; arc++)
        {
            flows[arc] = Reading.FlowUnit.ToDouble(Flow(arc));
        }
    }

    public void CopyPotentials(Span<double> potentials)
    {
        for (int node = 0; node < potentials.Length; node++)
        {
            potentials[node] = Reading.CostUnit.ToDouble(Potential(node));
        }
    }

    /// <exception cref="OverflowException">The value, in the caller's units, is not a 64-bit integer.</exception>
    public static long Narrow(Int128 value, Unit unit, string array, int index) =>
        value == (long)value && unit.Exponent == 0 ? (long)value : Narrow(unit.ToNumber(value), array, index);

    public static long Narrow(Number value, string array, int index) =>
        value.IsInt64 ? (long)value : throw new OverflowException($"{array}[{index}] is {value}, which is not a 64-bit integer.");
}
