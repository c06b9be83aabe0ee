namespace Dnepsa.Contract;

/// <summary>Looks at a run's counted work from time to time, and says how it should go on.</summary>
internal interface ISupervisor
{
    Order Review(in WorkCounts now);
}

internal enum Order
{
    Continue,
    SwitchPricing,
    Yield,
}

/// <summary>
/// A run's work so far. A scan prices one arc, a relabel changes one node, and a step follows one tree arc.
/// </summary>
internal struct WorkCounts
{
    /// <summary>The queue's scans jump about in memory and branch, so each is worth this many of the levels'.</summary>
    public const double QueueScan = 2.5;

    public long Pivots;
    public long Relabels;
    public long Steps;
    public long PartitionScans;
    public long SearchScans;
    public long QueueScans;
    public long Augmentations;
    public long Saturations;
    public double SaturatedCapacity;
    public double Clock;
    public double Unsent;
    public bool ByQueue;

    public readonly double Scans => PartitionScans + SearchScans + (QueueScan * QueueScans);

    /// <summary>In scans. A relabel takes about twice as long as one, and a step four times.</summary>
    public readonly double Work => Scans + (2 * Relabels) + (4 * Steps);
}
