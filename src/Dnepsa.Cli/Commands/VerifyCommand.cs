using System.CommandLine;
using Dnepsa.Checking;

namespace Dnepsa.Cli.Commands;

internal sealed class VerifyCommand : Command, IHasExamples
{
    private readonly Argument<string> _problem = new("PROBLEM") { Description = "A DIMACS problem." };
    private readonly Argument<string> _solution = new("SOLUTION") { Description = "Any solver's DIMACS solution, or Dnepsa's JSON. - is standard input." };
    private readonly Option<string> _rule = Names.RuleOption();

    public VerifyCommand()
        : base("verify", "Check a solution. The exit code is 0 if it is right, and 1 if not.")
    {
        Add(_problem);
        Add(_solution);
        Add(_rule);
        SetAction(parsed => Interrupt.Await(() => Run(parsed)));
    }

    public string Examples => """
        Examples:
          dnepsa verify network.min network.sol
          other-solver network.min | dnepsa verify network.min -
        """;

    private int Run(ParseResult parsed)
    {
        var rule = (SupplyRule)parsed.GetValue(_rule).IndexIn(Names.Rules);
        string path = parsed.GetValue(_solution)!;
        Network network = InputFile.ReadProblem(parsed.GetValue(_problem)!);
        Claim claim = SolutionReader.Read(path, network);
        if (Checker.FindFault(network, rule, claim) is { } fault)
        {
            Messages.Say($"{InputFile.NameOf(path)} is wrong: {fault}.");
            return ExitCode.BadInput;
        }

        Console.WriteLine(claim.Status == SolveStatus.Optimal
            ? $"Correct: the flow is optimal, and its {(network.Kind == ProblemKind.MaxFlow ? "value" : "cost")} is {new Audit(network, rule, network.Labels).Objective(claim.Flows!)}."
            : $"Correct: the problem is {Names.Statuses[(int)claim.Status]}.");
        return ExitCode.Optimal;
    }
}
