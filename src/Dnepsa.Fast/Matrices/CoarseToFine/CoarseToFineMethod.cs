using Dnepsa.Matrices.Contract;
using Dnepsa.Matrices.Levels;
using Dnepsa.Matrices.Simplex;

namespace Dnepsa.Matrices.CoarseToFine;

/// <summary>
/// A multiscale method for points, and for matrices that look like distances. Groups of four neighbours make a coarser
/// level, which is solved first, the same way. Its plan, shared out among the members, is a feasible start, and its
/// duals choose the first candidates. <see cref="ColumnGeneration"/> goes on from there. Only the finest level need be
/// exact.
/// </summary>
internal sealed unsafe class CoarseToFineMethod(IFlowSolver networks) : IRoute<MatrixProblem>
{
    // The optimisers race on the largest level at which that is cheap beside the whole.
    private const int RacedShare = 8;
    private const int RacedNodes = 600;

    private readonly SolveMonitor _monitor = networks.Work.Monitor;
    private readonly RestrictedProblem _plan = new(networks);
    private readonly Store<double> _rowCopy = new(networks.Work.Scratch);
    private Tuning _tuning = Tuning.Default;
    private Optimizers _optimizers = null!;
    private int _finestNodes;
    private Int128? _amount;
    private double? _limit;

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        if ((problem.Points?.Level ?? LevelOf(problem.Cells, request.Tuning)) is not { } level)
        {
            return null;
        }

        _monitor.Engine = Algorithm.Primal;
        int[]? mergedNodes = problem.Points?.Nodes;
        var given = new Int128[problem.Rows + problem.Columns];
        var masses = new Int128[level.Rows + level.Columns];
        for (int node = 0; node < given.Length; node++)
        {
            given[node] = problem.Masses.Scaled[node];
            masses[mergedNodes?[node] ?? node] += given[node];
        }

        _tuning = request.Tuning;
        _optimizers = new Optimizers(_plan.Simplex, _tuning);
        _finestNodes = masses.Length;
        _amount = problem.Masses.Amount;
        _limit = problem.CostLimit;
        SolveFinest(level, masses);
        if (mergedNodes is not null)
        {
            Disaggregation.Share(_plan, mergedNodes, level.Rows, given, problem.Rows);
            _plan.Cells.Span.Sort();
            _plan.MergedNodes = mergedNodes;
        }

        return problem.OptimumOf(_plan, Algorithm.Primal, request);
    }

    private MatrixLevel? LevelOf(Cells cells, Tuning tuning)
    {
        MatrixLevel level = new(cells, _monitor);
        return level.IsGeometric(tuning) && CostSample.IsComplete(cells, _rowCopy, _monitor) ? level : null;
    }

    private void SolveFinest(Level level, Int128[] masses)
    {
        if (masses.Length <= _tuning.CompleteNodes)
        {
            SolveWithAllCells(level, masses, tolerance: 0);
        }
        else
        {
            ColumnGeneration generation = StartFromCoarser(level, masses);
            generation.SolveFirstCandidates(races: false);
            generation.SolveExactly();
        }

        _plan.ReadPlan();
    }

    private void SolveCoarse(Level level, Int128[] masses)
    {
        if (masses.Length <= _tuning.CoarsestNodes)
        {
            SolveWithAllCells(level, masses, level.Noise);
        }
        else
        {
            ColumnGeneration generation = StartFromCoarser(level, masses);
            generation.SolveFirstCandidates(IsRaced(masses.Length));
            generation.Improve();
        }

        _plan.ReadPlan();
    }

    private bool IsRaced(int nodes)
    {
        int largestRaced = Math.Max(RacedNodes, _finestNodes / RacedShare);
        return !_tuning.AlwaysUsesDnepsa && nodes <= largestRaced && nodes * Level.GroupSize > largestRaced;
    }

    private void SolveWithAllCells(Level level, Int128[] masses, double tolerance)
    {
        double[] costs = new double[level.Rows * level.Columns];
        for (int row = 0; row < level.Rows; row++)
        {
            level.CopyRow(row, costs.AsSpan(row * level.Columns));
        }

        fixed (double* cells = costs)
        fixed (Int128* supplies = masses)
        {
            _plan.BeginWithAllCells(
                Cells.Of(cells, level.Rows, level.Columns, level.Columns),
                new Column(supplies),
                _amount,
                _limit
            );
        }

        _plan.Simplex.Solve(tolerance);
    }

    private ColumnGeneration StartFromCoarser(Level level, Int128[] masses)
    {
        (Level coarse, int[] rowGroups, int[] columnGroups) = level.Coarsen(masses);
        int[] groups = [.. rowGroups, .. columnGroups.Select(group => coarse.Rows + group)];
        var coarseMasses = new Int128[coarse.Rows + coarse.Columns];
        for (int node = 0; node < masses.Length; node++)
        {
            coarseMasses[groups[node]] += masses[node];
        }

        SolveCoarse(coarse, coarseMasses);
        ColumnGeneration generation = new(level, coarse, _plan, _optimizers, _tuning);
        Disaggregation.Share(_plan, groups, coarse.Rows, masses, level.Rows);
        _monitor.BeginStage(ShareOfWork(coarseMasses.Length), ShareOfWork(masses.Length));
        return generation;
    }

    // For progress, the work up to a level goes by the square of its size. The last rounds take the rest.
    private double ShareOfWork(int nodes) => 0.9 * Math.Pow((double)nodes / _finestNodes, 2);
}
