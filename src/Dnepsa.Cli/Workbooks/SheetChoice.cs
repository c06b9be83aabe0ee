using Dnepsa.Tables;

namespace Dnepsa.Cli.Workbooks;

/// <summary>
/// Picks a workbook's sheets by their names, or else by what they look like. A hidden one needs its name.
/// </summary>
internal sealed class SheetChoice
{
    private readonly string _name;
    private readonly List<Worksheet> _sheets;
    private readonly List<(Worksheet Sheet, TableKind Kind)> _unread;

    public SheetChoice(string path, TableOptions options)
    {
        _name = InputFile.NameOf(path);
        _sheets = Workbook.Read(path);
        _unread =
        [
            .. _sheets.Where(sheet => !sheet.IsHidden).Select(sheet => (sheet, Layouts.KindOf(sheet.Open(), options))),
        ];
    }

    /// <summary>The sheets that are shown and not empty, but have not been taken.</summary>
    public string[] Unread => [.. _unread.Where(each => each.Sheet.RowLines.Count > 0).Select(each => each.Sheet.Name)];

    /// <summary>The arcs or the matrix.</summary>
    public TableSource TakeMain(string? name)
    {
        if (name is not null)
        {
            return Take(Named(name));
        }

        Worksheet[] found = OfKind(TableKind.Arcs, TableKind.Tableau);
        found = found.Length > 0 ? found : OfKind(TableKind.Matrix);

        // The reader says best what an only sheet lacks.
        found = found.Length == 0 && Unread is [var only] ? [Named(only)] : found;
        return found switch
        {
            [var one] => Take(one),
            [] => throw Error(
                $"no sheet has the headers of arcs or of a cost matrix. Name one of {List(_sheets)} with --sheet"
            ),
            _ => throw Error($"each of {List(found)} could have the costs. Name one with --sheet"),
        };
    }

    public TableSource[] TakeNodes(string[] names, bool areRequired)
    {
        Worksheet[] found = names.Length > 0 ? [.. names.Select(Named)] : OfKind(TableKind.Nodes);
        if (found.Length == 0 && areRequired)
        {
            found = Unread is [var only]
                ? [Named(only)]
                : throw Error($"no sheet has the headers of nodes. Name one of {List(_sheets)} with --nodes-sheet");
        }

        return [.. found.Select(Take)];
    }

    private static string List(IEnumerable<Worksheet> sheets) =>
        string.Join(", ", sheets.Select(sheet => $"'{sheet.Name}'"));

    private Worksheet[] OfKind(params TableKind[] kinds) =>
        [.. _unread.Where(each => kinds.Contains(each.Kind)).Select(each => each.Sheet)];

    private Worksheet Named(string name) =>
        _sheets.Find(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Error($"there is no sheet '{name}', but only {List(_sheets)}");

    private TableSource Take(Worksheet sheet)
    {
        _unread.RemoveAll(each => each.Sheet == sheet);
        return sheet.Open();
    }

    private FormatException Error(string cause) => new($"{_name}: {cause}.");
}
