namespace Dnepsa.Tests.Cli;

/// <summary>Ranges, the limits of a proof, quadratic costs, amounts and saved networks.</summary>
public class ExplainingCommandTests : InFolder
{
    private static readonly string[] Roads = ["roads.csv", "--nodes", "towns.csv"];

    [SetUp]
    public void SaveTables()
    {
        Save("roads.csv", "from,to,cost,capacity\nA,B,1,2\nB,A,3,9\n");
        Save("towns.csv", "node,supply\nA,6\nB,-6\n");
        Save("scores.csv", ",Cook,Drive\nAnn,9,7\nBob,8,2\n");
    }

    [Test]
    public void AnUndirectedRowHasOneRange() =>
        Assert.That(
            Dnepsa(["solve", .. Roads, "--undirected", "--sensitivity"]).Checked().Output.Lines(),
            Is.EqualTo([
                "from,to,cost,capacity,flow,flow_cost,reduced_cost,least_cost,most_cost",
                "A,B,1,2,2,2,-2,0,3",
                "B,A,3,9,-4,12,0,1,",
            ])
        );

    [Test]
    public void TheRangesOfScoresHaveTheirSign() =>
        Assert.That(
            Dnepsa("solve", "scores.csv", "--layout", "matrix", "--maximize", "--sensitivity", "--json")
                .Checked()
                .Output,
            Does.Contain("\"least_costs\":[null,3,4,null],\"most_costs\":[13,null,null,6]")
        );

    [Test]
    public void AProofListsItsLimits()
    {
        Ran ran = Dnepsa(["solve", .. Roads, "--json"]);
        Assert.That(ran.Errors, Does.EndWith("The limits: A -> B carries at most 2.\n"));
        Assert.That(
            ran.Output,
            Does.Contain("\"limits\":[{\"arc\":1,\"nodes\":[\"A\",\"B\"],\"capacity\":2},{\"arc\":2,")
        );
        Assert.That(
            Pipe(Dnepsa(["solve", .. Roads]).Output, ["verify", .. Roads, "-"]).Output,
            Does.StartWith("Correct")
        );
    }

    [Test]
    public void AQuadraticColumnIsSolvedAndVerified([Values("--json", "--potentials", "--paths")] string form)
    {
        Save("roads.csv", "from,to,cost,quadratic\nA,B,0,0.5\nB,A,0,1\n");
        string[] problem = [.. Roads, "--undirected"];
        string solution = Dnepsa(["solve", .. problem, form]).Checked().Output;
        Assert.That(Pipe(solution, ["verify", .. problem, "-"]).Output, Does.Contain("its cost is 12."));
        Assert.That(Pipe("f A B 3\nf B A -3\n", ["verify", .. problem, "-"]).Errors, Does.Contain("it costs 13.5"));
        Assert.That(Dnepsa(["solve", .. problem, "--csv"]).Output, Does.Contain("B,A,0,1,-2,4,"));
        Save("roads.csv", "from,to,cost,quadratic\nA,B,0,-1\n");
        Assert.That(Dnepsa(["solve", .. problem]).Errors, Does.Match("roads.csv:2.*must not be negative"));
    }

    [Test]
    public void AnAmountIsSolvedAndVerified()
    {
        string[] scores = ["scores.csv", "--layout", "matrix", "--maximize"];
        string solution = Dnepsa(["solve", .. scores, "--amount", "1"]).Checked().Output;
        Assert.That(Pipe(solution, ["verify", .. scores, "--amount", "1", "-"]).Output, Does.Contain("its cost is 9."));
        Assert.That(Pipe(solution, ["verify", .. scores, "--amount", "2", "-"]).Code, Is.EqualTo(1));
        Assert.That(Dnepsa(["solve", .. Roads, "--amount", "1"]).Errors, Does.Contain("--amount needs"));
        Assert.That(Dnepsa(["solve", .. Roads, "--amount", "1,5"]).Errors, Does.Contain("--amount takes"));
    }

    [Test]
    public void ASavedNetworkIsSolvedVerifiedAndStartedFrom()
    {
        string saved = Repository.Path("tests/format-1/network.dnepsa");
        string solution = Save("model.sol", Dnepsa("solve", saved, "--potentials").Checked().Output);
        Assert.That(Load(solution), Does.Contain("s 17.25\nv 5\nf Zürich Bern 4"));
        Assert.That(Dnepsa("verify", saved, solution).Output, Does.StartWith("Correct"));
        Assert.That(Dnepsa("solve", saved, "--start", solution, "-q").Output, Does.Contain("s 17.25"));
    }
}
