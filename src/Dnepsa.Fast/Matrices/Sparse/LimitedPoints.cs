using Dnepsa.Matrices.Arcs;
using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Sparse;

/// <summary>
/// Points under a cost limit. A tight limit leaves a sparse matrix. Under a loose one, the optimum without it is the
/// answer, or else shows which <see cref="PairsWithinLimit"/> to begin with.
/// </summary>
internal sealed unsafe class LimitedPoints(IMatrixSolver solver) : IRoute<MatrixProblem>
{
    private readonly CellList _cells = new(solver.Networks);
    private readonly SlackLimit _slack = new(solver.Work.Kept);
    private readonly MassList _masses = new(solver.Work);

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        problem is { Points: not null, HasLimitColumn: true };

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        PairsWithinLimit pairs = new(problem.Points!, problem.CostLimit!.Value, _cells, solver.Work.Monitor);
        if (!pairs.IsLoose())
        {
            return HasUnitMasses(problem) && pairs.TryListAll() is var (starts, columns, distances)
                ? Assign(problem, starts, columns, distances, request)
                : pairs.Solve(problem, request);
        }

        // Any but a plain one would need an arc for every pair.
        MatrixProblem free = WithoutLimit(problem);
        if (free.IsPlain)
        {
            Outcome outcome = solver.Solve(free, request with { TakesExactDistances = false });
            if (_slack.TryLift(problem, outcome, free.Masses.Surplus) is { } lifted)
            {
                return lifted;
            }

            pairs.StartFrom((Plan)outcome.Flows!, outcome.Potentials!);
        }

        return pairs.Solve(problem, request);
    }

    private Outcome Assign(
        in MatrixProblem problem,
        int[] starts,
        int[] columns,
        double[] distances,
        in Request request
    )
    {
        fixed (
            int* start = starts,
                column = columns
        )
        fixed (double* cost = distances)
        {
            SparseCells cells = new(problem.Rows, problem.Columns, start, column, cost, isWhole: false);
            return solver.Solve(
                problem with
                {
                    Points = null,
                    Sparse = cells,
                    Masses = _masses.OfAssignment(problem),
                },
                request
            );
        }
    }

    private static bool HasUnitMasses(in MatrixProblem problem)
    {
        bool areOnes = problem.Masses is { AreScaled: true, Unit.Exponent: 0 };
        for (int node = 0; areOnes && node < problem.Nodes; node++)
        {
            areOnes = Int128.Abs(problem.Masses.Scaled[node]) == 1;
        }

        return areOnes;
    }

    private static MatrixProblem WithoutLimit(in MatrixProblem problem) =>
        new(problem.Rows, problem.Columns, Goal.ShipMost)
        {
            Points = problem.Points,
            Masses = problem.Masses with { Surplus = problem.Masses.Scaled.Sum(problem.Nodes) },
        };
}
