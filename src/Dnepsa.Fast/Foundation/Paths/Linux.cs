using System.Runtime.InteropServices;

namespace Dnepsa.Foundation;

/// <summary>What the kernel says of a file. Two names are the same file when their identities are.</summary>
internal readonly record struct FileStatus(
    (ulong Device, ulong Inode) Identity,
    int Mode,
    uint Owner,
    uint Group,
    uint Links
)
{
    public bool IsRegular => (Mode & 0xf000) == 0x8000;

    public bool IsFolder => (Mode & 0xf000) == 0x4000;

    public bool IsPipeOrSocket => (Mode & 0xf000) is 0x1000 or 0xc000;
}

/// <summary>
/// The kernel's own file calls. .NET's take <c>..</c> out of a path before links are followed, know only UTF-8, and
/// fail on another process's advisory lock.
/// </summary>
internal static unsafe partial class Linux
{
    public const int ReadOnly = 0;
    public const int WriteOnly = 1;
    public const int ReadWrite = 2;
    public const int CreateNew = 0xc0;
    public const int Truncate = 0x200;
    public const int Append = 0x400;

    public const int NoSuchFile = 2;
    public const int Interrupted = 4;
    public const int WouldBlock = 11;
    public const int InvalidArgument = 22;
    public const int BrokenPipe = 32;

    private const int CloseOnExec = 0x80000;
    private const int NoControllingTerminal = 0x100;
    private const int CurrentFolder = -100;
    private const int EmptyPath = 0x1000;

    public static int Error => Marshal.GetLastPInvokeError();

    /// <summary>The flag that opens a new file in a folder, with no name.</summary>
    public static int Nameless => RuntimeInformation.ProcessArchitecture == Architecture.X64 ? 0x410000 : 0x404000;

    /// <summary>Returns a descriptor, or -1.</summary>
    public static int Open(string path, int flags, int mode = 0)
    {
        byte[] bytes = PathBytes.Encode(path);
        int descriptor;
        do
        {
            descriptor = Open(bytes, flags | CloseOnExec | NoControllingTerminal, mode);
        } while (descriptor < 0 && Error == Interrupted);
        return descriptor;
    }

    /// <summary>Gives a file that was opened <see cref="Nameless"/> a name.</summary>
    public static bool TryLink(int descriptor, string path)
    {
        const int FollowLink = 0x400;
        byte[] file = PathBytes.Encode($"/proc/self/fd/{descriptor}");
        return LinkAt(CurrentFolder, file, CurrentFolder, PathBytes.Encode(path), FollowLink) == 0;
    }

    /// <summary>Follows links. Null if there is no such file.</summary>
    public static FileStatus? Status(string path) => Status(CurrentFolder, PathBytes.Encode(path), 0);

    public static FileStatus? Status(int descriptor) => Status(descriptor, [0], EmptyPath);

    /// <summary>Null if the path is not a link.</summary>
    public static string? LinkTarget(string path)
    {
        byte[] target = new byte[4096];
        var length = ReadLink(PathBytes.Encode(path), target, target.Length);
        return length > 0 ? PathBytes.Decode(target.AsSpan(0, (int)length)) : null;
    }

    /// <summary>The last call's error, about a path.</summary>
    public static IOException Failure(string path) =>
        Error switch
        {
            NoSuchFile => new FileNotFoundException($"{path}: no such file", path),
            var error => new IOException($"{path}: {Marshal.GetPInvokeErrorMessage(error).ToLowerInvariant()}"),
        };

    /// <summary>
    /// Waits until the descriptor is ready for the events, or has failed. Returns the events that came.
    /// </summary>
    public static int Wait(int descriptor, short events)
    {
        int* request = stackalloc int[] { descriptor, events };
        while (Poll(request, 1, -1) < 0 && Error == Interrupted) { }

        return request[1] >> 16;
    }

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, Span<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    public static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "lseek", SetLastError = true)]
    public static partial long Seek(int descriptor, long offset, int origin);

    [LibraryImport("libc", EntryPoint = "close", SetLastError = true)]
    public static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    public static partial int Sync(int descriptor);

    [LibraryImport("libc", EntryPoint = "fcntl", SetLastError = true)]
    public static partial int Control(int descriptor, int command, nint argument);

    [LibraryImport("libc", EntryPoint = "fchmod", SetLastError = true)]
    public static partial int SetMode(int descriptor, int mode);

    [LibraryImport("libc", EntryPoint = "fchown", SetLastError = true)]
    public static partial int SetOwner(int descriptor, uint owner, uint group);

    [LibraryImport("libc", EntryPoint = "rename", SetLastError = true)]
    public static partial int Rename(byte[] from, byte[] to);

    [LibraryImport("libc", EntryPoint = "unlink", SetLastError = true)]
    public static partial int Unlink(byte[] path);

    // Unlike stat, statx has one layout on every processor.
    private static FileStatus? Status(int folder, byte[] path, int flags)
    {
        const uint BasicFields = 0x7ff;
        byte* status = stackalloc byte[256];
        if (Statx(folder, path, flags, BasicFields, status) != 0)
        {
            return null;
        }

        return new FileStatus(
            Identity: (Device: *(ulong*)(status + 136), Inode: *(ulong*)(status + 32)),
            Mode: *(ushort*)(status + 28),
            Owner: *(uint*)(status + 20),
            Group: *(uint*)(status + 24),
            Links: *(uint*)(status + 16)
        );
    }

    [LibraryImport("libc", EntryPoint = "linkat", SetLastError = true)]
    private static partial int LinkAt(int fromFolder, byte[] from, int toFolder, byte[] to, int flags);

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true)]
    private static partial int Open(byte[] path, int flags, int mode);

    [LibraryImport("libc", EntryPoint = "statx", SetLastError = true)]
    private static partial int Statx(int folder, byte[] path, int flags, uint mask, byte* status);

    [LibraryImport("libc", EntryPoint = "readlink", SetLastError = true)]
    private static partial nint ReadLink(byte[] path, Span<byte> target, nint size);

    [LibraryImport("libc", EntryPoint = "poll", SetLastError = true)]
    private static partial int Poll(int* requests, nuint count, int timeout);
}
