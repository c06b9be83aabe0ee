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

    // Where the file brings no proof, our solver supplies one. It is checked like any other, so it need not be trusted.
    private static string? FindFault(Network network, SupplyRule rule, Claim claim)
    {
        Audit audit = new(network, rule, firstNumber: 1);
        bool optimal = claim.Status == SolveStatus.Optimal;
        bool hasProof = claim.Status switch
        {
            SolveStatus.Optimal => network.Kind == ProblemKind.MaxFlow || (claim.Potentials is not null && network.IsWhole),
            SolveStatus.Infeasible => claim.Infeasibility != Infeasibility.None,
            SolveStatus.Unbounded => claim.Cycle is not [],
            _ => true,
        };
        if (hasProof)
        {
            return audit.FindFault(claim);
        }

        if (optimal && audit.FindFaultInFlow(claim) is { } fault)
        {
            return fault;
        }

        var ours = Checker.ClaimOf(new Solver().Solve(network, new SolveOptions { SupplyRule = rule }), network);
        return ours.Status != claim.Status ? $"the problem is {(ours.Cost is { } cost ? $"solvable at the cost {cost}" : Names.Statuses[(int)ours.Status])}"
            : !optimal ? audit.FindFault(ours)
            : audit.FindFaultInOptimality(claim with { Potentials = ours.Potentials }) is null ? null
            : $"the flow is feasible but not optimal: it costs {audit.Objective(claim.Flows!)}, and the optimum is {ours.Cost}";
    }

    private int Run(ParseResult parsed)
    {
        var rule = (SupplyRule)parsed.GetValue(_rule).IndexIn(Names.Rules);
        string path = parsed.GetValue(_solution)!;
        Network network = InputFile.ReadProblem(parsed.GetValue(_problem)!);
        Claim claim = SolutionReader.Read(path, network);
        if (FindFault(network, rule, claim) is { } fault)
        {
            Messages.Say($"{InputFile.NameOf(path)} is wrong: {fault}.");
            return ExitCode.BadInput;
        }

        Console.WriteLine(claim.Status == SolveStatus.Optimal
            ? $"Correct: the flow is optimal, and its {(network.Kind == ProblemKind.MaxFlow ? "value" : "cost")} is {new Audit(network, rule, 1).Objective(claim.Flows!)}."
            : $"Correct: the problem is {Names.Statuses[(int)claim.Status]}.");
        return ExitCode.Optimal;
    }
}
