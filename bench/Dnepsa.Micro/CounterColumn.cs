using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Dnepsa.Cli.Counters;

namespace Dnepsa.Micro;

/// <summary>A benchmark whose operation is a solve, so that its counters can be given for each pivot too.</summary>
public interface ISolveBenchmark
{
    void Prepare();

    /// <summary>Returns the number of pivots.</summary>
    long Solve();
}

/// <summary>
/// One perf_event_open counter as a column, for BenchmarkDotNet has none on Linux. After the timed runs, the solve is
/// run again in this process between two readings. So a column describes the JIT's code, and other jobs get none.
/// </summary>
internal sealed class CounterColumn(string counter, bool perPivot) : IColumn
{
    private const int Solves = 5;

    private static readonly Dictionary<BenchmarkCase, (IReadOnlyList<CounterReading> Readings, long Pivots)> Measured =
    [];
    private static readonly IReadOnlyList<CounterReading> Probe = CounterReading.Measure(() => Thread.SpinWait(1000));

    public string Id => ColumnName;

    public string ColumnName => $"{counter}/{(perPivot ? "pivot" : "solve")}";

    public string Legend => $"The {counter} counter, in user mode, for each {(perPivot ? "pivot" : "solve")}";

    public bool AlwaysShow => true;

    public ColumnCategory Category => ColumnCategory.Custom;

    public int PriorityInCategory => 0;

    public bool IsNumeric => true;

    public UnitType UnitType => UnitType.Dimensionless;

    public static IColumn[] All() =>
        [
            .. Probe
                .Where(reading => reading.Count is not null)
                .SelectMany(reading => new CounterColumn[] { new(reading.Name, false), new(reading.Name, true) }),
        ];

    public static void ExplainMissing()
    {
        foreach (
            IGrouping<string?, CounterReading> missing in Probe
                .Where(reading => reading.Count is null)
                .GroupBy(reading => reading.Fault)
        )
        {
            Console.WriteLine(
                $"There are no columns for {string.Join(", ", missing.Select(reading => reading.Name))}: {missing.Key}."
            );
        }
    }

    public bool IsAvailable(Summary summary) => summary.BenchmarksCases.Any(IsSolve);

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) =>
        GetValue(summary, benchmarkCase);

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase)
    {
        if (!IsSolve(benchmarkCase))
        {
            return "-";
        }

        if (!Measured.TryGetValue(benchmarkCase, out (IReadOnlyList<CounterReading> Readings, long Pivots) run))
        {
            run = Measured[benchmarkCase] = Measure(benchmarkCase);
        }

        return $"{(double?)run.Readings.Single(reading => reading.Name == counter).Count / (perPivot ? Math.Max(1, run.Pivots) : Solves):N1}";
    }

    private static bool IsSolve(BenchmarkCase benchmark) =>
        benchmark.Descriptor.Type.IsAssignableTo(typeof(ISolveBenchmark)) && benchmark.Job.Id != "NativeAOT";

    private static (IReadOnlyList<CounterReading>, long) Measure(BenchmarkCase benchmark)
    {
        var instance = (ISolveBenchmark)Activator.CreateInstance(benchmark.Descriptor.Type)!;
        foreach (BenchmarkDotNet.Parameters.ParameterInstance parameter in benchmark.Parameters.Items)
        {
            benchmark.Descriptor.Type.GetProperty(parameter.Name)!.SetValue(instance, parameter.Value);
        }

        instance.Prepare();
        instance.Solve();
        long pivots = 0;
        return (CounterReading.Measure(() => pivots = Enumerable.Range(0, Solves).Sum(_ => instance.Solve())), pivots);
    }
}
