using System.Text;

namespace Dnepsa.Tables;

/// <summary>One of a table's first lines, split as if it were the header.</summary>
/// <param name="Offset">Where it starts in the text.</param>
/// <param name="Line">Its line's number.</param>
/// <param name="Separator">What it was split at.</param>
/// <param name="Cells">The headers.</param>
/// <param name="NewLine">What ends it.</param>
internal sealed record HeaderRow(int Offset, int Line, char Separator, string[] Cells, string NewLine)
{
    private const int MostTitleLines = 100;
    private const int LongestHeader = 1 << 20;
    private const string Separators = ",;\t|";

    /// <summary>
    /// Whether the table has none. The headers are then the columns' numbers, and the rows start here.
    /// </summary>
    public bool IsAbsent { get; private init; }

    private bool IsComment => Cells is [['#', ..], ..];

    /// <summary>
    /// The first row that fits, under some separator; null if none does. A comment can be the header, as NumPy writes
    /// it so, but only if no later row without numbers fits too.
    /// </summary>
    public static HeaderRow? Find(TableText text, Func<string[], bool> fits)
    {
        HeaderRow? comment = null;
        foreach (HeaderRow row in FirstRows(text).Where(row => fits(row.Cells)))
        {
            if (comment is not null && row.Cells.Any(cell => CellNumber.IsNumber(cell)))
            {
                break;
            }

            if (!row.IsComment)
            {
                return row;
            }

            comment = row;
        }

        return comment;
    }

    /// <summary>
    /// The first row that has something beyond its first cell, and is no comment; null if there is none.
    /// </summary>
    public static HeaderRow? FindFirst(TableText text)
    {
        // A comma may be a decimal mark, so any other separator wins a tie.
        return FirstRows(text)
            .Where(row => !row.IsComment && row.Cells.Skip(1).Any(cell => cell != ""))
            .GroupBy(row => row.Line)
            .Select(splits => splits.Reverse().MaxBy(row => row.Cells.Length))
            .FirstOrDefault();
    }

    /// <summary>The stand-in for a table without a header; null if it has no two columns.</summary>
    public static HeaderRow? Absent(TableText text)
    {
        if (FindFirst(text) is not { } first)
        {
            return null;
        }

        HeaderRow[] rows = [.. FirstRows(text).Where(row => row.Separator == first.Separator)];
        int width = rows.Where(row => !row.IsComment).Max(row => row.Cells.Length);
        return rows[0] with { Cells = [.. Enumerable.Range(1, width).Select(number => $"{number}")], IsAbsent = true };
    }

    private static IEnumerable<HeaderRow> FirstRows(TableText text)
    {
        int offset = text.Bytes.StartsWith(Encoding.UTF8.Preamble) ? 3 : 0;
        for (int line = 1; line <= MostTitleLines && offset < text.Bytes.Length; line++)
        {
            foreach (char separator in Separators)
            {
                int end = offset + RowLength(text.Bytes[offset..], separator);
                string row = Encoding.UTF8.GetString(text.Bytes[offset..end]);
                string newLine = text.Bytes[end..].StartsWith("\r\n"u8) ? "\r\n" : "\n";
                yield return new HeaderRow(offset, line, separator, Cell.Split(row, separator), newLine);
            }

            offset = NextLine(text.Bytes, offset);
        }
    }

    // Up to the first line break that is outside a quoted cell.
    private static int RowLength(ReadOnlySpan<byte> text, char separator)
    {
        text = text[..Math.Min(text.Length, LongestHeader)];
        bool isCellStart = true;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] is (byte)'\r' or (byte)'\n')
            {
                return i;
            }

            if (isCellStart && text[i] == '"')
            {
                // A doubled quote ends the cell and starts it again. One that is never closed hides nothing.
                i += 1 + text[(i + 1)..].IndexOf((byte)'"');
                continue;
            }

            isCellStart = text[i] == separator || (isCellStart && text[i] == ' ');
        }

        return text.Length;
    }

    private static int NextLine(ReadOnlySpan<byte> text, int offset)
    {
        int length = text[offset..].IndexOfAny("\r\n"u8);
        if (length < 0)
        {
            return text.Length;
        }

        return offset + length + (text[(offset + length)..].StartsWith("\r\n"u8) ? 2 : 1);
    }
}
