namespace Dnepsa.Cli;

internal static class ExitCode
{
    public const int Optimal = 0;
    public const int BadInput = 1;
    public const int Infeasible = 2;
    public const int Unbounded = 3;
    public const int Limit = 4;

    public static int Of(SolveStatus status) =>
        status switch
        {
            SolveStatus.Optimal => Optimal,
            SolveStatus.Infeasible => Infeasible,
            SolveStatus.Unbounded => Unbounded,
            _ => Limit,
        };

    /// <summary>The code for two problems together: bad input comes first, and otherwise the higher one.</summary>
    public static int Worse(int first, int second) =>
        first == BadInput || second == BadInput ? BadInput : Math.Max(first, second);
}
