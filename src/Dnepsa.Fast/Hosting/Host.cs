using System.Numerics;
using Dnepsa.Networks;

namespace Dnepsa.Hosting;

/// <summary>The columns of numbers that a network is given.</summary>
internal enum Given
{
    Supply,
    Lower,
    Upper,
    Cost,
    Quadratic,
}

/// <summary>What the C exports and the binary need beyond the public API, to set up and to hand problems in.</summary>
internal static class Host
{
    /// <summary>Keeps networks and answers out of the managed heap. The host must then free each one itself.</summary>
    public static void UseNativeMemory() => Region.Lasting = MemoryKind.Native;

    /// <exception cref="ArgumentException">A problem of this size is beyond the limits.</exception>
    public static void CheckSize(long nodes, long arcs) => InputErrors.CheckSize(nodes, arcs);

    /// <exception cref="ArgumentException">
    /// A supply is infinite, and the rule does not loosen it. The message has the file's label.
    /// </exception>
    public static void CheckSupplies(this Network network, SupplyRule rule)
    {
        for (int node = 0; !network.Supplies.IsWhole && node < network.NodeCount; node++)
        {
            if (network.Supplies[node].IsInfinite && !network.Data.IsUnlimited(node, (Goal)rule))
            {
                throw new ArgumentException(
                    $"The supply of node {network.Labels[node]} is infinite, which needs a supply rule that lets some be left over."
                );
            }
        }
    }

    /// <summary>A route, whose cost has the sign that the file's costs have.</summary>
    public static FlowPath AsGiven(this Network network, FlowPath path) =>
        new(path.Amount, path.Nodes, path.Arcs, network.AsGiven(path.Cost));

    public static long SavedSize(this Network network) => new NetworkWriter(Stream.Null).Write(network);

    /// <summary>Starts a network over as a saved one.</summary>
    /// <exception cref="FormatException">It is damaged. The network is then of no use.</exception>
    public static void LoadSaved(this Network network, Stream stream, string name) =>
        new NetworkReader(stream, name).Read(network);

    /// <summary>
    /// Copies some of a column's numbers, as its setters take them: longs, or the nearest doubles. The target may be empty.
    /// </summary>
    /// <exception cref="OverflowException">T is long, and a value is not a 64-bit integer.</exception>
    public static void CopyNumbers<T>(this Network network, Given column, ReadOnlySpan<int> places, Span<T> target)
        where T : unmanaged, INumber<T>
    {
        (int count, string each) = column == Given.Supply ? (network.NodeCount, "node") : (network.ArcCount, "arc");
        string name = column.ToString().ToLowerInvariant();
        for (int i = 0; i < target.Length; i++)
        {
            int place = InputErrors.CheckIndex(places[i], count, each);
            Term term = column switch
            {
                Given.Supply => network.Supplies[place],
                Given.Lower => network.Data.Lower(place),
                Given.Upper => network.Uppers[place],
                Given.Cost => network.Costs[place],
                _ => network.QuadraticOf(place),
            };
            if (term.IsInfinite && column == Given.Cost && typeof(T) == typeof(long))
            {
                throw new OverflowException($"cost[{place}] is infinite, which is not a 64-bit integer.");
            }

            target[i] = term.IsInfinite
                ? T.CreateTruncating(term.Sign) * T.CreateSaturating(double.PositiveInfinity)
                : Results.Convert<T>(term.ToNumber(), name, place);
        }
    }

    /// <summary>Lets every arc run both ways.</summary>
    /// <exception cref="ArgumentException">One has a negative cost or a lower bound.</exception>
    public static void MakeAllUndirected(this Network network)
    {
        int[] arcs = [.. Enumerable.Range(0, network.ArcCount)];
        foreach (int arc in arcs)
        {
            if (network.WhyNotUndirected(arc) is { } cause)
            {
                throw new ArgumentException($"arc {arc + 1}: {cause}.");
            }
        }

        network.MakeUndirected(arcs);
    }

    /// <summary>
    /// Starts a network over with a checked copy of NETGEN's arrays, whose nodes count from 1. Given a kind, it takes
    /// only what NETGEN prints for that kind, as it would be read back.
    /// </summary>
    public static void LoadNetgen<T>(
        this Network network,
        ProblemKind? kind,
        Span<T> from,
        Span<T> to,
        Span<T> capacity,
        Span<T> cost,
        Span<T> supply
    )
        where T : IBinaryInteger<T>
    {
        network.Reset(supply.Length, from.Length, hasLowers: false);
        network.Kind = kind ?? ProblemKind.MinCost;
        Span<long> uppers = network.Uppers.Reset(from.Length);
        Span<long> costs = network.Costs.Reset(from.Length);
        Span<long> supplies = network.Supplies.Reset(supply.Length);
        for (int node = 0; node < supply.Length; node++)
        {
            long amount = long.CreateTruncating(supply[node]);
            supplies[node] = kind switch
            {
                ProblemKind.Assignment => amount > 0 ? 1 : -1,
                ProblemKind.MaxFlow => Math.Sign(amount),
                _ => amount,
            };
        }

        for (int arc = 0; arc < from.Length; arc++)
        {
            network.Tails[arc] = InputErrors.CheckNode(
                "from",
                arc,
                long.CreateTruncating(from[arc]),
                supply.Length,
                firstNode: 1
            );
            network.Heads[arc] = InputErrors.CheckNode(
                "to",
                arc,
                long.CreateTruncating(to[arc]),
                supply.Length,
                firstNode: 1
            );
            costs[arc] = kind == ProblemKind.MaxFlow ? 0 : long.CreateTruncating(cost[arc]);
            long upper = kind == ProblemKind.Assignment ? 1 : long.CreateTruncating(capacity[arc]);
            uppers[arc] = upper switch
            {
                >= 0 => upper,
                -1 when kind is not null => Network.Unlimited,
                _ => throw new ArgumentException($"capacity[{arc}] is {upper}, but must not be negative."),
            };
        }
    }
}
