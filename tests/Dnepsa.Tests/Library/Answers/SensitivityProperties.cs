using CsCheck;

namespace Dnepsa.Tests.Library;

/// <summary>Ranges, marginal costs and the arcs of a cut, against solving again.</summary>
[Parallelizable(ParallelScope.All)]
public class SensitivityProperties
{
    // Beyond any path's cost in the samples.
    private const long Far = 100_000;

    [Test]
    public void TheFlowIsOptimalAtEachEndOfARangeAndNotPastIt([Values] SupplyRule rule) =>
        Gen.Select(Sample.Tied, Gen.OneOf(Gen.Const(1m), Gen.Const(0.25m)))
            .Holds(150, drawn =>
            {
                (Sample sample, decimal unit) = drawn;
                Network network = sample.ToNetwork();
                for (int arc = 0; arc < network.ArcCount; arc++)
                {
                    network.SetCost(arc, sample.Arcs[arc].Cost * unit);
                }

                CheckRanges(network, new() { SupplyRule = rule }, unit / 2);
            });

    [Test]
    public void AMarginalCostIsThatOfOneMoreUnit() =>
        Gen.OneOf(Sample.Tied, Sample.Extreme).Holds(300, sample => CheckMarginalCosts(sample.ToNetwork()));

    [Test]
    public void TheBoundsOfTheCutsArcsAddUpToTheShortfall() => Sample.Tied.Holds(1000, sample =>
        {
            Solution solution = new Solver().Solve(sample.ToNetwork());
            CutArc[] arcs = solution.GetCutArcs();
            int[] cut = [.. solution.Cut];
            Assert.That(
                arcs.Select(each => each.Arc),
                Is.EquivalentTo(
                    Enumerable
                        .Range(0, sample.Arcs.Length)
                        .Where(arc => cut.Contains(sample.Arcs[arc].Tail) != cut.Contains(sample.Arcs[arc].Head))
                )
            );
            Assert.That(arcs.Select(each => Math.Abs((long)each.Bound)), Is.Ordered.Descending);
            long needed =
                cut.Sum(node => sample.Supplies[node])
                * (solution.Infeasibility == Infeasibility.TrappedSupply ? 1 : -1);
            long allowed = arcs.Sum(each => (long)(each.IsLower ? -each.Bound : each.Bound));
            Assert.That(needed - allowed, Is.EqualTo(cut.Length == 0 ? 0 : (long)solution.Shortfall));
        });

    [Test]
    public void AClosedArcHasThePriceAtWhichItWouldBeUsed()
    {
        Network network = new Sample([2, -2], [new(0, 1, 0, 9, 7)]).ToNetwork();
        int closed = network.AddArc(0, 1, double.PositiveInfinity);
        Solution solution = new Solver().Solve(network);
        Assert.That(solution.GetCostRange(closed), Is.EqualTo(new CostRange(7, null)));
        Assert.That(solution.GetCostRange(0), Is.EqualTo(new CostRange(null, null)));
        Assert.That(Expect.Error<ArgumentException>(() => solution.GetCostRange(2)), Does.Contain("no arc 2"));
        network.SetUpper(0, 8);
        Assert.That(Expect.Error<InvalidOperationException>(() => solution.GetCostRange(0)), Does.Contain("changed"));
    }

    [Test]
    public void ADetachedSolutionOutlastsItsSolverAndItsNetwork([Values] SupplyRule rule) =>
        Gen.OneOf(Sample.Tied, Sample.Extreme)
            .Holds(150, sample =>
            {
                Network network = sample.ToNetwork();
                Solver solver = new();
                Solution solution = solver.Solve(network, new() { SupplyRule = rule });
                Solution detached = solution.Detach();
                string expected = Describe(solution, sample);
                network.SetSupply(network.AddNode(), 0);
                network.RemoveNode(0);
                solver.Solve(network);

                string[] read = new string[3];
                Parallel.For(0, read.Length, reader => read[reader] = Describe(detached, sample));
                Assert.That(read, Is.All.EqualTo(expected));
                Assert.That(Checker.FindFault(sample.ToNetwork(), detached), Is.Null);
            });

    [Test]
    public void ADetachedPlanOutlastsItsSolver()
    {
        Solver solver = new();
        Solution detached = solver
            .Assign(
                new double[,]
                {
                    { 4, 1.5 },
                    { 2, 9 },
                },
                new() { CostLimit = 1.75 }
            )
            .Detach();
        solver.Assign(
            new long[,]
            {
                { 1 },
            }
        );
        Assert.That(detached.GetPlan(), Is.EqualTo(new Shipment[] { new(0, 1, 1) }));
        Assert.That(detached.GetRowDual(0) + detached.GetColumnDual(1), Is.EqualTo((Number)1.5m));
        Assert.That(detached.GetLeftover(1), Is.EqualTo((Number)1));
    }

    internal static void CheckRanges(Network network, SolveOptions options, decimal step)
    {
        Solution solution = new Solver().Solve(network, options);
        for (int arc = 0; solution.Status == SolveStatus.Optimal && arc < network.ArcCount; arc++)
        {
            (Number? least, Number? most) = solution.GetCostRange(arc);
            Assert.That(StaysOptimal(arc, least ?? -Far) && StaysOptimal(arc, most ?? Far));
            Assert.That(least is { } low && StaysOptimal(arc, low - step), Is.False);
            Assert.That(most is { } high && StaysOptimal(arc, high + step), Is.False);
        }

        bool StaysOptimal(int arc, Number cost)
        {
            Network changed = network.Clone();
            changed.SetCost(arc, (decimal)cost);
            Solution again = new Solver().Solve(changed, options);
            Number asItIs = solution.Cost + ((cost - network.GetArc(arc).Cost) * solution.GetFlow(arc));
            return again.Status == SolveStatus.Optimal && again.Cost == asItIs;
        }
    }

    internal static void CheckMarginalCosts(Network network)
    {
        Solution solution = new Solver().Solve(network);
        int nodes = Math.Min(network.NodeCount, 4);
        for (int pair = 0; solution.Status == SolveStatus.Optimal && pair < nodes * nodes; pair++)
        {
            (int from, int to) = Math.DivRem(pair, nodes);
            Network changed = network.Clone();
            changed.SetSupply(from, (long)changed.GetSupply(from) + 1);
            changed.SetSupply(to, (long)changed.GetSupply(to) - 1);
            Solution again = new Solver().Solve(changed);
            Number? expected = again.Status == SolveStatus.Optimal ? again.Cost - solution.Cost : default(Number?);
            Assert.That(solution.GetMarginalCost(from, to), Is.EqualTo(expected));
        }
    }

    private static string Describe(Solution solution, Sample sample)
    {
        List<object> facts =
        [
            solution.ToString(),
            .. solution.Cut.ToArray(),
            .. solution.Cycle.ToArray(),
            .. solution.GetCutArcs(),
        ];
        if (solution.Status == SolveStatus.Optimal)
        {
            IEnumerable<int> arcs = Enumerable.Range(0, sample.Arcs.Length);
            IEnumerable<int> nodes = Enumerable.Range(0, sample.Supplies.Length);
            facts.AddRange(
                arcs.Select(arc =>
                    $"{solution.GetFlow(arc)} {solution.GetReducedCost(arc)} {solution.GetCostRange(arc)}"
                )
            );
            facts.AddRange(nodes.Select(node => $"{solution.GetPotential(node)} {solution.GetLeftover(node)}"));
            facts.AddRange([solution.GetFlowValue(), solution.GetPaths().Length, .. solution.ChangedArcs.ToArray()]);
        }

        return string.Join(", ", facts);
    }
}
