using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dnepsa.Real;

/// <summary>The power of 2 or 10 that one whole number of a scaled problem stands for. The default is 1.</summary>
internal readonly record struct Unit(bool IsBinary, int Exponent)
{
    /// <summary>A scaled value saturates at 2 to this power.</summary>
    private const int MostBits = 124;
    private const double BitsPerDigit = 3.321928094887362;

    private static readonly Int128[] Tens = [.. Enumerable.Range(0, 39).Select(power => (Int128)BigInteger.Pow(10, power))];

    public int Radix => IsBinary ? 2 : 10;

    public double Log2 => IsBinary ? Exponent : Exponent * BitsPerDigit;

    public static Int128 PowerOfTen(int power) => Tens[power];

    /// <summary>The finest unit, from <paramref name="finest"/> up, that is at least 2 to the power <paramref name="log2"/>.</summary>
    public static Unit AtLeast(int radix, int finest, double log2) =>
        new(radix == 2, (int)Math.Max(finest, Math.Ceiling(radix == 2 ? log2 : log2 / BitsPerDigit)));

    /// <summary>A finite term as a number of these units, rounded toward zero, and what that leaves of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Int128 Units, Term Remainder) Split(Term term)
    {
        int shift = term.Exponent - Exponent;
        Int128 value = term.Significand;
        if (shift == 0 || value == 0)
        {
            return (value, default);
        }

        if (shift > 0)
        {
            return term.Log2(Radix) - Log2 > MostBits
                ? ((Int128)term.Sign << MostBits, default)
                : (IsBinary ? value << shift : value * Tens[shift], default);
        }

        Int128 units = -shift > (IsBinary ? MostBits : Term.MostDigits) ? 0
            : !IsBinary ? value / Tens[-shift]
            : value < 0 ? -(-value >> -shift) : value >> -shift;
        return (units, units == 0 ? term : term with { Significand = value - (IsBinary ? units << -shift : units * Tens[-shift]) });
    }

    /// <summary>A term that is a whole number of these units, at any size.</summary>
    public BigInteger Count(Term term) => term.Significand == 0 ? 0 : Raise(term.Significand, term.Exponent - Exponent);

    /// <summary>About how many of these units a magnitude is.</summary>
    public double Count(double magnitude) => magnitude == 0 ? 0 : Math.Pow(2, Math.Log2(magnitude) - Log2);

    /// <summary>The value times a power of the radix that is not negative.</summary>
    public BigInteger Raise(BigInteger value, int power) =>
        IsBinary ? value << power : power < Tens.Length ? value * Tens[power] : value * BigInteger.Pow(10, power);

    /// <summary>Exact in radix 10. A binary value is given as the nearest double.</summary>
    public Number ToNumber(Int128 value) => Exponent == 0 ? Number.From(value) : ToNumber((BigInteger)value);

    public Number ToNumber(BigInteger value) =>
        ToExact(value) is var exact && IsBinary && !exact.IsInteger && double.IsFinite((double)exact) ? Term.Shortest((double)exact).ToNumber() : exact;

    public Number ToExact(BigInteger value)
    {
        int zeros = IsBinary && !value.IsZero ? (int)BigInteger.TrailingZeroCount(value) : 0, exponent = Exponent + zeros;
        return !IsBinary || value.IsZero ? new(value, value.IsZero ? 0 : Exponent)
            : exponent >= 0 ? new((value >> zeros) << exponent, 0)
            : new((value >> zeros) * BigInteger.Pow(5, -exponent), exponent);
    }

    public double ToDouble(Int128 value) =>
        IsBinary || value == 0 ? Math.ScaleB(value == (long)value ? (long)value : (double)value, Exponent) : (double)ToNumber(value);
}
