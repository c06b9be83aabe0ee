using CsCheck;

namespace Dnepsa.Tests.Library;

/// <summary>Quadratic costs against an arc for each unit.</summary>
[Parallelizable(ParallelScope.All)]
public class QuadraticProperties
{
    [Test]
    public void TheOptimumIsThatOfAnArcForEachUnit([Values] SupplyRule rule, [Values] bool hasTerminals) =>
        Gen.Select(Sample.Tied, Gen.Int)
            .Holds(120, drawn =>
            {
                Random random = new(drawn.Item2);
                Network network = Curved(drawn.Item1, random);
                SolveOptions options = new() { SupplyRule = rule };
                if (hasTerminals && network.NodeCount > 1)
                {
                    network.SetTerminals([0], [1]);
                    options = new() { Amount = rule == SupplyRule.Exact ? default(Number?) : random.Next(9) };
                }

                // Each later solve goes on from the last.
                Solver solver = new();
                for (int edit = 0; edit < 3 && network.ArcCount > 0; edit++)
                {
                    Solution solution = solver.Proven(network, options);
                    if (solution.Status != SolveStatus.Unbounded)
                    {
                        AssertSameAsUnits(network, options, solution);
                    }

                    network.SetQuadratic(random.Next(network.ArcCount), random.Next(3));
                    network.SetCost(random.Next(network.ArcCount), random.Next(-2, 9));
                }
            });

    [Test]
    public void HugeAndTinyNumbersAreProven([Values] SupplyRule rule) =>
        Gen.Select(Sample.Extreme, Gen.Int)
            .Holds(60, drawn =>
            {
                Random random = new(drawn.Item2);
                Network network = drawn.Item1.ToNetwork();
                for (int arc = 0; arc < network.ArcCount; arc += random.Next(1, 3))
                {
                    network.SetQuadratic(arc, random.Next(1, 100_000) / 1000m);
                }

                new Solver().Proven(network, new() { SupplyRule = rule });
            });

    [Test]
    public void RangesAndMarginalCostsCountTheCurve() =>
        Gen.Select(Sample.Tied, Gen.Int)
            .Holds(60, drawn =>
            {
                Network network = Curved(drawn.Item1, new Random(drawn.Item2));
                SensitivityProperties.CheckRanges(network, default, step: 0.125m);
                SensitivityProperties.CheckMarginalCosts(network);
            });

    [Test]
    public void TheWorkFollowsTheLogarithmOfTheFlows()
    {
        Assert.That(PivotsFor(1L << 50), Is.LessThan(4 * PivotsFor(1L << 25)));

        static long PivotsFor(long supply)
        {
            Network network = new Sample(
                [supply, 0, -supply],
                [
                    new(0, 1, 0, Network.Unlimited, 1),
                    new(1, 2, 0, Network.Unlimited, 2),
                    new(0, 2, 0, Network.Unlimited, 9),
                ]
            ).ToNetwork();
            for (int arc = 0; arc < 3; arc++)
            {
                network.SetQuadratic(arc, arc + 2);
            }

            return new Solver().Proven(network).Pivots;
        }
    }

    [Test]
    public void ACurveBoundsACycleOfNegativeCost()
    {
        Network network = new Sample(
            [0, 0],
            [new(0, 1, 0, Network.Unlimited, -1_000_000), new(1, 0, 0, Network.Unlimited, 0)]
        ).ToNetwork();
        network.SetQuadratic(1, 0.001m);
        Solution solution = new Solver().Proven(network);
        Assert.That(solution.Flows.ToArray(), Is.All.EqualTo(500_000_000));
        Assert.That(solution.GetPaths().Single().Cost, Is.EqualTo(solution.Cost));
    }

    [Test]
    public void TheCheckerSeesAUnitOnTheWrongArc()
    {
        Network network = new Sample([6, -6], [new(0, 1, 0, 9, 0), new(0, 1, 0, 9, 0)]).ToNetwork();
        network.SetQuadratic(0, 1);
        network.SetQuadratic(1, 2);
        Answers.Claim claim = Checker.ClaimOf(new Solver().Solve(network), network) with { Cost = null };
        Assert.That(claim.Flows, Is.EqualTo(new Number[] { 4, 2 }));
        Assert.That(Fault(claim with { Flows = [3, 3] }), Does.Contain("would gain"));
        Assert.That(
            Fault(claim with { Flows = [5, 1], Potentials = null }),
            Does.Contain("it costs 27, and the optimum is 24")
        );
        Assert.That(Fault(claim with { Flows = [4.5m, 1.5m] }), Does.Contain("whole numbers"));

        string? Fault(Answers.Claim wrong) => Checker.FindFault(network, SupplyRule.Exact, wrong);
    }

    [Test]
    public void WhatCannotHoldItRefusesIt()
    {
        Network network = new Sample([1, -1], [new(0, 1, 0, 9, 1)]).ToNetwork();
        Assert.That(
            Expect.Error<ArgumentException>(() => network.SetQuadratic(0, -1)),
            Does.Contain("quadratic[0] is -1")
        );
        network.SetQuadratic(0, 1);
        Assert.That(
            Expect.Error<ArgumentException>(() => Dimacs.Write(network, Stream.Null)),
            Does.Contain("quadratic")
        );
        network.SetUpper(0, 2.5);
        Assert.That(
            Expect.Error<ArgumentException>(() => new Solver().Solve(network)),
            Does.Match(@"upper\[0\] is 2.5.*smaller unit")
        );
    }

    private static Network Curved(Sample sample, Random random)
    {
        Network network = sample.ToNetwork();
        decimal unit = random.Next(2) == 0 ? 1 : 0.25m;
        for (int arc = 0; arc < network.ArcCount; arc++)
        {
            network.SetQuadratic(arc, random.Next(4) * unit);
        }

        return network;
    }

    // An unlimited arc gets units up to well beyond its flow. By convexity, no better flow hides past those.
    private static void AssertSameAsUnits(Network network, SolveOptions options, Solution solution)
    {
        Network units = network.Clone();
        Number offset = 0;
        for (int index = 0; index < network.ArcCount; index++)
        {
            (int tail, int head, Number cost, Number lower, Number? upper) = network.GetArc(index);
            Number quadratic = network.GetQuadratic(index);
            units.SetQuadratic(index, 0);
            if (quadratic == 0)
            {
                continue;
            }

            units.SetUpper(index, (long)lower);
            offset += quadratic * lower * lower;
            Number end = upper ?? (solution.Status == SolveStatus.Optimal ? solution.GetFlow(index) + 5 : 99);
            for (Number flow = lower; flow < end; flow += 1)
            {
                units.AddArc(tail, head, (decimal)(cost + (quadratic * ((2 * flow) + 1))), upper: 1m);
            }
        }

        Solution expected = new Solver().Solve(units, options);
        Assert.That(solution.Status, Is.EqualTo(expected.Status));
        Assert.That(solution.Status != SolveStatus.Optimal || solution.Cost == expected.Cost + offset);
    }
}
