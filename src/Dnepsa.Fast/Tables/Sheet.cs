using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Dnepsa.Formats;
using Dnepsa.Memory;

namespace Dnepsa.Tables;

/// <summary>One table's text, decoded, with its header found.</summary>
internal sealed unsafe partial class Sheet
{
    private const int MostBytes = 1_000_000_000;
    private const int MostTitleLines = 100;
    private const int LongestHeader = 1 << 20;
    private const string Separators = ",;\t|";

    // Where Windows-1252 differs from Latin-1, from 0x80 on.
    private const string Windows1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

    private readonly Roles _roles;
    private readonly Store<byte> _bytes;
    private readonly int _start;

    /// <summary>The header is the first line that has a column of both kinds, under some separator. The caller frees the room for the text.</summary>
    public Sheet(Stream stream, string name, ref Store<byte> room, Roles roles, Role key, Role[] partners)
    {
        (Name, _roles) = (name, roles);
        NeedsByteOrderMark = Decode(stream, name, ref room);
        ReadOnlySpan<byte> text = (_bytes = room).Span;
        for (int start = text.StartsWith(Encoding.UTF8.Preamble) ? 3 : 0; start < text.Length && HeaderLine++ < MostTitleLines;)
        {
            int end = text[start..].IndexOfAny("\r\n"u8) is var length and >= 0 ? start + length : text.Length;
            foreach (char separator in Separators)
            {
                (Separator, _start, Headers) = (separator, start, Rows.Split(Encoding.UTF8.GetString(text[start..Math.Min(end, start + LongestHeader)]), separator));
                if (roles.Find(key, Headers).Length > 0 && partners.Any(role => roles.Find(role, Headers).Length > 0))
                {
                    NewLine = text[end..].StartsWith("\r\n"u8) ? "\r\n" : "\n";
                    return;
                }
            }

            start = end + (text[end..].StartsWith("\r\n"u8) ? 2 : 1);
        }

        throw new FormatException($"{name}:1: no header has the columns '{Wanted(key)}' and '{string.Join("' or '", partners.Select(Wanted))}'. "
            + $"Rename them, or name them as in --column {Roles.NameOf(key)}=HEADER.");

        string Wanted(Role role) => roles.Named(role) ?? Roles.NameOf(role);
    }

    public string Name { get; }

    /// <summary>Whether the file had one or was not UTF-8, so that its spreadsheet would misread plain UTF-8.</summary>
    public bool NeedsByteOrderMark { get; }

    public string NewLine { get; }

    public char Separator { get; }

    public int Lines => _bytes.Span.Count((byte)'\n');

    public int HeaderLine { get; }

    public string[] Headers { get; }

    /// <summary>The text from the header on.</summary>
    public TextReader Open() => new StreamReader(new UnmanagedMemoryStream(_bytes.Pointer + _start, _bytes.Length - _start), Encoding.UTF8, false, 1 << 15);

    /// <summary>The role's column, or <see cref="Roles.None"/>.</summary>
    public int Find(Role role, bool isRequired = false)
    {
        string name = Roles.NameOf(role);
        return (_roles.Find(role, Headers), _roles.Named(role)) switch
        {
            ([var only], _) => only,
            ([var first, var second, ..], _) => throw Error(HeaderLine, second, $"column {first + 1} ({Headers[first]}) could be the {name} too. Rename one, or choose with --column {name}=HEADER"),
            (_, { Length: > 0 } named) => throw new FormatException($"{Name}:{HeaderLine}: no column is headed '{named}'{Spelling.Suggest(named, Headers)}."),
            _ when _roles.Resembling(role, Headers) is [var like, ..] =>
                throw Error(HeaderLine, like, $"this may be the {name}. Say so with --column \"{name}={Headers[like]}\", or that there is none with --column {name}="),
            (_, null) when isRequired => throw new FormatException($"{Name}:{HeaderLine}: no column is the {name}. Name it with --column {name}=HEADER."),
            _ => Roles.None,
        };
    }

    public FormatException Error(int line, int column, string cause) =>
        new($"{Name}:{line}: column {column + 1}{(column < Headers.Length ? $" ({Headers[column]})" : "")}: {cause}.");

    private static bool Decode(Stream stream, string name, ref Store<byte> bytes)
    {
        using LineReader lines = new(stream, name);
        if (lines.TryRead(out ReadOnlySpan<byte> first))
        {
            lines.ReadRest(first, ref bytes, MostBytes);
        }

        if (Utf8.IsValid(bytes.Span))
        {
            return bytes.Span.StartsWith(Encoding.UTF8.Preamble);
        }

        string text = Encoding.Latin1.GetString(bytes.Span);
        if (NotWestern().Match(text) is { Success: true } odd)
        {
            throw new FormatException($"{name}:{text.AsSpan(0, odd.Index).Count('\n') + 1}: the text is neither all UTF-8 nor Windows-1252. Save it as UTF-8.");
        }

        text = Windows1252.Index().Aggregate(text, (done, sign) => done.Replace((char)(0x80 + sign.Index), sign.Item));
        Encoding.UTF8.GetBytes(text, bytes.Reset(Encoding.UTF8.GetByteCount(text)));
        return true;
    }

    // A word of another script, or a letter in UTF-8.
    [GeneratedRegex(@"[\x80-\x9f\xa1-\xff]{4}|[\xc2\xc3][\x80-\xbf]|^\xef\xbb\xbf")]
    private static partial Regex NotWestern();
}
