using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>
/// A pass that finds most of each owner's cheapest partners, without a branch. The partners fall into classes by their
/// numbers, and only the cheapest of each class is offered. A partner's number takes the last digits of its reduced cost,
/// scrambled for each owner, so that tied owners do not all choose the same few.
/// </summary>
internal sealed unsafe class RoughPass : Pass
{
    private const int Classes = 4 * Lanes;

    private readonly Level _level;
    private readonly Shortlist _list;
    private readonly long _digits;

    // Adding it first makes the reduced costs that differ by much less than the list's margin tie.
    private readonly double _offset;

    // For the columns' lists: class after class, each column's cheapest so far. Then each column's scrambling.
    private Buffer<double> _cheapest;
    private Buffer<long> _salts;

    public RoughPass(Level level, Duals u, Duals v, Shortlist list)
        : base(level, u, v)
    {
        (_level, _list) = (level, list);
        _digits = BitOperations.RoundUpToPowerOf2((uint)(list.IsOfRows ? Stride : level.Rows)) - 1;
        _offset = list.Margin * (1L << 52) / (_digits + 1);
    }

    public override bool Run(Watch watch)
    {
        if (_list.IsOfRows)
        {
            return base.Run(watch);
        }

        Arena arena = default;
        try
        {
            arena.Open(8L * (Classes + 1) * Stride);
            (_cheapest, _salts) = (arena.Take<double>(Classes * Stride), arena.Take<long>(Stride));
            _cheapest.Span.Fill(double.MaxValue);
            for (int column = 0; column < Stride; column++)
            {
                _salts[column] = Salt(column);
            }

            bool isDone = base.Run(watch);
            double* keys = stackalloc double[Classes];
            for (int column = 0; isDone && column < _level.Columns; column++)
            {
                for (int i = 0; i < Classes; i++)
                {
                    keys[i] = _cheapest[(i * Stride) + column];
                }

                Offer(column, keys);
            }

            return isDone;
        }
        finally
        {
            arena.Close();
        }
    }

    protected override void Scan(int row, Row cells)
    {
        if (_list.IsOfRows)
        {
            double* keys = stackalloc double[Classes];
            ScanForRow(Salt(row), cells, keys);
            Offer(row, keys);
        }
        else
        {
            ScanForColumns(row, cells);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Key(Vector512<double> values, Vector512<long> kept, Vector512<long> numbers) => ((values.AsInt64() & kept) | numbers).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Without(Vector512<double> keys, Vector512<double> taken) =>
        Vector512.ConditionalSelect(Vector512.Equals(keys, taken), Vector512.Create(double.MaxValue), keys);

    private long Salt(int owner) => Level.Pick(owner, (int)_digits + 1);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ScanForRow(long salt, Row cells, double* keys)
    {
        Vector512<double> offset = Vector512.Create(_offset), a = Vector512.Create(double.MaxValue), b = a, c = a, d = a;
        Vector512<long> kept = Vector512.Create(~_digits), numbers = Vector512<long>.Indices, salts = Vector512.Create(salt), step = Vector512.Create((long)Lanes);
        for (nint first = 0, end = _level.Columns; first < end; first += Lanes, numbers += step)
        {
            Vector512<double> least = Vector512.MinNative(a, Key(cells.Least(first) + offset, kept, numbers ^ salts));
            a = b;
            b = c;
            c = d;
            d = least;
        }

        a.Store(keys);
        b.Store(keys + Lanes);
        c.Store(keys + (2 * Lanes));
        d.Store(keys + (3 * Lanes));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ScanForColumns(int row, Row cells)
    {
        double* cheapest = _cheapest.Pointer + (row % Classes * Stride);
        long* salts = _salts.Pointer;
        Vector512<double> offset = Vector512.Create(_offset);
        Vector512<long> kept = Vector512.Create(~_digits), number = Vector512.Create((long)row);
        for (nint first = 0, end = _level.Columns; first < end; first += Lanes)
        {
            Vector512.MinNative(Vector512.Load(cheapest + first), Key(cells.Least(first) + offset, kept, number ^ Vector512.Load(salts + first))).Store(cheapest + first);
        }
    }

    // Cheapest first.
    private void Offer(int owner, double* keys)
    {
        Vector512<double> a = Vector512.Load(keys), b = Vector512.Load(keys + Lanes), c = Vector512.Load(keys + (2 * Lanes)), d = Vector512.Load(keys + (3 * Lanes));
        double bound = Math.Min(_list.Bounds[owner], Candidates.Far / 2);
        for (long salt = Salt(owner); !_list.IsFull(owner);)
        {
            double key = Horizontal.Least(Vector512.MinNative(Vector512.MinNative(a, b), Vector512.MinNative(c, d)));
            if (key - _offset >= bound)
            {
                return;
            }

            Vector512<double> taken = Vector512.Create(key);
            a = Without(a, taken);
            b = Without(b, taken);
            c = Without(c, taken);
            d = Without(d, taken);
            _list.Offer(owner, (int)((BitConverter.DoubleToInt64Bits(key) & _digits) ^ salt), key - _offset, 0);
        }
    }
}
