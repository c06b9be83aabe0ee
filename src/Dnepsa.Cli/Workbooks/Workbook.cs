using System.Globalization;
using System.Text;
using Dnepsa.Tables;
using ExcelDataReader;

namespace Dnepsa.Cli.Workbooks;

/// <summary>One sheet's values, as the text of a table.</summary>
internal sealed record Worksheet(string Name, string Label, bool IsHidden, ArraySegment<byte> Text, List<int> RowLines)
{
    public TableSource Open() =>
        new(new MemoryStream(Text.Array!, 0, Text.Count, writable: false), Label) { RowLines = RowLines };
}

/// <summary>Turns an Excel workbook's sheets into text, as <see cref="TableSource.RowLines"/> describes it.</summary>
internal sealed class Workbook
{
    private static readonly string[] Endings = [".xlsx", ".xlsm", ".xlsb", ".xls"];

    private readonly string _name;
    private Dictionary<(string Sheet, string Cell), string> _faults = [];
    private long _bytesLeft = TableText.MostBytes;

    private Workbook(string name) => _name = name;

    public static bool IsOne(string path) =>
        Endings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    public static FormatException TooLarge(string name) =>
        new(
            string.Create(
                CultureInfo.InvariantCulture,
                $"{name}: the workbook unpacks to more than {TableText.MostBytes:N0} bytes."
            )
        );

    /// <exception cref="FormatException">The file is no workbook, or is damaged, locked or too large.</exception>
    public static List<Worksheet> Read(string path)
    {
        using InputFile input = new(path);
        using MemoryStream file = new();
        byte[] buffer = new byte[1 << 16];
        for (int read = input.Read(buffer); read > 0; read = input.Read(buffer))
        {
            file.Write(buffer, 0, file.Length + read <= TableText.MostBytes ? read : throw TooLarge(input.Name));
        }

        try
        {
            return new Workbook(input.Name).ReadSheets(file);
        }
        catch (Exception error) when (!IsOurs(error, input.Name))
        {
            // The reader has no one type of exception for a damaged file.
            throw new FormatException($"{input.Name}: it is no Excel workbook, or is damaged.", error);
        }
    }

    private static bool IsOurs(Exception error, string name) =>
        error is OperationCanceledException or OutOfMemoryException
        || (error is FormatException && error.Message.StartsWith(name, StringComparison.Ordinal));

    private static string Show(object? value) =>
        value switch
        {
            null => "",
            double number => number.ToString("G15", CultureInfo.InvariantCulture),
            int number => number.ToString(CultureInfo.InvariantCulture),
            DateTime { TimeOfDay.Ticks: 0 } day => Quote(day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)),
            DateTime moment => Quote(moment.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture)),
            _ => Quote(Convert.ToString(value, CultureInfo.InvariantCulture)!),
        };

    private static string Quote(string text) =>
        $"\"{text.ReplaceLineEndings("\n").Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    // A number in merged cells holds for each of them. Text, such as a title, stays in the first.
    private static void Spread(CellRange[] merged, Dictionary<CellRange, string> numbers, int row, string[] cells)
    {
        foreach (CellRange range in merged)
        {
            if (
                range.FromRow == row
                && range.FromColumn < cells.Length
                && cells[range.FromColumn] is [not '"', ..] number
            )
            {
                numbers[range] = number;
            }
        }

        foreach ((CellRange range, string number) in numbers)
        {
            cells.AsSpan(range.FromColumn..Math.Min(range.ToColumn + 1, cells.Length)).Fill(number);
            if (range.ToRow <= row)
            {
                numbers.Remove(range);
            }
        }
    }

    private List<Worksheet> ReadSheets(MemoryStream file)
    {
        _faults = Package.FindFaults(file, _name);
        file.Position = 0;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(file);
        List<Worksheet> sheets = [];
        do
        {
            sheets.Add(ReadSheet(reader));
        } while (reader.NextResult());
        return sheets;
    }

    private Worksheet ReadSheet(IExcelDataReader reader)
    {
        // Each cell of the sheet's rectangle takes a byte at least.
        if ((long)reader.RowCount * reader.FieldCount > _bytesLeft)
        {
            throw TooLarge(_name);
        }

        MemoryStream text = new();
        text.Write(Encoding.UTF8.Preamble);
        ILookup<int, CellRange> merged = (reader.MergeCells ?? []).ToLookup(range => range.FromRow);
        Dictionary<CellRange, string> mergedNumbers = [];
        string[] cells = new string[reader.FieldCount];
        List<int> rowLines = [];
        int line = 1;
        for (int row = 0; reader.Read(); row++)
        {
            Interrupt.Token.ThrowIfCancellationRequested();
            long length = 0;
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = CellText(reader, row, column);
                length += cells[column].Length;
                CheckRoom(length);
            }

            Spread([.. merged[row]], mergedNumbers, row, cells);
            byte[] bytes = Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n");
            CheckRoom(bytes.Length);
            _bytesLeft -= bytes.Length;
            text.Write(bytes);
            rowLines.Add(line);
            line += bytes.Count((byte)'\n');
        }

        ArraySegment<byte> written = new(text.GetBuffer(), 0, (int)text.Length);
        bool isHidden = reader.VisibleState is "hidden" or "veryhidden";
        return new Worksheet(reader.Name, $"{_name}, sheet '{reader.Name}'", isHidden, written, rowLines);
    }

    private void CheckRoom(long bytes)
    {
        if (bytes > _bytesLeft)
        {
            throw TooLarge(_name);
        }
    }

    private string CellText(IExcelDataReader reader, int row, int column)
    {
        bool mayBeFault = _faults.Count > 0;
        return
            mayBeFault
            && _faults.TryGetValue((reader.Name, $"{TableSource.Letters(column)}{row + 1}"), out string? fault)
            ? TableSource.ErrorPrefix + fault
            : Show(reader.GetValue(column));
    }
}
