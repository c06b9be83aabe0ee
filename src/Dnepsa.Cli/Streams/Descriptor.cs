using Dnepsa.Files.Formats;
using Dnepsa.Foundation;

namespace Dnepsa.Cli;

/// <summary>
/// A Linux descriptor, as it is: at its own offset, so that it appends where the shell asked for that, and waited for
/// if it does not block.
/// </summary>
internal sealed class Descriptor(int number, string name, bool owns) : ForwardStream
{
    private const short Readable = 1;
    private const short Writable = 4;

    private static int _waiting;
    private static long _finishedWrites;

    private readonly bool _mayBlock = Linux.Status(number) is not { IsRegular: true };
    private bool _isClosed;
    private bool _isDisposed;

    /// <summary>Whether some write to a pipe or a device is under way.</summary>
    public static bool IsWaiting => Volatile.Read(ref _waiting) > 0;

    public static long FinishedWrites => Volatile.Read(ref _finishedWrites);

    public int Number => number;

    /// <summary>
    /// Whether the run has no purpose once this pipe is closed. Otherwise what is written to it is dropped.
    /// </summary>
    public bool EndsTheRun { get; private set; }

    public override bool CanWrite => true;

    /// <summary>
    /// Whether the caller passed this descriptor on. The runtime's own, which take the place of closed ones, are never
    /// inherited.
    /// </summary>
    public static bool IsInherited(int number)
    {
        const int GetFlags = 1;
        return Linux.Control(number, GetFlags, 0) == 0;
    }

    /// <summary>Ends the run as soon as the pipe's reader leaves, even in the middle of a long solve.</summary>
    public void WatchReader()
    {
        const int Failed = 0x8 | 0x10;
        EndsTheRun = true;
        if (Linux.Status(number) is { IsPipeOrSocket: true })
        {
            Threads.TryWatch(Watch);
        }

        // A short run ends as it would have, with its own exit code.
        void Watch()
        {
            Thread.Sleep(200);
            if ((Linux.Wait(number, 0) & Failed) != 0)
            {
                Interrupt.NoteClosedPipe();
            }
        }
    }

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            nint count = Linux.Read(number, buffer, buffer.Length);
            if (count >= 0)
            {
                return (int)count;
            }

            WaitOrFail(Readable);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty && !_isClosed)
        {
            int waiters = _mayBlock ? 1 : 0;
            Interlocked.Add(ref _waiting, waiters);
            try
            {
                buffer = buffer[WriteSome(buffer)..];
            }
            finally
            {
                Interlocked.Add(ref _waiting, -waiters);
                Interlocked.Increment(ref _finishedWrites);
            }
        }

        if (_isClosed && EndsTheRun)
        {
            Interrupt.NoteClosedPipe();
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (owns && !_isDisposed)
        {
            _ = Linux.Close(number);
        }

        _isDisposed = true;
        base.Dispose(disposing);
    }

    // Returns the number of bytes that were taken.
    private int WriteSome(ReadOnlySpan<byte> buffer)
    {
        nint count = Linux.Write(number, buffer, buffer.Length);
        if (count >= 0)
        {
            return (int)count;
        }

        _isClosed = Linux.Error == Linux.BrokenPipe;
        if (!_isClosed)
        {
            WaitOrFail(Writable);
        }

        return 0;
    }

    // After a call that failed: returns once it is worth trying again.
    private void WaitOrFail(short readiness)
    {
        if (Linux.Error == Linux.WouldBlock)
        {
            Linux.Wait(number, readiness);
        }
        else if (Linux.Error != Linux.Interrupted)
        {
            throw Linux.Failure(name);
        }
    }
}
