using Dnepsa.Foundation;

namespace Dnepsa.Cli;

/// <summary>
/// The command line as the kernel has it. The runtime replaces bytes that are not UTF-8, which would name another file.
/// </summary>
internal static class RawArguments
{
    public static string[] Restore(string[] decoded)
    {
        const string Source = "/proc/self/cmdline";
        if (
            !OperatingSystem.IsLinux()
            || !decoded.Any(argument => argument.Contains('\uFFFD', StringComparison.Ordinal))
            || !UserFile.Exists(Source)
        )
        {
            return decoded;
        }

        using Stream file = UserFile.OpenRead(Source);
        using MemoryStream bytes = new();
        file.CopyTo(bytes);
        return PathBytes.Decode(bytes.ToArray()).Split('\0')[^(decoded.Length + 1)..^1];
    }
}
