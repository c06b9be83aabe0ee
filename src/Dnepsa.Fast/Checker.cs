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
            : new Audit(network, solution.Results.Rule, firstNumber: 0).FindFault(Claim.Of(solution, network));
    }
}
