using System.Globalization;
using System.Text.Json.Nodes;

namespace Dnepsa.Tests.Cli;

public class SolveCommandTests : InFolder
{
    private static IEnumerable<string> Cases =>
        Directory
            .GetFiles(Repository.Path("tests/cases"))
            .Select(file => Path.GetFileNameWithoutExtension(file))
            .Order();

    [Test]
    public void RoutesObeyTheTimeLimit()
    {
        // Each of 20,000 units runs down the same long road, and then takes a way of its own.
        const int Count = 20_000;
        IEnumerable<string> arcs = Enumerable
            .Range(1, Count)
            .Select(i => $"a {i} {i + 1} {Count}\na {Count + 1} {Count + 2} 1\n");
        Save("t.max", $"p max {Count + 2} {2 * Count}\nn 1 s\nn {Count + 2} t\n{string.Concat(arcs)}");
        Ran ran = Dnepsa("solve", "t.max", "--paths", "--time-limit", "0.3");
        Assert.That((ran.Code, ran.Output.Lines()[^1]), Is.EqualTo((4, "s limit")));
    }

    [Test]
    public void TheTextbookEngineReportsNoRoundOffInWholeSupplies() =>
        Assert.That(
            Pipe(
                "p min 2 2\nn 1 9\nn 2 -7\na 1 2 0 2 1.5\na 1 2 0 1 2\n",
                "solve",
                "-",
                "--json",
                "--algorithm",
                "textbook",
                "--supply-rule",
                "ship-most"
            ).Output,
            Does.Contain("\"round_off\":0,")
        );

    [Test]
    public void AnyNumberOfThreadsGivesTheOptimum([Values("0", "1", "3", "-1")] string threads)
    {
        Dnepsa("generate", "grid", "-o", "grid.min").Checked();
        Dnepsa("solve", "grid.min", "--threads", threads, "-o", "grid.sol").Checked();
        Assert.That(Dnepsa("verify", "grid.min", "grid.sol").Output, Does.StartWith("Correct"));
        Assert.That(Dnepsa("solve", "grid.min", "--threads", "-2").Errors, Does.Contain("--threads must be"));
    }

    [Test]
    public void EachCaseGivesItsExpectedResultAndVerifies([ValueSource(nameof(Cases))] string name)
    {
        string[] expected = File.ReadLines(Case(name))
            .Single(line => line.StartsWith("c expected:", StringComparison.Ordinal))
            .Split()[2..];
        Ran json = Dnepsa("solve", Case(name), "--json");
        JsonNode answer = JsonNode.Parse(json.Output)!;
        Assert.That(
            ((string?)answer["status"], json.Code),
            Is.EqualTo(
                (
                    expected[0],
                    expected[0] switch
                    {
                        "optimal" => 0,
                        "infeasible" => 2,
                        _ => 3,
                    }
                )
            )
        );
        if (expected is [_, { } cost] && cost.Contains('.'))
        {
            Assert.That(
                (double)answer["cost"]!,
                Is.EqualTo(double.Parse(cost, CultureInfo.InvariantCulture)).Within(1e-7).Percent
            );
        }
        else
        {
            Assert.That(answer["cost"]?.ToJsonString(), Is.EqualTo(expected.ElementAtOrDefault(1)));
        }

        foreach (
            string solution in (string[])
                [json.Output, Dnepsa("solve", Case(name)).Output, Dnepsa("solve", Case(name), "-p").Output]
        )
        {
            Assert.That(Pipe(solution, "verify", Case(name), "-").Checked().Output, Does.StartWith("Correct"));
        }
    }

    [Test]
    public void TheFormatsAreStable()
    {
        const string Problem = "p min 3 3\nn 1 2\nn 3 -2\na 1 2 0 9 0.5\na 2 3 0 9 1\na 1 3 0 9 2\n";
        Assert.That(
            Pipe(Problem, "solve", "-", "-p").Output,
            Is.EqualTo("s 3\nf 1 2 2\nf 2 3 2\nf 1 3 0\nd 1 0.7\nd 2 0.2\nd 3 -0.8\n")
        );
        Assert.That(
            Pipe(Problem, "solve", "-", "--json").Output.TrimEnd(),
            Is.EqualTo(
                """{"file":"-","problem":1,"status":"optimal","cost":3,"error_bound":0,"round_off":0,"pivots":2,"algorithm":"dnepsa","flows":[2,2,0],"potentials":[0.7,0.2,-0.8]}"""
            )
        );
        Assert.That(
            JsonNode.Parse(Dnepsa("solve", Case("bottleneck-infeasible"), "--json").Output)!["proof"]!.ToJsonString(),
            Is.EqualTo(
                """{"kind":"unmet-demand","shortfall":1,"nodes":[4],"limits":[{"arc":3,"nodes":[2,4],"capacity":4}]}"""
            )
        );
        Assert.That(
            JsonNode.Parse(Dnepsa("solve", Case("unbounded"), "--json").Output)!["proof"]!.ToJsonString(),
            Is.EqualTo("""{"kind":"cycle","nodes":[2,3,2],"arcs":[2,3],"flows":[1,1,0]}""")
        );
    }

    [TestCase("bottleneck-infeasible", "node 4 must take in 1 more")]
    [TestCase("unbounded", "nodes 2 -> 3 -> 2")]
    [TestCase("unbalanced", "exceeds demand by 1. To leave the surplus unshipped, use --supply-rule supply-at-most")]
    public void AFailureIsExplained(string name, string words) =>
        Assert.That(Dnepsa("solve", Case(name)).Errors, Does.Contain(words));

    [Test]
    public void AShortageIsShippedOnRequest()
    {
        Ran ran = Dnepsa("solve", Case("bottleneck-infeasible"), "--supply-rule", "ship-most").Checked();
        Assert.That(ran.Output, Does.StartWith("s 12\n").And.EndWith("l 1 1\nl 4 -1\n"));
        Assert.That(
            Pipe(ran.Output, "verify", Case("bottleneck-infeasible"), "-", "--supply-rule", "ship-most").Code,
            Is.Zero
        );
    }

    [TestCase("absent.min", "absent.min: no such file")]
    [TestCase(".", "is a folder")]
    [TestCase("- --frobnicate", "no option '--frobnicate'")]
    [TestCase("- --jobs 0", "at least 1")]
    [TestCase("- --time-limit 0,5", "takes seconds")]
    [TestCase("- --pivot-limit many", "many")]
    [TestCase("- --algorithm quick", "quick")]
    [TestCase("- --algorithm primal --trace", "are for --algorithm textbook")]
    [TestCase("- -o no/where.sol", "folder does not exist")]
    [TestCase("- -o --json", "needs a value")]
    [TestCase("- -o a --dot ./a", "the same file")]
    public void BadUsageIsExitCodeOne(string arguments, string words)
    {
        Ran ran = Dnepsa(["solve", .. arguments.Split()]);
        Assert.That((ran.Code, ran.Output), Is.EqualTo((1, "")));
        Assert.That(ran.Errors, Does.Contain(words));
    }

    [Test]
    public void AnEarlierSolutionCanStartTheSolve()
    {
        Dnepsa("generate", "transport", "--size", "60", "-o", "problem.min").Checked();
        Dnepsa("solve", "problem.min", "--json", "-o", "cold.json").Checked();
        (JsonNode cold, JsonNode warm) = (
            JsonNode.Parse(Load("cold.json"))!,
            JsonNode.Parse(Dnepsa("solve", "problem.min", "--json", "--start", "cold.json").Output)!
        );
        Assert.That((long)warm["cost"]!, Is.EqualTo((long)cold["cost"]!));
        Assert.That((long)warm["pivots"]!, Is.LessThan((long)cold["pivots"]!));
    }

    [Test]
    public void CountersAreShownOrSaidToBeMissing()
    {
        string report = Dnepsa("solve", Depots, "--counters").Checked().Errors;
        JsonObject counters = JsonNode.Parse(Dnepsa("solve", Depots, "--counters", "--json").Output)![
            "counters"
        ]!.AsObject();
        Assert.That(
            counters.Select(counter => counter.Key),
            Is.EqualTo(global::Dnepsa.Cli.Counters.PerfCounters.Events.Select(counter => counter.Name))
        );
        foreach ((string name, JsonNode? reading) in counters)
        {
            Assert.That(report, Does.Match(reading is null ? $"Not available: .*{name}" : $@"\n{name} +\d+ +\d"));
        }
    }

    [Test]
    public void HelpHasExamples(
        [Values("--help", "solve --help", "verify -h", "generate --help", "study --help")] string arguments
    ) => Assert.That(Dnepsa(arguments.Split()).Checked().Output, Does.Contain("Examples:\n  dnepsa "));
}
