using Dnepsa.Engines.Local;
using Dnepsa.Networks;

namespace Dnepsa.Routing;

/// <summary>
/// Solves a <see cref="Network"/>, and alone knows whether that may go on from the last solve: by an open optimum after a
/// few edits, and otherwise by the engines from their snapshot.
/// </summary>
internal sealed class LastSolve(NetworkSolver solver)
{
    private readonly FlowHistory _history = new(solver.Work.Kept);
    private Reoptimizer? _ofBases;
    private Reoptimizer? _ofCuts;

    // The one of those that was tried last. Only that one can be open.
    private Reoptimizer? _reoptimizer;

    // Of the last solve. There is no network if that was of something else, or failed.
    private Network? _network;
    private EditMark _mark;
    private Goal _goal;
    private int _arcs;
    private ArcStatistics _statistics;
    private Outcome _outcome;

    public void Forget()
    {
        _network = null;
        _outcome = new Outcome(SolveStatus.Limit, default);
        _history.Clear();
        _ofBases?.Reset();
        _ofCuts?.Reset();
    }

    /// <param name="network">The caller's.</param>
    /// <param name="problem">The network as it now is.</param>
    /// <param name="request">The caller's.</param>
    /// <param name="start">The caller's potentials, if any.</param>
    /// <param name="isCold">Whether the caller wants nothing of the last solve to be used.</param>
    public Outcome Solve(Network network, in Problem problem, in Request request, Start start, bool isCold)
    {
        bool goesOn = network == _network && _mark.Life == network.Edits.Now.Life;
        if (!goesOn)
        {
            Forget();
            solver.Forget();
        }

        _network = null;
        try
        {
            solver.Work.Monitor.Check();
            if (!isCold && start.IsCold && TrySolveLocally(network, problem, request))
            {
                _outcome = _reoptimizer!.Open.Optimum;
            }
            else
            {
                LeaveOptimum(problem);
                _outcome = SolveByEngines(
                    network,
                    problem,
                    request,
                    goesOn && !isCold ? Resume(network, problem, start) : start
                );
            }
        }
        catch (SolveStoppedException)
        {
            // The next solve may go on from the potentials that were reached, as any give the optimum.
            LeaveOptimum(problem);
            _outcome = new Outcome(SolveStatus.Limit, default);
            Remember(network, problem);
            throw;
        }

        Remember(network, problem);
        return _outcome;
    }

    private void Remember(Network network, in Problem problem)
    {
        _network = network;
        _mark = network.Edits.Now;
        _goal = problem.Goal;
        _arcs = problem.GivenArcs;
    }

    private bool TrySolveLocally(Network network, in Problem problem, in Request request)
    {
        bool shipsMost = _goal is Goal.ShipMost or Goal.MaxFlow;
        bool canOpen = shipsMost
            ? _outcome is { IsOptimal: true, Algorithm: Algorithm.MaxFlow }
            : _outcome.Basis is not null;
        bool isExact = _reoptimizer is { Open.IsOpen: true } || (canOpen && _outcome.RoundOff == 0);
        if (
            !isExact
            || problem.Goal != _goal
            || problem is not { Quadratics: null, Amount: null }
            || request is not { Algorithm: Algorithm.Auto, AsksForShortestPaths: false, Tuning.LocalBudget: > 0 }
        )
        {
            return false;
        }

        if (
            !network.Edits.TryGetArcs(_mark, out ReadOnlySpan<int> arcs)
            || !network.Edits.TryGetNodes(_mark, out ReadOnlySpan<int> nodes)
        )
        {
            return false;
        }

        _reoptimizer = shipsMost
            ? _ofCuts ??= new(new OpenCut(solver.Work))
            : _ofBases ??= new(new OpenBasis(solver.Work));
        return _reoptimizer.TrySolve(
            problem with
            {
                Reals = network.Data,
            },
            new Edits(arcs, nodes),
            _outcome,
            request.Tuning
        );
    }

    // Notes the last optimum's flows before they are lost, and brings the snapshot up to date.
    private void LeaveOptimum(in Problem problem)
    {
        bool isSettled = _outcome.IsSettled;
        if (_reoptimizer?.Open is { IsOpen: true } open)
        {
            open.Close(problem);
            _history.Save(open);
            isSettled = false;
        }
        else if (_outcome.IsOptimal)
        {
            _history.Save(_outcome.Flows!);
        }

        _reoptimizer?.Open.Drop();
        _outcome = new Outcome(SolveStatus.Limit, default) { IsSettled = isSettled };
    }

    private Start Resume(Network network, in Problem problem, Start start)
    {
        start = start with { Resumes = true, KeptArcs = _arcs };
        bool isPlain = problem is { Goal: Goal.MeetSupplies, HasRealCosts: false };
        return isPlain && _outcome.IsSettled && network.Edits.TryGetArcs(_mark, out ReadOnlySpan<int> edited)
            ? start with
            {
                KnowsEdits = true,
                EditedArcs = edited,
            }
            : start;
    }

    private Outcome SolveByEngines(Network network, in Problem problem, in Request request, Start start)
    {
        Problem measured = start.KnowsEdits
            ? problem with
            {
                Statistics = WithEdits(problem, start),
            }
            : problem.Measured(solver.Work.Monitor);
        _statistics = measured.Statistics;
        bool mayKeepNearArcs = network.IsWhole && problem.Goal == Goal.MeetSupplies;
        Outcome outcome = solver.SolveForCaller(measured, request with { ExpectsResolve = mayKeepNearArcs }, start);
        return outcome.IsOptimal
            ? outcome with
            {
                Changes = _history.Until(outcome.Flows!, problem.GivenNodes),
            }
            : outcome;
    }

    private ArcStatistics WithEdits(in Problem problem, Start start)
    {
        ArcStatistics statistics = _statistics;
        foreach (int arc in start.EditedArcs)
        {
            statistics.Include(problem, arc);
        }

        for (int arc = start.KeptArcs; arc < problem.GivenArcs; arc++)
        {
            statistics.Include(problem, arc);
        }

        return statistics;
    }
}
