using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Dnepsa.Cli;

/// <summary>
/// Turns the first Ctrl-C, SIGTERM or SIGHUP, or a closed output, into a cancellation. A second signal ends the process
/// at once, and so does the first if the output is stuck. No temporary file is left either way.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.25);
    private static readonly CancellationTokenSource Source = new();
    private static long _firstSignal;

    private readonly PosixSignalRegistration[] _registrations =
    [
        .. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT }.Select(signal =>
            PosixSignalRegistration.Create(signal, Handle)
        ),
    ];

    public static CancellationToken Token => Source.Token;

    /// <summary>
    /// Whether the output's reader has gone, as <c>head</c> does. That is no error, and nobody needs telling.
    /// </summary>
    public static bool ReaderHasLeft { get; private set; }

    /// <summary>Runs work that cannot be cancelled, and stops waiting for it on Ctrl-C.</summary>
    public static T Await<T>(Func<T> work) => Task.Run(work).WaitAsync(Token).GetAwaiter().GetResult();

    public static void NoteClosedPipe()
    {
        ReaderHasLeft = true;
        Source.Cancel();
    }

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());

    private static void Handle(PosixSignalContext context)
    {
        // A signal that follows at once is the same request: timeout sends one to the process and one to its group.
        long first = Interlocked.CompareExchange(ref _firstSignal, Stopwatch.GetTimestamp(), 0);
        context.Cancel =
            context.Signal != PosixSignal.SIGQUIT && (first == 0 || Stopwatch.GetElapsedTime(first) < Patience);
        if (!context.Cancel)
        {
            TemporaryFiles.DeleteAll();
            return;
        }

        Source.Cancel();
        Threads.TryWatch(EndIfStuck);
    }

    // A slow reader gets a few seconds to take the rest.
    private static void EndIfStuck()
    {
        for (int waits = 0; ; waits++)
        {
            long finished = Descriptor.FinishedWrites;
            Thread.Sleep(Patience);
            if (Descriptor.IsWaiting && (Descriptor.FinishedWrites == finished || waits > 8))
            {
                TemporaryFiles.DeleteAll();
                Environment.Exit(ExitCode.Limit);
            }
        }
    }
}
