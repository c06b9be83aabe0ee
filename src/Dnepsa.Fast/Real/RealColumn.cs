namespace Dnepsa.Real;

/// <summary>The range of a column's finite, non-zero numbers. Magnitudes are binary logarithms.</summary>
internal readonly record struct Extent(int Finest, double Largest, double LargestNegative)
{
    public static readonly Extent Empty = new(int.MaxValue, double.NegativeInfinity, double.NegativeInfinity);
}

/// <summary>An array of exact real numbers, waiting to be scaled to whole ones.</summary>
internal abstract class RealColumn
{
    public abstract int Radix { get; }

    /// <summary>The length, or 0 for a column that was not given.</summary>
    public abstract int Length { get; }

    public abstract Term this[int index] { get; }

    public virtual Extent Measure()
    {
        (int finest, double largest, double negative) = Extent.Empty;
        for (int i = 0; i < Length; i++)
        {
            if (this[i] is { IsInfinite: false } term && term.Significand != 0)
            {
                double magnitude = term.Log2(Radix);
                (finest, largest) = (Math.Min(finest, term.Exponent), Math.Max(largest, magnitude));
                negative = term.Significand < 0 ? Math.Max(negative, magnitude) : negative;
            }
        }

        return new(finest, largest, negative);
    }

    /// <summary>Scales costs, rounding down and capping them at <paramref name="ceiling"/>. Infinite ones stay so.</summary>
    public virtual void Floor(Unit unit, long ceiling, Span<long> scaled)
    {
        for (int i = 0; i < scaled.Length; i++)
        {
            scaled[i] = this[i].IsInfinite ? long.MaxValue : (long)Int128.Min(unit.Floor(this[i]).Value, ceiling);
        }
    }
}
