using Dnepsa.Files.Formats;

namespace Dnepsa;

/// <summary>Reads and writes DIMACS <c>min</c>, <c>asn</c> and <c>max</c> problems.</summary>
/// <remarks>A file's first node, which is 1 unless the file has a node 0, is the network's node 0.</remarks>
public static class Dimacs
{
    /// <summary>Reads the one problem of a file, gzipped or not.</summary>
    /// <exception cref="DimacsException">The text is wrong.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Network Read(string path)
    {
        using Stream stream = UserFile.OpenRead(path);
        using DimacsReader reader = new(stream, path);
        Network network = new();
        reader.ReadOnly(network);
        return network;
    }

    /// <summary>Reads each problem of a stream, as it is asked for. The stream stays open.</summary>
    /// <param name="stream">The text, gzipped or not.</param>
    /// <param name="name">What error messages call the stream.</param>
    /// <exception cref="DimacsException">The text is wrong.</exception>
    public static IEnumerable<Network> ReadAll(Stream stream, string name)
    {
        using DimacsReader reader = new(stream, name);
        for (Network network = new(); reader.TryRead(network); network = new())
        {
            yield return network;
        }
    }

    /// <summary>
    /// Writes a network, so that reading it back gives the same problem. An unlimited capacity is -1 where that can be.
    /// One with terminals is written as a <c>max</c> problem, whose <see cref="Solution.Cost"/> is the flow's value.
    /// </summary>
    /// <exception cref="ArgumentException">DIMACS cannot state the problem. Nothing has been written.</exception>
    public static void Write(Network network, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(network);
        ProblemKind kind = KindToWrite(network);
        TextOutput output = new(stream);
        output.Text(
            kind switch
            {
                ProblemKind.MinCost => "p min",
                ProblemKind.Assignment => "p asn",
                _ => "p max",
            }
        );
        output.Field(network.NodeCount).Field(network.ArcCount).EndLine();
        for (int node = 0; node < network.NodeCount; node++)
        {
            Number supply = network.GetSupply(node);
            if (supply > 0 || (supply < 0 && kind != ProblemKind.Assignment))
            {
                output.Letter('n').Field(node + 1);
                if (kind == ProblemKind.MinCost)
                {
                    WriteNumber(output, network.Supplies[node]);
                }
                else if (kind == ProblemKind.MaxFlow)
                {
                    output.Text(supply > 0 ? " s" : " t");
                }

                output.EndLine();
            }
        }

        for (int index = 0; index < network.ArcCount; index++)
        {
            WriteArc(output, network, index, kind);
        }

        output.Flush();
    }

    /// <summary>Whether a file in a folder of problems is named like one.</summary>
    internal static bool IsProblemFile(string path) =>
        Path.GetExtension(path.EndsWith(".gz", StringComparison.Ordinal) ? path[..^3] : path).ToLowerInvariant()
            is ".min"
                or ".asn"
                or ".max"
                or ".net"
                or ".dimacs"
                or ".dmx"
                or ".txt";

    private static ProblemKind KindToWrite(Network network)
    {
        if (network.HasQuadratics)
        {
            throw new ArgumentException("DIMACS cannot state a quadratic cost. Save the network in its own format.");
        }

        if (network.HasTerminals || network.Kind == ProblemKind.MaxFlow)
        {
            return WhyNotMaxFlow(network) is { } cause
                ? throw new ArgumentException($"DIMACS cannot state this maximum flow problem: {cause}.")
                : ProblemKind.MaxFlow;
        }

        return network.Kind == ProblemKind.Assignment && IsStillAssignment(network)
            ? network.Kind
            : ProblemKind.MinCost;
    }

    private static string? WhyNotMaxFlow(Network network)
    {
        for (int arc = 0; arc < network.ArcCount; arc++)
        {
            if (network.Costs[arc].Sign != 0 || network.Data.Lower(arc).Sign != 0)
            {
                return $"arc {arc} has a cost or a lower bound";
            }
        }

        bool hasSource = false;
        bool hasSink = false;
        for (int node = 0; node < network.NodeCount; node++)
        {
            int sign = network.Supplies[node].Sign;
            if (network.HasTerminals && sign != 0 && !network.Data.IsUnlimited(node, Goal.ShipMost))
            {
                return $"the supply of node {node} has a limit";
            }

            hasSource |= sign > 0;
            hasSink |= sign < 0;
        }

        return hasSource && hasSink ? null : "it lacks a source or a sink";
    }

    private static TextOutput WriteNumber(TextOutput output, Term number) =>
        number.IsInfinite ? output.Text(number.Sign > 0 ? " inf" : " -inf") : output.Field(number.ToNumber());

    private static void WriteArc(TextOutput output, Network network, int arc, ProblemKind kind)
    {
        Term lower = network.Data.Lower(arc);
        Term upper = network.Uppers[arc];
        output.Letter('a').Field(network.Tails[arc] + 1).Field(network.Heads[arc] + 1);
        if (kind == ProblemKind.MinCost)
        {
            WriteNumber(output, lower);
        }

        if (kind != ProblemKind.Assignment)
        {
            WriteNumber(output, upper.IsInfinite && lower.Sign >= 0 ? -1 : upper);
        }

        if (kind != ProblemKind.MaxFlow)
        {
            WriteNumber(output, network.Costs[arc]);
        }

        output.EndLine();
    }

    private static bool IsStillAssignment(Network network) =>
        Enumerable.Range(0, network.NodeCount).All(node => Number.Abs(network.GetSupply(node)) == 1)
        && Enumerable
            .Range(0, network.ArcCount)
            .Select(network.GetArc)
            .All(arc =>
                arc.Lower == 0 && arc.Upper == 1 && network.GetSupply(arc.Tail) > 0 && network.GetSupply(arc.Head) < 0
            );
}
