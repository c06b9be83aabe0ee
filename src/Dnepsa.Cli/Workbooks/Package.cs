using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using Dnepsa.Tables;

namespace Dnepsa.Cli.Workbooks;

/// <summary>Finds in a zipped workbook what ExcelDataReader does not tell.</summary>
internal static class Package
{
    /// <summary>
    /// The cells, by sheet and address, that would read as empty but are not: errors such as #N/A, and formulas without
    /// a stored value, as a program writes them that cannot calculate. The old binary formats are refused for lack of
    /// this.
    /// </summary>
    /// <exception cref="FormatException">It is not zipped XML, or unpacks to more than a table may have.</exception>
    public static Dictionary<(string Sheet, string Cell), string> FindFaults(MemoryStream file, string name)
    {
        FormatException unreadable = new($"{name}: it is not an .xlsx workbook without a password. Save it as one.");
        if (!file.GetBuffer().AsSpan().StartsWith("PK"u8))
        {
            throw unreadable;
        }

        // No entry is unpacked beyond the length that it declares.
        using ZipArchive zip = new(file, ZipArchiveMode.Read, leaveOpen: true);
        if (zip.Entries.Sum(entry => (double)entry.Length) > TableText.MostBytes)
        {
            throw Workbook.TooLarge(name);
        }

        (string Name, ZipArchiveEntry Part)[] sheets = [.. Sheets(zip)];
        Dictionary<(string Sheet, string Cell), string> faults = [];
        foreach ((string sheet, ZipArchiveEntry part) in sheets.Length > 0 ? sheets : throw unreadable)
        {
            foreach ((string cell, string fault) in FaultsOf(part))
            {
                faults[(sheet, cell)] = fault;
            }
        }

        return faults;
    }

    private static IEnumerable<(string Name, ZipArchiveEntry Part)> Sheets(ZipArchive zip)
    {
        XElement[] links = Elements(zip, "xl/_rels/workbook.xml.rels", "Relationship");
        foreach (XElement sheet in Elements(zip, "xl/workbook.xml", "sheet"))
        {
            string? id = sheet.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == "id")?.Value;
            string target = links.FirstOrDefault(link => link.Attribute("Id")?.Value == id)?.Attribute("Target")?.Value
                ?? "";
            if (zip.GetEntry(target.StartsWith('/') ? target[1..] : $"xl/{target}") is { Length: > 0 } part)
            {
                yield return (sheet.Attribute("name")?.Value ?? "", part);
            }
        }
    }

    private static XElement[] Elements(ZipArchive zip, string path, string name)
    {
        if (zip.GetEntry(path) is not { } entry)
        {
            return [];
        }

        using XmlReader xml = Open(entry);
        return [.. XDocument.Load(xml).Descendants().Where(element => element.Name.LocalName == name)];
    }

    private static IEnumerable<(string Cell, string Fault)> FaultsOf(ZipArchiveEntry sheet)
    {
        using XmlReader xml = Open(sheet);
        int row = 0;
        int column = -1;
        while (xml.Read())
        {
            // A row or a cell without an address follows the last.
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                Interrupt.Token.ThrowIfCancellationRequested();
                row = int.TryParse(xml.GetAttribute("r"), out int number) ? number : row + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } address ? ColumnOf(address) : column + 1;
                if (ReadFault(xml) is { } fault)
                {
                    yield return ($"{TableSource.Letters(column)}{row}", fault);
                }
            }
        }
    }

    private static int ColumnOf(string address) =>
        address
            .TakeWhile(char.IsAsciiLetterUpper)
            .Take(3)
            .Aggregate(0, (number, letter) => (26 * number) + letter - 'A' + 1) - 1;

    // Reads to the end of the cell.
    private static string? ReadFault(XmlReader xml)
    {
        string? type = xml.GetAttribute("t");
        int depth = xml.Depth;
        bool hasContent = !xml.IsEmptyElement;
        bool hasFormula = false;
        string element = "";
        string value = "";
        while (hasContent && xml.Read() && xml.Depth > depth)
        {
            element = xml.NodeType == XmlNodeType.Element ? xml.LocalName : element;
            hasFormula |= element == "f";
            value = xml.NodeType == XmlNodeType.Text && element == "v" ? xml.Value : value;
        }

        // A formula's text may well be empty.
        if (hasFormula && value == "" && type is not ("str" or "inlineStr"))
        {
            return "#formula never calculated";
        }

        return type == "e"
            ? $"#{string.Concat(value.Where(letter => char.IsAsciiLetterOrDigit(letter) || letter == '/'))}"
            : null;
    }

    private static XmlReader Open(ZipArchiveEntry entry) => XmlReader.Create(entry.Open(), new() { CloseInput = true });
}
