using Dnepsa.Files.Tables;

namespace Dnepsa;

/// <summary>
/// A network read from a CSV table of arcs and one of nodes, as spreadsheets save them. Arc i is row i under the
/// header. An undirected row has a second arc, the other way; those follow the rows' own.
/// </summary>
public sealed class NetworkTable
{
    private readonly NameIndex _nodes = new();
    private readonly IArcSource _arcs;
    private readonly ArcRows _rows;

    internal NetworkTable(Network network, TableSource arcs, IReadOnlyList<TableSource> nodes, TableOptions? options)
    {
        options ??= new TableOptions();
        if (options.DecimalMark is not (null or '.' or ','))
        {
            throw new ArgumentException("The decimal mark must be a point or a comma.");
        }

        Roles roles = new(options.Columns) { AreByNumber = options.HasNoHeader };
        Remarks remarks = new();
        Network = network;
        network.Free();
        network.Labels = NodeLabels.FromOne with { Names = _nodes.Names };

        (Sheet sheet, bool isMatrix) = Layouts.Find(new TableText(arcs, network.TableText), roles, options.Layout);
        bool hasOtherSupplies = nodes.Count > 0 || options.MayLackCosts;
        _arcs = isMatrix
            ? new MatrixTable(sheet, roles, network, _nodes, remarks, options, hasOtherSupplies)
            : new ArcTable(sheet, network, _nodes, remarks, options);
        _arcs.Read();
        network.IsOfMatrix = isMatrix;
        _rows = network.Rows;
        RemarkOnTwins(remarks, name => name, "differ only in case");
        ReadNodes(nodes, roles, remarks, options.DecimalMark);
        RemarkOnTwins(remarks, Spelling.AsWholeNumber, "are the same number but not the same text");
        Warnings = remarks.Lines;
    }

    /// <summary>The network, which may be changed like any other.</summary>
    public Network Network { get; }

    /// <summary>Each node's name.</summary>
    public IReadOnlyList<string> Names => Network.Labels.Names!;

    /// <summary>
    /// What may be a mistake but can be solved, such as a column of numbers that is not read, a node with a supply but
    /// no arc, or names that differ only in case.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc cref="IArcSource.Reading"/>
    internal string Reading => _arcs.Reading;

    internal bool IsMatrix => _arcs is MatrixTable;

    /// <summary>Reads the files, gzipped or not. Without a table of nodes, none has a supply.</summary>
    /// <exception cref="FormatException">
    /// A file is malformed or ambiguous. The message has its line and column.
    /// </exception>
    public static NetworkTable Read(string arcsPath, string? nodesPath = null, TableOptions? options = null)
    {
        using Stream arcs = UserFile.OpenRead(arcsPath);
        using Stream? nodes = nodesPath is null ? null : UserFile.OpenRead(nodesPath);
        return new(new(), new(arcs, arcsPath), nodes is null ? [] : [new(nodes, nodesPath!)], options);
    }

    /// <summary>The same from streams, which it does not close.</summary>
    public static NetworkTable Read(Stream arcs, Stream? nodes = null, TableOptions? options = null) =>
        new(
            new(),
            new(arcs ?? throw new ArgumentNullException(nameof(arcs)), nameof(arcs)),
            nodes is null ? [] : [new(nodes, nameof(nodes))],
            options
        );

    /// <summary>The node of this name.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public int GetNode(string name)
    {
        int node = _nodes.Find(name);
        return node >= 0
            ? node
            : throw new ArgumentException($"There is no node '{name}'{Spelling.Suggest(name, Names)}.");
    }

    /// <summary>
    /// A row's flow. It is negative where an undirected row is used from its second node to its first.
    /// </summary>
    public Number GetFlow(Solution solution, int row)
    {
        CheckSolution(solution);
        return solution.GetRowFlow(_rows, InputErrors.CheckIndex(row, _rows.Count, "row"));
    }

    /// <summary>
    /// Writes the arcs' table back in UTF-8, with each row's flow, the flow's cost and the reduced cost. It shows the
    /// network as it now is: a changed number has its new value, and an added arc a row at the end.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The table cannot show a change, such as one to only one way of an undirected row.
    /// </exception>
    public void Write(Solution solution, Stream stream)
    {
        CheckSolution(solution);
        Write(ArcsOf(solution), stream);
    }

    internal void Write(SolvedArcs solved, Stream stream)
    {
        Sheet sheet = _arcs.Sheet;
        char usualMark = sheet.Separator == ';' ? ',' : '.';
        char mark = sheet.Text.Source.IsWorksheet ? '.' : _arcs.Mark ?? usualMark;
        using CsvWriter output = new(stream, sheet.Separator, mark, sheet.Header.NewLine)
        {
            NeedsByteOrderMark = sheet.Text.NeedsByteOrderMark,
        };
        Write(solved, output);
    }

    internal static SolvedArcs ArcsOf(Solution solution) =>
        new(solution.Results.UnchangedNetwork, solution.GetFlow, solution.GetReducedCost);

    /// <summary>A matrix has no room for ranges, and is then written as a list of arcs.</summary>
    internal void Write(SolvedArcs solved, TableWriter output)
    {
        if (IsMatrix && solved.Ranges is not null)
        {
            new ArcWriter(output, solved).WriteNew();
        }
        else
        {
            _arcs.Write(output, solved);
        }
    }

    private void CheckSolution(Solution solution)
    {
        if (solution.Results.UnchangedNetwork != Network || solution.Status != SolveStatus.Optimal)
        {
            throw new ArgumentException("The solution must be an optimum of this table's network.");
        }
    }

    private void ReadNodes(IReadOnlyList<TableSource> sources, Roles roles, Remarks remarks, char? givenMark)
    {
        int nodesWithArcs = Network.NodeCount;
        Dictionary<(int Node, int Sign), string> earlier = [];
        for (int node = 0; IsMatrix && node < nodesWithArcs; node++)
        {
            earlier[(node, Network.Supplies[node].Sign)] = _arcs.Sheet.Text.Name;
        }

        using Region memory = new(MemoryKind.Scratch);
        Store<byte> room = new(memory);
        foreach (TableSource source in sources)
        {
            room.Clear();
            TableText text = new(source, room);
            Sheet sheet = Sheet.FindNodes(text, roles)
                ?? throw Sheet.NoHeader(text, roles, Role.Node, [Role.Supply, Role.Demand]);
            char? likelyMark = sheet.Separator == _arcs.Sheet.Separator ? _arcs.Mark : null;
            new NodeTable(sheet, Network, _nodes, remarks).Read(earlier, nodesWithArcs, givenMark, likelyMark);
        }
    }

    private void RemarkOnTwins(Remarks remarks, Func<string, string?> keyOf, string likeness)
    {
        if (Spelling.FindTwins(_nodes.Names, keyOf) is var (first, second))
        {
            remarks.Add($"{_arcs.Sheet.Text.Name}: '{first}' and '{second}' {likeness}, and are two nodes.");
        }
    }
}
