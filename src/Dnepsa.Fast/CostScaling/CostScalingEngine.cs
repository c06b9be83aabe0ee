using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Tree;

namespace Dnepsa.CostScaling;

/// <summary>
/// Goldberg and Tarjan's cost scaling, which takes polynomial time on every problem. It leaves an optimal basis for another
/// engine to check and read, or proves the problem infeasible.
/// </summary>
internal sealed class CostScalingEngine(IBasicFlow basis) : IEngine
{
    private readonly Phases?[] _byWidth = new Phases?[4];

    // Its integers are its own: prices need room for the scale and for the longest path, and an excess for all of a node's arcs.
    public Ending Run(Job job)
    {
        basis.Open(job);
        (double nodes, double flow) = (job.Problem.NodeCount + 1, job.Placement.FlowMagnitude(job.Problem, 0));
        double price = 2 * nodes * ((16 * nodes * ((double)job.LargestCost + 1)) + (4 * (double)job.LargestPotential));
        double excess = (flow + 1) * (job.Problem.ArcCount + 1);
        int width = excess > Width.Never<long>() ? 3 : price > Width.Never<long>() ? 2 : flow >= Width.Never<int>() ? 1 : 0;
        width = Math.Max(width, job.Tuning.Narrowest);
        return Math.Max(price, excess) > (double)Width.Never<Int128>() ? Ending.Unfinished : (_byWidth[width] ??= width switch
        {
            0 => new Phases<long, int, long>(),
            1 => new Phases<long, long, long>(),
            2 => new Phases<Int128, long, long>(),
            _ => new Phases<Int128, Int128, Int128>(),
        }).Run(job, basis);
    }
}
