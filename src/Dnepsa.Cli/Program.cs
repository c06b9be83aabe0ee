using System.CommandLine;
using System.CommandLine.Parsing;
using Dnepsa.Cli.Commands;
using Dnepsa.Cli.Study;

namespace Dnepsa.Cli;

internal static class Program
{
    private const string Examples = """
        Examples:
          dnepsa solve network.min                     print the optimal flow
          dnepsa solve big.min.gz --json -o out.json   write it as JSON
          dnepsa solve *.min --jobs 4 --json --quiet   one line for each file
          dnepsa verify network.min network.sol        check any solver's answer
          dnepsa generate grid | dnepsa solve - -q     solve a generated problem
          dnepsa study                                 repeat the paper's Table 1

        Exit codes: 0 optimal, 1 bad input or usage, 2 infeasible, 3 unbounded, 4 stopped by a limit or Ctrl-C.
        """;

    private static int Main(string[] arguments)
    {
        Host.UseNativeMemory();
        ManagedHeap.Configure();
        RootCommand root = new("Solves minimum-cost flow problems exactly.")
        {
            new SolveCommand(), new VerifyCommand(), new GenerateCommand(), new StudyCommand(),
        };
        root.Directives.Clear();
        Help.AddExamples(root, Examples);
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (ParseError error in parsed.Errors)
            {
                Messages.Say(error.Message);
            }

            Messages.Say($"see 'dnepsa {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help'");
            return ExitCode.BadInput;
        }

        try
        {
            using Interrupt interrupt = new();
            int code = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
            return arguments.Length == 0 ? ExitCode.BadInput : code;
        }
        catch (OperationCanceledException)
        {
            Messages.Say("Stopped on request.");
            return ExitCode.Limit;
        }
        catch (Exception error) when (Messages.Describe(error) is { } message)
        {
            Messages.Say(message);
            return ExitCode.BadInput;
        }
    }
}
