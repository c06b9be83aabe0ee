using System.Numerics;
using Dnepsa.Model;

namespace Dnepsa.Real;

/// <summary>A flow priced at the true costs, in units of the finest cost times the unit of flow.</summary>
/// <param name="Cost">Its cost.</param>
/// <param name="Gap">The most by which that can exceed the optimum.</param>
/// <param name="Dust">What the flows that are no larger than round-off cost.</param>
/// <param name="LargestUsed">The binary logarithm of the largest cost that it pays beyond a lower bound.</param>
internal readonly record struct Appraisal(BigInteger Cost, BigInteger Gap, BigInteger Dust, double LargestUsed);

/// <summary>
/// Scales costs to whole numbers. It rounds them down, and caps the huge ones, so the scaled optimum is a lower
/// bound on the true one, and the flow's true cost tells exactly how far off it can be.
/// </summary>
internal sealed class CostScale
{
    private readonly ScaledColumn _scaled = new();
    private RealColumn _costs = null!;
    private Extent _extent;
    private int _bits;
    private BigInteger _raisedFlow;

    public Unit Unit { get; private set; }

    /// <summary>The unit of which every cost is a whole number.</summary>
    public Unit Finest => Unit with { Exponent = _extent.Finest };

    /// <summary>The binary logarithm of the largest cost after capping.</summary>
    public double Largest => Math.Min(_extent.Largest, Unit.Log2 + _bits);

    public void Free() => _scaled.Free();

    /// <summary>Decimals are kept exact. Doubles are first tried in 64 bits, with the unit set by the ordinary costs.</summary>
    public void Begin(Problem problem, RealColumn costs)
    {
        (_costs, _extent) = (costs, costs.Measure());
        _extent = _extent.Finest == int.MaxValue ? _extent with { Finest = 0 } : _extent;
        if (costs.Radix == 10)
        {
            Apply(problem, double.NegativeInfinity, WideBits(problem));
            return;
        }

        // Long paths add up, and should not push a large network past the 64-bit engine.
        int bits = problem.IsMatrix ? 55 : Math.Clamp(60 - BitOperations.Log2((uint)problem.GivenNodes), 45, 55);
        Apply(problem, Math.Min(_extent.Largest, LowerQuartile() + 14) - (bits - 2), bits);
    }

    /// <summary>Scales again, as finely as the largest cost that matters allows. Returns false if that changes nothing.</summary>
    public bool Refine(Problem problem, double largestUsed)
    {
        (Unit unit, int bits) = (Unit, _bits);
        Apply(problem, largestUsed + Headroom(problem) - WideBits(problem), WideBits(problem));
        return Unit != unit || _bits != bits;
    }

    /// <summary>
    /// Adds a unit to every cost, for a bounded problem in which rounding down made a cycle negative. The scaled optimum is
    /// then a lower bound only after a unit is taken off for all the flow that an optimum can have.
    /// </summary>
    public void Raise(Problem problem)
    {
        BigInteger perArc = 0;
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            _scaled.Set(arc, problem.Cost(arc) + 1);
            perArc += (2 * (BigInteger)Int128.Abs(problem.Lower(arc))) + (problem.IsUnlimited(arc) ? 0 : problem.Range(arc));
        }

        for (int node = 0; node < problem.GivenNodes; node++)
        {
            perArc += Int128.Abs(problem.Supplies[node]);
        }

        _raisedFlow = perArc * problem.GivenArcs;
    }

    public Appraisal Appraise(Problem problem, FlowWriter flows, Int128 dustLimit)
    {
        BigInteger cost = 0, gap = 0, dust = 0, unit = InFinestUnits(new Term(1, Unit.Exponent));
        double largest = double.NegativeInfinity;
        for (int entry = 0; entry < flows.Count; entry++)
        {
            (int arc, Int128 flow) = flows[entry];
            Int128 above = flow - problem.Lower(arc);
            if (flow != 0 || above != 0)
            {
                BigInteger price = InFinestUnits(_costs[arc]), lost = price - (unit * problem.Cost(arc));
                cost += price * flow;
                gap += lost.IsZero ? 0 : lost * above;
                dust += above <= dustLimit && price.Sign > 0 ? price * above : 0;
                largest = above == 0 ? largest : Math.Max(largest, _costs[arc].Log2(_costs.Radix));
            }
        }

        return new(cost, gap + (unit * _raisedFlow), dust, largest);
    }

    /// <summary>The true cost of a cycle.</summary>
    public Appraisal Appraise(ReadOnlySpan<int> cycle)
    {
        (BigInteger cost, double largest) = (0, double.NegativeInfinity);
        foreach (int arc in cycle)
        {
            (cost, largest) = (cost + InFinestUnits(_costs[arc]), Math.Max(largest, _costs[arc].Log2(_costs.Radix)));
        }

        return new(cost, 0, 0, largest);
    }

    // Costs of this many bits leave the 128-bit engine room for the longest path.
    private static int WideBits(Problem problem) => 114 - BitOperations.Log2((uint)problem.GivenNodes + 2);

    // A cost this many bits above the others outweighs any path of them, so capping it there changes no choice.
    private static double Headroom(Problem problem) => Math.Log2(problem.GivenNodes + 1) + 1;

    private BigInteger InFinestUnits(Term term) =>
        term.Significand == 0 ? 0
        : Unit.IsBinary ? (BigInteger)term.Significand << (term.Exponent - _extent.Finest)
        : term.Significand * BigInteger.Pow(10, term.Exponent - _extent.Finest);

    private void Apply(Problem problem, double leastUnit, int bits)
    {
        // Capping a negative cost would raise it, so those must fit.
        double negative = Math.Min(_extent.LargestNegative + Headroom(problem), _extent.Largest + 1);
        Unit = Unit.AtLeast(_costs.Radix, _extent.Finest, Math.Max(leastUnit, negative - bits));
        (_bits, _raisedFlow) = (bits, 0);
        if (Largest - Unit.Log2 < 62)
        {
            _costs.Floor(Unit, 1L << Math.Min(bits, 62), _scaled.ResetNarrow(_costs.Length));
        }
        else
        {
            _scaled.Reset(_costs.Length, bits);
            for (int i = 0; i < _costs.Length; i++)
            {
                _scaled.Set(i, _costs[i].IsInfinite ? Int128.MaxValue : Int128.Min(Unit.Floor(_costs[i]).Value, Int128.One << bits));
            }
        }

        problem.Costs = _scaled.Column;
    }

    // Of a sample of the costs' magnitudes.
    private double LowerQuartile()
    {
        Span<double> sample = stackalloc double[128];
        int count = 0;
        for (uint i = 0; i < sample.Length && _costs.Length > 0; i++)
        {
            if (_costs[(int)((i * 0x9E3779B9 * (ulong)_costs.Length) >> 32)] is { IsInfinite: false } term && term.Significand != 0)
            {
                sample[count++] = term.Log2(_costs.Radix);
            }
        }

        sample[..count].Sort();
        return count == 0 ? double.PositiveInfinity : sample[count / 4];
    }
}
