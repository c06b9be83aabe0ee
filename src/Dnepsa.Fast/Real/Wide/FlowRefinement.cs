using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Steering;

namespace Dnepsa.Real;

/// <summary>
/// Solves a problem whose supplies and bounds span more than 120 bits, or are unlimited, exactly. It keeps a flow in
/// unbounded integers that is optimal for what it ships. Each round solves the residual problem in a unit as fine as the
/// remaining imbalance allows, which leaves some 60 bits less of it.
/// </summary>
internal sealed unsafe class FlowRefinement
{
    private readonly WholeSolver _outer;
    private readonly WholeSolver _inner;
    private readonly CostScale _costs;
    private readonly Dictionary<int, BigInteger> _flows = [];
    private readonly ScaledColumn _lowers = new();
    private readonly ScaledColumn _uppers = new();
    private readonly ScaledColumn _supplies = new();
    private Store<int> _tails;
    private Store<int> _heads;
    private HubNetwork _network = null!;
    private BigInteger[] _excess = [];

    public FlowRefinement(WholeSolver outer)
    {
        (_outer, _inner) = (outer, new(outer.Watch));
        _costs = new(_inner);
    }

    // The bits of one value, so that the sum of all fits.
    private int Bits => 116 - BitOperations.Log2((uint)_network.Length + 2);

    private BigInteger Imbalance => _excess.Aggregate(BigInteger.Zero, (sum, excess) => sum + BigInteger.Abs(excess));

    public void Free()
    {
        _inner.Free();
        _costs.Free();
        _flows.Clear();
        _flows.TrimExcess();
        _lowers.Free();
        _uppers.Free();
        _supplies.Free();
        _tails.Free();
        _heads.Free();
        (_network, _excess) = (null!, []);
    }

    public Reading Solve(RealData data, Request request)
    {
        (Problem problem, Answer answer) = (_outer.Problem, _outer.Answer);
        _network = new(problem, data, request.SupplyRule);
        answer.Reset();
        _outer.Forget();
        Reading reading = new() { FlowUnit = _network.Unit };
        if (!TryBalance(data, request.SupplyRule, out BigInteger gap))
        {
            (answer.Status, answer.Infeasibility) = (SolveStatus.Infeasible, Infeasibility.Unbalanced);
            return reading with { Shortfall = _network.Unit.ToNumber(gap) };
        }

        Connect(problem);
        request = new(request.Algorithm.IsTextbook() ? Algorithm.Dnepsa : request.Algorithm, SupplyRule.Exact, request.Tuning);
        Number allowance = Term.Shortest(RoundOff.Of(data)).ToNumber();
        answer.Status = Refine(_network, request, allowance);
        if (answer.Status == SolveStatus.Unbounded)
        {
            ReportCycle();

            // Such a cycle makes the problem unbounded only if some flow is feasible.
            SolveStatus feasible = Refine(new WholeColumn(_network.Length, _ => 0), request, allowance);
            answer.Status = feasible == SolveStatus.Optimal ? SolveStatus.Unbounded : feasible;
        }

        answer.Algorithm = _inner.Answer.Algorithm;
        return answer.Status switch
        {
            SolveStatus.Infeasible => reading with { Shortfall = ReportCut() },
            SolveStatus.Limit => reading,
            _ => Report(data, reading) with { RoundOff = (double)_network.Unit.ToExact(BigInteger.Abs(gap) + Imbalance) },
        };
    }

    // The gap is what was adjusted, or what could not be.
    private bool TryBalance(RealData data, SupplyRule rule, out BigInteger gap)
    {
        BigInteger sum = _network.Amounts.Where((_, node) => !_network.IsUnlimited(node)).Aggregate(BigInteger.Zero, BigInteger.Add);
        bool isAllowed = sum.IsZero || RealData.Loosens(rule, sum.Sign) || Enumerable.Range(0, _network.Hub).Any(_network.IsUnlimited);
        gap = isAllowed ? 0 : sum;
        return isAllowed || (_network.Unit.ToExact(BigInteger.Abs(sum)) <= Term.Shortest(RoundOff.OfSupplies(data.Supplies)).ToNumber()
            && RoundOff.TryBalance(_network.Amounts, sum, data.Supplies));
    }

    private void Connect(Problem problem)
    {
        Span<int> tails = _tails.Reset(_network.Length), heads = _heads.Reset(_network.Length);
        for (int arc = 0; arc < tails.Length; arc++)
        {
            int node = arc - problem.GivenArcs;
            (tails[arc], heads[arc]) = node < 0 ? (problem.Tail(arc), problem.Head(arc))
                : _network.Amounts[node].Sign > 0 ? (_network.Hub, node) : (node, _network.Hub);
        }
    }

    private SolveStatus Refine(RealColumn costs, Request request, Number allowance)
    {
        _flows.Clear();
        _excess = _network.Supplies();
        BigInteger widest = 0;
        for (int arc = 0; arc < _network.Length; arc++)
        {
            (BigInteger lower, BigInteger upper) = (_network.Lower(arc), _network.Upper(arc) ?? BigInteger.Max(0, _network.Lower(arc)));
            widest = BigInteger.Max(widest, BigInteger.Max(BigInteger.Abs(lower), BigInteger.Abs(upper)));
            Move(arc, BigInteger.Clamp(0, lower, upper));
        }

        // The first flow is not optimal for anything, so every bound must fit. Later, no optimum is farther off than the imbalance.
        for (BigInteger before = 0, scope = Imbalance + widest; ; before = scope = Imbalance)
        {
            BigInteger unit = BigInteger.One << (int)Math.Max(0, scope.GetBitLength() + 4 - Bits);
            Describe(unit);
            _costs.Begin(costs, costs.Measure());
            _costs.Solve(request, default);
            if (_inner.Answer.Status == SolveStatus.Infeasible && _network.Unit.ToExact(Shortfall(Cut())) <= allowance)
            {
                _inner.Problem.Tolerance = _inner.Answer.Shortfall;
                _costs.Solve(request, default);
            }

            if (_inner.Answer.Status != SolveStatus.Optimal)
            {
                return _inner.Answer.Status;
            }

            Adopt(costs, unit);
            if (Imbalance.IsZero || unit.IsOne || (!before.IsZero && 2 * Imbalance > before))
            {
                return SolveStatus.Optimal;
            }
        }
    }

    // Bounds are rounded inward, and those that no optimum can reach are drawn in.
    private void Describe(BigInteger unit)
    {
        BigInteger reach = BigInteger.One << Bits;
        _lowers.Reset(_network.Length, Bits);
        _uppers.Reset(_network.Length, Bits);
        _supplies.Reset(_excess.Length, Bits);
        for (int arc = 0; arc < _network.Length; arc++)
        {
            BigInteger flow = _flows.GetValueOrDefault(arc);
            _lowers.Set(arc, (Int128)BigInteger.Max((_network.Lower(arc) - flow) / unit, -reach));
            _uppers.Set(arc, _network.Upper(arc) is { } upper ? (Int128)BigInteger.Min((upper - flow) / unit, reach) : Int128.MaxValue);
        }

        // Rounding the running sum keeps the supplies balanced.
        BigInteger sum = 0;
        for (int node = 0; node < _excess.Length; node++)
        {
            _supplies.Set(node, (Int128)(-(sum / unit) + ((sum += _excess[node]) / unit)));
        }

        _inner.Problem.SetArcs(_excess.Length, _network.Length, _tails.Pointer, _heads.Pointer, _lowers.Column, _uppers.Column, default, _supplies.Column);
    }

    // An arc at a rounded bound goes on to the true one, so that the flow suits the potentials exactly.
    private void Adopt(RealColumn costs, BigInteger unit)
    {
        Problem problem = _inner.Problem;
        Int128 reach = Int128.One << Bits;
        for (int arc = 0; arc < _network.Length; arc++)
        {
            Int128 change = _inner.Answer.Flows[arc].Flow;
            bool atLower = change == problem.Lowers[arc] && change != -reach, atUpper = change == problem.Uppers[arc] && change != reach;
            if (atLower && atUpper && _network.Lower(arc) != _network.Upper(arc))
            {
                Number cost = new Unit(costs.Radix == 2, costs[arc].Exponent).ToExact(costs[arc].Significand);
                atLower = cost >= _costs.Potential(_tails[arc]) - _costs.Potential(_heads[arc]);
            }

            BigInteger flow = _flows.GetValueOrDefault(arc);
            Move(arc, atLower ? _network.Lower(arc) - flow : atUpper ? _network.Upper(arc)!.Value - flow : change * unit);
        }
    }

    private void Move(int arc, BigInteger amount)
    {
        if (!amount.IsZero)
        {
            _flows[arc] = _flows.GetValueOrDefault(arc) + amount;
            _excess[_tails[arc]] -= amount;
            _excess[_heads[arc]] += amount;
        }
    }

    // The nodes whose supply cannot leave.
    private bool[] Cut()
    {
        bool[] cut = new bool[_excess.Length];
        bool isTrapped = _inner.Answer.Infeasibility == Infeasibility.TrappedSupply;
        Array.Fill(cut, !isTrapped);
        foreach (int node in _inner.Answer.Proof.Span)
        {
            cut[node] = isTrapped;
        }

        return cut;
    }

    private BigInteger Shortfall(bool[] cut)
    {
        BigInteger shortfall = _network.Supplies().Where((_, node) => cut[node]).Aggregate(BigInteger.Zero, BigInteger.Add);
        for (int arc = 0; arc < _network.Length; arc++)
        {
            shortfall += cut[_tails[arc]] == cut[_heads[arc]] ? 0 : cut[_tails[arc]] ? -_network.Upper(arc)!.Value : _network.Lower(arc);
        }

        return shortfall;
    }

    private Number ReportCut()
    {
        bool[] cut = Cut();
        bool named = _network.Amounts.Where((_, node) => _network.IsLoose(node)).Any() ? !cut[_network.Hub] : 2 * cut.Count(true) <= cut.Length;
        _outer.Answer.Infeasibility = named ? Infeasibility.TrappedSupply : Infeasibility.UnmetDemand;
        _outer.Answer.Proof.Clear();
        foreach (int node in Enumerable.Range(0, _network.Hub).Where(node => cut[node] == named))
        {
            _outer.Answer.Proof.Add(node);
        }

        return _network.Unit.ToNumber(Shortfall(cut));
    }

    // A cycle through the hub is a path from an unlimited source to an unlimited sink.
    private void ReportCycle()
    {
        int[] cycle = _inner.Answer.Proof.Span.ToArray();
        int start = Array.FindIndex(cycle, arc => _tails[arc] == _network.Hub) + 1;
        foreach (int arc in cycle[start..].Concat(cycle[..start]).Where(arc => arc < _network.GivenArcs))
        {
            _outer.Answer.Proof.Add(arc);
        }
    }

    private Reading Report(RealData data, Reading reading)
    {
        (Problem problem, Unit unit) = (_outer.Problem, _network.Unit);
        if (problem.IsMatrix)
        {
            PlanForest.CancelCycles(_flows, problem);
        }

        (int Arc, BigInteger Flow)[] used = [.. _flows.Where(pair => pair.Key < problem.GivenArcs && !pair.Value.IsZero).Select(pair => (pair.Key, pair.Value)).Order()];
        Unit costUnit = unit with { Exponent = used.Select(pair => data.Costs[pair.Arc].Exponent).DefaultIfEmpty().Min() };
        BigInteger cost = used.Aggregate(BigInteger.Zero, (sum, pair) => sum + (costUnit.Count(data.Costs[pair.Arc]) * pair.Flow));
        BigInteger value = Enumerable.Range(0, _network.Hub).Aggregate(BigInteger.Zero, (sum, node) => sum + BigInteger.Max(0, Shipped(node)));
        Number[] leftovers = [.. Enumerable.Range(0, _network.Hub).Select(node =>
            !_network.IsLoose(node) || problem.Hub == HubArcs.Terminals ? 0
            : _network.IsUnlimited(node) ? (_network.Amounts[node].Sign * long.MaxValue) - unit.ToNumber(Shipped(node))
            : unit.ToNumber(_network.Amounts[node] - Shipped(node)))];
        return reading with
        {
            Cost = problem.Hub == HubArcs.Terminals ? unit.ToExact(value) : (unit with { Exponent = unit.Exponent + costUnit.Exponent }).ToExact(cost),
            Costs = _costs,
            Wide = new(used, leftovers, Enumerable.Range(0, _network.Hub).Any(_network.IsLoose) ? _costs.Potential(_network.Hub) : 0),
        };

        BigInteger Shipped(int node) => _network.Amounts[node].Sign * _flows.GetValueOrDefault(_network.GivenArcs + node);
    }
}
