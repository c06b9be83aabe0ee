using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>
/// A pass that finds most of each owner's cheapest partners, without a branch. The partners fall into classes by their
/// numbers, and only the cheapest of each class is offered.
/// </summary>
internal sealed unsafe class RoughPass : Pass
{
    private const int Classes = 4 * Lanes;

    private readonly Level _level;
    private readonly Shortlist _list;
    private readonly Keys _keys;

    // For the columns' lists: class after class, each column's cheapest so far. Then each column's scrambling.
    private Buffer<double> _cheapest;
    private Buffer<long> _salts;

    public RoughPass(Level level, Duals u, Duals v, Shortlist list)
        : base(level, u, v) => (_level, _list, _keys) = (level, list, new(list.IsOfRows ? Stride : level.Rows, list.Margin));

    public override bool Run(Watch watch)
    {
        if (_list.IsOfRows)
        {
            return base.Run(watch);
        }

        Arena arena = default;
        try
        {
            int classes = Math.Min(Classes, _level.Rows);
            arena.Open(8L * (classes + 1) * Stride);
            (_cheapest, _salts) = (arena.Take<double>(checked(classes * Stride)), arena.Take<long>(Stride));
            _cheapest.Span.Fill(double.MaxValue);
            for (int column = 0; column < Stride; column++)
            {
                _salts[column] = _keys.Salt(column);
            }

            bool isDone = base.Run(watch);
            double* keys = stackalloc double[Classes];
            new Span<double>(keys, Classes).Fill(double.MaxValue);
            for (int column = 0; isDone && column < _level.Columns; column++)
            {
                for (int i = 0; i < classes; i++)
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
            ScanForRow(_keys.Salt(row), cells, keys);
            Offer(row, keys);
        }
        else
        {
            ScanForColumns(row, cells);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Without(Vector512<double> keys, Vector512<double> taken) =>
        Vector512.ConditionalSelect(Vector512.Equals(keys, taken), Vector512.Create(double.MaxValue), keys);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ScanForRow(long salt, Row cells, double* keys)
    {
        Keys coding = _keys;
        Vector512<double> a = Vector512.Create(double.MaxValue), b = a, c = a, d = a;
        Vector512<long> numbers = Vector512<long>.Indices, salts = Vector512.Create(salt), step = Vector512.Create((long)Lanes);
        for (nint first = 0, end = _level.Columns; first < end; first += Lanes, numbers += step)
        {
            Vector512<double> least = Vector512.MinNative(a, coding.Of(cells.Least(first), numbers ^ salts));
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
        Keys coding = _keys;
        Vector512<long> number = Vector512.Create((long)row);
        for (nint first = 0, end = _level.Columns; first < end; first += Lanes)
        {
            Vector512.MinNative(Vector512.Load(cheapest + first), coding.Of(cells.Least(first), number ^ Vector512.Load(salts + first))).Store(cheapest + first);
        }
    }

    // Cheapest first.
    private void Offer(int owner, double* keys)
    {
        Vector512<double> a = Vector512.Load(keys), b = Vector512.Load(keys + Lanes), c = Vector512.Load(keys + (2 * Lanes)), d = Vector512.Load(keys + (3 * Lanes));
        double bound = Math.Min(_list.Bounds[owner], Candidates.Far / 2);
        for (long salt = _keys.Salt(owner); !_list.IsFull(owner);)
        {
            double key = Horizontal.Least(Vector512.MinNative(Vector512.MinNative(a, b), Vector512.MinNative(c, d)));
            if (_keys.Reduced(key) >= bound)
            {
                return;
            }

            Vector512<double> taken = Vector512.Create(key);
            a = Without(a, taken);
            b = Without(b, taken);
            c = Without(c, taken);
            d = Without(d, taken);
            _list.Offer(owner, _keys.Partner(key, salt), _keys.Reduced(key), 0);
        }
    }
}
