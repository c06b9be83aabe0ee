using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Steering;

namespace Dnepsa.Real;

/// <summary>Solves a real-valued problem exactly, as one or more whole ones.</summary>
internal sealed class RealSolver(WholeSolver whole, StartPotentials startPotentials)
{
    // An arc forbids if its cost is this many bits above 1, and above every cost that more than round-off pays.
    private const int ForbiddingBits = 30;

    private readonly FlowScale _flows = new();
    private readonly CostScale _costs = new(whole);
    private FlowRefinement? _wide;
    private bool _wantsCost;
    private (Unit Cost, Unit Flow)? _lastUnits;

    /// <summary>Says whether the next answer's total cost will be read.</summary>
    public RealSolver Wanting(bool cost)
    {
        _wantsCost = cost;
        return this;
    }

    /// <summary>Gives the whole solver's problem just its supplies, if 120 bits hold them, and returns how they read.</summary>
    public Reading? ScaleSupplies(RealData data, SupplyRule rule) =>
        _flows.TryApply(whole.Problem, data, rule, hasClosedArcs: false) ? new() { FlowUnit = _flows.Unit, RoundOff = _flows.Adjustment } : null;

    public void Free()
    {
        _flows.Free();
        _costs.Free();
        _wide?.Free();
    }

    /// <summary>Solves the whole solver's problem, whose arcs are set, with these numbers.</summary>
    public Reading Solve(RealData data, Request request, ReadOnlySpan<long> potentials, WarmStart start)
    {
        (Problem problem, Answer answer, HubArcs hub) = (whole.Problem, whole.Answer, whole.Problem.Hub);
        Extent costs = data.Costs.Measure();
        bool hasClosedArcs = costs.HasInfinite && !problem.IsMatrix;
        CheckArcs(data, hasClosedArcs);
        if (!_flows.TryApply(problem, data, request.SupplyRule, hasClosedArcs))
        {
            return SolveWide(data, request);
        }

        _costs.Begin(data.Costs, costs);
        _costs.Solve(request, start with
        {
            Resumes = start.Resumes && _lastUnits == (_costs.Unit, _flows.Unit),
            KnowsEdits = false,
            Potentials = startPotentials.Scale(potentials, _costs.Unit),
        });
        while (RoundOffToLeave(data, costs) is var unsent && unsent > problem.Tolerance)
        {
            // DNEPSA ships the dearest flow last, so it is the engine that stops short of a forbidding arc.
            request = answer.Status == SolveStatus.Optimal ? request with { Algorithm = Algorithm.Dnepsa, StartTree = default } : request;
            (problem.Hub, problem.Tolerance) = (hub, unsent);
            _costs.Begin(data.Costs, costs);
            _costs.Solve(request, default);
        }

        _lastUnits = (_costs.Unit, _flows.Unit);
        bool hasFlows = answer.Status is SolveStatus.Optimal or SolveStatus.Unbounded;
        if (hasFlows && NeedsDroppedCapacity(answer))
        {
            problem.Hub = hub;
            return SolveWide(data, request);
        }

        return new()
        {
            FlowUnit = _flows.Unit,
            Costs = _costs,
            Cost = answer.Status == SolveStatus.Optimal && _wantsCost ? Price(data.Costs) : default(Number?),
            RoundOff = _flows.Adjustment + (hasFlows ? _flows.Unit.ToDouble(2 * answer.Unsent) : 0),
        };
    }

    /// <summary>Solves in unbounded integers, which is slower, but needs no bound on any supply.</summary>
    public Reading SolveWide(RealData data, Request request)
    {
        _lastUnits = null;
        return (_wide ??= new(whole)).Solve(data, request);
    }

    private static void CheckArcs(RealData data, bool hasClosedArcs)
    {
        for (int arc = 0; hasClosedArcs && arc < data.Costs.Length; arc++)
        {
            if (data.Costs[arc].IsInfinite && (data.Lower(arc).Sign != 0 || (data.Uppers.Length > 0 && data.Uppers[arc].Sign < 0)))
            {
                throw InputErrors.ClosedWithLowerBound(arc);
            }
        }
    }

    // Round-off may stay unsent if it has no way, or none but a forbidding arc.
    private Int128 RoundOffToLeave(RealData data, Extent costs)
    {
        (Problem problem, Answer answer) = (whole.Problem, whole.Answer);
        if (answer.Status == SolveStatus.Infeasible && answer.Infeasibility != Infeasibility.Unbalanced)
        {
            return (double)answer.Shortfall <= _flows.Unit.Count(RoundOff.Of(data)) ? answer.Shortfall : 0;
        }

        if (answer.Status != SolveStatus.Optimal || costs.Largest < ForbiddingBits)
        {
            return 0;
        }

        Int128 allowance = Int128.CreateSaturating(_flows.Unit.Count(RoundOff.Of(data))), forbidden = 0;
        double ordinary = 0;
        for (int pass = 0; pass < 2 && allowance > 0; pass++)
        {
            for (int entry = 0; entry < answer.Flows.Count; entry++)
            {
                (int arc, Int128 flow) = answer.Flows[entry];
                Int128 above = flow - problem.Lower(arc);
                Term cost = above == 0 ? default : data.Costs[arc];
                ordinary = above > allowance ? Math.Max(ordinary, cost.Log2(data.Radix)) : ordinary;
                forbidden += pass == 1 && cost.Sign > 0 && cost.Log2(data.Radix) > ordinary + ForbiddingBits ? above : 0;
            }
        }

        return forbidden == 0 ? 0 : Int128.Min(forbidden + answer.Unsent, allowance);
    }

    private Number Price(RealColumn costs)
    {
        (FlowWriter flows, Unit finest) = (whole.Answer.Flows, _costs.Finest);
        if (whole.Problem.Hub == HubArcs.Terminals)
        {
            return _flows.Unit.ToExact(flows.Returned);
        }

        BigInteger total = 0;
        for (int entry = 0; entry < flows.Count; entry++)
        {
            (int arc, Int128 flow) = flows[entry];
            total += flow == 0 ? 0 : finest.Count(costs[arc]) * flow;
        }

        return (finest with { Exponent = finest.Exponent + _flows.Unit.Exponent }).ToExact(total);
    }

    private bool NeedsDroppedCapacity(Answer answer)
    {
        for (int entry = 0; _flows.DroppedAbove != 0 && entry < answer.Flows.Count; entry++)
        {
            if (answer.Status == SolveStatus.Unbounded || answer.Flows[entry].Flow > _flows.DroppedAbove)
            {
                return true;
            }
        }

        return false;
    }
}
