using System.CommandLine;
using System.Globalization;
using Dnepsa.Cli.Workbooks;

namespace Dnepsa.Cli.Commands;

/// <summary>The options that say what the problem is, which <c>solve</c> and <c>verify</c> share.</summary>
internal sealed class ProblemOptions
{
    private readonly Option<string[]> _nodes = new("--nodes")
    {
        Description = "A table of the nodes' supplies or demands. Repeatable.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _columns = new("--column")
    {
        Description = "Name a table's column, as in cost=Price. Repeatable.",
        HelpName = "ROLE=HEADER",
    };
    private readonly Option<string[]> _cells = new("--cells")
    {
        Description = "Where a matrix's cost, capacity, lower, supply or demand is, as in cost=B4:E6. Repeatable.",
        HelpName = "ROLE=RANGE",
    };
    private readonly Option<string> _decimal = new Option<string>("--decimal")
    {
        Description = "A table's decimal mark, if it is ambiguous.",
    }.AcceptOnlyFromAmong("point", "comma");
    private readonly Option<string> _layout = new Option<string>("--layout")
    {
        Description = "What the table is, if it could be either.",
    }.AcceptOnlyFromAmong("arcs", "matrix");
    private readonly Option<bool> _noHeader = new("--no-header")
    {
        Description = "The table has none: give columns by number, as in cost=3.",
    };
    private readonly Option<string> _sheet = new("--sheet")
    {
        Description = "A workbook's sheet of arcs or of costs.",
        HelpName = "NAME",
    };
    private readonly Option<string[]> _nodesSheets = new("--nodes-sheet")
    {
        Description = "A workbook's sheet of nodes. Repeatable.",
        HelpName = "NAME",
    };
    private readonly Option<bool> _maximize = new("--maximize")
    {
        Description = "Find a cost matrix's greatest total.",
    };
    private readonly Option<bool> _undirected = new("--undirected")
    {
        Description = "Let every arc run both ways. Its flow is then signed.",
    };
    private readonly Option<string[]> _sources = new("--source")
    {
        Description = "Send the most from here, at the least cost. Repeatable.",
        HelpName = "NODE",
    };
    private readonly Option<string[]> _sinks = new("--sink")
    {
        Description = "Send it to here. Repeatable.",
        HelpName = "NODE",
    };
    private readonly Option<string> _amount = new("--amount")
    {
        Description =
            "Ship at most this much, in the cheapest way: of a matrix, between terminals, or under ship-most.",
        HelpName = "NUMBER",
    };

    public Option[] All =>
        [
            _nodes,
            _columns,
            _cells,
            _decimal,
            _layout,
            _noHeader,
            _sheet,
            _nodesSheets,
            _maximize,
            _undirected,
            _sources,
            _sinks,
            _amount,
        ];

    public Number? ReadAmount(ParseResult parsed)
    {
        if (parsed.GetValue(_amount) is not { } text)
        {
            return null;
        }

        return Number.TryParse(text, CultureInfo.InvariantCulture, out Number amount) && amount >= 0
            ? amount
            : throw new ArgumentException($"--amount takes a number that is not negative, such as 12.5, not '{text}'.");
    }

    public ProblemReader Read(ParseResult parsed)
    {
        string[] sources = parsed.GetValue(_sources) ?? [];
        string[] sinks = parsed.GetValue(_sinks) ?? [];
        Dictionary<string, string> columns = [];
        foreach (string column in parsed.GetValue(_columns) ?? [])
        {
            if (column.Split('=', 2) is not [var role, var header] || !columns.TryAdd(role, header))
            {
                throw new ArgumentException(
                    $"--column takes ROLE=HEADER, such as cost=Price, once for each role, not '{column}'."
                );
            }
        }

        TableOptions table = new()
        {
            Columns = columns,
            DecimalMark = parsed.GetValue(_decimal) switch
            {
                "point" => '.',
                "comma" => ',',
                _ => null,
            },
            Undirected = parsed.GetValue(_undirected),
            MayLackCosts = sources.Length > 0,
            Layout = parsed.GetValue(_layout) switch
            {
                "arcs" => TableLayout.Arcs,
                "matrix" => TableLayout.Matrix,
                _ => TableLayout.Either,
            },
            HasNoHeader = parsed.GetValue(_noHeader),
            Maximize = parsed.GetValue(_maximize),
        };
        return (sources.Length == 0) == (sinks.Length == 0)
            ? new(parsed.GetValue(_nodes) ?? [], table, sources, sinks)
            {
                Sheet = parsed.GetValue(_sheet),
                NodesSheets = parsed.GetValue(_nodesSheets) ?? [],
                Cells = GivenCells.Parse(parsed.GetValue(_cells) ?? []),
            }
            : throw new ArgumentException("A maximum flow needs both --source and --sink.");
    }
}
