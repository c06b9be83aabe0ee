using System.Runtime.InteropServices;

namespace Dnepsa.Cli.Counters;

/// <summary>What Windows tells a program without a driver: its thread's cycles and time, and its page faults.</summary>
internal static unsafe partial class WindowsCounters
{
    private const nint ThisProcess = -1;
    private const nint ThisThread = -2;

    private static readonly Dictionary<string, Func<long?>> Readers = new()
    {
        ["cycles"] = Cycles,
        ["task_clock_ns"] = Nanoseconds,
        ["page_faults"] = PageFaults,
    };

    public static IReadOnlyList<CounterReading> Measure(Action work)
    {
        Dictionary<string, long?> before = ReadAll();
        work();
        Dictionary<string, long?> after = ReadAll();
        List<CounterReading> readings = [];
        foreach ((string name, _, _) in PerfCounters.Events)
        {
            long? count = after.GetValueOrDefault(name) - before.GetValueOrDefault(name);
            string fault = Readers.ContainsKey(name)
                ? "this system did not give it"
                : "Windows gives it only to a tracer";
            readings.Add(new(name, count, count is null ? fault : null));
        }

        return readings;
    }

    private static Dictionary<string, long?> ReadAll() => Readers.ToDictionary(pair => pair.Key, pair => pair.Value());

    private static long? Cycles() => QueryThreadCycleTime(ThisThread, out long cycles) != 0 ? cycles : null;

    private static long? Nanoseconds() =>
        GetThreadTimes(ThisThread, out _, out _, out long kernel, out long user) != 0 ? 100 * (kernel + user) : null;

    private static long? PageFaults()
    {
        // PROCESS_MEMORY_COUNTERS has its size, the faults, and eight sizes of memory.
        const int Size = 72;
        uint* counters = stackalloc uint[Size / sizeof(uint)];
        return K32GetProcessMemoryInfo(ThisProcess, counters, Size) != 0 ? counters[1] : null;
    }

    [LibraryImport("kernel32")]
    private static partial int QueryThreadCycleTime(nint thread, out long cycles);

    [LibraryImport("kernel32")]
    private static partial int GetThreadTimes(
        nint thread,
        out long made,
        out long ended,
        out long kernel,
        out long user
    );

    [LibraryImport("kernel32")]
    private static partial int K32GetProcessMemoryInfo(nint process, uint* counters, int size);
}
