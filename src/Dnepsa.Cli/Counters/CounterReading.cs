namespace Dnepsa.Cli.Counters;

/// <summary>A counter's value, or why there is none.</summary>
internal readonly record struct CounterReading(string Name, long? Count, string? Fault)
{
    /// <summary>What this system's counts take in.</summary>
    public static string Scope =>
        OperatingSystem.IsWindows()
            ? "Counts include kernel mode. They are of the solving thread, but page_faults are of the whole process."
            : "Counts are of user mode, on every thread of the solve, but task_clock_ns includes kernel time.";

    /// <summary>Runs the work, and returns a reading for each of <see cref="PerfCounters.Events"/>.</summary>
    public static IReadOnlyList<CounterReading> Measure(Action work)
    {
        if (OperatingSystem.IsWindows())
        {
            return WindowsCounters.Measure(work);
        }

        using PerfCounters counters = new();
        return counters.Measure(work);
    }
}
