using System.CommandLine;
using Dnepsa.Answers;

namespace Dnepsa.Cli.Commands;

internal sealed class VerifyCommand : Command, IHasExamples
{
    private readonly Argument<string> _problem = new("PROBLEM")
    {
        Description = "A DIMACS problem, a table of arcs or a cost matrix.",
    };
    private readonly Argument<string> _solution = new("SOLUTION")
    {
        Description = "Any solver's DIMACS solution, or Dnepsa's JSON. - is standard input.",
    };
    private readonly Option<string> _rule = Names.RuleOption();
    private readonly ProblemOptions _options = new();

    public VerifyCommand()
        : base("verify", "Check a solution. The exit code is 0 if it is right, and 1 if not.")
    {
        Add(_problem);
        Add(_solution);
        Add(_rule);
        Array.ForEach(_options.All, Add);
        SetAction(parsed => Interrupt.Await(() => Run(parsed)));
    }

    public string Examples =>
        """
            Examples:
              dnepsa verify network.min network.sol
              other-solver network.min | dnepsa verify network.min -
            """;

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetValue(_solution)!;
        Network network = _options.Read(parsed).ReadOnly(parsed.GetValue(_problem)!);
        Number? amount = _options.ReadAmount(parsed);
        SupplyRule rule = network.RuleFor((SupplyRule)parsed.GetValue(_rule).IndexIn(Names.Rules), amount is not null);
        Names.CheckAmount(amount, rule == SupplyRule.ShipMost || network.Kind == ProblemKind.MaxFlow);
        Claim claim = SolutionReader.Read(path, network);
        if (Checker.FindFault(network, rule, claim, amount) is { } fault)
        {
            string terms = network.IsNegated ? ", with all costs negated to maximize" : "";
            Messages.Say($"{InputFile.NameOf(path)} is wrong{terms}: {fault}.");
            return ExitCode.BadInput;
        }

        if (claim.Status == SolveStatus.Optimal)
        {
            string measure = network.Kind == ProblemKind.MaxFlow ? "value" : "cost";
            Number objective = new Audit(network, rule, network.Labels).Objective(claim.Flows!);
            Console.WriteLine($"Correct: the flow is optimal, and its {measure} is {network.AsGiven(objective)}.");
        }
        else
        {
            Console.WriteLine($"Correct: the problem is {Names.Statuses[(int)claim.Status]}.");
        }

        return ExitCode.Optimal;
    }
}
