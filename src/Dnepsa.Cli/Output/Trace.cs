using System.Numerics;

namespace Dnepsa.Cli.Output;

/// <summary>Shows the textbook algorithms' iterations: as lines of text, as drawings, or both.</summary>
internal sealed class Trace(Algorithm algorithm, Action<string>? print, Stream? drawings) : IIterationObserver
{
    public NodeLabels Labels { get; set; } = NodeLabels.FromOne;

    public static string Describe(Iteration iteration, Algorithm algorithm, Func<int, string> nameOf)
    {
        string tree = iteration.IsDualFeasible ? "dual feasible" : "not dual feasible";
        string state = $"I- = {{{string.Join(", ", iteration.Negative.Select(Name))}}}";
        if (iteration.Choice is not { } choice)
        {
            string reason = iteration.X.Any(flow => flow.Sign < 0) ? "no arc can enter" : "no flow is negative";
            return $"end: {tree}; {state}; {reason}";
        }

        BigInteger divisor = BigInteger.GreatestCommonDivisor(choice.AlphaNumerator, choice.AlphaDenominator);
        BigInteger numerator = choice.AlphaNumerator / divisor;
        BigInteger denominator = choice.AlphaDenominator / divisor;
        string alpha = denominator == 1 ? $"{numerator}" : $"{numerator}/{denominator}";
        string pivot = $"enters {Name(choice.Entering)}; leaves {Name(choice.Leaving)}";
        return algorithm == Algorithm.Dnsa
            ? $"{iteration.Number}: {tree}; {state}; s = {alpha}; {pivot}; theta = {choice.Theta1}"
            : $"{iteration.Number}: {tree}; {state}; alpha = {alpha}; {pivot}; theta1 = {choice.Theta1}; "
                + $"theta2 = {(choice.Theta2 is { } theta2 ? $"{theta2}" : "inf")}; type {(choice.IsTypeA ? 'A' : 'B')}";

        string Name(int arc) => $"({nameOf(iteration.Tails[arc])},{nameOf(iteration.Heads[arc])})";
    }

    private string NameOf(int node) => Messages.OneLine(Labels[node]);

    public void See(Iteration iteration)
    {
        string line = Describe(iteration, algorithm, NameOf);
        print?.Invoke($"c {line}\n");
        if (drawings is not null)
        {
            Drawing.WriteIteration(iteration, line, NameOf, drawings);
        }
    }
}
