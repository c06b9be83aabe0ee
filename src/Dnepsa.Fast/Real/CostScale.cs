using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Steering;

namespace Dnepsa.Real;

/// <summary>
/// Solves a problem whose flows are whole and whose costs are real, exactly. The first round takes the leading 64-bit part
/// of each cost, and <see cref="CostRefinement"/> the digits that follow.
/// </summary>
internal sealed class CostScale(WholeSolver whole)
{
    private readonly ScaledColumn _scaled = new();
    private readonly CostRefinement _refinement = new(whole);
    private RealColumn _costs = null!;
    private Extent _extent;
    private int _bits;
    private bool _roundsUp;

    /// <summary>The first round's unit.</summary>
    public Unit Unit { get; private set; }

    /// <summary>The unit of which every cost is a whole number.</summary>
    public Unit Finest => Unit with { Exponent = _extent.Finest };

    /// <summary>Whether the first round's potentials are the last word.</summary>
    public bool HasOneRound => _refinement.Rounds == 0;

    private bool Caps => _extent.Largest - Unit.Log2 > _bits;

    public void Free()
    {
        _scaled.Free();
        _refinement.Free();
    }

    /// <summary>Gives the problem, whose bounds are set, its first costs. Ordinary ones set the unit, and huge ones are capped.</summary>
    public void Begin(RealColumn costs, Extent extent)
    {
        Problem problem = whole.Problem;
        (_costs, _extent) = (costs, extent.Finest == int.MaxValue ? extent with { Finest = 0 } : extent);

        // Rounded up, a negative cycle is truly negative. Rounding toward zero takes fewer rounds, so it serves where none can be.
        _roundsUp = false;
        for (int arc = 0; !problem.IsMatrix && double.IsFinite(extent.LargestNegative) && arc < costs.Length && !_roundsUp; arc++)
        {
            _roundsUp = problem.IsUnlimited(arc) && costs[arc].Sign < 0;
        }

        // Long paths add up, and should not push a large network past the 64-bit engine.
        _bits = problem.IsMatrix ? 54 : Math.Clamp(59 - BitOperations.Log2((uint)problem.GivenNodes), 44, 54);
        bool fitsWhole = _extent.Largest - new Unit(costs.Radix == 2, _extent.Finest).Log2 <= (costs.Radix == 2 ? _bits + 1 : 62);
        _bits = fitsWhole ? 62 : _bits;
        Apply(fitsWhole ? _extent.Largest : Math.Min(_extent.Largest, LowerQuartile() + 14));
    }

    public void Solve(in Request request, WarmStart start)
    {
        HubArcs hub = whole.Problem.Hub;
        _refinement.Forget();
        whole.Solve(Survey.Of(whole.Problem), request, start);
        while (whole.Answer.Status == SolveStatus.Optimal && (Unit != Finest || Caps))
        {
            if (_refinement.TryBegin(_costs, Unit, _roundsUp, Caps ? 1L << _bits : long.MaxValue))
            {
                _refinement.Finish(request.Tuning);
                return;
            }

            // A capped cost matters after all, so the largest sets the unit.
            whole.Problem.Hub = hub;
            Apply(_extent.Largest);
            whole.Solve(Survey.Of(whole.Problem), request, default);
        }
    }

    public Number Potential(int node)
    {
        (BigInteger sum, Unit unit) = (whole.Placement.Potentials[node], Unit);
        for (int round = 0; round < _refinement.Rounds; round++)
        {
            (Int128 part, Unit finer) = _refinement.Potential(round, node);
            (sum, unit) = (unit.Raise(sum, unit.Exponent - finer.Exponent) + part, finer);
        }

        return unit.ToExact(sum);
    }

    public double NearestPotential(int node)
    {
        if (!Unit.IsBinary)
        {
            return (double)Potential(node);
        }

        double sum = Unit.ToDouble(whole.Placement.Potentials[node]);
        for (int round = 0; round < _refinement.Rounds; round++)
        {
            (Int128 part, Unit unit) = _refinement.Potential(round, node);
            sum += unit.ToDouble(part);
        }

        return sum;
    }

    private void Apply(double largestUncapped)
    {
        // A negative cost is never capped, and a cap must outweigh any path of them, lest a cycle look negative.
        double negative = Math.Min(_extent.LargestNegative + Math.Log2(whole.Problem.GivenNodes + 1) + 1, _extent.Largest);
        Unit = Unit.AtLeast(_costs.Radix, _extent.Finest, Math.Max(largestUncapped, negative) - _bits + (_bits == 62 ? 0 : 0.01));
        _costs.Scale(Unit, _roundsUp && Unit != Finest, 1L << _bits, whole.Problem.IsMatrix ? long.MaxValue : 0, _scaled.ResetNarrow(_costs.Length));
        whole.Problem.Costs = _scaled.Column;
    }

    // Of a sample of the costs' magnitudes.
    private double LowerQuartile()
    {
        Span<double> sample = stackalloc double[Math.Min(64, _costs.Length)];
        int count = 0;
        for (uint i = 0; i < sample.Length; i++)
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
