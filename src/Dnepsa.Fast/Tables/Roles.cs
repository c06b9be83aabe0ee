using System.Text.RegularExpressions;

namespace Dnepsa.Tables;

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
}

/// <summary>Tells a column's role from its header.</summary>
internal sealed partial class Roles
{
    public const int None = -1;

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
    ];

    private readonly string?[] _named = new string?[Synonyms.Length];

    public Roles(IReadOnlyDictionary<string, string>? named)
    {
        foreach ((string role, string header) in named ?? new Dictionary<string, string>())
        {
            int index = Array.FindIndex(Synonyms, names => names[0] == Plain(role));
            _named[index >= 0 ? index : throw new ArgumentException($"There is no column '{role}': the columns are {string.Join(", ", Synonyms.Select(names => names[0]))}.")] = header.Trim();
        }
    }

    public static string NameOf(Role role) => Synonyms[(int)role][0];

    /// <summary>The header that the user gave the role, which is empty if there is to be no such column.</summary>
    public string? Named(Role role) => _named[(int)role];

    /// <summary>The columns that fit best: by the user's word, else by the role's own name, else by a synonym.</summary>
    public int[] Find(Role role, string[] headers) =>
        Named(role) is { } named ? Where(headers, header => named.Length > 0 && header.Equals(named, StringComparison.OrdinalIgnoreCase))
        : Where(headers, header => IsFree(header) && Plain(header) == NameOf(role)) is [_, ..] exact ? exact
        : Where(headers, header => IsFree(header) && Synonyms[(int)role].Contains(Plain(header)));

    /// <summary>The columns whose header has the role's name in it, or nearly is it.</summary>
    public int[] Resembling(Role role, string[] headers) => Named(role) is not null ? [] : Where(headers, header =>
        IsFree(header) && Plain(header) is var plain && !Synonyms.Any(names => names.Contains(plain))
        && (plain.Contains(NameOf(role), StringComparison.Ordinal) && (role != Role.Lower || plain.StartsWith("lower", StringComparison.Ordinal))
            || (role != Role.Lower && Spelling.Distance(plain, NameOf(role)) <= NameOf(role).Length / 4)));

    private static int[] Where(string[] headers, Func<string, bool> fits) => [.. Enumerable.Range(0, headers.Length).Where(column => fits(headers[column]))];

    private static string Plain(string header) => Ornament().Replace(header, "").ToLowerInvariant();

    // A unit in brackets, and whatever is no letter or digit.
    [GeneratedRegex(@"(?<=\w\s*)[(\[].*[)\]]\s*$|[\W_]")]
    private static partial Regex Ornament();

    private bool IsFree(string header) => !_named.Contains(header, StringComparer.OrdinalIgnoreCase);
}
