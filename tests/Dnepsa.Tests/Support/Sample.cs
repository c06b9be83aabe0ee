using System.Numerics;
using CsCheck;

namespace Dnepsa.Tests.Support;

internal readonly record struct SampleArc(int Tail, int Head, long Lower, long Upper, long Cost);

/// <summary>A small problem in whole numbers.</summary>
internal sealed record Sample(long[] Supplies, SampleArc[] Arcs)
{
    /// <summary>Numbers from a narrow range, so that nearly every ratio test has a tie.</summary>
    public static readonly Gen<Sample> Tied = Gen.OneOf(
        Of(Gen.Long[0, 3], Gen.Long[0, 4]),
        Of(Gen.Long[-2, 4], Gen.Long[0, 4]),
        Of(Gen.Long[1, 4], Gen.Long[0, 40], mostNodes: 14)
    );

    /// <summary>Numbers at and around the limits of each integer width.</summary>
    public static readonly Gen<Sample> Extreme = Of(
        Gen.Select(Magnitude(), Gen.Int[0, 4], (size, sign) => sign == 0 ? ~size : size),
        Gen.OneOf(Gen.Long[0, 3], Magnitude()),
        mostNodes: 6
    );

    /// <summary>Transportation problems with every arc, large enough to keep most arcs in reserve.</summary>
    public static readonly Gen<Sample> Bipartite =
        from rows in Gen.Int[2, 14]
        from columns in Gen.Int[2, 14]
        from cells in Gen.Select(
            Gen.Long[-3, 30],
            Gen.Long[0, 2],
            Gen.OneOf(Network.Unlimited, Network.Unlimited, 2, 0)
        ).Array[rows * columns]
        select Carrying(
            rows + columns,
            [
                .. cells.Select(
                    (cell, i) =>
                        (new SampleArc(i / columns, rows + (i % columns), 0, cell.Item3, cell.Item1), cell.Item2)
                ),
            ]
        );

    /// <summary>
    /// Mostly feasible problems: the supplies come from a flow. In some, a unit is then moved or added.
    /// </summary>
    public static Gen<Sample> Of(Gen<long> cost, Gen<long> amount, int mostNodes = 8) =>
        from nodes in Gen.Int[1, mostNodes]
        from arcs in Gen.Select(
            Gen.Int[0, nodes - 1],
            Gen.Int[0, nodes - 1],
            cost,
            amount,
            amount,
            amount,
            Gen.Int[0, 11]
        ).Array[0, 4 * nodes]
        from upset in Gen.Select(Gen.Int[0, nodes - 1], Gen.Int[0, nodes - 1], Gen.Int[0, 9])
        select Carrying(
                nodes,
                [.. arcs.Select(a => (Bound(a.Item1, a.Item2, a.Item3, a.Item4, a.Item5, a.Item7), a.Item6))]
            )
            .Upset(upset.Item1, upset.Item2, upset.Item3);

    public Network ToNetwork()
    {
        Network network = new(Supplies.Length);
        for (int node = 0; node < Supplies.Length; node++)
        {
            network.SetSupply(node, Supplies[node]);
        }

        Array.ForEach(Arcs, arc => network.AddArc(arc.Tail, arc.Head, arc.Cost, arc.Upper, arc.Lower));
        return network;
    }

    public Reference ToReference() =>
        new(
            [.. Supplies.Select(supply => (BigInteger)supply)],
            [
                .. Arcs.Select(arc => new ReferenceArc(
                    arc.Tail,
                    arc.Head,
                    arc.Lower,
                    arc.Upper == Network.Unlimited ? null : arc.Upper,
                    arc.Cost
                )),
            ]
        );

    public override string ToString() => Text.Write(ToNetwork());

    private static Gen<long> Magnitude() =>
        Gen.Select(Gen.OneOf(1, 24, 25, 26, 27, 31, 32, 56, 57, 58, 59, 60, 62, 63), Gen.Long[1, 2], (bits, less) =>
            (long)((1UL << bits) - (ulong)less)
        );

    private static SampleArc Bound(int tail, int head, long cost, long first, long second, int shape) =>
        shape switch
        {
            < 3 => new(tail, head, 0, Network.Unlimited, cost),
            3 => new(tail, head, -first, second, cost),
            4 => new(tail, head, Math.Min(first, second), Math.Max(first, second), cost),
            5 => new(tail, head, ~first, Network.Unlimited, cost),
            _ => new(tail, head, 0, first, cost),
        };

    // An arc whose flow would take a supply past 64 bits carries none.
    private static Sample Carrying(int nodes, (SampleArc Arc, long Flow)[] arcs)
    {
        long[] supplies = new long[nodes];
        foreach ((SampleArc arc, long wanted) in arcs.Where(pair => pair.Arc.Tail != pair.Arc.Head))
        {
            long flow = Math.Clamp(wanted, arc.Lower, arc.Upper);
            if (
                Int128.Abs((Int128)supplies[arc.Tail] + flow) < long.MaxValue - 9
                && Int128.Abs((Int128)supplies[arc.Head] - flow) < long.MaxValue - 9
            )
            {
                supplies[arc.Tail] += flow;
                supplies[arc.Head] -= flow;
            }
        }

        return new(supplies, [.. arcs.Select(pair => pair.Arc)]);
    }

    private Sample Upset(int from, int to, int how)
    {
        Supplies[from] += how is 1 or 2 or 3 ? how : 0;
        Supplies[to] -= how is 2 or 3 ? how : 0;
        return this;
    }
}
