using Dnepsa.Model;

namespace Dnepsa.Cli.Output;

/// <summary>One problem's result, ready to print: a solution, an error, or neither if Ctrl-C came before it was read.</summary>
/// <param name="File">The path as it was given.</param>
/// <param name="Problem">The problem's place in the file, from 1.</param>
/// <param name="IsOneOfMany">Whether the output must say which problem this is.</param>
internal sealed record Outcome(string File, int Problem, bool IsOneOfMany)
{
    public Network? Network { get; init; }

    public Solution Solution { get; init; }

    public string? Error { get; init; }

    public CounterReport? Counters { get; init; }

    public int ExitCode => Error is null ? Cli.ExitCode.Of(Solution.Status) : Cli.ExitCode.BadInput;

    public string Label => Problem == 1 ? InputFile.NameOf(File) : $"{InputFile.NameOf(File)}, problem {Problem}";

    public string Message => Error ?? (Network is null ? "Stopped on request, without an answer." : Solution.Explain( firstNode: 1, Names.RuleOptions));

    public IEnumerable<(int Node, Number Amount)> Leftovers => Solution.Rule == SupplyRule.Exact
        ? []
        : Enumerable.Range(0, Network!.NodeCount).Select(node => (Node: node, Amount: Solution.GetLeftover(node))).Where(left => left.Amount != 0);
}
