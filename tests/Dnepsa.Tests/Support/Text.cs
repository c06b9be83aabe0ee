using System.Text;

namespace Dnepsa.Tests.Support;

internal static class Text
{
    public static Network Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    public static Network Read(byte[] bytes) => Dimacs.ReadAll(new MemoryStream(bytes), "test").Single();

    public static string Write(Network network)
    {
        using MemoryStream stream = new();
        Dimacs.Write(network, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using MemoryStream packed = new();
        using (System.IO.Compression.GZipStream stream = new(packed, System.IO.Compression.CompressionLevel.Fastest))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }

    public static string[] Lines(this string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
