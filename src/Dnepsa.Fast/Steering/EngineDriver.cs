using System.Diagnostics;
using Dnepsa.Contract;
using Dnepsa.MaxFlow;
using Dnepsa.Model;
using Dnepsa.Textbook;

namespace Dnepsa.Steering;

/// <summary>
/// Solves a balanced problem. It is the one place that decides which engine runs next, and from what start.
/// </summary>
internal sealed class EngineDriver(Job job, EngineDriver.Role role = default)
{
    // Each round of capacity scaling uncovers this many bits. Fewer make more rounds, and each must reopen the basis.
    private const int CapacityStep = 5;

    private readonly Engines?[] _engines = new Engines?[Engines.Widths];
    private readonly Supervisor _supervisor = new();
    private readonly DualStart _start = new(job);
    private Algorithm _asked;
    private SampledStart? _sampler;
    private CoarseStart? _coarser;
    private MaxFlowEngine? _maxFlow;

    /// <summary>Whose problem it solves.</summary>
    public enum Role
    {
        Callers,
        Sample,
        CoarseCopy,
    }

    /// <summary>Whether the last solve turned to a sample.</summary>
    public bool HasSampled { get; private set; }

    public double Work => _supervisor.Work;

    /// <summary>
    /// Notes that the snapshot has fallen behind the problem, so that the next solve places every arc.
    /// </summary>
    public void Forget() => _start.IsSettled = false;

    public void Solve(ArcStatistics statistics, Algorithm asked, WarmStart start)
    {
        _asked = asked;
        job.KeptFlows = 0;
        SetStatus(asked.IsTextbook() ? RunTextbook() : RunFast(statistics, start));
    }

    /// <summary>
    /// Solves a problem without costs as a maximum flow, which also ships the most that its hub allows. Returns false
    /// if it is another kind of problem, or needs the other engines after all.
    /// </summary>
    public bool TrySolveAsMaxFlow(in ArcStatistics statistics, WarmStart start)
    {
        bool mayRun = job.Request is { Algorithm: Algorithm.Auto, NeedsNoBasis: true } && job.Tuning.UsesMaxFlow;
        if (!mayRun || !Terminals.Suit(job.Problem, statistics, out int returnArc))
        {
            return false;
        }

        _maxFlow ??= new MaxFlowEngine();
        _maxFlow.ReturnArc = returnArc;
        job.KeptFlows = start.Resumes ? Math.Min(job.KeptFlows, start.KeptArcs) : 0;
        job.Answer.Algorithm = Algorithm.MaxFlow;
        Forget();
        Ending ending = _maxFlow.Run(job);
        if (ending == Ending.Unfinished)
        {
            job.Answer.Reset();
            return false;
        }

        SetStatus(ending);
        return true;
    }

    public void Free() => _maxFlow?.Free();

    private void SetStatus(Ending ending)
    {
        job.Answer.Status = ending switch
        {
            Ending.Optimal => SolveStatus.Optimal,
            Ending.Infeasible => SolveStatus.Infeasible,
            Ending.Unbounded => SolveStatus.Unbounded,
            _ => throw new UnreachableException($"A solve cannot end as {ending}."),
        };
    }

    private Ending RunTextbook()
    {
        Forget();
        Credit(_asked);
        return new TextbookEngine().Run(job);
    }

    private Ending RunFast(ArcStatistics statistics, WarmStart start)
    {
        Algorithm engine = _asked switch
        {
            Algorithm.Auto => Algorithm.Dnepsa,
            Algorithm.PushRelabel => Algorithm.CostScaling,
            _ => _asked,
        };
        Credit(engine);
        HasSampled = false;
        bool hasNegativeCycle = !_start.TryMake(statistics, start);
        if (hasNegativeCycle)
        {
            // Such a cycle makes the problem unbounded only if some flow is feasible.
            job.Problem.IgnoreCosts = true;
            statistics = statistics with { LeastCost = 0, GreatestCost = 0 };
            _start.TryMake(statistics, default);
        }

        bool isCold = start.Potentials.IsEmpty && !start.Resumes;
        bool hasCoarseStart = false;
        if (isCold && engine == Algorithm.Dnepsa && SuitsCoarseStart(statistics))
        {
            _coarser ??= new CoarseStart(job.Monitor);
            hasCoarseStart = _coarser.TryPlace(job, _asked);
        }

        job.Supervisor = _supervisor;
        job.CapacityBits = 0;
        job.LargestCost = statistics.LargestCost;
        _supervisor.Begin(
            job,
            isFree: _asked == Algorithm.Auto,
            SampledStart.MaySuit(job.Problem, statistics, job.Tuning),
            hasCoarseStart,
            role
        );
        Ending ending = Steer(statistics, engine);
        job.Problem.IgnoreCosts = false;
        _start.IsSettled = !hasNegativeCycle;
        return ending == Ending.Optimal && hasNegativeCycle ? Ending.Unbounded : ending;
    }

    // Names the engine in the answer, by the name that it was asked for.
    private void Credit(Algorithm engine) =>
        job.Answer.Algorithm = engine == Algorithm.CostScaling && _asked == Algorithm.PushRelabel ? _asked : engine;

    // A copy's own supplies need not look smooth, as groups of four are large beside its features.
    private bool SuitsCoarseStart(in ArcStatistics statistics) =>
        SmoothSupplies.Fires(job.Problem, statistics, job.Tuning, role == Role.CoarseCopy ? 0 : job.Tuning.SmoothShare);

    private Ending Steer(in ArcStatistics statistics, Algorithm engine)
    {
        long pivotsAfterScaling = -1;
        int width = job.Tuning.Narrowest;
        while (true)
        {
            job.Monitor.Poll(job.Problem.ArcCount);
            job.LargestPotential = job.Snapshot.LargestPotential;
            width = Math.Max(width, Engines.WidthFor(job, statistics));
            Engines engines = _engines[width] ??= Engines.Create(width);
            Ending ending = Run(engines, ref engine);
            switch (ending)
            {
                case Ending.TooNarrow:
                    width = Math.Min(width + 1, Engines.Widths - 1);
                    break;
                case Ending.Yielded:
                    engine = ChangeCourse(statistics);
                    break;
                case Ending.GaveUp:
                    _start.TryMake(statistics, default);
                    engine =
                        engine == Algorithm.Primal && _supervisor.TryTakeCostScaling()
                            ? Algorithm.CostScaling
                            : Algorithm.Dnepsa;
                    job.CapacityBits = engine == Algorithm.CostScaling ? 0 : job.CapacityBits;
                    break;
                case Ending.Unfinished:
                    engine = Algorithm.Dnepsa;
                    break;
                case Ending.Optimal when engine == Algorithm.CostScaling:
                    // DNEPSA checks the basis, and reads the flows from it.
                    pivotsAfterScaling = job.Monitor.Pivots;
                    engine = Algorithm.Dnepsa;
                    break;
                case Ending.Optimal or Ending.Infeasible when job.CapacityBits > 0:
                    job.CapacityBits = Math.Max(0, job.CapacityBits - CapacityStep);
                    break;
                default:
                    Credit(job.Monitor.Pivots == pivotsAfterScaling ? Algorithm.CostScaling : engine);
                    return ending;
            }
        }
    }

    // The primal simplex takes over the open basis, which keeps the flows on the artificial arcs and the rates.
    private Ending Run(Engines engines, ref Algorithm engine)
    {
        try
        {
            Credit(engine);
            job.Budget = _supervisor.BeginRun(engine);
            Ending ending = engines[engine].Run(job);
            if (ending == Ending.Yielded && _supervisor.Remedy == Remedy.Primal)
            {
                engine = Algorithm.Primal;
                Credit(engine);
                job.Budget = _supervisor.BeginRun(engine);
                ending = engines[engine].Run(job);
            }

            return ending;
        }
        finally
        {
            engines.CloseBasis();
        }
    }

    private Algorithm ChangeCourse(in ArcStatistics statistics)
    {
        switch (_supervisor.Remedy)
        {
            case Remedy.CostScaling:
                job.CapacityBits = 0;
                return Algorithm.CostScaling;
            case Remedy.Sample:
                HasSampled = true;
                _sampler ??= new SampledStart(job.Monitor);
                Algorithm? next = _sampler.Place(job, statistics, _supervisor.MayUsePrimal);
                _supervisor.IsBipartite = next is not null;
                return next ?? Algorithm.Dnepsa;
            default:
                job.CapacityBits = _supervisor.CapacityBits;
                return Algorithm.Dnepsa;
        }
    }
}
