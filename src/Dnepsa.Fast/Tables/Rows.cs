using System.Runtime.CompilerServices;
using Dnepsa.Real;
using nietras.SeparatedValues;

namespace Dnepsa.Tables;

/// <summary>Goes through the rows under a sheet's header that are not empty, and reads their cells.</summary>
internal sealed class Rows : IDisposable
{
    /// <summary>A spreadsheet takes a cell that starts with one of these for a formula, unless an apostrophe comes first.</summary>
    public const string FormulaStarts = "=+-@";

    private readonly Sheet _sheet;
    private readonly SepReader _reader;
    private int _lastLine;

    public Rows(Sheet sheet)
    {

        (_sheet, _reader, _lastLine) = (sheet, Open(sheet.Open(), sheet.Separator), sheet.HeaderLine);
        Advance();
    }

    public int Line => _sheet.HeaderLine - 1 + _reader.Current.LineNumberFrom;

    /// <summary>The columns of numbers, which are searched for a clue when a cell's mark is ambiguous.</summary>
    public int[] Numeric { get; init; } = [];

    /// <summary>The user's decimal mark.</summary>
    public char? GivenMark { get; init; }

    /// <summary>The mark for ambiguous cells if the table has no clue of its own.</summary>
    public char? LikelyMark { get; init; }

    /// <summary>The decimal mark that the cells so far have shown.</summary>
    public char? Mark { get; private set; }

    private char? SettledMark { get; set; }

    /// <summary>Without the spaces and quotes round it. A cell that the row lacks is empty.</summary>
    public ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ReadOnlySpan<char> cell = (uint)column < (uint)_reader.Current.ColCount ? _reader.Current[column].Span : default;
            return cell.IsEmpty || (cell[0] is > '"' and < '\x7f' && cell[^1] is > '"' and < '\x7f') ? cell : Unquote(cell);
        }
    }

    public static string[] Split(string line, char separator)
    {
        using SepReader reader = Open(new StringReader(line), separator);
        return reader.MoveNext() ? [.. Enumerable.Range(0, reader.Current.ColCount).Select(column => Unquote(reader.Current[column].Span).ToString())] : [];
    }

    public void Dispose() => _reader.Dispose();

    public FormatException Error(int column, string cause) => _sheet.Error(Line, column, cause);

    public bool MoveNext()
    {
        while (Advance())
        {
            SepReader.Row row = _reader.Current;
            int filled = row.ColCount;
            for (; filled > 0 && this[filled - 1].IsEmpty; filled--)
            {
            }

            if (row.Span.Contains('"'))
            {
                CheckQuotes();
            }

            if (filled > _sheet.Headers.Length)
            {
                throw Error(filled - 1, $"the header has only {_sheet.Headers.Length} columns. A cell with the separator in it needs quotes");
            }

            if (filled > 1 || (filled == 1 && (row.ColCount > 1 || this[0][0] != '#')))
            {
                return true;
            }
        }

        return false;
    }

    public ReadOnlySpan<char> Name(int column) => this[column] switch
    {
        [] => throw Error(column, "the name is missing"),
        ['\'', var first, ..] guarded when FormulaStarts.Contains(first, StringComparison.Ordinal) => guarded[1..],
        var name => name,
    };

    /// <summary>The fast way for a cell of nothing but a few digits. An empty one is <paramref name="absent"/>, unless that is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryDigits(int column, long absent, out long whole)
    {
        ReadOnlySpan<char> cell = this[column];
        whole = cell.IsEmpty ? absent : 0;
        foreach (char digit in cell)
        {
            if (!char.IsAsciiDigit(digit))
            {
                return false;
            }

            whole = (10 * whole) + (digit - '0');
        }

        return cell.Length <= 18 && whole >= 0;
    }

    /// <summary>An empty cell is <paramref name="ifEmpty"/>, or an error.</summary>
    public Term Number(int column, Term? ifEmpty, bool mayBeInfinite = false)
    {
        ReadOnlySpan<char> cell = this[column];
        if (cell.IsEmpty)
        {
            return ifEmpty ?? throw Error(column, "the number is missing");
        }

        char own = CellNumber.MarkOf(cell), mark = GivenMark ?? (own == CellNumber.EitherMark ? SettledMark ??= Settle(column) : own);
        Mark ??= own == CellNumber.NoMark ? null : mark;
        return CellNumber.Parse(cell, mark, out Term value) is { } fault ? throw Error(column, $"{Quote(cell)} {fault}")
            : value.IsInfinite && !mayBeInfinite ? throw Error(column, "the number must be finite")
            : value;
    }

    private static SepReader Open(TextReader text, char separator) =>
        Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true, DisableFastFloat = true }).From(text);

    private static string Quote(ReadOnlySpan<char> cell) => cell.Length > 40 ? $"'{cell[..40]}...'" : $"'{cell}'";

    private static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell) => cell.Trim() switch
    {
        ['"', .. var inner, '"'] => inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal).AsSpan().Trim() : inner.Trim(),
        ['=', '"', .. var inner, '"'] when !inner.Contains('"') => inner,
        var plain => plain,
    };

    private bool Advance()
    {
        try
        {
            bool hasRow = _reader.MoveNext();
            _lastLine = hasRow ? Line : _lastLine;
            return hasRow;
        }
        catch (NotSupportedException)
        {
            throw new FormatException($"{_sheet.Name}:{_lastLine + 1}: the row has more than 16 million characters. Is a quote not closed?");
        }
    }

    // A stray quote would swallow the cells and rows up to the next one.
    private void CheckQuotes()
    {
        for (int column = 0; column < _reader.Current.ColCount; column++)
        {
            ReadOnlySpan<char> cell = _reader.Current[column].Span.Trim();
            if (cell is ['"', .. var inner, '"'] ? inner.Count('"') != 2 * inner.Count("\"\"") : cell.ContainsAny(_sheet.Separator, '\n', '\r') || cell is ['"', ..])
            {
                throw Error(column, "a quote is not closed. A cell with a quote in it needs quotes round it, and its own doubled");
            }
        }
    }

    private char Settle(int column)
    {
        HashSet<char> clues = [];
        using (Rows all = new(_sheet))
        {
            while (all.MoveNext())
            {
                Array.ForEach(Numeric, other => clues.Add(CellNumber.MarkOf(all[other])));
            }
        }

        return (clues.Contains('.'), clues.Contains(',')) switch
        {
            (true, false) => '.',
            (false, true) => ',',
            (false, false) when (LikelyMark ?? (_sheet.Separator == ',' ? '.' : null)) is { } likely => likely,
            _ => throw Error(column, $"{Quote(this[column])} is ambiguous: its mark may be the decimal one, or set the thousands apart. Say which with --decimal point or --decimal comma"),
        };
    }
}
