using Dnepsa.Foundation;

namespace Dnepsa.Cli;

/// <summary>
/// The temporary file has no name until the commit, where the file system allows, so that nothing can leave it behind.
/// If it cannot be made the old file's twin and renamed, its contents are copied into the old file instead.
/// </summary>
internal sealed class LinuxReplacement : Replacement
{
    private const int OwnerOnly = 0x180;
    private const int Everyone = 0x1b6;

    private readonly Descriptor _temporary;
    private string? _temporaryPath;

    public LinuxReplacement(string name, string target)
        : base(name, target)
    {
        using Descriptor? old = OpenTarget(Linux.WriteOnly);
        int number = Create(OutputFile.FolderOf(target), old is null ? Everyone : OwnerOnly);
        if (number < 0 && old is not null)
        {
            // A file may be writable in a folder that is not.
            number = Create(Path.GetTempPath(), OwnerOnly);
        }

        if (number < 0)
        {
            throw CannotCreate(hasNoFolder: Linux.Error == Linux.NoSuchFile);
        }

        _temporary = new Descriptor(number, name, owns: true);
    }

    public override Stream Stream => _temporary;

    public override void Commit()
    {
        Sync(_temporary);
        using Descriptor? old = OpenTarget(Linux.WriteOnly);
        using Lock.Scope uninterrupted = TemporaryFiles.DelaySignals();
        bool mayTakeItsPlace = old is null || FileIdentity.TryCopy(old.Number, _temporary.Number);
        if (!mayTakeItsPlace || !TryRename())
        {
            CopyIntoTarget();
        }
    }

    public override void Dispose()
    {
        _temporary.Dispose();
        TemporaryFiles.Delete(_temporaryPath);
    }

    // Returns a descriptor, or -1.
    private int Create(string folder, int mode)
    {
        int number = Linux.Open($"{folder}.", Linux.ReadWrite | Linux.Nameless, mode);
        if (number >= 0)
        {
            return number;
        }

        using Lock.Scope uninterrupted = TemporaryFiles.DelaySignals();
        string path = TemporaryPathIn(folder);
        number = Linux.Open(path, Linux.ReadWrite | Linux.CreateNew, mode);
        if (number >= 0)
        {
            _temporaryPath = TemporaryFiles.Add(path);
        }

        return number;
    }

    // Null if there is no such file.
    private Descriptor? OpenTarget(int flags)
    {
        int number = Linux.Open(Target, flags);
        if (number >= 0)
        {
            return new Descriptor(number, Name, owns: true);
        }

        return Linux.Error == Linux.NoSuchFile ? null : throw Linux.Failure(Name);
    }

    private bool TryRename()
    {
        if (_temporaryPath is null)
        {
            string path = TemporaryPathIn(OutputFile.FolderOf(Target));
            if (!Linux.TryLink(_temporary.Number, path))
            {
                return false;
            }

            _temporaryPath = TemporaryFiles.Add(path);
        }

        return Linux.Rename(PathBytes.Encode(_temporaryPath), PathBytes.Encode(Target)) == 0;
    }

    private void CopyIntoTarget()
    {
        const int Create = 0x40;
        int number = Linux.Open(Target, Linux.WriteOnly | Create | Linux.Truncate, Everyone);
        if (number < 0)
        {
            throw Linux.Failure(Name);
        }

        using Descriptor file = new(number, Name, owns: true);
        _ = Linux.Seek(_temporary.Number, 0, origin: 0);
        _temporary.CopyTo(file);
        Sync(file);
    }

    private void Sync(Descriptor file)
    {
        // Some file systems have nothing to synchronise, and say so by that error.
        if (Linux.Sync(file.Number) != 0 && Linux.Error != Linux.InvalidArgument)
        {
            throw Linux.Failure(Name);
        }
    }
}
