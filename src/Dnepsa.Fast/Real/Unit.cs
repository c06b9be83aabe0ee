using System.Numerics;

namespace Dnepsa.Real;

/// <summary>The power of 2 or 10 that one whole number of a scaled problem stands for. The default is 1.</summary>
internal readonly record struct Unit(bool IsBinary, int Exponent)
{
    /// <summary>A scaled value saturates at 2 to this power.</summary>
    private const int MostBits = 124;

    private static readonly Int128[] Tens = [.. Enumerable.Range(0, 39).Select(power => (Int128)BigInteger.Pow(10, power))];

    public int Radix => IsBinary ? 2 : 10;

    public double Log2 => Exponent * Math.Log2(Radix);

    public static Int128 PowerOfTen(int power) => Tens[power];

    /// <summary>The finest unit, from <paramref name="finest"/> up, that is at least 2 to the power <paramref name="log2"/>.</summary>
    public static Unit AtLeast(int radix, int finest, double log2) =>
        new(radix == 2, (int)Math.Max(finest, Math.Ceiling(log2 / Math.Log2(radix))));

    /// <summary>The term in these units, rounded down, and whether that is exact.</summary>
    public (Int128 Value, bool IsExact) Floor(Term term)
    {
        int shift = term.Exponent - Exponent;
        Int128 value = term.Significand;
        if (shift == 0 || value == 0)
        {
            return (value, true);
        }

        if (shift > 0)
        {
            return term.Log2(Radix) - Log2 > MostBits
                ? ((Int128)Int128.Sign(value) << MostBits, false)
                : (IsBinary ? value << shift : value * Tens[shift], true);
        }

        if (-shift > (IsBinary ? MostBits : Term.MostDigits))
        {
            return (value < 0 ? -1 : 0, false);
        }

        (Int128 quotient, Int128 remainder) = Int128.DivRem(value, IsBinary ? Int128.One << -shift : Tens[-shift]);
        return (remainder < 0 ? quotient - 1 : quotient, remainder == 0);
    }

    /// <summary>Exact in radix 10. A binary value is given as the nearest double.</summary>
    public Number ToNumber(Int128 value) => Exponent == 0 ? Number.From(value) : ToNumber((BigInteger)value);

    public Number ToNumber(BigInteger value) =>
        ToExact(value) is var exact && IsBinary && !exact.IsInteger && double.IsFinite((double)exact) ? Term.Shortest((double)exact).ToNumber() : exact;

    public Number ToExact(BigInteger value) =>
        !IsBinary ? new(value, Exponent) : Exponent >= 0 ? new(value << Exponent, 0) : new(value * BigInteger.Pow(5, -Exponent), Exponent);

    public double ToDouble(Int128 value) => IsBinary || value == 0 ? Math.ScaleB((double)value, Exponent) : (double)ToNumber(value);
}
