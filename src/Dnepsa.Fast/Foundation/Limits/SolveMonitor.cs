using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Dnepsa.Foundation;

/// <summary>What the caller may stop a solve by, who hears of its progress, and how many threads may work.</summary>
internal readonly record struct Limits(
    long? Pivots,
    TimeSpan? Time,
    Action<SolveProgress>? Progress,
    CancellationToken Cancellation,
    int Threads = 1
);

/// <summary>
/// The one way to stop a solve. <see cref="SolveMonitor"/> throws it, and the entry block of <c>Solver</c>
/// makes an outcome of it. On the way, an engine saves its potentials, so that the next solve can go on from them.
/// </summary>
internal sealed class SolveStoppedException() : Exception("The solve was stopped.");

/// <summary>
/// Counts a solve's pivots, reports its progress, and throws <see cref="SolveStoppedException"/> at a limit.
/// </summary>
internal sealed class SolveMonitor
{
    // Polls of this much work are about a millisecond apart.
    private const long WorkBetweenChecks = 1 << 17;

    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(100);

    private long _start;
    private long _pivotLimit;
    private TimeSpan? _timeLimit;
    private CancellationToken _cancellation;
    private Action<SolveProgress>? _progress;
    private TimeSpan _nextReport;
    private long _workToCheck;

    private double _fraction;
    private double _mostRemaining;
    private (double From, double To)? _stage;

    private volatile StopReason _reason;

    // While a team works: the caller's thread, which alone may check.
    private Thread? _checker;

    public long Pivots { get; private set; }

    /// <summary>The most that may work, the caller's among them.</summary>
    public int Threads { get; private set; }

    /// <summary>The engine that began last, which a stopped solve names.</summary>
    public Algorithm Engine { get; set; }

    public StopReason Reason => _reason;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_start);

    /// <summary>For tests: is called at every check and every poll, and may cancel there.</summary>
    public Action<SolveMonitor>? Probe { get; set; }

    public void Start(in Limits limits)
    {
        _start = Stopwatch.GetTimestamp();
        _pivotLimit = limits.Pivots ?? long.MaxValue;
        _timeLimit = limits.Time;
        _cancellation = limits.Cancellation;
        _progress = limits.Progress;
        _nextReport = TimeSpan.Zero;
        _workToCheck = 0;
        _fraction = 0;
        _mostRemaining = 0;
        _stage = null;
        Pivots = 0;
        Engine = Algorithm.Dnepsa;
        Threads = limits.Threads;
        _reason = StopReason.None;
    }

    /// <summary>Answers a question about a solution. Null if a limit stopped it: <see cref="Reason"/> says which.</summary>
    public T? TryWithin<T>(in Limits limits, Func<T> answer)
        where T : class
    {
        try
        {
            Start(limits);
            return answer();
        }
        catch (SolveStoppedException)
        {
            return null;
        }
        finally
        {
            Finish();
        }
    }

    /// <summary>Has a <see cref="Team"/> do a task, whose chunks may poll on any thread.</summary>
    public void Share(int teamSize, int chunks, Action<int, int> doChunk)
    {
        try
        {
            _checker = Thread.CurrentThread;
            Team.Run(teamSize, chunks, doChunk);
        }
        finally
        {
            _checker = null;
        }
    }

    /// <summary>Lets go of the caller's callback.</summary>
    public void Finish()
    {
        _cancellation = default;
        _progress = null;
    }

    /// <summary>
    /// Has the work from now on count as this part of the whole, within which progress never falls back.
    /// </summary>
    public void BeginStage(double from, double to)
    {
        _stage = (from, to);
        _fraction = from;
        _mostRemaining = 0;
    }

    /// <summary>Stops the solve at its next check. Any thread may call it.</summary>
    public void Cancel() => _reason = StopReason.Cancelled;

    /// <summary>Call it before the pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountPivot()
    {
        if (Pivots >= _pivotLimit)
        {
            Stop(StopReason.PivotLimit);
        }

        Pivots++;
    }

    /// <summary>For a loop: checks once in a while, and otherwise costs a subtraction.</summary>
    /// <param name="work">About the number of elements since the last call, each of a few nanoseconds.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Poll(long work = 1)
    {
        _workToCheck -= work;
        if (_workToCheck < 0)
        {
            Check();
        }
    }

    /// <summary>Notes how much is left, in any measure that falls to zero, and checks.</summary>
    public void ReportProgress(double remaining)
    {
        if (_progress is not null)
        {
            _mostRemaining = Math.Max(_mostRemaining, remaining);
            double done = remaining < _mostRemaining ? 1 - (remaining / _mostRemaining) : 0;
            _fraction = _stage is var (from, to) ? Math.Max(_fraction, from + (done * (to - from))) : done;
        }

        Check();
    }

    /// <summary>Calls the progress callback if that is due, and stops the solve if it has reached a limit.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Check()
    {
        if (_checker is not null && _checker != Thread.CurrentThread)
        {
            return;
        }

        _workToCheck = Probe is null ? WorkBetweenChecks : 0;
        Probe?.Invoke(this);
        TimeSpan elapsed = _progress is null && _timeLimit is null ? TimeSpan.Zero : Elapsed;
        if (_progress is not null && elapsed >= _nextReport)
        {
            _nextReport = elapsed + ReportInterval;
            _progress(new SolveProgress(Pivots, _fraction, elapsed));
        }

        if (Reason == StopReason.Cancelled || _cancellation.IsCancellationRequested)
        {
            Stop(StopReason.Cancelled);
        }

        if (elapsed >= _timeLimit)
        {
            Stop(StopReason.TimeLimit);
        }
    }

    [DoesNotReturn]
    private void Stop(StopReason reason)
    {
        _reason = reason;
        throw new SolveStoppedException();
    }
}
