using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Real;

/// <summary>What an array of floating-point numbers may hold beside finite ones.</summary>
internal enum Infinities
{
    None,

    /// <summary>A cost that closes its arc.</summary>
    Positive,

    /// <summary>An unlimited capacity or supply. 2⁶³ is one too, because the 64-bit constant for it converts to that.</summary>
    Unlimited,

    /// <summary>An unlimited supply or demand.</summary>
    Either,
}

/// <summary>A caller's pinned doubles or floats: an array, or the rows of a matrix.</summary>
internal sealed unsafe class BinaryColumn : RealColumn
{
    private const double TwoTo63 = 9223372036854775808.0;

    private Cells _cells;
    private Store<double> _scratch;
    private Infinities _infinities;
    private Extent _extent;

    public override int Radix => 2;

    public override int Length => _cells.Rows * _cells.Columns;

    public override Term this[int index]
    {
        get
        {
            double value = _cells.Rows == 1 ? _cells[0, index] : _cells[index / _cells.Columns, index % _cells.Columns];
            return value == TwoTo63 && _infinities == Infinities.Unlimited ? Term.Infinite : Term.Binary(value);
        }
    }

    public BinaryColumn Set(string name, double* data, int length, Infinities infinities = Infinities.None) =>
        Set(name, Cells.Of(data, 1, length, length), infinities, isMatrix: false);

    /// <exception cref="ArgumentException">A value is NaN, or an infinity that has no meaning here.</exception>
    public BinaryColumn Set(string name, Cells cells, Infinities infinities, bool isMatrix)
    {
        (_cells, _infinities, int rows, int columns) = (cells, infinities, cells.Rows, cells.Columns);
        _scratch.Reset(cells.Type == CellType.Double ? 0 : columns);
        Spread spread = new();
        for (int row = 0; row < rows && columns > 0; row++)
        {
            spread.Include(Row(row));
        }

        _extent = spread.ToExtent();
        for (int i = 0; spread.NeedsALook(infinities) && i < Length; i++)
        {
            double value = cells[i / columns, i % columns];
            if (double.IsNaN(value) || (double.IsInfinity(value) && infinities != Infinities.Either && (value < 0 || infinities == Infinities.None)))
            {
                throw InputErrors.NotFinite(name, isMatrix ? $"{i / columns}, {i % columns}" : $"{i}", value);
            }
        }

        return this;
    }

    public void Free() => _scratch.Free();

    public override Extent Measure() => _extent;

    public override void Scale(Unit unit, bool up, long cap, long closed, Span<long> scaled)
    {
        // Multiplying by a power of two is exact unless it underflows, which rounding toward zero does not mind.
        if (Math.Abs(unit.Exponent) > 1000 || up)
        {
            base.Scale(unit, up, cap, closed, scaled);
            return;
        }

        double factor = Math.ScaleB(1, -unit.Exponent);
        for (int row = 0; row < _cells.Rows; row++)
        {
            ReadOnlySpan<double> values = Row(row);
            Span<long> cells = scaled.Slice(row * _cells.Columns, values.Length);
            int i = 0;
            for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
            {
                Vector<double> value = new(values[i..]);
                Vector<long> whole = Vector.ConvertToInt64Native(Vector.MinNative(value * factor, new Vector<double>(cap)));
                Vector.ConditionalSelect(Vector.Equals(value, new(double.PositiveInfinity)), new Vector<long>(closed), whole).CopyTo(cells[i..]);
            }

            for (; i < values.Length; i++)
            {
                cells[i] = double.IsFinite(values[i]) ? (long)Math.Min(values[i] * factor, cap) : closed;
            }
        }
    }

    private ReadOnlySpan<double> Row(int row) => new(_cells.Row(row, _scratch.Pointer), _cells.Columns);

    /// <summary>The extremes of many doubles, a vector at a time.</summary>
    private struct Spread()
    {
        private static readonly Vector<double> Infinity = new(double.PositiveInfinity);

        private Vector<double> _least;
        private Vector<double> _greatest;
        private Vector<double> _lowestBit = Infinity;
        private Vector<long> _infinite;
        private Vector<long> _odd;

        public readonly bool NeedsALook(Infinities infinities) => _odd != default || (_infinite != default && infinities == Infinities.None);

        public void Include(ReadOnlySpan<double> values)
        {
            Spread own = this;
            ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
            foreach (Vector<double> vector in vectors)
            {
                own.Include(vector);
            }

            foreach (double value in values[(vectors.Length * Vector<double>.Count)..])
            {
                own.Include(new Vector<double>(value));
            }

            this = own;
        }

        public readonly Extent ToExtent()
        {
            (double least, double greatest, double bit) = (0, 0, double.PositiveInfinity);
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                (least, greatest, bit) = (Math.Min(least, _least[lane]), Math.Max(greatest, _greatest[lane]), Math.Min(bit, _lowestBit[lane]));
            }

            return new(double.IsFinite(bit) ? Term.Binary(bit).Exponent : int.MaxValue, Term.Binary(Math.Max(greatest, -least)).Log2(2), Term.Binary(least).Log2(2))
            {
                HasInfinite = _infinite != default,
            };
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Include(Vector<double> value)
        {
            Vector<long> finite = Vector.LessThan(Vector.Abs(value), Infinity);
            _infinite |= ~finite;
            _odd |= ~Vector.GreaterThan(value, -Infinity);
            value &= finite.As<long, double>();
            (_least, _greatest) = (Vector.MinNative(_least, value), Vector.MaxNative(_greatest, value));

            // Clearing the lowest set bit and subtracting leaves that bit's worth. A power of two is its own lowest bit.
            Vector<double> magnitude = Vector.Abs(value);
            Vector<long> bits = magnitude.As<double, long>();
            Vector<long> isPower = Vector.Equals(bits << 12, Vector<long>.Zero);
            Vector<double> bit = magnitude - Vector.AndNot(bits & (bits - Vector<long>.One), isPower).As<long, double>();
            _lowestBit = Vector.MinNative(_lowestBit, Vector.ConditionalSelect(Vector.Equals(bits, Vector<long>.Zero), Infinity, bit));
        }
    }
}
