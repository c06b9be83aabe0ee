using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using Dnepsa.Steering;

namespace Dnepsa;

/// <summary>
/// Solves minimum-cost flow problems exactly. Keep one for each thread and reuse it: a repeated solve in whole numbers
/// allocates nothing on the managed heap.
/// </summary>
/// <example>
/// <code>
/// var network = new Network(2);
/// network.SetSupply(0, 5);
/// network.SetSupply(1, -5);
/// network.AddArc(0, 1, cost: 3);
/// Console.WriteLine(new Solver().Solve(network).Cost);
/// </code>
/// </example>
public sealed unsafe partial class Solver
{
    private readonly WholeSolver _whole = new(new());
    private readonly StartPotentials _startPotentials = new();
    private readonly Results _results;
    private RealSolver? _real;
    private bool _busy;
    private bool _skipsCost;

    // What the next solve of the same network may rely on.
    private bool _canResume;
    private bool _wasPlain;
    private Survey _survey;

    /// <summary>Makes a solver. It takes memory only when it solves.</summary>
    public Solver() => _results = new(_whole);

    private RealSolver Real => (_real ??= new(_whole, _startPotentials)).Wanting(!_skipsCost);

    /// <summary>Frees the native memory that all solvers have pooled, at most 256 MiB, and returns its size in bytes.</summary>
    public static long ReleaseMemory() => BlockPool.Release();

    /// <summary>
    /// Solves a network. If it is the one that this solver solved last, the solve goes on from there, whatever has been
    /// changed or added since.
    /// </summary>
    public Solution Solve(Network network, in SolveOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(network);
        if (network.RuleFor(options.SupplyRule) is var rule && rule != options.SupplyRule)
        {
            return Solve(network, options with { SupplyRule = rule });
        }

        bool resumes = _canResume && _results.Network == network && _results.Mark.Life == network.Edits.Now.Life && !options.ColdStart;
        bool plain = network.IsWhole && network.Kind != ProblemKind.MaxFlow && options.SupplyRule == SupplyRule.Exact;
        ReadOnlySpan<int> edited = default;
        WarmStart start = new()
        {
            Resumes = resumes,
            KeptArcs = resumes ? _results.ArcCount : 0,
            KnowsEdits = resumes && plain && _wasPlain && network.Edits.TryGetSince(_results.Mark, out edited),
            EditedArcs = edited,
        };
        using Entry entry = Enter(network, network.NodeCount, options);
        network.Describe(_whole.Problem);
        if (network.IsWhole)
        {
            SolveWhole(options, start);
        }
        else
        {
            _results.Reading = Real.Solve(network.Data, options.Request, options.StartPotentials.Span, start);
        }

        (_canResume, _wasPlain) = (true, plain);
        return _results.End();
    }

    /// <summary>Stops the solve that is calling the progress callback.</summary>
    internal void Cancel() => _whole.Watch.Cancel();

    /// <summary>Forgets the last solve and gives back its memory.</summary>
    internal void Free()
    {
        _canResume = false;
        _results.Free();
        _whole.Free();
        _real?.Free();
        _startPotentials.Free();
        _wholeSupplies.Free();
        _realSupplies.Free();
        _copy.Free();
        _matrices?.Free();
        _doubles?.Costs.Free();
    }

    private Entry Enter(Network? network, int nodeCount, in SolveOptions options, bool isMatrix = false)
    {
        if (_busy)
        {
            throw new InvalidOperationException("The solver is in the middle of another solve.");
        }

        options.Check(nodeCount, isMatrix);
        (_busy, _canResume) = (true, false);
        _results.Begin(network, options.SupplyRule);
        _whole.Answer.Flows.Destination = null;
        _whole.Placement.Near.AreWanted = network is { IsWhole: true } && options.SupplyRule == SupplyRule.Exact;
        _whole.Watch.Start(options.Limits);
        _skipsCost = options.SkipsCost;
        network?.NoteSolve(1);
        return new Entry(this, network);
    }

    private void SolveWhole(in SolveOptions options, WarmStart start)
    {
        Problem problem = _whole.Problem;
        if (start.KnowsEdits)
        {
            foreach (int arc in start.EditedArcs)
            {
                _survey.Include(problem, arc);
            }

            for (int arc = start.KeptArcs; arc < problem.GivenArcs; arc++)
            {
                _survey.Include(problem, arc);
            }
        }
        else
        {
            _survey = Survey.Of(problem);
        }

        _whole.Solve(_survey, options.Request, start with { Potentials = _startPotentials.Scale(options.StartPotentials.Span, default) });
        if (options.SupplyRule != SupplyRule.Exact && ExhaustsAnUnlimitedSupply(options.SupplyRule))
        {
            problem.Hub = HubArcs.None;
            _results.Reading = Real.SolveWide(WholeColumn.Of(problem), options.Request);
        }
    }

    // As a plain number, an unlimited supply gives the same answer unless all of it is shipped, or would have to be.
    private bool ExhaustsAnUnlimitedSupply(SupplyRule rule)
    {
        (Problem problem, Answer answer) = (_whole.Problem, _whole.Answer);
        for (int node = 0; answer.Status is SolveStatus.Optimal or SolveStatus.Infeasible && node < problem.GivenNodes; node++)
        {
            Int128 supply = problem.Supplies[node];
            if (Int128.Abs(supply) >= Network.Unlimited && RealData.Loosens(rule, Int128.Sign(supply))
                && (answer.Status == SolveStatus.Infeasible || answer.Flows.Leftover(node) == 0))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Marks the solver and the network as free again, and lets go of the caller's callback.</summary>
    private readonly struct Entry(Solver solver, Network? network) : IDisposable
    {
        public void Dispose()
        {
            solver._whole.Watch.Finish();
            solver._busy = false;
            network?.NoteSolve(-1);
        }
    }
}
