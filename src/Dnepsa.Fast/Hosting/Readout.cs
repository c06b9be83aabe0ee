using System.Numerics;
using System.Runtime.InteropServices;

namespace Dnepsa.Hosting;

/// <summary>What a solution has for each arc or each node.</summary>
internal enum Quantity
{
    Flow,
    Potential,
    ReducedCost,
    Leftover,
}

/// <summary>
/// What the C exports and the binary need beyond the public API, to read a solution in bulk and put it in words.
/// </summary>
internal static class Readout
{
    private static readonly string[] Names = ["flow", "potential", "reduced_cost", "leftover"];

    extension(Solution solution)
    {
        public SupplyRule Rule => solution.Results.Subject.Rule;

        public bool IsOfMatrix => solution.Results.Subject.IsMatrix;

        /// <summary>Whether what is unbounded is a path from a source to a sink, not a cycle.</summary>
        public bool IsPath => solution.Results.IsPath;

        /// <summary>
        /// The nodes that an unbounded cycle visits, from its first arc's tail to its last arc's head.
        /// </summary>
        public ReadOnlySpan<int> CycleNodes => solution.Results.CycleNodes;

        /// <summary>The flows if they are all 64-bit integers, which print much faster; otherwise empty.</summary>
        public ReadOnlySpan<long> WholeFlows => solution.Results.Flows.AreIntegers ? solution.Flows : default;

        /// <summary>
        /// What rounding did to an optimal answer, as sentences that each start with a space; usually nothing.
        /// </summary>
        public string Caveats => Explanation.Caveats(solution);

        /// <exception cref="InvalidOperationException">The solution's network has changed since the solve.</exception>
        public Network UnchangedNetwork => solution.Results.UnchangedNetwork;

        /// <summary>The cut's nodes or the cycle's arcs.</summary>
        public ReadOnlySpan<int> Proof =>
            solution.Status switch
            {
                SolveStatus.Infeasible => solution.Cut,
                SolveStatus.Unbounded => solution.Cycle,
                _ => throw Results.Missing("proof of failure", solution.Status),
            };

        /// <summary>
        /// The outcome in a sentence, with the nodes' labels and the supply rules' names of one interface.
        /// </summary>
        public string Explain(NodeLabels labels, string[] rules) => Explanation.Of(solution, labels, rules);

        /// <exception cref="InvalidOperationException">The outcome has no such quantity.</exception>
        public int CountOf(Quantity quantity)
        {
            if (
                solution.Status != SolveStatus.Optimal
                && !(solution.Status == SolveStatus.Unbounded && quantity == Quantity.Flow)
            )
            {
                throw Results.Missing(NameOf(quantity), solution.Status);
            }

            return quantity is Quantity.Flow or Quantity.ReducedCost
                ? solution.Results.Subject.Arcs
                : solution.Results.Subject.Nodes;
        }
    }

    public static string Describe(this CutArc arc, NodeLabels labels) => Explanation.Of(arc, labels);

    public static string NameOf(Quantity quantity) => Names[(int)quantity];

    /// <exception cref="OverflowException">T is long, and the value is not a 64-bit integer.</exception>
    public static T Convert<T>(Number value, string name, int index)
        where T : unmanaged, INumber<T> => Results.Convert<T>(value, name, index);

    /// <exception cref="OverflowException">T is long, and a value is not a 64-bit integer.</exception>
    public static void CopyTo<T>(this Solution solution, Quantity quantity, Span<T> target)
        where T : unmanaged, INumber<T>
    {
        if (typeof(T) == typeof(long) && quantity is Quantity.Flow or Quantity.Potential)
        {
            (quantity == Quantity.Flow ? solution.Flows : solution.Potentials).CopyTo(
                MemoryMarshal.Cast<T, long>(target)
            );
            return;
        }

        for (int i = 0; i < target.Length; i++)
        {
            Number value = quantity switch
            {
                Quantity.Flow => solution.GetFlow(i),
                Quantity.Potential => solution.GetPotential(i),
                Quantity.ReducedCost => solution.GetReducedCost(i),
                _ => solution.GetLeftover(i),
            };
            target[i] = Results.Convert<T>(value, NameOf(quantity), i);
        }
    }

    /// <summary>
    /// The routes of the rows' flows, within the options' limits. The two arcs of a free edge may both carry flow, which
    /// is no route.
    /// </summary>
    /// <returns>The solution, which counts as stopped if the routes were.</returns>
    public static Solution FindRowPaths(
        this Solver solver,
        Solution solution,
        in SolveOptions options,
        out FlowPath[]? paths
    )
    {
        ArcRows rows = solution.UnchangedNetwork.Rows;
        Number[] rowFlows = solution.GetFlows()[..rows.Count];
        for (int row = 0; !rows.AreAllDirected && row < rows.Count; row++)
        {
            rowFlows[row] = solution.GetRowFlow(rows, row);
        }

        paths = solution.FindPaths(rows.ToArcFlows(rowFlows), options, solver.Monitor);
        return paths is null ? solution.AsStopped(solver.Monitor.Reason) : solution;
    }

    /// <summary>The ranges of these arcs' costs, within the options' limits.</summary>
    /// <returns>The solution, which counts as stopped if the ranges were.</returns>
    public static Solution FindCostRanges(
        this Solver solver,
        Solution solution,
        int[] arcs,
        in SolveOptions options,
        out CostRange[]? ranges
    )
    {
        SolveMonitor monitor = solver.Monitor;
        ranges = monitor.TryWithin(options.Limits, () =>
        {
            Sensitivity sensitivity = solution.Results.GetSensitivity(monitor);
            var found = new CostRange[arcs.Length];
            for (int i = 0; i < arcs.Length; i++)
            {
                monitor.ReportProgress(arcs.Length - i);
                int arc = InputErrors.CheckIndex(arcs[i], solution.Results.Subject.Arcs, "arc");
                found[i] = sensitivity.RangeOf(arc, monitor);
            }

            return found;
        });
        return ranges is null ? solution.AsStopped(monitor.Reason) : solution;
    }

    /// <summary>The same for each row of the network's file, with the sign that its costs have there.</summary>
    public static Solution FindRowRanges(
        this Solver solver,
        Solution solution,
        in SolveOptions options,
        out CostRange[]? ranges
    )
    {
        Network network = solution.UnchangedNetwork;
        int[] arcs = [.. Enumerable.Range(0, network.ArcCount)];
        solution = solver.FindCostRanges(solution, arcs, options, out CostRange[]? ofArcs);
        ranges = ofArcs is null
            ? null
            : [.. arcs.Take(network.Rows.Count).Select(row => RangeOf(row, network, ofArcs))];
        return solution;
    }

    /// <summary>Copies an optimal matrix's plan, and returns its length.</summary>
    public static int CopyPlan<T>(this Solution solution, Span<int> rows, Span<int> columns, Span<T> amounts)
        where T : INumber<T>
    {
        Plan plan = solution.Results.Plan;
        for (int i = 0; i < plan.Count; i++)
        {
            (rows[i], columns[i]) = plan.CellOf(i);
            amounts[i] =
                typeof(T) == typeof(double)
                    ? T.CreateTruncating(plan.Nearest(i))
                    : Results.Convert<T>(plan[i], "plan_amount", i);
        }

        return plan.Count;
    }

    /// <summary>Sets the element of each paired row of an optimal assignment.</summary>
    public static void CopyPairs(this Solution solution, Span<int> columnOfRow)
    {
        Plan plan = solution.Results.Plan;
        for (int i = 0, length = plan.Count; i < length; i++)
        {
            (int row, int column) = plan.CellOf(i);
            columnOfRow[row] = column;
        }
    }

    /// <summary>Copies an optimal matrix's duals. Either span may be empty.</summary>
    public static void CopyDuals<T>(this Solution solution, Span<T> rows, Span<T> columns)
        where T : INumber<T>
    {
        Results results = solution.Results;
        for (int row = 0; row < rows.Length; row++)
        {
            rows[row] = results.Potential<T>(row, 1, "row_dual", row);
        }

        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = results.Potential<T>(results.Subject.Rows + column, -1, "column_dual", column);
        }
    }

    private static CostRange RangeOf(int row, Network network, CostRange[] ofArcs)
    {
        CostRange own = ofArcs[row];
        if (network.Rows.ReverseOf(row) is not { } reverse)
        {
            return network.IsNegated ? new CostRange(-own.Most, -own.Least) : own;
        }

        // Both ways have the one cost, which cannot be negative.
        CostRange back = ofArcs[reverse];
        Number least = Number.Max(0, Number.Max(own.Least ?? 0, back.Least ?? 0));
        return new CostRange(least, own.Most is null || back.Most < own.Most ? back.Most : own.Most);
    }
}
