namespace Dnepsa.Engine;

internal enum Advice
{
    Continue,
    SwitchPricing,
    Coarsen,
    Sample,
    HandOver,
    Flood,
}

/// <summary>DNEPSA's work so far. A look prices one arc, a move relabels one node, and a step follows one tree arc.</summary>
internal struct Tally
{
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
}

/// <summary>
/// Decides, from counted work and never from time, when another method would do better. Each alternative collects the
/// work that it would have saved, and is taken once that exceeds the price of changing to it.
/// </summary>
internal sealed class Strategy
{
    // The queue's looks jump about in memory and branch, so each is worth this many of the levels'.
    private const double QueueLook = 2.5;
    private const int GrainStep = 5;

    // Coarsening and sampling leave few pivots to make, however dear each is, so a hand-over must then wait longer.
    private const double PatienceAfterRestart = 8;

    private double _nodes;
    private double _arcs;
    private bool _mayCoarsen;
    private Tally _reviewed;
    private Tally _switched;
    private Tally _weighed;
    private Tally _paced;
    private Tally _ticked;
    private double _switchRegret;
    private double _switchPrice;
    private double _primalRegret;
    private double _patience;
    private double _earlierWork;
    private double _looksPerTick;
    private double _looksPerPivot;

    public Tuning Tuning { get; private set; } = Tuning.Default;

    public bool MayHandOver { get; set; }

    public bool MaySample { get; set; }

    public bool MayFlood { get; set; }

    /// <summary>The rounds that push-relabel may make.</summary>
    public long FloodRounds { get; private set; }

    /// <summary>The pivots that the primal simplex may make after a hand-over: several times what it ordinarily needs.</summary>
    public long PrimalPivots { get; private set; }

    /// <summary>Capacities are now rounded up to multiples of 2 to this power.</summary>
    public int GrainBits { get; private set; }

    public void Begin(int nodes, int arcs, Tuning tuning, bool mayHandOver)
    {
        (_nodes, _arcs, Tuning, MayHandOver) = (nodes, arcs, tuning, mayHandOver);
        PrimalPivots = mayHandOver ? (long)(tuning.PrimalPivotsPerElement * (_nodes + _arcs)) : long.MaxValue;
        (MayFlood, FloodRounds) = (mayHandOver, mayHandOver ? tuning.FloodRounds : long.MaxValue);
        (_mayCoarsen, GrainBits, _patience, _earlierWork, _reviewed) = (true, 0, 1, 0, default);
    }

    /// <summary>Starts the count afresh, for a run on a newly opened basis.</summary>
    public void BeginRun()
    {
        _earlierWork += Work(_reviewed);
        (_reviewed, _switched, _weighed, _paced, _ticked, _switchRegret, _primalRegret) = (default, default, default, default, default, 0, 0);
        _switchPrice = Tuning.SwitchPrice * (_arcs + _nodes);
    }

    public void RefineGrain() => GrainBits = Math.Max(0, GrainBits - GrainStep);

    public Advice Review(in Tally now, bool byQueue)
    {
        double pivots = now.Pivots - _reviewed.Pivots, moves = now.Moves - _reviewed.Moves, steps = now.Steps - _reviewed.Steps;
        double spent = Looks(now) - Looks(_reviewed);
        double otherPricing = byQueue
            ? (_looksPerTick * (now.Clock - _reviewed.Clock)) + (_looksPerPivot * pivots)
            : QueueLook * (2 * _arcs / _nodes) * ((1.5 * moves) + (15 * pivots));

        // The primal simplex takes about three pivots for each of these, and prices a block of about √m arcs in each.
        double primal = 3 * ((Math.Sqrt(_arcs) * pivots) + (1.5 * moves) + (3 * steps));
        _reviewed = now;
        _switchRegret = Math.Max(0, _switchRegret + spent - otherPricing);
        _primalRegret = Math.Max(0, _primalRegret + Math.Min(spent, otherPricing) - primal);

        // While the clock stands still, the pivots solve one maximum flow. If it is a small share of the work, there are many.
        _ticked = now.Clock == _ticked.Clock ? _ticked : now;
        if (MayFlood && Work(now) - Work(_ticked) > Tuning.FloodPrice * (_arcs + _nodes) + ((_earlierWork + Work(_ticked)) / 4))
        {
            (MayFlood, GrainBits) = (false, 0);
            return Advice.Flood;
        }

        // Ordinary problems take a few pivots for each node. Far more is the mark of a pathological one, such as Zadeh's.
        bool runaway = now.Pivots > 4 * (_arcs + _nodes);
        if (_mayCoarsen && (runaway ? Coarsen(now.Unsent) : CoarseningPays(now)))
        {
            return Advice.Coarsen;
        }

        double pivotsLeft = ProjectPivotsPerNode(now);
        if (MaySample && pivotsLeft > 4 * Tuning.SamplingPrice)
        {
            (MaySample, _patience) = (false, PatienceAfterRestart);
            return Advice.Sample;
        }

        double primalPrice = Tuning.HandOverPrice * _patience * ((2 * _arcs) + (1.5 * _nodes * Math.Sqrt(_arcs)));

        // The primal simplex is no cure for many pivots that fill arcs or move large subtrees, and seldom one on a sparse network.
        bool curable = 2 * now.Saturations < now.Pivots && now.Moves < Math.Sqrt(_arcs) * now.Pivots;
        bool tooMany = runaway || pivotsLeft > (_arcs >= Tuning.SampledDegree * _nodes ? 20 : 200) * Tuning.HandOverPrice;
        if (MayHandOver && ((tooMany && curable) || _primalRegret > primalPrice))
        {
            return Advice.HandOver;
        }

        if (_switchRegret <= _switchPrice)
        {
            return Advice.Continue;
        }

        _looksPerTick = (now.PartitionLooks - _switched.PartitionLooks) / Math.Max(1, now.Clock - _switched.Clock);
        _looksPerPivot = (double)(now.ScanLooks - _switched.ScanLooks) / (now.Pivots - _switched.Pivots);
        (_switched, _switchRegret, _switchPrice) = (now, 0, 1.5 * _switchPrice);
        return Advice.SwitchPricing;
    }

    private static double Looks(in Tally tally) => tally.PartitionLooks + tally.ScanLooks + (QueueLook * tally.QueueLooks);

    private static double Work(in Tally tally) => Looks(tally) + (2 * tally.Moves) + (4 * tally.Steps);

    // At the pace of the last stretch of pivots, or 0 within one. Pivots that fill an arc are left out: any method needs those.
    private double ProjectPivotsPerNode(in Tally now)
    {
        double pivots = (now.Pivots - now.Saturations - (_paced.Pivots - _paced.Saturations)) / _nodes, sent = _paced.Unsent - now.Unsent;
        bool isFirst = _paced.Pivots == 0;
        if (!isFirst && pivots < (MaySample ? Tuning.SamplingPrice : 2 * Tuning.HandOverPrice))
        {
            return 0;
        }

        _paced = now;
        return isFirst ? 0 : pivots * now.Unsent / sent;
    }

    // Capacity scaling pays when much is left to send, in dribbles that each fill the last of a large arc.
    private bool CoarseningPays(in Tally now)
    {
        if (_weighed.Pivots == 0 || now.Augmentations == 0)
        {
            _weighed = now;
        }

        double price = Tuning.CoarseningPrice, augmentations = now.Augmentations - _weighed.Augmentations;
        if (augmentations <= 100 * price)
        {
            return false;
        }

        Tally then = _weighed;
        _weighed = now;
        double sent = then.Unsent - now.Unsent, saturations = now.Saturations - then.Saturations;
        if (sent <= 0 || 4 * saturations <= augmentations)
        {
            return false;
        }

        double capacity = (now.SaturatedCapacity - then.SaturatedCapacity) / saturations;
        double work = Work(now) - Work(then);
        return capacity >= 32 * price * sent / augmentations && work * now.Unsent / sent >= 500 * price * _arcs
            && Coarsen(Math.Min(capacity, now.Unsent));
    }

    private bool Coarsen(double typicalFlow)
    {
        GrainBits = Math.ILogB(Math.Max(1, typicalFlow / 4));
        (_mayCoarsen, _patience) = GrainBits == 0 ? (true, _patience) : (false, PatienceAfterRestart);
        return GrainBits > 0;
    }
}
