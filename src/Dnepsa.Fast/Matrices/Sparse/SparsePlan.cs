using System.Diagnostics;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using Dnepsa.Steering;

namespace Dnepsa.Matrices;

/// <summary>
/// Solves a complete transportation problem on a few of its cells, coarse to fine. A level starts from the duals of the
/// coarser one and from each point's cheapest partners at those. Cells are added until none has a negative reduced cost,
/// which at the finest level is decided exactly, and so proves the optimum over all pairs.
/// </summary>
internal sealed unsafe class SparsePlan : Plan
{
    // The partners that each row and column starts with, and the most that a round adds.
    private const int Partners = 9;
    private const int MorePartners = 4;

    // A coarse level only makes a start, which further rounds hardly improve.
    private const int CoarseRounds = 2;

    private readonly WholeSolver _solver;
    private readonly CostScale _costs;
    private readonly BinaryColumn _column = new();
    private readonly ScaledColumn _supplies = new();
    private readonly Candidates _cells = new();
    private Store<Int128> _start;
    private Request _request;

    // The node of each of the caller's rows and columns, where repeated points share one; null if they are the same.
    private int[]? _nodes;

    public SparsePlan(Watch watch) => _costs = new(_solver = new(watch, Pilot.Role.Candidates));

    public Algorithm Algorithm => _solver.Answer.Algorithm;

    public override Number Potential(int node) => _costs.Potential(_nodes?[node] ?? node);

    public override double NearestPotential(int node) => _costs.NearestPotential(_nodes?[node] ?? node);

    public override void Free()
    {
        base.Free();
        _solver.Free();
        _costs.Free();
        _supplies.Free();
        _cells.Free();
        _start.Free();
        _nodes = null;
    }

    /// <param name="level">The problem.</param>
    /// <param name="supplies">The caller's rows', and then minus the columns' demands. The rule allows their sum.</param>
    /// <param name="rows">The caller's rows.</param>
    /// <param name="nodes">The level's node for each, or null for the same.</param>
    /// <param name="request">The supply rule and the engine.</param>
    /// <returns>False if the watch stopped it.</returns>
    public bool Solve(Level level, Column supplies, int rows, int[]? nodes, Request request)
    {
        _nodes = nodes;
        _request = new(request.Algorithm.IsTextbook() || request.Algorithm == Algorithm.ShortestPaths ? Algorithm.Auto : request.Algorithm, request.SupplyRule, request.Tuning);
        Span<Int128> leftovers = Leftovers.Reset(nodes?.Length ?? (level.Rows + level.Columns));
        var masses = new Int128[level.Rows + level.Columns];
        for (int node = 0; node < leftovers.Length; node++)
        {
            masses[nodes?[node] ?? node] += leftovers[node] = supplies[node];
        }

        if (Solve(level, masses, isFinest: true) is null)
        {
            return false;
        }

        Report(rows, masses.Length);
        return true;
    }

    // Returns the columns' duals, and leaves the plan in the solver; null if the watch stopped it.
    private Duals? Solve(Level level, Int128[] masses, bool isFinest)
    {
        (Duals u, Duals v) = (new(level.Rows), new(level.Columns));
        bool isComplete = (long)level.Rows * level.Columns <= (_request.Tuning ?? Tuning.Default).CompleteCells;
        if (isComplete)
        {
            _cells.Begin(level, level.Rows * level.Columns);
            for (int cell = 0; cell < level.Rows * level.Columns; cell++)
            {
                _cells.Add(cell / level.Columns, cell % level.Columns);
            }
        }
        else if (!StartFromCoarser(level, masses, u, v))
        {
            return null;
        }

        _supplies.Reset(masses.Length, masses.Max(mass => new Term(mass, 0).Log2(2)));
        for (int node = 0; node < masses.Length; node++)
        {
            _supplies.Set(node, masses[node]);
        }

        for (int round = 1, solved = 0; ; round++)
        {
            if (!SolveCandidates(level, u, v, solved, isFinest))
            {
                return null;
            }

            solved = _cells.Count;
            if (!isComplete && (isFinest || round < CoarseRounds) && !AddViolations(level, u, v))
            {
                return null;
            }

            if (_cells.Count == solved)
            {
                return v;
            }
        }
    }

    private bool StartFromCoarser(Level level, Int128[] masses, Duals u, Duals v)
    {
        (Level coarse, int[] rowGroups, int[] columnGroups) = level.Coarsen();
        int[] groups = [.. rowGroups, .. columnGroups.Select(group => coarse.Rows + group)];
        var coarseMasses = new Int128[coarse.Rows + coarse.Columns];
        for (int node = 0; node < masses.Length; node++)
        {
            coarseMasses[groups[node]] += masses[node];
        }

        if (Solve(coarse, coarseMasses, isFinest: false) is not { } coarseDuals)
        {
            return false;
        }

        // The coarse plan, split among the members, is a plan here, so the candidates have a flow.
        Share(groups, coarseMasses.Length, [.. masses], level.Rows);
        _cells.Begin(level, (Partners + 2) * masses.Length);
        foreach ((int row, int column, _) in Cells.Span)
        {
            _cells.Add(row, column);
        }

        // Each side takes the highest duals that the other's allow.
        Watch watch = _solver.Watch;
        (Shortlist first, Shortlist ofColumns, Shortlist ofRows) = (new(level.Rows, 1), new(level.Columns, Partners), new(level.Rows, Partners));
        bool isDone = level.WithColumnsOf(coarse).Search(Zero(u), coarseDuals, first, null, watch)
            && Raise(u, first) && level.Search(u, Zero(v), null, ofColumns, watch)
            && Raise(v, ofColumns) && level.Search(u, v, ofRows, null, watch) && Raise(u, ofRows);
        _cells.Add(ofRows, ofColumns);
        return isDone;

        static Duals Zero(Duals duals)
        {
            for (int i = 0; i < duals.Count; i++)
            {
                duals.Set(i, 0);
            }

            return duals;
        }

        static bool Raise(Duals duals, Shortlist cheapest)
        {
            for (int i = 0; i < duals.Count; i++)
            {
                duals.Set(i, duals.High[i] + cheapest[i][0].Reduced);
            }

            return true;
        }
    }

    private bool SolveCandidates(Level level, Duals u, Duals v, int solved, bool isFinest)
    {
        (int nodes, Unit last) = (level.Rows + level.Columns, _costs.Unit);
        _solver.Problem.SetArcs(nodes, _cells.Count, _cells.Tails.Pointer, _cells.Heads.Pointer, default, default, default, _supplies.Column);
        _costs.Begin(_column.Set("cost", _cells.Costs.Pointer, _cells.Count), _column.Measure(), isBipartite: true);
        bool resumes = solved > 0 && _costs.Unit == last;
        Span<Int128> start = _start.Reset(resumes ? 0 : nodes);
        for (int node = 0; node < start.Length; node++)
        {
            double potential = Math.ScaleB(node < level.Rows ? u.High[node] : -v.High[node - level.Rows], -_costs.Unit.Exponent);
            start[node] = (long)Math.Round(Math.Clamp(potential, -1L << 62, 1L << 62));
        }

        _costs.Solve(_request, new() { Resumes = resumes, KeptArcs = solved, Potentials = start }, isExact: isFinest);
        if (_solver.Answer.Status != SolveStatus.Optimal)
        {
            return _solver.Answer.Status == SolveStatus.Limit ? false : throw new UnreachableException("The candidates hold a plan.");
        }

        // A constant is free to choose. That of a node in the middle keeps most duals small where some points are far out.
        int origin = Enumerable.Range(0, 5).Select(i => i * (level.Rows - 1) / 4).OrderBy(node => _solver.Placement.Potentials[node]).ElementAt(2);
        for (int node = 0; node < nodes; node++)
        {
            (double high, double low) = _costs.Difference(node < level.Rows ? node : origin, node < level.Rows ? origin : node);
            (node < level.Rows ? u : v).Set(node < level.Rows ? node : node - level.Rows, high, low);
        }

        u.Quantum = v.Quantum = Math.ScaleB(1, _costs.LastUnit.Exponent);
        return true;
    }

    private bool AddViolations(Level level, Duals u, Duals v)
    {
        Shortlist ofRows = new(level.Rows, MorePartners, _cells.Contains), ofColumns = new(level.Columns, MorePartners, (column, row) => _cells.Contains(row, column));
        bool isDone = level.Search(u, v, ofRows, ofColumns, _solver.Watch);
        _cells.Add(ofRows, ofColumns);
        return isDone;
    }

    private void Report(int rows, int nodes)
    {
        Share(_nodes ?? [.. Enumerable.Range(0, nodes)], nodes, Leftovers.Span, rows);
        Cells.Span.Sort();
    }

    // Makes the cells the solver's plan, with each node's flow dealt out to its members in turn. That keeps it a forest.
    private void Share(int[] groups, int groupCount, Span<Int128> left, int rows)
    {
        (int[] current, int[] next) = (new int[groupCount], new int[groups.Length]);
        for (int member = groups.Length - 1; member >= 0; member--)
        {
            (next[member], current[groups[member]]) = (current[groups[member]], member);
        }

        Cells.Clear();
        for (int arc = 0; arc < _cells.Count; arc++)
        {
            for (Int128 flow = _solver.Answer.Flows[arc].Flow; flow > 0;)
            {
                ref int row = ref current[_cells.Tails[arc]], column = ref current[_cells.Heads[arc]];
                var amount = Int128.Min(flow, Int128.Min(left[row], -left[column]));
                if (amount > 0)
                {
                    Cells.Add((row, column - rows, amount));
                }

                (flow, left[row], left[column]) = (flow - amount, left[row] - amount, left[column] + amount);
                (row, column) = (left[row] == 0 ? next[row] : row, left[column] == 0 ? next[column] : column);
            }
        }
    }
}
