using System.Numerics;
using System.Runtime.Intrinsics;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using static Dnepsa.Matrices.RowCosts;

namespace Dnepsa.Matrices;

/// <summary>
/// Solves a small, lopsided or easy matrix by <see cref="ShortestPaths"/>, with next to no fixed cost, and proves the plan
/// optimal at the exact costs. The duals get 64 more bits, and only rows whose plan has digits down there are read again.
/// </summary>
internal sealed unsafe class DensePlan : Plan
{
    private const int MoreBits = 64;

    private readonly RowCosts _costs = new();
    private readonly ShortestPaths _paths;

    // Each row's dual and each column's price, as the paths have them.
    private Store<Int128> _exact;
    private Store<int> _pending;
    private Unit _unit;
    private bool _isTurned;
    private int _rows;

    public DensePlan() => _paths = new(_costs);

    public override Number Potential(int node) => Signed(node) is var potential && (ulong)potential == 0 && _unit.Exponent == -MoreBits
        ? Number.From(potential >> MoreBits)
        : _unit.ToExact(potential);

    public override double NearestPotential(int node) => _unit.ToDouble(Signed(node));

    public override void Free()
    {
        base.Free();
        _costs.Free();
        _exact.Free();
        _pending.Free();
    }

    /// <summary>It ends Unfinished where another solver must take over: on bad input, no flow, or too much work.</summary>
    /// <param name="cells">The costs.</param>
    /// <param name="supplies">The rows', and then minus the columns' demands.</param>
    /// <param name="gap">Their sum. The side that has less ships in full.</param>
    /// <param name="isPatient">Whether it goes on when the searches get long.</param>
    /// <param name="watch">The limits.</param>
    public Ending Solve(Cells cells, Column supplies, Int128 gap, bool isPatient, Watch watch)
    {
        try
        {
            (_isTurned, _rows) = (gap > 0, cells.Rows);
            if (!_costs.TryOpen(cells, _isTurned))
            {
                return Ending.Unfinished;
            }

            _paths.Open();
            for (int node = 0; node < _paths.Left.Length; node++)
            {
                _paths.Left[Inner(node)] = node < _rows ? supplies[node] : -supplies[node];
            }

            Ending ending = _paths.Run(gap == 0, isPatient, watch);
            if (ending != Ending.Optimal || !TryProve())
            {
                return ending == Ending.Stopped ? ending : Ending.Unfinished;
            }

            Report();
            return ending;
        }
        finally
        {
            _paths.Close();
            _costs.Close();
        }
    }

    private int Inner(int node) => !_isTurned ? node : node < _rows ? _costs.Rows + node : node - _rows;

    private Int128 Signed(int node) => _isTurned ? -_exact[Inner(node)] : _exact[node];

    // The cost in the fine unit, rounded down, and whether that is exact. A capped cost is beyond every dual.
    private (Int128 Value, bool IsExact) Fine(double cost)
    {
        var term = Term.Binary(cost);
        int shift = term.Exponent - _unit.Exponent;
        return shift < 0 ? (term.Significand >> Math.Min(-shift, 127), cost == 0)
            : term.Log2(2) - _unit.Exponent > 124 ? (Int128.One << 124, false)
            : (term.Significand << shift, true);
    }

    // Rounding down left each row's dual a little short of its cells in the plan. Raising it may raise some prices, and
    // those the duals of their rows: Bellman-Ford, which a cycle that rounding hid keeps from ending.
    private bool TryProve()
    {
        int rows = _costs.Rows;
        _unit = new(IsBinary: true, _costs.Exponent - MoreBits);
        Span<Int128> exact = _exact.Reset(rows + _costs.Columns);
        for (int node = 0; node < exact.Length; node++)
        {
            exact[node] = (Int128)((node < rows ? _paths.Duals[node] : _paths.Prices[node - rows]) >> 1) << MoreBits;
        }

        _pending.Clear();
        for (int row = 0; row < rows; row++)
        {
            for (int edge = _paths.Plan.FirstOfRow[row]; edge != Support.None; edge = _paths.Plan.Edges[edge].NextOfRow)
            {
                if (!TryTighten(edge))
                {
                    return false;
                }
            }
        }

        for (long looks = 64 + (6L * exact.Length); _pending.Length > 0;)
        {
            int row = _pending.Span[^1];
            _pending.Resize(_pending.Length - 1);
            if (--looks < 0 || !TryRaisePrices(row))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryTighten(int edge)
    {
        (int row, int column) = (_paths.Plan.Edges[edge].Row, _paths.Plan.Edges[edge].Column);
        double cost = _costs[row, column];
        (Int128 fine, bool isExact) = Fine(cost);
        Int128 price = _exact[_costs.Rows + column];
        if (fine + price > _exact[row])
        {
            _exact[row] = fine + price;

            // No price is negative, so a dual that is the row's least cost suits every cell.
            if (price != 0 || cost != _costs.Least[row] || _paths.Plan.Edges[_paths.Plan.FirstOfRow[row]].NextOfRow != Support.None)
            {
                _pending.Add(row);
            }
        }

        return isExact;
    }

    private bool TryRaisePrices(int row)
    {
        // A rise of many units is a capped cost in use.
        if ((_exact[row] >> MoreBits) - (_paths.Duals[row] >> 1) > 2L * _exact.Length)
        {
            return false;
        }

        long* cells = _costs.Row(row), prices = _paths.Prices.Pointer;
        Vector512<long> bound = Vector512.Create((2 * (long)(_exact[row] >> MoreBits)) + 2);
        for (int start = 0; start < _costs.Stride; start += Lanes)
        {
            ulong near = Vector512.LessThan(Vector512.Load(cells + start) + Vector512.Load(prices + start), bound).ExtractMostSignificantBits();
            for (; near != 0; near &= near - 1)
            {
                int column = start + BitOperations.TrailingZeroCount(near);
                if (column < _costs.Columns && _exact[row] - Fine(_costs[row, column]).Value is var least && least > _exact[_costs.Rows + column])
                {
                    // A column with room must keep the price 0.
                    if ((prices[column] & 1) == 0)
                    {
                        return false;
                    }

                    _exact[_costs.Rows + column] = least;
                    for (int edge = _paths.Plan.FirstOfColumn[column]; edge != Support.None; edge = _paths.Plan.Edges[edge].NextOfColumn)
                    {
                        TryTighten(edge);
                    }
                }
            }
        }

        return true;
    }

    private void Report()
    {
        Span<Int128> leftovers = Leftovers.Reset(_paths.Left.Length);
        for (int node = 0; node < leftovers.Length; node++)
        {
            leftovers[node] = node < _rows ? _paths.Left[Inner(node)] : -_paths.Left[Inner(node)];
        }

        Cells.Clear();
        Cells.Reserve(leftovers.Length);
        for (int row = 0; row < _rows; row++)
        {
            for (int edge = (_isTurned ? _paths.Plan.FirstOfColumn : _paths.Plan.FirstOfRow)[row]; edge != Support.None;)
            {
                ref Support.Edge cell = ref _paths.Plan.Edges[edge];
                (int column, int place) = (_isTurned ? cell.Row : cell.Column, Cells.Length);
                for (Cells.Extend(1); place > 0 && Cells[place - 1].Row == row && Cells[place - 1].Column > column; place--)
                {
                    Cells[place] = Cells[place - 1];
                }

                (Cells[place], edge) = ((row, column, cell.Amount), _isTurned ? cell.NextOfColumn : cell.NextOfRow);
            }
        }
    }
}
