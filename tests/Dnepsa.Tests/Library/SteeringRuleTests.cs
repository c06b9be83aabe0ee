using Dnepsa.Contract;
using Dnepsa.Steering;

namespace Dnepsa.Tests.Library;

/// <summary>Each rule, on counts just short of its sign and just past it.</summary>
public class SteeringRuleTests
{
    private static readonly Setting Sparse = new(Nodes: 1000, Arcs: 10_000, Tuning.Default);

    [TestCase(500_000, 7, 0, false)]
    [TestCase(600_000, 7, 0, true)]
    [TestCase(600_000, 8, 0, false)]
    [TestCase(600_000, 7, 1e6, false)]
    public void AStalledClock(long looks, double clock, double earlierWork, bool fires)
    {
        StalledClock rule = default;
        Assert.That(rule.Fires(Sparse, new() { Clock = 7 }, earlierWork), Is.False);
        Assert.That(rule.Fires(Sparse, new() { Clock = clock, ScanLooks = looks }, earlierWork), Is.EqualTo(fires));
    }

    [TestCase(200, 4096, 1e6, 10)]
    [TestCase(40, 4096, 1e6, 0)]
    [TestCase(200, 16, 1e6, 0)]
    [TestCase(200, 4096, 1e4, 0)]
    public void SmallAugmentationsThatFillLargeArcs(long saturations, double capacity, double unsent, int bits)
    {
        SmallAugmentations rule = default;
        rule.BitsToRound(Sparse, new() { Pivots = 64, Unsent = unsent + 200 });
        Tally now = new() { Pivots = 500, Augmentations = 200, Saturations = saturations, SaturatedCapacity = saturations * capacity };
        Assert.That(rule.BitsToRound(Sparse, now with { Unsent = unsent, ScanLooks = 10_000 }), Is.EqualTo(bits));
    }

    [TestCase(900, false, false)]
    [TestCase(100, true, false)]
    [TestCase(1, true, true)]
    public void SlowProgressInSight(double sent, bool sample, bool primal)
    {
        SlowProgress rule = default;
        rule.PivotsLeft(Sparse, new() { Pivots = 64, Unsent = 1000 + sent }, maySample: true);
        Tally now = new() { Pivots = 1064, Unsent = 1000 };
        double left = rule.PivotsLeft(Sparse, now, maySample: true);
        Assert.That((SlowProgress.CallsForSample(Sparse, left), SlowProgress.CallsForPrimal(Sparse, now, left)), Is.EqualTo((sample, primal)));
        Assert.That(SlowProgress.CallsForPrimal(Sparse, now with { Saturations = 600 }, left), Is.False);
    }

    [TestCase(150_000, 1, false)]
    [TestCase(250_000, 1, true)]
    [TestCase(250_000, 8, false)]
    public void PivotsDearerThanThePrimalSimplexes(double looks, double patience, bool fires)
    {
        DearPivots rule = default;
        rule.Weigh(Sparse, default, new() { Pivots = 64 }, looks);
        Assert.That(rule.Fires(Sparse, patience), Is.EqualTo(fires));
    }

    [TestCase(150_000, 0, false)]
    [TestCase(200_000, 0, true)]
    [TestCase(200_000, 1000, false)]
    public void TheWrongPricing(long looks, long moves, bool fires)
    {
        WrongPricing rule = new(Sparse);
        Tally now = new() { Pivots = 64, ScanLooks = looks, Moves = moves };
        rule.Weigh(Sparse, default, now);
        Assert.That((rule.Fires(now), rule.Fires(now)), Is.EqualTo((fires, false)));
    }
}
