using System.Buffers;
using System.Text;

namespace Dnepsa.Tables;

/// <summary>Writes rows that a spreadsheet reads back as they were meant.</summary>
internal sealed class TableWriter(Stream stream, char separator = ',', char mark = '.', string newLine = "\n")
    : IDisposable
{
    private static readonly SearchValues<char> OfNumbers = SearchValues.Create("-0123456789,");

    private readonly StreamWriter _text = new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
    private bool _isInRow;

    public void Dispose() => _text.Dispose();

    public void ByteOrderMark() => _text.Write('\uFEFF');

    public TableWriter Text(ReadOnlySpan<char> cell) =>
        Plain(
            cell is [var first, ..] && Cell.FormulaStarts.Contains(first, StringComparison.Ordinal) ? $"'{cell}" : cell
        );

    /// <summary>A cell of the input, which stays a number if it is one.</summary>
    public TableWriter Copy(ReadOnlySpan<char> cell) =>
        cell is ['-' or '+', ..] && CellNumber.IsNumber(cell) ? Plain(cell) : Text(cell);

    public TableWriter Number(Number? value) => Plain(value?.ToString().Replace('.', mark));

    public void EndRow()
    {
        _text.Write(newLine);
        _isInRow = false;
    }

    private TableWriter Plain(ReadOnlySpan<char> cell)
    {
        if (_isInRow)
        {
            _text.Write(separator);
        }

        // Every usual separator is quoted, as a spreadsheet may split on another than ours.
        bool needsQuotes =
            cell.ContainsAny("\"\r\n;\t")
            || cell.Contains(separator)
            || (cell.Contains(',') && cell.ContainsAnyExcept(OfNumbers));
        _text.Write(needsQuotes ? $"\"{cell.ToString().Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell);
        _isInRow = true;
        return this;
    }
}
