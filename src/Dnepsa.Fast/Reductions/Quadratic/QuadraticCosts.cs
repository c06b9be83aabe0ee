namespace Dnepsa.Reductions;

/// <summary>
/// Quadratic costs, by proximity scaling. Each round replaces them by two linear <see cref="Pieces"/> round the last
/// flow. Those are chords, so no round makes the flow dearer. The pieces shrink once the potentials show that no arc would
/// gain by a further one, and when that holds for pieces of one unit, the potentials prove the optimum.
/// </summary>
internal sealed class QuadraticCosts(IFlowSolver solver) : IRoute<Problem>
{
    // Each width takes two or three rounds. Shrinking by 2 is about as quick, and by 8 or more slower.
    private const int Shrinkage = 4;

    // Flows that are held back more often than this in a row have far to go, and the pieces grow again.
    private const int MostHolds = 3;

    // How much wider the first pieces become while they are too flat to stop a cycle of negative cost.
    private const int Steepening = 16;

    private readonly CurvedFlows _flows = new(solver.Work);
    private readonly Pieces _pieces = new(solver.Work);
    private readonly Store<int> _cycle = new(solver.Work.Kept);

    public static bool Suits(in Problem problem, in Request request, in Start start) => problem.Quadratics is not null;

    public Outcome? TrySolve(in Problem problem, in Request request, Start start)
    {
        if (!request.StartTree.IsEmpty || request.Observer is not null)
        {
            throw new ArgumentException(
                "A start tree and a trace are for linear costs, and this problem has quadratic ones."
            );
        }

        _flows.Begin(problem, keptArcs: start.Resumes ? start.KeptArcs : 0);
        _pieces.Begin(problem, _flows);
        Request own = request.ForSubproblem with { NeedsNoBasis = true };
        Int128 width = Int128.Max(1, _flows.LargestImbalance(problem));
        Outcome outcome = SolveWithinBounds(ref width, own, new Start { Potentials = start.Potentials });
        if (outcome.Flows is not null)
        {
            bool isHeldBack = _pieces.MoveFlows(outcome, out Int128 farthest);
            if (outcome.IsOptimal && (isHeldBack || width > 1))
            {
                outcome = Refine(Int128.Max(1, farthest / 2), own);
            }
        }

        return Lift(outcome, request.WantsCost);
    }

    // The first round's pieces reach to the bounds, so its verdict is the problem's.
    private Outcome SolveWithinBounds(ref Int128 width, in Request request, Start start)
    {
        Outcome outcome = solver.Solve(_pieces.Cut(width, reachesBounds: true), request, start);
        while (outcome.Status == SolveStatus.Unbounded && _pieces.IsCycleThroughCurve(outcome.Proof!.Span))
        {
            width *= Steepening;
            outcome = solver.Solve(_pieces.Cut(width, reachesBounds: true), request);
        }

        return outcome;
    }

    private Outcome Refine(Int128 width, in Request request)
    {
        for (int holds = 0; ; )
        {
            Problem pieces = _pieces.Cut(width, reachesBounds: false);
            Outcome outcome = solver.Solve(pieces, request, Start.Resuming(pieces.GivenArcs));
            holds = _pieces.MoveFlows(outcome, out _) ? holds + 1 : 0;
            if (holds > MostHolds)
            {
                width *= 2;
            }
            else if (holds == 0 && width > 1)
            {
                width = (width + Shrinkage - 1) / Shrinkage;
            }
            else if (holds == 0)
            {
                return outcome;
            }
        }
    }

    private Outcome Lift(in Outcome outcome, bool wantsCost)
    {
        Outcome lifted = outcome with { Basis = null, IsSettled = false, Cut = null };
        if (outcome.Flows is null)
        {
            return lifted;
        }

        _flows.LastRound = outcome.Flows;
        if (outcome.IsOptimal)
        {
            return lifted with { Flows = _flows, Cost = wantsCost ? _flows.TotalCost() : 0 };
        }

        _cycle.Clear();
        foreach (int piece in outcome.Proof!.Span)
        {
            _cycle.Add(_pieces.ArcOfPiece(piece));
        }

        return lifted with
        {
            Flows = _flows,
            Proof = _cycle,
        };
    }
}
