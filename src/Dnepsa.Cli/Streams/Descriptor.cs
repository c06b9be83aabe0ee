using Dnepsa.Formats;

namespace Dnepsa.Cli;

/// <summary>A Linux descriptor to write to, as it is: at its own offset, so that it appends where the shell asked for that.</summary>
internal sealed class Descriptor(int number, string name, bool owns) : ForwardStream
{
    private static int _waiting;
    private static long _finishedWrites;

    private readonly bool _mayBlock = Linux.Status(number) is not { IsRegular: true };
    private bool _isClosed;
    private bool _isDisposed;

    /// <summary>Whether some write to a pipe or a device is under way.</summary>
    public static bool IsWaiting => Volatile.Read(ref _waiting) > 0;

    public static long FinishedWrites => Volatile.Read(ref _finishedWrites);

    public int Number => number;

    /// <summary>Whether the run has no purpose once this pipe is closed. Otherwise what is written to it is dropped.</summary>
    public bool EndsTheRun { get; private set; }

    public override bool CanRead => false;

    public override bool CanWrite => true;

    /// <summary>Whether the caller passed this descriptor on. The runtime's own, which take the place of closed ones, are never inherited.</summary>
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

    public override int Read(Span<byte> buffer) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        const short Writable = 4;
        while (!buffer.IsEmpty && !_isClosed)
        {
            Interlocked.Add(ref _waiting, _mayBlock ? 1 : 0);
            nint written = Linux.Write(number, buffer, buffer.Length);
            int error = written < 0 ? Linux.Error : 0;
            _ = error == Linux.WouldBlock ? Linux.Wait(number, Writable) : 0;
            Interlocked.Add(ref _waiting, _mayBlock ? -1 : 0);
            Interlocked.Increment(ref _finishedWrites);
            _isClosed = error == Linux.BrokenPipe;
            buffer = error is 0 or Linux.WouldBlock or Linux.Interrupted or Linux.BrokenPipe ? buffer[(int)Math.Max(0, written)..] : throw Linux.Failure(name);
        }

        if (_isClosed && EndsTheRun)
        {
            Interrupt.NoteClosedPipe();
        }
    }

    protected override void Dispose(bool disposing)
    {
        _ = owns && !_isDisposed ? Linux.Close(number) : 0;
        _isDisposed = true;
        base.Dispose(disposing);
    }
}
