using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>A pass that misses no cell below the list's bound. It is quick where those are few.</summary>
internal sealed unsafe class ExactPass : Pass
{
    private readonly Level _level;
    private readonly Duals _u;
    private readonly Duals _v;
    private readonly Shortlist _list;

    public ExactPass(Level level, Duals u, Duals v, Shortlist list)
        : base(level, u, v) => (_level, _u, _v, _list) = (level, u, v, list);

    protected override void Scan(int row, Row cells)
    {
        fixed (double* bounds = _list.Bounds)
        {
            for (nint first = 0, end = _level.Columns; ; first += Lanes)
            {
                first = _list.IsOfRows ? Skip(first, end, cells, bounds[row]) : Skip(first, end, cells, bounds);
                if (first >= end)
                {
                    return;
                }

                Offer(row, (int)first, _level.LoadsBounds ? _level.Costs(row, (int)first) : cells.Costs(first), (1UL << (int)Math.Min(Lanes, end - first)) - 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static nint Skip(nint first, nint end, in Row row, double bound)
    {
        Row cells = row;
        for (Vector512<double> bounds = Vector512.Create(bound); first < end && !Vector512.LessThanAny(cells.Least(first), bounds);)
        {
            first += Lanes;
        }

        return first;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static nint Skip(nint first, nint end, in Row row, double* bounds)
    {
        Row cells = row;
        while (first < end && !Vector512.LessThanAny(cells.Least(first), Vector512.Load(bounds + first)))
        {
            first += Lanes;
        }

        return first;
    }

    private void Offer(int row, int first, Vector512<double> costs, ulong lanes)
    {
        (Vector512<double> reduced, Vector512<double> doubt) = _v.Reduce(costs, _u.High[row], _u.Low[row], first);
        if (_list.IsOfRows)
        {
            _list.Offer(row, first, reduced, doubt, lanes);
            return;
        }

        for (lanes &= Vector512.LessThan(reduced - doubt, Vector512.LoadUnsafe(ref _list.Bounds[first])).ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            _list.Offer(first + lane, row, ((double*)&reduced)[lane], ((double*)&doubt)[lane]);
        }
    }
}
