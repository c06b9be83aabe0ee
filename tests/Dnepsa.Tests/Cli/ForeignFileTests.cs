namespace Dnepsa.Tests.Cli;

/// <summary>DIMACS as other tools write it.</summary>
public class ForeignFileTests : InFolder
{
    [TestCase("p min 3 2\nn 0 2\nn 2 -2\na 0 1 0 5 3\na 1 2 0 5 4", "s 14\nf 0 1 2\nf 1 2 2\n", "count from 0")]
    [TestCase("p min 3 2\nn 0 2\nn 2 -2\na 0 1 0 5 3\na 1 2 0 1 4", "node 2 must take in 1", "count from 0")]
    [TestCase("p min 3 2\nn 1 1 1\nn 2 0 2\nn 3 -1 3\na 1 2 0 1 5\na 2 3 0 1 2", "s 7\nf 1 2 1\n", "type")]
    [TestCase("p min 9000 1\nn 70 1\nn 9000 -1\na 70 9000 0 1 5", "f 70 9000 1\nd 1 ", null)]
    [TestCase("p asn 9000 1\nn 70\na 70 9000 5", "demand exceeds supply by 8998", null)]
    public void TheAnswerIsInTheFilesOwnNumbers(string problem, string answer, string? remark)
    {
        Ran ran = Dnepsa("solve", Save("p.min", problem), "-p");
        Assert.That(ran.Output, Does.Contain(answer));
        Assert.That(
            ran.Errors.Lines()
                .Count(line =>
                    line.Contains("p.min: ", StringComparison.Ordinal)
                    && line.Contains(remark ?? "", StringComparison.Ordinal)
                ),
            Is.EqualTo(remark is null ? 0 : 1)
        );
        Pipe(ran.Output, "verify", "p.min", "-").Checked();
        Pipe(Dnepsa("solve", "p.min", "--json").Output, "verify", "p.min", "-").Checked();
    }

    [TestCase("p min 2 0\nn 1 1 000\nn 2 -1000", ":2: '000' may be a type column")]
    [TestCase("p min 2 0\nn 1 1 500\nn 2 -1 500", ":2: '500' may be a type column")]
    [TestCase("p min 2 0\nn 1 1\nn 2 -1 7", ":3: this node line has one field too many, or line 2")]
    [TestCase("p min 2 2\na 0 1 0 1 1\na 1 2 0 1 1", ":3: node 0 is on line 2 and node 2 on line 3")]
    [TestCase("p asn 4 3\nn 1\nn 2\na 1 3 1\nc\na 2 3 1\na 3 4 1", ":7: an assignment's arc must run from a source")]
    [TestCase("p asn 2 1\na 1 2 1\nn 1\nn 2", ":2: an assignment's arc must run from a source")]
    [TestCase("p min 2 0\nn 2 inf", "node 2 is infinite")]
    public void WhatIsAmbiguousIsRefused(string problem, string cause)
    {
        Ran ran = Pipe(problem, "solve", "-");
        Assert.That((ran.Code, ran.Output), Is.EqualTo((1, "")));
        Assert.That(ran.Errors, Does.Contain(cause));
    }

    [Test]
    public void SolutionsThatReleaseOneWroteStillServe(
        [Values("whole", "decimal", "thirds", "infeasible", "unbounded")] string name,
        [Values("sol", "json")] string format
    )
    {
        string problem = Repository.Path($"tests/format-1/{name}.min"),
            solution = Path.ChangeExtension(problem, format);
        Assert.That(Dnepsa("verify", problem, solution).Checked().Output, Does.StartWith("Correct"));
        if (name is not ("infeasible" or "unbounded"))
        {
            Assert.That(
                Dnepsa("solve", problem, "-q", "--start", solution).Checked().Output,
                Is.EqualTo(Dnepsa("solve", problem, "-q").Output)
            );
        }
    }

    [Test]
    public void SavedSolutionsWithNamesACutAndRoutesStillServe([Values("sol", "json")] string format)
    {
        string[] problem = [Repository.Path("tests/format-1/named.csv"), "--source", "Leeds", "--sink", "Whitby"];
        string solution = Repository.Path($"tests/format-1/named.{format}");
        Assert.That(Dnepsa(["verify", .. problem, solution]).Checked().Output, Does.StartWith("Correct"));
        Assert.That(
            Dnepsa(["solve", .. problem, "-q", "--start", solution]).Checked().Output,
            Is.EqualTo(Dnepsa(["solve", .. problem, "-q"]).Output)
        );
    }
}
