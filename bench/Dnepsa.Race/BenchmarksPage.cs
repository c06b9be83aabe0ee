using System.Text.RegularExpressions;
using Dnepsa.Tools;

namespace Dnepsa.Race;

/// <summary>Runs races again, and puts their tables and charts in docs/benchmarks.md.</summary>
internal static partial class BenchmarksPage
{
    // Each leaves NAME.md, and perhaps NAME.png, in the reports' folder.
    private static readonly Dictionary<string, Action<long>> Races = new()
    {
        ["suite"] = seed => SuiteRace.Run(null, seed, []),
        ["zoo"] = ZooRace.Run,
        ["growth"] = seed => SuiteRace.Grow(SuiteRace.LargestPower, seed),
        ["sizes"] = SuiteRace.Sizes,
        ["cuts"] = seed => CutRace.Run(seed, []),
        ["process"] = _ => ProcessRace.AgainstDimacsSolver(null),
        ["tiny"] = RepeatRace.Tiny,
        ["warm"] = seed => RepeatRace.Warm([], seed),
        ["python"] = _ => RunPython("python", "bench/python_race.py"),
        ["sweep"] = _ => RunPython("sweep", "bench/sweep.py"),
        ["questions"] = _ => RunPython("questions", "bench/questions.py"),
        ["micro"] = _ => Build("micro", "--filter", "*Pricing*", "*SolveBenchmarks*"),
        ["counters"] = seed => CounterRace.Run(seed, []),
    };

    /// <param name="names">The tables to renew; all of the page's if there are none.</param>
    /// <param name="seed">For the generated problems.</param>
    public static void Renew(string[] names, long seed)
    {
        string page = Repository.Path("docs/benchmarks.md");
        string[] tables = [.. Table().Matches(File.ReadAllText(page)).Select(table => table.Groups["name"].Value)];
        if (names.Except(tables).FirstOrDefault() is { } unknown)
        {
            throw new InvalidOperationException($"There is no table '{unknown}', only {string.Join(", ", tables)}.");
        }

        foreach (string name in names.Length > 0 ? names : tables)
        {
            Races[name](seed);
            string report = File.ReadAllText(Path.Join(Report.Folder, $"{name}.md"));
            string renewed = $"<!-- table {name} -->\n{report}<!-- end -->";
            string text = File.ReadAllText(page);
            File.WriteAllText(
                page,
                Table().Replace(text, old => old.Groups["name"].Value == name ? renewed : old.Value)
            );
            string chart = Path.Join(Report.Folder, $"{name}.png");
            if (File.Exists(chart))
            {
                File.Copy(chart, Repository.Path($"docs/images/{name}.png"), overwrite: true);
            }
        }
    }

    // The wheel is unpacked, not installed, so that the Python that has the peers stays as it is.
    private static void RunPython(string table, string script)
    {
        Build("wheel");
        string package = Path.Join(Report.Folder, "wheel");
        string wheel = Directory.GetFiles(Repository.Path("artifacts/packages"), "*.whl").Single();
        System.IO.Compression.ZipFile.ExtractToDirectory(wheel, package, overwriteFiles: true);
        string python = ZooRace.Python;
        Dictionary<string, string> environment = new() { ["PYTHONPATH"] = package };
        Ran ran = Repository.Finish(Repository.Start(python, [Repository.Path(script)], null, environment));
        Console.Write(ran.Checked().Output);
        File.WriteAllText(Path.Join(Report.Folder, $"{table}.md"), ran.Output);
    }

    private static void Build(params string[] arguments) =>
        Repository.Finish(Repository.Start("dotnet", ["pwsh", "build.ps1", .. arguments], Repository.Root)).Checked();

    [GeneratedRegex(@"<!-- table (?<name>\w+) -->.*?<!-- end -->", RegexOptions.Singleline)]
    private static partial Regex Table();
}
