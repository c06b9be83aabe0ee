using Dnepsa.Files.Tables;

namespace Dnepsa.Cli.Output;

/// <summary>
/// One problem's result, ready to print: a solution, an error, or neither if Ctrl-C came before it was read.
/// </summary>
/// <param name="File">The path as it was given.</param>
/// <param name="Problem">The problem's place in the file, from 1.</param>
/// <param name="IsOneOfMany">Whether the output must say which problem this is.</param>
internal sealed record Outcome(string File, int Problem, bool IsOneOfMany)
{
    public Network? Network { get; init; }

    public Solution Solution { get; init; }

    public NetworkTable? Table { get; init; }

    /// <summary>A maximum flow's.</summary>
    public Number? Value { get; init; }

    /// <summary>
    /// Whether a supply rule may have left some over. A maximum flow's terminals have no supplies to leave.
    /// </summary>
    public bool HasLeftovers { get; init; }

    public MinCut? MinCut { get; init; }

    public FlowPath[]? Paths { get; init; }

    /// <summary>Of each row's cost.</summary>
    public CostRange[]? Ranges { get; init; }

    public string? Error { get; init; }

    public CounterReport? Counters { get; init; }

    public int ExitCode => Error is null ? Cli.ExitCode.Of(Solution.Status) : Cli.ExitCode.BadInput;

    public string Label => Problem == 1 ? InputFile.NameOf(File) : $"{InputFile.NameOf(File)}, problem {Problem}";

    public string Message =>
        Error
        ?? (
            Network is null
                ? "Stopped on request, without an answer."
                : Solution.Explain(Network.Labels, Names.RuleOptions)
        );

    public Number Cost => Network!.AsGiven(Solution.Cost);

    public NodeLabels Labels => Network!.Labels;

    /// <summary>The number of nodes that the file declares.</summary>
    public int Places => Labels.Declared ?? Network!.NodeCount;

    /// <summary>The places of the nodes that prove the problem infeasible, in order.</summary>
    public IEnumerable<int> CutPlaces => Solution.Cut.ToArray().SelectMany(Labels.PlacesOf).Order();

    public ArcRows Rows => field ??= Network!.Rows;

    /// <summary>The rows' flows if they are all 64-bit integers, which print much faster; otherwise empty.</summary>
    public ReadOnlySpan<long> WholeFlows => Rows.AreAllDirected ? Solution.WholeFlows : default;

    /// <summary>The minimum cut's arcs, in the order of their rows.</summary>
    public int[] CutArcs => [.. (MinCut?.Arcs ?? []).OrderBy(Rows.RowOf)];

    public SolvedArcs Arcs => NetworkTable.ArcsOf(Solution) with { Ranges = Ranges };

    /// <summary>The arcs with their flows, or a matrix's plan.</summary>
    public void WriteTable(TableWriter output)
    {
        if (Table is null)
        {
            new ArcWriter(output, Arcs).WriteNew();
        }
        else
        {
            Table.Write(Arcs, output);
        }
    }

    public Number FlowOf(int row) => Solution.GetRowFlow(Rows, row);

    /// <summary>The number by which the user knows an arc: its row's, from 1.</summary>
    public int NumberOf(int arc) => Rows.RowOf(arc) + 1;

    public Number PotentialAt(int place) => Network!.AsGiven(Solution.GetPotential(Labels.NodeAt(place)));

    // The nodes that no line mentions are alike, and only in an assignment do they have a demand.
    public Number LeftoverAt(int place)
    {
        var node = Labels.NodeAt(place);
        return Labels.Weight(node) > 1 ? Solution.GetLeftover(node).Sign : Solution.GetLeftover(node);
    }
}
