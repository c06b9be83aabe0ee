using System.Numerics;
using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Reductions;

/// <summary>
/// The methods for a dense matrix read its cells as they stand. This writes out one that is negated, or has the cost
/// limit as a last column.
/// </summary>
internal sealed unsafe class MatrixCopy(IMatrixSolver solver) : IRoute<MatrixProblem>
{
    // Doubles or 64-bit integers.
    private readonly Store<long> _cells = new(solver.Work.Scratch);

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        (problem.IsNegated || problem.HasLimitColumn) && problem.IsDense;

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        Cells copy = problem.Cells.Type switch
        {
            CellType.Int64 => Copy<long, long>(problem.Cells, problem.IsNegated, problem.CostLimit),
            CellType.Single => Copy<float, double>(problem.Cells, problem.IsNegated, problem.CostLimit),
            _ => Copy<double, double>(problem.Cells, problem.IsNegated, problem.CostLimit),
        };
        MatrixProblem plain = new(copy.Rows, copy.Columns, problem.Goal)
        {
            Cells = copy,
            Masses = problem.Masses,
            Amount = problem.Amount,
        };
        return solver.Solve(plain, request, start);
    }

    private Cells Copy<T, TCopy>(Cells cells, bool negates, double? limit)
        where T : unmanaged, INumber<T>
        where TCopy : unmanaged, INumber<TCopy>
    {
        int columns = limit is null ? cells.Columns : cells.Columns + 1;
        _cells.Reset(cells.Rows * columns);
        var forbidden = TCopy.CreateSaturating(double.PositiveInfinity);
        for (int row = 0; row < cells.Rows; row++)
        {
            solver.Work.Monitor.Poll(columns);
            T* given = cells.RawRow<T>(row);
            TCopy* copy = (TCopy*)_cells.Pointer + ((long)row * columns);
            for (int column = 0; column < cells.Columns; column++)
            {
                var cost = TCopy.CreateTruncating(given[column]);
                if (negates && typeof(T) == typeof(long) && cost <= -forbidden)
                {
                    throw InputErrors.TooSmallToMaximize(row, column, cost);
                }

                copy[column] = negates && cost != forbidden ? -cost : cost;
            }

            if (limit is { } price)
            {
                copy[cells.Columns] = TCopy.CreateTruncating(negates ? -price : price);
            }
        }

        return Cells.Of((TCopy*)_cells.Pointer, cells.Rows, columns, columns);
    }
}
