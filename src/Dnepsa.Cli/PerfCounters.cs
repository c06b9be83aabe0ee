using System.Globalization;
using System.Runtime.InteropServices;
using Dnepsa.Formats;

namespace Dnepsa.Cli;

/// <summary>A counter's value, or why there is none.</summary>
internal readonly record struct CounterReading(string Name, long? Count, string? Fault);

/// <summary>
/// Counts the calling thread's events through Linux's perf_event_open: in user mode, but for the task clock, which the
/// kernel runs in both.
/// </summary>
internal sealed unsafe partial class PerfCounters : IDisposable
{
    private const uint Hardware = 0;
    private const uint Software = 1;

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
    private readonly (int Descriptor, string? Fault)[][] _counters =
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

    /// <summary>Runs the work on this thread, and returns what it counted.</summary>
    public IReadOnlyList<CounterReading> Measure(Action work)
    {
        Sample[] before = ReadAll();
        work();
        Sample[] after = ReadAll();
        return
        [
            .. Events.Select(
                (counter, i) =>
                    (_counters[i].Select(part => part.Fault).Max(), Scale(before[i], after[i])) switch
                    {
                        (null, { } count) => new CounterReading(counter.Name, count, null),
                        var (fault, _) => new CounterReading(
                            counter.Name,
                            null,
                            fault ?? "the kernel never scheduled the counter"
                        ),
                    }
            ),
        ];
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
        foreach ((int descriptor, _) in _counters.SelectMany(parts => parts).Where(counter => counter.Fault is null))
        {
            _ = Linux.Close(descriptor);
        }
    }

    private static (int, string?) Open(uint type, ulong counter)
    {
        const int NoSuchEvent = 2;
        const int NotPermitted = 1;
        const int AccessDenied = 13;
        const int CloseOnExec = 8;
        const ulong TimeEnabledAndRunning = 3;
        const ulong ExcludeKernelAndHypervisor = 0b110_0000;
        long call = RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => 298,
            Architecture.Arm64 => 241,
            _ => 0,
        };
        if (!OperatingSystem.IsLinux() || call == 0)
        {
            return (-1, "counters are read only on 64-bit Linux");
        }

        // The first version of perf_event_attr, which every kernel accepts.
        ulong* attributes = stackalloc ulong[8]
        {
            type | (64UL << 32),
            counter,
            0,
            0,
            TimeEnabledAndRunning,
            ExcludeKernelAndHypervisor,
            0,
            0,
        };
        int descriptor = (int)SystemCall(call, attributes, 0, -1, -1, CloseOnExec);
        int error = Marshal.GetLastPInvokeError();
        return (
            descriptor,
            descriptor >= 0
                ? null
                : error switch
                {
                    NoSuchEvent => "this machine has no hardware counters",
                    NotPermitted or AccessDenied => "perf_event_open is not permitted; see kernel.perf_event_paranoid",
                    _ => $"perf_event_open failed: {Marshal.GetPInvokeErrorMessage(error)}",
                }
        );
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

    private Sample[] ReadAll() => Array.ConvertAll(_counters, parts => Combine(
                parts.Select(counter =>
                {
                    Sample sample = default;
                    return
                        counter.Fault is null
                        && Linux.Read(
                            counter.Descriptor,
                            MemoryMarshal.AsBytes(new Span<Sample>(ref sample)),
                            sizeof(Sample)
                        ) == sizeof(Sample)
                        ? sample
                        : default;
                })
            ));

    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Sample(long Count, long Enabled, long Running);
}
