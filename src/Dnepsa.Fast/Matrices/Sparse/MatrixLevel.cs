using Dnepsa.Real;

namespace Dnepsa.Matrices;

/// <summary>
/// A level of a cost matrix without forbidden cells. A row's costs to a few landmark columns serve as its coordinates, so
/// that rows which are alike can be grouped, and one of each group stands for it. The columns go the same way.
/// </summary>
internal sealed unsafe class MatrixLevel : Level
{
    private const int Landmarks = 6;

    // Where costs are distances in a few dimensions, neighbours in the order differ by under a fifth of what strangers do.
    private const double MostUnlikeness = 0.35;

    private readonly Cells _cells;

    // This level's rows and columns among the matrix's, in k-d order; null for all, and as they are.
    private readonly int[]? _rows;
    private readonly int[]? _columns;

    public MatrixLevel(Cells cells, int[]? rows = null, int[]? columns = null)
        : base(rows?.Length ?? cells.Rows, columns?.Length ?? cells.Columns) => (_cells, _rows, _columns) = (cells, rows, columns);

    /// <summary>Whether the longer side's groups are alike in cells that played no part in forming them.</summary>
    public bool IsGeometric
    {
        get
        {
            const int Sample = 512;
            (double near, double far, bool byRows) = (0, 0, Rows >= Columns);
            int[] order = byRows ? RowOrder : ColumnOrder;
            for (int i = 0; i < Sample; i++)
            {
                (int one, int other) = (Pick(i, order.Length - 1) & ~1, Pick(i + Sample, order.Length));
                (int first, int second) = (Pick((3 * i) + Landmarks, byRows ? Columns : Rows), Pick((7 * i) + Sample, byRows ? Columns : Rows));
                near += Math.Abs(Rise(one) - Rise(one + 1));
                far += Math.Abs(Rise(one) - Rise(other));

                // What a whole row or column adds to its cells changes no plan.
                double Rise(int place) => byRows ? Cost(order[place], first) - Cost(order[place], second) : Cost(first, order[place]) - Cost(second, order[place]);
            }

            return near < MostUnlikeness * far;
        }
    }

    private int[] RowOrder => field ??= _rows is null ? Order(Rows, Columns, (i, j) => _cells[i, j]) : Groups(Rows, false);

    private int[] ColumnOrder => field ??= _columns is null ? Order(Columns, Rows, (j, i) => _cells[i, j]) : Groups(Columns, false);

    public override double Cost(int row, int column) => _cells[_rows?[row] ?? row, _columns?[column] ?? column];

    public override (Level, int[], int[]) Coarsen(ReadOnlySpan<Int128> masses)
    {
        (int[] rows, int[] rowGroups) = Thin(_rows, RowOrder, Shrinks.Rows);
        (int[] columns, int[] columnGroups) = Thin(_columns, ColumnOrder, Shrinks.Columns);
        return (new MatrixLevel(_cells, rows, columns), rowGroups, columnGroups);
    }

    public override Level WithColumnsOf(Level coarse) => new MatrixLevel(_cells, _rows, ((MatrixLevel)coarse)._columns);

    public override void Load(int firstRow, double* scratch, int stride, double** costs)
    {
        for (int row = firstRow; row < Math.Min(Rows, firstRow + Pass.Block); row++, scratch += stride)
        {
            int given = _rows?[row] ?? row;
            costs[row - firstRow] = _columns is null ? _cells.Row(given, scratch) : scratch;
            if (_columns is not null)
            {
                _cells.Gather(given, _columns, scratch);
            }
        }
    }

    private static int[] Order(int count, int others, Func<int, int, double> cost)
    {
        double[] points = new double[count * Landmarks];
        for (int i = 0; i < count; i++)
        {
            Span<double> point = points.AsSpan(i * Landmarks, Landmarks);
            double mean = 0;
            for (int landmark = 0; landmark < Landmarks; landmark++)
            {
                mean += (point[landmark] = cost(i, Pick(landmark, others))) / Landmarks;
            }

            foreach (ref double coordinate in point)
            {
                coordinate -= mean;
            }
        }

        int[] order = Groups(count, false);
        KdOrder.Arrange(points, Landmarks, order);
        return order;
    }

    private static (int[] Kept, int[] Groups) Thin(int[]? given, int[] order, bool shrinks)
    {
        int size = shrinks ? Group : 1;
        (int[] kept, int[] groups) = (new int[(order.Length + size - 1) / size], new int[order.Length]);
        for (int place = 0; place < order.Length; place++)
        {
            groups[order[place]] = place / size;
            kept[place / size] = place % size <= 1 ? given?[order[place]] ?? order[place] : kept[place / size];
        }

        return (kept, groups);
    }
}
