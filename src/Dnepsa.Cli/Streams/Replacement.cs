namespace Dnepsa.Cli;

/// <summary>
/// A file that appears whole or not at all: it is written to a temporary file, which takes its place on commit. It is
/// refused, and keeps its owner and permissions, as with the shell's <c>&gt;</c>.
/// </summary>
/// <param name="name">What the user called it.</param>
/// <param name="target">Its path, which is no link.</param>
internal abstract class Replacement(string name, string target) : IDisposable
{
    public abstract Stream Stream { get; }

    protected string Name => name;

    protected string Target => target;

    /// <summary>Fails now, before any work is done, if the file cannot be written.</summary>
    public static Replacement Open(string name, string target) =>
        OperatingSystem.IsLinux() ? new LinuxReplacement(name, target) : new PortableReplacement(name, target);

    public abstract void Commit();

    public abstract void Dispose();

    protected static string TemporaryPathIn(string folder) => $"{folder}.dnepsa-{Path.GetRandomFileName()}";

    protected IOException CannotCreate(bool hasNoFolder) =>
        new($"{name}: {(hasNoFolder ? "its folder does not exist" : "cannot write in its folder")}");
}
