namespace Dnepsa.Tests.Cli;

public class VerifyCommandTests : InFolder
{
    [TestCase("s 15\nf 1 2 2\nf 1 2 2\nf 1 2 1\n", null)]
    [TestCase("c parallel arcs summed, as some solvers print them\r\ns 15.0\r\nf 1 2 5\r\n", null)]
    [TestCase("s 35\nf 1 2 0\nf 1 2 0\nf 1 2 5\n", "not optimal: it costs 35, and the optimum is 15")]
    [TestCase("s 14\nf 1 2 5\n", "the stated cost is 14")]
    [TestCase("s 8\nf 1 2 4\n", "node 1 has a net outflow of 4")]
    [TestCase("s 5\nf 1 2 5\nf 1 2 0\nf 1 2 0\n", "arc 1 (1 -> 2) carries 5, above its capacity 2")]
    [TestCase("s 15\nf 1 2 5\nd 1 0\nd 2 0\n", "reduced cost")]
    [TestCase("s 15\nf 1 2 5\nd 1 7\n", "node 2 has no potential")]
    [TestCase("s 15\nf 2 1 5\n", "no such arc")]
    [TestCase("s 15\nf 1 2 five\n", "standard input:2: the flow 'five'")]
    [TestCase("s infeasible\n", "solvable at the cost 15")]
    [TestCase("s limit\n", "stopped")]
    [TestCase("", "not a solution")]
    [TestCase("{\"status\":\"optimal\",\"flows\":[5]}", "1 flows for 3 arcs")]
    [TestCase("{\"status\":\"solved\"}", "the status is none of optimal")]
    [TestCase("{\"status\":", "not one solution")]
    public void AnotherSolversAnswerIsJudged(string solution, string? words)
    {
        Ran ran = Pipe(solution, "verify", Case("parallel-arcs"), "-");
        Assert.That(ran.Code, Is.EqualTo(words is null ? 0 : 1), ran.Errors);
        Assert.That(ran.Errors, words is null ? Is.Empty : Does.Contain(words));
    }

    [Test]
    public void ALargeJsonSolutionIsRead()
    {
        Dnepsa("generate", "dense", "--size", "500", "-o", "big.min").Checked();
        Dnepsa("solve", "big.min", "--json", "-o", "big.json").Checked();
        Assert.That(Dnepsa("verify", "big.min", "big.json").Checked().Output, Does.StartWith("Correct"));
    }
}
