using System.Globalization;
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
    // Shortest paths take cubic time. An assignment with more rows, or a transport with more rows and columns, gets only
    // a few scans a row, which is enough if it is lopsided or easy.
    private const int SmallAssignment = 400;
    private const int SmallTransport = 300;
    private const int ScansOfEasy = 6;

    private readonly DensePlan _dense = new();
    private SparsePlan? _sparse;

    public void Free()
    {
        _dense.Free();
        _sparse?.Free();
    }

    /// <summary>The whole solver's problem has the supplies.</summary>
    public Plan? Solve(Cells cells, bool isAssignment, Request request)
    {
        Tuning tuning = request.Tuning ?? Tuning.Default;
        if (cells.Rows == 0 || cells.Columns == 0 || Gap(request.SupplyRule) is not { } gap)
        {
            return null;
        }

        bool isSmall = isAssignment ? Math.Min(cells.Rows, cells.Columns) <= SmallAssignment : cells.Rows + cells.Columns <= SmallTransport;
        bool isAsked = request.Algorithm == Algorithm.ShortestPaths;
        if (isAsked || (tuning.UsesShortestPaths && (isSmall || isAssignment)))
        {
            Ending ending = _dense.Solve(cells, whole.Problem.Supplies, gap, isSmall || isAsked ? int.MaxValue : ScansOfEasy, whole.Watch);
            if (ending != Ending.Unfinished)
            {
                return End(_dense, ending == Ending.Optimal, Algorithm.ShortestPaths);
            }
        }

        return (long)cells.Rows * cells.Columns > tuning.CompleteCells && (tuning.TakesAllAsGeometric || !isSmall) && Math.Max(cells.Rows, cells.Columns) > 1
            && new MatrixLevel(cells) is var level && (tuning.TakesAllAsGeometric || level.IsGeometric) && IsComplete(cells)
            ? Solve(level, cells.Rows, null, request)
            : null;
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

    private Plan Solve(Level level, int rows, int[]? nodes, Request request)
    {
        _sparse ??= new(whole.Watch);
        return End(_sparse, _sparse.Solve(level, whole.Problem.Supplies, rows, nodes, request), _sparse.Algorithm);
    }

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
