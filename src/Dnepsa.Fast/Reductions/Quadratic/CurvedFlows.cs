using System.Numerics;
using System.Runtime.InteropServices;

namespace Dnepsa.Reductions;

/// <summary>The whole flows of a network with quadratic costs, and what they cost.</summary>
internal sealed unsafe class CurvedFlows(Workspace work) : Flows
{
    /// <summary>A supply or a bound has at most so many bits, which leaves room for their sums.</summary>
    public const int MostBits = 90;

    private readonly Store<Int128> _flows = new(work.Kept);
    private readonly Store<Int128> _imbalances = new(work.Scratch);
    private RealData _data;
    private RealColumn _quadratics = null!;
    private int _curvedEnd;

    /// <summary>The flows of the last round's pieces, which have the leftovers.</summary>
    public Flows LastRound { private get; set; } = null!;

    public override int Count => _flows.Length;

    public Span<Int128> Values => _flows.Span;

    /// <summary>Each arc starts from its last flow, if it is among the kept ones, or else where it is cheapest alone.</summary>
    /// <exception cref="ArgumentException">A supply or a bound is no whole number.</exception>
    public void Begin(in Problem problem, int keptArcs)
    {
        (_data, _quadratics) = (problem.Reals, problem.Quadratics!);
        _curvedEnd = _quadratics.Length;
        CheckWhole("supply", _data.Supplies);
        CheckWhole("lower", _data.Lowers);
        CheckWhole("upper", _data.Uppers);
        int kept = Math.Min(keptArcs, _flows.Length);
        _flows.Resize(problem.GivenArcs);
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            work.Monitor.Poll(4 * RealColumn.TermWork);
            (Int128 lower, Int128 upper) = BoundsOf(arc);
            _flows[arc] = Int128.Clamp(arc < kept ? _flows[arc] : CheapestAlone(arc), lower, upper);
        }
    }

    public override Int128 Units(int entry) => _flows[entry];

    public override Number Leftover(int node) => LastRound.Leftover(node);

    public bool IsCurved(int arc) => arc < _curvedEnd && _quadratics[arc].Sign > 0 && !_data.Costs[arc].IsInfinite;

    /// <summary>An unlimited capacity is <see cref="Int128.MaxValue"/>.</summary>
    public (Int128 Lower, Int128 Upper) BoundsOf(int arc) => (Whole(_data.Lower(arc)), Whole(_data.Upper(arc)));

    /// <summary>An infinite term stays the largest number.</summary>
    public static Int128 Whole(Term term) => default(Unit).Split(term).Units;

    /// <summary>The cost of a unit between two flows whose sum this is: the slope of the chord.</summary>
    /// <exception cref="ArgumentException">It has too many digits.</exception>
    public Term Slope(int arc, Int128 sum)
    {
        const int MostSlopeBits = 122;
        Term cost = _data.Costs[arc];
        Term quadratic = arc < _curvedEnd ? _quadratics[arc] : 0;
        if (cost.IsInfinite || quadratic.Sign == 0 || sum == 0)
        {
            return cost.IsInfinite ? 0 : cost;
        }

        Unit unit = new(IsBinary: false, Math.Min(cost.Exponent, quadratic.Exponent));
        double bits = Math.Max(cost.Log2(10), quadratic.Log2(10) + new Term(sum, 0).Log2(10)) - unit.Log2;
        if (bits > MostSlopeBits)
        {
            throw new ArgumentException(
                $"cost[{arc}] + 2 × quadratic[{arc}] × flow has over 36 digits at a flow of {sum / 2}. Round the two costs."
            );
        }

        return new Term(unit.Split(cost).Units + (unit.Split(quadratic).Units * sum), unit.Exponent);
    }

    /// <summary>The most by which the flows miss a supply that must be met.</summary>
    public Int128 LargestImbalance(in Problem problem)
    {
        Span<Int128> imbalances = _imbalances.Reset(problem.GivenNodes);
        imbalances.Clear();
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            imbalances[problem.Tails[arc]] -= _flows[arc];
            imbalances[problem.Heads[arc]] += _flows[arc];
        }

        Int128 largest = 0;
        for (int node = 0; node < imbalances.Length; node++)
        {
            Term supply = _data.Supplies[node];
            if (!supply.IsInfinite && !problem.Goal.Loosens(supply.Sign))
            {
                largest = Int128.Max(largest, Int128.Abs(imbalances[node] + Whole(supply)));
            }
        }

        _imbalances.Release();
        return largest;
    }

    public Number TotalCost()
    {
        // One sum for each exponent spares scaling every term.
        Dictionary<int, (CostSum Narrow, BigInteger Wide)> sums = [];
        for (int arc = 0; arc < _flows.Length; arc++)
        {
            work.Monitor.Poll(2 * RealColumn.TermWork);
            (Int128 mean, int exponent) = _flows[arc] == 0 ? 0 : Slope(arc, _flows[arc]);
            ref (CostSum Narrow, BigInteger Wide) sum = ref CollectionsMarshal.GetValueRefOrAddDefault(
                sums,
                exponent,
                out _
            );
            if (mean == (long)mean && _flows[arc] == (long)_flows[arc])
            {
                sum.Narrow.Add((long)mean, _flows[arc]);
            }
            else
            {
                sum.Wide += (BigInteger)mean * _flows[arc];
            }
        }

        return sums.Select(sum => new Number((BigInteger)sum.Value.Narrow.ToNumber() + sum.Value.Wide, sum.Key))
            .Aggregate(default(Number), (total, part) => total + part);
    }

    // It is only a start, so doubles will do.
    private Int128 CheapestAlone(int arc)
    {
        const double Farthest = 1L << 62;
        Term cost = _data.Costs[arc];
        if (cost.Sign == 0 || !IsCurved(arc))
        {
            return 0;
        }

        double distance = Math.Round(cost.Magnitude(10) / (2 * _quadratics[arc].Magnitude(10)));
        return -cost.Sign * (long)(distance < Farthest ? distance : Farthest);
    }

    private void CheckWhole(string name, RealColumn column)
    {
        for (int index = 0; index < column.Length; index++)
        {
            work.Monitor.Poll(RealColumn.TermWork);
            Term term = column[index];
            if (term.IsInt64 || term.IsInfinite)
            {
                continue;
            }

            if (term.Exponent < 0)
            {
                throw InputErrors.NotWhole($"{name}[{index}]", term.ToNumber());
            }

            if (term.Log2(10) > MostBits)
            {
                throw new ArgumentException(
                    $"{name}[{index}] has over 26 digits, which is too large for quadratic costs."
                );
            }
        }
    }
}
