using System.Globalization;
using Dnepsa.Cli.Counters;
using Dnepsa.Cli.Output;
using Dnepsa.Cli.Workbooks;
using Dnepsa.Files.Tables;

namespace Dnepsa.Cli.Commands;

/// <summary>What <c>dnepsa solve</c> does with each problem.</summary>
internal sealed class SolveJob(SolveOptions options)
{
    private static readonly TimeSpan QuietStart = TimeSpan.FromSeconds(0.5);

    public required ProblemReader Reader { get; init; }

    public OutputFormat Format { get; init; }

    public bool Cut { get; init; }

    public bool Paths { get; init; }

    public bool Sensitivity { get; init; }

    public bool Quiet { get; init; }

    public bool Potentials { get; init; }

    public bool Counters { get; init; }

    /// <summary>The solution file whose potentials to start from.</summary>
    public string? Start { get; init; }

    public bool Draws { get; init; }

    public OutputFile? FlowDrawing { get; init; }

    /// <summary>Whether a drawing could not be written, which costs no answer.</summary>
    public bool HasLostDrawing { get; private set; }

    public Outcome Solve(Outcome outcome, Network network, Solver solver)
    {
        Reader.Finish(outcome.Label, network, outcome.Table);
        SupplyRule rule = network.RuleFor(options.SupplyRule, options.Amount is not null);
        bool shipsMost = rule == SupplyRule.ShipMost || network.Kind == ProblemKind.MaxFlow;
        if (Cut && !shipsMost)
        {
            throw new ArgumentException(
                "--cut needs a maximum flow: a max file, --source and --sink, or --supply-rule ship-most."
            );
        }

        Names.CheckAmount(options.Amount, shipsMost);
        if (Sensitivity && network.Kind == ProblemKind.MaxFlow)
        {
            throw new ArgumentException("--sensitivity needs costs, and a max file has none.");
        }

        network.CheckSupplies(rule);
        if (options.Observer is Trace trace)
        {
            trace.Labels = network.Labels;
        }

        if (Format == OutputFormat.Workbook)
        {
            WorkbookWriter.CheckFits(outcome with { Network = network });
        }

        if (Draws)
        {
            Drawing.CheckSize(network);
        }

        SolveOptions own = options with
        {
            Progress = Messages.ShowsProgress && options.Observer is null ? progress => Show(outcome, progress) : null,
            StartPotentials = Start is null ? default : SolutionReader.ReadStartPotentials(Start, network),
        };
        Solution solution = default;
        CounterReport? report = null;
        if (Counters)
        {
            IReadOnlyList<CounterReading> readings = CounterReading.Measure(() =>
                solution = solver.Solve(network, own)
            );
            report = new(readings, solution.Pivots);
        }
        else
        {
            solution = solver.Solve(network, own);
        }

        Messages.ClearProgress();
        FlowPath[]? paths = null;
        if (Paths && solution.Status == SolveStatus.Optimal)
        {
            solution = solver.FindRowPaths(solution, LimitsAfter(solution), out paths);
        }

        CostRange[]? ranges = null;
        if (Sensitivity && solution.Status == SolveStatus.Optimal)
        {
            SolveOptions limits = LimitsAfter(solution) with
            {
                Progress = Messages.ShowsProgress ? progress => ShowRanges(outcome, progress) : null,
            };
            solution = solver.FindRowRanges(solution, limits, out ranges);
            Messages.ClearProgress();
        }

        outcome = outcome with { Network = network, Solution = solution, Counters = report, Ranges = ranges };
        if (solution.Status != SolveStatus.Optimal)
        {
            return outcome;
        }

        Number? value = null;
        if (network.Kind == ProblemKind.MaxFlow)
        {
            value = solution.Cost;
        }
        else if (network.HasTerminals || Cut)
        {
            value = solution.GetFlowValue();
        }

        return outcome with
        {
            Value = value,
            HasLeftovers = rule != SupplyRule.Exact && !network.HasTerminals,
            MinCut = Cut ? solution.GetMinCut() : null,
            Paths = paths is null ? null : Array.ConvertAll(paths, network.AsGiven),
        };
    }

    public void Write(Outcome outcome, Stream stream)
    {
        switch (Format)
        {
            case OutputFormat.Text:
                SolutionText.Write(outcome, stream, flows: !Quiet, Potentials);
                break;
            case OutputFormat.Json:
                SolutionJson.Write(outcome, stream, arrays: !Quiet);
                break;
            case OutputFormat.Table when outcome.ExitCode == ExitCode.Optimal:
                WriteTable(outcome, stream);
                break;
            case OutputFormat.Workbook when outcome.ExitCode == ExitCode.Optimal:
                WorkbookWriter.Write(outcome, stream);
                break;
        }

        Draw(outcome);
        if (Interrupt.ReaderHasLeft)
        {
            return;
        }

        string label = outcome.IsOneOfMany && outcome.Error is null ? $"{outcome.Label}: " : "";
        if (outcome.ExitCode != ExitCode.Optimal || outcome.Solution.Caveats.Length > 0)
        {
            Messages.Say(label + outcome.Message);
        }

        if (outcome.Counters is not null && Format != OutputFormat.Json)
        {
            Messages.Print($"{(label.Length > 0 ? Messages.OneLine(label) + "\n" : "")}{outcome.Counters}");
        }
    }

    // A table that was read keeps its separator and its decimal mark.
    private static void WriteTable(Outcome outcome, Stream stream)
    {
        if (outcome.Table is { } table)
        {
            table.Write(outcome.Arcs, stream);
            return;
        }

        using CsvWriter output = new(stream);
        outcome.WriteTable(output);
    }

    private SolveOptions LimitsAfter(Solution solution) =>
        new() { TimeLimit = options.TimeLimit - solution.Elapsed, Cancellation = options.Cancellation };

    private void Draw(Outcome outcome)
    {
        try
        {
            if (FlowDrawing is not null && outcome.Network is not null && !HasLostDrawing)
            {
                Drawing.WriteOutcome(outcome, FlowDrawing.Stream);
            }
        }
        catch (IOException error)
        {
            HasLostDrawing = true;
            Messages.Say(error.Message);
        }
    }

    private static void ShowRanges(Outcome outcome, SolveProgress progress)
    {
        if (progress.Elapsed > QuietStart)
        {
            Messages.ShowProgress($"{outcome.Label}: {(int)(100 * progress.Fraction)}% of the ranges");
        }
    }

    private static void Show(Outcome outcome, SolveProgress progress)
    {
        if (progress.Elapsed > QuietStart)
        {
            Messages.ShowProgress(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{outcome.Label}: {Math.Floor(100 * progress.Fraction)}% sent, {progress.Pivots:N0} pivots, {progress.Elapsed.TotalSeconds:F1} s"
                )
            );
        }
    }
}
