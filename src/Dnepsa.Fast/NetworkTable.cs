using Dnepsa.Formats;
using Dnepsa.Tables;

namespace Dnepsa;

/// <summary>A network read from a CSV table of arcs and one of nodes, as spreadsheets save them. Arc i is row i under the header.</summary>
public sealed class NetworkTable
{
    private static readonly string[] Added = ["flow", "flow_cost", "reduced_cost"];

    private readonly Sheet _arcs;
    private readonly int[] _nameColumns;
    private readonly int _rows;
    private readonly TableReader _reader;

    internal NetworkTable(Network network, (Stream Stream, string Name) arcs, (Stream Stream, string Name)? nodes, TableOptions? options)
    {
        (Network, _reader) = (network, new(network, options ?? new()));
        _arcs = _reader.ReadArcs(arcs.Stream, arcs.Name, out _nameColumns);
        _rows = network.ArcCount;
        if (nodes is var (stream, name))
        {
            _reader.ReadNodes(stream, name, _arcs.Separator);
        }
    }

    /// <summary>The network, which may be changed like any other.</summary>
    public Network Network { get; }

    /// <summary>Each node's name.</summary>
    public IReadOnlyList<string> Names => Network.Labels.Names!;

    /// <summary>What looks like a mistake but can be solved: a node with a supply or demand but no arc, or names that differ only in case.</summary>
    public IReadOnlyList<string> Warnings => _reader.Remarks;

    /// <summary>Reads the files, gzipped or not. Without a table of nodes, none has a supply.</summary>
    /// <exception cref="FormatException">A file is malformed or ambiguous. The message has its line and column.</exception>
    public static NetworkTable Read(string arcsPath, string? nodesPath = null, TableOptions? options = null)
    {
        using Stream arcs = UserFile.OpenRead(arcsPath);
        using Stream? nodes = nodesPath is null ? null : UserFile.OpenRead(nodesPath);
        return new(new(), (arcs, arcsPath), nodes is null ? null : (nodes, nodesPath!), options);
    }

    /// <summary>The same from streams, which it does not close.</summary>
    public static NetworkTable Read(Stream arcs, Stream? nodes = null, TableOptions? options = null) =>
        new(new(), (arcs ?? throw new ArgumentNullException(nameof(arcs)), nameof(arcs)), nodes is null ? null : (nodes, nameof(nodes)), options);

    /// <summary>The node of this name.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public int GetNode(string name) =>
        _reader.Nodes.Find(name) is var node and >= 0 ? node : throw new ArgumentException($"There is no node '{name}'{Spelling.Suggest(name, Names)}.");

    /// <summary>Writes the arcs' table back in UTF-8, with each arc's flow, the flow's cost and the reduced cost.</summary>
    public void Write(Solution solution, Stream stream)
    {
        if (solution.Results.UnchangedNetwork != Network || Network.ArcCount != _rows || solution.Status != SolveStatus.Optimal)
        {
            throw new ArgumentException("The solution must be an optimum of this table's network, with no arcs added.");
        }

        using TableWriter output = new(stream, _arcs.Separator, _reader.Mark ?? (_arcs.Separator == ';' ? ',' : '.'), _arcs.NewLine);
        if (_arcs.NeedsByteOrderMark)
        {
            output.ByteOrderMark();
        }

        WriteHeader(output, _arcs.Headers);
        using Rows rows = new(_arcs);
        for (int arc = 0; rows.MoveNext(); arc++)
        {
            for (int column = 0; column < _arcs.Headers.Length; column++)
            {
                _ = _nameColumns.Contains(column) ? output.Text(rows[column]) : output.Copy(rows[column]);
            }

            EndRow(output, solution, arc);
        }
    }

    /// <summary>The same for a network that came from no table.</summary>
    internal static void WriteArcs(Solution solution, Stream stream)
    {
        Network network = solution.Results.UnchangedNetwork;
        using TableWriter output = new(stream);
        WriteHeader(output, ["from", "to", "cost", "capacity", "lower"]);
        for (int index = 0; index < network.ArcCount; index++)
        {
            Arc arc = network.GetArc(index);
            EndRow(output.Text(network.Labels[arc.Tail]).Text(network.Labels[arc.Head]).Number(arc.Cost).Number(arc.Upper).Number(arc.Lower), solution, index);
        }
    }

    private static void WriteHeader(TableWriter output, string[] headers)
    {
        IEnumerable<string> added = Added.Select(name =>
            Enumerable.Range(1, headers.Length + 1).Select(turn => turn == 1 ? name : $"{name}_{turn}").First(free => !headers.Contains(free, StringComparer.OrdinalIgnoreCase)));
        headers.Concat(added).Aggregate(output, (row, header) => row.Text(header)).EndRow();
    }

    private static void EndRow(TableWriter output, Solution solution, int arc) =>
        output.Number(solution.GetFlow(arc)).Number(solution.GetFlow(arc) * solution.Results.UnchangedNetwork.GetArc(arc).Cost).Number(solution.GetReducedCost(arc)).EndRow();
}
