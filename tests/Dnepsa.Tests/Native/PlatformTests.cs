using Dnepsa.Generators;

namespace Dnepsa.Tests.Native;

/// <summary>The other platforms, emulated. <c>build.ps1 platforms</c> builds them and runs these.</summary>
[Explicit]
[Category("Platforms")]
public class PlatformTests : InFolder
{
    private static readonly string Arm = Repository.Path("artifacts/linux-arm64");

    [Test]
    public void Arm64GivesTheSameFlows()
    {
        string[] problems =
        [
            .. Directory.GetFiles(Repository.Path("tests/cases")),
            .. Families.All.Select(family => family.Name),
        ];
        foreach (Family family in Families.All)
        {
            Dnepsa("generate", family.Name, "--size", $"{Math.Max(12, family.DefaultSize / 8)}", "-o", family.Name)
                .Checked();
        }

        Ran native = Dnepsa(["solve", "--json", .. problems]);
        Assert.That(native.Output.Lines(), Has.Length.EqualTo(problems.Length));
        Assert.That(Emulate(Path.Join(Arm, "bin/dnepsa"), ["solve", "--json", .. problems]), Is.EqualTo(native));
    }

    // The tests that fork, or measure the process's own memory, would test the emulator.
    [Test]
    public void TheCTestsPassOnArm64(
        [Values("lib/libdnepsa.so", "lib/libdnepsa.a")] string library,
        [Values("abi", "one_shot", "handle", "guest signals", "moments key", "moments environment", "moments path")]
            string test
    )
    {
        CLibraryTests.LayOutProblems(Folder);
        Run(
                "aarch64-linux-gnu-gcc",
                "-Wall",
                "-Wextra",
                "-Werror",
                $"-I{Arm}/include",
                Repository.Path($"tests/c/{test.Split()[0]}.c"),
                Path.Join(Arm, library),
                $"-Wl,-rpath,{Arm}/lib",
                "-lm",
                "-o",
                "program"
            )
            .Checked();
        Assert.That(Emulate("./program", test.Split()[1..]), Is.EqualTo(new Ran(0, "", "")));
    }

    [Test]
    public void TheLibraryAndTheCommandPassOnWindows()
    {
        // Collections are slow under Wine. A test that fails or is skipped may hang it, so one that needs other files
        // or programs is left out.
        Ran ran = Shell(
            "export WINEPREFIX=\"$PWD/wine\" WINEDEBUG=-all WINEDLLOVERRIDES=mshtml= DOTNET_GCgen0size=10000000; trap 'wineserver -k; wineserver -w' EXIT; timeout 300 wine \"$1\" --progress off --no-ansi --results-directory results --filter 'TestCategory!=NotUnderWine'",
            Repository.Path("artifacts/win-x64/tests/Dnepsa.Tests.exe")
        );
        Assert.That(ran.Output, Does.Match(@"failed: 0\s+succeeded: [1-9]\d\d"), ran.Errors);
    }

    private Ran Emulate(string program, string[] arguments) =>
        Run("qemu-aarch64", ["-L", "/usr/aarch64-linux-gnu", program, .. arguments]);
}
