using System.Text;
using System.Text.RegularExpressions;
using Dnepsa.Real;

namespace Dnepsa.Tables;

/// <summary>Reads numbers as spreadsheets write them: with either decimal mark, thousands set apart, and a currency sign.</summary>
internal static partial class CellNumber
{
    public const char NoMark = '\0';
    public const char EitherMark = '?';

    private static readonly string[] Infinities = ["inf", "+inf", "infinity", "infinite", "unlimited", "∞"];

    /// <summary>The decimal mark that a cell implies: a point, a comma, none, or either, as in 1,000.</summary>
    public static char MarkOf(ReadOnlySpan<char> cell)
    {
        int last = cell.LastIndexOfAny('.', ',');
        if (last < 0)
        {
            return NoMark;
        }

        int start = cell.IndexOfAnyInRange('0', '9'), end = cell.LastIndexOfAnyInRange('0', '9');
        return cell[..last].Contains(cell[last]) ? Other(cell[last])
            : end - last == 3 && last - start is >= 1 and <= 3 && cell[start] != '0'
                && !cell[start..last].ContainsAnyExceptInRange('0', '9') && !cell[(last + 1)..end].ContainsAnyExceptInRange('0', '9') ? EitherMark
            : cell[last];
    }

    /// <summary>Returns null, or what is wrong with the cell.</summary>
    public static string? Parse(ReadOnlySpan<char> cell, char mark, out Term value)
    {
        Span<byte> plain = stackalloc byte[Math.Min(cell.Length, 512)];
        if (Ascii.FromUtf16(cell, plain, out _) == System.Buffers.OperationStatus.Done && !cell.Contains(Other(mark)))
        {
            plain.Replace((byte)',', (byte)'.');
            if (Term.Parse(plain, out value) is null)
            {
                return null;
            }
        }

        string text = cell.ToString();
        if (Infinities.Contains(text, StringComparer.OrdinalIgnoreCase))
        {
            value = Term.Infinite;
            return null;
        }

        if ((Dressed().Match(text) is { Success: true } match && !match.Groups["gap"].ValueSpan.Contains(mark) && !match.Groups["rest"].ValueSpan.Contains(Other(mark))))
        {
            string digits = string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit)) + match.Groups["rest"].Value.Replace(',', '.');
            return Term.Parse(Encoding.UTF8.GetBytes(new string('-', match.Groups["minus"].Captures.Count) + digits), out value);
        }

        value = default;
        return "is not a number";
    }

    private static char Other(char mark) => mark == ',' ? '.' : ',';

    [GeneratedRegex(@"^(?:(?<minus>\()(?=.*\)$))?(?<minus>[-−–])?\+?\s?\p{Sc}?\s?(?<minus>[-−–])?"
        + @"(?<whole>[1-9][0-9]{0,2}(?<gap>[.,'’\s])(?:[0-9]{2,3}\k<gap>)*[0-9]{3}|[0-9]*)(?<rest>(?:[.,][0-9]*)?(?:[eE][-+]?[0-9]+)?)\s?\p{Sc}?(?:(?<=^\(.*)\))?$")]
    private static partial Regex Dressed();
}
