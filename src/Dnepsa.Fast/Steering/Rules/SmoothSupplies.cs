using Dnepsa.Contract;
using Dnepsa.Model;

namespace Dnepsa.Steering;

/// <summary>
/// Sign, before the first pivot: a large sparse network has supplies or demands nearly everywhere, and neighbours agree
/// in sign. Flow must then travel far, and DNEPSA would rebuild its large trees many times. Remedy: a start from a
/// coarser copy, which keeps such supplies where scattered ones would cancel.
/// </summary>
internal static class SmoothSupplies
{
    // The share is known to a few percent from this many arcs. Scattered signs give a half, and smooth ones over 0.7.
    private const int Sample = 512;

    // Sums of costs along a path, and of supplies, must fit 64 bits with room to spare.
    private const double Largest = 1L << 56;

    public static bool Fires(Problem problem, in ArcStatistics statistics, Tuning tuning, double share)
    {
        if (
            problem.GivenNodes <= tuning.CoarsenedNodes
            || problem.IsMatrix
            || problem.PlainArcs == 0
            || problem.Hub == HubArcs.Terminals
            || (double)statistics.LargestCost * problem.NodeCount > Largest
        )
        {
            return false;
        }

        int agreeing = 0;
        for (uint i = 0; i < Sample; i++)
        {
            int arc = (int)((i * 0x9E3779B9 * (ulong)problem.GivenArcs) >> 32);
            agreeing +=
                Int128.Sign(problem.Supply(problem.Tail(arc))) * Int128.Sign(problem.Supply(problem.Head(arc))) > 0
                    ? 1
                    : 0;
        }

        return agreeing >= share * Sample && problem.Magnitude() < Largest;
    }
}
