using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>For each row or each column, the few partners with the least reduced cost that a search has offered, but for known ones.</summary>
internal sealed class Shortlist(int count, int size, double bound = double.MaxValue, Func<int, int, bool>? isKnown = null)
{
    /// <summary>For each, the reduced cost that a partner must be below. The spare elements match none.</summary>
    public readonly double[] Bounds = [.. Enumerable.Repeat(bound, count), .. Enumerable.Repeat(double.NegativeInfinity, RowCosts.Lanes)];

    private readonly double _bound = bound;
    private readonly (double Reduced, int Partner)[] _entries = new (double, int)[count * size];
    private readonly int[] _counts = new int[count];

    /// <summary>A rough search need not tell reduced costs apart that are as close as this.</summary>
    public double Margin { get; init; }

    public required bool IsOfRows { get; init; }

    /// <summary>Whether a search may miss some of the cheapest.</summary>
    public bool IsRough { get; init; }

    public int Count => _counts.Length;

    /// <summary>The most partners of an owner, which a vector holds.</summary>
    public int Size => size;

    /// <summary>The best first.</summary>
    public ReadOnlySpan<(double Reduced, int Partner)> this[int owner] => _entries.AsSpan(owner * size, _counts[owner]);

    /// <summary>The median, over some owners, of the last reduced cost less the first. No list is empty.</summary>
    public double UsualSpread() => Enumerable.Range(0, 31).Select(i => Level.Pick(i, Count)).Select(owner => this[owner][^1].Reduced - this[owner][0].Reduced).Order().ElementAt(15);

    public bool IsFull(int owner) => _counts[owner] == size;

    public void Clear(int owner) => (_counts[owner], Bounds[owner]) = (0, _bound);

    /// <param name="owner">Whose list.</param>
    /// <param name="partner">The other end of the cell.</param>
    /// <param name="reduced">Its reduced cost.</param>
    /// <param name="doubt">How much less that may truly be.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Offer(int owner, int partner, double reduced, double doubt)
    {
        double least = reduced - doubt;
        if (least >= Bounds[owner] || isKnown?.Invoke(owner, partner) == true)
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
