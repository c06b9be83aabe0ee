using System.Runtime.CompilerServices;
using Dnepsa.Matrices.Levels;

namespace Dnepsa.Matrices.Simplex;

/// <summary>
/// A transportation problem on some or all of its cells, put to <see cref="SweepSimplex"/> and read back in rows and
/// columns. The longer side has the simplex's tails, whose lists of cells are then the shorter. If the masses do not
/// balance, the lighter side gets a dummy member, which takes the rest at no cost. If only an amount is shipped, both do.
/// Under a cost limit they do too: a row then pays the limit at its dummy, and all that is shipped also flows between the dummies.
/// </summary>
internal sealed unsafe class RestrictedProblem(IFlowSolver networks) : ListedPlan(networks.Work.Kept)
{
    private const int NoDummy = -1;

    private readonly Store<Int128> _masses = new(networks.Work.Scratch);
    private readonly Store<int> _rowStarts = new(networks.Work.Scratch);
    private int _rows;
    private int _columns;

    // The simplex's nodes of the first row, the first column and the dummies.
    private int _firstRow;
    private int _firstColumn;
    private int _dummyRow;
    private int _dummyColumn;
    private double? _limit;

    public SweepSimplex Simplex { get; } = new(networks);

    /// <summary>
    /// The row or column that stands for each of the caller's, where repeated points share one; else null.
    /// </summary>
    public int[]? MergedNodes { get; set; }

    /// <summary>The highest duals that the dummies allow a row and a column.</summary>
    public (double Row, double Column) HighestDuals =>
        (HighestBeside(_dummyColumn) + (_limit ?? 0), HighestBeside(_dummyRow));

    private bool RowsAreTails => _firstRow == 0;

    // The one whose dual is shifted to zero.
    private int Dummy => _dummyRow == NoDummy ? _dummyColumn : _dummyRow;

    /// <summary>The dual of a row, or of a column, which follow the rows.</summary>
    public DoubleDouble Dual(int node) => Simplex.Duals.Pair(Inner(node));

    public override Number Potential(int node)
    {
        // Whole duals of ordinary size are exact as doubles, and allocate nothing.
        if (Simplex.Duals.Quantum >= 1)
        {
            double nearest = NearestPotential(node);
            if (Math.Abs(nearest) < 1L << 53)
            {
                return (long)nearest;
            }
        }

        return ExactPotential(MergedNodes?[node] ?? node).ToNumber();
    }

    public override double NearestPotential(int node)
    {
        node = MergedNodes?[node] ?? node;
        DoubleDouble shift = default;
        if (Dummy != NoDummy)
        {
            shift = IsBesideDummy(node) ? -Simplex.Duals.Pair(Dummy) : Simplex.Duals.Pair(Dummy);
        }

        if (Simplex.Duals.FitTwoDoubles && DoubleDouble.TryRoundSum(Dual(node), shift, out double dual))
        {
            return node < _rows ? dual : 0 - dual;
        }

        return ExactPotential(node).ToDouble();
    }

    /// <summary>Begins with every cell, and a greedy plan.</summary>
    /// <param name="cells">The costs.</param>
    /// <param name="supplies">The rows' supplies, and then minus the columns' demands.</param>
    /// <param name="amount">What is to be shipped, if that is less than either side has.</param>
    /// <param name="limit">Or else what a row pays for each unit that it keeps.</param>
    public void BeginWithAllCells(Cells cells, Column supplies, Int128? amount = null, double? limit = null)
    {
        _limit = limit;
        Int128 supply = supplies.Sum(cells.Rows);
        Int128 demand = supply - supplies.Sum(cells.Rows + cells.Columns);

        // Under a limit the dummies have room for all, and for one more unit, which keeps the cell between them tight.
        Int128 shipped = limit is null ? amount ?? Int128.Min(supply, demand) : -1;
        (int tails, int heads) = LayOut(cells.Rows, cells.Columns, supply > shipped, demand > shipped);
        Simplex.Cells.OpenDense(tails, heads);
        Simplex.Open();
        CopyCosts(cells);
        Span<Int128> masses = _masses.Reset(tails + heads);
        for (int node = 0; node < _rows + _columns; node++)
        {
            masses[Inner(node)] = Int128.Abs(supplies[node]);
        }

        AddDummy(_dummyRow, demand - shipped, cost: 0, tails, heads);
        AddDummy(_dummyColumn, supply - shipped, limit ?? 0, tails, heads);
        if (_dummyRow != NoDummy && _dummyColumn != NoDummy)
        {
            int between = ((tails - 1) * Simplex.Cells.Stride) + heads - 1;
            Simplex.Cells.Costs[between] = limit is null ? CostToKeepApart(cells) : 0;
        }

        GreedyStart.Run(Simplex, masses);
    }

    /// <summary>
    /// Begins with <see cref="ListedPlan.Cells"/> and <see cref="ListedPlan.Leftovers"/> as the plan, and no other cells.
    /// It has the dummies that the last problem had.
    /// </summary>
    public void BeginWithPlan(Level level)
    {
        (double ofDummyRow, double ofDummyColumn) = (-HighestBeside(_dummyRow), -HighestBeside(_dummyColumn));
        (int tails, int heads) = LayOut(level.Rows, level.Columns, _dummyColumn != NoDummy, _dummyRow != NoDummy);
        Simplex.Cells.OpenSparse(tails, heads);
        Simplex.Open();
        Int128 shipped = 0;
        foreach ((int row, int column, Int128 amount) in Cells.Span)
        {
            Add(_firstRow + row, _firstColumn + column, level.Cost(row, column), amount);
            shipped += amount;
        }

        if (_limit is not null)
        {
            Add(_dummyRow, _dummyColumn, cost: 0, shipped + 1);
        }

        for (int node = 0; node < _rows + _columns; node++)
        {
            int dummy = node < _rows ? _dummyColumn : _dummyRow;
            if (dummy != NoDummy)
            {
                Add(dummy, Inner(node), node < _rows ? _limit ?? 0 : 0, Int128.Abs(Leftovers[node]));
                Simplex.Duals.High[dummy] = node < _rows ? ofDummyColumn : ofDummyRow;
            }
        }

        Simplex.Tree.Build();
    }

    /// <summary>Gives a row or a column a dual to start from.</summary>
    public void EstimateDual(int node, double dual) => Simplex.Duals.High[Inner(node)] = dual;

    public bool IsCandidate(int row, int column) =>
        RowsAreTails
            ? Simplex.Cells.Contains(row, _firstColumn + column)
            : Simplex.Cells.Contains(column, _firstRow + row);

    public void AddCandidate(Level level, int row, int column)
    {
        if (!IsCandidate(row, column))
        {
            Add(_firstRow + row, _firstColumn + column, level.Cost(row, column), amount: 0);
        }
    }

    /// <summary>Reads the simplex's plan into the cells and the leftovers, by a counting sort on the rows.</summary>
    public void ReadPlan()
    {
        Span<int> starts = _rowStarts.Reset(_rows + 1);
        starts.Clear();
        Leftovers.Reset(_rows + _columns).Clear();
        for (int node = 0; node < Simplex.Tree.Root; node++)
        {
            (int row, int column, Int128 amount) = CellAbove(node);
            if (amount == 0 || (row == _rows && column == _columns))
            {
                continue;
            }

            if (row == _rows)
            {
                Leftovers[_rows + column] = -amount;
            }
            else if (column == _columns)
            {
                Leftovers[row] = amount;
            }
            else
            {
                starts[row + 1]++;
            }
        }

        for (int row = 0; row < _rows; row++)
        {
            starts[row + 1] += starts[row];
        }

        // A row's cells come in order, but for the one above it.
        Span<PlanCell> cells = Cells.Reset(starts[_rows]);
        cells.Fill(new PlanCell(Row: -1, Column: 0, Amount: 0));
        for (int node = 0; node < Simplex.Tree.Root; node++)
        {
            PlanCell cell = CellAbove(node);
            if (cell.Amount != 0 && cell.Row < _rows && cell.Column < _columns)
            {
                InsertIntoRow(cells, starts[cell.Row], cell);
                starts[cell.Row]++;
            }
        }
    }

    // The dummy's dual is shifted to zero. A column's potential is minus its dual.
    private Dyadic ExactPotential(int node)
    {
        Dyadic dual = Simplex.Duals[Inner(node)];
        if (Dummy != NoDummy)
        {
            dual += IsBesideDummy(node) ? -Simplex.Duals[Dummy] : Simplex.Duals[Dummy];
        }

        return node < _rows ? dual : -dual;
    }

    private (int Tails, int Heads) LayOut(int rows, int columns, bool leavesSupply, bool leavesDemand)
    {
        _rows = rows;
        _columns = columns;
        MergedNodes = null;
        int allRows = leavesDemand ? rows + 1 : rows;
        int allColumns = leavesSupply ? columns + 1 : columns;
        bool rowsAreTails = rows >= columns;
        _firstRow = rowsAreTails ? 0 : allColumns;
        _firstColumn = rowsAreTails ? allRows : 0;
        _dummyRow = leavesDemand ? _firstRow + rows : NoDummy;
        _dummyColumn = leavesSupply ? _firstColumn + columns : NoDummy;
        return rowsAreTails ? (allRows, allColumns) : (allColumns, allRows);
    }

    private void CopyCosts(Cells cells)
    {
        int stride = Simplex.Cells.Stride;
        double* costs = Simplex.Cells.Costs.Pointer;
        for (int row = 0; row < _rows; row++)
        {
            if (RowsAreTails)
            {
                double* slots = costs + (row * stride);
                new Span<double>(cells.Row(row, scratch: slots), _columns).CopyTo(new Span<double>(slots, _columns));
                continue;
            }

            for (int column = 0; column < _columns; column++)
            {
                costs[(column * stride) + row] = cells[row, column];
            }
        }
    }

    private void AddDummy(int dummy, Int128 mass, double cost, int tails, int heads)
    {
        if (dummy == NoDummy)
        {
            return;
        }

        _masses[dummy] = mass;
        int stride = Simplex.Cells.Stride;
        Span<double> costs = Simplex.Cells.Costs.Span;
        if (dummy < tails)
        {
            costs.Slice(dummy * stride, heads).Fill(cost);
            return;
        }

        for (int tail = 0; tail < tails; tail++)
        {
            costs[(tail * stride) + dummy - tails] = cost;
        }
    }

    // Flow between the two would ship more than the amount. No further unit gains more than the cheapest cell does.
    private double CostToKeepApart(Cells cells)
    {
        double largest = 0;
        for (int cell = 0; cell < _rows * _columns; cell++)
        {
            largest = Math.Max(largest, Math.Abs(cells[cell / _columns, cell % _columns]));
        }

        return largest == 0 ? 1 : 2 * largest;
    }

    private double HighestBeside(int dummy) => dummy == NoDummy ? double.PositiveInfinity : -Simplex.Duals.High[dummy];

    // The simplex's node of a row or a column.
    private int Inner(int node) => node < _rows ? _firstRow + node : _firstColumn + node - _rows;

    private bool IsBesideDummy(int node) => (Inner(node) < Simplex.Cells.Tails) == (Dummy < Simplex.Cells.Tails);

    private void Add(int one, int other, double cost, Int128 amount)
    {
        int tail = Math.Min(one, other);
        int head = Math.Max(one, other);
        Simplex.Cells.Add(tail, head, cost);
        if (amount != 0)
        {
            Simplex.Tree.Add(tail, head, cost, amount);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private PlanCell CellAbove(int node)
    {
        int parent = Simplex.Tree.Links[node].Parent;
        bool isRow = (node < parent) == RowsAreTails;
        int row = isRow ? node : parent;
        int column = isRow ? parent : node;
        return new PlanCell(row - _firstRow, column - _firstColumn, Simplex.Tree.Flows[node]);
    }
}
