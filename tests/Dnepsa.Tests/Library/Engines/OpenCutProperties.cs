using CsCheck;
using Dnepsa.Engines.Local;

namespace Dnepsa.Tests.Library;

/// <summary>Runs of edits to a network without costs. The checker proves each flow and its cut in exact numbers.</summary>
[Parallelizable(ParallelScope.All)]
public class OpenCutProperties
{
    public enum Kind
    {
        MaxFile,
        Terminals,
        Supplies,
    }

    [Test]
    public void EveryEditLeadsToAMaximumFlowAndItsCut([Values] Kind kind, [Values(1, 10)] int denominator)
    {
        (int optima, int repairs) = (0, 0);
        Gen.Int.Holds(12, seed =>
        {
            Random random = new(seed);
            Network network = new(random.Next(4, 20)) { Kind = kind == Kind.MaxFile ? ProblemKind.MaxFlow : default };
            SolveOptions options = new() { SupplyRule = kind == Kind.Supplies ? SupplyRule.ShipMost : default };
            if (kind != Kind.Supplies)
            {
                network.SetTerminals([0, 1], [2]);
            }

            Solver solver = new();
            Number[] lastFlows = [];
            Number[] lastPotentials = [];
            for (int round = 0; round < 120; round++)
            {
                for (int edit = round == 0 ? 60 : random.Next(4); edit >= 0; edit--)
                {
                    Edit(network, random, kind, random.Next(9) / (decimal)denominator);
                }

                Solution solution = solver.Solve(
                    network,
                    options with
                    {
                        PivotLimit = random.Next(30) == 0 ? 1 : null,
                    }
                );
                if (solution.Status != SolveStatus.Optimal)
                {
                    Assert.That(solution.Status == SolveStatus.Limit || Checker.FindFault(network, solution) is null);
                    continue;
                }

                Answers.Claim claim = Checker.ClaimOf(solution, network) with { Value = solution.GetFlowValue() };
                Assert.That(Checker.FindFault(network, network.RuleFor(options.SupplyRule), claim), Is.Null);
                Solution cold = new Solver().Solve(network, options);
                Assert.That(solution.GetMinCut().Nodes, Is.EqualTo(cold.GetMinCut().Nodes));
                Assert.That(solution.ChangedArcs.ToArray(), Is.EqualTo(Differences(lastFlows, claim.Flows!)));
                Assert.That(
                    Differences(lastPotentials, claim.Potentials!).Except([.. solution.ChangedNodes]),
                    Is.Empty
                );
                Assert.That(Leftovers(solution, network), Is.EqualTo(Leftovers(cold, network)));
                (lastFlows, lastPotentials) = (claim.Flows!, claim.Potentials!);
                optima++;
                repairs += solution.Results.Outcome.Flows is OpenCut ? 1 : 0;
            }
        });
        Assert.That(repairs, Is.GreaterThan(optima * 3 / 4));
    }

    // Each node's, with what it ships added back.
    private static IEnumerable<Number> Leftovers(Solution solution, Network network) =>
        network
            .OutflowsOf(solution.GetFlow)
            .Select(
                (outflow, node) => solution.GetLeftover(node) + (network.Kind == ProblemKind.MaxFlow ? 0 : outflow)
            );

    private static IEnumerable<int> Differences(Number[] before, Number[] after) =>
        Enumerable.Range(0, after.Length).Where(place => after[place] != before.ElementAtOrDefault(place));

    private static void Edit(Network network, Random random, Kind kind, decimal amount)
    {
        (int node, int other) = (random.Next(network.NodeCount), random.Next(network.NodeCount));
        int arc = random.Next(network.ArcCount);
        int choice = network.ArcCount == 0 || network.IsRemovedArc(arc) ? 0 : random.Next(40);
        Action edit = choice switch
        {
            < 12 => () => network.AddArc(node, other, cost: 0m, upper: amount),
            < 16 => () => network.RemoveArc(arc),
            < 17 => () => network.AddNode(),
            < 18 => () => network.SetUpper(arc, Network.Unlimited),
            < 27 when kind == Kind.Supplies => () => network.SetSupply(node, random.Next(-1, 2) * amount),
            _ => () => network.SetUpper(arc, amount),
        };
        edit();
    }
}
