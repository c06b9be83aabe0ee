using CommunityToolkit.HighPerformance;
using CsCheck;
using Dnepsa.Problems;

namespace Dnepsa.Tests.Library;

/// <summary>
/// Shortest paths, the sweep simplex, coarse-to-fine plans and points, each against the network engine on every cell.
/// </summary>
[Parallelizable(ParallelScope.All)]
public class PlanProperties
{
    private static readonly SolveOptions OnEveryCell = new() { Algorithm = Algorithm.Dnepsa };
    private static readonly Tuning ManyLevels = new()
    {
        SmallNodes = 0,
        CompleteNodes = 2,
        CoarsestNodes = 4,
        TakesAllAsGeometric = true,
        UsesShortestPaths = false,
    };

    private static readonly Dictionary<string, Tuning> Methods = new()
    {
        ["default"] = Tuning.Default,
        ["simplex"] = new() { UsesShortestPaths = false },
        ["paths"] = new() { SmallNodes = 0 },
        ["levels"] = ManyLevels,
        ["boxes"] = ManyLevels with { VisitPrice = 0 },
        ["leaps"] = ManyLevels with { AlwaysUsesDnepsa = true },
        ["turns"] = ManyLevels with { Budget = 1e-3 },
        ["ties"] = ManyLevels with { TiedShare = -1 },
    };

    private static IEnumerable<string> MethodNames => Methods.Keys;

    public enum Shape
    {
        Cloud,
        Lattice,
        Line,
        Outliers,
        Tiny,
    }

    [Test]
    public void DualsOfTinyCostsUnderARuleAreTheNearestDoubles(
        [Values("default", "levels", "coarse-start")] string tuning
    )
    {
        Gen.Double[0, 300]
            .Array[49]
            .Holds(40, exponents =>
            {
                double[] costs = [.. exponents.Select(exponent => -Math.Exp(-exponent))];
                SolveOptions options = new() { SupplyRule = SupplyRule.DemandAtMost, Tuning = Tunings.All[tuning] };
                Solution solution = new Solver().Transport(
                    new CommunityToolkit.HighPerformance.ReadOnlySpan2D<double>(costs, 7, 7),
                    [.. Enumerable.Repeat(0.02, 7)],
                    [.. Enumerable.Repeat(0.04, 7)],
                    options
                );
                double[] duals = new double[14];
                Hosting.Readout.CopyDuals(solution, duals.AsSpan(..7), duals.AsSpan(7..));
                Assert.That(
                    duals,
                    Is.EqualTo(
                        Enumerable
                            .Range(0, 14)
                            .Select(node =>
                                (double)(node < 7 ? solution.GetRowDual(node) : solution.GetColumnDual(node - 7))
                            )
                    )
                );
            });
    }

    [Test]
    public void PointsAreSolvedLikeTheirMatrix([Values] Metric metric, [Values] Shape shape)
    {
        Solver solver = new();
        Gen.Select(
                Gen.Int[1, 70],
                Gen.Int[1, 70],
                Gen.OneOf(Gen.Int[1, 3], Gen.Int[1, 20]),
                Gen.Enum<SupplyRule>(),
                Gen.Int
            )
            .Holds(80, drawn =>
            {
                (int rows, int columns, int dimensions, SupplyRule rule, int seed) = drawn;
                Random random = new(seed);
                double[] x = Points(random, shape, rows, dimensions),
                    y = Points(random, shape, columns, dimensions);
                double[] supply = Masses(random, rows, 1),
                    demand = Masses(random, columns, rule == SupplyRule.Exact ? 1 : 0.8 + (0.4 * random.NextDouble()));
                double[] cost = Distances(metric, x, y, dimensions);
                Solution expected = new Solver().Transport(
                    cost.AsSpan().AsSpan2D(rows, columns),
                    supply,
                    demand,
                    OnEveryCell with
                    {
                        SupplyRule = rule,
                    }
                );
                Solution solution = solver.TransportPoints(
                    x,
                    y,
                    dimensions,
                    metric,
                    supply,
                    demand,
                    new() { SupplyRule = rule, Tuning = Methods.Values.ElementAt(random.Next(Methods.Count)) }
                );
                AssertSame(solution, expected, cost, rows, columns);
            });
    }

    // Duals that suit every pair, and are tight on a plan that ships all, prove it optimal.
    [Test]
    public void PointsOnALineAreOptimalAtTheirExactDistances([Values] Metric metric, [Values] Shape shape) =>
        Gen.Select(Gen.Int[1, 20], Gen.Int[1, 20], Gen.Int)
            .Holds(40, drawn =>
            {
                (int rows, int columns, int seed) = drawn;
                Random random = new(seed);
                double[] x = Points(random, shape, rows, 1);
                double[] y = Points(random, shape, columns, 1);
                double[] supply = [.. x.Select(_ => (double)random.Next(4))];
                double[] demand = new double[columns];
                for (int unit = 0; unit < supply.Sum(); unit++)
                {
                    demand[random.Next(columns)]++;
                }

                Solution solution = new Solver().TransportPoints(
                    x,
                    y,
                    1,
                    metric,
                    supply,
                    demand,
                    new() { ExactDistances = true }
                );
                Shipment[] plan = solution.GetPlan();
                Assert.That(
                    x.Select((_, row) => plan.Where(cell => cell.Row == row).Sum(cell => (double)cell.Amount)),
                    Is.EqualTo(supply)
                );
                Assert.That(
                    y.Select((_, column) => plan.Where(cell => cell.Column == column).Sum(cell => (double)cell.Amount)),
                    Is.EqualTo(demand)
                );
                Assert.That(
                    Enumerable.Range(0, rows * columns).All(cell => Slack(cell / columns, cell % columns) >= 0)
                );
                Assert.That(plan.All(cell => Slack(cell.Row, cell.Column) == 0));
                Assert.That(
                    plan.Aggregate((Number)0, (sum, cell) => sum + (cell.Amount * Distance(cell.Row, cell.Column))),
                    Is.EqualTo(solution.Cost)
                );

                Number Slack(int row, int column) =>
                    Distance(row, column) - solution.GetRowDual(row) - solution.GetColumnDual(column);

                Number Distance(int row, int column)
                {
                    Number gap = Exact(x[row]) - Exact(y[column]);
                    return metric == Metric.SquaredEuclidean ? gap * gap : Number.Abs(gap);
                }
            });

    [Test]
    public void ALooseLimitOnPointsIsThatOfTheirMatrix(
        [Values(Shape.Cloud, Shape.Lattice)] Shape shape,
        [Values(0.3, 2, 30)] double limit
    ) =>
        Gen.Select(Gen.Int[70, 90], Gen.Int[70, 90], Gen.Bool, Gen.Int)
            .Holds(10, drawn =>
            {
                (int rows, int others, bool isSquare, int seed) = drawn;
                int columns = isSquare ? rows : others;
                Random random = new(seed);
                double[] x = Points(random, shape, rows, 2);
                double[] y = Points(random, shape, columns, 2);
                double[] cost = Distances(Metric.SquaredEuclidean, x, y, 2);
                double[] supply = [.. Enumerable.Repeat(0.75, rows)];
                double[] demand = [.. Enumerable.Repeat(0.75, columns)];
                SolveOptions options = new() { CostLimit = limit };
                Solution expected = new Solver().Transport(
                    cost.AsSpan().AsSpan2D(rows, columns),
                    supply,
                    demand,
                    options
                );
                Solution solution = new Solver().TransportPoints(
                    x,
                    y,
                    2,
                    Metric.SquaredEuclidean,
                    supply,
                    demand,
                    options
                );
                Number[] u = [.. Enumerable.Range(0, rows).Select(solution.GetRowDual)];
                Number[] v =
                [
                    .. Enumerable.Range(0, columns).Select(solution.GetColumnDual).Select(dual => dual < 0 ? dual : 0),
                ];
                Assert.That(u.All(dual => dual <= Exact(limit)));
                Assert.That(
                    Enumerable
                        .Range(0, cost.Length)
                        .All(cell => u[cell / columns] + v[cell % columns] <= Exact(cost[cell]))
                );
                Assert.That(Total(solution), Is.EqualTo(Total(expected)));
                Assert.That(u.Concat(v).Aggregate((sum, dual) => sum + dual) * 0.75m, Is.EqualTo(Total(expected)));

                Number Total(Solution solved) =>
                    Enumerable
                        .Range(0, rows)
                        .Aggregate(solved.Cost, (sum, row) => sum + (Exact(limit) * solved.GetLeftover(row)));
            });

    [Test]
    public void DoublesAreSolvedAlikeByEveryMethod(
        [Values] bool isAssignment,
        [ValueSource(nameof(MethodNames))] string method
    )
    {
        Solver solver = new();
        Gen.Select(Gen.Int[1, 40], Gen.Int[1, 40], Gen.Int[0, 7], Gen.Enum<SupplyRule>(), Gen.Int)
            .Holds(80, drawn =>
            {
                (int rows, int columns, int kind, SupplyRule rule, int seed) = drawn;
                Random random = new(seed);
                double[] cost =
                [
                    .. Enumerable
                        .Range(0, rows * columns)
                        .Select(_ =>
                            kind switch
                            {
                                0 => random.NextDouble() - 0.5,
                                1 => random.Next(9) / 10.0,
                                2 => Math.Pow(10, random.Next(-20, 20)) * random.NextDouble(),
                                3 => random.Next(3) == 0 ? double.PositiveInfinity : random.NextDouble(),
                                4 => random.Next(50) * double.Epsilon,
                                5 => Math.Pow(10, random.Next(-320, 280)) * (random.NextDouble() - 0.2),
                                6 => random.Next(4),
                                _ => random.Next(2) == 0 ? 1e18 : 1 + (random.Next(4) * Math.ScaleB(1, -52)),
                            }
                        ),
                ];
                double[] supply = Masses(random, rows, 1),
                    demand = Masses(random, columns, rule == SupplyRule.Exact ? 1 : 0.8 + (0.4 * random.NextDouble()));
                AssertSame(
                    Solve(solver, new() { Tuning = Methods[method] }),
                    Solve(new(), OnEveryCell),
                    cost,
                    rows,
                    columns
                );

                Solution Solve(Solver by, SolveOptions options) =>
                    isAssignment
                        ? by.Assign(cost.AsSpan().AsSpan2D(rows, columns), options with { SupplyRule = rule })
                        : by.Transport(
                            cost.AsSpan().AsSpan2D(rows, columns),
                            supply,
                            demand,
                            options with
                            {
                                SupplyRule = rule,
                            }
                        );
            });
    }

    [Test]
    public void LargerCloudsAreSolvedLikeTheirMatrix([Values] Metric metric, [Values(2, 9)] int dimensions)
    {
        // Enough for the race between sweeps and a leap.
        const int Rows = 700,
            Columns = 150;
        Random random = new(dimensions);
        (double[] x, double[] y) = (
            Points(random, Shape.Cloud, Rows, dimensions),
            Points(random, Shape.Cloud, Columns, dimensions)
        );
        (double[] supply, double[] demand, double[] cost) = (
            Masses(random, Rows, 1),
            Masses(random, Columns, 1),
            Distances(metric, x, y, dimensions)
        );
        Number expected = new Solver()
            .Transport(cost.AsSpan().AsSpan2D(Rows, Columns), supply, demand, OnEveryCell)
            .Cost;
        Assert.That(
            new Solver().Transport(cost.AsSpan().AsSpan2D(Rows, Columns), supply, demand).Cost,
            Is.EqualTo(expected)
        );
        Assert.That(new Solver().TransportPoints(x, y, dimensions, metric, supply, demand).Cost, Is.EqualTo(expected));
        Assert.That(new Solver().TransportPoints(y, x, dimensions, metric, demand, supply).Cost, Is.EqualTo(expected));
    }

    [Test]
    public void FloatsAreSolvedAsTheDoublesThatTheyAre() =>
        Gen.Select(Gen.Int[1, 30], Gen.Int[1, 30])
            .SelectMany(size => Gen.Float[-1, 1].Array2D[size.Item1, size.Item2])
            .Holds(200, cost =>
            {
                double[] wide = [.. cost.Cast<float>().Select(cell => (double)cell)];
                Assert.That(
                    new Solver().Assign(cost).Cost,
                    Is.EqualTo(new Solver().Assign(wide.AsSpan().AsSpan2D(cost.GetLength(0), cost.GetLength(1))).Cost)
                );
            });

    [TestCase(false, null, 7, new[] { 0, 1 })]
    [TestCase(true, null, 17, new[] { 1, 0 })]
    [TestCase(false, 5.0, 1, new[] { 0 })]
    [TestCase(true, 7.0, 17, new[] { 1, 0 })]
    public void MaximizingAndALimitChooseTheirOwnPairs(bool maximize, double? limit, int total, int[] columns)
    {
        SolveOptions options = new() { Maximize = maximize, CostLimit = limit };
        foreach (
            Solution solution in new[]
            {
                new Solver().Assign(
                    new long[,]
                    {
                        { 1, 9 },
                        { 8, 6 },
                    },
                    options
                ),
                new Solver().Assign(
                    new double[,]
                    {
                        { 1, 9 },
                        { 8, 6 },
                    },
                    options
                ),
            }
        )
        {
            Assert.That(solution.Cost, Is.EqualTo((Number)total));
            Assert.That(solution.GetPlan().Select(pair => pair.Column), Is.EqualTo(columns));
        }
    }

    [Test]
    public void ANaNIsRefusedByIndex() =>
        Assert.That(
            Expect.Error<ArgumentException>(() => new Solver().TransportPoints([0, 1, 2, 3], [0, 1, 2, double.NaN], 2)),
            Does.Contain("y[1, 1]")
        );

    [Test]
    public void ProgressOnPointsNeverFallsBack()
    {
        // Sleeping past the interval between reports makes the next one due.
        (Random random, List<double> fractions) = (new(1), []);
        SolveOptions options = new() { Tuning = ManyLevels, Progress = Dawdle };
        new Solver().TransportPoints(
            Points(random, Shape.Cloud, 16, 2),
            Points(random, Shape.Cloud, 16, 2),
            2,
            options: options
        );
        Assert.That(fractions, Is.Ordered.And.Some.InRange(0.01, 0.9));

        void Dawdle(SolveProgress progress)
        {
            fractions.Add(progress.Fraction);
            Thread.Sleep(110);
        }
    }

    [Test]
    public void ALimitStopsPoints()
    {
        Random random = new(1);
        Solution solution = new Solver().TransportPoints(
            Points(random, Shape.Cloud, 500, 2),
            Points(random, Shape.Cloud, 500, 2),
            2,
            options: new() { PivotLimit = 300 }
        );
        Assert.That((solution.Status, solution.StopReason), Is.EqualTo((SolveStatus.Limit, StopReason.PivotLimit)));
    }

    private static void AssertSame(Solution solution, Solution expected, double[] cost, int rows, int columns)
    {
        Assert.That(solution.Status, Is.EqualTo(expected.Status));
        if (solution.Status != SolveStatus.Optimal)
        {
            return;
        }

        Assert.That(solution.Cost, Is.EqualTo(expected.Cost));
        Number[] u = [.. Enumerable.Range(0, rows).Select(solution.GetRowDual)],
            v = [.. Enumerable.Range(0, columns).Select(solution.GetColumnDual)];
        Assert.That(
            Enumerable
                .Range(0, cost.Length)
                .Where(cell =>
                    double.IsFinite(cost[cell]) && u[cell / columns] + v[cell % columns] > Exact(cost[cell])
                ),
            Is.Empty
        );
        Assert.That(
            solution
                .GetPlan()
                .Where(cell => u[cell.Row] + v[cell.Column] != Exact(cost[(cell.Row * columns) + cell.Column])),
            Is.Empty
        );
        Assert.That(
            u.Concat(v).All(dual => dual.IsInteger)
                || solution.Algorithm != Algorithm.Primal
                || !cost.All(double.IsInteger),
            "Whole costs have whole duals."
        );
        Assert.That(solution.GetPlan(), Has.Length.LessThan(rows + columns));
    }

    private static Number Exact(double value) =>
        Foundation.Term.Binary(value) is var term
            ? new Foundation.Unit(IsBinary: true, term.Exponent).ToExact(term.Significand)
            : default;

    private static double[] Points(Random random, Shape shape, int count, int dimensions) =>
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(_ =>
                {
                    (double along, double scale) = (
                        random.NextDouble(),
                        shape == Shape.Outliers && random.Next(15) == 0 ? 1e9
                        : shape == Shape.Tiny ? 1e-160
                        : 1
                    );
                    return Enumerable
                        .Range(1, dimensions)
                        .Select(axis =>
                            shape switch
                            {
                                Shape.Lattice => random.Next(4),
                                Shape.Line => along * axis,
                                _ => scale * random.NextDouble(),
                            }
                        );
                }),
        ];

    private static double[] Masses(Random random, int count, double total)
    {
        bool areEqual = random.Next(3) == 0;
        double[] weights =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    areEqual ? 1
                    : i > 0 && random.Next(6) == 0 ? 0
                    : 0.01 + random.NextDouble()
                ),
        ];
        double sum = weights.Sum();
        return [.. weights.Select(weight => weight * total / sum)];
    }

    private static double[] Distances(Metric metric, double[] x, double[] y, int dimensions) =>
        [.. x.Chunk(dimensions).SelectMany(from => y.Chunk(dimensions).Select(to => Distance(metric, from, to)))];

    private static double Distance(Metric metric, ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double sum = 0;
        for (int axis = 0; axis < from.Length; axis++)
        {
            double gap = from[axis] - to[axis];
            sum += metric == Metric.Manhattan ? Math.Abs(gap) : gap * gap;
        }

        return metric == Metric.Euclidean ? Math.Sqrt(sum) : sum;
    }
}
