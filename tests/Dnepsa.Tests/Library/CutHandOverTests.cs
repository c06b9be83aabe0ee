using CsCheck;
using Dnepsa.Contract;
using Dnepsa.Generators;
using Dnepsa.MaxFlow;
using Dnepsa.Memory;

namespace Dnepsa.Tests.Library;

/// <summary>When a maximum flow's search gives way to push-relabel, and which side that then moves.</summary>
[Parallelizable(ParallelScope.All)]
public class CutHandOverTests
{
    private const int Size = 100;
    private const long Ample = 1_000_000_000;

    [Test]
    public void ASteadySearchGivesWayEarly() =>
        Assert.That(StepsAllowed(flowAtStep: _ => 1000, Ample), Is.EqualTo(4 * Size));

    [Test]
    public void ASearchWhoseFlowDwindlesGetsEveryDoubling() =>
        Assert.That(StepsAllowed(flowAtStep: step => 100_000 / step, Ample), Is.EqualTo(32 * Size));

    [Test]
    public void ASearchGivesWayEarlyWhenOneSideIsNearlySpent() =>
        Assert.That(StepsAllowed(flowAtStep: step => 100_000 / step, deficit: 1000), Is.EqualTo(4 * Size));

    // The search drops its orphans when the budget is spent, so it could not go on.
    [Test]
    public void ASpentBudgetStaysSpent() =>
        Gen.Select(Gen.Int[0, 9], Gen.Int[0, 60])
            .Array[30]
            .Holds(300, moves =>
            {
                bool wasSpent = false;
                Store<long> excesses = default;
                new[] { Ample, -Ample }.CopyTo(excesses.Reset(2));
                SearchBudget<long> budget = new(size: 3, excesses.Buffer);
                foreach ((int flow, int steps) in moves)
                {
                    budget.CountFlow(flow * flow * flow);
                    budget.Spend(steps);
                    Assert.That(budget.IsSpent || !wasSpent);
                    wasSpent = budget.IsSpent;
                }

                excesses.Free();
            });

    [Test]
    public void AnyBudgetGivesTheCutOfTheOtherEngines() =>
        Gen.Select(Gen.Int[5, 24], Gen.Int[0, 9999], Gen.Bool, Gen.Double[0, 0.5])
            .Holds(300, drawn =>
            {
                (int side, int seed, bool isMirrored, double budget) = drawn;
                Network network = SeededImage(side, seed, isMirrored);
                Solution ours = new Solver().Proven(network, new() { Tuning = new Tuning { SearchBudget = budget } });
                Solution other = new Solver().Solve(network, new() { Algorithm = Algorithm.Dnepsa });
                Assert.That(ours.GetFlowValue(), Is.EqualTo(other.GetFlowValue()));
                Assert.That(ours.GetMinCut().Nodes, Is.EqualTo(other.GetMinCut().Nodes));
            });

    [Test]
    public void PushRelabelDoesNoMoreForAnImagesMirror()
    {
        SolveOptions options = new() { Tuning = new Tuning { SearchBudget = -1 } };
        Solution plain = new Solver().Proven(SeededImage(80, seed: 1, isMirrored: false), options);
        Solution mirrored = new Solver().Proven(SeededImage(80, seed: 1, isMirrored: true), options);
        Assert.That(mirrored.Pivots, Is.EqualTo(plain.Pivots).Within(20).Percent);
    }

    private static int StepsAllowed(Func<int, long> flowAtStep, long deficit)
    {
        Store<long> excesses = default;
        new[] { Ample, -deficit }.CopyTo(excesses.Reset(2));
        SearchBudget<long> budget = new(Size, excesses.Buffer);
        int steps = 0;
        while (!budget.IsSpent)
        {
            steps++;
            budget.CountFlow(flowAtStep(steps));
            budget.Spend(1);
        }

        excesses.Free();
        return steps - 1;
    }

    // One terminal marks a few pixels in the middle, and the other the whole border.
    private static Network SeededImage(int side, int seed, bool isMirrored)
    {
        RandomStream random = new(seed);
        Network network = new(side * side);
        List<int> middle = [];
        List<int> border = [];
        for (int pixel = 0; pixel < side * side; pixel++)
        {
            (int row, int column) = Math.DivRem(pixel, side);
            int depth = Math.Min(Math.Min(row, side - 1 - row), Math.Min(column, side - 1 - column));
            if (depth == 0)
            {
                border.Add(pixel);
            }
            else if (depth >= (side / 2) - 1)
            {
                middle.Add(pixel);
            }

            if (row > 0 && column > 0)
            {
                Join(pixel, pixel - 1);
                Join(pixel, pixel - side);
            }
        }

        (List<int> sources, List<int> sinks) = isMirrored ? (border, middle) : (middle, border);
        network.SetTerminals([.. sources], [.. sinks]);
        return network;

        void Join(int one, int other)
        {
            long capacity = random.Between(1, 100);
            network.AddArc(one, other, 0, capacity);
            network.AddArc(other, one, 0, capacity);
        }
    }
}
