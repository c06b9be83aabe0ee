using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Dnepsa.Cli;

/// <summary>Prints a command's examples after its generated help.</summary>
internal sealed class Help(SynchronousCommandLineAction generated, string rootExamples) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public static void AddExamples(RootCommand root, string examples)
    {
        HelpOption option = root.Options.OfType<HelpOption>().Single();
        option.Action = new Help((SynchronousCommandLineAction)option.Action!, examples);
    }

    public override int Invoke(ParseResult parseResult)
    {
        int code = generated.Invoke(parseResult);
        parseResult.InvocationConfiguration.Output.WriteLine(
            (parseResult.CommandResult.Command as IHasExamples)?.Examples ?? rootExamples
        );
        return code;
    }
}

internal interface IHasExamples
{
    string Examples { get; }
}
