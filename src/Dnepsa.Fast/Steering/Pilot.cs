using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Textbook;

namespace Dnepsa.Steering;

/// <summary>Solves a balanced problem. It is the one place that decides which engine runs next, and from what start.</summary>
internal sealed class Pilot(Job job, Pilot.Role role = default)
{
    // Each round of capacity scaling uncovers this many bits. Fewer make more rounds, and each must reopen the basis.
    private const int CapacityStep = 5;

    private readonly Engines?[] _engines = new Engines?[Engines.Widths];
    private readonly Supervisor _supervisor = new();
    private readonly DualStart _start = new(job);
    private SampledStart? _sampler;
    private CoarseStart? _coarser;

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

    /// <summary>Notes that the placement has fallen behind the problem, so that the next solve places every arc.</summary>
    public void Forget() => _start.IsSettled = false;

    public void Solve(Survey survey, Algorithm asked, WarmStart start)
    {
        (Ending ending, Algorithm engine) = asked.IsTextbook() ? RunTextbook(asked) : RunFast(survey, asked, start);
        job.Answer.Algorithm = engine == Algorithm.CostScaling && asked == Algorithm.PushRelabel ? asked : engine;
        job.Answer.Status = ending switch
        {
            Ending.Optimal => SolveStatus.Optimal,
            Ending.Infeasible => SolveStatus.Infeasible,
            Ending.Unbounded => SolveStatus.Unbounded,
            _ => SolveStatus.Limit,
        };
    }

    private (Ending, Algorithm) RunTextbook(Algorithm asked)
    {
        Forget();
        return (new TextbookEngine().Run(job), asked);
    }

    private (Ending, Algorithm) RunFast(Survey survey, Algorithm asked, WarmStart start)
    {
        Algorithm engine = asked switch { Algorithm.Auto => Algorithm.Dnepsa, Algorithm.PushRelabel => Algorithm.CostScaling, _ => asked };
        Ending ending = _start.Make(survey, start);
        bool hasNegativeCycle = ending == Ending.Infeasible;
        (_start.IsSettled, HasSampled) = (false, false);
        if (hasNegativeCycle)
        {
            // Such a cycle makes the problem unbounded only if some flow is feasible.
            job.Problem.IgnoreCosts = true;
            survey = survey with { LeastCost = 0, GreatestCost = 0 };
            ending = _start.Make(survey, default);
        }

        if (ending != Ending.Stopped)
        {
            bool isCold = start.Potentials.IsEmpty && !start.Resumes;
            bool hasCoarseStart = isCold && engine == Algorithm.Dnepsa && SuitsCoarseStart(survey) && (_coarser ??= new(job.Watch)).TryPlace(job, asked);
            (job.Supervisor, job.CapacityBits, job.LargestCost) = (_supervisor, 0, survey.LargestCost);
            _supervisor.Begin(job, isFree: asked == Algorithm.Auto, SampledStart.MaySuit(job.Problem, survey, job.Tuning), hasCoarseStart, role);
            (ending, engine) = Steer(survey, engine);
        }

        job.Problem.IgnoreCosts = false;
        _start.IsSettled = ending != Ending.Stopped && !hasNegativeCycle;
        return (ending == Ending.Optimal && hasNegativeCycle ? Ending.Unbounded : ending, engine);
    }

    // A copy's own supplies need not look smooth, as groups of four are large beside its features.
    private bool SuitsCoarseStart(in Survey survey) =>
        SmoothSupplies.Fires(job.Problem, survey, job.Tuning, role == Role.CoarseCopy ? 0 : job.Tuning.SmoothShare);

    // Returns how the solve ended, and the engine that finished it.
    private (Ending, Algorithm) Steer(in Survey survey, Algorithm engine)
    {
        long pivotsAfterScaling = -1;
        for (int width = job.Tuning.Narrowest; ;)
        {
            if (job.Watch.IsOver())
            {
                return (Ending.Stopped, engine);
            }

            job.LargestPotential = job.Placement.LargestPotential;
            width = Math.Max(width, Engines.WidthFor(job, survey));
            Ending ending = Run(_engines[width] ??= Engines.Create(width), ref engine);
            switch (ending)
            {
                case Ending.Stopped:
                    return (ending, engine);
                case Ending.TooNarrow:
                    width = Math.Min(width + 1, Engines.Widths - 1);
                    break;
                case Ending.Yielded:
                    engine = ChangeCourse(survey);
                    break;
                case Ending.GaveUp when _start.Make(survey, default) == Ending.Stopped:
                    return (Ending.Stopped, Algorithm.Dnepsa);
                case Ending.GaveUp when engine == Algorithm.Primal && _supervisor.TryTakeCostScaling():
                    (job.CapacityBits, engine) = (0, Algorithm.CostScaling);
                    break;
                case Ending.GaveUp or Ending.Unfinished:
                    engine = Algorithm.Dnepsa;
                    break;
                case Ending.Optimal when engine == Algorithm.CostScaling:
                    (pivotsAfterScaling, engine) = (job.Watch.Pivots, Algorithm.Dnepsa);
                    break;
                case Ending.Optimal or Ending.Infeasible when job.CapacityBits > 0:
                    job.CapacityBits = Math.Max(0, job.CapacityBits - CapacityStep);
                    break;
                default:
                    return (ending, job.Watch.Pivots == pivotsAfterScaling ? Algorithm.CostScaling : engine);
            }
        }
    }

    // The primal simplex takes over the open basis, which keeps the flows on the artificial arcs and the rates.
    private Ending Run(Engines engines, ref Algorithm engine)
    {
        try
        {
            job.Budget = _supervisor.BeginRun(engine);
            Ending ending = engines[engine].Run(job);
            if (ending == Ending.Yielded && _supervisor.Remedy == Remedy.Primal)
            {
                job.Budget = _supervisor.BeginRun(engine = Algorithm.Primal);
                ending = engines[engine].Run(job);
            }

            return ending;
        }
        finally
        {
            engines.CloseBasis();
        }
    }

    private Algorithm ChangeCourse(in Survey survey)
    {
        switch (_supervisor.Remedy)
        {
            case Remedy.CostScaling:
                job.CapacityBits = 0;
                return Algorithm.CostScaling;
            case Remedy.Sample:
                HasSampled = true;
                Algorithm? next = (_sampler ??= new(job.Watch)).Place(job, survey, _supervisor.MayUsePrimal);
                _supervisor.IsBipartite = next is not null;
                return next ?? Algorithm.Dnepsa;
            default:
                job.CapacityBits = _supervisor.CapacityBits;
                return Algorithm.Dnepsa;
        }
    }
}
