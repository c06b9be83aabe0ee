using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Model;

namespace Dnepsa.Real;

/// <summary>A caller's pinned doubles: an array, or the rows of a matrix. Positive infinity reads as infinite.</summary>
internal sealed unsafe class DoubleColumn : RealColumn
{
    private double* _data;
    private int _rows;
    private int _columns;
    private long _stride;

    public override int Radix => 2;

    public override int Length => _rows * _columns;

    public override Term this[int index] =>
        (_rows == 1 ? _data[index] : Row(index / _columns)[index % _columns]) is var value && double.IsFinite(value) ? Term.Binary(value) : Term.Infinite;

    public DoubleColumn Set(string name, double* data, int length, bool mayBeInfinite = false) =>
        Set(name, data, 1, length, length, mayBeInfinite, isMatrix: false);

    /// <exception cref="ArgumentException">A value is NaN, or an infinity that has no meaning here.</exception>
    public DoubleColumn Set(string name, double* data, int rows, int columns, long stride, bool mayBeInfinite, bool isMatrix)
    {
        _data = data;
        (_rows, _columns, _stride) = (rows, columns, stride);
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<double> values = Row(row);
            for (int i = 0; i < values.Length; i++)
            {
                if (!double.IsFinite(values[i]) && !(mayBeInfinite && values[i] > 0))
                {
                    throw InputErrors.NotFinite(name, isMatrix ? $"{row}, {i}" : $"{i}", values[i]);
                }
            }
        }

        return this;
    }

    // Works on the bits, which order non-negative doubles, and takes logarithms only at the end.
    public override Extent Measure()
    {
        const long Infinity = 0x7FF0_0000_0000_0000, HiddenBit = 1L << 52;
        long largest = 0, finest = int.MaxValue;
        ulong negative = 1UL << 63;
        for (int row = 0; row < _rows; row++)
        {
            foreach (long bits in MemoryMarshal.Cast<double, long>(Row(row)))
            {
                long magnitude = bits & long.MaxValue;
                if (magnitude is not (0 or Infinity))
                {
                    (largest, negative) = (Math.Max(largest, magnitude), Math.Max(negative, (ulong)bits));
                    finest = Math.Min(finest, Math.Max(1, magnitude >> 52) - 1075 + BitOperations.TrailingZeroCount(magnitude | HiddenBit));
                }
            }
        }

        return new((int)finest, Math.Log2(BitConverter.Int64BitsToDouble(largest)), Math.Log2(-BitConverter.UInt64BitsToDouble(negative)));
    }

    public override void Floor(Unit unit, long ceiling, Span<long> scaled)
    {
        // Multiplying by a power of two is exact unless it underflows, which only scaling down can.
        if (unit.Exponent is > 0 or < -1000)
        {
            base.Floor(unit, ceiling, scaled);
            return;
        }

        double factor = Math.ScaleB(1, -unit.Exponent), top = ceiling;
        for (int row = 0; row < _rows; row++)
        {
            ReadOnlySpan<double> values = Row(row);
            Span<long> cells = scaled.Slice(row * _columns, values.Length);
            for (int i = 0; i < values.Length; i++)
            {
                double value = values[i] * factor;
                cells[i] = value < top ? double.ConvertToIntegerNative<long>(Math.Floor(value)) : double.IsFinite(values[i]) ? ceiling : long.MaxValue;
            }
        }
    }

    private ReadOnlySpan<double> Row(int row) => new(_data + (row * _stride), _columns);
}
