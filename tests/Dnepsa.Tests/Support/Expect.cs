using System.Numerics;

namespace Dnepsa.Tests.Support;

internal static class Expect
{
    public const string NeedsLinux = "It needs Linux's shell, tools or system calls.";

    /// <summary>Solves, and asserts that the checker accepts the proof.</summary>
    public static Solution Proven(this Solver solver, Network network, SolveOptions options = default)
    {
        Solution solution = solver.Solve(network, options);
        Assert.That(Checker.FindFault(network, solution), Is.Null);
        return solution;
    }

    /// <summary>
    /// The message of the error that the action must throw. NUnit's Throws calls it through reflection, which crashes
    /// Wine 8.
    /// </summary>
    public static string Error<T>(Action action)
        where T : Exception
    {
        try
        {
            action();
        }
        catch (T error)
        {
            return error.Message;
        }

        throw new AssertionException($"There was no {typeof(T).Name}.");
    }

    public static (SolveStatus Status, BigInteger Cost) Outcome(this Solution solution) =>
        (solution.Status, solution.Status == SolveStatus.Optimal ? (BigInteger)solution.Cost : 0);

    /// <summary>
    /// A path in the folder of shared instances. Without that folder, the test is skipped and says so.
    /// </summary>
    public static string Shared(string relative)
    {
        string folder = Repository.Path("../shared/instances");
        if (!Directory.Exists(folder))
        {
            Assert.Ignore("../shared/instances is not there, so its problems are not tested.");
        }

        return Path.Join(folder, relative);
    }

    /// <summary>Skips the test if a program that a plain machine lacks is missing. In CI that is a failure.</summary>
    public static void Installed(string program)
    {
        if (
            !Environment
                .GetEnvironmentVariable("PATH")!
                .Split(Path.PathSeparator)
                .Any(folder =>
                    File.Exists(Path.Join(folder, program)) || File.Exists(Path.Join(folder, $"{program}.exe"))
                )
        )
        {
            Assert.That(Environment.GetEnvironmentVariable("CI"), Is.Null, $"{program} must be installed in CI.");
            Assert.Ignore($"{program} is not installed.");
        }
    }
}
