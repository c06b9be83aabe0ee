using System.Text.RegularExpressions;

namespace Dnepsa.Tests.Native;

public partial class CLibraryTests : WithCompiler
{
    [SetUp]
    public void LayOutProblems()
    {
        File.WriteAllBytes(Path.Join(Folder, "depots.min.gz"), Text.Gzip(File.ReadAllBytes(Depots)));
        Save("truncated.min", "p min 2 2\na 1 2 0 1 1\n");
        Save("three.min", "p asn 2 1\nn 1\na 1 2 7\np min 2 1\na 1 3 0 1 1\np max 2 1\nn 1 s\nn 2 t\na 1 2 9\n");
        Array.ForEach(["total-past-int64", "unbounded"], name => Save($"{name}.min", File.ReadAllText(Case(name))));
    }

    [Test]
    public void TheInterfaceWorksAndPrintsNothing([Values] Linking linking, [Values("one_shot", "handle")] string test) =>
        AssertSilent(Run(Compile(linking, $"tests/c/{test}.c")));

    [Test]
    public void TheLibraryIsAGoodGuest([Values] Linking linking, [Values("threads", "signals", "fault", "growth", "heap", "huge")] string test) =>
        AssertSilent(Run(Compile(linking, "tests/c/guest.c"), test));

    [Test]
    public void LackOfMemoryIsAnErrorUnderUlimit([Values] Linking linking) =>
        AssertSilent(Shell("ulimit -S -v 600000; exec \"$1\" memory", Compile(linking, "tests/c/guest.c")));

    [Test]
    public void TheSharedLibraryCanBeClosedAndOpenedAgain() => AssertSilent(Run(Compile(null, "tests/c/reload.c"), Path.Join(Libraries, "libdnepsa.so")));

    [TestCase("cc", "-std=c89 -pedantic tests/c/abi.c")]
    [TestCase("cc", "-std=c11 -pedantic tests/c/abi.c")]
    [TestCase("c++", "-std=c++11 -pedantic tests/c/abi.c")]
    public void TheHeaderKeepsItsLayoutInEveryDialect(string compiler, string words)
    {
        Expect.Installed(compiler);
        AssertSilent(Run(Compile(Linking.Shared, words, compiler)));
    }

    [Test]
    public void BothLibrariesExportThePinnedFunctionsAndNothingElse()
    {
        string[] pinned = File.ReadAllLines(Repository.Path("tests/c/exports.txt"));
        Assert.That(Symbols("--dynamic", "libdnepsa.so"), Is.EquivalentTo(pinned));
        Assert.That(Symbols("--extern-only", "libdnepsa.a"), Is.EquivalentTo(pinned));
        Assert.That(Declaration().Matches(File.ReadAllText(Repository.Path("artifacts/include/dnepsa.h"))).Select(match => match.Groups[1].Value), Is.EquivalentTo(pinned));
        Assert.That(Run("readelf", "-d", Path.Join(Libraries, "libdnepsa.so")).Output, Does.Contain("[libdnepsa.so.1]"));

        IEnumerable<string> Symbols(string which, string library) =>
            Run("nm", which, "--defined-only", Path.Join(Libraries, library)).Checked().Output.Lines().Select(line => line.Split()).Where(words => words.Length == 3).Select(words => words[2]);
    }

    [Test]
    public void EveryPartHasTheSameVersion() =>
        Assert.That(File.ReadAllText(Repository.Path("artifacts/include/dnepsa.h")), Does.Contain($"DNEPSA_VERSION \"{Dnepsa("--version").Output.Trim()}\""));

    private static void AssertSilent(Ran ran) => Assert.That(ran, Is.EqualTo(new Ran(0, "", "")));

    [GeneratedRegex(@"^DNEPSA_API .*?(dnepsa_\w+)\(", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
