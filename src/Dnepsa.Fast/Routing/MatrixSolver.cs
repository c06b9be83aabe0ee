using Dnepsa.Matrices.Arcs;
using Dnepsa.Matrices.CoarseToFine;
using Dnepsa.Matrices.Contract;
using Dnepsa.Matrices.Reductions;
using Dnepsa.Matrices.ShortestPaths;
using Dnepsa.Matrices.Sparse;
using Dnepsa.Matrices.Sweeps;
using static Dnepsa.Routing.MethodRules;

namespace Dnepsa.Routing;

/// <summary>Solves a dense or sparse matrix, or points. Each reduction's problem comes back to the top of the table.</summary>
internal sealed class MatrixSolver : IMatrixSolver
{
    private static readonly Line<MatrixProblem, MatrixSolver>[] Lines =
    [
        // Points, whose methods take a limit and an amount as they are.
        new(WholeAmount.Suits, solver => new WholeAmount(solver)),
        new(LimitedPoints.Suits, solver => new LimitedPoints(solver)),
        new(SortedLine.Suits, solver => new SortedLine(solver.Work)),
        new(ArePoints, solver => new CoarseToFineMethod(solver.Networks)),
        // To a plain minimisation.
        new(Negation.Suits, solver => new Negation(solver)),
        new(LimitColumn.Suits, solver => new LimitColumn(solver)),
        new(MatrixCopy.Suits, solver => new MatrixCopy(solver)),
        new(IsPartial, solver => new CoarseToFineMethod(solver.Networks)),
        new(DummyLines.Suits, solver => new DummyLines(solver)),
        // Where most cells are absent.
        new(UnitRows.Suits, solver => new UnitRows(solver)),
        new(SparseAssignment.Suits, solver => new SparseAssignment(solver.Work)),
        new(CellList.Suits, solver => new CellList(solver.Networks)),
        // Where they are all there.
        new(AsksForShortestPaths, solver => new RoundingMethod(FirstRound.ShortestPaths, solver.Networks)),
        new(IsSmallAssignment, solver => new SmallAssignment(solver.Work)),
        new(MayHaveHugeLines, solver => new LineReduction(solver)),
        new(IsAssignment, solver => new RoundingMethod(FirstRound.ShortestPaths, solver.Networks)),
        new(IsLarge, solver => new CoarseToFineMethod(solver.Networks)),
        new(IsSmall, solver => new SweepMethod(solver.Networks)),
        new(IsTinyTransport, solver => new RoundingMethod(FirstRound.ShortestPaths, solver.Networks)),
        new(IsInDoubles, solver => new RoundingMethod(FirstRound.Engines, solver.Networks)),
        new((in _, in _, in _) => true, solver => new NetworkMethod(solver.Networks)),
    ];

    private readonly RouteTable<MatrixProblem, MatrixSolver> _routes;

    public MatrixSolver(IFlowSolver networks)
    {
        Networks = networks;
        _routes = new(Lines, this);
    }

    public IFlowSolver Networks { get; }

    public Workspace Work => Networks.Work;

    public Outcome Solve(in MatrixProblem problem, in Request request, Start start = default) =>
        _routes.Solve(problem, request, start);
}
