namespace Dnepsa;

// Problems in the caller's own arrays.
public sealed unsafe partial class Solver
{
    private DoubleArrays? _doubles;

    /// <summary>Solves a problem in the caller's arrays, without copying them.</summary>
    /// <param name="tail">For each arc, the node that its flow leaves. Nodes count from 0.</param>
    /// <param name="head">For each arc, the node that its flow enters.</param>
    /// <param name="lower">For each arc, its least flow; empty for all zero.</param>
    /// <param name="upper">
    /// For each arc, its most flow or <see cref="Network.Unlimited"/>; empty for all unlimited.
    /// </param>
    /// <param name="cost">For each arc, the cost of a unit.</param>
    /// <param name="supply">For each node, its outflow less its inflow.</param>
    /// <param name="flow">Receives each arc's flow, if the problem is optimal or unbounded.</param>
    /// <param name="potential">Receives each node's potential, if the problem is optimal; may be empty.</param>
    /// <param name="options">Limits and other options.</param>
    /// <exception cref="ArgumentException">An array is wrong. The message names it and the index.</exception>
    /// <exception cref="OverflowException">
    /// A flow or a potential does not fit in 64 bits. A <see cref="Network"/> has no such limit.
    /// </exception>
    public Solution Solve(
        ReadOnlySpan<int> tail,
        ReadOnlySpan<int> head,
        ReadOnlySpan<long> lower,
        ReadOnlySpan<long> upper,
        ReadOnlySpan<long> cost,
        ReadOnlySpan<long> supply,
        Span<long> flow,
        Span<long> potential = default,
        in SolveOptions options = default
    )
    {
        Solution solution = SolveInto(tail, head, lower, upper, cost, supply, flow, options);
        Deliver(solution, flow, potential);
        return solution;
    }

    /// <summary>
    /// Solves a problem in the caller's arrays of doubles, each taken at its exact binary value. An upper bound of
    /// infinity is unlimited, and a cost of infinity closes the arc. The arguments are those of the overload for whole
    /// numbers.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// An array is wrong, or holds a NaN. The message names it and the index.
    /// </exception>
    public Solution Solve(
        ReadOnlySpan<int> tail,
        ReadOnlySpan<int> head,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        ReadOnlySpan<double> cost,
        ReadOnlySpan<double> supply,
        Span<double> flow,
        Span<double> potential = default,
        in SolveOptions options = default
    )
    {
        CheckLengths(tail, head, lower, upper, cost, supply, flow);
        InputErrors.CheckLength(nameof(potential), potential.Length, supply.Length, "node", optional: true);
        Solution solution = SolveArrays(tail, head, lower, upper, cost, supply, flow: default, options);
        _results.CopyTo(flow, potential);
        return solution;
    }

    /// <summary>
    /// The first half of the solve on arrays: the outcome stands even if <see cref="Deliver"/> then fails.
    /// </summary>
    internal Solution SolveInto(
        ReadOnlySpan<int> tail,
        ReadOnlySpan<int> head,
        ReadOnlySpan<long> lower,
        ReadOnlySpan<long> upper,
        ReadOnlySpan<long> cost,
        ReadOnlySpan<long> supply,
        Span<long> flow,
        in SolveOptions options
    )
    {
        CheckLengths(tail, head, lower, upper, cost, supply, flow);
        return SolveArrays(tail, head, lower, upper, cost, supply, flow, options);
    }

    /// <exception cref="OverflowException">A flow or a potential does not fit in 64 bits.</exception>
    internal static void Deliver(Solution solution, Span<long> flow, Span<long> potential)
    {
        InputErrors.CheckLength(
            nameof(potential),
            potential.Length,
            solution.Results.Subject.Nodes,
            "node",
            optional: true
        );
        solution.Results.CopyTo(flow, potential);
    }

    private static void CheckLengths<T>(
        ReadOnlySpan<int> tail,
        ReadOnlySpan<int> head,
        ReadOnlySpan<T> lower,
        ReadOnlySpan<T> upper,
        ReadOnlySpan<T> cost,
        ReadOnlySpan<T> supply,
        ReadOnlySpan<T> flow
    )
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

    private Solution SolveArrays<T>(
        ReadOnlySpan<int> tail,
        ReadOnlySpan<int> head,
        ReadOnlySpan<T> lower,
        ReadOnlySpan<T> upper,
        ReadOnlySpan<T> cost,
        ReadOnlySpan<T> supply,
        Span<long> flow,
        in SolveOptions options
    )
        where T : unmanaged
    {
        fixed (
            int* tails = tail,
                heads = head
        )
        fixed (
            T* lowers = lower,
                uppers = upper,
                costs = cost,
                supplies = supply
        )
        fixed (long* flows = flow)
        {
            Problem ends = new(supply.Length, tail.Length, tails, heads) { Goal = (Goal)options.SupplyRule };
            Subject subject = new(supply.Length, tail.Length, options.SupplyRule) { KeepsNoFlows = flows != null };
            return Enter(subject, options, new ArraysCall<T>(ends, lowers, uppers, costs, supplies, flows));
        }
    }

    // Checks pinned arrays of longs or of doubles. The bounds and the costs may be null.
    private Problem ProblemOf<T>(in Problem ends, T* lower, T* upper, T* cost, T* supply)
        where T : unmanaged
    {
        if (typeof(T) == typeof(double))
        {
            _doubles ??= new DoubleArrays(_work);
            RealData data = _doubles.Set(ends, (double*)lower, (double*)upper, (double*)cost, (double*)supply);
            return (ends with { Reals = data, Amount = Amount }).Measured(Monitor);
        }

        Problem whole = ends with
        {
            Lowers = new((long*)lower),
            Uppers = new((long*)upper),
            Costs = new((long*)cost),
            Supplies = new((long*)supply),
            MayHaveUnlimitedSupplies = true,
            Amount = Amount,
        };
        return whole.Measured(Monitor);
    }

    private readonly struct ArraysCall<T>(Problem ends, T* lower, T* upper, T* cost, T* supply, long* flow) : ICall
        where T : unmanaged
    {
        public Outcome Solve(Solver solver, in Request request, Start start) =>
            solver._networks.SolveForCaller(
                solver.ProblemOf(ends, lower, upper, cost, supply),
                request with
                {
                    Destination = flow,
                },
                start
            );
    }
}
