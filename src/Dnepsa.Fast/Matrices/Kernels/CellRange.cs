using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dnepsa.Matrices.Kernels;

/// <summary>What a pass over a matrix learns of its cells, a vector at a time.</summary>
internal struct CellRange
{
    private Vector512<double> _negatedLargest;
    private Vector512<double> _greatest;
    private Vector512<long> _infinite;
    private Vector512<long> _invalid;

    /// <summary>The largest finite magnitude.</summary>
    public readonly double Largest => -Vectors.LeastLane(_negatedLargest);

    /// <summary>The greatest cell, or zero if that is greater.</summary>
    public readonly double Ceiling => -Vectors.LeastLane(-_greatest);

    /// <summary>Whether some cell is not finite.</summary>
    public readonly bool HasInfinite => _infinite != default;

    /// <summary>Whether some cell is NaN or minus infinity.</summary>
    public readonly bool HasInvalid => _invalid != default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Include(Vector512<double> costs)
    {
        Vector512<double> minusInfinity = Vector512.Create(double.NegativeInfinity);
        Vector512<double> negatedMagnitude = costs | Vector512.Create(-0.0);
        Vector512<double> isFinite = Vector512.GreaterThan(negatedMagnitude, minusInfinity);
        _negatedLargest = Vector512.MinNative(_negatedLargest, negatedMagnitude & isFinite);
        _greatest = Vector512.MaxNative(_greatest, costs);
        _infinite |= ~isFinite.AsInt64();
        _invalid |= ~Vector512.GreaterThan(costs, minusInfinity).AsInt64();
    }
}
