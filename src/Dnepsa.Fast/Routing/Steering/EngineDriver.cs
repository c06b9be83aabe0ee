using Dnepsa.Engines.Contract;
using Dnepsa.Engines.Textbook;
using Dnepsa.Reductions;

namespace Dnepsa.Routing;

/// <summary>
/// Solves a balanced problem. It is the one place that decides which engine runs next, and it applies the remedies
/// that the supervisor calls for.
/// </summary>
internal sealed class EngineDriver(Job job, IFlowSolver solver) : IRoute<Problem>
{
    // Each round of capacity scaling uncovers this many bits. Fewer make more rounds, and each must reopen the basis.
    private const int CapacityStep = 5;

    private readonly Contender _leader = new(job);
    private readonly Supervisor _supervisor = new(job);
    private readonly DualStart _start = new(job);
    private readonly AcyclicStart _acyclic = new();
    private readonly Store<int> _cycle = new(solver.Work.Kept);
    private readonly Insurance _insurance = new(job);
    private TightFlow? _tightFlow;
    private CostBits? _costBits;
    private SampledStart? _sampler;
    private CoarseStart? _coarser;

    // Of the present solve.
    private Algorithm _credited;
    private bool _hasSampled;

    private Algorithm Asked => job.Request.Algorithm;

    public Outcome? TrySolve(in Problem problem, in Request request, Start start)
    {
        if (!request.Algorithm.IsTextbook())
        {
            return Solve(problem, request, start);
        }

        // Only the fast engines can stop short of round-off, and find the whole shortfall that a hub needs.
        Outcome? byTheBook = problem.Tolerance == 0 ? Solve(problem, request, start) : null;
        bool suffices =
            byTheBook is { Status: var status } && (status != SolveStatus.Infeasible || problem.Hub == HubArcs.None);
        return suffices ? byTheBook : Solve(problem, request with { Algorithm = Algorithm.Dnepsa }, default);
    }

    private Outcome Solve(in Problem problem, in Request request, Start start)
    {
        start = job.Begin(problem, request, start);
        job.KeptFlows = 0;
        _hasSampled = false;
        Ending ending = Asked.IsTextbook() ? RunTextbook() : RunFast(start);
        if (ending == Ending.NegativeCycle)
        {
            return ProveUnbounded(problem, request);
        }

        Outcome outcome = job.Conclude(ending, _credited);
        outcome = outcome with
        {
            IsSettled = problem.Hub == HubArcs.None && !Asked.IsTextbook(),
            Effort = outcome.Effort with { HasSampled = _hasSampled },
        };
        if (!outcome.IsOptimal)
        {
            return outcome;
        }

        job.Findings.Flows.SortCells();
        NormalizePotentials();
        Invariants.AssertPrimalFeasible(problem, outcome);
        return outcome with { Potentials = job.Snapshot, Basis = job.Snapshot };
    }

    // A negative cycle makes the problem unbounded only if some flow is feasible.
    private Outcome ProveUnbounded(in Problem problem, in Request request)
    {
        _cycle.CopyFrom(job.Findings.Proof.Span);
        Outcome feasible = Solve(problem.WithoutCosts(), request, default) with { IsSettled = false };
        return feasible.IsOptimal
            ? feasible with
            {
                Status = SolveStatus.Unbounded,
                Proof = _cycle,
                Potentials = null,
                Basis = null,
            }
            : feasible;
    }

    // Potentials are unique only up to a constant. The hub's is zero; with no hub, they are centred if they would not
    // fit.
    private void NormalizePotentials()
    {
        Span<Int128> potentials = job.Snapshot.Potentials;
        Int128 offset = 0;
        if (job.Problem.Hub != HubArcs.None)
        {
            offset = potentials[job.Problem.GivenNodes];
        }
        else if (job.Findings.CostBits == 128)
        {
            (Int128 least, Int128 greatest) = Width.Range(potentials);
            offset = least < long.MinValue || greatest > long.MaxValue ? (least + greatest + 1) >> 1 : 0;
        }

        for (int node = 0; offset != 0 && node < potentials.Length; node++)
        {
            potentials[node] -= offset;
        }
    }

    private Ending RunTextbook()
    {
        Credit(Asked);
        return new TextbookEngine().Run(job);
    }

    private Ending RunFast(Start start)
    {
        Algorithm engine = Asked switch
        {
            Algorithm.Auto => job.Request.FavoursPrimal ? Algorithm.Primal : Algorithm.Dnepsa,
            Algorithm.PushRelabel => Algorithm.CostScaling,
            _ => Asked,
        };
        Credit(engine);
        return _start.TryMake(start) ? Steer(engine, start.IsCold) : Ending.NegativeCycle;
    }

    // Names the engine in the outcome, by the name that it was asked for.
    private void Credit(Algorithm engine)
    {
        _credited = engine == Algorithm.CostScaling && Asked == Algorithm.PushRelabel ? Asked : engine;
        job.Monitor.Engine = _credited;
    }

    private Ending Steer(Algorithm engine, bool isCold)
    {
        try
        {
            job.Supervisor = _supervisor;
            _supervisor.Begin();
            Begin(engine);
            if (isCold)
            {
                ImproveColdStart();
            }

            return RunToTheEnd();
        }
        catch (SolveStoppedException)
        {
            _leader.Save();
            throw;
        }
        finally
        {
            _insurance.Close();
            _leader.Close();
        }
    }

    private void ImproveColdStart()
    {
        if (_leader.Engine == Algorithm.Primal)
        {
            job.Snapshot.EmptyArcs();
            return;
        }

        // A copy is made only of a dear problem, and so is dear too.
        bool isDear = job.Request.Origin == Origin.CoarseCopy && CoarseStart.MaySuit(job.Problem, job.Tuning);
        if (isDear && TryStartFromCopy())
        {
            return;
        }

        if (AcyclicStart.MaySuit(job))
        {
            _acyclic.Improve(job);
        }

        if (job.Problem.Hub is HubArcs.Unshipped or HubArcs.Unmet && job.Problem.HubSupply != 0)
        {
            job.Snapshot.LeaveAllToHub(job.Problem);
        }
    }

    private void Begin(Algorithm engine)
    {
        Credit(engine);
        _leader.Begin(engine);
    }

    private Ending RunToTheEnd()
    {
        bool isInsured = Asked == Algorithm.Auto;
        while (true)
        {
            job.Budget = Math.Min(
                isInsured ? _insurance.NextTurn : double.PositiveInfinity,
                job.Request.MostWork ?? double.PositiveInfinity
            );
            Ending ending = _leader.TakeTurn();
            switch (ending)
            {
                case Ending.Paused when job.Work >= job.Request.MostWork:
                    return ending;
                case Ending.Paused or Ending.Yielded:
                    Apply(_supervisor.TakeRemedy());
                    break;
                case Ending.GaveUp:
                    _start.TryMake(default);
                    Begin(Algorithm.Dnepsa);
                    break;
                case Ending.Unfinished:
                    Begin(Algorithm.Dnepsa);
                    break;
                case Ending.Optimal when _leader.Engine == Algorithm.CostScaling:
                    _leader.Begin(Algorithm.Dnepsa);
                    break;
                case Ending.Optimal or Ending.Infeasible when job.CapacityBits > 0:
                    job.CapacityBits = Math.Max(0, job.CapacityBits - CapacityStep);
                    break;
                default:
                    return ending;
            }

            double workLeft = _leader.Engine == Algorithm.Dnepsa ? _supervisor.WorkLeft : 0;
            if (!isInsured || ending != Ending.Paused || _insurance.TryWin(workLeft) is not { } won)
            {
                continue;
            }

            // DNEPSA checks the winner's basis, and reads the flows from it.
            _leader.Begin(Algorithm.Dnepsa);
            _insurance.HandBack();
            Credit(Algorithm.CostScaling);
            job.CapacityBits = 0;
            isInsured = false;
            if (won == Ending.Infeasible)
            {
                return won;
            }
        }
    }

    private void Apply(Remedy remedy)
    {
        switch (remedy)
        {
            case Remedy.TightFlow:
                FinishTick();
                break;
            case Remedy.LeadingBits:
                StartFromLeadingBits();
                break;
            case Remedy.CoarseStart:
                TryStartFromCopy();
                break;
            case Remedy.CapacityScaling:
                job.CapacityBits = _supervisor.CapacityBits;
                break;
            case Remedy.Sample:
                StartFromSample();
                break;
            case Remedy.Primal:
                Credit(Algorithm.Primal);
                _leader.HandOver();
                break;
        }
    }

    private void FinishTick()
    {
        _tightFlow ??= new TightFlow(solver.NewInner());
        double sent = _tightFlow.Improve(job.Problem, job.Snapshot, job.Tuning);
        job.Work += StalledClock.WorkOfRemedy * (job.Problem.NodeCount + job.Problem.ArcCount);
        _supervisor.NoteTightFlow(sent);
    }

    private void StartFromLeadingBits()
    {
        _costBits ??= new CostBits(solver.NewInner(), job.Scratch);
        BasisSnapshot? basis = _costBits.FindBasis(job.Problem, job.Request, out double work);
        job.Work += work;
        if (basis is not null)
        {
            job.Snapshot.CopyFrom(basis);
            _start.TryMake(Start.Resuming(job.Problem.ArcCount));
            _supervisor.NoteGoodStart();
        }
    }

    private bool TryStartFromCopy()
    {
        _coarser ??= new CoarseStart(solver);
        ReadOnlySpan<long> potentials = _coarser.FindPotentials(job.Problem, job.Request, out Effort effort);
        job.Work += effort.Work;
        job.NoteBytes(effort.WorkingBytes);
        if (potentials.IsEmpty)
        {
            return false;
        }

        _leader.Begin(Algorithm.Dnepsa);
        job.CapacityBits = 0;
        job.Snapshot.Reset(job.Problem, potentials);
        _supervisor.NoteGoodStart();
        return true;
    }

    private void StartFromSample()
    {
        _hasSampled = true;
        _sampler ??= new SampledStart(solver.NewInner(), job.Scratch);
        Request request = new(_supervisor.MayUsePrimal ? Algorithm.Auto : Algorithm.Dnepsa, job.Tuning);
        Algorithm? next = _sampler.FindPotentials(job.Problem, request, out ReadOnlySpan<long> potentials);
        _supervisor.NoteSample(isBipartite: next is not null);
        if (!potentials.IsEmpty)
        {
            job.Snapshot.Reset(
                job.Problem,
                potentials,
                job.Problem.Statistics.HasFixedArcs ? 0 : job.Problem.GivenArcs
            );
        }

        if (next == Algorithm.Primal)
        {
            Begin(Algorithm.Primal);
        }
    }
}
