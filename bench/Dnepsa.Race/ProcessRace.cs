using System.Globalization;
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
            [Repository.Binary, "solve", file, "--threads=1", "-o", "/dev/null"],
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

    private static string Generate(string family)
    {
        string file = Path.Join(Folder, $"{family}.min");
        Repository.Run(Repository.Binary, "generate", family, "-o", file).Checked();
        return file;
    }
}
