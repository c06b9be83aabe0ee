using System.CommandLine;

namespace Dnepsa.Cli;

/// <summary>What the command line and JSON call the library's choices. Each array is in its enum's order.</summary>
internal static class Names
{
    public static readonly string[] Algorithms =
    [
        "auto",
        "dnepsa",
        "primal",
        "textbook",
        "dnsa",
        "push-relabel",
        "cost-scaling",
        "shortest-paths",
        "max-flow",
    ];
    public static readonly string[] NetworkAlgorithms =
    [
        .. Algorithms.Except([Algorithms[(int)Algorithm.ShortestPaths]]),
    ];
    public static readonly string[] Rules = ["exact", "supply-at-most", "demand-at-most", "ship-most"];
    public static readonly string[] Statuses = ["optimal", "infeasible", "unbounded", "limit"];
    public static readonly string[] Infeasibilities = ["none", "unbalanced", "trapped-supply", "unmet-demand"];
    public static readonly string[] StopReasons = ["none", "time-limit", "pivot-limit", "interrupt"];

    public static readonly string[] RuleOptions = [.. Rules.Skip(1).Select(rule => $"--supply-rule {rule}")];

    public static Option<string> RuleOption() =>
        new Option<string>("--supply-rule")
        {
            Description = "Whether supply or demand may be left over. [default: exact]",
        }.AcceptOnlyFromAmong(Rules);

    public static void CheckAmount(Number? amount, bool shipsMost)
    {
        if (amount is not null && !shipsMost)
        {
            throw new ArgumentException(
                "--amount needs a matrix, a max file, --source and --sink, or --supply-rule ship-most."
            );
        }
    }

    /// <summary>The name's place in the list; that of the first if there is no name.</summary>
    public static int IndexIn(this string? name, string[] names) => Math.Max(0, Array.IndexOf(names, name));
}
