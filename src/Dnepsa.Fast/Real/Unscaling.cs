using System.Numerics;

namespace Dnepsa.Real;

/// <summary>
/// How a whole-number answer reads in the caller's units. The default is for a problem that was not scaled.
/// </summary>
internal readonly record struct Unscaling
{
    public Unit FlowUnit { get; init; }

    /// <inheritdoc cref="FlowScale.AmpleSupply"/>
    public Int128 AmpleSupply { get; init; }

    /// <summary>What holds the potentials.</summary>
    public CostScale? Costs { get; init; }

    public Number? Cost { get; init; }

    public Number? Shortfall { get; init; }

    public double RoundOff { get; init; }

    /// <summary>The flows and potentials, if they are not in the answer.</summary>
    public Plan? Plan { get; init; }

    /// <summary>The flows, if they are not in the answer.</summary>
    public WideFlows? Wide { get; init; }
}

/// <summary>An answer in unbounded integers.</summary>
/// <param name="Used">The arcs that carry flow, in order.</param>
/// <param name="Leftovers">For each node, in the caller's units.</param>
/// <param name="Origin">The potential that reads as zero.</param>
internal sealed record WideFlows((int Arc, BigInteger Flow)[] Used, Number[] Leftovers, Number Origin)
{
    private static readonly Comparer<(int Arc, BigInteger Flow)> ByArc = Comparer<(int Arc, BigInteger Flow)>.Create(
        (x, y) => x.Arc.CompareTo(y.Arc)
    );

    public BigInteger this[int arc]
    {
        get
        {
            var entry = Array.BinarySearch(Used, (arc, default), ByArc);
            return entry >= 0 ? Used[entry].Flow : 0;
        }
    }
}
