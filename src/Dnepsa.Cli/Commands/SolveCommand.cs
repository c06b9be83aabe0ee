using System.CommandLine;
using System.Globalization;
using System.Text;
using Dnepsa.Cli.Output;
using Dnepsa.Cli.Workbooks;
using Dnepsa.Foundation;

namespace Dnepsa.Cli.Commands;

internal sealed class SolveCommand : Command, IHasExamples
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Arcs or a cost matrix in CSV or Excel, or DIMACS min, asn or max problems. - is standard input.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "Write to this file, whole or not at all. One named .xlsx is a workbook.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _json = new("--json") { Description = "Print one line of JSON for each problem." };
    private readonly Option<bool> _csv = new("--csv")
    {
        Description = "Print the arcs as a table, with their flow, its cost and the reduced cost; or a matrix's plan.",
    };
    private readonly Option<bool> _cut = new("--cut")
    {
        Description = "Print the minimum cut of a maximum flow, or of ship-most.",
    };
    private readonly Option<bool> _paths = new("--paths") { Description = "Print the flow as paths and cycles." };
    private readonly Option<bool> _sensitivity = new("--sensitivity")
    {
        Description =
            "Add the range of each cost in which the flow stays optimal. Implies --csv, unless JSON or a workbook is asked for.",
    };
    private readonly ProblemOptions _problem = new();
    private readonly Option<bool> _potentials = new("--potentials", "-p")
    {
        Description = "Print the node potentials too. JSON always has them.",
    };
    private readonly Option<bool> _quiet = new("--quiet", "-q")
    {
        Description = "Print the outcome without the flows or the proof.",
    };
    private readonly Option<string> _rule = Names.RuleOption();
    private readonly Option<string> _algorithm = new Option<string>("--algorithm")
    {
        Description = "The engine. [default: auto]",
    }.AcceptOnlyFromAmong(Names.NetworkAlgorithms);
    private readonly Option<string> _timeLimit = new("--time-limit")
    {
        Description = "Stop each solve after this long.",
        HelpName = "SECONDS",
    };
    private readonly Option<long?> _pivotLimit = new("--pivot-limit")
    {
        Description = "Stop a solve that needs more pivots.",
        HelpName = "N",
    };
    private readonly Option<int?> _jobs = new("--jobs", "-j")
    {
        Description = "Solve this many problems at once. [default: 1]",
        HelpName = "N",
    };
    private readonly Option<int?> _threads = new("--threads")
    {
        Description = "The most threads for each problem; -1 for all cores. [default: the cores for each job]",
        HelpName = "N",
    };
    private readonly Option<string> _start = new("--start")
    {
        Description = "Start from the potentials of an earlier solution.",
        HelpName = "SOLUTION",
    };
    private readonly Option<bool> _counters = new("--counters")
    {
        Description = "Report the processor's counters for each solve.",
    };
    private readonly Option<string> _dot = new("--dot")
    {
        Description = "Draw the final flow in Graphviz DOT.",
        HelpName = "FILE",
    };
    private readonly Option<bool> _trace = new("--trace")
    {
        Description = "Show each iteration of textbook, which it implies, or of dnsa.",
    };
    private readonly Option<string> _traceDot = new("--trace-dot")
    {
        Description = "Draw each such iteration's tree in Graphviz DOT.",
        HelpName = "FILE",
    };
    private readonly Option<string> _startTree = new("--start-tree")
    {
        Description = "Start textbook or dnsa from these arcs, such as 1,3,4.",
        HelpName = "ARCS",
    };

    public SolveCommand()
        : base("solve", "Solve problems.")
    {
        Add(_files);
        Array.ForEach<Option>(
            [
                _output,
                _json,
                _csv,
                _cut,
                _paths,
                _sensitivity,
                .. _problem.All,
                _potentials,
                _quiet,
                _rule,
                _algorithm,
                _timeLimit,
                _pivotLimit,
                _jobs,
                _threads,
                _start,
                _counters,
                _dot,
                _trace,
                _traceDot,
                _startTree,
            ],
            Add
        );
        SetAction(Run);
    }

    public string Examples =>
        """
            Examples:
              dnepsa solve arcs.csv --nodes nodes.csv --csv -o flows.csv
              dnepsa solve arcs.csv --source Mine --sink Port --cut --paths
              dnepsa solve scores.xlsx --maximize -o plan.xlsx
              dnepsa solve model.xlsx --cells cost=B4:E6 --cells supply=F4:F6 --cells demand=B7:E7
              dnepsa solve network.min --potentials -o network.sol
              dnepsa solve changed.min --start network.sol
              dnepsa solve short.min --supply-rule ship-most
              dnepsa solve *.min.gz --jobs 4 --json --quiet --time-limit 60
              dnepsa solve small.min --trace --trace-dot steps.dot
              netgen < parameters | dnepsa solve - --json
            """;

    private int Run(ParseResult parsed)
    {
        string[] files = parsed.GetValue(_files)!;
        string? output = parsed.GetValue(_output);
        string? dot = parsed.GetValue(_dot);
        string? traceDot = parsed.GetValue(_traceDot);
        bool traces = parsed.GetValue(_trace);
        OutputFormat format = ReadFormat(parsed);
        bool observes = traces || traceDot is not null;
        SolveOptions options = ReadOptions(parsed, observes);
        int jobs = parsed.GetValue(_jobs) ?? 1;
        bool cut = parsed.GetValue(_cut);
        bool paths = parsed.GetValue(_paths);
        ProblemReader reader = _problem.Read(parsed) with { Threads = options.Threads };
        CheckInputs(files, reader);
        if (jobs < 1)
        {
            throw new ArgumentException("--jobs must be at least 1.");
        }

        if (jobs > 1 && (observes || dot is not null))
        {
            throw new ArgumentException("--trace, --trace-dot and --dot need --jobs 1.");
        }

        string[] problems = [.. files, .. reader.NodesPaths];
        using OutputFile answers = new(output, problems);
        string[] inputs = parsed.GetValue(_start) is { } start ? [.. problems, start] : problems;
        using OutputFile? flowDrawing = dot is null ? null : new(dot, inputs);
        using OutputFile? treeDrawings = traceDot is null ? null : new(traceDot, inputs);
        OutputFile.CheckDistinct(answers, flowDrawing, treeDrawings);
        answers.AsMain();
        Action<string>? print = null;
        if (traces)
        {
            // The trace goes before the answer, unless that is a file or in a format of its own.
            bool isApart = format != OutputFormat.Text || output is not null;
            print = isApart ? Messages.Print : text => answers.Stream.Write(Encoding.UTF8.GetBytes(text));
        }

        SolveJob job = new(
            options with
            {
                Observer = observes ? new Trace(options.Algorithm, print, treeDrawings?.Stream) : null,
            }
        )
        {
            Reader = reader,
            Format = format,
            Cut = cut,
            Paths = paths,
            Sensitivity = parsed.GetValue(_sensitivity),
            Quiet = parsed.GetValue(_quiet),
            Potentials = parsed.GetValue(_potentials),
            Counters = parsed.GetValue(_counters),
            Start = parsed.GetValue(_start),
            Draws = dot is not null || traceDot is not null,
            FlowDrawing = flowDrawing,
        };
        Batch batch = new(files, job, answers);
        int code = batch.Run(jobs);

        // A run without any answer leaves an earlier file as it is.
        if (batch.HasAnswer)
        {
            if (format is OutputFormat.Text or OutputFormat.Json || code == ExitCode.Optimal)
            {
                answers.Commit();
            }

            if (!job.HasLostDrawing)
            {
                flowDrawing?.Commit();
            }

            treeDrawings?.Commit();
        }

        return job.HasLostDrawing ? ExitCode.BadInput : code;
    }

    private OutputFormat ReadFormat(ParseResult parsed)
    {
        string output = parsed.GetValue(_output) ?? "";
        bool isWorkbook = output.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase);
        if (Workbook.IsOne(output) && !isWorkbook)
        {
            throw new ArgumentException($"{output}: a workbook is written only as .xlsx.");
        }

        bool json = parsed.GetValue(_json);
        bool isTable = parsed.GetValue(_csv) || (parsed.GetValue(_sensitivity) && !json);
        if (!isWorkbook && !isTable)
        {
            return json ? OutputFormat.Json : OutputFormat.Text;
        }

        if (json || parsed.GetValue(_cut) || parsed.GetValue(_paths) || parsed.GetValue(_files)!.Length > 1)
        {
            string what = isWorkbook ? "A workbook holds one plan" : "--csv prints one table";
            throw new ArgumentException($"{what}, and so takes one file, and no --json, --cut or --paths.");
        }

        return isWorkbook ? OutputFormat.Workbook : OutputFormat.Table;
    }

    private SolveOptions ReadOptions(ParseResult parsed, bool observes)
    {
        string? tree = parsed.GetValue(_startTree);
        string? seconds = parsed.GetValue(_timeLimit);
        bool studies = observes || tree is not null;
        var algorithm = (Algorithm)
            (parsed.GetValue(_algorithm) ?? (studies ? "textbook" : null)).IndexIn(Names.Algorithms);
        if (studies && !algorithm.IsTextbook())
        {
            throw new ArgumentException("--trace, --trace-dot and --start-tree are for --algorithm textbook or dnsa.");
        }

        if (parsed.GetValue(_pivotLimit) < 0)
        {
            throw new ArgumentException("--pivot-limit must not be negative.");
        }

        return new SolveOptions
        {
            Algorithm = algorithm,
            SupplyRule = (SupplyRule)parsed.GetValue(_rule).IndexIn(Names.Rules),
            Amount = _problem.ReadAmount(parsed),
            PivotLimit = parsed.GetValue(_pivotLimit),
            TimeLimit = seconds is null ? null : ParseTimeLimit(seconds),
            StartTree = tree?.Split(',').Select(ParseTreeArc).ToArray(),
            Threads = ReadThreads(parsed),
            FirstNumber = 1,
            Cancellation = Interrupt.Token,
        };
    }

    // The counters see only the threads that start during a solve, so with them the default is one.
    private int ReadThreads(ParseResult parsed) =>
        parsed.GetValue(_threads) switch
        {
            < -1 => throw new ArgumentException("--threads must be -1, for all cores, or more."),
            -1 => Environment.ProcessorCount,
            { } given => given,
            null when parsed.GetValue(_counters) => 1,
            null => Threads.Available / Math.Max(1, parsed.GetValue(_jobs) ?? 1),
        };

    private static void CheckInputs(string[] files, ProblemReader reader)
    {
        string? unknown = files.FirstOrDefault(file => file is ['-', _, ..] && !UserFile.Exists(file));
        if (unknown is not null)
        {
            throw new ArgumentException($"There is no option '{unknown}': see 'dnepsa solve --help'.");
        }

        // The nodes are read again for each table of arcs.
        int readsOfStandardInput =
            files.Count(file => file == "-") + (reader.NodesPaths.Count(path => path == "-") * files.Length);
        if (readsOfStandardInput > 1)
        {
            throw new ArgumentException("Standard input can be read only once.");
        }
    }

    private static TimeSpan ParseTimeLimit(string seconds) =>
        double.TryParse(seconds, NumberStyles.Float, CultureInfo.InvariantCulture, out double limit) && limit >= 0
            ? TimeSpan.FromSeconds(Math.Min(limit, 1e9))
            : throw new ArgumentException($"--time-limit takes seconds, such as 0.5, not '{seconds}'.");

    private static int ParseTreeArc(string arc) =>
        int.TryParse(arc, out int number) && number > 0
            ? number - 1
            : throw new ArgumentException($"--start-tree takes arc numbers from 1, such as 1,3,4, not '{arc}'.");
}
