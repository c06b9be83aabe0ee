using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa;

// Problems in the caller's own arrays.
public sealed unsafe partial class Solver
{
    private (BinaryColumn Lowers, BinaryColumn Uppers, BinaryColumn Costs, BinaryColumn Supplies)? _doubles;

    private (BinaryColumn Lowers, BinaryColumn Uppers, BinaryColumn Costs, BinaryColumn Supplies) Doubles => _doubles ??= (new(), new(), new(), new());

    /// <summary>Solves a problem in the caller's arrays, without copying them.</summary>
    /// <param name="tail">For each arc, the node that its flow leaves. Nodes count from 0.</param>
    /// <param name="head">For each arc, the node that its flow enters.</param>
    /// <param name="lower">For each arc, its least flow; empty for all zero.</param>
    /// <param name="upper">For each arc, its most flow or <see cref="Network.Unlimited"/>; empty for all unlimited.</param>
    /// <param name="cost">For each arc, the cost of a unit.</param>
    /// <param name="supply">For each node, its outflow less its inflow.</param>
    /// <param name="flow">Receives each arc's flow, if the problem is optimal or unbounded.</param>
    /// <param name="potential">Receives each node's potential, if the problem is optimal; may be empty.</param>
    /// <param name="options">Limits and other options.</param>
    /// <exception cref="ArgumentException">An array is wrong. The message names it and the index.</exception>
    /// <exception cref="OverflowException">A flow or a potential does not fit in 64 bits. A <see cref="Network"/> has no such limit.</exception>
    public Solution Solve(
        ReadOnlySpan<int> tail, ReadOnlySpan<int> head, ReadOnlySpan<long> lower, ReadOnlySpan<long> upper, ReadOnlySpan<long> cost,
        ReadOnlySpan<long> supply, Span<long> flow, Span<long> potential = default, in SolveOptions options = default)
    {
        Solution solution = SolveInto(tail, head, lower, upper, cost, supply, flow, options);
        Deliver(solution, flow, potential);
        return solution;
    }

    /// <summary>
    /// Solves a problem in the caller's arrays of doubles, each taken at its exact binary value. An upper bound of infinity
    /// is unlimited, and a cost of infinity closes the arc. The arguments are those of the overload for whole numbers.
    /// </summary>
    /// <exception cref="ArgumentException">An array is wrong, or holds a NaN. The message names it and the index.</exception>
    public Solution Solve(
        ReadOnlySpan<int> tail, ReadOnlySpan<int> head, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> cost,
        ReadOnlySpan<double> supply, Span<double> flow, Span<double> potential = default, in SolveOptions options = default)
    {
        CheckLengths(tail, head, lower, upper, cost, supply, flow);
        InputErrors.CheckLength(nameof(potential), potential.Length, supply.Length, "node", optional: true);
        using Entry entry = Enter(null, supply.Length, options);
        fixed (int* tails = tail, heads = head)
        fixed (double* lowers = lower, uppers = upper, costs = cost, supplies = supply)
        {
            RealData data = new(
                Doubles.Lowers.Set(nameof(lower), lowers, lower.Length),
                Doubles.Uppers.Set(nameof(upper), uppers, upper.Length, Infinities.Unlimited),
                Doubles.Costs.Set(nameof(cost), costs, cost.Length, Infinities.Positive),
                Doubles.Supplies.Set(nameof(supply), supplies, supply.Length, Infinities.Either));
            for (int arc = 0; arc < upper.Length; arc++)
            {
                if ((lower.IsEmpty ? 0 : lower[arc]) is var least && least > upper[arc] && !data.Uppers[arc].IsInfinite)
                {
                    throw InputErrors.CrossedBounds(arc, least, upper[arc]);
                }
            }

            for (int arc = 0; arc < tail.Length; arc++)
            {
                InputErrors.CheckEnds(arc, tails[arc], heads[arc], supply.Length);
            }

            _whole.Problem.SetArcs(supply.Length, tail.Length, tails, heads, default, default, default, default);
            _results.Reading = Real.Solve(data, options.Request, options.StartPotentials.Span, default);
            Solution solution = _results.End();
            for (int arc = 0; solution.Status is SolveStatus.Optimal or SolveStatus.Unbounded && arc < flow.Length; arc++)
            {
                flow[arc] = _results.Amount<double>(arc, nameof(flow));
            }

            for (int node = 0; solution.Status == SolveStatus.Optimal && node < potential.Length; node++)
            {
                potential[node] = _results.Potential<double>(node, 1, nameof(potential), node);
            }

            return solution;
        }
    }

    /// <summary>The first half of the solve on arrays: the outcome stands even if <see cref="Deliver"/> then fails.</summary>
    internal Solution SolveInto(
        ReadOnlySpan<int> tail, ReadOnlySpan<int> head, ReadOnlySpan<long> lower, ReadOnlySpan<long> upper, ReadOnlySpan<long> cost,
        ReadOnlySpan<long> supply, Span<long> flow, in SolveOptions options)
    {
        CheckLengths(tail, head, lower, upper, cost, supply, flow);
        using Entry entry = Enter(null, supply.Length, options);
        fixed (int* tails = tail, heads = head)
        fixed (long* lowers = lower, uppers = upper, costs = cost, supplies = supply, flows = flow)
        {
            _whole.Problem.SetArcs(supply.Length, tail.Length, tails, heads, new(lowers), new(uppers), new(costs), new(supplies));
            _whole.Answer.Flows.Destination = flows;
            SolveWhole(options, default);
            return _results.End();
        }
    }

    /// <exception cref="OverflowException">A flow or a potential does not fit in 64 bits.</exception>
    internal static void Deliver(Solution solution, Span<long> flow, Span<long> potential)
    {
        Results results = solution.Results;
        InputErrors.CheckLength(nameof(potential), potential.Length, results.NodeCount, "node", optional: true);
        for (int arc = 0; solution.Status is SolveStatus.Optimal or SolveStatus.Unbounded && !results.HasNarrowFlows && arc < flow.Length; arc++)
        {
            flow[arc] = results.Amount<long>(arc, nameof(flow));
        }

        if (solution.Status == SolveStatus.Optimal && !potential.IsEmpty)
        {
            solution.Potentials.CopyTo(potential);
        }
    }

    private static void CheckLengths<T>(
        ReadOnlySpan<int> tail, ReadOnlySpan<int> head, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, ReadOnlySpan<T> cost,
        ReadOnlySpan<T> supply, ReadOnlySpan<T> flow)
    {
        InputErrors.CheckSize(supply.Length, tail.Length);
        InputErrors.CheckLength(nameof(head), head.Length, tail.Length, "arc");
        InputErrors.CheckLength(nameof(lower), lower.Length, tail.Length, "arc", optional: true);
        InputErrors.CheckLength(nameof(upper), upper.Length, tail.Length, "arc", optional: true);
        InputErrors.CheckLength(nameof(cost), cost.Length, tail.Length, "arc");
        InputErrors.CheckLength(nameof(flow), flow.Length, tail.Length, "arc");
        if (flow.Overlaps(lower) || flow.Overlaps(upper) || flow.Overlaps(cost) || flow.Overlaps(supply))
        {
            throw new ArgumentException("flow overlaps an input array, and inputs are never written to.");
        }
    }
}
