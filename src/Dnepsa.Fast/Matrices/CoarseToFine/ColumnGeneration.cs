using Dnepsa.Matrices.Levels;
using Dnepsa.Matrices.Simplex;

namespace Dnepsa.Matrices.CoarseToFine;

/// <summary>
/// Solves one level by column generation: optimise over the candidate cells, price all cells at the new duals, add the
/// most violated, and repeat. The plan is always feasible. Once an exact pricing finds no negative reduced cost, it is
/// optimal over all cells.
/// </summary>
internal sealed class ColumnGeneration
{
    // The partners that each row and column starts with, and the most that a later pricing adds.
    private const int Partners = 8;

    // With a smaller share of violations, a few sweeps cost less than setting DNEPSA up.
    private const double ShareForDnepsa = 0.02;

    // With a smaller share, a coarse level is a good enough start.
    private const double ShareForAnotherRound = 0.25;

    // Among ties, cells within this share of the worst violation join too, or each round would expose a few more.
    private const double NearShareAmongTies = 0.1;

    private readonly Level _level;
    private readonly RestrictedProblem _plan;
    private readonly Optimizers _optimizers;
    private readonly Tuning _tuning;
    private readonly SideDuals _rowDuals;
    private readonly SideDuals _columnDuals;
    private readonly Shortlist _partnersOfRows;
    private readonly Shortlist _partnersOfColumns;

    /// <summary>
    /// Finds the first candidates. From the plan's duals, which are still the coarser level's, each side in turn takes
    /// the highest duals that the other's allow.
    /// </summary>
    public ColumnGeneration(Level level, Level coarse, RestrictedProblem plan, Optimizers optimizers, Tuning tuning)
    {
        _level = level;
        _plan = plan;
        _optimizers = optimizers;
        _tuning = tuning;
        _rowDuals = new SideDuals(level.Rows);
        _columnDuals = new SideDuals(level.Columns);
        SideDuals coarseColumnDuals = new(coarse.Columns);
        CopyDuals(coarseColumnDuals, firstNode: coarse.Rows);
        RaiseDuals(Side.Rows, level.WithColumnsOf(coarse), coarseColumnDuals, partners: 1);
        _partnersOfColumns = RaiseDuals(Side.Columns, level, _columnDuals, PartnersAmong(level.Rows));
        _partnersOfRows = RaiseDuals(Side.Rows, level, _columnDuals, PartnersAmong(level.Columns));
    }

    // The longer side has few cells each, so its short lists hold most violations.
    private Side LongerSide => _level.Rows >= _level.Columns ? Side.Rows : Side.Columns;

    /// <summary>Starts from the plan's cells, with the first candidates beside them.</summary>
    public void SolveFirstCandidates(bool races)
    {
        if (races)
        {
            _optimizers.Race(Begin, _level.Noise);
            return;
        }

        Begin();
        Optimize(hasMuchToDo: true, _level.Noise);
    }

    /// <summary>
    /// A coarse level only makes a start. For a cloud one round is enough, but clusters and curves need more.
    /// </summary>
    public void Improve()
    {
        Violations violations;
        do
        {
            violations = AddCellsBelow(-_level.Noise);
            if (violations.Exist)
            {
                Optimize(violations.AreMany, _level.Noise);
            }
        } while (violations.Share > ShareForAnotherRound);
    }

    public void SolveExactly()
    {
        int violatedInLastBits = _plan.Simplex.Cells.CountNegative();
        if (violatedInLastBits > _tuning.TiedShare * (_level.Rows + _level.Columns))
        {
            Generate(tolerance: _level.Noise);
            BreakTies();
            return;
        }

        if (violatedInLastBits > 0)
        {
            _optimizers.Run(Optimizer.Sweeps, tolerance: 0);
        }

        Generate(tolerance: 0);
    }

    private static int PartnersAmong(int count) => Math.Clamp(count / 8, 3, Partners);

    private void Begin()
    {
        _plan.BeginWithPlan(_level);
        AddCandidates(_partnersOfRows);
        AddCandidates(_partnersOfColumns);
        for (int row = 0; row < _level.Rows; row++)
        {
            _plan.EstimateDual(row, _rowDuals.High[row]);
        }

        for (int column = 0; column < _level.Columns; column++)
        {
            _plan.EstimateDual(_level.Rows + column, _columnDuals.High[column]);
        }
    }

    // Goes on until no reduced cost is below minus the tolerance.
    private void Generate(double tolerance)
    {
        Violations violations = AddCellsBelow(-tolerance);
        while (violations.Exist)
        {
            Optimize(violations.AreMany, tolerance);
            violations = AddCellsBelow(-tolerance);
        }
    }

    // Many cells tie but for their last bits, as Manhattan distances do. Those bits are a problem of their own, with
    // costs that are as good as random, which suits DNEPSA.
    private void BreakTies()
    {
        DualAveraging.Run(_plan.Simplex.Cells, _plan.Simplex.Duals, _level.Noise);
        Violations violations = new(Share: 1, Worst: _level.Noise);
        double nearlyTight = _level.Noise;
        while (violations.Exist)
        {
            if (violations.AreMany)
            {
                AddCells(Side.Rows, nearlyTight, isApproximate: true);
                AddCells(Side.Columns, nearlyTight, isApproximate: true);
            }

            _optimizers.Run(violations.AreMany ? Optimizer.Dnepsa : Optimizer.Sweeps, tolerance: 0);
            violations = AddCellsBelow(0);
            nearlyTight = NearShareAmongTies * violations.Worst;
        }
    }

    private void Optimize(bool hasMuchToDo, double tolerance)
    {
        if (!hasMuchToDo)
        {
            _optimizers.Run(Optimizer.Sweeps, tolerance);
        }
        else if (_level.IsLattice)
        {
            // DNEPSA thrives on the ties of a lattice, such as an image's pixels, which a coarser level need not show.
            _optimizers.Run(Optimizer.Dnepsa, tolerance);
        }
        else
        {
            _optimizers.RunWinner(tolerance);
        }
    }

    // Makes each member of a side tight with its cheapest partner or with a dummy, and returns the partners.
    private Shortlist RaiseDuals(Side side, Level priced, SideDuals columnDuals, int partners)
    {
        SideDuals own = side == Side.Rows ? _rowDuals : _columnDuals;
        Shortlist list = new(side, own.Count, partners) { IsApproximate = true, Margin = _level.Noise };
        priced.Price(_rowDuals, columnDuals, list);
        double highest = side == Side.Rows ? _plan.HighestDuals.Row : _plan.HighestDuals.Column;
        for (int owner = 0; owner < own.Count; owner++)
        {
            int partner = list[owner][0].Partner;
            double dual =
                side == Side.Rows
                    ? priced.Cost(owner, partner) - columnDuals.High[partner]
                    : priced.Cost(partner, owner) - _rowDuals.High[partner];
            own.Set(owner, new DoubleDouble(Math.Min(dual, highest), 0));
        }

        return list;
    }

    private Violations AddCellsBelow(double bound) => AddCells(LongerSide, bound, isApproximate: false);

    // Prices at the plan's duals, and adds each member's cheapest new cells below the bound.
    private Violations AddCells(Side side, double bound, bool isApproximate)
    {
        CopyDuals(_rowDuals, firstNode: 0);
        CopyDuals(_columnDuals, firstNode: _level.Rows);
        Shortlist list = new(side, side == Side.Rows ? _level.Rows : _level.Columns, Partners, bound)
        {
            IsApproximate = isApproximate,
            IsKnown = side == Side.Rows ? _plan.IsCandidate : (column, row) => _plan.IsCandidate(row, column),
        };
        _level.Price(_rowDuals, _columnDuals, list);
        return AddCandidates(list);
    }

    private Violations AddCandidates(Shortlist list)
    {
        int violatedOwners = 0;
        double least = 0;
        for (int owner = 0; owner < list.Owners; owner++)
        {
            _level.Monitor.Poll(64);
            violatedOwners += list[owner] is [{ Reduced: < 0 }, ..] ? 1 : 0;
            foreach ((double reduced, int partner) in list[owner])
            {
                (int row, int column) = list.Side == Side.Rows ? (owner, partner) : (partner, owner);
                _plan.AddCandidate(_level, row, column);
                least = double.MinNative(least, reduced);
            }
        }

        return new Violations((double)violatedOwners / list.Owners, -least);
    }

    private void CopyDuals(SideDuals duals, int firstNode)
    {
        duals.Quantum = _plan.Simplex.Duals.Quantum;
        for (int i = 0; i < duals.Count; i++)
        {
            duals.Set(i, _plan.Dual(firstNode + i));
        }
    }

    /// <summary>
    /// The share of a side's members that have a negative reduced cost, and the magnitude of the worst.
    /// </summary>
    private readonly record struct Violations(double Share, double Worst)
    {
        public bool Exist => Share > 0;

        public bool AreMany => Share > ShareForDnepsa;
    }
}
