using System.Numerics;
using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Reductions;

/// <summary>
/// Ships only an amount of a dense matrix. A dummy column takes the rest of the supply for nothing, and a dummy row meets
/// the rest of the demand. The cell between the two is too dear to be used.
/// </summary>
internal sealed unsafe class DummyLines(IMatrixSolver solver) : ListedPlan(solver.Work.Kept), IRoute<MatrixProblem>
{
    // Doubles or 64-bit integers.
    private readonly Store<long> _cells = new(solver.Work.Scratch);
    private readonly ColumnStore _masses = new(solver.Work.Scratch);
    private IPotentials _extended = null!;
    private int _rows;

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Masses.Amount is not null;

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        Outcome outcome = solver.Solve(Extended(problem), request);
        if (outcome.Flows is not Plan plan)
        {
            return outcome;
        }

        MassUnit = problem.Masses.Unit;
        (_extended, _rows) = (outcome.Potentials!, problem.Rows);
        Cells.Clear();
        Leftovers.Reset(problem.Nodes).Clear();
        for (int entry = 0; entry < plan.Count; entry++)
        {
            (int row, int column) = plan.CellOf(entry);
            if (column == problem.Columns)
            {
                Leftovers[row] = plan.Units(entry);
            }
            else if (row == problem.Rows)
            {
                Leftovers[problem.Rows + column] = -plan.Units(entry);
            }
            else
            {
                Cells.Add(new PlanCell(row, column, plan.Units(entry)));
            }
        }

        return outcome with
        {
            Flows = this,
            Potentials = this,
            Cost = Unit.Times(outcome.Cost),
            RoundOff = problem.Masses.RoundOff,
        };
    }

    public override Number Potential(int node) => _extended.Potential(node < _rows ? node : node + 1);

    public override double NearestPotential(int node) => _extended.NearestPotential(node < _rows ? node : node + 1);

    private Column ExtendedMasses(in MatrixProblem problem)
    {
        Masses given = problem.Masses;
        Int128 supply = given.Scaled.Sum(problem.Rows);
        Int128 demand = supply - given.Surplus;
        _masses.Reset(problem.Nodes + 2, Math.Log2((double)(supply + demand)));
        for (int node = 0; node < problem.Nodes; node++)
        {
            _masses.Set(node < problem.Rows ? node : node + 1, given.Scaled[node]);
        }

        _masses.Set(problem.Rows, demand - given.Amount!.Value);
        _masses.Set(problem.Nodes + 1, given.Amount.Value - supply);
        return _masses.Column;
    }

    private MatrixProblem Extended(in MatrixProblem problem)
    {
        InputErrors.CheckSize(problem.Nodes + 2L, (problem.Rows + 1L) * (problem.Columns + 1));
        return new MatrixProblem(problem.Rows + 1, problem.Columns + 1, Goal.MeetSupplies)
        {
            Masses = new Masses { AreScaled = true, Scaled = ExtendedMasses(problem) },
            Cells = problem.Cells.Type switch
            {
                CellType.Int64 => Copy<long, long>(problem.Cells),
                CellType.Single => Copy<float, double>(problem.Cells),
                _ => Copy<double, double>(problem.Cells),
            },
        };
    }

    private Cells Copy<T, TCopy>(Cells cells)
        where T : unmanaged, INumber<T>
        where TCopy : unmanaged, INumber<TCopy>
    {
        int width = cells.Columns + 1;
        _cells.Reset((cells.Rows + 1) * width)[^width..].Clear();
        var copy = (TCopy*)_cells.Pointer;
        TCopy least = TCopy.Zero;
        for (int row = 0; row < cells.Rows; row++, copy += width)
        {
            solver.Work.Monitor.Poll(width);
            T* given = cells.RawRow<T>(row);
            for (int column = 0; column < cells.Columns; column++)
            {
                copy[column] = TCopy.CreateTruncating(given[column]);
                least = copy[column] < least ? copy[column] : least;
            }

            copy[cells.Columns] = TCopy.Zero;
        }

        // No further unit costs less than the cheapest cell, so this is more than one could gain.
        copy[cells.Columns] = TCopy.CreateSaturating(1 - (2 * double.CreateTruncating(least)));
        return Problems.Cells.Of((TCopy*)_cells.Pointer, cells.Rows + 1, width, width);
    }
}
