namespace Dnepsa.Checking;

/// <summary>What some solver says about a problem. Whatever it does not say is null.</summary>
internal sealed record Claim(SolveStatus Status)
{
    public Number? Cost { get; init; }

    public Number[]? Flows { get; init; }

    public Number[]? Potentials { get; init; }

    public Infeasibility Infeasibility { get; init; }

    public int[]? Cut { get; init; }

    public Number? Shortfall { get; init; }

    public int[]? Cycle { get; init; }

    public static Claim Of(Solution solution, Network network)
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
