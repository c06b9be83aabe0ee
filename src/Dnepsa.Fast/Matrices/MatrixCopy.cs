using System.Globalization;
using System.Numerics;

namespace Dnepsa.Matrices;

/// <summary>Turns a matrix with options into a plain one.</summary>
internal static unsafe class MatrixCopy
{
    /// <summary>Copies it without gaps between the rows, negated to maximise, and with the limit as a last column.</summary>
    public static void Write<T, TCopy>(T* cells, int rows, int columns, long stride, bool negates, double? limit, TCopy* copy)
        where T : unmanaged, INumber<T>
        where TCopy : unmanaged, INumber<TCopy>
    {
        bool isWhole = typeof(T) == typeof(long);
        if (isWhole && limit is { } given && !(double.IsInteger(given) && Math.Abs(given) < long.MaxValue))
        {
            throw new ArgumentException(string.Create(CultureInfo.InvariantCulture, $"The cost limit is {given}, but the matrix is of 64-bit integers."));
        }

        var forbidden = TCopy.CreateSaturating(double.PositiveInfinity);
        for (int row = 0; row < rows; row++, cells += stride)
        {
            for (int column = 0; column < columns; column++)
            {
                var cost = TCopy.CreateTruncating(cells[column]);
                *copy++ = !negates || cost == forbidden ? cost
                    : isWhole && cost <= -forbidden ? throw new ArgumentException($"cost[{row}, {column}] is {cost}, which is too small to be maximized.")
                    : -cost;
            }

            if (limit is { } price)
            {
                *copy++ = TCopy.CreateTruncating(negates ? -price : price);
            }
        }
    }
}
