using System.Runtime.Intrinsics;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>A complete transportation problem at one resolution, whose costs are looked up or worked out, but never all kept.</summary>
internal abstract unsafe class Level(int rows, int columns)
{
    /// <summary>A coarser level has a row or column for this many.</summary>
    public const int Group = 4;

    public int Rows => rows;

    public int Columns => columns;

    /// <summary>A side that is far the shorter waits for the other to shrink.</summary>
    public (bool Rows, bool Columns) Shrinks => (2 * rows >= columns, 2 * columns >= rows);

    /// <summary>Whether <see cref="Load"/> gives only lower bounds, and <see cref="Costs"/> the costs.</summary>
    public bool LoadsBounds { get; protected init; }

    /// <summary>A sample that is spread evenly.</summary>
    public static int Pick(int turn, int count) => (int)(((uint)(turn + 1) * 0x9E3779B9 * (ulong)count) >> 32);

    public abstract double Cost(int row, int column);

    /// <summary>Of eight columns from a multiple of eight.</summary>
    public virtual Vector512<double> Costs(int row, int first) => throw new NotSupportedException();

    /// <summary>Points at the costs of a <see cref="Pass.Block"/> of rows, which it may write to the scratch, a stride apart.</summary>
    public abstract void Load(int firstRow, double* scratch, int stride, double** costs);

    /// <summary>
    /// A gain this small is no more than the rounding of the costs themselves. It goes by the lower quartile of a sample,
    /// which outliers and sentinels do not move.
    /// </summary>
    public double Noise() => Enumerable.Range(0, 16).Select(i => Math.Abs(Cost(Pick(i, rows), Pick(7 * (i + 16), columns)))).Order().ElementAt(4) / (1L << 40);

    /// <summary>Whether swapping the partners of two neighbours often changes the cost, but by one of only a few amounts.</summary>
    public bool IsLattice()
    {
        const int Sample = 64;
        double noise = Noise();
        float[] changes = [.. Enumerable.Range(0, rows > 1 && columns > 1 ? Sample : 0).Select(i => (Row: 2 * Pick(i, rows / 2), Column: 2 * Pick(7 * (i + Sample), columns / 2)))
            .Select(at => (float)(Cost(at.Row, at.Column) + Cost(at.Row + 1, at.Column + 1) - Cost(at.Row, at.Column + 1) - Cost(at.Row + 1, at.Column)))
            .Where(change => Math.Abs(change) > 16 * noise)];
        return changes.Length >= Sample / 4 && changes.Distinct().Count() <= changes.Length / 4;
    }

    /// <summary>The coarser level, and the group of each row and of each column.</summary>
    public abstract (Level Level, int[] RowGroups, int[] ColumnGroups) Coarsen(ReadOnlySpan<Int128> masses);

    /// <summary>The level with the coarser one's columns, if its rows are this one's. It carries duals from there to here.</summary>
    public abstract Level WithColumnsOf(Level coarse);

    /// <summary>Fills the list with the cells of least reduced cost. Returns false if the watch stopped it.</summary>
    public virtual bool Search(Duals u, Duals v, Shortlist list, Watch watch) =>
        list.IsRough ? new RoughPass(this, u, v, list).Run(watch) : new ExactPass(this, u, v, list).Run(watch);

    protected static int[] Groups(int count, bool shrinks) => [.. Enumerable.Range(0, count).Select(i => shrinks ? i / Group : i)];
}
