using System.Text.RegularExpressions;

namespace Dnepsa.Files.Tables;

/// <summary>What a column is for.</summary>
internal enum Role
{
    From,
    To,
    Cost,
    Capacity,
    Lower,
    Node,
    Supply,
    Demand,

    /// <summary>Its yes means that the arc runs one way.</summary>
    Directed,

    /// <summary>Its yes means that the arc runs both ways.</summary>
    Undirected,
    Quadratic,
}

/// <summary>
/// Tells a column's role from its header. Headers are compared without case, spaces, signs or a unit.
/// </summary>
internal sealed partial class Roles
{
    public const int None = -1;

    // The parts that longer headers are made of.
    private const string OfArc = "(arc|edge|link|lane|route|road|pipe|line|path)?";
    private const string Amount =
        "(cap|capacity|flow|qty|quantity|amount|volume|load|units|throughput|shipment|limit|bound)";
    private const string OfPlace = "(node|vertex|site|location|city|place|zone)?(id|name|no|number)?";

    // Each role's own name comes first.
    private static readonly string[][] Synonyms =
    [
        ["from", "source", "tail", "origin", "src", "start", "fromnode", "sourcenode", "startnode", "fromid"],
        ["to", "target", "head", "destination", "dest", "dst", "end", "tonode", "targetnode", "endnode", "toid"],
        ["cost", "weight", "price", "unitcost", "costperunit", "costs"],
        ["capacity", "cap", "upper", "upperbound", "max", "maximum", "ub", "limit", "maxflow", "capacities"],
        ["lower", "lowerbound", "min", "minimum", "lb", "minflow"],
        ["node", "name", "id", "nodename", "nodeid", "location", "site", "vertex"],
        ["supply", "balance", "netsupply", "supplies"],
        ["demand", "netdemand", "demands"],
        ["directed", "isdirected"],
        ["undirected", "isundirected", "bidirectional", "isbidirectional", "twoway", "bothways"],
        ["quadratic", "quadraticcost"],
    ];

    private readonly string?[] _named = new string?[Synonyms.Length];

    /// <param name="named">The header that the user gave each role, by the role's name.</param>
    public Roles(IReadOnlyDictionary<string, string>? named)
    {
        foreach ((string role, string header) in named ?? new Dictionary<string, string>())
        {
            int index = Array.FindIndex(Synonyms, names => names[0] == Plain(role));
            if (index < 0)
            {
                string known = string.Join(", ", Synonyms.Select(names => names[0]));
                throw new ArgumentException($"There is no column '{role}': the columns are {known}.");
            }

            _named[index] = OneLine(header);
        }
    }

    /// <summary>Whether the tables have no header, so that the user names a column by its number.</summary>
    public bool AreByNumber { get; init; }

    public static string NameOf(Role role) => Synonyms[(int)role][0];

    /// <summary>A header as it is compared: its letters and digits in lower case, without a unit in brackets.</summary>
    public static string Plain(string header) => Ornament().Replace(header, "").ToLowerInvariant();

    /// <summary>A header as it is shown and typed: its line breaks are spaces.</summary>
    public static string OneLine(string header) => LineBreak().Replace(header.Trim(), " ");

    /// <summary>Whether this is what pandas and R write above their row labels.</summary>
    public static bool IsIndex(string header) => header is "" or "Unnamed: 0";

    /// <summary>The header that the user gave the role, which is empty if there is to be no such column.</summary>
    public string? Named(Role role) => _named[(int)role];

    public bool Has(Role role, string[] headers) => Find(role, headers).Length > 0;

    /// <summary>Whether the user has given the header to a role of the same kind of table.</summary>
    public bool IsTaken(string header, Role byRolesLike) =>
        Enum.GetValues<Role>()
            .Any(role =>
                IsOfNodes(role) == IsOfNodes(byRolesLike)
                && Named(role) is { Length: > 0 } named
                && IsSame(header, named)
            );

    /// <summary>
    /// The columns that fit best: by the user's word, else the role's name, else a synonym, else a phrase.
    /// </summary>
    public int[] Find(Role role, string[] headers)
    {
        if (Named(role) is { } named)
        {
            return named == "" ? [] : Where(headers, header => IsSame(header, named));
        }

        int[] columns = WhereFree(headers, plain => plain == NameOf(role));
        if (columns.Length == 0)
        {
            columns = WhereFree(headers, Synonyms[(int)role].Contains);
        }

        return columns.Length > 0 ? columns : WhereFree(headers, plain => IsPhraseFor(role, plain));
    }

    /// <summary>The columns of no role whose header has this role's name in it, or nearly is it.</summary>
    public int[] Resembling(Role role, string[] headers)
    {
        if (Named(role) is not null || role is Role.Directed or Role.Undirected)
        {
            return [];
        }

        return WhereFree(headers, plain => !HasRole(plain) && Resembles(role, plain));
    }

    private static bool IsOfNodes(Role role) => role is Role.Node or Role.Supply or Role.Demand;

    private static bool Resembles(Role role, string plain)
    {
        string name = NameOf(role);

        // Many words are near "lower" or end in it: power, flower.
        if (role == Role.Lower)
        {
            return plain.StartsWith(name, StringComparison.Ordinal);
        }

        return plain.Contains(name, StringComparison.Ordinal) || Spelling.Distance(plain, name) <= name.Length / 4;
    }

    private static bool HasRole(string plain) =>
        Enum.GetValues<Role>().Any(role => Synonyms[(int)role].Contains(plain) || IsPhraseFor(role, plain));

    private static bool IsPhraseFor(Role role, string plain) =>
        role switch
        {
            Role.From => FromPhrase().IsMatch(plain),
            Role.To => ToPhrase().IsMatch(plain),
            Role.Capacity => CapacityPhrase().IsMatch(plain),
            Role.Lower => LowerPhrase().IsMatch(plain),
            Role.Node => NodePhrase().IsMatch(plain),
            _ => false,
        };

    private static bool IsSame(string header, string named) =>
        OneLine(header).Equals(named, StringComparison.OrdinalIgnoreCase);

    private static int[] Where(string[] headers, Func<string, bool> fits) =>
        [.. Enumerable.Range(0, headers.Length).Where(column => fits(headers[column]))];

    // GMNS has from_node_id, OSMnx u, and TNTP init_node.
    [GeneratedRegex($"^((from|source|origin|start|src|tail|init){OfPlace}|u|node1|anode)$")]
    private static partial Regex FromPhrase();

    [GeneratedRegex($"^((to|target|destination|dest|dst|end|head|term){OfPlace}|v|node2|bnode)$")]
    private static partial Regex ToPhrase();

    [GeneratedRegex(
        $"^{OfArc}(cap|capacity|limit|(max|maximum|upper){OfArc}{Amount}*|{Amount}(max|maximum|upper|ub|limit|cap|capacity))$"
    )]
    private static partial Regex CapacityPhrase();

    [GeneratedRegex($"^{OfArc}((min|minimum|lower){OfArc}{Amount}*|{Amount}(min|minimum|lower|lb))$")]
    private static partial Regex LowerPhrase();

    [GeneratedRegex("^(osmid|(node|vertex|site|location|city|place|zone)(id|name|no|number)?)$")]
    private static partial Regex NodePhrase();

    // A unit in brackets, and whatever is no letter or digit.
    [GeneratedRegex(@"(?<=\w\s*)[(\[].*[)\]]\s*$|[\W_]", RegexOptions.Singleline)]
    private static partial Regex Ornament();

    [GeneratedRegex(@"\s*[\r\n]\s*")]
    private static partial Regex LineBreak();

    // Among the columns that the user has given to no role.
    private int[] WhereFree(string[] headers, Func<string, bool> fits) =>
        Where(headers, header =>
            fits(Plain(header)) && !_named.Any(named => named is not null && IsSame(header, named))
        );
}
