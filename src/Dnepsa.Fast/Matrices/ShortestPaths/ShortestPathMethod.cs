using Dnepsa.Matrices.Contract;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa.Matrices.ShortestPaths;

/// <summary>
/// Solves a small, lopsided or easy matrix by <see cref="AugmentingPaths"/>, with next to no fixed cost, and proves the
/// plan by <see cref="ExactDuals"/>. It gives up on bad input, on a problem without a flow, and where that proof fails.
/// </summary>
internal sealed class ShortestPathMethod : Plan, IMatrixMethod
{
    // Shortest paths take cubic time. With a longer short side they go on only while their searches stay short, as they
    // do if the problem is lopsided or easy.
    private const int LongestWithoutBudget = 500;

    private readonly ScaledRows _costs;
    private readonly AugmentingPaths _paths;
    private readonly ExactDuals _duals;
    private int _rows;
    private int _columns;

    public ShortestPathMethod(SolveMonitor monitor)
    {
        _costs = new ScaledRows(monitor);
        _paths = new AugmentingPaths(_costs, monitor);
        _duals = new ExactDuals(_costs, _paths, monitor);
    }

    public bool TrySolve(MatrixProblem problem, out Unscaling answer)
    {
        problem.Answer.Algorithm = Algorithm.ShortestPaths;
        _rows = problem.Cells.Rows;
        _columns = problem.Cells.Columns;
        try
        {
            bool isSolved = TryFindPlan(problem) && _duals.TryFind();
            if (isSolved)
            {
                ReadPlan();
            }

            answer = isSolved ? problem.Accept(this) : default;
            return isSolved;
        }
        finally
        {
            _paths.Close();
            _costs.Close();
        }
    }

    public override Number Potential(int node)
    {
        Int128 potential = ScaledPotential(node);

        // A whole one allocates nothing.
        bool isWhole = _duals.Unit.Exponent == -ExactDuals.MoreBits && (ulong)potential == 0;
        return isWhole ? Number.From(potential >> ExactDuals.MoreBits) : _duals.Unit.ToExact(potential);
    }

    public override double NearestPotential(int node) => _duals.Unit.ToDouble(ScaledPotential(node));

    public override void Free()
    {
        base.Free();
        _costs.Free();
        _duals.Free();
    }

    private bool TryFindPlan(MatrixProblem problem)
    {
        // The side that has less ships in full.
        if (!_costs.TryOpen(problem.Cells, isTransposed: problem.Surplus > 0))
        {
            return false;
        }

        _paths.Open();
        Column supplies = problem.Supplies;
        for (int node = 0; node < _rows + _columns; node++)
        {
            _paths.Left[Inner(node)] = node < _rows ? supplies[node] : -supplies[node];
        }

        bool hasBudget = problem.Asked != Algorithm.ShortestPaths && Math.Min(_rows, _columns) > LongestWithoutBudget;
        return _paths.TryShipAll(isBalanced: problem.Surplus == 0, hasBudget);
    }

    // The paths' node of a row or a column.
    private int Inner(int node)
    {
        if (!_costs.IsTransposed)
        {
            return node;
        }

        return node < _rows ? _columns + node : node - _rows;
    }

    private Int128 ScaledPotential(int node) => _costs.IsTransposed ? -_duals[Inner(node)] : _duals[node];

    private void ReadPlan()
    {
        Span<Int128> leftovers = Leftovers.Reset(_rows + _columns);
        for (int node = 0; node < leftovers.Length; node++)
        {
            leftovers[node] = node < _rows ? _paths.Left[Inner(node)] : -_paths.Left[Inner(node)];
        }

        bool isTransposed = _costs.IsTransposed;
        Span<PlanCell> cells = Cells.Reset(_rows + _columns);
        int count = 0;
        for (int row = 0; row < _rows; row++)
        {
            int index = isTransposed ? _paths.Plan.FirstOfColumn[row] : _paths.Plan.FirstOfRow[row];
            while (index != Support.None)
            {
                ref Support.Edge edge = ref _paths.Plan.Edges[index];
                InsertIntoRow(cells, count, new PlanCell(row, isTransposed ? edge.Row : edge.Column, edge.Amount));
                count++;
                index = isTransposed ? edge.NextOfColumn : edge.NextOfRow;
            }
        }

        Cells.Resize(count);
    }
}
