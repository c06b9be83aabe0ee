using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using static Dnepsa.Matrices.RowCosts;

namespace Dnepsa.Matrices;

/// <summary>
/// Successive shortest paths on a dense matrix, a vector of columns at a time. Every row ships in full, and a column takes
/// at most its demand. A search takes a whole tree of the plan at once, so the plan stays a forest.
/// </summary>
internal sealed unsafe class ShortestPaths(RowCosts costs)
{
    public Support Plan;

    /// <summary>A cell's reduced cost is its cost, less its row's dual, plus its column's price.</summary>
    public Buffer<long> Duals;

    /// <summary>The low bit is set once the column is full, so that of two at one distance, a search takes one with room.</summary>
    public Buffer<long> Prices;

    /// <summary>What each row has yet to ship, and then what each column can yet take.</summary>
    public Buffer<Int128> Left;

    // If fewer than this share of the rows have a cheapest column of their own, the prices start from the columns' means.
    private const double CrowdedShare = 0.4;

    // Without patience, the searches may scan this many rows each, and so many more in all.
    private const int ScansOfShortSearch = 3;
    private const int SpareScans = 64;

    private Arena _arena;
    private Buffer<long> _distances;
    private Buffer<long> _nearestRows;

    // The search's rows and columns in the order reached. For each row, the cell that it was reached by, or None.
    private Buffer<int> _rows;
    private Buffer<(int Column, long Price)> _columns;
    private Buffer<int> _rowVia;
    private Buffer<int> _columnVia;
    private int _rowCount;
    private int _columnCount;
    private long _scans;

    public void Open()
    {
        (int rows, int columns) = (costs.Rows, costs.Stride);
        _arena.Open(Support.Bytes(rows, columns) + (32L * rows) + (60L * columns));
        Plan.Open(ref _arena, rows, columns);
        (Duals, Prices, Left) = (_arena.Take<long>(rows), _arena.Take<long>(columns), _arena.Take<Int128>(rows + costs.Columns));
        (_distances, _nearestRows) = (_arena.Take<long>(columns), _arena.Take<long>(columns));
        (_rows, _columns) = (_arena.Take<int>(rows), _arena.Take<(int, long)>(columns));
        (_rowVia, _columnVia) = (_arena.Take<int>(rows), _arena.Take<int>(columns));
    }

    public void Close() => _arena.Close();

    /// <summary>Ships what <see cref="Left"/> has. It ends Unfinished if it cannot, or if it is not patient and the searches get long.</summary>
    public Ending Run(bool isBalanced, bool isPatient, Watch watch)
    {
        Prices.Span.Clear();
        _rowVia.Span.Fill(Support.None);
        _scans = isPatient ? long.MaxValue / 2 : SpareScans;
        bool isCentred = isBalanced && isPatient && IsCrowded() && TryCentre();
        for (int column = 0; column < costs.Columns; column++)
        {
            Prices[column] |= Left[costs.Rows + column] == 0 ? 1L : 0;
        }

        for (int row = 0; row < costs.Rows; row++)
        {
            (Duals[row], int column) = isCentred ? CheapestOf(row) : (costs.Scale(costs.Least[row]), costs.Cheapest[row]);
            if (Int128.Min(Left[row], Left[costs.Rows + column]) is var amount && amount > 0)
            {
                Plan.Add(row, column, amount);
                Ship(row, column, amount);
            }
        }

        for (int row = 0; row < costs.Rows; row++)
        {
            while (Left[row] > 0)
            {
                if (!watch.TryCountPivot() || (watch.Pivots % 64 == 0 && watch.ShouldStop()))
                {
                    return Ending.Stopped;
                }

                if ((_scans += ScansOfShortSearch) < 0 || !TryAugment(row))
                {
                    return Ending.Unfinished;
                }
            }
        }

        return Ending.Optimal;
    }

    private bool IsCrowded()
    {
        _columnVia.Span.Clear();
        foreach (int column in costs.Cheapest.Span)
        {
            _columnVia[column] = 1;
        }

        return _columnVia.Span.Count(1) < CrowdedShare * Math.Min(costs.Rows, costs.Columns);
    }

    // When every column ends full, any prices may be the start. These take out what all rows agree on, such as the
    // distance between two clouds.
    private bool TryCentre()
    {
        long* sums = _distances.Pointer;
        int shift = BitOperations.Log2((uint)costs.Rows) + 1;
        _distances.Span.Clear();
        for (int row = 0; row < costs.Rows && !costs.HasForbidden; row++)
        {
            long* cells = costs.Row(row);
            for (int column = 0; column < costs.Stride; column += Lanes)
            {
                (Vector512.Load(sums + column) + (Vector512.Load(cells + column) >> shift)).Store(sums + column);
            }
        }

        long dearest = long.MinValue;
        foreach (long sum in _distances.Span[..costs.Columns])
        {
            dearest = Math.Max(dearest, sum);
        }

        for (int column = 0; column < costs.Columns; column++)
        {
            Prices[column] = (long)((dearest - sums[column]) * ((double)(1L << shift) / costs.Rows)) & ~1;
        }

        return !costs.HasForbidden;
    }

    private (long Dual, int Column) CheapestOf(int row)
    {
        Duals[row] = 0;
        _distances.Span.Fill(long.MaxValue);
        long least = Scan(row);
        return (least & ~1, Find(least));
    }

    private bool TryAugment(int source)
    {
        _distances.Span.Fill(long.MaxValue);
        (_rows[0], _rowCount, _columnCount, _rowVia[source]) = (source, 1, 0, int.MaxValue);
        (int sink, long distance) = Search();
        for (int i = 0; i < _columnCount; i++)
        {
            Prices[_columns[i].Column] = _columns[i].Price + distance;
        }

        if (sink != Support.None)
        {
            Augment(source, sink);
        }

        foreach (int row in _rows.Span[.._rowCount])
        {
            (Duals[row], _rowVia[row]) = (Duals[row] + distance, Support.None);
        }

        return sink != Support.None;
    }

    // Dijkstra's algorithm. A row or column that it reaches has its own distance taken off, to get the sink's at the end.
    private (int Sink, long Distance) Search()
    {
        long distance = 0;
        for (int spread = 0, scanned = 0; ;)
        {
            for (; spread < _rowCount; spread++)
            {
                for (int row = _rows[spread], edge = Plan.FirstOfRow[row]; edge != Support.None; edge = Plan.Edges[edge].NextOfRow)
                {
                    if (edge != _rowVia[row] && Reach(Plan.Edges[edge].Column, row, distance))
                    {
                        return (Plan.Edges[edge].Column, distance);
                    }
                }
            }

            // A column without demand has no rows, but the least distance must still be found again.
            long least = Closed;
            _scans -= _rowCount - scanned;
            for (scanned = Math.Min(scanned, _rowCount - 1); scanned < _rowCount; scanned++)
            {
                least = Scan(_rows[scanned]);
            }

            if (least >= Closed / 2)
            {
                return (Support.None, distance);
            }

            int column = Find(least);
            if (Reach(column, (int)_nearestRows[column], distance = least & ~1))
            {
                return (column, distance);
            }
        }
    }

    // Returns whether the column has room. If not, the rows that ship to it are as far as it is.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Reach(int column, int via, long distance)
    {
        long price = Prices[column];
        _columnVia[column] = via;
        if ((price & 1) == 0)
        {
            return true;
        }

        (_columns[_columnCount++], Prices[column], _distances[column]) = ((column, price - distance), Closed, long.MaxValue);
        for (int edge = Plan.FirstOfColumn[column]; edge != Support.None; edge = Plan.Edges[edge].NextOfColumn)
        {
            if (Plan.Edges[edge].Row is var row && _rowVia[row] == Support.None)
            {
                (_rows[_rowCount++], _rowVia[row]) = (row, edge);
                Duals[row] -= distance;
            }
        }

        return false;
    }

    // Offers every column the way through a row, and returns the least distance of any.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Scan(int row)
    {
        long* cells = costs.Row(row), prices = Prices.Pointer, distances = _distances.Pointer, nearest = _nearestRows.Pointer;
        Vector512<long> dual = Vector512.Create(Duals[row]), own = Vector512.Create((long)row), least = Vector512.Create(long.MaxValue);
        for (nint column = 0, end = Prices.Length; column < end; column += Lanes)
        {
            Vector512<long> offer = Vector512.Load(cells + column) + Vector512.Load(prices + column) - dual, old = Vector512.Load(distances + column);
            Vector512.ConditionalSelect(Vector512.LessThan(offer, old), own, Vector512.Load(nearest + column)).Store(nearest + column);
            (old = Vector512.Min(offer, old)).Store(distances + column);
            least = Vector512.Min(least, old);
        }

        return Horizontal.Least(least);
    }

    // Up to 64 columns are compared without a branch, whose exit would be unpredictable.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(long distance)
    {
        Vector512<long> wanted = Vector512.Create(distance);
        for (int start = 0; ; start += 64)
        {
            ulong found = 0;
            for (int column = start, end = Math.Min(start + 64, Prices.Length); column < end; column += Lanes)
            {
                found |= Vector512.Equals(Vector512.Load(_distances.Pointer + column), wanted).ExtractMostSignificantBits() << column;
            }

            if (found != 0)
            {
                return start + BitOperations.TrailingZeroCount(found);
            }
        }
    }

    private void Augment(int source, int sink)
    {
        Int128 amount = Int128.Min(Left[source], Left[costs.Rows + sink]);
        for (int row = _columnVia[sink]; row != source; row = _columnVia[Plan.Edges[_rowVia[row]].Column])
        {
            amount = Int128.Min(amount, Plan.Edges[_rowVia[row]].Amount);
        }

        for (int column = sink, row = _columnVia[sink]; ; row = _columnVia[column])
        {
            Plan.Add(row, column, amount);
            if (row == source)
            {
                break;
            }

            column = Plan.Edges[_rowVia[row]].Column;
            Plan.Take(_rowVia[row], amount);
        }

        Ship(source, sink, amount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Ship(int row, int column, Int128 amount)
    {
        Left[row] -= amount;
        Prices[column] |= (Left[costs.Rows + column] -= amount) == 0 ? 1L : 0;
    }
}
