using System.Runtime.Intrinsics;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Real;
using Dnepsa.Steering;

namespace Dnepsa.Matrices;

/// <summary>
/// The ways to solve a matrix or two sets of points without an arc for every cell. Each returns null where it does not
/// apply, and the network engines then take the matrix, and explain bad input or the lack of a flow.
/// </summary>
internal sealed unsafe class MatrixSolver(WholeSolver whole)
{
    // Shortest paths take cubic time. A larger problem is left to them only while their searches stay short, as they do if
    // it is lopsided or easy.
    private const int SmallAssignment = 500;
    private const int SmallTransport = 100;

    private readonly DensePlan _dense = new();
    private readonly SimplexPlan _simplex = new(whole.Watch);

    public void Free()
    {
        _dense.Free();
        _simplex.Free();
    }

    /// <summary>The whole solver's problem has the supplies.</summary>
    public Plan? Solve(Cells cells, bool isAssignment, Request request)
    {
        Tuning tuning = request.Tuning ?? Tuning.Default;
        if (cells.Rows == 0 || cells.Columns == 0 || Gap(request.SupplyRule) is not { } gap)
        {
            return null;
        }

        // Assignments suit shortest paths, and other amounts the simplex. Each is the other's second choice.
        bool isAsked = request.Algorithm == Algorithm.ShortestPaths;
        if ((isAsked || (isAssignment && tuning.UsesShortestPaths && !TiesButForRounding(cells)))
            && ByShortestPaths(cells, gap, isPatient: isAsked || Math.Min(cells.Rows, cells.Columns) <= SmallAssignment) is { } paths)
        {
            return paths;
        }

        int nodes = cells.Rows + cells.Columns;
        MatrixLevel? level = nodes > (tuning.TakesAllAsGeometric ? 2 : Tuning.Default.SmallNodes) ? new(cells) : null;
        bool isGeometric = level is not null && (tuning.TakesAllAsGeometric || level.IsGeometric);
        if ((isGeometric || nodes <= tuning.SmallNodes) && IsComplete(cells))
        {
            return isGeometric && nodes > tuning.CompleteNodes ? Solve(level!, cells.Rows, null, request) : BySimplex(cells);
        }

        return nodes <= SmallTransport && tuning.UsesShortestPaths && !isAsked && !isAssignment ? ByShortestPaths(cells, gap, isPatient: true) : null;
    }

    /// <summary>The whole solver's problem has the supplies, and gets the outcome if they do not balance.</summary>
    public Plan? Solve(PointSets points, Request request)
    {
        if (Gap(request.SupplyRule) is null)
        {
            whole.Problem.GivenArcs = 0;
            whole.Solve(default, request, default);
            return _dense;
        }

        return points.Level.Rows == 0 || points.Level.Columns == 0 ? null : Solve(points.Level, points.Rows, points.Nodes, request);
    }

    // Every cell is a finite double that leaves room for sums.
    private static bool IsComplete(Cells cells)
    {
        Arena arena = default;
        arena.Open(8L * cells.Columns);
        double* scratch = arena.Take<double>(cells.Columns).Pointer;
        CellRange range = default;
        for (int row = 0; row < cells.Rows; row++)
        {
            double* costs = cells.Row(row, scratch);
            for (int column = 0, left = cells.Columns; left > 0; column += RowCosts.Lanes, left -= RowCosts.Lanes)
            {
                range.Include(left >= RowCosts.Lanes ? Vector512.Load(costs + column) : RowCosts.LoadLast(costs + column, left, 0));
            }
        }

        arena.Close();
        return !range.HasInfinite && range.Largest < (cells.Type == CellType.Int64 ? 1L << 53 : 1e290);
    }

    // Whether swapping two rows' partners often changes the cost by just its last bits, as with Manhattan distances. Shortest
    // paths then search most of the matrix each time, unless it is small or has columns to spare.
    private static bool TiesButForRounding(Cells cells)
    {
        const int Sample = 64, LeastSide = 40;
        (int shorter, int ties) = (Math.Min(cells.Rows, cells.Columns), 0);
        for (int i = 0; i < Sample && shorter >= LeastSide && cells.Rows + cells.Columns < 3 * shorter; i++)
        {
            (int row, int column) = (Level.Pick(i, cells.Rows - 1), Level.Pick(7 * (i + Sample), cells.Columns - 1));
            double change = Math.Abs(cells[row, column] - cells[row + 1, column] - (cells[row, column + 1] - cells[row + 1, column + 1]));
            ties += change > 0 && change < Math.Abs(cells[row, column]) / (1L << 44) ? 1 : 0;
        }

        return ties > 1;
    }

    private Plan BySimplex(Cells cells)
    {
        _simplex.BeginComplete(cells, whole.Problem.Supplies);
        bool isOptimal = _simplex.Solve(0);
        _simplex.Read();
        return End(_simplex, isOptimal, Algorithm.Primal);
    }

    private Plan? ByShortestPaths(Cells cells, Int128 gap, bool isPatient) =>
        _dense.Solve(cells, whole.Problem.Supplies, gap, isPatient, whole.Watch) is var ending and not Ending.Unfinished
            ? End(_dense, ending == Ending.Optimal, Algorithm.ShortestPaths)
            : null;

    private Plan Solve(Level level, int rows, int[]? nodes, Request request) =>
        End(_simplex, new CoarseToFine(_simplex, whole.Watch, request.Tuning ?? Tuning.Default).Solve(level, whole.Problem.Supplies, rows, nodes), Algorithm.Primal);

    // The sum of the supplies, or null if the rule does not allow it.
    private Int128? Gap(SupplyRule rule)
    {
        Int128 gap = 0;
        for (int node = 0; node < whole.Problem.GivenNodes; node++)
        {
            gap += whole.Problem.Supplies[node];
        }

        return gap == 0 || RealData.Loosens(rule, Int128.Sign(gap)) ? gap : null;
    }

    private Plan End(Plan plan, bool isOptimal, Algorithm algorithm)
    {
        whole.Answer.Reset();
        (whole.Answer.Status, whole.Answer.Algorithm) = (isOptimal ? SolveStatus.Optimal : SolveStatus.Limit, algorithm);
        return plan;
    }
}
