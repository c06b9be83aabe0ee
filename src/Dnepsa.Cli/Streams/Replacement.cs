using Dnepsa.Formats;

namespace Dnepsa.Cli;

/// <summary>A file that appears whole or not at all: it is written beside its place, and renamed on commit.</summary>
internal sealed class Replacement : IDisposable
{
    private const int OwnerOnly = 0x180;
    private const int Everyone = 0x1b6;
    private const int GroupBits = 0x38;

    private static readonly HashSet<string> Temporaries = [];
    private static bool _isEnding;

    private readonly string _name;
    private readonly string _target;
    private readonly string _temporary;
    private Stream? _stream;

    /// <summary>Fails now, before any work is done, if the file cannot be written.</summary>
    /// <param name="name">What the user called it.</param>
    /// <param name="target">Its path, which is no link.</param>
    public Replacement(string name, string target)
    {
        (_name, _target) = (name, target);
        _temporary = $"{OutputFile.FolderOf(target)}.dnepsa-{Path.GetRandomFileName()}";
        Create().Dispose();
        Remove();
    }

    public Stream Stream => _stream ??= Create();

    /// <summary>For a process that is about to end.</summary>
    public static void RemoveAll()
    {
        lock (Temporaries)
        {
            _isEnding = true;
            Temporaries.ToList().ForEach(Delete);
        }
    }

    public void Commit()
    {
        if (Stream is Descriptor file)
        {
            if (Linux.Status(_target) is { } old)
            {
                // What the old group could read, another must not.
                bool keepsGroup = Linux.SetOwner(file.Number, old.Owner, old.Group) == 0 || Linux.SetOwner(file.Number, uint.MaxValue, old.Group) == 0;
                _ = Linux.SetMode(file.Number, old.Mode & 0x1ff & ~(keepsGroup ? 0 : GroupBits));
            }

            const int Unsupported = 22;
            if ((Linux.Sync(file.Number) != 0 && Linux.Error != Unsupported) || Linux.Rename(PathBytes.Encode(_temporary), PathBytes.Encode(_target)) != 0)
            {
                throw Linux.Failure(_name);
            }

            return;
        }

        ((FileStream)Stream).Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(_temporary, _target, overwrite: true);
    }

    public void Dispose()
    {
        _stream?.Dispose();
        Remove();
    }

    private static void Delete(string path)
    {
        if (OperatingSystem.IsLinux())
        {
            _ = Linux.Unlink(PathBytes.Encode(path));
        }
        else
        {
            File.Delete(path);
        }
    }

    private void Remove()
    {
        lock (Temporaries)
        {
            if (Temporaries.Remove(_temporary))
            {
                Delete(_temporary);
            }
        }
    }

    private Stream Create()
    {
        lock (Temporaries)
        {
            Stream stream = _isEnding ? throw new OperationCanceledException() : OperatingSystem.IsLinux() ? CreateOnLinux() : CreateElsewhere();
            Temporaries.Add(_temporary);
            return stream;
        }
    }

    private Descriptor CreateOnLinux() =>
        Linux.Open(_temporary, Linux.WriteOnly | Linux.CreateNew, Linux.Status(_target)?.Mode & OwnerOnly ?? Everyone) is var number and >= 0
            ? new(number, _name, owns: true)
            : throw CannotWrite(Linux.Error == Linux.NoSuchFile);

    private FileStream CreateElsewhere()
    {
        FileStreamOptions options = new() { Mode = FileMode.CreateNew, Access = FileAccess.Write, Share = FileShare.Delete, BufferSize = 0 };
        if (!OperatingSystem.IsWindows() && File.Exists(_target))
        {
            options.UnixCreateMode = File.GetUnixFileMode(_target);
        }

        try
        {
            return new(_temporary, options);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotWrite(error is DirectoryNotFoundException);
        }
    }

    private IOException CannotWrite(bool hasNoFolder) => new($"{_name}: {(hasNoFolder ? "its folder does not exist" : "cannot write in its folder")}");
}
