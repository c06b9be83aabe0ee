namespace Dnepsa.Cli.Study;

/// <summary>A column's heading in text, on two lines, and its name in CSV.</summary>
internal readonly record struct Heading(string Group, string Title, string Name);

/// <summary>Rows of figures. A missing one is an empty string.</summary>
internal sealed class Table(IReadOnlyList<Heading> headings, string note)
{
    public List<string[]> Rows { get; } = [];

    public string ToCsv() =>
        string.Concat(
            Rows.Prepend([.. headings.Select(heading => heading.Name)]).Select(row => string.Join(',', row) + "\n")
        );

    /// <summary>Aligned columns, without those that are empty.</summary>
    public string ToText()
    {
        int[] shown =
        [
            .. Enumerable.Range(0, headings.Count).Where(column => Rows.Exists(row => row[column].Length > 0)),
        ];
        string[][] lines =
        [
            [.. headings.Select(heading => heading.Group)],
            [.. headings.Select(heading => heading.Title)],
            .. Rows.Select(row => Array.ConvertAll(row, cell => cell.Length > 0 ? cell : "-")),
        ];
        return string.Concat(
                lines.Select(line =>
                    string.Join(
                            "  ",
                            shown.Select(column => line[column].PadLeft(lines.Max(other => other[column].Length)))
                        )
                        .TrimEnd() + "\n"
                )
            ) + $"\n{note}\n";
    }
}
