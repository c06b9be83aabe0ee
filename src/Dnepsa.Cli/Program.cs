using System.CommandLine;
using System.CommandLine.Parsing;
using Dnepsa.Cli.Commands;

namespace Dnepsa.Cli;

internal static class Program
{
    private const string Examples = """
        Examples:
          dnepsa solve arcs.csv --nodes nodes.csv      solve two tables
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
        Heaps.Configure();
        RootCommand root = new("Solves minimum-cost flow problems exactly.")
        {
            new SolveCommand(),
            new VerifyCommand(),
            new GenerateCommand(),
            new StudyCommand(),
        };
        root.Directives.Clear();
        Help.AddExamples(root, Examples);
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : RawArguments.Restore(arguments),
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (ParseError error in parsed.Errors)
            {
                Messages.Say(error.Message);
            }

            Messages.Say(
                $"see 'dnepsa {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help'"
            );
            return ExitCode.BadInput;
        }

        try
        {
            CheckValues(parsed);
            using Interrupt interrupt = new();
            int code = parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
            return arguments.Length == 0 ? ExitCode.BadInput : code;
        }
        catch (OperationCanceledException) when (Interrupt.ReaderHasLeft)
        {
            return ExitCode.Optimal;
        }
        catch (OperationCanceledException)
        {
            Messages.Say("Stopped on request.");
            return ExitCode.Limit;
        }
        catch (Exception error)
        {
            Messages.Say(Messages.Describe(error));
            return ExitCode.BadInput;
        }
    }

    // In "-o --json" the file's name was forgotten.
    private static void CheckValues(ParseResult parsed)
    {
        string[] names =
        [
            .. parsed.CommandResult.Command.Options.SelectMany(option => option.Aliases.Append(option.Name)),
            "--help",
            "-h",
        ];
        foreach (OptionResult option in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (option.Tokens.FirstOrDefault(token => names.Contains(token.Value.Split('=')[0])) is { } value)
            {
                throw new ArgumentException(
                    $"{option.IdentifierToken} needs a value, but is followed by the option {value}. Write ./{value} for a file of that name."
                );
            }
        }
    }
}
