using Microsoft.Win32.SafeHandles;

namespace Dnepsa.Foundation;

/// <summary>Opens the files that users name.</summary>
internal static class UserFile
{
    /// <summary>Opens a file for one unbuffered pass, with an error that names it.</summary>
    public static Stream OpenRead(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (OperatingSystem.IsLinux())
        {
            if (Linux.Status(path) is { IsFolder: true })
            {
                throw IsAFolder(path);
            }

            var descriptor = Linux.Open(path, Linux.ReadOnly);
            return descriptor >= 0
                ? new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.Read, bufferSize: 0)
                : throw Linux.Failure(path);
        }

        try
        {
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                bufferSize: 0
            );
        }
        catch (Exception error)
            when (error
                    is FileNotFoundException
                        or DirectoryNotFoundException
                        or UnauthorizedAccessException
                        or ArgumentException
            )
        {
            if (Directory.Exists(path))
            {
                throw IsAFolder(path);
            }

            throw error is UnauthorizedAccessException
                ? new IOException($"{path}: permission denied", error)
                : new FileNotFoundException($"{path}: no such file", path, error);
        }
    }

    /// <summary>Writes a temporary file beside it, which takes its place only once it is whole and on the disk.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        if (Directory.Exists(path))
        {
            throw IsAFolder(path);
        }

        if (OperatingSystem.IsLinux() && Linux.Status(path) is { IsRegular: false })
        {
            throw new IOException($"{path}: this is a device or a pipe, not a file");
        }

        FileInfo named = new(path);
        string target = named.LinkTarget is null ? named.FullName : named.ResolveLinkTarget(true)!.FullName;
        string temporary = Path.Join(Path.GetDirectoryName(target), $".dnepsa-{Path.GetRandomFileName()}");
        try
        {
            WriteNew(temporary, target, write);
            File.Move(temporary, target, overwrite: true);
        }
        catch (DirectoryNotFoundException error)
        {
            throw new IOException($"{path}: its folder does not exist", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{path} cannot be written: {error.Message}", error);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    public static bool Exists(string path) =>
        OperatingSystem.IsLinux() ? Linux.Status(path) is not null : Path.Exists(path);

    // It gets the permissions of the file that it is to replace, which must allow writing.
    private static void WriteNew(string path, string replaced, Action<Stream> write)
    {
        using FileStream file = new(path, FileMode.CreateNew, FileAccess.Write);
        if (!OperatingSystem.IsWindows() && File.Exists(replaced))
        {
            File.OpenHandle(replaced, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(replaced));
        }

        write(file);
        file.Flush(flushToDisk: true);
    }

    private static IOException IsAFolder(string path) => new($"{path}: this is a folder, not a file");
}
