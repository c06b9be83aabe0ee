namespace Dnepsa.Real;

/// <summary>The range of a column's finite, non-zero numbers. Magnitudes are binary logarithms.</summary>
internal readonly record struct Extent(int Finest, double Largest, double LargestNegative)
{
    public static readonly Extent Empty = new(int.MaxValue, double.NegativeInfinity, double.NegativeInfinity);

    public bool HasInfinite { get; init; }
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
        bool hasInfinite = false;
        for (int i = 0; i < Length; i++)
        {
            Term term = this[i];
            hasInfinite |= term.IsInfinite;
            if (!term.IsInfinite && term.Significand != 0)
            {
                double magnitude = term.Log2(Radix);
                (finest, largest) = (Math.Min(finest, term.Exponent), Math.Max(largest, magnitude));
                negative = term.Significand < 0 ? Math.Max(negative, magnitude) : negative;
            }
        }

        return new(finest, largest, negative) { HasInfinite = hasInfinite };
    }

    /// <summary>Scales costs, rounding toward zero or up, and capping them. An infinite one becomes <paramref name="closed"/>.</summary>
    public virtual void Scale(Unit unit, bool up, long cap, long closed, Span<long> scaled)
    {
        for (int i = 0; i < scaled.Length; i++)
        {
            Term term = this[i];
            (Int128 units, Term remainder) = term.IsInfinite ? default : unit.Split(term);
            scaled[i] = term.IsInfinite ? closed : (long)Int128.Min(units + (up && remainder.Sign > 0 ? 1 : 0), cap);
        }
    }
}
