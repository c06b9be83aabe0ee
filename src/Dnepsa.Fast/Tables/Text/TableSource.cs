namespace Dnepsa.Tables;

/// <summary>A table's bytes, and what messages call it.</summary>
internal sealed record TableSource(Stream Stream, string Name)
{
    /// <summary>What a worksheet's cell starts with, without quotes, if it has an error in place of a value.</summary>
    public const string ErrorPrefix = "error ";

    /// <summary>
    /// For a worksheet that was turned into text, the line on which each of its rows starts. Its text cells are then
    /// all in quotes, and its numbers have none, and a decimal point.
    /// </summary>
    public List<int>? RowLines { get; init; }

    public bool IsWorksheet => RowLines is not null;

    /// <summary>The number by which the user knows a line.</summary>
    public int NumberOf(int line)
    {
        int found = RowLines?.BinarySearch(line) ?? (line - 1);
        return found >= 0 ? found + 1 : Math.Max(1, ~found);
    }

    public string Place(int line) => IsWorksheet ? $"{Name}, row {NumberOf(line)}" : $"{Name}:{line}";

    public string Place(int line, int column) =>
        IsWorksheet ? $"{Name}, cell {Letters(column)}{NumberOf(line)}" : $"{Place(line)}: column {column + 1}";

    /// <summary>A spreadsheet's name for a column.</summary>
    public static string Letters(int column) =>
        $"{(column < 26 ? "" : Letters((column / 26) - 1))}{(char)('A' + (column % 26))}";
}
