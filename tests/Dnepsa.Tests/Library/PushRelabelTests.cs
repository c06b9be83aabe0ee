using Dnepsa.Generators;

namespace Dnepsa.Tests.Library;

/// <summary>DNEPSA would mend any mistake of push-relabel's, so right answers alone do not show that it works.</summary>
[Parallelizable(ParallelScope.All)]
public class PushRelabelTests
{
    private static readonly SolveOptions Forced = new() { Algorithm = Algorithm.PushRelabel, ColdStart = true };

    [Test]
    public void ItLeavesDnepsaNoPivotToMake([Values("levels", "levels-costs", "free-arcs", "unit-costs", "wide-costs", "circulation")] string family, [Range(1, 3)] int seed)
    {
        Network network = Families.Find(family)!.Generate(300, seed);
        Solver solver = new();
        Solution solution = solver.Proven(network, Forced);
        int basic = Enumerable.Range(0, network.ArcCount).Count(arc => solution.GetFlow(arc) != network.GetArc(arc).Lower && solution.GetFlow(arc) != network.GetArc(arc).Upper);
        Assert.That((solution.Algorithm, basic < network.NodeCount), Is.EqualTo((Algorithm.PushRelabel, true)));

        // One pivot short, the solve stops in the engine that makes the last.
        Solution stopped = solver.Solve(network, Forced with { PivotLimit = solution.Pivots - 1 });
        Assert.That((stopped.Status, stopped.Algorithm), Is.EqualTo((SolveStatus.Limit, Algorithm.PushRelabel)));
        Assert.That(solver.Proven(network).Cost, Is.EqualTo(solution.Cost));
    }

    [TestCase(1L << 57, 1L)]
    [TestCase(1L, 1L << 60)]
    public void NumbersPast64BitsGoBackToDnepsa(long cost, long supply)
    {
        Network network = new(100);
        network.SetSupply(0, supply);
        network.SetSupply(99, -supply);
        Array.ForEach([.. Enumerable.Range(0, 99)], node => network.AddArc(node, node + 1, cost));
        Solution solution = new Solver().Proven(network, Forced);
        Assert.That((solution.Algorithm, solution.Cost), Is.EqualTo((Algorithm.Dnepsa, (Number)cost * supply * 99)));
    }
}
