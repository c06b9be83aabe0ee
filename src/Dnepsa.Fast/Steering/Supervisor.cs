using Dnepsa.Contract;

namespace Dnepsa.Steering;

/// <summary>What to do about a run that was ordered to yield.</summary>
internal enum Remedy
{
    PushRelabel,
    CapacityScaling,
    Sample,
    Primal,
}

/// <summary>
/// Puts DNEPSA's counted work before each rule in turn. It never reads a clock, so a solve repeats exactly. Each remedy
/// is taken at most once in a solve.
/// </summary>
internal sealed class Supervisor : ISupervisor
{
    // Capacity scaling and a sample leave few pivots to make, however dear each is, so a hand-over must then wait longer.
    private const double PatienceAfterRestart = 8;

    // Each rule's evidence is of one run.
    private StalledClock _stalledClock;
    private SmallAugmentations _smallAugmentations;
    private SlowProgress _slowProgress;
    private DearPivots _dearPivots;
    private WrongPricing _wrongPricing;

    private Setting _setting;
    private Tally _reviewed;
    private double _earlierWork;
    private double _patience;
    private bool _isFree;
    private bool _maySample;

    public Remedy Remedy { get; private set; }

    /// <summary>The bits that capacity scaling should round off at first; 0 until it is the remedy.</summary>
    public int CapacityBits { get; private set; }

    public bool MayUsePrimal { get; private set; }

    public bool MayPushRelabel { get; set; }

    /// <param name="job">The solve.</param>
    /// <param name="isFree">Whether the caller left the choice of engine open.</param>
    /// <param name="maySample">Whether the problem is dense enough for a sample.</param>
    public void Begin(Job job, bool isFree, bool maySample)
    {
        _setting = new(job.Problem.NodeCount, job.Problem.ArcCount, job.Tuning);
        _isFree = MayUsePrimal = MayPushRelabel = isFree;
        _maySample = maySample;
        CapacityBits = 0;
        _patience = 1;
        (_earlierWork, _reviewed) = (0, default);
    }

    /// <summary>Starts the evidence afresh, and returns the engine's budget: several times what it ordinarily needs.</summary>
    public long BeginRun(Algorithm engine)
    {
        _earlierWork += _reviewed.Work;
        _reviewed = default;
        _stalledClock = default;
        _smallAugmentations = default;
        _slowProgress = default;
        _dearPivots = default;
        _wrongPricing = new(_setting);
        MayUsePrimal &= engine != Algorithm.Primal;
        return !_isFree ? long.MaxValue
            : engine == Algorithm.PushRelabel ? _setting.Tuning.PushRelabelRounds
            : (long)(_setting.Tuning.PrimalPivotsPerElement * _setting.Elements);
    }

    public Order Review(in Tally now)
    {
        double leastLooks = _wrongPricing.Weigh(_setting, _reviewed, now);
        _dearPivots.Weigh(_setting, _reviewed, now, leastLooks);
        _reviewed = now;
        if (ChooseRemedy(now) is { } remedy)
        {
            Remedy = remedy;
            return Order.Yield;
        }

        return _wrongPricing.Fires(now) ? Order.SwitchPricing : Order.Continue;
    }

    private Remedy? ChooseRemedy(in Tally now)
    {
        if (_stalledClock.Fires(_setting, now, _earlierWork) && MayPushRelabel)
        {
            MayPushRelabel = false;
            return Remedy.PushRelabel;
        }

        if (CapacityBits == 0 && (CapacityBits = _smallAugmentations.BitsToRound(_setting, now)) > 0)
        {
            _patience = PatienceAfterRestart;
            return Remedy.CapacityScaling;
        }

        double pivotsLeft = _slowProgress.PivotsLeft(_setting, now, _maySample);
        if (_maySample && SlowProgress.CallsForSample(_setting, pivotsLeft))
        {
            (_maySample, _patience) = (false, PatienceAfterRestart);
            return Remedy.Sample;
        }

        return MayUsePrimal && (SlowProgress.CallsForPrimal(_setting, now, pivotsLeft) || _dearPivots.Fires(_setting, _patience))
            ? Remedy.Primal
            : null;
    }
}
