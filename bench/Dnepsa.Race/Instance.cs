namespace Dnepsa.Race;

/// <summary>
/// A problem in whole numbers, as the plain arrays that every contestant gets. Empty lower bounds are all zero.
/// </summary>
internal sealed record Instance(
    string Name,
    int[] Tail,
    int[] Head,
    long[] Lower,
    long[] Upper,
    long[] Cost,
    long[] Supply
)
{
    public static Instance Of(string name, Network network)
    {
        Arc[] arcs = [.. Enumerable.Range(0, network.ArcCount).Select(network.GetArc)];
        return new(
            name,
            [.. network.Tails],
            [.. network.Heads],
            arcs.All(arc => arc.Lower == 0) ? [] : [.. arcs.Select(arc => (long)arc.Lower)],
            [.. arcs.Select(arc => (long)(arc.Upper ?? Network.Unlimited))],
            [.. arcs.Select(arc => (long)arc.Cost)],
            [.. Enumerable.Range(0, network.NodeCount).Select(node => (long)network.GetSupply(node))]
        );
    }

    public long LowerOf(int arc) => Lower.Length == 0 ? 0 : Lower[arc];

    public Number CostOf(long[] flows) =>
        flows.Select((flow, arc) => (Number)flow * Cost[arc]).Aggregate(default(Number), (sum, term) => sum + term);
}
