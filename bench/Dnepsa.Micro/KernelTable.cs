using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace Dnepsa.Micro;

/// <summary>The table of benchmarks.md: a row for each benchmark that ran with every kernel, under the JIT.</summary>
internal static class KernelTable
{
    public static void Write(IEnumerable<Summary> summaries, string path)
    {
        string[] kernels = [.. SolveBenchmarks.Kernels];
        List<string> lines =
        [
            $"| Under the JIT | {string.Join(" | ", kernels)} |",
            $"|---|{string.Concat(kernels.Select(_ => "--:|"))}",
        ];
        IEnumerable<IGrouping<string, BenchmarkReport>> rows = summaries
            .SelectMany(summary => summary.Reports)
            .Where(report => report.ResultStatistics is not null && report.BenchmarkCase.Job.Id != "NativeAOT")
            .Where(report => report.BenchmarkCase.Parameters["Kernel"] is not null)
            .GroupBy(report => NameOf(report.BenchmarkCase));
        foreach (IGrouping<string, BenchmarkReport> row in rows.Where(row => row.Count() == kernels.Length))
        {
            double nanoseconds = row.Key.EndsWith("ms", StringComparison.Ordinal) ? 1e6 : 1;
            IEnumerable<string> cells = kernels
                .Select(kernel => row.Single(report => kernel.Equals(report.BenchmarkCase.Parameters["Kernel"])))
                .Select(report => $"{report.ResultStatistics!.Mean / nanoseconds:G3}");
            lines.Add($"| {row.Key} | {string.Join(" | ", cells)} |");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllLines(path, lines);
    }

    private static string NameOf(BenchmarkCase benchmark)
    {
        if (benchmark.Parameters["Family"] is string family)
        {
            return $"Solving `{family}`, ms";
        }

        int bits = benchmark.Descriptor.Type.GenericTypeArguments[0] == typeof(int) ? 32 : 64;
        return $"`{benchmark.Descriptor.WorkloadMethod.Name}`, {bits}-bit, ns an arc";
    }
}
