using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dnepsa.Matrices.Kernels.Vectors;

namespace Dnepsa.Matrices.Levels;

/// <summary>
/// A pass that misses no cell below the list's bounds. It is quick where those are few, as it skips the others.
/// </summary>
internal sealed unsafe class ExactPass(Level level, SideDuals rowDuals, SideDuals columnDuals, Shortlist list)
    : Pass(level, rowDuals, columnDuals, list)
{
    protected override bool MayShareRows => List.Side == Side.Rows;

    protected override void Scan(int row, Row cells, int member)
    {
        nint end = Level.Columns;
        fixed (double* bounds = List.Bounds)
        {
            for (nint first = 0; first < end; first += Lanes)
            {
                first = List.Side == Side.Rows ? Skip(first, end, cells, bounds[row]) : Skip(first, end, cells, bounds);
                if (first < end)
                {
                    Vector512<double> costs = Level.LoadsBounds ? Level.Costs(row, (int)first) : cells.Costs(first);
                    ulong realColumns = (1UL << (int)Math.Min(Lanes, end - first)) - 1;
                    Offer(row, (int)first, costs, realColumns);
                }
            }
        }
    }

    // Finds the next vector with a cell below the row's bound. Its own copy of the row stays in registers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static nint Skip(nint first, nint end, in Row row, double bound)
    {
        Row cells = row;
        Vector512<double> bounds = Vector512.Create(bound);
        while (first < end && !Vector512.LessThanAny(cells.Reduced(first), bounds))
        {
            first += Lanes;
        }

        return first;
    }

    // The same with a bound for each column.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static nint Skip(nint first, nint end, in Row row, double* bounds)
    {
        Row cells = row;
        while (first < end && !Vector512.LessThanAny(cells.Reduced(first), Vector512.Load(bounds + first)))
        {
            first += Lanes;
        }

        return first;
    }

    private void Offer(int row, int first, Vector512<double> costs, ulong lanes)
    {
        Vector512<double> reduced = ColumnDuals.Reduce(costs, RowDuals.High[row], RowDuals.Low[row], first).LowerBounds;
        if (List.Side == Side.Rows)
        {
            List.Offer(row, first, reduced, lanes);
            return;
        }

        lanes &= Vector512.LessThan(reduced, Vector512.LoadUnsafe(ref List.Bounds[first])).ExtractMostSignificantBits();
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            List.Offer(first + lane, row, ((double*)&reduced)[lane]);
        }
    }
}
