using System.Numerics;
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

    public int PlanLength => Rows + Columns == NodeCount
        ? Wide?.Used.Length ?? Flows.Count
        : throw new InvalidOperationException("Only a matrix has a plan.");

    /// <summary>Whether the proof of an unbounded problem is a path from a source to a sink, not a cycle.</summary>
    public bool IsPath => _cycleNodes.Length > 0 && _cycleNodes[0] != _cycleNodes.Span[^1];

    public bool HasNarrowFlows => Wide is null && Answer.Flows.Fit && Reading.FlowUnit.Exponent == 0;

    private WideFlows? Wide => Reading.Wide;

    private bool HasWholePotentials => Wide is null && Reading.Costs is null or { HasOneRound: true, Unit.Exponent: 0 };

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

    public Number Flow(int arc) => whole.Problem.IsMatrix || Answer.Flows.Destination != null
        ? throw new InvalidOperationException("The flows are in the array that was passed, or in a matrix's plan.")
        : Amount(InputErrors.CheckIndex(arc, ArcCount, "arc"));

    public Number Potential(int node)
    {
        Int128 potential = Potentials[InputErrors.CheckIndex(node, NodeCount, "node")];
        return HasWholePotentials ? Number.From(potential) : Reading.Costs!.Potential(node) - (Wide?.Origin ?? 0);
    }

    public Number Leftover(int node) => InputErrors.CheckIndex(node, NodeCount, "node") is var index && Wide is not null
        ? Wide.Leftovers[index]
        : Reading.FlowUnit.ToNumber(Flows.Leftover(index));

    public (int Row, int Column) Cell(int entry) => Math.DivRem(Wide?.Used[entry].Arc ?? Flows[entry].Arc, Columns);

    /// <summary>The flow of an arc, or of an entry of a matrix's plan.</summary>
    public Number Amount(int entry) => Wide is null
        ? Reading.FlowUnit.ToNumber(Flows[entry].Flow)
        : Reading.FlowUnit.ToNumber(whole.Problem.IsMatrix ? Wide.Used[entry].Flow : Wide[entry]);

    /// <summary>The same as a long, or as the nearest double.</summary>
    public T Amount<T>(int entry, string array)
        where T : INumber<T> => typeof(T) == typeof(double) && Wide is null
        ? T.CreateTruncating(Reading.FlowUnit.ToDouble(Flows[entry].Flow))
        : Convert<T>(Amount(entry), array, entry);

    /// <summary>A potential times a sign, as a long or as the nearest double.</summary>
    public T Potential<T>(int node, int sign, string array, int index)
        where T : INumber<T> => typeof(T) == typeof(double) && Wide is null && Reading.Costs is { } costs
        ? T.CreateTruncating(sign * costs.NearestPotential(node))
        : Convert<T>(sign * Potential(node), array, index);

    public ReadOnlySpan<long> NarrowFlows()
    {
        if (HasNarrowFlows && Flows.Narrow.Length == ArcCount)
        {
            return Flows.Narrow;
        }

        if (_flows.Length != ArcCount)
        {
            _flows.Reserve(ArcCount);
            for (int arc = 0; arc < ArcCount; arc++)
            {
                _flows.Pointer[arc] = Convert<long>(Flow(arc), "flow", arc);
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
            bool areWhole = HasWholePotentials;
            for (int node = 0; node < potentials.Length; node++)
            {
                long narrow = (long)potentials[node];
                _potentials.Pointer[node] = areWhole && narrow == potentials[node] ? narrow : Convert<long>(Potential(node), "potential", node);
            }

            _potentials.Reset(potentials.Length);
        }

        return _potentials.Span;
    }

    /// <exception cref="OverflowException">T is long, and the value is not a 64-bit integer.</exception>
    public static T Convert<T>(Number value, string array, int index)
        where T : INumber<T> => typeof(T) != typeof(long) ? T.CreateTruncating((double)value)
        : value.IsInt64 ? T.CreateTruncating((long)value)
        : throw new OverflowException($"{array}[{index}] is {value}, which is not a 64-bit integer.");
}
