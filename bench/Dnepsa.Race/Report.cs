using Dnepsa.Tools;

namespace Dnepsa.Race;

/// <summary>A Markdown table that is printed as it grows, and saved in artifacts/race.</summary>
internal sealed class Report : IDisposable
{
    private readonly StreamWriter _file;

    public Report(string name, params string[] headings)
    {
        _file = File.CreateText(Path.Join(Folder, $"{name}.md"));
        Row(headings);
        Line($"|---|{string.Concat(headings.Skip(1).Select(_ => "--:|"))}");
    }

    public static string Folder => Directory.CreateDirectory(Repository.Path("artifacts/race")).FullName;

    /// <summary>About three significant digits.</summary>
    public static string Figure(double value) =>
        double.IsNaN(value) ? "-"
        : value < 10 ? $"{value:F2}"
        : value < 100 ? $"{value:F1}"
        : $"{value:N0}";

    public static string Times(double ratio) => double.IsNaN(ratio) ? "-" : $"{ratio:F1}×";

    public void Row(params string[] cells) => Line($"| {string.Join(" | ", cells.Select(Escape))} |");

    public void Line(string text)
    {
        Console.WriteLine(text);
        _file.WriteLine(text);
    }

    public void Dispose() => _file.Dispose();

    // A file's name stays text in the table.
    private static string Escape(string cell) =>
        string.Concat(
            cell.Select(c =>
                char.IsControl(c) ? "?"
                : @"\|<>[]*_`&".Contains(c) ? $"\\{c}"
                : $"{c}"
            )
        );
}
