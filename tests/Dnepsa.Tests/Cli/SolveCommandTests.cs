using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using Dnepsa.Model;

namespace Dnepsa.Tests.Cli;

public class SolveCommandTests : InFolder
{
    private const string Second = "p asn 2 1\nn 1\na 1 2 7\n";

    private static IEnumerable<string> Cases => Directory.GetFiles(Repository.Path("tests/cases")).Select(file => Path.GetFileNameWithoutExtension(file)).Order();

    [Test]
    public void EachCaseGivesItsExpectedResultAndVerifies([ValueSource(nameof(Cases))] string name)
    {
        string[] expected = File.ReadLines(Case(name)).Single(line => line.StartsWith("c expected:", StringComparison.Ordinal)).Split()[2..];
        Ran json = Dnepsa("solve", Case(name), "--json");
        JsonNode answer = JsonNode.Parse(json.Output)!;
        Assert.That(((string?)answer["status"], json.Code), Is.EqualTo((expected[0], expected[0] switch { "optimal" => 0, "infeasible" => 2, _ => 3 })));
        if (expected is [_, { } cost] && cost.Contains('.'))
        {
            Assert.That((double)answer["cost"]!, Is.EqualTo(double.Parse(cost, CultureInfo.InvariantCulture)).Within(1e-7).Percent);
        }
        else
        {
            Assert.That(answer["cost"]?.ToJsonString(), Is.EqualTo(expected.ElementAtOrDefault(1)));
        }

        foreach (string solution in (string[])[json.Output, Dnepsa("solve", Case(name)).Output, Dnepsa("solve", Case(name), "-p").Output])
        {
            Assert.That(Pipe(solution, "verify", Case(name), "-").Checked().Output, Does.StartWith("Correct"));
        }
    }

    [Test]
    public void EverySharedInstanceGivesItsOptimum()
    {
        string[][] rows = [.. File.ReadLines(Expect.Shared("optima.tsv")).Skip(1).Select(line => line.Split('\t'))];
        IEnumerable<JsonNode> answers = Dnepsa(["solve", "--json", "--quiet", "--jobs", "2", .. rows.Select(row => Expect.Shared(row[0]))]).Output.Lines().Select(line => JsonNode.Parse(line)!);
        Assert.That(answers.Select(answer => $"{answer["cost"] ?? answer["status"]}"), Is.EqualTo(rows.Select(row => row[1])));
    }

    [Test]
    public void TheFormatsAreStable()
    {
        const string Problem = "p min 3 3\nn 1 2\nn 3 -2\na 1 2 0 9 0.5\na 2 3 0 9 1\na 1 3 0 9 2\n";
        Assert.That(Pipe(Problem, "solve", "-", "-p").Output, Is.EqualTo("s 3\nf 1 2 2\nf 2 3 2\nf 1 3 0\nd 1 0.7\nd 2 0.2\nd 3 -0.8\n"));
        Assert.That(Pipe(Problem, "solve", "-", "--json").Output.TrimEnd(), Is.EqualTo(
            """{"file":"-","problem":1,"status":"optimal","cost":3,"error_bound":0,"round_off":0,"pivots":2,"algorithm":"dnepsa","flows":[2,2,0],"potentials":[0.7,0.2,-0.8]}"""));
        Assert.That(JsonNode.Parse(Dnepsa("solve", Case("bottleneck-infeasible"), "--json").Output)!["proof"]!.ToJsonString(),
            Is.EqualTo("""{"kind":"unmet-demand","shortfall":1,"nodes":[4]}"""));
        Assert.That(JsonNode.Parse(Dnepsa("solve", Case("unbounded"), "--json").Output)!["proof"]!.ToJsonString(),
            Is.EqualTo("""{"kind":"cycle","nodes":[2,3,2],"arcs":[2,3],"flows":[1,1,0]}"""));
    }

    [TestCase("bottleneck-infeasible", "node 4 must take in 1 more")]
    [TestCase("unbounded", "nodes 2 -> 3 -> 2")]
    [TestCase("unbalanced", "exceeds demand by 1. To leave the surplus unshipped, use --supply-rule supply-at-most")]
    public void AFailureIsExplained(string name, string words) => Assert.That(Dnepsa("solve", Case(name)).Errors, Does.Contain(words));

    [Test]
    public void AShortageIsShippedOnRequest()
    {
        Ran ran = Dnepsa("solve", Case("bottleneck-infeasible"), "--supply-rule", "ship-most").Checked();
        Assert.That(ran.Output, Does.StartWith("s 12\n").And.EndWith("l 1 1\nl 4 -1\n"));
        Assert.That(Pipe(ran.Output, "verify", Case("bottleneck-infeasible"), "-", "--supply-rule", "ship-most").Code, Is.Zero);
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
    [TestCase("/dev/zero", "/dev/zero:1:")]
    public void BadUsageIsExitCodeOne(string arguments, string words)
    {
        Ran ran = Dnepsa(["solve", .. arguments.Split()]);
        Assert.That((ran.Code, ran.Output), Is.EqualTo((1, "")));
        Assert.That(ran.Errors, Does.Contain(words));
    }

    [Test]
    public void TheOutputFileIsWholeOrUntouched()
    {
        Save("out.sol", "earlier");
        Assert.That(Dnepsa("solve", Depots, "--pivot-limit", "1", "-o", "out.sol").Code, Is.EqualTo(4));
        Assert.That(Pipe("p min 2 1\n", "solve", "-", "--json", "-o", "out.sol").Code, Is.EqualTo(1));
        Assert.That(Dnepsa("solve", "out.sol", "-o", "./out.sol").Errors, Does.Contain("overwrite an input"));
        Assert.That(Load("out.sol"), Is.EqualTo("earlier"));
        File.CreateSymbolicLink(Path.Join(Folder, "link"), "out.sol");
        Dnepsa("solve", Depots, "-o", "link").Checked();
        Assert.That(Load("out.sol"), Is.EqualTo(Dnepsa("solve", Depots).Output));
        Assert.That(Directory.GetFileSystemEntries(Folder), Has.Length.EqualTo(2));
        Assert.That(Shell("mkfifo pipe; \"$1\" solve \"$2\" -q -o pipe & cat pipe; test -p pipe", Repository.Binary, Depots).Checked().Output, Is.EqualTo("s 128\n"));
    }

    [Test]
    public void ManyFilesGiveALineEachInOrderWhateverFails([Values("1", "4")] string jobs)
    {
        const string OddName = "we\"ird\n,name.min";
        string[] files = [Depots, Save(OddName, Second + "p min 2 1\na 1 9 0 1 1\n" + Second), "absent.min", Case("unbounded"), .. Enumerable.Repeat(Depots, 30)];
        Ran ran = Dnepsa(["solve", "--json", "--jobs", jobs, .. files]);
        Assert.That(
            ran.Output.Lines().Select(line => JsonNode.Parse(line)!).Select(answer => $"{answer["file"]} {answer["problem"]} {answer["cost"] ?? answer["status"]}"),
            Is.EqualTo((string[])[$"{Depots} 1 128", $"{OddName} 1 7", $"{OddName} 2 error", $"{OddName} 3 7", "absent.min 1 error", $"{files[3]} 1 unbounded", .. files[4..].Select(file => $"{file} 1 128")]));
        Assert.That(ran.Code, Is.EqualTo(1));
        Assert.That(Dnepsa(["solve", "--jobs", jobs, .. files]).Output.Lines(), Is.All.Match("^[csfy] "));
    }

    [Test]
    public void AnEarlierSolutionCanStartTheSolve()
    {
        Dnepsa("generate", "transport", "--size", "60", "-o", "problem.min").Checked();
        Dnepsa("solve", "problem.min", "--json", "-o", "cold.json").Checked();
        (JsonNode cold, JsonNode warm) = (JsonNode.Parse(Load("cold.json"))!, JsonNode.Parse(Dnepsa("solve", "problem.min", "--json", "--start", "cold.json").Output)!);
        Assert.That((long)warm["cost"]!, Is.EqualTo((long)cold["cost"]!));
        Assert.That((long)warm["pivots"]!, Is.LessThan((long)cold["pivots"]!));
    }

    [Test]
    public void CtrlCIsExitCodeFour([Values] bool whileReading)
    {
        // Once the first answer is out, the program is waiting for more input, or on a problem that would take years.
        // A test run in the background would pass on an ignored SIGINT, which env resets.
        using Process process = Repository.Start("env", ["--default-signal=INT", Repository.Binary, "solve", "-", "--json", "--quiet", "--algorithm", "dnsa"], Folder);
        process.StandardInput.Write(Second + (whileReading ? "p min 2 1\n" : Dnepsa("generate", "zadeh", "--size", "50").Output + Second));
        process.StandardInput.Flush();
        Assert.That(process.StandardOutput.ReadLine(), Does.Contain("\"cost\":7"));
        Shell("kill -INT $1", $"{process.Id}").Checked();
        Ran ran = Repository.Finish(process, input: null);
        Assert.That(ran.Code, Is.EqualTo(4));
        Assert.That(ran.Output.Lines(), Is.Not.Empty.And.All.Contain("\"status\":\"limit\"").And.All.Contain("\"stopped_by\":\"interrupt\""));
    }

    [Test]
    public void LackOfMemoryIsAnErrorUnderUlimit()
    {
        Dnepsa("generate", "sparse", "--size", "32768", "-o", "large.min").Checked();
        Ran Solve(int megabytes) => Shell($"ulimit -v {megabytes}000; exec \"$1\" solve large.min --algorithm textbook --pivot-limit 1", Repository.Binary);
        foreach (int megabytes in (int[])[330, 350, 370, 390, 450])
        {
            Ran ran = Solve(megabytes);
            Assert.That((ran.Code, ran.Errors), Is.EqualTo((1, "dnepsa: large.min: There is not enough memory for this problem.\n")), $"{megabytes} MB");
        }

        Assert.That(Solve(3000).Code, Is.EqualTo(4));
    }

    [Test]
    public void ProgressShowsOnlyOnATerminal()
    {
        Expect.Installed("script");
        Dnepsa("generate", "zadeh", "--size", "50", "-o", "slow.min").Checked();
        const string Solve = "solve slow.min --algorithm dnsa --time-limit 1";
        Assert.That(Run("script", "-qc", $"'{Repository.Binary}' {Solve}", "/dev/null").Output, Does.Match(@"\rslow\.min: .* pivots"));
        Assert.That(Dnepsa(Solve.Split()).Errors, Does.Match(@"^dnepsa: Stopped at the time limit .*\n$"));
    }

    [Test]
    public void CountersAreShownOrSaidToBeMissing()
    {
        string report = Dnepsa("solve", Depots, "--counters").Checked().Errors;
        JsonObject counters = JsonNode.Parse(Dnepsa("solve", Depots, "--counters", "--json").Output)!["counters"]!.AsObject();
        Assert.That(counters.Select(counter => counter.Key), Is.EqualTo(global::Dnepsa.Cli.PerfCounters.Events.Select(counter => counter.Name)));
        foreach ((string name, JsonNode? reading) in counters)
        {
            Assert.That(report, Does.Match(reading is null ? $"Not available: .*{name}" : $@"\n{name} +\d+ +\d"));
        }
    }

    [Test]
    public void HelpHasExamples([Values("--help", "solve --help", "verify -h", "generate --help", "study --help")] string arguments) =>
        Assert.That(Dnepsa(arguments.Split()).Checked().Output, Does.Contain("Examples:\n  dnepsa "));
}
