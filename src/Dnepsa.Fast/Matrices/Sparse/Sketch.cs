using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>
/// Lower bounds on the squared distances between two clouds, from dot products in single precision. In many dimensions
/// those take a quarter of the time of the distances themselves, and rule out nearly every pair.
/// </summary>
internal sealed unsafe class Sketch
{
    /// <summary>With fewer, the distances are as quick. With more, the products' error is too much of them.</summary>
    public const int LeastDimensions = 8;
    public const int MostDimensions = 1 << 16;

    // The columns that a kernel takes at once: four vectors.
    private const int Width = 64;

    // Rows point after point; columns a width at a time, and within that axis after axis. Each has its share of the bound.
    private readonly float[] _rows;
    private readonly float[] _columns;
    private readonly double[] _rowShares;
    private readonly double[] _columnShares;
    private readonly int _start;
    private readonly int _dimensions;
    private readonly double _factor;

    public Sketch(Cloud from, Cloud to)
    {
        _dimensions = from.Dimensions;
        double[] centre = [.. Enumerable.Range(0, _dimensions).Select(axis => Enumerable.Range(0, 5).Select(i => to[Level.Pick(i, to.Count), axis]).Order().ElementAt(2))];
        double extent = Math.Max(Extent(from, centre), Extent(to, centre)), unit = Math.ScaleB(1, Math.ILogB(Math.Max(extent, 1e-100)) - 30);
        (int rows, int columns) = ((from.Count + Pass.Block - 1) & -Pass.Block, (to.Count + Width - 1) & -Width);
        (_rows, _rowShares, _columns, _columnShares) = (new float[(long)rows * _dimensions], new double[rows], GC.AllocateArray<float>(checked((columns * _dimensions) + 16), pinned: true), new double[columns]);
        _factor = -2 * unit * unit;

        // A vector that straddles two cache lines takes twice as long to load.
        _start = (int)(-(nint)Unsafe.AsPointer(ref _columns[0]) & 63) / sizeof(float);
        for (int point = 0; point < from.Count; point++)
        {
            _rowShares[point] = Copy(from, point, centre, unit, _rows.AsSpan(point * _dimensions), 1);
        }

        for (int point = 0; point < to.Count; point++)
        {
            _columnShares[point] = Copy(to, point, centre, unit, _columns.AsSpan(_start + ((point & -Width) * _dimensions) + (point % Width)), Width);
        }
    }

    /// <summary>Writes the bounds of a block of rows, a stride apart.</summary>
    public void Load(int firstRow, double* bounds, nint stride)
    {
        fixed (float* rows = &_rows[firstRow * _dimensions], columns = &_columns[_start])
        fixed (double* rowShares = &_rowShares[firstRow], columnShares = _columnShares)
        {
            for (nint first = 0; first < stride; first += Width)
            {
                for (nint row = 0; row < Pass.Block; row += 4)
                {
                    Load(rows + (row * _dimensions), rowShares + row, columns + (first * _dimensions), columnShares + first, bounds + (row * stride) + first, stride);
                }
            }
        }
    }

    // Four rows by a width of columns.
    private void Load(float* own, double* rowShares, float* others, double* columnShares, double* bounds, nint stride)
    {
        Products one = default, two = default, three = default, four = default;
        nint dimensions = _dimensions;
        for (float* end = own + dimensions; own < end; own++, others += Width)
        {
            Vector512<float> a = Vector512.Load(others), b = Vector512.Load(others + 16), c = Vector512.Load(others + 32), d = Vector512.Load(others + 48);
            one.Add(Vector512.Create(own[0]), a, b, c, d);
            two.Add(Vector512.Create(own[dimensions]), a, b, c, d);
            three.Add(Vector512.Create(own[2 * dimensions]), a, b, c, d);
            four.Add(Vector512.Create(own[3 * dimensions]), a, b, c, d);
        }

        one.Store(_factor, rowShares[0], columnShares, bounds);
        two.Store(_factor, rowShares[1], columnShares, bounds + stride);
        three.Store(_factor, rowShares[2], columnShares, bounds + (2 * stride));
        four.Store(_factor, rowShares[3], columnShares, bounds + (3 * stride));
    }

    private static double Extent(Cloud cloud, double[] centre)
    {
        double extent = 0;
        for (int point = 0; point < cloud.Count; point++)
        {
            for (int axis = 0; axis < centre.Length; axis++)
            {
                extent = double.MaxNative(extent, Math.Abs(cloud[point, axis] - centre[axis]));
            }
        }

        return extent;
    }

    // Returns the squared length, less twice what rounding to floats and summing their products can lose, and what underflow can.
    private static double Copy(Cloud cloud, int point, double[] centre, double unit, Span<float> copy, int step)
    {
        double length = 0, factor = 1 / unit;
        for (int axis = 0; axis < centre.Length; axis++)
        {
            double offset = cloud[point, axis] - centre[axis];
            (copy[axis * step], length) = ((float)(offset * factor), length + (offset * offset));
        }

        return (length * (1 - ((centre.Length + 4.0) / (1 << 23)))) - (1e-20 * unit * unit);
    }

    private struct Products
    {
        private Vector512<float> _a;
        private Vector512<float> _b;
        private Vector512<float> _c;
        private Vector512<float> _d;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector512<float> own, Vector512<float> a, Vector512<float> b, Vector512<float> c, Vector512<float> d)
        {
            _a = Vector512.MultiplyAddEstimate(own, a, _a);
            _b = Vector512.MultiplyAddEstimate(own, b, _b);
            _c = Vector512.MultiplyAddEstimate(own, c, _c);
            _d = Vector512.MultiplyAddEstimate(own, d, _d);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(double factor, double own, double* others, double* bounds)
        {
            Store(_a, factor, own, others, bounds);
            Store(_b, factor, own, others + 16, bounds + 16);
            Store(_c, factor, own, others + 32, bounds + 32);
            Store(_d, factor, own, others + 48, bounds + 48);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Store(Vector512<float> products, double factor, double own, double* others, double* bounds)
        {
            Vector512.MultiplyAddEstimate(Vector512.WidenLower(products), Vector512.Create(factor), Vector512.Load(others) + Vector512.Create(own)).Store(bounds);
            Vector512.MultiplyAddEstimate(Vector512.WidenUpper(products), Vector512.Create(factor), Vector512.Load(others + 8) + Vector512.Create(own)).Store(bounds + 8);
        }
    }
}
