using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Matrices.Kernels;

namespace Dnepsa.Matrices.Levels;

/// <summary>
/// Reduced costs that carry their partner's number in their last bits, so that an approximate pricing needs only
/// minima. The number is scrambled by the owner's salt, lest tied owners all choose the same few partners.
/// </summary>
internal readonly struct Keys
{
    private readonly long _numberMask;

    // Adding it first makes the reduced costs that differ by much less than the margin tie.
    private readonly double _offset;

    public Keys(int partners, double margin)
    {
        _numberMask = BitOperations.RoundUpToPowerOf2((uint)partners) - 1;
        _offset = margin * (1L << 52) / (_numberMask + 1);
    }

    public long Salt(int owner) => Sampling.Pick(owner, (int)_numberMask + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Of(Vector512<double> reduced, Vector512<long> saltedNumbers)
    {
        Vector512<long> leadingBits = (reduced + Vector512.Create(_offset)).AsInt64() & Vector512.Create(~_numberMask);
        return (leadingBits | saltedNumbers).AsDouble();
    }

    public double Reduced(double key) => key - _offset;

    public int Partner(double key, long salt) => (int)((BitConverter.DoubleToInt64Bits(key) & _numberMask) ^ salt);
}
