using Dnepsa.Flooding;
using Dnepsa.Model;

namespace Dnepsa.Engine;

/// <summary>What a solve may take over from the one before.</summary>
internal readonly ref struct WarmStart
{
    /// <summary>Whether the placement still holds the last solve's potentials, and the states of its first arcs.</summary>
    public bool Resumes { get; init; }

    public int KeptArcs { get; init; }

    /// <summary>Whether every kept arc outside <see cref="EditedArcs"/> is as it was.</summary>
    public bool KnowsEdits { get; init; }

    public ReadOnlySpan<int> EditedArcs { get; init; }

    /// <summary>The caller's start potentials, which replace the last solve's.</summary>
    public ReadOnlySpan<Int128> Potentials { get; init; }
}

/// <summary>Solves a balanced problem: finds a dual feasible start, then runs the narrowest engine that is safe.</summary>
internal sealed class FastEngine(Placement placement, Watch watch, Answer answer)
{
    private const int WideFlows = 2;

    // Cost and flow bits: 32 and 64, 64 and 64, 64 and 128, 128 and 128.
    private readonly IEngine?[] _engines = new IEngine?[4];
    private readonly Strategy _strategy = new();
    private readonly LabelCorrection _correction = new();
    private SampledStart? _sampler;
    private PushRelabel? _pushRelabel;

    /// <summary>Whether the last solve left every arc at the bound that its reduced cost asks for.</summary>
    private bool _settled;

    /// <summary>Whether the last solve turned to a sample.</summary>
    public bool HasSampled { get; private set; }

    /// <summary>Notes that the placement has fallen behind the problem, so that the next solve places every arc.</summary>
    public void Forget() => _settled = false;

    public void Solve(Problem problem, Survey survey, Algorithm algorithm, Tuning tuning, WarmStart start)
    {
        answer.Algorithm = algorithm == Algorithm.Auto ? Algorithm.Dnepsa : algorithm;
        Ending ending = MakeDualFeasible(problem, survey, start);
        bool hasNegativeCycle = ending == Ending.Infeasible;
        (_settled, HasSampled) = (false, false);
        if (hasNegativeCycle)
        {
            // Such a cycle makes the problem unbounded only if some flow is feasible.
            problem.IgnoreCosts = true;
            survey = survey with { LeastCost = 0, GreatestCost = 0 };
            ending = MakeDualFeasible(problem, survey, default);
        }

        if (ending != Ending.Stopped)
        {
            _strategy.Begin(problem.NodeCount, problem.ArcCount, tuning, mayHandOver: algorithm == Algorithm.Auto);
            _strategy.MaySample = SampledStart.MaySuit(problem, survey, tuning);
            ending = Pivot(problem, survey);
        }

        problem.IgnoreCosts = false;
        _settled = ending != Ending.Stopped && !hasNegativeCycle;
        answer.Status = ending switch
        {
            Ending.Optimal => hasNegativeCycle ? SolveStatus.Unbounded : SolveStatus.Optimal,
            Ending.Infeasible => SolveStatus.Infeasible,
            _ => SolveStatus.Limit,
        };
    }

    private Ending MakeDualFeasible(Problem problem, in Survey survey, WarmStart start)
    {
        if (Place(problem, survey, start))
        {
            return Ending.Optimal;
        }

        answer.Proof.Clear();
        Ending ending = _correction.Run(problem, placement, watch, ref answer.Proof);
        answer.WorkingBytes = Math.Max(answer.WorkingBytes, _correction.Bytes + problem.ArcCount);
        if (ending == Ending.Optimal)
        {
            placement.PlaceFrom(problem, 0);
        }

        return ending;
    }

    private bool Place(Problem problem, in Survey survey, WarmStart start)
    {
        if (!start.Potentials.IsEmpty)
        {
            placement.Reset(problem);
            start.Potentials.CopyTo(placement.Potentials);
            return placement.PlaceFrom(problem, 0);
        }

        // Potentials that have drifted past any that a cold solve reaches would only widen the integers.
        if (start.Resumes && placement.LargestPotential <= 2 * (survey.LargestCost + 1) * problem.NodeCount)
        {
            placement.Extend(problem, start.KeptArcs);
            bool placed = true, sparing = start.KnowsEdits && _settled;
            foreach (int arc in sparing ? start.EditedArcs : default)
            {
                placed &= placement.Place(problem, arc);
            }

            return placement.PlaceFrom(problem, sparing ? start.KeptArcs : 0) && placed;
        }

        placement.Reset(problem);
        bool plain = survey.LeastCost >= 0 && !survey.HasFixedArcs;
        if (!plain && problem.IsMatrix)
        {
            placement.PlaceCells(problem);
        }
        else if (survey.LeastCost < 0)
        {
            placement.LiftDeadEnds(problem);
        }

        return placement.PlaceFrom(problem, plain || problem.IsMatrix ? problem.GivenArcs : 0);
    }

    private Ending Pivot(Problem problem, in Survey survey)
    {
        for ((int width, long floodedAt) = (_strategy.Tuning.Narrowest, -1); ;)
        {
            Int128 potential = placement.LargestPotential, largest = Int128.Max(survey.LargestCost, 2 * potential);
            int forCosts = largest <= Width.Limit<int>() ? 0 : largest <= Width.Limit<long>() ? 1 : 3;
            int forFlows = placement.FlowMagnitude(problem, _strategy.GrainBits) < Width.Never<long>() / 8 ? 0 : WideFlows;
            width = Math.Max(width, Math.Max(forCosts, forFlows));
            IEngine engine = _engines[width] ??= Create(width);
            _strategy.MayFlood &= width < WideFlows;
            if (answer.Algorithm == Algorithm.PushRelabel)
            {
                Ending flood = width < WideFlows ? Flood(problem, survey, engine) : Ending.HandOver;
                if (flood == Ending.Stopped)
                {
                    return flood;
                }

                (floodedAt, answer.Algorithm) = (flood == Ending.Optimal ? watch.Pivots : -1, Algorithm.Dnepsa);
                continue;
            }

            Ending ending = engine.Run(problem, placement, _strategy, watch, answer, potential);
            switch (ending)
            {
                case Ending.TooNarrow:
                    width = Math.Min(width + 1, _engines.Length - 1);
                    break;
                case Ending.GiveUp when MakeDualFeasible(problem, survey, default) == Ending.Stopped:
                    return Ending.Stopped;
                case Ending.Flood:
                    answer.Algorithm = Algorithm.PushRelabel;
                    break;
                case Ending.Sample:
                    HasSampled = true;
                    answer.Algorithm = (_sampler ??= new(watch)).Place(problem, survey, placement, _strategy) ? Algorithm.Dnepsa : Algorithm.Primal;
                    break;
                case Ending.Optimal or Ending.Infeasible when _strategy.GrainBits > 0:
                    _strategy.RefineGrain();
                    break;
                case Ending.Optimal or Ending.Infeasible or Ending.Stopped:
                    answer.Algorithm = watch.Pivots == floodedAt && ending != Ending.Stopped ? Algorithm.PushRelabel : answer.Algorithm;
                    return ending;
            }
        }
    }

    // What push-relabel leaves is checked arc by arc, like any warm start.
    private Ending Flood(Problem problem, in Survey survey, IEngine engine)
    {
        placement.Near.Forget();
        Ending ending = (_pushRelabel ??= new()).Run(problem, placement, engine, _strategy.FloodRounds, watch, answer);
        if (ending == Ending.Stopped || placement.PlaceFrom(problem, 0))
        {
            return ending;
        }

        // An unlimited arc has filled its 64-bit room, so the flow is of no use.
        return MakeDualFeasible(problem, survey, default) == Ending.Stopped ? Ending.Stopped : Ending.HandOver;
    }

    private static IEngine Create(int width) => width switch
    {
        0 => new Engine<int, long>(),
        1 => new Engine<long, long>(),
        2 => new Engine<long, Int128>(),
        _ => new Engine<Int128, Int128>(),
    };
}
