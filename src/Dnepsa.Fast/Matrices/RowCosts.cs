using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Dnepsa.Memory;
using Dnepsa.Real;

namespace Dnepsa.Matrices;

/// <summary>
/// A matrix as the shortest-path solver sees it: turned so that every row must ship in full, and scaled to even whole
/// numbers. One pass finds each row's cheapest cell. A row is converted only when a search first reaches it, and most
/// rows of a lopsided or easy matrix are never reached.
/// </summary>
internal sealed unsafe class RowCosts
{
    /// <summary>The cost of a forbidden cell. Every distance is far below half of it.</summary>
    public const long Closed = 1L << 61;

    public const int Lanes = 8;

    public Buffer<double> Least;
    public Buffer<int> Cheapest;

    private Arena _arena;
    private Cells _cells;
    private bool _isTurned;
    private Buffer<int> _slots;
    private Buffer<double> _scratch;
    private Store<long> _converted;
    private double _factor;
    private double _cap;

    public int Rows => Least.Length;

    public int Columns { get; private set; }

    public bool HasForbidden { get; private set; }

    /// <summary>The columns, rounded up to whole vectors.</summary>
    public int Stride => (Columns + Lanes - 1) & -Lanes;

    /// <summary>A scaled cost of 2 stands for 2 to this power.</summary>
    public int Exponent { get; private set; }

    public double this[int row, int column] => _isTurned ? _cells[column, row] : _cells[row, column];

    /// <summary>Returns false if some cell is NaN or minus infinity, or a row has no open cell, or the range is too wide.</summary>
    public bool TryOpen(Cells cells, bool isTurned)
    {
        (_cells, _isTurned, Columns) = (cells, isTurned, isTurned ? cells.Rows : cells.Columns);
        int rows = isTurned ? cells.Columns : cells.Rows;
        _arena.Open((24L * rows) + (8L * (Math.Max(rows, Columns) + Lanes)));
        (Least, Cheapest, _slots) = (_arena.Take<double>(rows), _arena.Take<int>(rows), _arena.Take<int>(rows));
        _scratch = _arena.Take<double>(Math.Max(rows, Columns) + Lanes);
        _slots.Span.Fill(-1);
        _converted.Clear();
        CellRange range = isTurned ? FindColumnMinima(_arena.Take<long>(rows)) : FindRowMinima();
        double typical = 0, largest = range.Largest;
        foreach (double least in Least.Span)
        {
            typical = Math.Max(typical, Math.Abs(least));
        }

        // A cost far above every row's least is capped. If it is used after all, no exact duals will be found.
        bool isWhole = cells.Type == CellType.Int64;
        _cap = !isWhole && typical > 0 && largest > typical * (1L << 30) ? typical * (1 << 16) : Math.Max(largest, typical);

        // In a complete matrix no dual passes a few times the largest cost. With forbidden cells, whole paths add up.
        HasForbidden = range.HasInfinite;
        int bits = 55 - (HasForbidden ? BitOperations.Log2((uint)(rows + Columns)) + 1 : 0);
        Exponent = isWhole || _cap == 0 ? 0 : Math.ILogB(_cap) + 1 - bits;
        _factor = Math.ScaleB(1, -Exponent);
        return !range.IsOdd && double.IsFinite(typical) && Exponent is > -900 and <= 0 && _cap * _factor < 1L << Math.Min(bits, isWhole ? 53 : 55);
    }

    public void Close() => _arena.Close();

    public void Free() => _converted.Free();

    public long Scale(double cost) => 2 * (long)Math.Floor(Math.Min(cost, _cap) * _factor);

    /// <summary>It lasts until the next row is converted. Past the columns, it is closed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long* Row(int row) => _slots[row] >= 0 ? _converted.Pointer + _slots[row] : Convert(row);

    private long* Convert(int row)
    {
        int slot = _slots[row] = _converted.Length, columns = Columns, column = 0;
        _converted.Reserve((int)Math.Max(slot + Stride, Math.Min((long)Rows * Stride, 1 << 17)));
        _converted.Extend(Stride);
        double* costs = _isTurned ? _scratch.Pointer : _cells.Row(row, _scratch.Pointer);
        for (int i = 0; _isTurned && i < columns; i++)
        {
            costs[i] = _cells[i, row];
        }

        long* scaled = _converted.Pointer + slot;
        for (; column + Lanes <= columns; column += Lanes)
        {
            Scale(Vector512.Load(costs + column)).Store(scaled + column);
        }

        if (column < columns)
        {
            Scale(LoadLast(costs + column, columns - column, double.PositiveInfinity)).Store(scaled + column);
        }

        return scaled;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<long> Scale(Vector512<double> costs) => Vector512.ConditionalSelect(
        Vector512.Equals(costs, Vector512.Create(double.PositiveInfinity)).AsInt64(),
        Vector512.Create(Closed),
        Vector512.ConvertToInt64Native(Vector512.Floor(Vector512.MinNative(costs, Vector512.Create(_cap)) * _factor)) << 1);

    /// <summary>Fewer than eight doubles, without reading past them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> LoadLast(double* values, int count, double filler)
    {
        if (Avx512F.IsSupported)
        {
            return Avx512F.MaskLoad(values, Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count)).AsDouble(), Vector512.Create(filler));
        }

        Vector512<double> lanes = Vector512.Create(filler);
        for (int i = 0; i < count; i++)
        {
            ((double*)&lanes)[i] = values[i];
        }

        return lanes;
    }

    private CellRange FindRowMinima()
    {
        CellRange range = default;
        for (int row = 0, columns = Columns; row < Rows; row++)
        {
            double* costs = _cells.Row(row, _scratch.Pointer);
            Vector512<double> least = Vector512.Create(double.PositiveInfinity);
            Vector512<long> places = Vector512<long>.Indices, where = places;
            for (int column = 0; column < columns; column += Lanes, places += Vector512.Create((long)Lanes))
            {
                Vector512<double> cost = column + Lanes <= columns ? Vector512.Load(costs + column) : LoadLast(costs + column, columns - column, costs[0]);
                range.Include(cost);
                where = Vector512.ConditionalSelect(Vector512.LessThan(cost, least).AsInt64(), places, where);
                least = Vector512.MinNative(least, cost);
            }

            Least[row] = Horizontal.Least(least);
            Cheapest[row] = (int)Horizontal.Least(where | (Vector512.GreaterThan(least, Vector512.Create(Least[row])).AsInt64() >>> 1));
        }

        return range;
    }

    // Every buffer has spare bytes after it, so whole vectors of the minima can be written.
    private CellRange FindColumnMinima(Buffer<long> where)
    {
        CellRange range = default;
        int count = Rows;
        double* least = Least.Pointer;
        new Span<double>(least, count + Lanes).Fill(double.PositiveInfinity);
        for (int given = 0; given < Columns; given++)
        {
            double* costs = _cells.Row(given, _scratch.Pointer);
            for (int i = 0; i < count; i += Lanes)
            {
                Vector512<double> cost = i + Lanes <= count ? Vector512.Load(costs + i) : LoadLast(costs + i, count - i, 0), old = Vector512.Load(least + i);
                range.Include(cost);
                Vector512.ConditionalSelect(Vector512.LessThan(cost, old).AsInt64(), Vector512.Create((long)given), Vector512.Load(where.Pointer + i)).Store(where.Pointer + i);
                Vector512.MinNative(old, cost).Store(least + i);
            }
        }

        for (int i = 0; i < count; i++)
        {
            Cheapest[i] = (int)where[i];
        }

        return range;
    }
}
