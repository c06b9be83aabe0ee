using System.Globalization;

namespace Dnepsa;

/// <summary>Says in a sentence how a solve ended.</summary>
internal static class Explanation
{
    private const int MostNamed = 10;
    private const int MostLimits = 3;

    /// <summary>The supply rules by the names that one interface gives them, from SupplyAtMost on.</summary>
    private static readonly string[] LibraryRules =
    [
        "SupplyRule.SupplyAtMost",
        "SupplyRule.DemandAtMost",
        "SupplyRule.ShipMost",
    ];

    public static string Of(Solution solution, NodeLabels labels, string[]? rules = null)
    {
        Results results = solution.Results;
        switch (solution.Status)
        {
            case SolveStatus.Optimal:
                return $"Optimal: the {(results.Subject.IsMaxFlow ? "maximum flow" : "cost")} is {solution.Cost}.{Caveats(solution)}";
            case SolveStatus.Limit:
                string cause = solution.StopReason switch
                {
                    StopReason.TimeLimit => "at the time limit",
                    StopReason.PivotLimit => "at the pivot limit",
                    _ => "on request",
                };
                return $"Stopped {cause} after {solution.Pivots} pivots, without an answer.";
            case SolveStatus.Unbounded:
                string route = List(results.CycleNodes, node => labels[node], " -> ");
                return results.IsPath
                    ? $"Unbounded: the path through nodes {route} has no capacity limit."
                    : $"Unbounded: the cycle through nodes {route} has a negative cost and no capacity limit.";
        }

        string amount = Number.Abs(solution.Shortfall).ToBriefString();
        if (solution.Infeasibility == Infeasibility.Unbalanced)
        {
            rules ??= LibraryRules;
            return solution.Shortfall.Sign > 0
                ? $"Infeasible: supply exceeds demand by {amount}. To leave the surplus unshipped, use {rules[0]} or {rules[2]}."
                : $"Infeasible: demand exceeds supply by {amount}. To leave the shortage unmet, use {rules[1]} or {rules[2]}.";
        }

        bool sends = solution.Infeasibility == Infeasibility.TrappedSupply;
        if (results.Subject.IsMatrix)
        {
            return OfMatrix(solution.Cut.ToArray(), results.Subject.Rows, sends, amount);
        }

        string nodes = Name("node", solution.Cut, node => labels[node]);
        string them = solution.Cut.Length == 1 ? "it" : "them";
        string limits = LargestLimits(solution.GetCutArcs(), labels);
        return sends
            ? $"Infeasible: {nodes} must send out {amount} more than the arcs can carry away from {them}.{limits}"
            : $"Infeasible: {nodes} must take in {amount} more than the arcs can bring {them}.{limits}";
    }

    public static string Of(CutArc arc, NodeLabels labels) =>
        $"{labels[arc.Tail]} -> {labels[arc.Head]} carries at {(arc.IsLower ? "least" : "most")} {arc.Bound.ToBriefString()}";

    /// <summary>
    /// What was done about round-off in an optimal answer, as a sentence that starts with a space; usually nothing.
    /// </summary>
    public static string Caveats(Solution solution) =>
        solution.RoundOff > 0
            ? string.Create(
                CultureInfo.InvariantCulture,
                $" The supplies were off by round-off alone, and were adjusted by {solution.RoundOff:0.##e0}."
            )
            : "";

    // Most arcs that run the other way have no minimum worth naming.
    private static string LargestLimits(CutArc[] arcs, NodeLabels labels)
    {
        CutArc[] limits = [.. arcs.Where(arc => !arc.IsLower || arc.Bound != 0)];
        string named = string.Join("; ", limits.Take(MostLimits).Select(arc => Of(arc, labels)));
        return limits.Length switch
        {
            0 => "",
            <= MostLimits => $" The limits: {named}.",
            _ => $" The largest of {limits.Length} limits: {named}.",
        };
    }

    private static string OfMatrix(int[] cut, int rowCount, bool sends, string amount)
    {
        int[] rows = [.. cut.Where(node => node < rowCount)];
        int[] columns = [.. cut.Where(node => node >= rowCount).Select(node => node - rowCount)];
        (string side, int[] stuck, string other, int[] reached) = sends
            ? ("row", rows, "column", columns)
            : ("column", columns, "row", rows);
        string subject =
            $"Infeasible: {Name(side, stuck, index => $"{index}")} must {(sends ? "send" : "get")} {amount}";
        return reached.Length == 0
            ? $"{subject}, but every {other} is forbidden to {(stuck.Length == 1 ? "it" : "them")}."
            : $"{subject} more than {Name(other, reached, index => $"{index}")} can {(sends ? "take" : "give")}, and every other {other} is forbidden.";
    }

    private static string Name(string kind, ReadOnlySpan<int> members, Func<int, string> label) =>
        $"{kind}{(members.Length == 1 ? "" : "s")} {List(members, label, ", ")}";

    private static string List(ReadOnlySpan<int> members, Func<int, string> label, string separator) =>
        string.Join(separator, members[..Math.Min(members.Length, MostNamed)].ToArray().Select(label))
        + (members.Length > MostNamed ? $" and {members.Length - MostNamed} more" : "");
}
