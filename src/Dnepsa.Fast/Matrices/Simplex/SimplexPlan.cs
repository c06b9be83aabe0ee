using System.Runtime.CompilerServices;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa.Matrices;

/// <summary>
/// A problem without forbidden cells, put to <see cref="SweepSimplex"/> and read back in rows and columns. If the amounts
/// differ, the lighter side gets a spare member, which takes the rest at no cost.
/// </summary>
internal sealed unsafe class SimplexPlan(Watch watch) : Plan
{
    private readonly SweepSimplex _simplex = new(watch);
    private Store<Int128> _left;
    private Store<int> _ends;
    private int _rows;
    private int _columns;

    // The simplex's nodes of the first row and the first column, and the spare one, or -1.
    private int _firstRow;
    private int _firstColumn;
    private int _spare;

    /// <summary>The row or column that stands for each of the caller's, where repeated points share one; null if they are the same.</summary>
    public int[]? Nodes { get; set; }

    /// <inheritdoc cref="SweepSimplex.Work"/>
    public double Work => _simplex.Work;

    /// <summary>The candidates that the last solve's tolerance left with a negative reduced cost.</summary>
    public int Violations => _simplex.Cells.CountNegative();

    public double Quantum => _simplex.Duals.Quantum;

    /// <summary>The dual of a row, or of a column, which follow the rows.</summary>
    public (double High, double Low) Dual(int node) => (_simplex.Duals.High[Inner(node)], _simplex.Duals.Low[Inner(node)]);

    public override Number Potential(int node)
    {
        // Whole duals of ordinary size are exact as doubles, and allocate nothing.
        if (Quantum >= 1 && Math.Abs(Dual(Nodes?[node] ?? node).High) + Math.Abs(_spare < 0 ? 0 : _simplex.Duals.High[_spare]) < 1L << 52)
        {
            return (long)NearestPotential(node);
        }

        node = Nodes?[node] ?? node;
        Dyadic dual = _simplex.Duals[Inner(node)];
        dual = _spare < 0 ? dual : dual - (IsBesideSpare(node) ? _simplex.Duals[_spare] : -_simplex.Duals[_spare]);
        return (node < _rows ? dual : -dual).ToNumber();
    }

    public override double NearestPotential(int node)
    {
        node = Nodes?[node] ?? node;
        (double high, double low) = Dual(node);
        if (_spare >= 0)
        {
            int sign = IsBesideSpare(node) ? -1 : 1;
            (high, low) = (high + (sign * _simplex.Duals.High[_spare]), low + (sign * _simplex.Duals.Low[_spare]));
        }

        return node < _rows ? high + low : 0 - (high + low);
    }

    public override void Free()
    {
        base.Free();
        _simplex.Free();
        _left.Free();
        _ends.Free();
        Nodes = null;
    }

    /// <summary>Begins with every cell, and a greedy plan.</summary>
    /// <param name="cells">The costs.</param>
    /// <param name="masses">The rows' supplies, and then minus the columns' demands.</param>
    public void BeginComplete(Cells cells, Column masses)
    {
        Int128 gap = 0;
        for (int node = 0; node < cells.Rows + cells.Columns; node++)
        {
            gap += masses[node];
        }

        Open(cells.Rows, cells.Columns, gap, isComplete: true);
        Span<Int128> left = _left.Reset(_simplex.Cells.Nodes);
        for (int node = 0; node < _rows + _columns; node++)
        {
            left[Inner(node)] = Int128.Abs(masses[node]);
        }

        (int tails, int stride) = (_simplex.Cells.Tails, _simplex.Cells.Stride);
        double* costs = _simplex.Cells.Costs.Pointer;
        for (int row = 0; row < _rows && _firstRow == 0; row++)
        {
            new Span<double>(cells.Row(row, costs + (row * stride)), _columns).CopyTo(new(costs + (row * stride), _columns));
        }

        for (int row = 0; row < _rows && _firstRow > 0; row++)
        {
            for (int column = 0; column < _columns; column++)
            {
                costs[(column * stride) + row] = cells[row, column];
            }
        }

        for (int other = 0; gap != 0 && other < (_spare < tails ? left.Length - tails : tails); other++)
        {
            costs[_spare < tails ? (_spare * stride) + other : (other * stride) + _spare - tails] = 0;
            left[_spare] = Int128.Abs(gap);
        }

        GreedyStart.Plant(_simplex, left);
    }

    /// <summary>Begins with <see cref="Plan.Cells"/> and <see cref="Plan.Leftovers"/> as the plan, and no other cells.</summary>
    public void Begin(Level level)
    {
        Int128 gap = 0;
        foreach (Int128 leftover in Leftovers.Span)
        {
            gap += leftover;
        }

        Open(level.Rows, level.Columns, gap, isComplete: false);
        foreach ((int row, int column, Int128 amount) in Cells.Span)
        {
            Add(_firstRow + row, _firstColumn + column, level.Cost(row, column), amount);
        }

        for (int node = 0; _spare >= 0 && node < _rows + _columns; node++)
        {
            if (!IsBesideSpare(node))
            {
                Add(_spare, Inner(node), 0, Int128.Abs(Leftovers[node]));
            }
        }

        _simplex.Tree.Plant();
    }

    /// <summary>Gives a row or a column a dual to start from.</summary>
    public void Estimate(int node, double dual) => _simplex.Duals.High[Inner(node)] = dual;

    public bool Contains(int row, int column) => _firstRow == 0 ? _simplex.Cells.Contains(row, _firstColumn + column) : _simplex.Cells.Contains(column, _firstRow + row);

    public void Offer(Level level, int row, int column)
    {
        if (!Contains(row, column))
        {
            Add(_firstRow + row, _firstColumn + column, level.Cost(row, column), 0);
        }
    }

    /// <inheritdoc cref="SweepSimplex.Solve"/>
    public bool Solve(double tolerance) => _simplex.Solve(tolerance);

    /// <inheritdoc cref="SweepSimplex.TryLeap"/>
    public bool Leap(double tolerance, Tuning tuning) => _simplex.TryLeap(tolerance, tuning);

    /// <inheritdoc cref="Averaging.Run"/>
    public void Average(double noise) => Averaging.Run(_simplex.Cells, _simplex.Duals, noise);

    /// <summary>Reads the simplex's plan into the cells and the leftovers.</summary>
    public void Read()
    {
        Span<int> ends = _ends.Reset(_rows + 1);
        ends.Clear();
        Leftovers.Reset(_rows + _columns).Clear();
        for (int node = 0; node < _simplex.Tree.Root; node++)
        {
            if (CellAbove(node) is (var row, var column, var amount) && amount != 0)
            {
                if (row < _rows && column < _columns)
                {
                    ends[row + 1]++;
                }
                else
                {
                    Leftovers[row < _rows ? row : _rows + column] = row < _rows ? amount : -amount;
                }
            }
        }

        for (int row = 0; row < _rows; row++)
        {
            ends[row + 1] += ends[row];
        }

        // A row's cells come in order, but for the one above it.
        Span<(int Row, int Column, Int128 Amount)> cells = Cells.Reset(ends[_rows]);
        cells.Fill((-1, 0, 0));
        for (int node = 0; node < _simplex.Tree.Root; node++)
        {
            if (CellAbove(node) is var cell && cell.Amount != 0 && cell.Row < _rows && cell.Column < _columns)
            {
                int place = ends[cell.Row]++;
                for (; place > 0 && cells[place - 1].Row == cell.Row && cells[place - 1].Column > cell.Column; place--)
                {
                    cells[place] = cells[place - 1];
                }

                cells[place] = cell;
            }
        }
    }

    // The longer side has the tails, whose lists of cells are then the shorter.
    private void Open(int rows, int columns, Int128 gap, bool isComplete)
    {
        (_rows, _columns, Nodes) = (rows, columns, null);
        (int allRows, int allColumns) = (rows + (gap < 0 ? 1 : 0), columns + (gap > 0 ? 1 : 0));
        (_firstRow, _firstColumn) = columns > rows ? (allColumns, 0) : (0, allRows);
        _spare = gap < 0 ? _firstRow + rows : gap > 0 ? _firstColumn + columns : -1;
        _simplex.Open(columns > rows ? allColumns : allRows, columns > rows ? allRows : allColumns, isComplete);
    }

    private int Inner(int node) => node < _rows ? _firstRow + node : _firstColumn + node - _rows;

    private bool IsBesideSpare(int node) => (Inner(node) < _simplex.Cells.Tails) == (_spare < _simplex.Cells.Tails);

    private void Add(int one, int other, double cost, Int128 amount)
    {
        (int tail, int head) = (Math.Min(one, other), Math.Max(one, other));
        _simplex.Cells.Add(tail, head, cost);
        if (amount != 0)
        {
            _simplex.Tree.Add(tail, head, cost, amount);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Row, int Column, Int128 Amount) CellAbove(int node)
    {
        int parent = _simplex.Tree.Links[node].Parent, row = (node < parent) == (_firstRow == 0) ? node : parent;
        return (row - _firstRow, (node ^ parent ^ row) - _firstColumn, _simplex.Tree.Flows[node]);
    }
}
