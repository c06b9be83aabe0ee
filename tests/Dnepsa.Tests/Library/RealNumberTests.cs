using System.Numerics;
using CsCheck;

namespace Dnepsa.Tests.Library;

[Parallelizable(ParallelScope.All)]
public class RealNumberTests
{
    /// <summary>The doubles here are whole multiples of 2^-400, so the oracle's arithmetic on them is exact.</summary>
    private const int Bits = 400;

    private static readonly Gen<double> Costs = Gen.Frequency(
        (12, Gen.Select(Gen.Int[-200, 1000], Gen.OneOf(3.0, 7, 10, 1e6), (top, bottom) => top / bottom)),
        (2, Gen.OneOf(1e32, 2.5e31, 1e18, 1e-12)),
        (1, Gen.Const(0.0)));

    [Test]
    public void DecimalsAreSolvedExactly([Values] SupplyRule rule)
    {
        Solver solver = new();
        Gen.Select(Gen.OneOf(Sample.Tied, Sample.Extreme), Gen.Int[-30, 9], Gen.Int[-30, 9]).Holds(1000, scaled =>
        {
            (Sample sample, int costPower, int flowPower) = scaled;
            Network network = Text.Read($"p min {sample.Supplies.Length} {sample.Arcs.Length}\n"
                + string.Concat(sample.Supplies.Select((supply, node) => $"n {node + 1} {supply}e{Math.Min(flowPower, -1)}\n"))
                + string.Concat(sample.Arcs.Select(arc => $"a {arc.Tail + 1} {arc.Head + 1} {arc.Lower}e{Math.Min(flowPower, -1)} "
                    + $"{(arc.Upper == Network.Unlimited ? "inf" : $"{arc.Upper}e{Math.Min(flowPower, -1)}")} {arc.Cost}e{Math.Min(costPower, 5)}\n")));
            Solution solution = solver.Solve(network, new() { SupplyRule = rule });
            (SolveStatus status, BigInteger cost) = sample.ToReference().Solve(rule);
            if (solution.RoundOff == 0)
            {
                Assert.That((solution.Status, solution.ErrorBound), Is.EqualTo((status, 0.0)));
                Assert.That(status != SolveStatus.Optimal || solution.Cost == new Number(cost, Math.Min(costPower, 5) + Math.Min(flowPower, -1)));
                Assert.That(Checker.FindFault(network, solution), Is.Null);
            }
            else
            {
                // Only numbers with many digits are taken to carry round-off.
                Assert.That(sample.Arcs.SelectMany(arc => new[] { arc.Lower, arc.Upper }).Concat(sample.Supplies).Any(amount => amount is (> 1L << 36 and < long.MaxValue) or < -1L << 36));
            }
        });
    }

    [Test]
    public void DoublesAreWithinTheirErrorBoundOfTheRationalOptimum()
    {
        (Solver solver, int rounded) = (new(), 0);
        Gen.Select(Sample.Tied, Costs.Array[56], Gen.Int[-60, 20]).Holds(4000, drawn =>
        {
            (Sample sample, double[] costs, double unit) = (drawn.Item1, drawn.Item2[..drawn.Item1.Arcs.Length], Math.ScaleB(1, drawn.Item3));

            // A negative flow at a huge cost could cancel a positive one, and that is refused.
            costs = [.. costs.Select((cost, i) => sample.Arcs[i].Lower < 0 ? Math.Min(cost, 1000) : cost)];
            double[] lowers = [.. sample.Arcs.Select(arc => arc.Lower * unit)], supplies = [.. sample.Supplies.Select(supply => supply * unit)];
            double[] uppers = [.. sample.Arcs.Select(arc => arc.Upper == Network.Unlimited ? double.PositiveInfinity : arc.Upper * unit)], flows = new double[costs.Length];
            Solution solution = solver.Solve([.. sample.Arcs.Select(arc => arc.Tail)], [.. sample.Arcs.Select(arc => arc.Head)], lowers, uppers, costs, supplies, flows);
            Reference whole = sample.ToReference();
            (SolveStatus status, BigInteger cost) = (whole with { Arcs = [.. whole.Arcs.Select((arc, i) => arc with { Cost = Exact(costs[i]) })] }).Solve();
            Assert.That(solution.Status, Is.EqualTo(status));
            if (status == SolveStatus.Optimal)
            {
                int power = Bits - drawn.Item3;
                Number optimum = new(cost * BigInteger.Pow(5, power), -power);
                Assert.That((double)Number.Abs(solution.Cost - optimum), Is.LessThanOrEqualTo(solution.ErrorBound));
                Assert.That(solution.ErrorBound, Is.LessThanOrEqualTo(1e-9 * Math.Abs((double)optimum)));
                Assert.That(flows.Select((flow, i) => flow >= lowers[i] && flow <= uppers[i]), Is.All.True);
                rounded += solution.ErrorBound > 0 ? 1 : 0;
            }
        });
        Assert.That(rounded, Is.GreaterThan(100));
    }

    [Test]
    public void RoundOffInTheSuppliesAndBoundsIsNoShortage([Values] bool asDecimals, [Values(Algorithm.Auto, Algorithm.PushRelabel)] Algorithm algorithm)
    {
        (Solver solver, int adjusted) = (new(), 0);
        Gen.Select(Sample.Of(Gen.OneOf(0L, 1, 2, 5, 9, 1L << 60), Gen.Long[0, 9]), Gen.OneOf(3.0, 7, 0.3, 1e9 / 3)).Holds(3000, drawn =>
        {
            (Sample sample, double divisor) = drawn;
            double[] lowers = [.. sample.Arcs.Select(arc => arc.Lower / divisor)], supplies = [.. sample.Supplies.Select(supply => supply / divisor)];
            double[] uppers = [.. sample.Arcs.Select(arc => arc.Upper == Network.Unlimited ? double.PositiveInfinity : arc.Upper / divisor)];
            (SolveStatus status, BigInteger cost) = sample.ToReference().Solve();
            if (sample.Arcs.Any(arc => arc.Lower != 0 && arc.Cost > 9))
            {
                return;
            }

            Network network = new(supplies.Length);
            Array.ForEach([.. supplies.Index()], node => network.SetSupply(node.Index, node.Item));
            Array.ForEach([.. sample.Arcs.Index()], arc => network.AddArc(arc.Item.Tail, arc.Item.Head, arc.Item.Cost, uppers[arc.Index], lowers[arc.Index]));
            SolveOptions options = new() { Algorithm = algorithm };
            Solution solution = asDecimals ? solver.Proven(network, options) : solver.Solve(
                [.. network.Tails], [.. network.Heads], lowers, uppers, [.. sample.Arcs.Select(arc => (double)arc.Cost)], supplies, new double[lowers.Length], [], options);
            Assert.That(solution.Status, Is.EqualTo(status));
            if (status == SolveStatus.Optimal)
            {
                Assert.That((double)solution.Cost, Is.EqualTo((double)cost / divisor).Within(1e-9 * (Math.Abs((double)cost) + 1) / divisor));
                adjusted += solution.RoundOff > 0 ? 1 : 0;
            }
        });
        Assert.That(adjusted, Is.GreaterThan(100));
    }

    [TestCase("p min 2 1\nn 1 1\nn 2 -0.999999\na 1 2 0 inf 1", "0.000001")]
    [TestCase("p min 2 1\nn 1 1000000000000001\nn 2 -1000000000000000\na 1 2 0 inf 0.5", "1")]
    [TestCase("p min 2 1\nn 1 0.3333333333333333\nn 2 -0.3333333333333333\na 1 2 0 0.3333333 1", "0.0000000333333333")]
    public void ARealShortageIsNotRoundOff(string problem, string shortfall) =>
        Assert.That(new Solver().Proven(Text.Read(problem)).Shortfall.ToString(), Is.EqualTo(shortfall));

    [TestCase("p min 2 2\nn 1 0.1\nn 2 -0.1\na 1 2 0 1e300 1e-3\na 1 2 0 1 1e300", "0.0001")]
    [TestCase("p min 2 2\na 1 2 0 1e40 -1e-40\na 2 1 0 inf 0", "-1")]
    [TestCase("p min 2 1\nn 1 100000000000000000000\nn 2 -1e20\na 1 2 0 -1 3", "300000000000000000000")]
    [TestCase("p min 4 3\nn 1 1\nn 2 -1\na 1 2 0 1 1e60\na 3 4 0 inf -0.1\na 4 3 0 inf 0.1", "1000000000000000000000000000000000000000000000000000000000000")]
    [TestCase("p max 3 2\nn 1 s\nn 3 t\na 1 2 0.7\na 2 3 0.25", "0.25")]
    public void HugeAndTinyNumbersAreExact(string problem, string cost) => Assert.That(new Solver().Proven(Text.Read(problem)).Cost.ToString(), Is.EqualTo(cost));

    [TestCase("p min 3 3\nn 1 1\nn 3 -1\na 1 2 0 1 1e200\na 2 3 0 1 -1e200\na 1 3 0 1 1e-9")]
    [TestCase("p min 4 2\nn 1 1e60\nn 2 -1e60\nn 3 1e-9\nn 4 -1e-9\na 1 2 0 -1 0\na 3 4 0 -1 1")]
    [TestCase("p min 3 3\nn 1 1\nn 2 -1\na 1 2 0 1 0.2\na 1 2 0 1 0.1\na 3 1 0 1 -1e200")]
    public void WhatCannotBeSolvedCloselyIsRefused(string problem) =>
        Assert.That(() => new Solver().Solve(Text.Read(problem)), Throws.TypeOf<ArithmeticException>().With.Message.Contains("orders of magnitude"));

    [Test]
    public void NaNIsRefusedByIndex() => Assert.That(
        () => new Solver().Solve([0, 0], [1, 1], [], [1, double.NaN], [1.0, 1], [1, -1], new double[2]), Throws.ArgumentException.With.Message.Contains("upper[1] is NaN"));

    private static BigInteger Exact(double value) => new(Math.ScaleB(value, Bits));
}
