using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Dnepsa.Model;

/// <summary>What the caller may stop a solve by, and who hears of its progress.</summary>
internal readonly record struct Limits(long? Pivots, TimeSpan? Time, Action<SolveProgress>? Progress, CancellationToken Cancellation);

/// <summary>Counts a solve's pivots, keeps it to its limits and reports its progress.</summary>
internal sealed class Watch
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(100);

    private long _start;
    private long _pivotLimit;
    private TimeSpan? _timeLimit;
    private TimeSpan _nextReport;
    private CancellationToken _cancellation;
    private Action<SolveProgress>? _progress;
    private double _mostUnsent;

    // The part of the whole that the present work stands for, and how far it has come.
    private (double Reached, double From, double To)? _stage;

    public long Pivots { get; private set; }

    public StopReason Reason { get; private set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_start);

    public void Start(in Limits limits)
    {
        (_start, Pivots, Reason, _nextReport, _mostUnsent) = (Stopwatch.GetTimestamp(), 0, StopReason.None, TimeSpan.Zero, 0);
        (_pivotLimit, _timeLimit) = (limits.Pivots ?? long.MaxValue, limits.Time);
        (_cancellation, _progress, _stage) = (limits.Cancellation, limits.Progress, null);
    }

    /// <summary>Has the work from now on count as this part of the whole, within which progress never falls back.</summary>
    public void BeginStage(double from, double to) => (_stage, _mostUnsent) = ((from, from, to), 0);

    public void Finish() => (_cancellation, _progress) = (default, null);

    /// <summary>Stops the solve at its next look at the limits. It is for the progress callback to call.</summary>
    public void Cancel() => Reason = StopReason.Cancelled;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryCountPivot()
    {
        if (Pivots >= _pivotLimit)
        {
            Reason = StopReason.PivotLimit;
            return false;
        }

        Pivots++;
        return true;
    }

    /// <summary>For the gaps between phases, which have no progress to report.</summary>
    public bool IsOver()
    {
        Reason = Reason != StopReason.None ? Reason
            : _cancellation.IsCancellationRequested ? StopReason.Cancelled
            : _timeLimit is not null && Elapsed >= _timeLimit ? StopReason.TimeLimit
            : StopReason.None;
        return Reason != StopReason.None;
    }

    /// <param name="unsent">The supply that has yet to reach a demand, or another measure of what is left; NaN if there is none.</param>
    public bool ShouldStop(double unsent = double.NaN)
    {
        _mostUnsent = double.MaxNumber(_mostUnsent, unsent);
        if (_progress is not null && Elapsed is var elapsed && elapsed >= _nextReport)
        {
            _nextReport = elapsed + ReportInterval;
            double fraction = unsent < _mostUnsent ? 1 - (unsent / _mostUnsent) : 0;
            _stage = _stage is var (reached, from, to) ? (Math.Max(reached, from + (fraction * (to - from))), from, to) : null;
            _progress(new SolveProgress(Pivots, _stage?.Reached ?? fraction, elapsed));
        }

        return IsOver();
    }
}
