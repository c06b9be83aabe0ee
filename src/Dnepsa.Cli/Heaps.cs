using System.Runtime;
using System.Runtime.InteropServices;

namespace Dnepsa.Cli;

/// <summary>
/// Fits the managed and the native heap to <c>ulimit -v</c>, so that running out is an error and not a crash or a hang.
/// </summary>
internal static partial class Heaps
{
    // Large arrays leave gaps in the range.
    private const long RangePerByte = 3;
    private const int MostArenas = -8;

    /// <summary>Call it before any thread is started.</summary>
    public static void Configure()
    {
        // A background collection hangs if there is no memory left for its thread.
        GCSettings.LatencyMode = GCLatencyMode.Batch;

        // The collector reserves half of the allowed addresses, and may not survive the end of that range. It does
        // survive a limit on the heap, so one is set where the range is smaller than the machine's memory.
        if (
            GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange") is long range
            && range > 0
            && range < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes
        )
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)(range / RangePerByte));
            GC.RefreshMemoryLimit();
            ShareOneArena();
        }
    }

    // glibc gives each thread 64 MB of addresses, and for a moment twice that, in which another thread's request can
    // fail.
    private static void ShareOneArena()
    {
        try
        {
            if (OperatingSystem.IsLinux())
            {
                _ = SetMallocOption(MostArenas, 1);
            }
        }
        catch (EntryPointNotFoundException)
        {
            // Other C libraries have neither the call nor the arenas.
        }
    }

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetMallocOption(int option, int value);
}
