using System.Numerics;

namespace Dnepsa.Real;

/// <summary>A sum of doubles, exactly: a whole number times a power of two.</summary>
internal readonly record struct Dyadic(BigInteger Significand, int Exponent)
{
    public static implicit operator Dyadic(double value) => Term.Binary(value) is var term ? new(term.Significand, term.Exponent) : default;

    public static Dyadic operator -(Dyadic value) => value with { Significand = -value.Significand };

    public static Dyadic operator +(Dyadic left, Dyadic right) => Math.Min(left.Exponent, right.Exponent) is var exponent
        ? new((left.Significand << (left.Exponent - exponent)) + (right.Significand << (right.Exponent - exponent)), exponent)
        : default;

    public static Dyadic operator -(Dyadic left, Dyadic right) => left + -right;

    /// <summary>Within a unit in the last place, and so of the same sign.</summary>
    public double ToDouble()
    {
        int dropped = (int)Math.Max(0, Significand.GetBitLength() - 62);
        return Math.ScaleB((long)(Significand >> dropped), Exponent + dropped);
    }

    public Number ToNumber() => new Unit(IsBinary: true, Exponent).ToExact(Significand);
}
