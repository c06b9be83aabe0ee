using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>For each row or each column, the few partners with the least reduced cost that a search has offered.</summary>
internal sealed class Shortlist(int count, int size, Func<int, int, bool>? isKnown = null)
{
    /// <summary>For each, the reduced cost that a partner must be below. The spare elements match none.</summary>
    public readonly double[] Bounds = [.. Enumerable.Range(0, count + RowCosts.Lanes).Select(i => i >= count ? double.NegativeInfinity : isKnown is null ? double.MaxValue : 0)];

    private readonly (double Reduced, int Partner)[] _entries = new (double, int)[count * size];
    private readonly int[] _counts = new int[count];

    /// <summary>Whether it takes only cells that may violate the duals, and are not known.</summary>
    public bool TakesViolations => isKnown is not null;

    /// <summary>The best first.</summary>
    public ReadOnlySpan<(double Reduced, int Partner)> this[int owner] => _entries.AsSpan(owner * size, _counts[owner]);

    /// <param name="owner">Whose list.</param>
    /// <param name="partner">The other end of the cell.</param>
    /// <param name="reduced">Its reduced cost.</param>
    /// <param name="doubt">How much less that may truly be.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int owner, int partner, double reduced, double doubt)
    {
        double least = reduced - doubt;
        if (least >= Bounds[owner] || (doubt > 0 && reduced >= -doubt && isKnown?.Invoke(owner, partner) == true))
        {
            return;
        }

        Span<(double Reduced, int Partner)> entries = _entries.AsSpan(owner * size, size);
        int place = _counts[owner] < size ? _counts[owner]++ : size - 1;
        for (; place > 0 && entries[place - 1].Reduced > least; place--)
        {
            entries[place] = entries[place - 1];
        }

        entries[place] = (least, partner);
        Bounds[owner] = _counts[owner] == size ? entries[^1].Reduced : Bounds[owner];
    }

    /// <summary>Offers an owner those of eight consecutive partners that pass its bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Offer(int owner, int first, Vector512<double> reduced, Vector512<double> doubt, ulong lanes)
    {
        for (lanes &= Vector512.LessThan(reduced - doubt, Vector512.Create(Bounds[owner])).ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            Offer(owner, first + lane, ((double*)&reduced)[lane], ((double*)&doubt)[lane]);
        }
    }
}
