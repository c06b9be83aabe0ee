using System.Globalization;

namespace Dnepsa.Tests.Cli;

/// <summary>Tracing, drawing, generating and the study.</summary>
public class ResearchCommandTests : InFolder
{
    private const string Numbers = "7 1 50 5 5 300 1 100 900 2 2 10 50 1 99";

    private static readonly string Exterior = Repository.Path("examples/exterior.min");

    [Test]
    public void TheTraceIsTheOneInTheDocs()
    {
        string trace = Dnepsa("solve", Exterior, "--trace", "--quiet").Checked().Output;
        Assert.That(trace, Does.Contain("not dual feasible").And.Contain("type A").And.Contain("type B"));
        Assert.That(File.ReadAllText(Repository.Path("docs/textbook.md")), Does.Contain(trace));
    }

    [Test]
    [Category("NotUnderWine")]
    public void GraphvizAcceptsTheDrawings()
    {
        Expect.Installed("dot");
        int trees = Dnepsa("solve", Exterior, "--trace", "--trace-dot", "trees.dot", "--dot", "flow.dot")
            .Output.Lines()
            .Count(line => line[0] == 'c');
        Dnepsa("solve", Case("unbounded"), "--dot", "cycle.dot");
        Assert.That(
            Run("dot", "-Tplain", "trees.dot", "flow.dot", "cycle.dot")
                .Checked()
                .Output.Lines()
                .Count(line => line == "stop"),
            Is.EqualTo(trees + 2)
        );
    }

    [Test]
    public void NetgensNumbersComeAsArgumentsOrAsAStream()
    {
        string one = Dnepsa(["generate", .. Numbers.Split()]).Checked().Output,
            two = Pipe($"{Numbers}\n{Numbers}\n", "generate", "-").Checked().Output;
        Assert.That(one, Does.Contain("does not repeat NETGEN's random stream").And.Contain("p min 50 300"));
        Assert.That(two, Is.EqualTo(one + one));
        Assert.That(Pipe(two, "solve", "-", "--json").Checked().Output.Lines(), Has.Length.EqualTo(2));
    }

    [TestCase("generate 1 2 3", "15 numbers")]
    [TestCase("generate maze", "neither a family")]
    [TestCase("generate grid --size 1", "must be from 4")]
    [TestCase("generate 7 1 50 30 30 300 1 100 900 2 2 10 50 1 99", "no more of them together than nodes")]
    [TestCase("study absent", "no such folder")]
    [TestCase("study --density --zadeh", "only one")]
    public void BadUsageIsExitCodeOne(string arguments, string words)
    {
        Ran ran = Dnepsa(arguments.Split());
        Assert.That(
            (ran.Code, ran.Output, ran.Errors.Contains(words, StringComparison.Ordinal)),
            Is.EqualTo((1, "", true)),
            ran.Errors
        );
    }

    [Test]
    public void TheStudyHasThePapersSizesAndItsPercentagesFollowFromItsMeans()
    {
        Dictionary<string, double[]> table = Study("--problems", "2");
        Assert.That(
            table["arcs"],
            Is.EqualTo((double[])[588, 2376, 5364, 9552, 14940, 21528, 29316, 38404, 48492, 59700])
        );
        Assert.That(
            table["iterations_percent"],
            Is.EqualTo(table["dnepsa_iterations"].Zip(table["dnsa_iterations"], (ours, theirs) => 100 * ours / theirs))
                .Within(0.051)
        );
        Assert.That(
            (table["paper_iterations_percent"][0], table["paper_time_percent"][^1]),
            Is.EqualTo((87.66, 78.51))
        );
    }

    [Test]
    public void TheSweepRunsFromTwoToFiftyPerCent() =>
        Assert.That(
            Study("--density", "--problems", "1")["density_percent"],
            Has.Length.EqualTo(18).And.Contain(2.0).And.Contain(50.0)
        );

    [Test]
    public void AFolderIsGroupedBySize()
    {
        foreach (string seed in (string[])["1", "2", "3"])
        {
            Dnepsa("generate", "dense", "--size", seed == "3" ? "40" : "50", "--seed", seed, "-o", $"{seed}.min")
                .Checked();
        }

        Assert.That(Study(".")["problems"], Is.EqualTo((double[])[1, 2]));
        Assert.That(Dnepsa("study", ".").Checked().Output, Does.Contain("87.66"));
        Assert.That(Dnepsa("study", ".", "--time-limit", "0").Errors, Does.Contain("3.min is left out"));
    }

    private Dictionary<string, double[]> Study(params string[] arguments)
    {
        string[][] rows =
        [
            .. Dnepsa(["study", "--csv", .. arguments]).Checked().Output.Lines().Select(line => line.Split(',')),
        ];
        return rows[0]
            .Index()
            .ToDictionary(
                column => column.Item,
                column =>
                    rows[1..]
                        .Select(row =>
                            double.TryParse(row[column.Index], CultureInfo.InvariantCulture, out double value)
                                ? value
                                : double.NaN
                        )
                        .ToArray()
            );
    }

    [Test]
    public void ATraceKeepsTheNumbersOfASparseFile()
    {
        string dense = Repository.Path("examples/exterior.min"),
            trace = Dnepsa("solve", dense, "--trace", "-q").Checked().Output;
        File.WriteAllLines(
            Path.Join(Folder, "sparse.min"),
            File.ReadLines(dense)
                .Select(line =>
                    line.Split(' ') switch
                    {
                        ["p", _, var nodes, var arcs] => $"p min {nodes}00000 {arcs}",
                        ["n", var node, var supply] => $"n {node}00000 {supply}",
                        ["a", var tail, var head, .. var rest] => $"a {tail}00000 {head}00000 {string.Join(' ', rest)}",
                        _ => line,
                    }
                )
        );
        string sparse = Dnepsa("solve", "sparse.min", "--trace", "-q").Checked().Output;
        Assert.That(sparse, Does.Match(@"enters \(\d00000,\d00000\)"));
        Assert.That(sparse.Replace("00000", "", StringComparison.Ordinal), Is.EqualTo(trace));
    }
}
