using System.Text.Json;

namespace Dnepsa.Tests.Cli;

public class TableCommandTests : InFolder
{
    private static readonly string[] Problem = ["arcs.csv", "--source", "New \"York\"", "--sink", "007"];

    [SetUp]
    public void SaveArcs() =>
        Save(
            "arcs.csv",
            """"
            from,to,cost,capacity
            "New ""York""",a\b,1,9
            a\b,007,0.5,2
            "New ""York""",007,5,3
            """"
        );

    [Test]
    public void JsonAnswersEveryQuestionByName()
    {
        JsonElement root = JsonDocument
            .Parse(Dnepsa(["solve", .. Problem, "--json", "--cut", "--paths"]).Checked().Output)
            .RootElement;
        Assert.That((root.GetProperty("value").GetInt32(), root.GetProperty("cost").GetInt32()), Is.EqualTo((5, 18)));
        Assert.That(
            root.GetProperty("cut").GetRawText(),
            Is.EqualTo("""{"nodes":["New \u0022York\u0022","a\\b"],"arcs":[2,3]}""")
        );
        Assert.That(
            root.GetProperty("paths")[1].GetRawText(),
            Is.EqualTo("""{"amount":3,"nodes":["New \u0022York\u0022","007"],"arcs":[3],"cost":15}""")
        );
    }

    [TestCase("-p", "v 5", "v 6", "the stated value is 6")]
    [TestCase("-p", "m a\\b\n", "", "the cut leaves out node a\\b")]
    [TestCase("-p", "r 3 15", "r 2 10", "the routes carry 2")]
    [TestCase("-p", "m a", "m z", "there is no node 'z")]
    [TestCase("--json", "[2,3]", "[2]", "is not among its arcs")]
    [TestCase("--json", "\"cost\":15", "\"cost\":14", "route 2 costs 15")]
    public void VerifyChecksTheAnswers(string form, string right, string wrong, string words)
    {
        string solution = Dnepsa(["solve", .. Problem, form, "--cut", "--paths"]).Checked().Output;
        Assert.That(Pipe(solution, ["verify", .. Problem, "-"]).Checked().Output, Does.StartWith("Correct"));
        Assert.That(
            Pipe(solution.Replace(right, wrong, StringComparison.Ordinal), ["verify", .. Problem, "-"]).Errors,
            Does.Contain(words)
        );
        Assert.That(
            Dnepsa(["solve", .. Problem, "-q", "--start", Save("start", solution)]).Checked().Output,
            Is.EqualTo("s 18\nv 5\n")
        );
    }

    [TestCase("-p", "v 5\nf b s -5\nf b t 2\nf t b -3\n")]
    [TestCase("--json", "\"flows\":[-5,2,-3]")]
    [TestCase("--json", "\"cut\":{\"nodes\":[\"b\",\"s\"],\"arcs\":[2,3]}")]
    [TestCase("-p", "r 3 9\nt s b 1\nt b t 3\n")]
    public void UndirectedEdgesAreOneRowEachAndVerify(string form, string words)
    {
        string[] problem =
        [
            Save("edges.csv", "from,to,cost,capacity\nb,s,1,9\nb,t,0,2\nt,b,2,3"),
            "--source",
            "s",
            "--sink",
            "t",
        ];
        string solution = Dnepsa(["solve", .. problem, "--undirected", form, "--cut", "--paths"]).Checked().Output;
        Assert.That(solution, Does.Contain(words));
        Assert.That(
            Pipe(solution, ["verify", .. problem, "-", "--undirected"]).Checked().Output,
            Does.Contain("its cost is 11")
        );
        Assert.That(Pipe(solution, ["verify", .. problem, "-"]).Code, Is.EqualTo(1));
    }

    [Test]
    public void AnUnlimitedUndirectedPathInDimacsIsUnbounded()
    {
        Save("edges.max", "p max 3 2\nn 1 s\nn 3 t\na 2 1 inf\na 3 2 inf\n");
        Ran ran = Dnepsa("solve", "edges.max", "--undirected");
        Assert.That((ran.Code, ran.Output.Lines()[2..4]), Is.EqualTo((3, (string[])["y 1", "y 2"])));
        Assert.That(
            Pipe(ran.Output, "verify", "edges.max", "-", "--undirected").Checked().Output,
            Does.StartWith("Correct")
        );
    }

    [Test]
    public void AMaxFileKeepsItsCostAndTakesOtherTerminals()
    {
        const string Max = "p max 3 2\nn 1 s\nn 3 t\na 1 2 7\na 2 3 4\n";
        Assert.That(
            Pipe(Max, "solve", "-", "--json", "-q", "--cut").Output,
            Does.Contain("\"cost\":4,\"value\":4,").And.Contain("\"cut\":{\"nodes\":[1,2],\"arcs\":[2]}")
        );
        Assert.That(Pipe(Max, "solve", "-", "-q", "--source", "1", "--sink", "2").Output, Is.EqualTo("s 7\n"));
    }

    [Test]
    public void AProofAndItsDrawingUseTheNames()
    {
        Ran ran = Dnepsa(
            "solve",
            "arcs.csv",
            "--nodes",
            Save("nodes.csv", "node,supply\na\\b,3\n007,-3\n"),
            "--dot",
            "flow.dot"
        );
        Assert.That(
            (ran.Code, ran.Errors),
            Is.EqualTo(
                (
                    2,
                    "dnepsa: Infeasible: node a\\b must send out 1 more than the arcs can carry away from it. The limits: a\\b -> 007 carries at most 2.\n"
                )
            )
        );
        Assert.That(Load("flow.dot"), Does.Contain("label=\"New \\\"York\\\"\"").And.Contain("a\\\\b"));
        Assert.That(Pipe(ran.Output, "verify", "arcs.csv", "-", "--nodes", "nodes.csv").Code, Is.Zero);
    }

    [TestCase("--source 07 --sink 007", "There is no node '07'")]
    [TestCase("--source 007", "both --source and --sink")]
    [TestCase("--cut", "--cut needs a maximum flow")]
    [TestCase("--csv --json", "--csv prints one table")]
    [TestCase("--column price=x", "There is no column 'price'")]
    [TestCase("--nodes missing.csv", "missing.csv")]
    public void AWrongQuestionIsRefused(string options, string words)
    {
        Ran ran = Dnepsa(["solve", "arcs.csv", .. options.Split(' ')]);
        Assert.That(ran.Code, Is.EqualTo(1));
        Assert.That(ran.Errors, Does.Contain(words));
    }
}
