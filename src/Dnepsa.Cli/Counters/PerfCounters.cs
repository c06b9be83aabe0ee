using System.Globalization;
using System.Runtime.InteropServices;
using Dnepsa.Foundation;

namespace Dnepsa.Cli.Counters;

/// <summary>
/// Counts events through Linux's perf_event_open, on the calling thread and on every thread that it then starts. They
/// are counted in user mode, but for the task clock, which the kernel runs in both.
/// </summary>
internal sealed unsafe partial class PerfCounters : IDisposable
{
    private const uint Hardware = 0;
    private const uint Software = 1;

    // Not an error number of Linux's.
    private const int OtherSystem = int.MaxValue;

    public static readonly IReadOnlyList<(string Name, uint Type, ulong Event)> Events =
    [
        ("cycles", Hardware, 0),
        ("instructions", Hardware, 1),
        ("cache_misses", Hardware, 3),
        ("branch_misses", Hardware, 5),
        ("task_clock_ns", Software, 1),
        ("page_faults", Software, 2),
    ];

    private static readonly ulong[] Cores = KindsOfCore("/sys/bus/event_source/devices");

    // For each event, a counter on each kind of core. Each runs only while the thread is on its kind.
    private readonly (int Descriptor, int Error)[][] _counters =
    [
        .. Events.Select(counter =>
            (counter.Type == Hardware ? Cores : [0])
                .Select(kind => Open(counter.Type, counter.Event | (kind << 32)))
                .ToArray()
        ),
    ];

    /// <summary>The number of each kind of core's counting unit on a hybrid processor; on any other, just 0.</summary>
    public static ulong[] KindsOfCore(string devices)
    {
        string[] units = Directory.Exists(devices)
            ? [.. Directory.GetDirectories(devices).Where(unit => File.Exists(Path.Join(unit, "cpus")))]
            : [];
        return units.Length < 2
            ? [0]
            :
            [
                .. units
                    .Select(unit =>
                        ulong.Parse(File.ReadAllText(Path.Join(unit, "type")), CultureInfo.InvariantCulture)
                    )
                    .Order(),
            ];
    }

    /// <summary>One event over all kinds of core. The counters are enabled together, and run in turns.</summary>
    public static Sample Combine(IEnumerable<Sample> samples) =>
        samples.Aggregate(
            (sum, next) => new(sum.Count + next.Count, Math.Max(sum.Enabled, next.Enabled), sum.Running + next.Running)
        );

    /// <summary>Runs the work on this thread, and returns what was counted.</summary>
    public IReadOnlyList<CounterReading> Measure(Action work)
    {
        Sample[] before = Array.ConvertAll(_counters, Read);
        work();
        Sample[] after = Array.ConvertAll(_counters, Read);
        List<CounterReading> readings = [];
        for (int i = 0; i < Events.Count; i++)
        {
            int error = _counters[i].Max(part => part.Error);
            long? count = error == 0 ? Scale(before[i], after[i]) : null;
            readings.Add(new(Events[i].Name, count, count is null ? Explain(error) : null));
        }

        return readings;
    }

    /// <summary>
    /// When more events are open than there are registers, each is counted part of the time, and scaled up here.
    /// </summary>
    public static long? Scale(Sample before, Sample after) =>
        after.Running == before.Running
            ? null
            : (long)(
                (Int128)(after.Count - before.Count)
                * (after.Enabled - before.Enabled)
                / (after.Running - before.Running)
            );

    public void Dispose()
    {
        foreach ((int descriptor, _) in _counters.SelectMany(parts => parts).Where(counter => counter.Error == 0))
        {
            _ = Linux.Close(descriptor);
        }
    }

    // Returns the descriptor, and the error number or 0.
    private static (int, int) Open(uint type, ulong counter)
    {
        const int CloseOnExec = 8;
        const ulong TimeEnabledAndRunning = 3;
        const ulong Inherit = 0b10;
        const ulong ExcludeKernelAndHypervisor = 0b110_0000;
        long call = RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 298,
            Architecture.Arm64 => 241,
            _ => 0,
        };
        if (!OperatingSystem.IsLinux() || call == 0)
        {
            return (-1, OtherSystem);
        }

        // The first version of perf_event_attr, which every kernel accepts.
        ulong* attributes = stackalloc ulong[8]
        {
            type | (64UL << 32),
            counter,
            0,
            0,
            TimeEnabledAndRunning,
            Inherit | ExcludeKernelAndHypervisor,
            0,
            0,
        };
        int descriptor = (int)SystemCall(call, attributes, 0, -1, -1, CloseOnExec);
        return (descriptor, descriptor >= 0 ? 0 : Marshal.GetLastPInvokeError());
    }

    [LibraryImport("libc", EntryPoint = "syscall", SetLastError = true)]
    private static partial long SystemCall(
        long number,
        ulong* attributes,
        long process,
        long cpu,
        long group,
        long flags
    );

    private static Sample Read((int Descriptor, int Error)[] parts)
    {
        Sample[] samples = new Sample[parts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            // A counter that cannot be read stays at zero, as if it had never run.
            if (parts[i].Error == 0)
            {
                _ = Linux.Read(parts[i].Descriptor, MemoryMarshal.AsBytes(samples.AsSpan(i, 1)), sizeof(Sample));
            }
        }

        return Combine(samples);
    }

    private string Explain(int error)
    {
        const int NotPermitted = 1;
        const int NoSuchEvent = 2;
        const int AccessDenied = 13;
        const int Invalid = 22;
        const int NotSupported = 95;
        bool hasHardware = _counters.Where((_, i) => Events[i].Type == Hardware).Any(parts => parts[0].Error == 0);
        return error switch
        {
            0 => "the kernel never scheduled the counter",
            OtherSystem => "counters are read only on Windows and 64-bit Linux",
            NoSuchEvent or Invalid or NotSupported when hasHardware => "this processor lacks the event",
            NoSuchEvent or NotSupported => "this machine has no hardware counters",
            NotPermitted or AccessDenied => "perf_event_open is not permitted; see kernel.perf_event_paranoid",
            _ => $"perf_event_open failed: {Marshal.GetPInvokeErrorMessage(error)}",
        };
    }

    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Sample(long Count, long Enabled, long Running);
}
