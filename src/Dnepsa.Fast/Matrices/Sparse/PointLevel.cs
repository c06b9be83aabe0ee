using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Contract;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>A level of the transport between two sets of points. Trees search it where they rule out enough, and else whole passes.</summary>
internal sealed unsafe class PointLevel : Level
{
    private const int Lanes = RowCosts.Lanes;

    private readonly Cloud _from;
    private readonly Cloud _to;
    private readonly Metric _metric;
    private readonly Tuning _tuning;
    private Sketch? _sketch;

    public PointLevel(Cloud from, Cloud to, Metric metric, Tuning tuning)
        : base(from.Count, to.Count)
    {
        (_from, _to, _metric, _tuning) = (from, to, metric, tuning);
        LoadsBounds = metric != Metric.Manhattan && from.Dimensions is >= Sketch.LeastDimensions and <= Sketch.MostDimensions;
    }

    public override double Cost(int row, int column) => _from.Distance(_metric, row, _to, column);

    public override Vector512<double> Costs(int row, int first)
    {
        Vector512<double> sum = default;
        ref double own = ref _from[row, 0], others = ref _to[first, 0];
        for (nuint axis = 0, end = (nuint)(_from.Dimensions * Lanes); axis < end; axis += Lanes)
        {
            sum = Cloud.Add(Metric.SquaredEuclidean, sum, Vector512.Create(Unsafe.Add(ref own, axis)) - Vector512.LoadUnsafe(ref others, axis));
        }

        return Cloud.Finish(_metric, sum);
    }

    // Centres of mass make the better start, but a lattice's plain centres are a lattice again.
    public override (Level, int[], int[]) Coarsen(ReadOnlySpan<Int128> masses)
    {
        bool weighs = !IsLattice();
        Cloud from = Shrinks.Rows ? _from.Centres(weighs ? masses[..Rows] : default) : _from, to = Shrinks.Columns ? _to.Centres(weighs ? masses[Rows..] : default) : _to;
        return (new PointLevel(from, to, _metric, _tuning), Groups(Rows, Shrinks.Rows), Groups(Columns, Shrinks.Columns));
    }

    public override Level WithColumnsOf(Level coarse) => new PointLevel(_from, ((PointLevel)coarse)._to, _metric, _tuning);

    public override bool Search(Duals u, Duals v, Shortlist list, Watch watch)
    {
        (Cloud owners, Duals own, Cloud partners, Duals others) = list.IsOfRows ? (_from, u, _to, v) : (_to, v, _from, u);
        return owners.Dimensions <= BoxTree.MostDimensions && new BoxSearch(owners, own, partners, others, _metric, list) is var search && search.BeatsAPass(_tuning.VisitPrice)
            ? search.Run(watch)
            : base.Search(u, v, list, watch);
    }

    // The block's rows are one group of eight, whose spare points make the last block whole.
    public override void Load(int firstRow, double* scratch, int stride, double** costs)
    {
        for (int row = 0; row < Pass.Block; row++)
        {
            costs[row] = scratch + (row * stride);
        }

        if (LoadsBounds)
        {
            (_sketch ??= new(_from, _to)).Load(firstRow, scratch, stride);
            for (int cell = 0; _metric == Metric.Euclidean && cell < Pass.Block * stride; cell += Lanes)
            {
                Vector512.Sqrt(Vector512.MaxNative(Vector512.Load(scratch + cell), default)).Store(scratch + cell);
            }

            return;
        }

        fixed (double* own = &_from[firstRow, 0], all = _to.Coordinates)
        {
            for (int row = 0; row < Pass.Block; row += 4)
            {
                if (_metric == Metric.Manhattan)
                {
                    Load(Metric.Manhattan, own + row, all, costs[row], stride);
                }
                else
                {
                    Load(Metric.SquaredEuclidean, own + row, all, costs[row], stride);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(Metric summed, double* own, double* others, double* costs, nint stride)
    {
        for (double* end = costs + Columns; costs < end; costs += Lanes)
        {
            Vector512<double> first = default, second = default, third = default, fourth = default;
            for (double* axis = own, last = own + (_from.Dimensions * Lanes); axis < last; axis += Lanes, others += Lanes)
            {
                Vector512<double> other = Vector512.Load(others);
                first = Cloud.Add(summed, first, Vector512.Create(axis[0]) - other);
                second = Cloud.Add(summed, second, Vector512.Create(axis[1]) - other);
                third = Cloud.Add(summed, third, Vector512.Create(axis[2]) - other);
                fourth = Cloud.Add(summed, fourth, Vector512.Create(axis[3]) - other);
            }

            Cloud.Finish(_metric, first).Store(costs);
            Cloud.Finish(_metric, second).Store(costs + stride);
            Cloud.Finish(_metric, third).Store(costs + (2 * stride));
            Cloud.Finish(_metric, fourth).Store(costs + (3 * stride));
        }
    }
}
