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

    // With a cost limit: the plan's entries outside its column, and each row's entry in it, or -1.
    private Store<int> _shown;
    private Store<int> _withheld;

    /// <summary>Counts the solves, so that an old <see cref="Solution"/> knows itself.</summary>
    public long Serial { get; private set; }

    public Reading Reading { get; set; }

    public SupplyRule Rule { get; private set; }

    public Network? Network { get; private set; }

    /// <summary>The network's history at the solve.</summary>
    public EditMark Mark { get; private set; }

    public int Rows { get; set; }

    public int Columns { get; set; }

    /// <summary>Whether a matrix was negated, to be maximised.</summary>
    public bool IsNegated { get; set; }

    /// <summary>A matrix's cost limit. The solver saw it as one more column, which is no part of the answer.</summary>
    public double? Limit { get; set; }

    public Answer Answer => whole.Answer;

    public Watch Watch => whole.Watch;

    public int NodeCount => whole.Problem.GivenNodes - (Limit is null ? 0 : 1);

    public int ArcCount => whole.Problem.GivenArcs;

    public bool IsMaxFlow => whole.Problem.Hub == HubArcs.Terminals;

    /// <summary>The nodes that the cycle visits, from its first arc's tail to its last arc's head.</summary>
    public ReadOnlySpan<int> CycleNodes => _cycleNodes.Span;

    public Network UnchangedNetwork => Network?.Edits.Now == Mark
        ? Network
        : throw new InvalidOperationException(Network is null ? "The solve was not of a Network." : "The network has changed since the solve.");

    public int PlanLength => Rows + Columns == NodeCount
        ? Limit is null ? Entries : _shown.Length
        : throw new InvalidOperationException("Only a matrix has a plan.");

    /// <summary>Whether the proof of an unbounded problem is a path from a source to a sink, not a cycle.</summary>
    public bool IsPath => _cycleNodes.Length > 0 && _cycleNodes[0] != _cycleNodes.Span[^1];

    public bool HasNarrowFlows => Wide is null && Reading.Plan is null && Answer.Flows.Fit && Reading.FlowUnit.Exponent == 0;

    private WideFlows? Wide => Reading.Wide;

    private Plan? Plan => Reading.Plan is not null && Answer.Status != SolveStatus.Optimal ? throw Missing("plan", Answer.Status) : Reading.Plan;

    private int Entries => Plan?.Cells.Length ?? Wide?.Used.Length ?? Flows.Count;

    private bool HasWholePotentials => Wide is null && Reading.Plan is null && !IsNegated && Reading.Costs is null or { HasOneRound: true, Unit.Exponent: 0 };

    private FlowWriter Flows => Answer.Status is SolveStatus.Optimal or SolveStatus.Unbounded ? Answer.Flows : throw Missing("flows", Answer.Status);

    private ReadOnlySpan<Int128> Potentials => Answer.Status == SolveStatus.Optimal ? whole.Placement.Potentials : throw Missing("potentials", Answer.Status);

    public static InvalidOperationException Missing(string what, SolveStatus status) => new(
        $"The solve has no {what}: {(status == SolveStatus.Limit ? "it was stopped" : $"the problem is {status.ToString().ToLowerInvariant()}")}.");

    public void Begin(Network? network, SupplyRule rule)
    {
        (Serial, Network, Mark, Rule, Reading, Rows, Columns) = (Serial + 1, network, network?.Edits.Now ?? default, rule, default, 0, 0);
        _flows.Clear();
        _potentials.Clear();
        _cycleNodes.Clear();
        (IsNegated, Limit) = (false, null);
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

        if (Answer.Status == SolveStatus.Optimal && (IsNegated || Limit is not null))
        {
            Number cost = Reading.Cost ?? Answer.Flows.Cost.ToNumber();
            Reading = Reading with { Cost = (IsNegated ? -cost : cost) - (Limit is { } limit ? HideLimit(limit) : 0) };
        }

        return new Solution(this);
    }

    public void Free()
    {
        Begin(null, default);
        _flows.Free();
        _potentials.Free();
        _cycleNodes.Free();
        _shown.Free();
        _withheld.Free();
    }

    public Number Flow(int arc) => whole.Problem.IsMatrix || Answer.Flows.Destination != null
        ? throw new InvalidOperationException("The flows are in the array that was passed, or in a matrix's plan.")
        : Amount(InputErrors.CheckIndex(arc, ArcCount, "arc"));

    public Number Potential(int node)
    {
        ReadOnlySpan<Int128> potentials = Potentials;
        InputErrors.CheckIndex(node, NodeCount, "node");
        Number potential = Plan?.Potential(node)
            ?? (Reading.Costs is null || HasWholePotentials ? Number.From(potentials[node]) : Reading.Costs.Potential(node) - (Wide?.Origin ?? 0));
        return IsNegated ? -potential : potential;
    }

    public Number Leftover(int node) =>
        InputErrors.CheckIndex(node, NodeCount, "node") < Rows && Limit is not null && Entries >= 0 ? (_withheld[node] < 0 ? 0 : Reading.FlowUnit.ToNumber(Units(_withheld[node])))
        : Wide is not null ? Wide.Leftovers[node]
        : Reading.FlowUnit.ToNumber(Plan?.Leftovers[node] ?? Flows.Leftover(node));

    public (int Row, int Column) Cell(int entry) => CellOf(Shown(entry));

    /// <summary>The flow of an arc, or of an entry of a matrix's plan.</summary>
    public Number Amount(int entry) => Wide is null
        ? Reading.FlowUnit.ToNumber(NarrowUnits(Shown(entry)))
        : Reading.FlowUnit.ToNumber(whole.Problem.IsMatrix ? Units(Shown(entry)) : Wide[entry]);

    /// <summary>The same as a long, or as the nearest double.</summary>
    public T Amount<T>(int entry, string array)
        where T : INumber<T> => typeof(T) == typeof(double) && Wide is null
        ? T.CreateTruncating(Reading.FlowUnit.ToDouble(NarrowUnits(Shown(entry))))
        : Convert<T>(Amount(entry), array, entry);

    /// <summary>A potential times a sign, as a long or as the nearest double.</summary>
    public T Potential<T>(int node, int sign, string array, int index)
        where T : INumber<T> => typeof(T) == typeof(double) && Wide is null && (Plan?.NearestPotential(node) ?? Reading.Costs?.NearestPotential(node)) is { } nearest
        ? T.CreateTruncating((IsNegated ? -sign : sign) * nearest)
        : Convert<T>(sign * Potential(node), array, index);

    public ReadOnlySpan<long> NarrowFlows()
    {
        if (HasNarrowFlows && Flows.Narrow.Length == ArcCount)
        {
            return Flows.Narrow;
        }

        if (_flows.Length != ArcCount || Reading.Plan is not null)
        {
            _ = ArcCount > 0 || Reading.Plan is not null ? Flow(0) : 0;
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
        if (_potentials.Length != NodeCount)
        {
            _potentials.Reserve(NodeCount);
            bool areWhole = HasWholePotentials;
            for (int node = 0; node < NodeCount; node++)
            {
                long narrow = areWhole ? (long)potentials[node] : 0;
                _potentials.Pointer[node] = areWhole && narrow == potentials[node] ? narrow : Convert<long>(Potential(node), "potential", node);
            }

            _potentials.Reset(NodeCount);
        }

        return _potentials.Span;
    }

    /// <exception cref="OverflowException">T is long, and the value is not a 64-bit integer.</exception>
    public static T Convert<T>(Number value, string array, int index)
        where T : INumber<T> => typeof(T) != typeof(long) ? T.CreateTruncating((double)value)
        : value.IsInt64 ? T.CreateTruncating((long)value)
        : throw new OverflowException($"{array}[{index}] is {value}, which is not a 64-bit integer.");

    private int Shown(int entry) => Limit is null ? entry : _shown[entry];

    private (int Row, int Column) CellOf(int entry) =>
        Plan is { } plan ? (plan.Cells[entry].Row, plan.Cells[entry].Column) : Math.DivRem(Wide?.Used[entry].Arc ?? Flows[entry].Arc, whole.Problem.Columns);

    private Int128 NarrowUnits(int entry) => Plan?.Cells[entry].Amount ?? Flows[entry].Flow;

    private BigInteger Units(int entry) => Wide?.Used[entry].Flow ?? NarrowUnits(entry);

    // Returns what the limit's column added to the cost.
    private Number HideLimit(double limit)
    {
        BigInteger withheld = 0;
        _shown.Clear();
        _withheld.Reset(Rows).Fill(-1);
        for (int entry = 0; entry < Entries; entry++)
        {
            if (CellOf(entry) is var (row, column) && column == Columns)
            {
                (_withheld[row], withheld) = (entry, withheld + Units(entry));
            }
            else
            {
                _shown.Add(entry);
            }
        }

        var price = Term.Binary(limit);
        return new Unit(IsBinary: true, price.Exponent).ToExact(price.Significand) * Reading.FlowUnit.ToExact(withheld);
    }
}
