namespace Dnepsa.Tables;

/// <summary>One table with its header found. It knows which column has which role, and how to name a place.</summary>
internal sealed class Sheet
{
    private readonly Roles _roles;
    private readonly bool _isNamedByIndex;

    /// <summary>The header is the first row that has a column for the key and for one of its partners.</summary>
    public Sheet(TableText text, Roles roles, Role key, Role[] partners)
    {
        Text = text;
        _roles = roles;
        HeaderRow? header = HeaderRow.Find(text, cells => Has(key, cells) && HasPartner(cells));
        if (header is null && key == Role.Node && roles.Named(key) is null)
        {
            header = HeaderRow.Find(text, cells => cells.Length > 0 && Roles.IsIndex(cells[0]) && HasPartner(cells));
            _isNamedByIndex = true;
        }

        Header = header
            ?? throw new FormatException(
                $"{Place(1)}: no header has the columns '{Wanted(key)}' and '{string.Join("' or '", partners.Select(Wanted))}'. "
                    + $"Rename them, or name them as in --column {Roles.NameOf(key)}=HEADER."
            );

        bool Has(Role role, string[] cells) => roles.Find(role, cells).Length > 0;

        bool HasPartner(string[] cells) => partners.Any(role => Has(role, cells));

        string Wanted(Role role) => roles.Named(role) ?? Roles.NameOf(role);
    }

    public TableText Text { get; }

    public HeaderRow Header { get; }

    public string[] Headers => Header.Cells;

    public char Separator => Header.Separator;

    /// <summary>The flag that gives a column a role, quoted for a shell where it needs to be.</summary>
    public static string Flag(Role role, string header)
    {
        string value = $"{Roles.NameOf(role)}={Roles.OneLine(header)}";
        bool isPlain = value.All(letter => char.IsLetterOrDigit(letter) || letter is '=' or '_' or '.' or '-');
        return isPlain ? $"--column {value}" : $"--column \"{value}\"";
    }

    /// <summary>Whether the user has said which column has the role, or that none has.</summary>
    public bool IsChosen(Role role) => _roles.Named(role) is not null;

    /// <summary>The role's column, or <see cref="Roles.None"/>.</summary>
    /// <exception cref="FormatException">
    /// Several could be it, or one resembles it, or a required one is missing.
    /// </exception>
    public int Find(Role role, bool isRequired = false)
    {
        string name = Roles.NameOf(role);
        int[] columns = role == Role.Node && _isNamedByIndex ? [0] : _roles.Find(role, Headers);
        if (columns is [int only])
        {
            return only;
        }

        if (columns is [int first, int second, ..])
        {
            string advice = $"Rename one, or choose with --column {name}=HEADER";
            throw Error(Header.Line, second, $"{NameOf(first)} could be the {name} too. {advice}");
        }

        if (_roles.Named(role) is { Length: > 0 } named)
        {
            throw Error($"no column is headed '{named}'{Spelling.Suggest(named, Headers)}");
        }

        if (_roles.Resembling(role, Headers) is [int like, ..])
        {
            string advice = $"Say so with {Flag(role, Headers[like])}, or that there is none with {Flag(role, "")}";
            throw Error(Header.Line, like, $"this may be the {name}. {advice}");
        }

        if (isRequired && !IsChosen(role))
        {
            throw Error($"no column is the {name}. Name it with --column {name}=HEADER");
        }

        return Roles.None;
    }

    public string Place(int line) => $"{Text.Name}:{line}";

    public string Place(int line, int column) => $"{Place(line)}: {NameOf(column)}";

    /// <summary>An error in the table as a whole.</summary>
    public FormatException Error(string cause) => new($"{Place(Header.Line)}: {cause}.");

    public FormatException Error(int line, int column, string cause) => new($"{Place(line, column)}: {cause}.");

    private string NameOf(int column) =>
        column < Headers.Length ? $"column {column + 1} ({Roles.OneLine(Headers[column])})" : $"column {column + 1}";
}
