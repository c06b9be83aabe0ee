using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using Dnepsa.Checking;
using Dnepsa.Formats;

namespace Dnepsa.Cli;

/// <summary>Reads a solution file: DIMACS from any solver, or our JSON.</summary>
internal sealed class SolutionReader(NodeLabels labels, int places, int arcCount)
{
    private readonly List<(int Tail, int Head, Number Flow)> _flows = [];
    private readonly Dictionary<int, Number> _potentials = [];
    private readonly List<int> _cut = [];
    private readonly List<int> _cycle = [];
    private Claim? _claim;
    private (Infeasibility Kind, Number? Shortfall) _infeasibility;

    /// <exception cref="FormatException">The file is malformed, or is not about this network.</exception>
    public static Claim Read(string path, Network network)
    {
        SolutionReader reader = new(network.Labels, network.Labels.Declared ?? network.NodeCount, network.ArcCount);
        string name = InputFile.NameOf(path);
        Claim claim = reader.Read(path);
        if (claim.Flows is { } flows && flows.Length != network.ArcCount)
        {
            throw new FormatException($"{name}: there are {flows.Length} flows for {network.ArcCount} arcs");
        }

        return claim with
        {
            Flows = claim.Flows ?? FlowMatching.Match(network, reader._flows, name),
            Potentials = reader._potentials.Count == 0 ? null : [.. Enumerable.Range(0, network.NodeCount).Select(node =>
                reader._potentials.TryGetValue(node, out Number potential) ? potential : throw new FormatException($"{name}: node {network.Labels[node]} has no potential"))],
        };
    }

    /// <summary>The potentials of a solution to an earlier form of the network, rounded. New nodes start at zero.</summary>
    public static long[] ReadStartPotentials(string path, Network network)
    {
        SolutionReader reader = new(network.Labels, int.MaxValue - 1, int.MaxValue);
        reader.Read(path);
        return reader._potentials.Count == 0
            ? throw new FormatException($"{InputFile.NameOf(path)} has no potentials: write it with --potentials or --json")
            : [.. Enumerable.Range(0, network.NodeCount).Select(node => reader._potentials.GetValueOrDefault(node) is var w && w.IsInt64 ? (long)w : (long)Math.Floor((double)w))];
    }

    private static Number ReadNumber(ref Fields fields, LineReader lines, string what) =>
        fields.Word(what) is var word && Decimals.Parse(word) is { } number ? number : throw lines.Error($"the {what} {Fields.Quote(word)} {Decimals.Fault(word)}");

    private int ReadNode(ref Fields fields, string what) =>
        labels.NodeAt(fields.Whole(what, labels.First, places - 1 + labels.First) - labels.First);

    private Claim Read(string path)
    {
        using InputFile file = new(path);
        using LineReader lines = new(file, file.Name);
        while (lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (lines.Line == 1 && line.IndexOf((byte)'{') is var brace and (0 or 3) && line[0] is (byte)'{' or 0xef)
            {
                ReadJson(lines.RestFrom(line[brace..]), file.Name);
                break;
            }

            ReadLine(new Fields(line, lines), lines);
        }

        return (_claim ?? (_flows.Count > 0 ? new Claim(SolveStatus.Optimal) : throw lines.Error("there is no 's' or 'f' line: this is not a solution"))) with
        {
            Infeasibility = _infeasibility.Kind,
            Shortfall = _infeasibility.Shortfall,
            Cut = [.. _cut],
            Cycle = [.. _cycle],
        };
    }

    private void ReadLine(Fields fields, LineReader lines)
    {
        switch (fields.Type)
        {
            case '\0':
                return;
            case 's':
                fields.Form = "s COST";
                ReadOnlySpan<byte> word = fields.Word("cost");
                int status = Array.IndexOf(Names.Statuses, Encoding.UTF8.GetString(word).ToLowerInvariant());
                _claim = _claim is not null ? throw lines.Error("a second solution starts here, but only one was expected")
                    : status >= 0 ? new Claim((SolveStatus)status)
                    : new Claim(SolveStatus.Optimal) { Cost = Decimals.Parse(word) ?? throw lines.Error($"the cost {Fields.Quote(word)} {Decimals.Fault(word)}") };
                break;
            case 'f':
                fields.Form = "f TAIL HEAD FLOW";
                _flows.Add((ReadNode(ref fields, "tail node"), ReadNode(ref fields, "head node"), ReadNumber(ref fields, lines, "flow")));
                break;
            case 'd' or 'l':
                fields.Form = $"{fields.Type} NODE VALUE";
                (int node, Number value) = (ReadNode(ref fields, "node"), ReadNumber(ref fields, lines, "value"));
                if (fields.Type == 'd' && !_potentials.TryAdd(node, value) && node != labels.Places?.Length)
                {
                    throw lines.Error($"node {labels[node]} already has a potential");
                }

                break;
            case 'i':
                fields.Form = "i KIND SHORTFALL";
                _infeasibility = ((Infeasibility)Encoding.UTF8.GetString(fields.Word("kind")).IndexIn(Names.Infeasibilities), ReadNumber(ref fields, lines, "shortfall"));
                break;
            case 'x':
                fields.Form = "x NODE";
                _cut.Add(ReadNode(ref fields, "node"));
                break;
            case 'y':
                fields.Form = "y ARC";
                _cycle.Add(fields.Whole("arc", 1, arcCount) - 1);
                break;
            default:
                throw lines.Error($"a solution has no '{fields.Type}' lines");
        }

        fields.End();
    }

    private void ReadJson(byte[] text, string name)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            JsonElement root = document.RootElement, proof = root.TryGetProperty("proof", out JsonElement inner) ? inner : root;
            int status = Array.IndexOf(Names.Statuses, root.GetProperty("status").GetString());
            _claim = new Claim(status >= 0 ? (SolveStatus)status : SolveStatus.Limit) { Cost = Single(root, "cost"), Flows = Many(proof, "flows") };
            string? kind = proof.TryGetProperty("kind", out JsonElement word) ? word.GetString() : null;
            _infeasibility = ((Infeasibility)kind.IndexIn(Names.Infeasibilities), Single(proof, "shortfall"));
            _cut.AddRange((Many(proof, "nodes") ?? []).Select(node => labels.NodeAt(Index(node + 1 - labels.First, places))));
            _cycle.AddRange((Many(proof, "arcs") ?? []).Select(arc => Index(arc, arcCount)));
            foreach ((int place, Number potential) in (Many(root, "potentials") ?? []).Index())
            {
                _potentials.TryAdd(labels.NodeAt(Index(place + 1, places)), potential);
            }
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new FormatException($"{name}: this is not one solution to this problem in JSON: {error.Message}", error);
        }

        static Number Value(JsonElement element) => Decimals.Parse(Encoding.UTF8.GetBytes(element.GetRawText())) ?? throw new FormatException($"{element} is not a number.");
        static Number? Single(JsonElement parent, string key) => parent.TryGetProperty(key, out JsonElement element) ? Value(element) : default(Number?);
        static Number[]? Many(JsonElement parent, string key) => parent.TryGetProperty(key, out JsonElement array) ? [.. array.EnumerateArray().Select(Value)] : null;
        static int Index(Number number, int count) =>
            number.IsInt64 && number >= 1 && number <= count ? (int)(long)number - 1 : throw new FormatException($"There is no node or arc {number}.");
    }
}
