using System.Globalization;
using System.Text.Json.Nodes;

namespace Dnepsa.Tests.Cli;

/// <summary>What is also run on Windows. Starting a process takes a second under Wine, so each does a lot.</summary>
public class PortableCommandTests : InFolder
{
    [Test]
    public void EveryCaseGivesItsExpectedResult()
    {
        string[] files = Directory.GetFiles(Repository.Path("tests/cases"));
        string[] answers = Dnepsa(["solve", "--json", "--jobs", "2", .. files]).Output.Lines();
        Assert.That(answers, Has.Length.EqualTo(files.Length));
        foreach ((string file, JsonNode? answer) in files.Zip(answers, (file, line) => (file, JsonNode.Parse(line))))
        {
            string[] expected = File.ReadLines(file)
                .Single(line => line.StartsWith("c expected:", StringComparison.Ordinal))
                .Split()[2..];
            Assert.That((string?)answer!["status"], Is.EqualTo(expected[0]), file);
            if (expected is [_, { } cost])
            {
                Assert.That(
                    (double)answer["cost"]!,
                    Is.EqualTo(double.Parse(cost, CultureInfo.InvariantCulture)).Within(1e-7).Percent,
                    file
                );
            }
        }
    }

    [Test]
    public void AGeneratedProblemIsSolvedFromAPipeAndVerified()
    {
        Dnepsa("generate", "grid", "--size", "20", "-o", "grid é.min").Checked();
        Ran solved = Pipe(Load("grid é.min").ReplaceLineEndings("\r\n"), "solve", "-", "-p").Checked();
        Assert.That(Pipe(solved.Output, "verify", "grid é.min", "-").Checked().Output, Does.StartWith("Correct"));
    }

    // Gzip has the bytes that a text mode would change or stop at.
    [Test]
    public void StandardInputIsBinary()
    {
        Dnepsa("generate", "sparse", "--size", "300", "-o", "倉庫.min").Checked();
        byte[] packed = Text.Gzip(File.ReadAllBytes(Path.Join(Folder, "倉庫.min")));
        Assert.That(packed, Does.Contain((byte)0x1A).And.Contain((byte)'\r'));
        System.Diagnostics.Process solving = Repository.Start(Repository.Binary, ["solve", "-", "-q"], Folder);
        solving.StandardInput.BaseStream.Write(packed);
        Assert.That(Repository.Finish(solving).Checked().Output, Is.EqualTo(Dnepsa("solve", "倉庫.min", "-q").Output));
    }

    [Test]
    public void FailuresHaveTheirExitCodes()
    {
        Ran ran = Dnepsa("solve", "absent.min", ".");
        Assert.That(
            (ran.Code, ran.Errors),
            Is.EqualTo((1, "dnepsa: absent.min: no such file\ndnepsa: .: this is a folder, not a file\n"))
        );
        Assert.That(Dnepsa("solve", Case("unbounded"), Case("unbalanced")).Code, Is.EqualTo(3));
    }

    [Test]
    public void AnOutputReplacesItsFileButNeverAnInput()
    {
        Dnepsa("solve", Depots, "-q", "-o", Save("out.sol", "earlier")).Checked();
        Assert.That(Dnepsa("solve", "out.sol", "-o", "./out.sol").Errors, Does.Contain("overwrite an input"));
        Assert.That((Load("out.sol"), Directory.GetFileSystemEntries(Folder).Length), Is.EqualTo(("s 128\n", 1)));
    }
}
