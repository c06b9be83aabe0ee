using nietras.SeparatedValues;

namespace Dnepsa.Tables;

/// <summary>How cells are set apart and quoted.</summary>
internal static class Cell
{
    /// <summary>
    /// A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first.
    /// </summary>
    public const string FormulaStarts = "=+-@";

    public static SepReader OpenReader(TextReader text, char separator) =>
        Sep.New(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, DisableFastFloat = true })
            .From(text);

    public static string[] Split(string row, char separator)
    {
        using SepReader reader = OpenReader(new StringReader(row), separator);
        string[] cells = new string[reader.MoveNext() ? reader.Current.ColCount : 0];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = Unquote(reader.Current[column].Span).ToString();
        }

        return cells;
    }

    /// <summary>Without the spaces and quotes round it, or the formula by which Excel keeps digits as text.</summary>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell) =>
        cell.Trim() switch
        {
            ['"', .. var inner, '"'] when inner.Contains('"') => Undouble(inner).Trim(),
            ['"', .. var inner, '"'] => inner.Trim(),
            ['=', '"', .. var inner, '"'] when !inner.Contains('"') => inner,
            var plain => plain,
        };

    /// <summary>A name without the apostrophe that keeps it from being a formula.</summary>
    public static ReadOnlySpan<char> WithoutGuard(ReadOnlySpan<char> name) =>
        name is ['\'', char first, ..] && FormulaStarts.Contains(first, StringComparison.Ordinal) ? name[1..] : name;

    /// <summary>Whether a quote in the raw cell is not closed, and so has swallowed what follows.</summary>
    public static bool HasStrayQuote(ReadOnlySpan<char> cell, char separator) =>
        cell.Trim() switch
        {
            ['"', .. var inner, '"'] => inner.Count('"') != 2 * inner.Count("\"\""),
            ['"', ..] => true,
            var plain => plain.ContainsAny(separator, '\n', '\r'),
        };

    /// <summary>For a message.</summary>
    public static string Show(ReadOnlySpan<char> cell) => cell.Length > 40 ? $"'{cell[..40]}...'" : $"'{cell}'";

    private static ReadOnlySpan<char> Undouble(ReadOnlySpan<char> text) =>
        text.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
}
