using CommunityToolkit.HighPerformance;
using CsCheck;
using Dnepsa.Problems;

namespace Dnepsa.Tests.Library;

/// <summary>An amount, against a dummy node that has only so much.</summary>
[Parallelizable(ParallelScope.All)]
public class AmountProperties
{
    public enum Form
    {
        Whole,
        Real,
        Sparse,
        Points,
    }

    // Tiny matrices then take the way of large ones too.
    private static readonly Tuning[] Ways =
    [
        Tuning.Default,
        Tuning.Default with
        {
            TakesAllAsGeometric = true,
            CompleteNodes = 4,
            CoarsestNodes = 4,
            SmallNodes = 0,
        },
    ];

    [Test]
    public void ANetworkShipsAsFromOneSource([Values] bool hasTerminals) =>
        Gen.Select(Sample.Tied.Where(sample => sample.Supplies.Length > 1), Gen.Int[0, 40].Array[3])
            .Holds(300, drawn =>
            {
                Network network = drawn.Item1.ToNetwork();
                if (hasTerminals)
                {
                    network.SetTerminals([0], [1]);
                }

                // Each solve goes on from the last, with and without an amount.
                Solver solver = new();
                foreach (int quarters in drawn.Item2)
                {
                    SolveOptions options = new() { SupplyRule = SupplyRule.ShipMost };
                    Solution solution = solver.Proven(network, options with { Amount = quarters / 4m });
                    Solution expected = new Solver().Solve(Fed(network, quarters / 4m), options);
                    Assert.That(solution.Status, Is.EqualTo(expected.Status));
                    if (solution.Status == SolveStatus.Optimal)
                    {
                        Assert.That(
                            (solution.Cost, solution.GetFlowValue()),
                            Is.EqualTo((expected.Cost, expected.GetFlowValue()))
                        );
                        Number[] outflows = network.OutflowsOf(solution.GetFlow);
                        Assert.That(
                            outflows.Select(
                                (outflow, node) => outflow + solution.GetLeftover(node) - network.GetSupply(node)
                            ),
                            Is.All.EqualTo((Number)0)
                        );
                        Answers.Claim claim = Checker.ClaimOf(solution, network) with { MinCut = solution.GetMinCut() };
                        Assert.That(Checker.FindFault(network, SupplyRule.ShipMost, claim, quarters / 4m), Is.Null);
                    }

                    if (quarters % 2 == 0)
                    {
                        solver.Proven(network, options);
                    }
                }
            });

    [Test]
    public void AMatrixShipsAsFromOneSource([Values] Form form) => Gen.Int.Holds(250, seed =>
        {
            Random random = new(seed);
            (int rows, int columns) = (random.Next(1, 14), random.Next(1, 14));
            double[] x = Draw(random, 2 * rows, 6);
            double[] y = Draw(random, 2 * columns, 6);
            double[] cost = Draw(random, rows * columns, 12);
            int forbidden = random.Next(3) * 3;
            for (int cell = 0; cell < cost.Length; cell++)
            {
                (int row, int column) = Math.DivRem(cell, columns);
                double distance =
                    Math.Abs(x[2 * row] - y[2 * column]) + Math.Abs(x[(2 * row) + 1] - y[(2 * column) + 1]);
                double drawn = random.Next(10) < forbidden ? double.PositiveInfinity : cost[cell] - 3;
                cost[cell] = form == Form.Points ? distance : drawn;
            }

            (double[] supply, double[] demand) = (Draw(random, rows, 4), Draw(random, columns, 4));
            decimal amount = random.Next(60) / 4m;
            double? limit = random.Next(4) == 0 ? random.Next(6) : null;
            SolveOptions options = new()
            {
                Amount = amount,
                CostLimit = limit,
                Tuning = Ways[random.Next(Ways.Length)],
            };
            Solver solver = new();
            int[] starts = [.. Enumerable.Range(0, rows + 1).Select(row => row * columns)];
            int[] places = [.. cost.Select((_, cell) => cell % columns)];
            Solution solution = form switch
            {
                Form.Whole => solver.Transport(
                    Whole(cost).AsSpan().AsSpan2D(rows, columns),
                    Whole(supply),
                    Whole(demand),
                    options
                ),
                Form.Real => solver.Transport(cost.AsSpan().AsSpan2D(rows, columns), supply, demand, options),
                Form.Sparse => solver.TransportSparse(starts, places, cost, supply, demand, options),
                _ => solver.TransportPoints(x, y, 2, Metric.Manhattan, supply, demand, options),
            };

            Shipment[] plan = solution.GetPlan();
            var shipped = (decimal)plan.Sum(cell => (double)cell.Amount);
            Assert.That(
                plan.Sum(cell => cost[(cell.Row * columns) + cell.Column] * (double)cell.Amount),
                Is.EqualTo((double)solution.Cost)
            );
            Assert.That(
                supply.Select(
                    (mass, row) => mass - plan.Where(cell => cell.Row == row).Sum(cell => (double)cell.Amount)
                ),
                Is.EqualTo(supply.Select((_, row) => (double)solution.GetLeftover(row))).And.All.AtLeast(0)
            );
            Assert.That(
                demand.Select(
                    (mass, column) => mass - plan.Where(cell => cell.Column == column).Sum(cell => (double)cell.Amount)
                ),
                Is.All.AtLeast(0)
            );

            // Under a limit, the dummy may also send past the matrix at that price.
            Network fed = Fed(ToNetwork(cost, supply, demand), amount);
            if (limit is { } price)
            {
                int bypass = fed.AddNode();
                fed.SetSupply(bypass, -amount);
                fed.AddArc(rows + columns, bypass, price);
            }

            Solution expected = new Solver().Solve(fed, new() { SupplyRule = SupplyRule.ShipMost });
            Assert.That(solution.Cost + ((decimal)(limit ?? 0) * (amount - shipped)), Is.EqualTo(expected.Cost));
            Assert.That(shipped, limit is null ? Is.EqualTo((decimal)expected.GetFlowValue()) : Is.AtMost(amount));
        });

    [Test]
    public void AMaximumFlowStopsAtTheAmount([Values(2, 5, 9)] long amount)
    {
        (long[] flow, bool[] side) = (new long[3], new bool[3]);
        Solution solution = new Solver().MaxFlow(
            [0, 1, 0],
            [1, 2, 2],
            [9, 2, 4],
            [0],
            [2],
            side,
            flow,
            new() { Amount = amount }
        );
        Assert.That(((long)solution.Cost, flow[1] + flow[2]), Is.EqualTo((Math.Min(amount, 6), Math.Min(amount, 6))));
        Assert.That(side, Is.EqualTo(new[] { amount > 6, amount > 6, false }));
    }

    [Test]
    public void TheBestPairsAreMade()
    {
        long[,] scores =
        {
            { 9, 8, 0 },
            { 8, 1, 0 },
            { 0, 0, 2 },
        };
        Assert.That(
            new long[] { 1, 2, 3 }.Select(pairs =>
                (long)new Solver().Assign(scores, new() { Maximize = true, Amount = pairs }).Cost
            ),
            Is.EqualTo([9, 16, 18])
        );
        Assert.That(
            Expect.Error<ArgumentException>(() => new Solver().Assign(scores, new() { Amount = 1.5m })),
            Does.Contain("whole number")
        );
        Assert.That(
            Expect.Error<ArgumentException>(() => new Solver().Solve(new Network(), new() { Amount = 1 })),
            Does.Contain("ships the most")
        );
    }

    private static double[] Draw(Random random, int count, int values) =>
        [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(values))];

    private static long[] Whole(double[] values) => Array.ConvertAll(values, long.CreateSaturating);

    private static Network ToNetwork(double[] cost, double[] supply, double[] demand)
    {
        Network network = new();
        foreach (double mass in supply.Concat(demand.Select(mass => -mass)))
        {
            network.SetSupply(network.AddNode(), mass);
        }

        for (int cell = 0; cell < cost.Length; cell++)
        {
            network.AddArc(cell / demand.Length, supply.Length + (cell % demand.Length), cost[cell]);
        }

        return network;
    }

    private static Network Fed(Network network, decimal amount)
    {
        Network fed = network.Clone();
        int dummy = fed.AddNode();
        fed.SetSupply(dummy, amount);
        foreach (int source in Enumerable.Range(0, dummy).Where(node => network.GetSupply(node) > 0))
        {
            fed.AddArc(dummy, source, 0, upper: (long)network.GetSupply(source));
            fed.SetSupply(source, 0);
        }

        return fed;
    }
}
