using Dnepsa.Contract;
using Dnepsa.Model;

namespace Dnepsa.Steering;

/// <summary>Solves a problem in whole numbers: gives it the hub that its supply rule needs, and runs an engine.</summary>
internal sealed class WholeSolver
{
    private readonly Job _job;
    private readonly Pilot _pilot;

    public WholeSolver(Watch watch) => _pilot = new(_job = new(watch));

    public Problem Problem => _job.Problem;

    public Placement Placement => _job.Placement;

    public Answer Answer => _job.Answer;

    public Watch Watch => _job.Watch;

    /// <summary>DNEPSA's counted work in the last solve, in looks.</summary>
    public double Work => _pilot.Work;

    public void Free() => _job.Free();

    /// <summary>Drops the placement, which the problem has left behind.</summary>
    public void Forget() => Skip(default);

    /// <summary>Solves <see cref="Problem"/>, which has no hub unless it is a maximum flow.</summary>
    public void Solve(Survey survey, in Request request, WarmStart start)
    {
        _job.Request = request;
        Answer.Reset();
        if (Watch.ShouldStop())
        {
            Skip(start);
            return;
        }

        if (Problem.Hub == HubArcs.Terminals)
        {
            Run(survey with { LeastCost = -1 }, start, HubArcs.Terminals, 0);
            return;
        }

        Int128 gap = 0;
        for (int node = 0; node < Problem.GivenNodes; node++)
        {
            gap += Problem.Supplies[node];
        }

        SupplyRule rule = request.SupplyRule;
        if (rule == SupplyRule.ShipMost)
        {
            ShipMost(survey, start, gap);
        }
        else if (gap == 0 && rule == SupplyRule.Exact)
        {
            Run(survey, start, HubArcs.None, 0);
        }
        else if (rule == SupplyRule.SupplyAtMost ? gap >= 0 : rule == SupplyRule.DemandAtMost && gap <= 0)
        {
            Run(survey, start, rule == SupplyRule.SupplyAtMost ? HubArcs.Unshipped : HubArcs.Unmet, -gap);
        }
        else
        {
            (Answer.Status, Answer.Infeasibility, Answer.Shortfall) = (SolveStatus.Infeasible, Infeasibility.Unbalanced, gap);
            Skip(start);
        }
    }

    // No engine runs, but a later solve may still resume from an earlier one.
    private void Skip(WarmStart start)
    {
        _pilot.Forget();
        if (start.Resumes)
        {
            Placement.Extend(Problem, start.KeptArcs);
        }
        else
        {
            Placement.Reset(Problem);
        }
    }

    // The shortfall of a try at serving the smaller side in full is exactly what must be left on both sides.
    private void ShipMost(Survey survey, WarmStart start, Int128 gap)
    {
        Run(survey, start, gap >= 0 ? HubArcs.Unshipped : HubArcs.Unmet, -gap);
        if (Answer.Status != SolveStatus.Infeasible)
        {
            return;
        }

        const HubArcs Both = HubArcs.Unshipped | HubArcs.Unmet;
        Int128 unshipped = Answer.Shortfall + Int128.Max(gap, 0);
        Run(survey, new WarmStart { Resumes = true, KeptArcs = Problem.GivenArcs }, Both | HubArcs.SecondHub, -unshipped, unshipped - gap);
        if (Answer.Status == SolveStatus.Infeasible)
        {
            // The lower bounds are to blame. With one hub, one side of the cut is free of it and shows that.
            Run(survey, default, Both, -gap);
        }
    }

    private void Run(Survey survey, WarmStart start, HubArcs hub, Int128 hubSupply, Int128 secondHubSupply = default)
    {
        (Problem.Hub, Problem.HubSupply, Problem.SecondHubSupply) = (hub, hubSupply, secondHubSupply);
        Algorithm asked = _job.Request.Algorithm;
        bool textbook = asked.IsTextbook();
        if (!textbook || Problem.Tolerance == 0)
        {
            _pilot.Solve(survey, asked, start);
        }

        // Only the fast engines can stop short of round-off, and find the whole shortfall that a supply rule needs.
        if (textbook && (Problem.Tolerance > 0 || (hub != HubArcs.None && Answer.Status == SolveStatus.Infeasible)))
        {
            _pilot.Solve(survey, Algorithm.Dnepsa, default);
        }

        if (Answer.Status != SolveStatus.Infeasible)
        {
            (Answer.Infeasibility, Answer.Shortfall) = (Infeasibility.None, 0);
        }

        if (Answer.Status == SolveStatus.Optimal)
        {
            Answer.Proof.Clear();
            Answer.Flows.SortCells();
            NormalizePotentials();
        }
        else if (Answer.Status == SolveStatus.Unbounded && hub == HubArcs.Terminals)
        {
            // The cycle without its two hub arcs is a path from a source to a sink.
            Span<int> cycle = Answer.Proof.Span;
            int feed = 0;
            while (Problem.Tail(cycle[feed]) != Problem.GivenNodes)
            {
                feed++;
            }

            cycle[..(feed + 1)].Reverse();
            cycle[(feed + 1)..].Reverse();
            cycle.Reverse();
            Answer.Proof.Resize(cycle.Length - 2);
        }
    }

    // Potentials are unique only up to a constant. The hub's is zero; with no hub, they are centred if they would not fit.
    private void NormalizePotentials()
    {
        Span<Int128> potentials = Placement.Potentials;
        Int128 offset = Problem.Hub == HubArcs.None ? 0 : potentials[Problem.GivenNodes];
        if (Problem.Hub == HubArcs.None && Answer.CostBits == 128)
        {
            Int128 least = Int128.MaxValue, greatest = Int128.MinValue;
            foreach (Int128 potential in potentials)
            {
                (least, greatest) = (Int128.Min(least, potential), Int128.Max(greatest, potential));
            }

            offset = least < long.MinValue || greatest > long.MaxValue ? (least + greatest + 1) >> 1 : 0;
        }

        for (int node = 0; offset != 0 && node < potentials.Length; node++)
        {
            potentials[node] -= offset;
        }
    }
}
