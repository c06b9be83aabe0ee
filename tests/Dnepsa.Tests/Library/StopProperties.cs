using CsCheck;

namespace Dnepsa.Tests.Library;

/// <summary>Stops solves at any of their checks, through the monitor's probe.</summary>
[Parallelizable(ParallelScope.All)]
public class StopProperties
{
    private static IEnumerable<string> TuningNames => Tunings.All.Keys;

    [Test]
    public void ASolverGoesOnFromAStopAnywhere([ValueSource(nameof(TuningNames))] string tuning, [Values] bool inTenths)
    {
        int stops = 0;
        Gen.Select(Gen.OneOf(Sample.Tied, Sample.Bipartite), Gen.Int[1, 120].Array[3], Gen.Enum<SupplyRule>())
            .Holds(150, drawn =>
            {
                (Sample sample, int[] moments, SupplyRule rule) = drawn;
                Network network = sample.ToNetwork();
                for (int arc = 0; inTenths && arc < network.ArcCount; arc++)
                {
                    network.SetCost(arc, sample.Arcs[arc].Cost * 0.1);
                }

                Solver solver = new();
                SolveOptions options = new() { SupplyRule = rule, Tuning = Tunings.All[tuning] };
                foreach (int moment in moments)
                {
                    StopAt(solver, moment);
                    stops += solver.Solve(network, options).StopReason == StopReason.Cancelled ? 1 : 0;
                }

                solver.Monitor.Probe = null;
                Assert.That(
                    $"{solver.Proven(network, options).Status}",
                    Is.EqualTo($"{new Solver().Solve(network, options).Status}")
                );
            });
        Assert.That(stops, Is.GreaterThan(30));
    }

    [Test]
    public void AnotherEngineGoesOnFromAStopAnywhere([Values(Algorithm.Primal, Algorithm.CostScaling)] Algorithm engine)
    {
        int stops = 0;
        Gen.Select(Sample.Tied, Gen.Int[1, 200])
            .Holds(1500, drawn =>
            {
                Network network = drawn.Item1.ToNetwork();
                Solver solver = new();
                StopAt(solver, drawn.Item2);
                stops += solver.Solve(network, new() { Algorithm = engine }).Status == SolveStatus.Limit ? 1 : 0;
                solver.Monitor.Probe = null;
                Assert.That(solver.Proven(network).Outcome(), Is.EqualTo(new Solver().Solve(network).Outcome()));
            });
        Assert.That(stops, Is.GreaterThan(100));
    }

    [Test]
    public void AMaximumFlowGoesOnFromAStopAnywhere([Values(1, -1)] double searchBudget)
    {
        int stops = 0;
        Gen.Select(
                Sample.Of(Gen.Const(0L), Gen.Long[0, 9], mostNodes: 12),
                Gen.Int[1, 400].Array[3],
                Gen.Enum<SupplyRule>()
            )
            .Holds(400, drawn =>
            {
                (Sample sample, int[] moments, SupplyRule rule) = drawn;
                Network network = sample.ToNetwork();
                Solver solver = new();
                SolveOptions options = new()
                {
                    SupplyRule = rule,
                    Tuning = new() { SearchBudget = searchBudget },
                };
                foreach (int moment in moments)
                {
                    StopAt(solver, moment);
                    stops += solver.Solve(network, options).StopReason == StopReason.Cancelled ? 1 : 0;
                    network.AddArc(network.AddNode(), 0, cost: moment % 5 == 0 ? 1 : 0, upper: 2);
                }

                solver.Monitor.Probe = null;
                Assert.That(
                    solver.Proven(network, options).Outcome(),
                    Is.EqualTo(new Solver().Solve(network, options).Outcome())
                );
            });
        Assert.That(stops, Is.GreaterThan(100));
    }

    [Test]
    public void PointsAreStoppedWhileTheyAreChecked()
    {
        double[] points = [.. Enumerable.Repeat(1.0, 1000), double.NaN];
        Solver solver = new();
        StopAt(solver, 500);
        Assert.That(solver.TransportPoints(points, points, dimensions: 1).Status, Is.EqualTo(SolveStatus.Limit));
    }

    [Test]
    public void AMatrixIsSolvedAfterAStopAnywhere([ValueSource(nameof(TuningNames))] string tuning)
    {
        Random random = new(1);
        double[,] costs = new double[12, 12];
        for (int cell = 0; cell < costs.Length; cell++)
        {
            costs[cell / 12, cell % 12] = Math.Exp(-40 * random.NextDouble());
        }

        Solver solver = new();
        SolveOptions options = new() { Tuning = Tunings.All[tuning] };
        Number optimum = solver.Assign(costs, options).Cost;
        Solution solution = default;
        for (int moment = 1; solution.Status == SolveStatus.Limit; moment += 1 + (moment / 8))
        {
            StopAt(solver, moment);
            solution = solver.Assign(costs, options);
        }

        Assert.That(solution.Cost, Is.EqualTo(optimum));
    }

    internal static void StopAt(Solver solver, int moment) =>
        solver.Monitor.Probe = monitor =>
        {
            if (--moment == 0)
            {
                monitor.Cancel();
            }
        };
}
