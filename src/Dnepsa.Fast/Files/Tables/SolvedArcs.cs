namespace Dnepsa.Files.Tables;

/// <summary>What a table shows of an optimum: each arc's flow and reduced cost.</summary>
internal sealed record SolvedArcs(Network Network, Func<int, Number> FlowOf, Func<int, Number> ReducedCostOf)
{
    /// <summary>The range of each row's cost, if that was asked for.</summary>
    public CostRange[]? Ranges { get; init; }
}
