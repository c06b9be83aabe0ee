using System.Globalization;

namespace Dnepsa;

/// <summary>Says in a sentence how a solve ended.</summary>
internal static class Explanation
{
    private const int MostNamed = 10;

    /// <summary>The supply rules by the names that one interface gives them, from SupplyAtMost on.</summary>
    public static readonly string[] LibraryRules = ["SupplyRule.SupplyAtMost", "SupplyRule.DemandAtMost", "SupplyRule.ShipMost"];

    public static string Of(Solution solution, int firstNode, string[]? rules = null)
    {
        rules ??= LibraryRules;
        Results results = solution.Results;
        switch (solution.Status)
        {
            case SolveStatus.Optimal:
                return $"Optimal: the {(results.IsMaxFlow ? "maximum flow" : "cost")} is {solution.Cost}.{Caveats(solution)}";
            case SolveStatus.Limit:
                string cause = solution.StopReason switch
                {
                    StopReason.TimeLimit => "at the time limit",
                    StopReason.PivotLimit => "at the pivot limit",
                    _ => "on request",
                };
                return $"Stopped {cause} after {solution.Pivots} pivots, without an answer.";
            case SolveStatus.Unbounded:
                string route = Name(results.CycleNodes, firstNode, " -> ");
                return results.IsMaxFlow
                    ? $"Unbounded: the path through nodes {route} has no capacity limit."
                    : $"Unbounded: the cycle through nodes {route} has a negative cost and no capacity limit.";
        }

        Number amount = Number.Abs(solution.Shortfall);
        if (solution.Infeasibility == Infeasibility.Unbalanced)
        {
            return solution.Shortfall.Sign > 0
                ? $"Infeasible: supply exceeds demand by {amount}. To leave the surplus unshipped, use {rules[0]} or {rules[2]}."
                : $"Infeasible: demand exceeds supply by {amount}. To leave the shortage unmet, use {rules[1]} or {rules[2]}.";
        }

        bool one = solution.Cut.Length == 1;
        string nodes = $"{(one ? "node" : "nodes")} {Name(solution.Cut, firstNode, ", ")}", them = one ? "it" : "them";
        return solution.Infeasibility == Infeasibility.TrappedSupply
            ? $"Infeasible: {nodes} must send out {amount} more than the arcs can carry away from {them}."
            : $"Infeasible: {nodes} must take in {amount} more than the arcs can bring {them}.";
    }

    /// <summary>What rounding did to an optimal answer, as sentences that each start with a space; usually nothing.</summary>
    public static string Caveats(Solution solution) =>
        (solution.RoundOff > 0 ? $" The supplies were off by round-off alone, and were adjusted by {Brief(solution.RoundOff)}." : "")
        + (solution.ErrorBound > 0 ? $" Rounding leaves the cost within {Brief(solution.ErrorBound)} of the optimum." : "");

    private static string Brief(double value) => value.ToString("0.##e0", CultureInfo.InvariantCulture);

    private static string Name(ReadOnlySpan<int> nodes, int firstNode, string separator) =>
        string.Join(separator, nodes[..Math.Min(nodes.Length, MostNamed)].ToArray().Select(node => node + firstNode))
        + (nodes.Length > MostNamed ? $" and {nodes.Length - MostNamed} more" : "");
}
