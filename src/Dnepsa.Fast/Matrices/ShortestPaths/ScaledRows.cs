using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Matrices.Kernels;
using static Dnepsa.Matrices.Kernels.Vectors;

namespace Dnepsa.Matrices.ShortestPaths;

/// <summary>
/// A matrix as the shortest paths see it: transposed if need be, so that every row must ship in full, and scaled to
/// even integers, rounded down. One pass finds each row's cheapest cell. A row is converted only when a search first
/// reaches it, and most rows of a lopsided or easy matrix are never reached.
/// </summary>
internal sealed unsafe class ScaledRows(SolveMonitor monitor, Region memory)
{
    /// <summary>The cost of a forbidden cell. Every distance is far below half of it.</summary>
    public const long Closed = 1L << 61;

    /// <summary>Each row's least cost, and the first column that has it.</summary>
    public Buffer<double> Least;
    public Buffer<int> Cheapest;

    private const int NotConverted = -1;

    private Arena _arena;
    private Cells _cells;
    private Buffer<int> _offsets;
    private Buffer<double> _scratch;
    private readonly Store<long> _converted = new(memory);
    private readonly Store<double> _tile = new(memory);
    private double _factor;
    private double _cap;
    private double _ceiling;

    public int Rows => Least.Length;

    public int Columns { get; private set; }

    public bool IsTransposed { get; private set; }

    public bool HasForbidden { get; private set; }

    public bool HasNegative => Least.Span.ContainsAnyInRange(double.MinValue, -double.Epsilon);

    public bool IsCapped { get; private set; }

    /// <summary>The columns, rounded up to whole vectors.</summary>
    public int Stride => Padded(Columns);

    /// <summary>A scaled cost of 2 stands for 2 to this power.</summary>
    public int Exponent { get; private set; }

    public double this[int row, int column] => IsTransposed ? _cells[column, row] : _cells[row, column];

    /// <summary>
    /// Returns false if some cell is NaN or minus infinity, or a row has no open cell, or the range is too wide.
    /// </summary>
    /// <param name="cells">The matrix.</param>
    /// <param name="isTransposed">Whether its columns are to be the rows.</param>
    /// <param name="mayCap">Whether costs far above every row's least may be capped.</param>
    /// <param name="bits">The most that a scaled cost may have, up to 55.</param>
    public bool TryOpen(Cells cells, bool isTransposed, bool mayCap, int bits)
    {
        _cells = cells;
        IsTransposed = isTransposed;
        Columns = isTransposed ? cells.Rows : cells.Columns;
        int rows = isTransposed ? cells.Columns : cells.Rows;
        _arena.Open((24L * rows) + (8L * (Math.Max(rows, Columns) + Lanes)));
        Least = _arena.Take<double>(rows);
        Cheapest = _arena.Take<int>(rows);
        _offsets = _arena.Take<int>(rows);
        _scratch = _arena.Take<double>(Math.Max(rows, Columns) + Lanes);
        _offsets.Span.Fill(NotConverted);
        _converted.Clear();
        CellRange range = isTransposed ? FindColumnMinima(_arena.Take<long>(rows)) : FindRowMinima();
        HasForbidden = range.HasInfinite;
        _ceiling = range.Ceiling;
        return !range.HasInvalid && TryChooseScale(range.Largest, mayCap, bits);
    }

    public void Close() => _arena.Close();

    public long Scale(double cost) => 2 * (long)Math.Floor(Math.Min(cost, _cap) * _factor);

    /// <summary>It lasts until the next row is converted. Past the columns, it is closed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long* Row(int row) => _offsets[row] >= 0 ? _converted.Pointer + _offsets[row] : Convert(row);

    /// <summary>Whether a good share of a row's scaled costs repeat, in a sample of a few rows.</summary>
    public bool HasManyEqualCosts()
    {
        const int SampledRows = 4;
        const double Share = 0.25;
        Span<long> sample = stackalloc long[32];
        int repeats = 0;
        for (int turn = 0; turn < SampledRows; turn++)
        {
            int row = Sampling.Pick(turn, Rows);
            for (int i = 0; i < sample.Length; i++)
            {
                double cost = this[row, Sampling.Pick(i, Columns)];
                sample[i] = Scale(cost);
                repeats += Math.Abs(cost) <= _cap && sample[..i].Contains(sample[i]) ? 1 : 0;
            }
        }

        return repeats > Share * SampledRows * sample.Length;
    }

    /// <summary>Whether the middle half of a sample lies far closer together than to the rows' cheapest cells, as in a softmax.</summary>
    public bool HasCrowdedCosts()
    {
        const int Sample = 32;
        const double Closer = 32;
        Span<double> costs = stackalloc double[Sample];
        Span<double> leasts = stackalloc double[Sample];
        for (int turn = 0; turn < Sample; turn++)
        {
            (int row, int column) = Sampling.PickCell(turn, Sample, Rows, Columns);
            (costs[turn], leasts[turn]) = (this[row, column], Least[row]);
        }

        costs.Sort();
        leasts.Sort();
        return Closer * (costs[3 * Sample / 4] - costs[Sample / 4]) < costs[Sample / 4] - leasts[Sample / 2];
    }

    /// <summary>
    /// The scaled cost, not doubled, that no cell exceeds and most of a sample have when rounded toward zero; or null.
    /// Capped cells are no plateau, as they are not expected to be used.
    /// </summary>
    public long? FindPlateau()
    {
        const int Sample = 32;
        if (HasForbidden || IsCapped)
        {
            return null;
        }

        double height = Math.Ceiling(_ceiling * _factor);
        int count = 0;
        for (int turn = 0; turn < Sample; turn++)
        {
            (int row, int column) = Sampling.PickCell(turn, Sample, Rows, Columns);
            count += Math.Truncate(this[row, column] * _factor) >= height ? 1 : 0;
        }

        return count > Sample / 2 ? (long)height : null;
    }

    /// <summary>
    /// A row's costs, for a pass from the first row on. They last until the next call. Past the last row they are zero.
    /// </summary>
    public double* ReadInOrder(int row)
    {
        if (row == Rows)
        {
            _scratch.Span.Clear();
            return _scratch.Pointer;
        }

        if (!IsTransposed)
        {
            return _cells.Row(row, _scratch.Pointer);
        }

        // Eight columns share their cache lines, and so are copied together.
        if (row % Lanes == 0)
        {
            _tile.Reset(Lanes * Columns);
            _cells.CopyColumns(row, Math.Min(Lanes, Rows - row), _tile.Pointer);
        }

        return _tile.Pointer + (row % Lanes * Columns);
    }

    /// <summary>Writes every row for the network engines: a stride apart, and not doubled.</summary>
    public ArcStatistics WriteAll(Store<long> matrix)
    {
        matrix.Reset(checked(Rows * Stride));
        for (int row = 0, columns = Columns; row < Rows; row++)
        {
            monitor.Poll(columns / 4);
            double* costs = ReadInOrder(row);
            long* scaled = matrix.Pointer + ((long)row * Stride);
            for (int column = 0; column < columns; column += Lanes)
            {
                Vector512<long> even = Scale(LoadUpTo(costs + column, columns - column, double.PositiveInfinity));
                Vector512<long> isClosed = Vector512.Equals(even, Vector512.Create(Closed));
                Vector512
                    .ConditionalSelect(isClosed, Vector512.Create(long.MaxValue), even >> 1)
                    .Store(scaled + column);
            }
        }

        long least = 0;
        foreach (double cost in Least.Span)
        {
            least = Math.Min(least, Scale(cost) >> 1);
        }

        return new ArcStatistics
        {
            LeastCost = least,
            GreatestCost = Scale(_cap) >> 1,
            HasFixedArcs = HasForbidden,
        };
    }

    private bool TryChooseScale(double largest, bool mayCap, int bits)
    {
        double largestMinimum = 0;
        foreach (double least in Least.Span)
        {
            largestMinimum = Math.Max(largestMinimum, Math.Abs(least));
        }

        if (!double.IsFinite(largestMinimum))
        {
            return false;
        }

        // A cost far above every row's least is capped. If it is used after all, the solve starts again.
        bool isWhole = _cells.Type == CellType.Int64;
        IsCapped = mayCap && !isWhole && largestMinimum > 0 && largest > largestMinimum * (1L << 30);
        _cap = IsCapped ? largestMinimum * (1 << 16) : largest;

        // In a complete matrix no dual passes a few times the largest cost. With forbidden cells, whole paths add up.
        bits -= HasForbidden ? 1 + BitOperations.Log2((uint)(Rows + Columns)) : 0;
        Exponent = isWhole || _cap == 0 ? 0 : Math.ILogB(_cap) + 1 - bits;
        _factor = Math.ScaleB(1, -Exponent);

        // Integers are read as doubles, which hold 53 bits of them.
        int usableBits = isWhole ? Math.Min(bits, 53) : bits;
        return Exponent is > -900 and < 1000 && _cap * _factor < 1L << usableBits;
    }

    private long* Convert(int row)
    {
        // A small matrix gets room for all its rows at once.
        int offset = _converted.Length;
        _converted.Reserve((int)Math.Max(offset + Stride, Math.Min((long)Rows * Stride, 1 << 17)));
        _converted.Extend(Stride);
        _offsets[row] = offset;

        double* costs = IsTransposed ? GatherColumn(row) : _cells.Row(row, _scratch.Pointer);
        long* scaled = _converted.Pointer + offset;
        for (int column = 0, columns = Columns; column < columns; column += Lanes)
        {
            Scale(LoadUpTo(costs + column, columns - column, double.PositiveInfinity)).Store(scaled + column);
        }

        return scaled;
    }

    private double* GatherColumn(int column)
    {
        _cells.CopyColumns(column, count: 1, _scratch.Pointer);
        return _scratch.Pointer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<long> Scale(Vector512<double> costs)
    {
        Vector512<long> isForbidden = Vector512.Equals(costs, Vector512.Create(double.PositiveInfinity)).AsInt64();
        Vector512<double> units = Vector512.Floor(Vector512.MinNative(costs, Vector512.Create(_cap)) * _factor);
        return Vector512.ConditionalSelect(isForbidden, Vector512.Create(Closed), ToIntegers(units) << 1);
    }

    private CellRange FindRowMinima()
    {
        CellRange range = default;
        int columns = Columns;
        for (int row = 0; row < Rows; row++)
        {
            monitor.Poll(columns / Lanes);
            double* costs = _cells.Row(row, _scratch.Pointer);
            Vector512<double> least = Vector512.Create(double.PositiveInfinity);
            Vector512<long> indices = Vector512<long>.Indices;
            Vector512<long> where = indices;
            for (int column = 0; column < columns; column += Lanes)
            {
                Vector512<double> cost = LoadUpTo(costs + column, columns - column, filler: costs[0]);
                range.Include(cost);
                where = Vector512.ConditionalSelect(Vector512.LessThan(cost, least).AsInt64(), indices, where);
                least = Vector512.MinNative(least, cost);
                indices += Vector512.Create((long)Lanes);
            }

            // The lanes that do not have the least cost get the greatest index.
            Least[row] = LeastLane(least);
            Vector512<long> isDearer = Vector512.GreaterThan(least, Vector512.Create(Least[row])).AsInt64();
            Cheapest[row] = (int)LeastLane(where | (isDearer >>> 1));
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

        // A strip of rows at a time, so that the minima stay in registers.
        int strip = _cells.Type == CellType.Double ? Math.Clamp(4096 / count, 4, 256) : 1;
        for (int first = 0; first < Columns; first += strip)
        {
            int end = Math.Min(Columns, first + strip);
            monitor.Poll(strip * count / Lanes);
            double* start = _cells.Row(first, _scratch.Pointer);
            long stride = _cells.Stride;

            // A masked load is slow, and needed only where a whole vector would reach past the matrix.
            bool mayReadOn = _cells.Type == CellType.Double && end + Lanes <= Columns;
            for (int i = 0; i < count; i += Lanes)
            {
                Vector512<double> minima = Vector512.Load(least + i);
                Vector512<long> places = Vector512.Load(where.Pointer + i);
                Vector512<double> isColumn = Vector512.LessThan(
                    Vector512<double>.Indices,
                    Vector512.Create((double)count - i)
                );
                double* costs = start + i;
                for (long given = first; given < end; given++, costs += stride)
                {
                    Vector512<double> cost = mayReadOn
                        ? Vector512.Load(costs) & isColumn
                        : LoadUpTo(costs, count - i, filler: 0);
                    Vector512<long> isCheaper = Vector512.LessThan(cost, minima).AsInt64();
                    range.Include(cost);
                    places = Vector512.ConditionalSelect(isCheaper, Vector512.Create(given), places);
                    minima = Vector512.MinNative(minima, cost);
                }

                minima.Store(least + i);
                places.Store(where.Pointer + i);
            }
        }

        for (int i = 0; i < count; i++)
        {
            Cheapest[i] = (int)where[i];
        }

        return range;
    }
}
