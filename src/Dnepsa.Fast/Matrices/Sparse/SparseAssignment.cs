using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Sparse;

/// <summary>
/// Solves a sparse assignment by <see cref="SparsePaths{T}"/>, from its shorter side, and keeps the plan. It gives up
/// on bad costs, on a problem without an answer, and at the paths' budget.
/// </summary>
internal sealed class SparseAssignment(Workspace work) : ListedPlan(work.Kept), IRoute<MatrixProblem>
{
    private readonly Store<Int128> _potentials = new(work.Kept);
    private readonly Store<int> _transposedStarts = new(work.Scratch);
    private readonly Store<int> _transposedColumns = new(work.Scratch);
    private readonly Store<long> _transposedCosts = new(work.Scratch);
    private readonly Store<int> _pending = new(work.Scratch);
    private Unit _unit;
    private bool _isTransposed;

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        problem is { Sparse: not null, Masses.AreOfAssignment: true, Rows: > 0, Amount: null }
        && problem.Goal.Allows(problem.Masses.Surplus)
        && request.Algorithm == Algorithm.Auto
        && start.IsCold;

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        SparseCells matrix = problem.Sparse!.Value;
        Number? cost = matrix.IsWhole
            ? TrySolve(matrix.As<long>(), problem.IsNegated, problem.CostLimit)
            : TrySolve(matrix.As<double>(), problem.IsNegated, problem.CostLimit);
        return cost is null
            ? null
            : new Outcome(SolveStatus.Optimal, Algorithm.ShortestPaths)
            {
                Flows = this,
                Potentials = this,
                Cost = cost.Value,
            };
    }

    // Returns the total cost, with the limit for each row that is left out; null if it gives up.
    private Number? TrySolve<T>(CompressedRows<T> matrix, bool negates, double? costLimit)
        where T : unmanaged, INumber<T>
    {
        T? limit = costLimit is { } price ? T.CreateTruncating(price) : null;
        if (FixedPoint.For(matrix.Cost, limit ?? T.Zero, terms: matrix.Rows) is not { } scale)
        {
            return null;
        }

        _unit = scale.Unit;
        _isTransposed = matrix.Rows > matrix.Columns && limit is null;
        Span<T> room = MemoryMarshal.Cast<long, T>(_transposedCosts.Reset(_isTransposed ? matrix.Cost.Length : 0));
        CompressedRows<T> wide = _isTransposed ? matrix.Transpose(_transposedStarts, _transposedColumns, room) : matrix;
        Arena arena = default;
        try
        {
            arena.Open(SparsePaths<T>.Bytes(wide.Rows, wide.Columns, wide.Cost.Length));
            SparsePaths<T> paths = new(wide, scale, negates, limit, work.Monitor);
            if (!paths.TrySolve(ref arena))
            {
                return null;
            }

            // The limit's column comes last, and has the potential 0.
            Span<Int128> potentials = _potentials.Reset(matrix.Rows + matrix.Columns + (limit is null ? 0 : 1));
            potentials[^1] = 0;
            Span<Int128> duals = potentials.Slice(_isTransposed ? wide.Columns : 0, wide.Rows);
            Span<Int128> prices = potentials.Slice(_isTransposed ? 0 : wide.Rows, wide.Columns);
            if (!new SparseProof<T>(paths, wide, scale, negates, limit, duals, prices, _pending).TryFind())
            {
                return null;
            }

            ReadPlan(paths, wide);
            return ToNumber(Sum(duals) - Sum(prices));
        }
        finally
        {
            arena.Close();
        }
    }

    public override Number Potential(int node) => ToNumber(FinePotential(node));

    public override double NearestPotential(int node) => _unit.ToDouble(FinePotential(node));

    // It may wrap on the way. The difference of two, which is the optimum, is then still right.
    private static Int128 Sum(Span<Int128> values)
    {
        Int128 sum = 0;
        foreach (Int128 value in values)
        {
            sum += value;
        }

        return sum;
    }

    private Int128 FinePotential(int node) => _isTransposed ? -_potentials[node] : _potentials[node];

    private Number ToNumber(Int128 units) => _unit.Exponent == 0 ? Number.From(units) : _unit.ToExact(units);

    private void ReadPlan<T>(in SparsePaths<T> paths, CompressedRows<T> wide)
        where T : unmanaged, INumber<T>
    {
        const int None = SparsePaths<T>.None;
        int rows = _isTransposed ? wide.Columns : wide.Rows;
        Span<Int128> leftovers = Leftovers.Reset(_potentials.Length);
        leftovers[..rows].Fill(1);
        leftovers[rows..].Fill(-1);
        Span<PlanCell> cells = Cells.Reset(wide.Rows);
        int count = 0;
        for (int row = 0; row < rows; row++)
        {
            int column;
            if (_isTransposed)
            {
                column = paths.Columns[row].Row;
            }
            else
            {
                // A row that is left out ships to the limit's column.
                column = paths.EntryOf[row] == None ? wide.Columns : wide.Column[paths.EntryOf[row]];
            }

            if (column != None)
            {
                cells[count++] = new PlanCell(row, column, Amount: 1);
                leftovers[row] = 0;
                leftovers[rows + column] = 0;
            }
        }

        Cells.Resize(count);
    }
}
