using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Dnepsa.Matrices.Kernels;

/// <summary>
/// What the loops over cells share. They take eight at a time, which .NET splits up on narrower processors.
/// </summary>
internal static unsafe class Vectors
{
    public const int Lanes = 8;

    /// <summary>
    /// A cost that is never the cheapest, for the spare lanes. A few of them still add up to a finite number.
    /// </summary>
    public const double Far = double.MaxValue / 4;

    /// <summary>The count, rounded up to whole vectors.</summary>
    public static int Padded(int count) => (count + Lanes - 1) & -Lanes;

    /// <summary>The least lane. None is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T LeastLane<T>(Vector512<T> lanes)
    {
        Vector256<T> four = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<T> two = Vector128.MinNative(four.GetLower(), four.GetUpper());
        Vector128<T> swapped = Vector128.Shuffle(two.AsInt64(), Vector128.Create(1L, 0)).As<long, T>();
        return Vector128.MinNative(two, swapped).ToScalar();
    }

    /// <summary>A bit for each lane that is below the bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong LanesBelow<T>(Vector512<T> values, T bound) =>
        Vector512.LessThan(values, Vector512.Create(bound)).ExtractMostSignificantBits();

    /// <summary>Converts whole numbers below 2^63 in magnitude. Other lanes get any value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<long> ToIntegers(Vector512<double> wholes)
    {
        if (Avx512DQ.IsSupported || !X86Base.IsSupported)
        {
            return Vector512.ConvertToInt64Native(wholes);
        }

        // AVX2 would convert lane by lane. But adding 1.5 × 2^52 puts a small whole number in a double's last bits.
        const double Half = 1L << 32;
        Vector512<double> shifter = Vector512.Create(1.5 * (1L << 52));
        Vector512<double> high = Vector512.Floor(wholes * (1 / Half));
        Vector512<double> low = wholes - (high * Half);
        return ((high + shifter).AsInt64() << 32) + ((low + shifter).AsInt64() - shifter.AsInt64());
    }

    /// <summary>Up to eight doubles, without reading past them. The other lanes get the filler.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> LoadUpTo(double* values, nint count, double filler)
    {
        if (count >= Lanes)
        {
            return Vector512.Load(values);
        }

        if (Avx512F.IsSupported)
        {
            Vector512<long> wanted = Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)count));
            return Avx512F.MaskLoad(values, wanted.AsDouble(), Vector512.Create(filler));
        }

        Vector512<double> lanes = Vector512.Create(filler);
        for (int i = 0; i < count; i++)
        {
            ((double*)&lanes)[i] = values[i];
        }

        return lanes;
    }
}
