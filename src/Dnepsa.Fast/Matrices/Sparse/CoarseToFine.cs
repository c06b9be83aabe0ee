using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa.Matrices;

/// <summary>
/// Solves a complete transportation problem on a few of its cells. A level starts from the plan of the coarser one, and
/// from each point's cheapest partners at its duals. <see cref="Refinement"/> adds cells until that plan is optimal.
/// </summary>
internal sealed unsafe class CoarseToFine(SimplexPlan plan, Watch watch, Tuning tuning)
{
    // Either sweeps or a leap can be ten times ahead, so they race on the largest level at which that is cheap beside the
    // whole. A leap needs a lead, the more the smaller the level: its set-up is not counted, and it starts out the better.
    private const int RacedShare = 8;
    private const int RacedNodes = 600;
    private const double NodesOfLead = 1400;

    private bool _leaps = tuning.AlwaysLeaps;
    private int _finestNodes;

    /// <param name="level">The problem.</param>
    /// <param name="supplies">The caller's rows', and then minus the columns' demands. The rule allows their sum.</param>
    /// <param name="rows">The caller's rows.</param>
    /// <param name="nodes">The level's node for each, or null for the same.</param>
    /// <returns>False if the watch stopped it.</returns>
    public bool Solve(Level level, Column supplies, int rows, int[]? nodes)
    {
        (Int128[] given, Int128[] masses) = (new Int128[nodes?.Length ?? (level.Rows + level.Columns)], new Int128[level.Rows + level.Columns]);
        for (int node = 0; node < given.Length; node++)
        {
            masses[nodes?[node] ?? node] += given[node] = supplies[node];
        }

        _finestNodes = masses.Length;
        if (!Solve(level, masses, isFinest: true))
        {
            return false;
        }

        plan.Nodes = nodes;
        if (nodes is not null)
        {
            Share(nodes, level.Rows, given, rows);
            plan.Cells.Span.Sort((one, other) => one.Row != other.Row ? one.Row - other.Row : one.Column - other.Column);
        }

        return true;
    }

    private bool Solve(Level level, Int128[] masses, bool isFinest)
    {
        Refinement refinement = new(level, plan, watch, tuning);
        bool isDone = masses.Length <= (isFinest ? tuning.CompleteNodes : tuning.CoarsestNodes)
            ? SolveComplete(level, masses, isFinest ? 0 : refinement.Noise)
            : Start(level, masses, refinement, isFinest) && (isFinest ? refinement.Finish(Leaps(level)) : refinement.Improve(Leaps(level)));
        if (isDone)
        {
            plan.Read();
        }

        return isDone;
    }

    // DNEPSA thrives on the ties of a lattice, such as an image's pixels, which a coarser level need not show.
    private bool Leaps(Level level) => _leaps || level.IsLattice();

    private bool SolveComplete(Level level, Int128[] masses, double tolerance)
    {
        double[] costs = new double[level.Rows * level.Columns];
        for (int cell = 0; cell < costs.Length; cell++)
        {
            costs[cell] = level.Cost(cell / level.Columns, cell % level.Columns);
        }

        fixed (double* cells = costs)
        fixed (Int128* amounts = masses)
        {
            plan.BeginComplete(Cells.Of(cells, level.Rows, level.Columns, level.Columns), new(amounts));
        }

        return plan.Solve(tolerance);
    }

    private bool Start(Level level, Int128[] masses, Refinement refinement, bool isFinest)
    {
        (Level coarse, int[] rowGroups, int[] columnGroups) = level.Coarsen(masses);
        int[] groups = [.. rowGroups, .. columnGroups.Select(group => coarse.Rows + group)];
        var coarseMasses = new Int128[coarse.Rows + coarse.Columns];
        for (int node = 0; node < masses.Length; node++)
        {
            coarseMasses[groups[node]] += masses[node];
        }

        if (!Solve(coarse, coarseMasses, isFinest: false) || refinement.FindPartners(coarse) is not { } partners)
        {
            return false;
        }

        Share(groups, coarse.Rows, masses, level.Rows);

        // For progress, the work so far goes by the square of a level's size. The last rounds take the rest.
        watch.BeginStage(0.9 * Math.Pow((double)coarseMasses.Length / _finestNodes, 2), 0.9 * Math.Pow((double)masses.Length / _finestNodes, 2));
        int raced = Math.Max(RacedNodes, _finestNodes / RacedShare);
        if (isFinest || tuning.AlwaysLeaps || masses.Length > raced || masses.Length * Level.Group <= raced)
        {
            return WorkOf(Leaps(level)) is not null;
        }

        (double? leap, double? sweeps) = (WorkOf(leaps: true), WorkOf(leaps: false));
        _leaps = sweeps > leap * (1 + (NodesOfLead / masses.Length));
        return leap + sweeps is not null;

        double? WorkOf(bool leaps)
        {
            double before = plan.Work;
            plan.Begin(level);
            return refinement.Start(partners, leaps) ? plan.Work - before : null;
        }
    }

    // Turns the plan of groups into one of their members, each of which is dealt its mass in turn. That keeps it a forest.
    private void Share(int[] groups, int rowGroups, Int128[] masses, int rows)
    {
        (int[] current, int[] next) = (new int[plan.Leftovers.Length], new int[groups.Length]);
        for (int member = groups.Length - 1; member >= 0; member--)
        {
            (next[member], current[groups[member]]) = (current[groups[member]], member);
        }

        (int Row, int Column, Int128 Amount)[] shared = [.. plan.Cells.Span];
        Span<Int128> left = plan.Leftovers.Reset(masses.Length);
        masses.CopyTo(left);
        plan.Cells.Clear();
        foreach ((int rowGroup, int columnGroup, Int128 whole) in shared)
        {
            ref int row = ref current[rowGroup], column = ref current[rowGroups + columnGroup];
            for (Int128 flow = whole; flow > 0;)
            {
                var amount = Int128.Min(flow, Int128.Min(left[row], -left[column]));
                if (amount > 0)
                {
                    plan.Cells.Add((row, column - rows, amount));
                }

                (flow, left[row], left[column]) = (flow - amount, left[row] - amount, left[column] + amount);
                (row, column) = (left[row] == 0 ? next[row] : row, left[column] == 0 ? next[column] : column);
            }
        }
    }
}
