using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Sparse;

/// <summary>
/// Under a cost limit, the pairs of points within it are a sparse matrix. It gives up if they are many, unless no method
/// for points can take the masses.
/// </summary>
internal sealed unsafe class LimitedPoints(IMatrixSolver solver) : IRoute<MatrixProblem>
{
    private readonly MassList _masses = new(solver.Work);

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        problem is { Points: not null, CostLimit: not null };

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        PairsWithinLimit pairs = new(problem.Points!, problem.CostLimit!.Value, solver.Work.Monitor);
        if (pairs.TryList(onlyIfFew: problem.IsPlain) is not var (starts, columns, distances))
        {
            return null;
        }

        fixed (
            int* first = starts,
                column = columns
        )
        fixed (double* cost = distances)
        {
            MatrixProblem sparse = problem with
            {
                Points = null,
                Sparse = new SparseCells(problem.Rows, problem.Columns, first, column, cost, isWhole: false),
                Masses = HasUnitMasses(problem) ? _masses.OfAssignment(problem) : problem.Masses,
            };
            return solver.Solve(sparse, request);
        }
    }

    private static bool HasUnitMasses(in MatrixProblem problem)
    {
        bool areOnes = problem is { IsPlain: true, Masses.Unit.Exponent: 0 };
        for (int node = 0; areOnes && node < problem.Nodes; node++)
        {
            areOnes = Int128.Abs(problem.Masses.Scaled[node]) == 1;
        }

        return areOnes;
    }
}
