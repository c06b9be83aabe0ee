using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Exterior;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>A complete transportation problem at one resolution, whose costs are looked up or worked out, but never all kept.</summary>
internal abstract unsafe class Level(int rows, int columns)
{
    /// <summary>A coarser level has a row or column for this many.</summary>
    public const int Group = 4;

    /// <summary>The rows whose costs are worked out together, so that each column is loaded once for all.</summary>
    protected const int Block = 4;

    private const int Lanes = RowCosts.Lanes;

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>A side that is far the shorter waits for the other to shrink.</summary>
    public (bool Rows, bool Columns) Shrinks => (2 * rows >= columns, 2 * columns >= rows);

    public abstract double Cost(int row, int column);

    /// <summary>The coarser level, and the group of each row and of each column.</summary>
    public abstract (Level Level, int[] RowGroups, int[] ColumnGroups) Coarsen();

    /// <summary>The level with the coarser one's columns, if its rows are this one's. It carries duals from there to here.</summary>
    public abstract Level WithColumnsOf(Level coarse);

    /// <summary>Fills either list or both with the cells of least reduced cost. Returns false if the watch stopped it.</summary>
    public virtual bool Search(Duals u, Duals v, Shortlist? ofRows, Shortlist? ofColumns, Watch watch)
    {
        int stride = (columns + Lanes - 1) & -Lanes;
        Arena arena = default;
        try
        {
            arena.Open(8L * Block * stride);
            double* scratch = arena.Take<double>(Block * stride).Pointer;
            double** costs = stackalloc double*[Block];

            // In order, neighbours would each beat the last, and every list would be rewritten all the way.
            int blocks = (rows + Block - 1) / Block, step = Stride(blocks);
            for (int done = 0, block = 0; done < blocks; done++, block = (block + step) % blocks)
            {
                if (done % 16 == 15 && watch.ShouldStop())
                {
                    return false;
                }

                Load(block * Block, scratch, stride, costs);
                for (int row = block * Block; row < Math.Min(rows, (block + 1) * Block); row++)
                {
                    Scan(row, costs[row % Block], u, v, ofRows, ofColumns);
                }
            }

            return true;
        }
        finally
        {
            arena.Close();
        }
    }

    /// <summary>Points at the costs of a block of rows, which it may write to the scratch, a stride apart.</summary>
    protected abstract void Load(int firstRow, double* scratch, int stride, double** costs);

    protected static int[] Groups(int count, bool shrinks) => [.. Enumerable.Range(0, count).Select(i => shrinks ? i / Group : i)];

    // Near the golden section of the count, and coprime to it.
    private static int Stride(int count)
    {
        int step = Math.Max(1, (int)(0.618 * count));
        for (; BigInteger.GreatestCommonDivisor(step, count) > 1; step--)
        {
        }

        return step;
    }

    private void Scan(int row, double* costs, Duals u, Duals v, Shortlist? ofRows, Shortlist? ofColumns)
    {
        ref double above = ref v.Above[0], bounds = ref (ofColumns?.Bounds ?? v.Above)[0];
        Vector512<double> own = Vector512.Create(u.Above[row]), bound = Vector512.Create(ofRows?.Bounds[row] ?? double.NegativeInfinity);
        for (nuint first = 0, end = (nuint)columns; first < end; first += Lanes)
        {
            Vector512<double> cost = first + Lanes <= end ? Vector512.Load(costs + first) : RowCosts.LoadLast(costs + first, (int)(end - first), 0);
            Vector512<double> least = cost - Vector512.LoadUnsafe(ref above, first) - own;
            ulong forRow = Vector512.LessThan(least, bound).ExtractMostSignificantBits();
            ulong forColumns = ofColumns is null ? 0 : Vector512.LessThan(least, Vector512.LoadUnsafe(ref bounds, first)).ExtractMostSignificantBits();
            if ((forRow | forColumns) != 0)
            {
                Offer(row, (int)first, cost, u, v, (ofRows, forRow), (ofColumns, forColumns));
                bound = Vector512.Create(ofRows?.Bounds[row] ?? double.NegativeInfinity);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Offer(int row, int first, Vector512<double> cost, Duals u, Duals v, (Shortlist? List, ulong Lanes) rows, (Shortlist? List, ulong Lanes) columns)
    {
        (Vector512<double> reduced, Vector512<double> doubt) = v.Reduce(cost, u.High[row], u.Low[row], first);
        rows.List?.Offer(row, first, reduced, doubt, rows.Lanes);
        ulong lanes = columns.List is null ? 0
            : columns.Lanes & Vector512.LessThan(reduced - doubt, Vector512.LoadUnsafe(ref columns.List.Bounds[first])).ExtractMostSignificantBits();
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            columns.List!.Offer(first + lane, row, reduced.GetElement(lane), doubt.GetElement(lane));
        }
    }
}
