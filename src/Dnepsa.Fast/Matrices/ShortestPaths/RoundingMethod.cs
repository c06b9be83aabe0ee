using Dnepsa.Matrices.Contract;
using Dnepsa.Reductions;

namespace Dnepsa.Matrices.ShortestPaths;

/// <summary>What solves the first round of a <see cref="RoundingMethod"/>.</summary>
internal enum FirstRound
{
    /// <summary>They have next to no fixed cost, and suit a small, lopsided or easy matrix.</summary>
    ShortestPaths,
    Engines,
}

/// <summary>
/// Solves a matrix at its costs rounded to integers, and then makes that plan exact. <see cref="ExactDuals"/> usually
/// proves it as it is, and otherwise <see cref="DigitRounds"/> mends it. It gives up on bad input, on a problem without
/// a flow, and when the first round overruns its budget.
/// </summary>
internal sealed class RoundingMethod : ListedPlan, IRoute<MatrixProblem>
{
    // Shortest paths take cubic time. With a longer short side they go on only while their searches stay short, as they
    // do if the problem is lopsided or easy.
    private const int LongestWithoutBudget = 500;

    private const int SpareScans = 64;

    // The other methods cannot tell equal or crowded costs apart, and so handle them all, in the time of this many passes.
    private const int ScansAmongEqualCosts = 100;

    // Of a scaled cost. The engines need more room above it.
    private const int BitsForPaths = 55;
    private const int BitsForEngines = 53;

    private readonly FirstRound _firstRound;
    private readonly SolveMonitor _monitor;
    private readonly ScaledRows _costs;
    private readonly AugmentingPaths _paths;
    private readonly ExactDuals _duals;
    private readonly EngineRound _engines;
    private readonly DigitRounds _rounds;
    private Algorithm _method;
    private int _rows;
    private int _columns;

    // Whether the duals are those of the rounds.
    private bool _isRefined;

    public RoundingMethod(FirstRound firstRound, IFlowSolver networks)
        : base(networks.Work.Kept)
    {
        _firstRound = firstRound;
        _monitor = networks.Work.Monitor;
        _costs = new ScaledRows(_monitor, networks.Work.Scratch);
        _paths = new AugmentingPaths(_costs, _monitor);
        _duals = new ExactDuals(_costs, _paths, networks.Work);
        _engines = new EngineRound(_costs, _paths, networks.NewInner());
        _rounds = new DigitRounds(_costs, _paths, _engines, networks.Work);
    }

    // What the caller's rows and columns have left.
    private Span<Int128> MassesOfRows => (_costs.IsTransposed ? _paths.Room : _paths.Unshipped).Span[.._rows];

    private Span<Int128> MassesOfColumns => (_costs.IsTransposed ? _paths.Unshipped : _paths.Room).Span[.._columns];

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        _method = _firstRound == FirstRound.Engines ? Algorithm.Dnepsa : Algorithm.ShortestPaths;
        _monitor.Engine = _method;
        _rows = problem.Rows;
        _columns = problem.Columns;
        try
        {
            if (!TrySolveRounded(problem, request, mayCap: true))
            {
                return null;
            }

            bool isExact = TryMakeExact(problem, request.Tuning);
            if (!isExact && _costs.IsCapped)
            {
                isExact = TrySolveRounded(problem, request, mayCap: false) && TryMakeExact(problem, request.Tuning);
            }

            if (!isExact)
            {
                return null;
            }

            ReadPlan();
            bool isDoubtful =
                _firstRound == FirstRound.Engines && problem.Masses.Reals is not null && MaySendRoundOffDearly(problem);
            return isDoubtful ? null : problem.OptimumOf(this, _method, request);
        }
        finally
        {
            _paths.Close();
            _costs.Close();
        }
    }

    public override Number Potential(int node)
    {
        if (_isRefined)
        {
            Number dual = _rounds.Potentials.Potential(Inner(node));
            return _costs.IsTransposed ? -dual : dual;
        }

        Int128 potential = ScaledPotential(node);

        // A whole one allocates nothing.
        bool isWhole = _duals.Unit.Exponent == -ExactDuals.MoreBits && (ulong)potential == 0;
        return isWhole ? Number.From(potential >> ExactDuals.MoreBits) : _duals.Unit.ToExact(potential);
    }

    public override double NearestPotential(int node)
    {
        if (!_isRefined)
        {
            // Most of a lopsided matrix's are zero.
            Int128 potential = ScaledPotential(node);
            return potential == 0 ? 0 : _duals.Unit.ToDouble(potential);
        }

        double dual = _rounds.Potentials.NearestPotential(Inner(node));
        return _costs.IsTransposed ? 0 - dual : dual;
    }

    private bool TrySolveRounded(in MatrixProblem problem, in Request request, bool mayCap)
    {
        // The side that has less ships in full.
        bool usesEngines = _firstRound == FirstRound.Engines;
        if (
            !_costs.TryOpen(
                problem.Cells,
                problem.Masses.Surplus > 0,
                mayCap,
                usesEngines ? BitsForEngines : BitsForPaths
            )
        )
        {
            return false;
        }

        _paths.Open();
        Column supplies = problem.Masses.Scaled;
        Span<Int128> ofRows = MassesOfRows;
        Span<Int128> ofColumns = MassesOfColumns;
        for (int row = 0; row < _rows; row++)
        {
            ofRows[row] = supplies[row];
        }

        for (int column = 0; column < _columns; column++)
        {
            ofColumns[column] = -supplies[_rows + column];
        }

        bool isBalanced = problem.Masses.Surplus == 0;
        if (!usesEngines)
        {
            return _paths.TryShipAll(isBalanced, request.AsksForShortestPaths ? null : SpareScansFor(problem.Cells));
        }

        // Beside a huge cost all others round to zero, and any plan will do.
        if (_costs.HasManyEqualCosts() && _paths.TryShipAll(isBalanced, SpareScans))
        {
            return true;
        }

        bool isSolved = _engines.TrySolveAll(isBalanced, request.Tuning);
        _method = _engines.Algorithm;
        return isSolved;
    }

    // The searches may take about as long as the next method would.
    private long? SpareScansFor(Cells cells)
    {
        bool isSmall = _costs.Rows <= LongestWithoutBudget;
        if (isSmall && !CostSample.TiesButForRounding(cells))
        {
            return null;
        }

        return _costs.HasManyEqualCosts() || _costs.HasCrowdedCosts()
            ? (long)ScansAmongEqualCosts * _costs.Rows
            : SpareScans;
    }

    // Only the network method leaves round-off unsent that has no way but a forbidding cost.
    private bool MaySendRoundOffDearly(in MatrixProblem problem)
    {
        const double Forbidding = 1L << FlowScaling.ForbiddingBits;
        const int ShareBitsOfRoundOff = 16;
        Int128 total = 0;
        foreach (PlanCell cell in Cells.Span)
        {
            total += cell.Amount;
        }

        double dearestOfAll = 0;
        double dearestOrdinary = 1;
        foreach ((int row, int column, Int128 amount) in Cells.Span)
        {
            double cost = problem.Cells[row, column];
            dearestOfAll = Math.Max(dearestOfAll, cost);
            if (amount > total >> ShareBitsOfRoundOff)
            {
                dearestOrdinary = Math.Max(dearestOrdinary, Math.Abs(cost));
            }
        }

        return dearestOfAll >= Forbidding * dearestOrdinary / 4;
    }

    private bool TryMakeExact(in MatrixProblem problem, Tuning tuning)
    {
        bool isProven = _firstRound == FirstRound.ShortestPaths && tuning.ProvesByDuals && _duals.TryFind();
        _isRefined = !isProven;
        return isProven || _rounds.TryRefine(isBalanced: problem.Masses.Surplus == 0, tuning);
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
        MassesOfRows.CopyTo(leftovers);
        MassesOfColumns.CopyTo(leftovers[_rows..]);
        foreach (ref Int128 unmet in leftovers[_rows..])
        {
            unmet = -unmet;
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
