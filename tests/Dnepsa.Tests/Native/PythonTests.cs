namespace Dnepsa.Tests.Native;

/// <summary>
/// Builds the wheel, installs it in a fresh environment outside the checkout, and runs python/tests there.
/// </summary>
[Category("Packages")]
[Platform("Linux", Reason = Expect.NeedsLinux)]
public class PythonTests : InFolder
{
    [Test]
    public void TheInstalledWheelPassesItsTests()
    {
        const string Find =
            "for p in \"$PYTHON\" python3 /usr/bin/python3; do \"$p\" -c 'import build.__main__, wheel, ensurepip, numpy, pytest' 2>/dev/null && exec echo \"$p\"; done";
        if (Shell(Find).Output.Trim() is not { Length: > 0 } python)
        {
            Assert.Ignore("The Python tests need a python3 with build, wheel, venv, NumPy and pytest.");
            return;
        }

        Shell("cd \"$1\"; PYTHON=\"$2\" dotnet pwsh build.ps1 wheel", Repository.Path(""), python).Checked();
        string wheel = Directory.GetFiles(Repository.Path("artifacts/packages"), "*.whl").Single();
        Assert.That(wheel, Does.Match(@"-cp310-abi3-manylinux_2_\d+_\w+\.whl$"));
        Shell("\"$1\" -m venv --system-site-packages env; env/bin/pip install --no-index \"$2\"", python, wheel)
            .Checked();
        Ran ran = Shell("env/bin/python -m pytest -q -rs -p no:cacheprovider \"$1\"", Repository.Path("python/tests"));
        Assert.That(ran.Code, Is.Zero, ran.Output);
        TestContext.Progress.WriteLine(ran.Output);

        // To build the wheel again from it would take minutes. The C extension and the C library's project show that it
        // is whole.
        Shell(
                "\"$1\" -m build --sdist --no-isolation --outdir . \"$2\"; tar xf *.tar.gz; mv dnepsa-*/ source",
                python,
                Repository.Path("")
            )
            .Checked();
        Shell("cd source; dotnet build src/Dnepsa.Native -c Release --disable-build-servers; test -f python/native.c")
            .Checked();
        Assert.That(
            Shell("diff -r \"$1\" source/src/Dnepsa.Native", Repository.Path("src/Dnepsa.Native")).Output,
            Is.Empty
        );
    }
}
