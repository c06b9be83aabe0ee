namespace Dnepsa;

/// <summary>Verifies a solution's proof in exact arithmetic. It shares no code with the engines.</summary>
public static class Checker
{
    /// <summary>
    /// Checks that the solution's proof of optimality, infeasibility or unboundedness holds for the network, with no
    /// tolerance in any cost. Supplies may be missed only by the round-off that a solve may adjust.
    /// </summary>
    /// <returns>Null if it holds, or else the first fault found.</returns>
    public static string? FindFault(Network network, Solution solution)
    {
        ArgumentNullException.ThrowIfNull(network);
        return solution.Results.Subject.Nodes != network.NodeCount || solution.Results.Subject.Arcs != network.ArcCount
            ? "the solution is of a network of another size"
            : new Audit(network, solution.Results.Subject.Rule, NodeLabels.FromZero)
            {
                Amount = solution.Results.Subject.Amount,
            }.FindFault(ClaimOf(solution, network));
    }

    internal static Claim ClaimOf(Solution solution, Network network)
    {
        bool optimal = solution.Status == SolveStatus.Optimal;
        bool infeasible = solution.Status == SolveStatus.Infeasible;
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

    /// <summary>
    /// Checks any solver's claim. Where it brings no proof, our solver supplies one, which is checked like any other.
    /// </summary>
    internal static string? FindFault(Network network, SupplyRule rule, Claim claim, Number? amount = null)
    {
        Audit audit = new(network, rule, network.Labels) { Amount = amount };
        return FindFaultInOutcome(audit, network, rule, claim)
            ?? (claim.Status == SolveStatus.Optimal ? audit.FindFaultInAnswers(claim) : null);
    }

    private static string? FindFaultInOutcome(Audit audit, Network network, SupplyRule rule, Claim claim)
    {
        bool optimal = claim.Status == SolveStatus.Optimal;
        bool hasProof = claim.Status switch
        {
            SolveStatus.Optimal => network.Kind == ProblemKind.MaxFlow || claim.Potentials is not null,
            SolveStatus.Infeasible => claim.Infeasibility != Infeasibility.None,
            SolveStatus.Unbounded => claim.Cycle is not [],
            _ => true,
        };

        // Real potentials may have been rounded, which does not make the flow wrong.
        string? verdict = hasProof ? audit.FindFault(claim) : null;
        if (hasProof && (verdict is null || !optimal || (network.IsWhole && network.Quadratics.IsWhole)))
        {
            return verdict;
        }

        if (optimal && audit.FindFaultInFlow(claim) is { } fault)
        {
            return fault;
        }

        Claim ours = ClaimOf(
            new Solver().Solve(network, new SolveOptions { SupplyRule = rule, Amount = audit.Amount }),
            network
        );
        if (ours.Status != claim.Status)
        {
            string truth = ours.Cost is { } cost ? $"solvable at the cost {cost}" : $"{ours.Status}".ToLowerInvariant();
            return $"the problem is {truth}";
        }

        if (!optimal)
        {
            return audit.FindFault(ours);
        }

        return
            audit.FindFaultInOptimality(claim with { Potentials = ours.Potentials }) is null
            || (!network.IsWhole && !network.HasQuadratics && IsOptimalAsShipped(audit, claim))
            ? null
            : $"the flow is feasible but not optimal: it costs {audit.Objective(claim.Flows!)}, and the optimum is {ours.Cost}";
    }

    // Round-off can be adjusted at other nodes than ours, and then the optimum has other potentials.
    private static bool IsOptimalAsShipped(Audit audit, Claim claim)
    {
        Network residual = audit.Residual(claim.Flows!);
        return ClaimOf(new Solver().Solve(residual), residual).Potentials is { } potentials
            && audit.FindFaultInOptimality(claim with { Potentials = potentials[..^2] }) is null;
    }
}
