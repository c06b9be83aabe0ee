using System.IO.Compression;
using System.Security;

namespace Dnepsa.Tests.Cli;

/// <summary>In these sheets, a cell that is a letter and then XML has that type and that content.</summary>
public class WorkbookTests : InFolder
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Sites = "Sites:Site|Supply;A|3;B|-3";

    [TestCase("s 0.3", "Lanes:Haulage 2026;;From|To|Cost;A|B|0.1", Sites, "Notes:hello")]
    [TestCase("s 8929.8", Sites, "Lanes:From|To|Cost;A|B|2976.6000000000004")]
    [TestCase("s 3.702", "Lanes:From|To|Cost;A|B|1.234;A|B|2,5", "Out:Mill|Supply;A|3", "In:Shop|Demand;B|3")]
    [TestCase("s 6", "Lanes:From|To|Cost;A|B|n<f>1+1</f><v>2</v>", Sites)]
    [TestCase("s 12", "Costs:|B|C;A|4|1", Sites)]
    [TestCase("s 8", "Plan:|B|Supply;A|4|2;Demand|2")]
    public void Solves(string answer, params string[] sheets)
    {
        SaveBook(sheets);
        Assert.That(Dnepsa("solve", "b.xlsx", "-q").Checked().Output.TrimEnd(), Is.EqualTo(answer));
        Assert.That(Pipe(Dnepsa("solve", "b.xlsx").Output, "verify", "b.xlsx", "-").Output, Does.StartWith("Correct"));
    }

    [TestCase("sheet 'Lanes', cell C3 (Cost): 'x' is not", "Lanes:From|To|Cost;A\nZ|B|1;A|B|x")]
    [TestCase("cell D2 (Capacity): 'error #N/A'", "Lanes:From|To|Cost|Capacity;A|B|1|e<v>#N/A</v>")]
    [TestCase("cell A2 (From): 'error #REF' is no name", "Lanes:From|To|Cost;e<v>#REF!</v>|B|1")]
    [TestCase("cell C2 (C): 'error #formula never", "Costs:|B|C;A|4|n<f>1+1</f><v></v>")]
    [TestCase("'1,000' is ambiguous", "Lanes:From|To|Cost;A|B|1,000;A|B|0.5")]
    [TestCase("each of 'Old', 'New' could have the costs", "Old:From|To|Cost;A|B|1", "New:From|To|Cost;A|B|2")]
    [TestCase("no sheet has the headers", "One:x", "Two:y")]
    public void Refuses(string cause, params string[] sheets)
    {
        SaveBook(sheets);
        Ran ran = Dnepsa("solve", "b.xlsx");
        Assert.That(ran.Code, Is.EqualTo(1));
        Assert.That(ran.Errors, Does.Contain(cause));
    }

    [Test]
    public void SheetsCanBeNamed()
    {
        SaveBook(["Old:From|To|Cost;A|B|1", "New:From|To|Cost;A|B|2.5", Sites, "Later:Site|Supply;A|4;B|-4"]);
        Assert.That(
            Dnepsa("solve", "b.xlsx", "--sheet", "new", "--nodes-sheet", "Later", "--csv").Checked().Output,
            Does.EndWith("A,B,2.5,4,10,0\n")
        );
        Assert.That(Dnepsa("solve", "b.xlsx", "--sheet", "Next").Errors, Does.Contain("there is no sheet 'Next'"));
    }

    [Test]
    public void ADamagedOrHugeOneIsRefused()
    {
        Assert.That(
            Dnepsa("solve", Save("t.xlsx", "PK and no more")).Errors,
            Does.Contain("t.xlsx: it is no Excel workbook")
        );
        SaveBook([Sites]);
        string path = Path.Join(Folder, "b.xlsx");
        byte[] bytes = File.ReadAllBytes(path);

        // The top byte of the first entry's unpacked length, in the zip's directory.
        bytes[bytes.AsSpan().IndexOf("PK\x01\x02"u8) + 27] = 0x70;
        File.WriteAllBytes(path, bytes);
        Assert.That(Dnepsa("solve", "b.xlsx").Errors, Does.Contain("unpacks to more than 1,000,000,000 bytes"));
    }

    private static string CellXml(string cell, string address) =>
        cell switch
        {
            "" => "",
            [var type, '<', ..] => $"<c r='{address}' t='{type}'>{cell[1..]}</c>",
            _ when cell.All(letter => char.IsAsciiDigit(letter) || letter is '.' or '-') =>
                $"<c r='{address}'><v>{cell}</v></c>",
            _ => $"<c r='{address}' t='inlineStr'><is><t>{SecurityElement.Escape(cell)}</t></is></c>",
        };

    private static string RowXml(string row, int index)
    {
        IEnumerable<string> cells = row.Split('|')
            .Select((cell, column) => CellXml(cell, $"{(char)('A' + column)}{index + 1}"));
        return $"<row r='{index + 1}'>{string.Concat(cells)}</row>";
    }

    // Each sheet is its name, a colon, and its rows.
    private void SaveBook(string[] sheets)
    {
        using ZipArchive zip = ZipFile.Open(Path.Join(Folder, "b.xlsx"), ZipArchiveMode.Create);
        string names = "";
        string links = "";
        foreach ((int index, string[] sheet) in sheets.Select(sheet => sheet.Split(':', 2)).Index())
        {
            names += $"<sheet name='{sheet[0]}' sheetId='{index + 1}' r:id='r{index}'/>";
            links += $"<Relationship Id='r{index}' Type='{Links}/worksheet' Target='worksheets/sheet{index}.xml'/>";
            string rows = string.Concat(sheet[1].Split(';').Select(RowXml));
            Add(
                $"xl/worksheets/sheet{index}.xml",
                $"<worksheet xmlns='{Main}'><sheetData>{rows}</sheetData></worksheet>"
            );
        }

        Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Links}'><sheets>{names}</sheets></workbook>");
        Add(
            "xl/_rels/workbook.xml.rels",
            $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>"
        );

        void Add(string part, string xml)
        {
            using StreamWriter writer = new(zip.CreateEntry(part).Open());
            writer.Write(xml);
        }
    }
}
