using System.Runtime;

namespace Dnepsa.Cli;

/// <summary>Makes a full managed heap an error under <c>ulimit -v</c>, where it would otherwise be a crash or a hang.</summary>
internal static class ManagedHeap
{
    // Large arrays leave gaps in the range.
    private const long RangePerByte = 3;

    public static void Configure()
    {
        // A background collection hangs if there is no memory left for its thread.
        GCSettings.LatencyMode = GCLatencyMode.Batch;

        // The collector reserves half of the allowed addresses, and may not survive the end of that range. It does
        // survive a limit on the heap, so one is set where the range is smaller than the machine's memory.
        if (GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange") is long range
            && range > 0 && range < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)(range / RangePerByte));
            GC.RefreshMemoryLimit();
        }
    }
}
