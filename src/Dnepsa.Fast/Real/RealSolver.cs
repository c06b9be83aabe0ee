using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Steering;

namespace Dnepsa.Real;

/// <summary>How a whole-number answer reads in the caller's units. The default is for a problem that was not scaled.</summary>
internal readonly record struct Reading(Unit CostUnit, Unit FlowUnit, Number? Cost, double ErrorBound, double RoundOff);

/// <summary>Solves a real-valued problem as a whole one, and scales it again until the answer is provably close.</summary>
internal sealed class RealSolver(WholeSolver whole, StartPotentials startPotentials)
{
    private const int MostAttempts = 12;
    private const long Accuracy = 1_000_000_000;

    private readonly FlowScale _flows = new();
    private readonly CostScale _costs = new();
    private (Unit Cost, Unit Flow) _lastUnits;

    public void Free()
    {
        _flows.Free();
        _costs.Free();
    }

    /// <summary>Solves the whole solver's problem, whose arcs are set, with these numbers.</summary>
    /// <exception cref="ArithmeticException">The numbers are too far apart for a relative error of 1e-9.</exception>
    public Reading Solve(RealData data, Request options, ReadOnlySpan<long> potentials, WarmStart start)
    {
        (Problem problem, Answer answer) = (whole.Problem, whole.Answer);
        HubArcs hub = problem.Hub;
        _flows.Apply(problem, data, options.SupplyRule, keepAllCapacities: false);
        _costs.Begin(problem, data.Costs);
        start = start with
        {
            Resumes = start.Resumes && _lastUnits == (_costs.Unit, _flows.Unit),
            KnowsEdits = false,
            Potentials = startPotentials.Scale(potentials, _costs.Unit),
        };
        bool isBounded = false;
        for (int attempt = 0; attempt < MostAttempts; attempt++, start = default)
        {
            (problem.Hub, _lastUnits) = (hub, (_costs.Unit, _flows.Unit));
            whole.Solve(Survey.Of(problem), options, start);
            bool hasFlows = answer.Status is SolveStatus.Optimal or SolveStatus.Unbounded;
            double roundOff = _flows.Unit.ToDouble(_flows.Adjustment + _flows.Rounded + (hasFlows ? 2 * answer.Unsent : 0));
            Reading reading = new(_costs.Unit, _flows.Unit, null, 0, roundOff);
            if (answer.Status == SolveStatus.Infeasible && answer.Infeasibility != Infeasibility.Unbalanced
                && answer.Shortfall <= _flows.RoundOffLimit && answer.Shortfall > problem.Tolerance)
            {
                problem.Tolerance = answer.Shortfall;
            }
            else if (!hasFlows)
            {
                return reading;
            }
            else if (NeedsDroppedCapacity(answer))
            {
                problem.Hub = hub;
                problem.Tolerance = 0;
                _flows.Apply(problem, data, options.SupplyRule, keepAllCapacities: true);
            }
            else if (answer.Status == SolveStatus.Unbounded)
            {
                // Rounding down can make a cycle look negative that is not.
                Appraisal cycle = _costs.Appraise(answer.Proof.Span);
                if (cycle.Cost.Sign < 0 || hub == HubArcs.Terminals)
                {
                    return reading;
                }

                if (isBounded)
                {
                    _costs.Raise(problem);
                }
                else
                {
                    Refine(cycle);
                }
            }
            else if (Accept(ref options, reading) is { } accepted)
            {
                return accepted;
            }
            else
            {
                // Costs no higher than the true ones had an optimum.
                isBounded = true;
            }
        }

        throw CostsTooFarApart();
    }

    private static ArithmeticException CostsTooFarApart() => new(
        "The costs span too many orders of magnitude to solve to a relative error of 1e-9: " +
        "huge costs cancel, or huge negative ones stand beside tiny ones. Bring the largest closer to the rest.");

    // Returns null, having prepared another attempt, if this one is not good enough.
    private Reading? Accept(ref Request options, Reading reading)
    {
        (Problem problem, Answer answer) = (whole.Problem, whole.Answer);
        Int128 dustLimit = (_flows.RoundOffLimit / 1000) + _flows.Adjustment;
        Appraisal flow = _costs.Appraise(problem, answer.Flows, dustLimit);
        bool dustDrownsTheRest = 10 * Accuracy * flow.Dust > BigInteger.Abs(flow.Cost) && (flow.Dust != flow.Cost || flow.LargestUsed > Math.Log2(Accuracy));
        if (dustDrownsTheRest && problem.Tolerance < dustLimit)
        {
            // Round-off was shipped over a forbidding arc. DNEPSA ships the dearest flow last, so it can stop short of that.
            problem.Tolerance = dustLimit;
            options = options with { Algorithm = options.Algorithm.IsTextbook() ? options.Algorithm : Algorithm.Dnepsa };
            return null;
        }

        if (2 * Accuracy * flow.Gap > BigInteger.Abs(flow.Cost))
        {
            Refine(flow);
            return null;
        }

        Unit product = _costs.Finest with { Exponent = _costs.Finest.Exponent + _flows.Unit.Exponent };
        bool isMaxFlow = problem.Hub == HubArcs.Terminals;
        Number cost = isMaxFlow ? _flows.Unit.ToNumber(answer.Flows.Returned) : product.ToNumber(flow.Cost);

        // A rounded supply or bound moves less than a unit of flow, along one path or cycle.
        double path = isMaxFlow ? 0 : _costs.Largest + Math.Log2(problem.GivenNodes);
        double rounding = _flows.Rounded == 0 ? 0 : _flows.Rounded * Math.Pow(2, _flows.Unit.Log2 + path);

        // No error is small beside a cost of zero, as between equal histograms whose tails vanish. The bound is still given.
        bool isExcused = cost == 0 && product.IsBinary && _flows.IsBelowDoublePrecision;
        if (2 * Accuracy * rounding > Math.Abs((double)cost) && !isExcused)
        {
            throw new ArithmeticException(
                "The supplies and bounds span too many orders of magnitude to solve to a relative error of 1e-9. " +
                "Mark a huge capacity as unlimited, and bring a huge lower bound or supply closer to the rest.");
        }

        double printing = isMaxFlow ? 0 : (double)Number.Abs(cost - product.ToExact(flow.Cost));
        return reading with { Cost = cost, ErrorBound = ((double)product.ToExact(flow.Gap) + rounding + printing) * (1 + 1e-12) };
    }

    private void Refine(Appraisal appraisal)
    {
        if (!_costs.Refine(whole.Problem, appraisal.LargestUsed))
        {
            throw CostsTooFarApart();
        }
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
