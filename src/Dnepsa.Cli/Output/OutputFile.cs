using System.Runtime.InteropServices;

namespace Dnepsa.Cli.Output;

/// <summary>
/// Standard output, or a file that appears whole or not at all: it is written beside its place, and renamed on commit.
/// </summary>
internal sealed partial class OutputFile : IDisposable
{
    private readonly string? _target;
    private readonly string? _temporary;
    private Stream? _stream;

    /// <summary>Fails now, before any work is done, if the file cannot be written or is one of the inputs.</summary>
    public OutputFile(string? path, params IEnumerable<string> inputs)
    {
        if (path is null or "-" or "/dev/stdout")
        {
            _stream = Console.OpenStandardOutput();
            return;
        }

        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new IOException($"{path}: the output must be a file, not a folder");
        }

        if (IsDeviceOrPipe(path))
        {
            _stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            return;
        }

        _target = Resolve(path);
        if (inputs.Any(input => File.Exists(input) && Resolve(input) == _target))
        {
            throw new IOException($"{path}: the output would overwrite an input");
        }

        _temporary = Path.Join(Path.GetDirectoryName(_target), $".dnepsa-{Path.GetRandomFileName()}");
        try
        {
            File.Create(_temporary, 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{path}: {(error is DirectoryNotFoundException ? "its folder does not exist" : "cannot write in its folder")}", error);
        }
    }

    public Stream Stream => _stream ??= new FileStream(_temporary!, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 0);

    public void Commit()
    {
        if (_temporary is null)
        {
            return;
        }

        ((FileStream)Stream).Flush(flushToDisk: true);
        Stream.Dispose();
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            File.SetUnixFileMode(_temporary, File.GetUnixFileMode(_target));
        }

        File.Move(_temporary, _target!, overwrite: true);
    }

    public void Dispose()
    {
        _stream?.Dispose();
        if (_temporary is not null && _stream is not null)
        {
            File.Delete(_temporary);
        }
    }

    private static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : Path.GetFullPath(path);

    // Renaming over /dev/null or a pipe would replace it. .NET does not tell a file's type, and statx has one layout everywhere.
    private static unsafe bool IsDeviceOrPipe(string path)
    {
        const int CurrentFolder = -100, WantType = 1, ModeOffset = 28, TypeMask = 0xf000, RegularFile = 0x8000;
        byte* status = stackalloc byte[256];
        return OperatingSystem.IsLinux()
            ? Statx(CurrentFolder, path, 0, WantType, status) == 0 && (*(ushort*)(status + ModeOffset) & TypeMask) != RegularFile
            : path.StartsWith("/dev/", StringComparison.Ordinal);
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static unsafe partial int Statx(int folder, string path, int flags, uint mask, byte* status);
}
