using System.Runtime.InteropServices;
using Dnepsa.Foundation;

namespace Dnepsa.Cli;

/// <summary>The temporary files that have a name. A signal that ends the process deletes them first.</summary>
internal static class TemporaryFiles
{
    // Linux's signals that end a process, from SIGUSR1 to SIGSYS and the real-time ones, but for faults and those that
    // Interrupt or the runtime handles.
    private static readonly int[] FatalSignals =
    [
        10,
        12,
        14,
        16,
        24,
        25,
        26,
        27,
        29,
        30,
        31,
        .. Enumerable.Range(35, 29),
    ];

    private static readonly Lock Gate = new();
    private static readonly HashSet<string> Paths = [];
    private static readonly List<PosixSignalRegistration> Registrations = [];
    private static bool _isEnding;

    /// <summary>Until the scope ends, a signal waits before it ends the process.</summary>
    /// <exception cref="OperationCanceledException">One is ending it already.</exception>
    public static Lock.Scope DelaySignals()
    {
        Lock.Scope scope = Gate.EnterScope();
        if (_isEnding)
        {
            scope.Dispose();
            throw new OperationCanceledException();
        }

        if (OperatingSystem.IsLinux() && Registrations.Count == 0)
        {
            foreach (int signal in FatalSignals)
            {
                Registrations.Add(PosixSignalRegistration.Create((PosixSignal)signal, _ => DeleteAll()));
            }
        }

        return scope;
    }

    /// <summary>
    /// Call it within the <see cref="DelaySignals"/> in which the file was made. It returns the path.
    /// </summary>
    public static string Add(string path)
    {
        Paths.Add(path);
        return path;
    }

    public static void Delete(string? path)
    {
        lock (Gate)
        {
            if (path is null || !Paths.Remove(path))
            {
                return;
            }

            if (OperatingSystem.IsLinux())
            {
                _ = Linux.Unlink(PathBytes.Encode(path));
            }
            else
            {
                File.Delete(path);
            }
        }
    }

    /// <summary>For a process that is about to end.</summary>
    public static void DeleteAll()
    {
        lock (Gate)
        {
            _isEnding = true;
            foreach (string path in Paths.ToArray())
            {
                Delete(path);
            }
        }
    }
}
