using System.Numerics;

namespace Dnepsa.Tests.Support;

internal readonly record struct ReferenceArc(int Tail, int Head, BigInteger Lower, BigInteger? Upper, BigInteger Cost);

/// <summary>
/// An oracle in unbounded integers, by successive shortest paths. It shares nothing with the product.
/// </summary>
internal sealed record Reference(BigInteger[] Supplies, ReferenceArc[] Arcs)
{
    public (SolveStatus Status, BigInteger Cost) Solve(SupplyRule rule = SupplyRule.Exact)
    {
        // A spare node takes up what the rule leaves over, at a price that outweighs every path if the most must be
        // shipped.
        int spare = Supplies.Length;
        BigInteger price = rule == SupplyRule.ShipMost ? 1 + Sum(Arcs.Select(arc => BigInteger.Abs(arc.Cost))) : 0;
        ReferenceArc[] leftovers =
        [
            .. Supplies.Select(
                (supply, node) =>
                    supply > 0
                        ? new ReferenceArc(
                            node,
                            spare,
                            0,
                            rule is SupplyRule.SupplyAtMost or SupplyRule.ShipMost ? supply : 0,
                            price
                        )
                        : new ReferenceArc(
                            spare,
                            node,
                            0,
                            rule is SupplyRule.DemandAtMost or SupplyRule.ShipMost ? -supply : 0,
                            price
                        )
            ),
        ];
        BigInteger[] supplies = [.. Supplies, -Sum(Supplies)];
        bool hasCycle = Distances(spare, [.. Arcs.Where(arc => arc.Upper is null)], _ => true) is null;
        BigInteger[]? flows = Route(
            supplies,
            [.. Arcs.Select(arc => hasCycle ? arc with { Cost = 0 } : arc), .. leftovers]
        );
        return flows is null ? (SolveStatus.Infeasible, 0)
            : hasCycle ? (SolveStatus.Unbounded, 0)
            : (SolveStatus.Optimal, Sum(Arcs.Select((arc, i) => arc.Cost * flows[i])));
    }

    private static BigInteger Sum(IEnumerable<BigInteger> terms) => terms.Aggregate(BigInteger.Zero, BigInteger.Add);

    // Bellman-Ford from the chosen nodes. It returns null if there is a negative cycle.
    private static (BigInteger? Distance, int Arc)[]? Distances(int nodes, ReferenceArc[] arcs, Func<int, bool> isStart)
    {
        (BigInteger? Distance, int Arc)[] labels =
        [
            .. Enumerable.Range(0, nodes).Select(node => (isStart(node) ? 0 : default(BigInteger?), -1)),
        ];
        for (int round = 0; round <= nodes; round++)
        {
            bool changed = false;
            foreach ((int i, ReferenceArc arc) in arcs.Index())
            {
                if (
                    arc.Upper != 0
                    && labels[arc.Tail].Distance + arc.Cost is { } distance
                    && !(labels[arc.Head].Distance <= distance)
                )
                {
                    (labels[arc.Head], changed) = ((distance, i), true);
                }
            }

            if (!changed)
            {
                return labels;
            }
        }

        return null;
    }

    private static BigInteger[]? Route(BigInteger[] excess, ReferenceArc[] arcs)
    {
        var flows = new BigInteger[arcs.Length];
        foreach ((int i, ReferenceArc arc) in arcs.Index())
        {
            Send(i, arc.Lower);
        }

        // Start every finite arc at the bound that potentials for the unlimited ones ask for, so that no residual cycle
        // is negative.
        (BigInteger? Distance, int Arc)[] start = Distances(
            excess.Length,
            [.. arcs.Where(arc => arc.Upper is null)],
            _ => true
        )!;
        foreach (
            (int i, ReferenceArc arc) in arcs.Index()
                .Where(pair => pair.Item.Cost + start[pair.Item.Tail].Distance < start[pair.Item.Head].Distance)
        )
        {
            Send(i, arc.Upper!.Value - arc.Lower);
        }

        while (Array.FindIndex(excess, amount => amount > 0) is var source and >= 0)
        {
            ReferenceArc[] residual =
            [
                .. arcs.SelectMany(
                    (arc, i) =>
                        new ReferenceArc[]
                        {
                            new(arc.Tail, arc.Head, 0, arc.Upper - flows[i], arc.Cost),
                            new(arc.Head, arc.Tail, 0, flows[i] - arc.Lower, -arc.Cost),
                        }
                ),
            ];
            (BigInteger? Distance, int Arc)[] labels = Distances(excess.Length, residual, node => node == source)!;
            int sink = Enumerable
                .Range(0, excess.Length)
                .FirstOrDefault(node => excess[node] < 0 && labels[node].Distance is not null, -1);
            if (sink < 0)
            {
                return null;
            }

            List<int> path = [];
            for (int node = sink; node != source; node = residual[labels[node].Arc].Tail)
            {
                path.Add(labels[node].Arc);
            }

            BigInteger amount = path.Select(half => residual[half].Upper ?? excess[source])
                .Append(excess[source])
                .Append(-excess[sink])
                .Min();
            path.ForEach(half => Send(half / 2, half % 2 == 0 ? amount : -amount));
        }

        return flows;

        void Send(int arc, BigInteger amount)
        {
            flows[arc] += amount;
            excess[arcs[arc].Tail] -= amount;
            excess[arcs[arc].Head] += amount;
        }
    }
}
