using System.Globalization;
using System.Text.Json;
using Dnepsa.Tools;
using static Dnepsa.Race.Report;

namespace Dnepsa.Race;

/// <summary>Measurements of the binary as a whole process.</summary>
internal static class ProcessRace
{
    public static void AgainstDimacsSolver(string? file)
    {
        file ??= Generate("dense");
        string[][] commands =
        [
            [Repository.Binary, "solve", file, "-o", "/dev/null"],
            ["dimacs-solver", "-long", "-q", file],
        ];
        double[] megabytes = new double[commands.Length];
        double[] times = Heat.Least([
            .. commands.Select(
                (command, i) =>
                    (Action)(
                        () =>
                            megabytes[i] =
                                double.Parse(
                                    Repository.Run("/usr/bin/time", ["-f", "%M", .. command]).Checked().Errors,
                                    CultureInfo.InvariantCulture
                                )
                                * 1024
                                / 1e6
                    )
            ),
        ]);
        using Report report = new("process", "Command", "ms", "Peak memory, MB", "Speed-up");
        report.Row(
            "dnepsa solve, printing every flow",
            Figure(times[0]),
            Figure(megabytes[0]),
            Times(times[1] / times[0])
        );
        report.Row("dimacs-solver -long -q", Figure(times[1]), Figure(megabytes[1]), "");
    }

    /// <summary>A run that stops as soon as it has read the file is subtracted, which leaves the solve.</summary>
    public static void Simulate(string? file)
    {
        file ??= Generate("sparse");
        string work = Repository.Path("artifacts/aot/cachegrind"),
            binary = Path.Join(work, "dnepsa");

        // Valgrind knows no AVX-512, and fails on the separate debugging file.
        Repository
            .Run(
                "dotnet",
                "publish",
                Repository.Path("src/Dnepsa.Cli"),
                "--use-current-runtime",
                "--artifacts-path",
                work,
                "--output",
                work,
                "-p:IlcInstructionSet=x86-64-v3",
                "-p:StripSymbols=false"
            )
            .Checked();
        Repository.Run("strip", "--strip-debug", binary).Checked();
        (Dictionary<string, long> reading, _) = Cachegrind(binary, file, "--time-limit", "0");
        (Dictionary<string, long> whole, long pivots) = Cachegrind(binary, file);
        using Report report = new("cachegrind", "Simulated by cachegrind", "Solve", "Per pivot");
        foreach (
            (string name, string events) in new[]
            {
                ("Instructions", "Ir"),
                ("First-level data misses", "D1mr D1mw"),
                ("Last-level misses (8 MB)", "ILmr DLmr DLmw"),
                ("Branch misses", "Bcm Bim"),
            }
        )
        {
            long count = events.Split().Sum(key => whole[key] - reading[key]);
            report.Row(name, $"{count:N0}", Figure((double)count / Math.Max(1, pivots)));
        }
    }

    private static (Dictionary<string, long> Events, long Pivots) Cachegrind(
        string binary,
        string file,
        params string[] options
    )
    {
        string counts = Path.Join(Folder, "cachegrind.out");
        Ran ran = Repository.Finish(
            Repository.Start(
                "valgrind",
                [
                    "--tool=cachegrind",
                    "--cache-sim=yes",
                    "--branch-sim=yes",
                    "--LL=8388608,16,64",
                    $"--cachegrind-out-file={counts}",
                    binary,
                    "solve",
                    file,
                    "--json",
                    "--quiet",
                    .. options,
                ],
                environment: new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "10000000" }
            )
        );
        using var json = JsonDocument.Parse((ran.Code is 0 or 4 ? ran : ran.Checked()).Output);
        return (
            Fields("events:").Zip(Fields("summary:").Select(long.Parse)).ToDictionary(),
            json.RootElement.GetProperty("pivots").GetInt64()
        );

        string[] Fields(string start) =>
            File.ReadLines(counts)
                .First(line => line.StartsWith(start, StringComparison.Ordinal))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..];
    }

    private static string Generate(string family)
    {
        string file = Path.Join(Folder, $"{family}.min");
        Repository.Run(Repository.Binary, "generate", family, "-o", file).Checked();
        return file;
    }
}
