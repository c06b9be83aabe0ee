using System.Text;
using System.Text.RegularExpressions;
using Dnepsa.Networks;

namespace Dnepsa.Files.Formats;

/// <summary>Names the format of a file that could not be read, if it is one that the field uses.</summary>
internal static partial class ForeignFormats
{
    /// <summary>So many of a file's first bytes are enough.</summary>
    public const int SampleBytes = 1 << 14;

    /// <summary>The cause for a message, or null if the text is of no known format.</summary>
    public static string? Refusal(ReadOnlySpan<byte> start)
    {
        if (start.StartsWith(SavedFormat.Signature))
        {
            return "this is a saved network. The command reads one whose name ends in .dnepsa, and a program loads it";
        }

        string text = Encoding.UTF8.GetString(start[..Math.Min(start.Length, SampleBytes)]).TrimStart('\uFEFF');
        (Regex Sign, string Name)[] formats =
        [
            (MatrixMarket(), "a MatrixMarket file"),
            (Lemon(), "a LEMON graph file (LGF)"),
            (Mps(), "a linear program in MPS format"),
            (Lp(), "a linear program in LP format"),
            (GraphXml(), "a GraphML or GEXF file"),
            (Gml(), "a GML file"),
            (Dot(), "a Graphviz DOT file"),
            (Pajek(), "a Pajek file"),
            (Json(), "a JSON file"),
        ];
        string? name = Array.Find(formats, format => format.Sign.IsMatch(text)).Name;
        return name is null
            ? null
            : $"this is {name}, which is not read. Save the network as DIMACS, or as a CSV table of arcs";
    }

    [GeneratedRegex(@"\A\s*%%?(?i:MatrixMarket)")]
    private static partial Regex MatrixMarket();

    [GeneratedRegex(@"^@(nodes|arcs|edges|red_nodes|attributes)\b", RegexOptions.Multiline)]
    private static partial Regex Lemon();

    [GeneratedRegex(@"^ROWS\s*\n\s*[NLGE]\s", RegexOptions.Multiline)]
    private static partial Regex Mps();

    [GeneratedRegex(
        @"^[ \t]*(?i:(min|max)(imi[sz]e|imum)?[ \t]*(:|\r?$)|(min|max)imi[sz]e[ \t]+\w+:|subject to\b)",
        RegexOptions.Multiline
    )]
    private static partial Regex Lp();

    [GeneratedRegex(@"<(graphml|gexf)\b")]
    private static partial Regex GraphXml();

    [GeneratedRegex(@"^graph\s*\[", RegexOptions.Multiline)]
    private static partial Regex Gml();

    [GeneratedRegex(@"^(strict )?(di)?graph\b[^\n]*\s*\{", RegexOptions.Multiline)]
    private static partial Regex Dot();

    [GeneratedRegex(@"^\*(?i:vertices)\b", RegexOptions.Multiline)]
    private static partial Regex Pajek();

    [GeneratedRegex(@"\A\s*(\{\s*(""|$)|\[\s*[\[{])")]
    private static partial Regex Json();
}
