using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Exterior;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>A level of the transport between two sets of points. In a few dimensions trees search it, and in more, whole passes.</summary>
internal sealed unsafe class PointLevel(Cloud from, Cloud to, Metric metric) : Level(from.Count, to.Count)
{
    private const int Lanes = RowCosts.Lanes;

    private readonly Cloud _to = to;

    public override double Cost(int row, int column) => from.Distance(metric, row, _to, column);

    public override (Level, int[], int[]) Coarsen() => (
        new PointLevel(Shrinks.Rows ? from.Centres() : from, Shrinks.Columns ? _to.Centres() : _to, metric), Groups(Rows, Shrinks.Rows), Groups(Columns, Shrinks.Columns));

    public override Level WithColumnsOf(Level coarse) => new PointLevel(from, ((PointLevel)coarse)._to, metric);

    public override bool Search(Duals u, Duals v, Shortlist? ofRows, Shortlist? ofColumns, Watch watch) => from.Dimensions > BoxTree.MostDimensions
        ? base.Search(u, v, ofRows, ofColumns, watch)
        : (ofRows is null || new BoxTree(_to, v, metric).Search(from, u, ofRows, watch)) && (ofColumns is null || new BoxTree(from, u, metric).Search(_to, v, ofColumns, watch));

    // The block's four rows are in one group of eight, whose spare points make the last block whole.
    protected override void Load(int firstRow, double* scratch, int stride, double** costs)
    {
        for (int row = 0; row < Block; row++)
        {
            costs[row] = scratch + (row * stride);
        }

        fixed (double* own = &from[firstRow, 0], all = _to.Coordinates)
        {
            if (metric == Metric.Manhattan)
            {
                Load(Metric.Manhattan, own, all, scratch, stride);
            }
            else
            {
                Load(Metric.SquaredEuclidean, own, all, scratch, stride);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(Metric summed, double* own, double* others, double* costs, nint stride)
    {
        for (double* end = costs + stride; costs < end; costs += Lanes)
        {
            Vector512<double> first = default, second = default, third = default, fourth = default;
            for (double* axis = own, last = own + (from.Dimensions * Lanes); axis < last; axis += Lanes, others += Lanes)
            {
                Vector512<double> other = Vector512.Load(others);
                first = Cloud.Add(summed, first, Vector512.Create(axis[0]) - other);
                second = Cloud.Add(summed, second, Vector512.Create(axis[1]) - other);
                third = Cloud.Add(summed, third, Vector512.Create(axis[2]) - other);
                fourth = Cloud.Add(summed, fourth, Vector512.Create(axis[3]) - other);
            }

            Cloud.Finish(metric, first).Store(costs);
            Cloud.Finish(metric, second).Store(costs + stride);
            Cloud.Finish(metric, third).Store(costs + (2 * stride));
            Cloud.Finish(metric, fourth).Store(costs + (3 * stride));
        }
    }
}
