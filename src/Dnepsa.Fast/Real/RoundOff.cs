using System.Globalization;
using System.Numerics;

namespace Dnepsa.Real;

/// <summary>The rule for what the caller's own rounding may explain. docs/real-numbers.md states it.</summary>
internal static class RoundOff
{
    private const double DoubleShare = 1e-12;
    private const double SingleShare = 1e-5;

    // A double cannot hold most sums of money, so each may be off by its last bit, and no more.
    private const double LastBit = 1.0 / (1L << 52);

    /// <summary>By how much the supplies may miss their balance.</summary>
    public static double OfSupplies(RealColumn supplies) => OfSupplies(supplies, out _);

    /// <summary>By how much the flow may fall short in all, bounds included.</summary>
    public static double Of(RealData data)
    {
        double allowance = OfSupplies(data.Supplies, out double total);
        for (int arc = 0; arc < data.Lowers.Length; arc++)
        {
            double lower = data.Lowers[arc].Magnitude(data.Radix);
            total += lower;
            allowance += lower * Math.Min(DoubleShare, Share(data.Lowers[arc], data.Radix));
        }

        // A capacity above all that there is to send cannot be the cause.
        for (int arc = 0; arc < data.Uppers.Length; arc++)
        {
            Term upper = data.Uppers[arc];
            allowance += !upper.IsInfinite && upper.Magnitude(data.Radix) is var size && size <= total
                ? size * Math.Min(DoubleShare, Share(upper, data.Radix))
                : 0;
        }

        return Math.Min(allowance, double.MaxValue / 4);
    }

    /// <summary>Whether the number may be the rounded result of a calculation. Whole numbers and sums of money are not.</summary>
    public static bool LooksCalculated(Term term, int radix) => Share(term, radix) >= DoubleShare;

    /// <summary>
    /// Takes a gap off the supplies that may be adjusted, which are <paramref name="given"/> in whole units. The largest on
    /// the heavier side goes first, and the largest on the lighter side takes what those cannot.
    /// </summary>
    public static bool TryBalance<T>(Span<T> supplies, T gap, RealColumn given)
        where T : IBinaryInteger<T>
    {
        (int heavier, int lighter, T room, T sign) = (-1, -1, T.Zero, T.CreateTruncating(T.Sign(gap)));
        for (int node = 0; node < supplies.Length; node++)
        {
            T weight = sign * supplies[node];
            if (!T.IsZero(weight) && MayBeAdjusted(given[node], given.Radix))
            {
                ref int largest = ref T.IsNegative(weight) ? ref lighter : ref heavier;
                largest = largest < 0 || T.Abs(weight) > T.Abs(supplies[largest]) ? node : largest;
                room += T.Max(weight, T.Zero);
            }
        }

        if (room < T.Abs(gap) && lighter < 0)
        {
            return false;
        }

        if (room < T.Abs(gap) || T.Abs(supplies[heavier]) >= T.Abs(gap))
        {
            supplies[room < T.Abs(gap) ? lighter : heavier] -= gap;
            return true;
        }

        for (int node = 0; !T.IsZero(gap); node++)
        {
            T taken = MayBeAdjusted(given[node], given.Radix) ? sign * T.Clamp(sign * supplies[node], T.Zero, T.Abs(gap)) : T.Zero;
            (supplies[node], gap) = (supplies[node] - taken, gap - taken);
        }

        return true;
    }

    // Normalising can leave a whole 1 beside tails that its sum lost, so a total of up to 1 counts as calculated too.
    private static double OfSupplies(RealColumn supplies, out double total)
    {
        (double allowance, double coarsest, total) = (0, 0, 0);
        for (int node = 0; node < supplies.Length; node++)
        {
            Term supply = supplies[node];
            if (!supply.IsInfinite)
            {
                (double size, double share) = (supply.Magnitude(supplies.Radix), Share(supply, supplies.Radix));
                (allowance, coarsest, total) = (allowance + (size * share), Math.Max(coarsest, share), total + size);
            }
        }

        return Math.Max(allowance, coarsest * Math.Min(1, total));
    }

    private static bool MayBeAdjusted(Term term, int radix) => term.Exponent < 0 && (radix == 2 || Share(term, radix) > 0);

    private static double Share(Term term, int radix)
    {
        if (term.Exponent >= 0)
        {
            return 0;
        }

        double size = term.Magnitude(radix);
        bool isMoney = radix == 10
            ? term.Exponent >= (size < 1e9 ? -5 : -2)
            : Math.Round(size * 100) / 100 == size || (size < 1e9 && Math.Round(size * 1e5) / 1e5 == size);
        return isMoney ? (radix == 10 ? 0 : LastBit) : size < 1 && IsSingle(term, radix, size) ? SingleShare : DoubleShare;
    }

    // A float that fills most of its 24 bits, widened to a double or printed with the seven to nine digits that it needs.
    private static bool IsSingle(Term term, int radix, double size)
    {
        Int128 digits = Int128.Abs(term.Significand);
        if (radix == 2)
        {
            return digits > 1 << 16 && digits < 1 << 24;
        }

        float single = (float)size;
        if (digits < 1_000_000 || Int128.Abs(Term.Binary(single).Significand) <= 1 << 16)
        {
            return false;
        }

        Span<byte> text = stackalloc byte[32];
        single.TryFormat(text, out int length, "R", CultureInfo.InvariantCulture);
        Term.Parse(text[..length], out Term printed);
        return term with { Significand = digits } == (digits < 1_000_000_000 ? printed : Term.Shortest(single));
    }
}
