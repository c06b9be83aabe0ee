using Dnepsa.Checking;

namespace Dnepsa;

/// <summary>Verifies a solution's proof in exact arithmetic. It shares no code with the engines.</summary>
public static class Checker
{
    /// <summary>
    /// Checks that the solution's proof of optimality, infeasibility or unboundedness holds for the network. Whole numbers
    /// must agree exactly, and real ones to a relative 1e-9.
    /// </summary>
    /// <returns>Null if it holds, or else the first fault found.</returns>
    public static string? FindFault(Network network, Solution solution)
    {
        ArgumentNullException.ThrowIfNull(network);
        return solution.Results.NodeCount != network.NodeCount || solution.Results.ArcCount != network.ArcCount
            ? "the solution is of a network of another size"
            : new Audit(network, solution.Results.Rule, firstNumber: 0).FindFault(ClaimOf(solution, network));
    }

    internal static Claim ClaimOf(Solution solution, Network network)
    {
        bool optimal = solution.Status == SolveStatus.Optimal, infeasible = solution.Status == SolveStatus.Infeasible;
        bool unbounded = solution.Status == SolveStatus.Unbounded;
        return new(solution.Status)
        {
            Cost = optimal ? solution.Cost : default(Number?),
            Flows = optimal || unbounded ? [.. Enumerable.Range(0, network.ArcCount).Select(solution.GetFlow)] : null,
            Potentials = optimal ? [.. Enumerable.Range(0, network.NodeCount).Select(solution.GetPotential)] : null,
            Infeasibility = solution.Infeasibility,
            Cut = infeasible ? solution.Cut.ToArray() : null,
            Shortfall = infeasible ? solution.Shortfall : default(Number?),
            Cycle = unbounded ? solution.Cycle.ToArray() : null,
        };
    }
}
