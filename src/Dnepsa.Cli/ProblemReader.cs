using System.Globalization;
using Dnepsa.Cli.Workbooks;
using Dnepsa.Files.Formats;

namespace Dnepsa.Cli;

/// <summary>
/// Reads problems as the command line describes them: from tables or DIMACS, with the terminals of a maximum flow.
/// </summary>
internal sealed record ProblemReader(string[] NodesPaths, TableOptions Table, string[] Sources, string[] Sinks)
{
    private static readonly string[] TableEndings = [".csv", ".tsv", ".csv.gz", ".tsv.gz"];

    /// <summary>The most that may read a large file.</summary>
    public int Threads { get; init; }

    /// <summary>A workbook's sheet of arcs or costs, if the user has named it.</summary>
    public string? Sheet { get; init; }

    public string[] NodesSheets { get; init; } = [];

    public GivenCells[] Cells { get; init; } = [];

    /// <summary>Whether <c>--layout</c> was given, or <c>--no-header</c>.</summary>
    private bool HasLayout => Table.Layout != TableLayout.Either || Table.HasNoHeader;

    public static bool IsSaved(string path) => path.EndsWith(".dnepsa", StringComparison.OrdinalIgnoreCase);

    public static void ReadSaved(string path, Network network)
    {
        using InputFile file = new(path);
        network.LoadSaved(file, file.Name);
    }

    public bool IsWorkbook(string path) => Workbook.IsOne(path) || Sheet is not null;

    public bool IsTable(string path) =>
        NodesPaths.Length > 0
        || Cells.Length > 0
        || HasLayout
        || IsWorkbook(path)
        || Table.Columns is { Count: > 0 }
        || Table.DecimalMark is not null
        || TableEndings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    // A terminal may be a node that no line mentions, so those must then stay apart.
    public DimacsReader OpenDimacs(InputFile file) =>
        new(file, file.Name) { Compacts = Sources.Length == 0, Threads = Threads };

    public NetworkTable ReadTable(string path, Network network)
    {
        using TableReader reader = new(this, path);
        return reader.Read(network);
    }

    /// <summary>Reads the file's only problem.</summary>
    public Network ReadOnly(string path)
    {
        Network network = new();
        NetworkTable? table = IsTable(path) ? ReadTable(path, network) : null;
        if (table is null && IsSaved(path))
        {
            ReadSaved(path, network);
        }
        else if (table is null)
        {
            using InputFile file = new(path);
            using DimacsReader reader = OpenDimacs(file);
            reader.ReadOnly(network);
        }

        Finish(InputFile.NameOf(path), network, table);
        return network;
    }

    /// <summary>Says how the problem was read, and gives it the terminals.</summary>
    public void Finish(string label, Network network, NetworkTable? table)
    {
        if (Table.Maximize && table is not { IsMatrix: true })
        {
            throw new ArgumentException("--maximize is for a cost matrix. For arcs, negate the costs.");
        }

        Messages.Remark(label, network);
        if (Table.Undirected && table is null)
        {
            network.MakeAllUndirected();
        }

        if (Sources.Length > 0)
        {
            network.SetTerminals([.. Sources.Select(Node)], [.. Sinks.Select(Node)]);
        }

        int Node(string name) => table?.GetNode(name) ?? NodeNumbered(name, network);
    }

    private static int NodeNumbered(string name, Network network)
    {
        if (network.Labels.Names?.ToList().IndexOf(name) is int named and >= 0)
        {
            return named;
        }

        int first = network.Labels.First;
        int last = first + network.NodeCount - 1;
        bool isNumber = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int number);
        return isNumber && number >= first && number <= last
            ? number - first
            : throw new ArgumentException($"There is no node '{name}': they run from {first} to {last}.");
    }
}
