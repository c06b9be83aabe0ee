using System.Runtime.InteropServices;
using Dnepsa.Foundation;

namespace Dnepsa.Cli;

/// <summary>
/// What a Linux file has beside its contents: owner, group, mode, and attributes such as its access list.
/// </summary>
internal static partial class FileIdentity
{
    // The kernel's limit on one attribute, and on the list of their names.
    private const int MostBytes = 1 << 16;
    private const int PermissionBits = 0x1ff;

    /// <summary>Gives a new file all that an old one has, so that it can take its place unnoticed.</summary>
    /// <returns>
    /// False if that is not allowed, or if the old file has a second name, which would keep the old contents.
    /// </returns>
    public static bool TryCopy(int from, int to)
    {
        if (Linux.Status(from) is not { Links: 1 } old)
        {
            return false;
        }

        // The access list comes before the mode, whose group bits would let the whole group in without it.
        return Linux.SetOwner(to, old.Owner, old.Group) == 0
            && TryCopyAttributes(from, to)
            && Linux.SetMode(to, old.Mode & PermissionBits) == 0;
    }

    private static bool TryCopyAttributes(int from, int to)
    {
        List<byte[]> wanted = AttributeNames(from);

        // The new file may have inherited an access list from its folder.
        foreach (byte[] name in AttributeNames(to))
        {
            bool isWanted = wanted.Any(other => other.AsSpan().SequenceEqual(name));
            if (!isWanted && RemoveAttribute(to, name) != 0)
            {
                return false;
            }
        }

        byte[] value = new byte[MostBytes];
        foreach (byte[] name in wanted)
        {
            nint length = GetAttribute(from, name, value, value.Length);
            if (length < 0 || SetAttribute(to, name, value, length, 0) != 0)
            {
                return false;
            }
        }

        return true;
    }

    // Each name ends in a zero. A file system without attributes gives none.
    private static List<byte[]> AttributeNames(int file)
    {
        byte[] all = new byte[MostBytes];
        nint length = ListAttributes(file, all, all.Length);
        List<byte[]> names = [];
        for (int start = 0; start < length; start += names[^1].Length)
        {
            int end = Array.IndexOf(all, (byte)0, start) + 1;
            names.Add(all[start..end]);
        }

        return names;
    }

    [LibraryImport("libc", EntryPoint = "flistxattr")]
    private static partial nint ListAttributes(int file, Span<byte> names, nint size);

    [LibraryImport("libc", EntryPoint = "fgetxattr")]
    private static partial nint GetAttribute(int file, byte[] name, Span<byte> value, nint size);

    [LibraryImport("libc", EntryPoint = "fsetxattr")]
    private static partial int SetAttribute(int file, byte[] name, byte[] value, nint size, int flags);

    [LibraryImport("libc", EntryPoint = "fremovexattr")]
    private static partial int RemoveAttribute(int file, byte[] name);
}
