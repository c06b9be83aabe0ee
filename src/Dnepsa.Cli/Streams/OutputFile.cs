using Dnepsa.Foundation;

namespace Dnepsa.Cli;

/// <summary>
/// Where an output goes. A regular file is replaced whole, and a descriptor, a pipe or a device is written to.
/// </summary>
internal sealed class OutputFile : IDisposable
{
    private const int MostLinks = 40;

    private readonly Replacement? _replacement;
    private readonly Stream? _direct;

    // Equal for two names of one regular file, or of the place for one; null for anything else.
    private readonly object? _identity;

    /// <summary>Fails now, before any work is done, if the file cannot be written or is one of the inputs.</summary>
    /// <param name="path">Null or "-" for standard output.</param>
    /// <param name="inputs">The files that the run reads.</param>
    public OutputFile(string? path, params IEnumerable<string> inputs)
    {
        string name = path is null or "-" ? "standard output" : path;
        if (
            path is ""
            || (
                OperatingSystem.IsLinux()
                    ? path is not (null or "-") && Linux.Status(path) is { IsFolder: true }
                    : Directory.Exists(path)
            )
        )
        {
            throw new IOException($"{name}: the output must be a file, not a folder");
        }

        (_direct, string? target) = OperatingSystem.IsLinux()
            ? FindOnLinux(path ?? "-", name)
            : FindElsewhere(path ?? "-");
        if (target is not null)
        {
            _identity = IdentityOf(target);
        }
        else if (_direct is Descriptor file)
        {
            _identity = IdentityOf(Linux.Status(file.Number));
        }

        if (_identity is not null && inputs.Any(input => _identity.Equals(IdentityOfInput(input))))
        {
            throw new IOException($"{name}: the output would overwrite an input");
        }

        _replacement = target is null ? null : Replacement.Open(name, target);
    }

    public Stream Stream => _direct ?? _replacement!.Stream;

    /// <summary>
    /// With its closing separator; empty for the current one. It is left as written, for the kernel to resolve.
    /// </summary>
    public static string FolderOf(string path) => path[..^Path.GetFileName(path).Length];

    /// <exception cref="ArgumentException">One output would replace the file that another goes to.</exception>
    public static void CheckDistinct(params OutputFile?[] outputs)
    {
        if (
            outputs
                .OfType<OutputFile>()
                .Where(output => output._identity is not null)
                .GroupBy(output => output._identity)
                .Any(same => same.Count() > 1 && same.Any(output => output._replacement is not null))
        )
        {
            throw new ArgumentException("Two outputs are the same file.");
        }
    }

    /// <summary>Makes this the output without whose reader the run need not go on.</summary>
    public void AsMain() => (_direct as Descriptor)?.WatchReader();

    public void Commit() => _replacement?.Commit();

    public void Dispose()
    {
        _direct?.Dispose();
        _replacement?.Dispose();
    }

    private static (ulong, ulong)? IdentityOf(FileStatus? status) =>
        status is { IsRegular: true } file ? file.Identity : null;

    private static object? IdentityOf(string path)
    {
        if (!OperatingSystem.IsLinux())
        {
            return Resolve(path).ToUpperInvariant();
        }

        return Linux.Status(path) is { } status
            ? IdentityOf(status)
            : (Linux.Status($"{FolderOf(path)}.")?.Identity, Path.GetFileName(path));
    }

    private static string Resolve(string path) =>
        new FileInfo(path) is { Exists: true, LinkTarget: not null } link
            ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName
            : Path.GetFullPath(path);

    private static (Stream?, string?) FindElsewhere(string path)
    {
        if (path is "-" or "/dev/stdout")
        {
            return (Console.OpenStandardOutput(), null);
        }

        if (path is "/dev/stderr")
        {
            return (Console.OpenStandardError(), null);
        }

        var full = Path.GetFullPath(path);
        return (
            full.StartsWith("/dev/", StringComparison.Ordinal) || full.StartsWith(@"\\.\", StringComparison.Ordinal)
        )
            ? (new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0), null)
            : (null, Resolve(path));
    }

    // Follows links in the last component only, as far as a file or one of /proc's links to a descriptor.
    private static (Stream?, string?) FindOnLinux(string path, string name)
    {
        (ulong Device, ulong)? ownDescriptors = Linux.Status("/proc/self/fd")?.Identity;
        for (int links = 0; links < MostLinks; links++)
        {
            (ulong Device, ulong)? folder = Linux.Status($"{FolderOf(path)}.")?.Identity;
            bool isOurs =
                FolderOf(path) is "/dev/fd/" or "/proc/thread-self/fd/"
                || (folder is not null && folder == ownDescriptors);
            int number = path switch
            {
                "-" or "/dev/stdout" => 1,
                "/dev/stderr" => 2,
                _ => isOurs && int.TryParse(Path.GetFileName(path), out int n) ? n : -1,
            };
            if (number >= 0)
            {
                return (
                    Descriptor.IsInherited(number)
                        ? new Descriptor(number, name, owns: false)
                        : throw new IOException($"{name}: it is not open"),
                    null
                );
            }

            if (
                Linux.Status(path) is { } status
                && (!status.IsRegular || (folder is not null && folder?.Device == ownDescriptors?.Device))
            )
            {
                // Opening a pipe waits for its reader.
                return (Interrupt.Await(() => OpenDevice(path, name)), null);
            }

            if (Linux.LinkTarget(path) is not { } target)
            {
                return (null, path);
            }

            path = target.StartsWith('/') ? target : $"{FolderOf(path)}./{target}";
        }

        throw new IOException($"{name}: too many levels of symbolic links");
    }

    private static object? IdentityOfInput(string path)
    {
        if (path != "-")
        {
            return IdentityOf(path);
        }

        return OperatingSystem.IsLinux() ? IdentityOf(Linux.Status(0)) : null;
    }

    private static Descriptor OpenDevice(string path, string name)
    {
        int number = Linux.Open(path, Linux.WriteOnly | Linux.Append);
        return number >= 0 ? new Descriptor(number, name, owns: true) : throw Linux.Failure(name);
    }
}
