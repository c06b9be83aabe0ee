namespace Dnepsa.Cli;

/// <summary>A replacement through .NET's own file calls, for Windows and other systems.</summary>
internal sealed class PortableReplacement : Replacement
{
    private readonly string _temporaryPath;
    private readonly FileStream _temporary;

    public PortableReplacement(string name, string target)
        : base(name, target)
    {
        FileStreamOptions options = new()
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.Delete,
            BufferSize = 0,
        };
        if (File.Exists(target))
        {
            CheckWritable();
            if (!OperatingSystem.IsWindows())
            {
                options.UnixCreateMode = File.GetUnixFileMode(target);
            }
        }

        using Lock.Scope uninterrupted = TemporaryFiles.DelaySignals();
        string path = TemporaryPathIn(OutputFile.FolderOf(target));
        try
        {
            _temporary = new FileStream(path, options);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw CannotCreate(hasNoFolder: error is DirectoryNotFoundException);
        }

        _temporaryPath = TemporaryFiles.Add(path);
    }

    public override Stream Stream => _temporary;

    public override void Commit()
    {
        _temporary.Flush(flushToDisk: true);
        _temporary.Dispose();
        using Lock.Scope uninterrupted = TemporaryFiles.DelaySignals();
        if (File.Exists(Target))
        {
            // On Windows, this keeps the old file's access list.
            File.Replace(_temporaryPath, Target, destinationBackupFileName: null);
        }
        else
        {
            File.Move(_temporaryPath, Target);
        }
    }

    public override void Dispose()
    {
        _temporary.Dispose();
        TemporaryFiles.Delete(_temporaryPath);
    }

    private void CheckWritable()
    {
        try
        {
            File.OpenHandle(Target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete).Dispose();
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException($"{Name}: permission denied", error);
        }
    }
}
