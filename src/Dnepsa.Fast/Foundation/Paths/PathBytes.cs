using System.Buffers;
using System.Text;

namespace Dnepsa.Foundation;

/// <summary>
/// A Linux path is bytes, in any encoding. In a string, each byte that is not UTF-8 is the lone surrogate U+DC00 plus
/// the byte, as in Python, so that it goes back to the kernel as it came.
/// </summary>
internal static class PathBytes
{
    private const int Escape = 0xDC00;

    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        StringBuilder text = new();
        for (int length; !bytes.IsEmpty; bytes = bytes[length..])
        {
            bool isText = Rune.DecodeFromUtf8(bytes, out Rune rune, out length) == OperationStatus.Done;
            length = isText ? length : 1;
            text.Append(isText ? rune.ToString() : $"{(char)(Escape + bytes[0])}");
        }

        return text.ToString();
    }

    /// <summary>With a closing zero.</summary>
    public static byte[] Encode(string path)
    {
        List<byte> bytes = [];
        for (int at = 0, length; at < path.Length; at += length)
        {
            bool isText = Rune.DecodeFromUtf16(path.AsSpan(at), out Rune rune, out length) == OperationStatus.Done;
            bytes.AddRange(
                isText || path[at] is < (char)(Escape + 0x80) or > (char)(Escape + 0xFF)
                    ? Encoding.UTF8.GetBytes(rune.ToString())
                    : [(byte)path[at]]
            );
        }

        return bytes.Contains(0) ? throw new FileNotFoundException($"{path}: no such file", path) : [.. bytes, 0];
    }
}
