// BenchmarkDotNet's own arguments pass through, such as --filter '*Pricing*'. --aot runs a NativeAOT job instead of the
// JIT.
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.NativeAot;
using Dnepsa.Micro;

// Without tiers, even a short iteration measures the optimised code.
Job job = Job.Default.WithWarmupCount(2).WithIterationCount(7).WithEnvironmentVariable("DOTNET_TieredCompilation", "0");
ManualConfig config = DefaultConfig
    .Instance.WithArtifactsPath(Path.GetFullPath("artifacts/micro"))
    .WithBuildTimeout(TimeSpan.FromMinutes(15))
    .AddJob(job.WithId("JIT").AsDefault())
    .AddDiagnoser(MemoryDiagnoser.Default);

// BenchmarkDotNet reads counters only on Windows, through event tracing, which needs an administrator.
if (!OperatingSystem.IsWindows())
{
    config = config.AddColumn(CounterColumn.All());
}
else if (Environment.IsPrivilegedProcess)
{
    config = config.AddHardwareCounters(
        HardwareCounter.TotalCycles,
        HardwareCounter.InstructionRetired,
        HardwareCounter.CacheMisses,
        HardwareCounter.BranchMispredictions
    );
}
else
{
    Console.WriteLine("There are no columns for hardware counters: Windows gives them only to an administrator.");
}

if (args.Contains("--aot"))
{
    // An empty folder as the feed keeps the toolchain from adding a nightly one. The disassembler cannot read
    // NativeAOT.
    string feed = Directory.CreateDirectory(Path.GetFullPath("artifacts/micro/feed")).FullName;
    config = config.AddJob(
        job.WithId("NativeAOT")
            .WithToolchain(
                NativeAotToolchain
                    .CreateBuilder()
                    .UseNuGet("", feed)
                    .IlcInstructionSet("native")
                    .TargetFrameworkMoniker("net10.0")
                    .ToToolchain()
            )
    );
}
else
{
    config = config.AddDiagnoser(new DisassemblyDiagnoser(new DisassemblyDiagnoserConfig(maxDepth: 3)));
}

string[] rest = [.. args.Where(argument => argument != "--aot")];
var summaries = BenchmarkSwitcher
    .FromAssembly(typeof(CounterColumn).Assembly)
    .Run(rest is [] ? ["--filter", "*"] : rest, config)
    .ToList();
if (!OperatingSystem.IsWindows())
{
    CounterColumn.ExplainMissing();
}

KernelTable.Write(summaries, Path.GetFullPath("artifacts/race/micro.md"));
return summaries.Exists(summary =>
    summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)
)
    ? 1
    : 0;
