using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Real;

internal enum CellType
{
    Double,
    Single,
    Int64,
}

/// <summary>A caller's pinned array or matrix, read in place as doubles. A whole number of 2⁵³ or more is rounded.</summary>
internal readonly unsafe struct Cells(void* data, CellType type, int rows, int columns, long stride)
{
    public CellType Type => type;

    public int Rows => rows;

    public int Columns => columns;

    public double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => type == CellType.Double ? ((double*)data)[(row * stride) + column]
            : type == CellType.Single ? ((float*)data)[(row * stride) + column]
            : ((long*)data)[(row * stride) + column] is var whole && whole == long.MaxValue ? double.PositiveInfinity : whole;
    }

    public static Cells Of<T>(T* data, int rows, int columns, long stride)
        where T : unmanaged =>
        new(data, typeof(T) == typeof(double) ? CellType.Double : typeof(T) == typeof(float) ? CellType.Single : CellType.Int64, rows, columns, stride);

    /// <summary>The row itself if it holds doubles, or else a copy in <paramref name="scratch"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Row(int row, double* scratch) => type == CellType.Double ? (double*)data + (row * stride) : Widen(row, scratch);

    /// <summary>Copies some of a row's cells.</summary>
    public void Gather(int row, ReadOnlySpan<int> chosen, double* copy)
    {
        if (type == CellType.Double)
        {
            double* cells = (double*)data + (row * stride);
            foreach (int column in chosen)
            {
                *copy++ = cells[column];
            }

            return;
        }

        foreach (int column in chosen)
        {
            *copy++ = this[row, column];
        }
    }

    private double* Widen(int row, double* scratch)
    {
        int column = 0;
        for (float* singles = (float*)data + (row * stride); type == CellType.Single && column + 16 <= columns; column += 16)
        {
            Vector512.WidenLower(Vector512.Load(singles + column)).Store(scratch + column);
            Vector512.WidenUpper(Vector512.Load(singles + column)).Store(scratch + column + 8);
        }

        for (long* wholes = (long*)data + (row * stride); type == CellType.Int64 && column + 8 <= columns; column += 8)
        {
            Vector512<long> whole = Vector512.Load(wholes + column);
            Vector512<double> forbidden = Vector512.Equals(whole, Vector512.Create(long.MaxValue)).AsDouble();
            Vector512.ConditionalSelect(forbidden, Vector512.Create(double.PositiveInfinity), Vector512.ConvertToDouble(whole)).Store(scratch + column);
        }

        for (; column < columns; column++)
        {
            scratch[column] = this[row, column];
        }

        return scratch;
    }
}
