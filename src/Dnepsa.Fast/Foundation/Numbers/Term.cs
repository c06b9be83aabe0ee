using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Dnepsa.Foundation;

/// <summary>One input number, exactly: the significand times a power of its column's radix, 10 or 2.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Term(Int128 Significand, int Exponent)
{
    public const int MostDigits = 37;
    public const int GreatestExponent = 308;
    public const int LeastExponent = -400;

    private const string NotANumber = "is not a number";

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
        return Parse(text[..length], out Term term) is null
            ? term
            : throw new ArgumentException($"{value} is not a finite number.");
    }

    public static Term Of(decimal value)
    {
        Span<byte> text = stackalloc byte[32];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        Parse(text[..length], out Term term);
        return term;
    }

    /// <summary>An amount. In radix 2, one that is no 64-bit integer becomes the nearest double.</summary>
    /// <exception cref="ArgumentException">It has too many digits.</exception>
    public static Term Of(Number amount, int radix)
    {
        if (amount.IsInt64)
        {
            return (long)amount;
        }

        string? fault = Parse(Encoding.UTF8.GetBytes(amount.ToString()), out Term term);
        if (fault is not null)
        {
            throw new ArgumentException($"The amount {fault}.");
        }

        return radix == 2 ? Binary((double)amount) : term;
    }

    /// <summary>
    /// Reads a decimal such as <c>-12</c>, <c>0.9</c> or <c>1e-3</c>. Returns null, or what is wrong with it.
    /// </summary>
    public static string? Parse(ReadOnlySpan<byte> text, out Term term)
    {
        term = default;
        int exponent = 0;
        int mark = text.IndexOfAny((byte)'e', (byte)'E');
        if (mark >= 0)
        {
            if (
                !int.TryParse(
                    text[(mark + 1)..],
                    NumberStyles.AllowLeadingSign,
                    CultureInfo.InvariantCulture,
                    out exponent
                )
            )
            {
                return NotANumber;
            }

            text = text[..mark];
        }

        int signLength = text switch
        {
            [(byte)'-' or (byte)'+', ..] => 1,
            [0xe2, 0x88, 0x92, ..] => 3, // The minus sign, in UTF-8.
            _ => 0,
        };
        if (ParseDigits(text[signLength..], out Int128 significand, out int digits, out long power) is { } fault)
        {
            return fault;
        }

        power = digits == 0 ? 0 : power + exponent;
        if (power < LeastExponent || power + digits - 1 > GreatestExponent)
        {
            return "is outside the range of a double";
        }

        bool isNegative = signLength > 0 && text[0] != '+';
        term = new Term(isNegative ? -significand : significand, (int)power);

        // A 64-bit integer always has the exponent 0.
        if (power > 0 && power + digits <= 19)
        {
            Term whole = new(term.Significand * Unit.PowerOfTen((int)power), 0);
            term = whole.IsInt64 ? whole : term;
        }

        return null;
    }

    /// <summary>A double that is not NaN, exactly, in radix 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Term Binary(double value)
    {
        const long HiddenBit = 1L << 52;
        long bits = BitConverter.DoubleToInt64Bits(value);
        int biased = (int)(bits >> 52) & 0x7FF;
        if (value == 0)
        {
            return default;
        }

        if (biased == 0x7FF)
        {
            return value > 0 ? Infinite : -Infinite;
        }

        long significand = (bits & (HiddenBit - 1)) | (biased == 0 ? 0 : HiddenBit);
        int zeros = BitOperations.TrailingZeroCount(significand);
        return new(bits < 0 ? -(significand >> zeros) : significand >> zeros, Math.Max(1, biased) - 1075 + zeros);
    }

    /// <summary>The value of a term in radix 10.</summary>
    public Number ToNumber() => IsInt64 ? (long)Significand : new Number(Significand, Exponent);

    /// <summary>Above the binary logarithm of the magnitude, by at most 1; minus infinity for zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Log2(int radix) =>
        Significand == 0
            ? double.NegativeInfinity
            : 128 - (int)Int128.LeadingZeroCount(Int128.Abs(Significand)) + new Unit(radix == 2, Exponent).Log2;

    /// <summary>The magnitude to about the precision of a double.</summary>
    public double Magnitude(int radix)
    {
        double digits = Width.Magnitude(Significand);

        // A power of ten is applied in two halves, as the whole of it may be out of range.
        return radix == 2
            ? Math.ScaleB(digits, Exponent)
            : digits * Math.Pow(10, Exponent / 2) * Math.Pow(10, Exponent - (Exponent / 2));
    }

    // Reads digits with at most one point, as a significand without zeros at either end, times a power of ten.
    private static string? ParseDigits(ReadOnlySpan<byte> text, out Int128 significand, out int digits, out long power)
    {
        significand = 0;
        digits = 0;
        power = 0;
        bool hasPoint = false;

        // Zeros wait here until a later digit shows that they are significant.
        int zeros = 0;
        foreach (byte character in text)
        {
            if (character == '.' && !hasPoint)
            {
                hasPoint = true;
                continue;
            }

            if (!char.IsAsciiDigit((char)character))
            {
                return character == ','
                    ? "has a comma: write a decimal point, and no separator between thousands"
                    : NotANumber;
            }

            power -= hasPoint ? 1 : 0;
            if (character == '0')
            {
                zeros += digits > 0 ? 1 : 0;
                continue;
            }

            digits += zeros + 1;
            if (digits > MostDigits)
            {
                return $"has more than {MostDigits} significant digits";
            }

            significand = (significand * Unit.PowerOfTen(zeros + 1)) + (character - '0');
            zeros = 0;
        }

        power += zeros;
        return text.Length > (hasPoint ? 1 : 0) ? null : NotANumber;
    }
}
