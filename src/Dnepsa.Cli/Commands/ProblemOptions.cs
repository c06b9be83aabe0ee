using System.CommandLine;

namespace Dnepsa.Cli.Commands;

/// <summary>The options that say what the problem is, which <c>solve</c> and <c>verify</c> share.</summary>
internal sealed class ProblemOptions
{
    private readonly Option<string> _nodes = new("--nodes")
    {
        Description = "The table of each node's supply or demand.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _columns = new("--column")
    {
        Description = "Name a table's column, as in cost=Price. Repeatable.",
        HelpName = "ROLE=HEADER",
    };
    private readonly Option<string> _decimal = new Option<string>("--decimal")
    {
        Description = "A table's decimal mark, if it is ambiguous.",
    }.AcceptOnlyFromAmong("point", "comma");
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

    public Option[] All => [_nodes, _columns, _decimal, _undirected, _sources, _sinks];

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
        };
        return (sources.Length == 0) == (sinks.Length == 0)
            ? new(parsed.GetValue(_nodes), table, sources, sinks)
            : throw new ArgumentException("A maximum flow needs both --source and --sink.");
    }
}
