namespace Dnepsa.Contract;

/// <summary>Looks at a run's counted work from time to time, and says how it should go on.</summary>
internal interface ISupervisor
{
    Order Review(in Tally now);
}

internal enum Order
{
    Continue,
    SwitchPricing,
    Yield,
}

/// <summary>A run's work so far. A look prices one arc, a move relabels one node, and a step follows one tree arc.</summary>
internal struct Tally
{
    /// <summary>The queue's looks jump about in memory and branch, so each is worth this many of the levels'.</summary>
    public const double QueueLook = 2.5;

    public long Pivots;
    public long Moves;
    public long Steps;
    public long PartitionLooks;
    public long ScanLooks;
    public long QueueLooks;
    public long Augmentations;
    public long Saturations;
    public double SaturatedCapacity;
    public double Clock;
    public double Unsent;
    public bool ByQueue;

    public readonly double Looks => PartitionLooks + ScanLooks + (QueueLook * QueueLooks);

    /// <summary>In looks. A move takes about twice as long as one, and a step four times.</summary>
    public readonly double Work => Looks + (2 * Moves) + (4 * Steps);
}
