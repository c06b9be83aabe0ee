using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dnepsa.Real;

/// <summary>One input number, exactly: the significand times a power of its column's radix, 10 or 2.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Term(Int128 Significand, int Exponent)
{
    public const int MostDigits = 37;
    public const int GreatestExponent = 308;
    public const int LeastExponent = -400;

    public static readonly Term Infinite = new(Int128.MaxValue, 0);

    public bool IsInfinite => Significand == Int128.MaxValue || Significand == -Int128.MaxValue;

    public int Sign => Int128.Sign(Significand);

    public bool IsInt64 => Exponent == 0 && Significand == (long)Significand;

    public static implicit operator Term(long value) => new(value, 0);

    public static Term operator -(Term term) => term with { Significand = -term.Significand };

    /// <summary>The shortest decimal that rounds to the double, which is the one that a person wrote.</summary>
    public static Term Shortest(double value)
    {
        if (double.IsInteger(value) && Math.Abs(value) < 1L << 53)
        {
            return (long)value;
        }

        Span<byte> text = stackalloc byte[32];
        value.TryFormat(text, out int length, "R", CultureInfo.InvariantCulture);
        return Parse(text[..length], out Term term) is null ? term : throw new ArgumentException($"{value} is not a finite number.");
    }

    /// <summary>Reads a decimal such as <c>-12</c>, <c>0.9</c> or <c>1e-3</c>. Returns null, or what is wrong with it.</summary>
    public static string? Parse(ReadOnlySpan<byte> text, out Term term)
    {
        const string NotANumber = "is not a number";
        term = default;
        int mark = text.IndexOfAny((byte)'e', (byte)'E'), exponent = 0, digits = 0, zeros = 0;
        if (mark >= 0 && !int.TryParse(text[(mark + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent))
        {
            return NotANumber;
        }

        text = mark >= 0 ? text[..mark] : text;
        int signLength = text.StartsWith("−"u8) ? 3 : text is [(byte)'-' or (byte)'+', ..] ? 1 : 0;
        bool negative = signLength > 0 && text[0] != '+', point = false, any = false;
        long power = exponent;
        Int128 significand = 0;
        foreach (byte character in text[signLength..])
        {
            if (character == '.' && !point)
            {
                point = true;
                continue;
            }

            if (!char.IsAsciiDigit((char)character))
            {
                return character == ',' ? "has a comma: write a decimal point, and no separator between thousands" : NotANumber;
            }

            // Zeros wait until a later digit shows that they are significant.
            (any, power, zeros) = (true, point ? power - 1 : power, zeros + (digits > 0 || character != '0' ? 1 : 0));
            if (character != '0')
            {
                if ((digits += zeros) > MostDigits)
                {
                    return $"has more than {MostDigits} significant digits";
                }

                (significand, zeros) = ((significand * Unit.PowerOfTen(zeros)) + (character - '0'), 0);
            }
        }

        power = digits == 0 ? 0 : power + zeros;
        if (!any || power < LeastExponent || power + digits - 1 > GreatestExponent)
        {
            return any ? "is outside the range of a double" : NotANumber;
        }

        significand = negative ? -significand : significand;
        Term whole = power >= 0 && power + digits <= 19 ? new(significand * Unit.PowerOfTen((int)power), 0) : Infinite;
        term = whole.IsInt64 ? whole : new(significand, (int)power);
        return null;
    }

    /// <summary>A double that is not NaN, exactly, in radix 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Term Binary(double value)
    {
        const long HiddenBit = 1L << 52;
        long bits = BitConverter.DoubleToInt64Bits(value);
        int biased = (int)(bits >> 52) & 0x7FF;
        if (value == 0 || biased == 0x7FF)
        {
            return value == 0 ? default : value > 0 ? Infinite : -Infinite;
        }

        long significand = (bits & (HiddenBit - 1)) | (biased == 0 ? 0 : HiddenBit);
        int zeros = BitOperations.TrailingZeroCount(significand);
        return new(bits < 0 ? -(significand >> zeros) : significand >> zeros, Math.Max(1, biased) - 1075 + zeros);
    }

    /// <summary>The value of a term in radix 10.</summary>
    public Number ToNumber() => IsInt64 ? (long)Significand : new Number(Significand, Exponent);

    /// <summary>Above the binary logarithm of the magnitude, by at most 1; minus infinity for zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Log2(int radix) => Significand == 0
        ? double.NegativeInfinity
        : 128 - (int)Int128.LeadingZeroCount(Int128.Abs(Significand)) + new Unit(radix == 2, Exponent).Log2;

    /// <summary>The magnitude to about the precision of a double.</summary>
    public double Magnitude(int radix) => Math.Abs(radix == 2
        ? Math.ScaleB(Significand == (long)Significand ? (long)Significand : (double)Significand, Exponent)
        : (double)Significand * Math.Pow(10, Exponent / 2) * Math.Pow(10, Exponent - (Exponent / 2)));
}
