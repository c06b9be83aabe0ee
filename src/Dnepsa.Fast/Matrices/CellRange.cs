using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices;

/// <summary>What a pass over a matrix learns of its cells, a vector at a time.</summary>
internal struct CellRange
{
    private Vector512<double> _negatedLargest;
    private Vector512<long> _infinite;
    private Vector512<long> _odd;

    /// <summary>The largest finite magnitude.</summary>
    public readonly double Largest => -Horizontal.Least(_negatedLargest);

    public readonly bool HasInfinite => _infinite != default;

    /// <summary>Whether some cell is NaN or minus infinity.</summary>
    public readonly bool IsOdd => _odd != default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Include(Vector512<double> costs)
    {
        Vector512<double> infinity = Vector512.Create(double.NegativeInfinity), negated = costs | Vector512.Create(-0.0);
        Vector512<double> finite = Vector512.GreaterThan(negated, infinity);
        _negatedLargest = Vector512.MinNative(_negatedLargest, negated & finite);
        _infinite |= ~finite.AsInt64();
        _odd |= ~Vector512.GreaterThan(costs, infinity).AsInt64();
    }
}

internal static class Horizontal
{
    /// <summary>The least lane. None is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Least<T>(Vector512<T> lanes)
    {
        Vector256<T> four = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<T> two = Vector128.MinNative(four.GetLower(), four.GetUpper());
        return Vector128.MinNative(two, Vector128.Shuffle(two.AsInt64(), Vector128.Create(1L, 0)).As<long, T>()).ToScalar();
    }
}
