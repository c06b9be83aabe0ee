using Dnepsa.Model;

namespace Dnepsa.Real;

/// <summary>The real-valued arrays of a problem. Lower and upper bounds may be empty.</summary>
internal readonly record struct RealData(RealColumn Lowers, RealColumn Uppers, RealColumn Costs, RealColumn Supplies);

/// <summary>Scales supplies and bounds to whole numbers of one unit: exactly, unless they span more than 120 bits.</summary>
internal sealed class FlowScale
{
    private const int Bits = 120;

    private readonly ScaledColumn _lowers = new();
    private readonly ScaledColumn _uppers = new();
    private readonly ScaledColumn _supplies = new();

    public Unit Unit { get; private set; }

    /// <summary>The number of values that were rounded, each by less than a unit.</summary>
    public long Rounded { get; private set; }

    /// <summary>Whether the unit is far below what a double can tell of the largest supply.</summary>
    public bool IsBelowDoublePrecision { get; private set; }

    /// <summary>Capacities above this many units were left out as too large to matter; 0 if there were none.</summary>
    public Int128 DroppedAbove { get; private set; }

    /// <summary>The most that round-off in the caller's own arithmetic is taken to explain: 1e-12 of the inexact values.</summary>
    public Int128 RoundOffLimit { get; private set; }

    /// <summary>What was taken off one supply to balance them.</summary>
    public Int128 Adjustment { get; private set; }

    public void Free()
    {
        _lowers.Free();
        _uppers.Free();
        _supplies.Free();
    }

    public void Apply(Problem problem, RealData data, SupplyRule rule, bool keepAllCapacities)
    {
        Extent lowers = data.Lowers.Measure(), uppers = data.Uppers.Measure(), supplies = data.Supplies.Measure();
        int radix = data.Supplies.Radix, finest = Math.Min(supplies.Finest, Math.Min(lowers.Finest, uppers.Finest));

        // The sum of all magnitudes must fit, so each value gets its share of the bits.
        double bits = Bits - Math.Log2(1.0 + data.Supplies.Length + data.Lowers.Length + data.Uppers.Length);
        double largest = Math.Max(Math.Max(supplies.Largest, lowers.Largest), keepAllCapacities ? uppers.Largest : uppers.LargestNegative);
        Unit = Unit.AtLeast(radix, finest == int.MaxValue ? 0 : finest, largest - bits);
        (Rounded, DroppedAbove, Adjustment, IsBelowDoublePrecision) = (0, 0, 0, supplies.Largest - Unit.Log2 > 70);

        _supplies.Reset(data.Supplies.Length, supplies.Largest - Unit.Log2);
        _lowers.Reset(data.Lowers.Length, lowers.Largest - Unit.Log2);
        _uppers.Reset(data.Uppers.Length, uppers.Largest - Unit.Log2);
        Int128 gap = 0, total = 0, inexact = 0, ceiling = Int128.One << ((int)bits + 2);
        for (int node = 0; node < data.Supplies.Length; node++)
        {
            Int128 supply = Scale(data.Supplies[node], up: data.Supplies[node].Significand < 0);
            _supplies.Set(node, supply);
            (gap, total) = (gap + supply, total + Int128.Abs(supply));
            inexact += IsInexact(data.Supplies[node]) ? Int128.Abs(supply) : 0;
        }

        Int128 balanceLimit = (inexact / 1_000_000_000_000) + Rounded;
        for (int arc = 0; arc < data.Lowers.Length; arc++)
        {
            Int128 lower = Scale(data.Lowers[arc], up: false);
            _lowers.Set(arc, lower);
            total += Int128.Abs(lower);
            inexact += IsInexact(data.Lowers[arc]) ? Int128.Abs(lower) : 0;
        }

        for (int arc = 0; arc < data.Uppers.Length; arc++)
        {
            Term term = data.Uppers[arc];
            bool dropped = !term.IsInfinite && Unit.Floor(term).Value > ceiling;
            Int128 upper = term.IsInfinite || dropped ? Int128.MaxValue : Scale(term, up: true);
            _uppers.Set(arc, upper);
            DroppedAbove = dropped ? ceiling : DroppedAbove;
            inexact += IsInexact(term) && Int128.Abs(upper) <= total ? Int128.Abs(upper) : 0;
        }

        RoundOffLimit = (inexact / 1_000_000_000_000) + Rounded;
        (problem.Lowers, problem.Uppers, problem.Supplies) = (_lowers.Column, _uppers.Column, _supplies.Column);
        bool allowed = rule == SupplyRule.ShipMost || rule == (gap > 0 ? SupplyRule.SupplyAtMost : SupplyRule.DemandAtMost);
        if (gap != 0 && !allowed && Int128.Abs(gap) <= balanceLimit && problem.Hub != HubArcs.Terminals)
        {
            Balance(problem, gap);
        }
    }

    // The largest supply or demand of the heavier side takes the gap.
    private void Balance(Problem problem, Int128 gap)
    {
        int heaviest = 0;
        for (int node = 1; node < problem.GivenNodes; node++)
        {
            heaviest = Int128.Sign(gap) * (problem.Supplies[node] - problem.Supplies[heaviest]) > 0 ? node : heaviest;
        }

        _supplies.Set(heaviest, problem.Supplies[heaviest] - gap);
        Adjustment = Int128.Abs(gap);
    }

    private Int128 Scale(Term term, bool up)
    {
        (Int128 value, bool exact) = Unit.Floor(term);
        Rounded += exact ? 0 : 1;
        return up && !exact ? value + 1 : value;
    }

    // Whether the number looks like the rounded result of a calculation. Counts and sums of money do not.
    private bool IsInexact(Term term)
    {
        bool isCount = term.IsInfinite || term.Exponent == 0 || (term.Exponent > 0 && term.Log2(Unit.Radix) < 63);
        return !isCount && Int128.Abs(term.Significand) >= Unit.PowerOfTen(term.Exponent <= -6 ? 11 : 14);
    }
}
