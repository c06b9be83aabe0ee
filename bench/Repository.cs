using System.Diagnostics;
using System.Text;

namespace Dnepsa.Tools;

/// <summary>What a program printed, and its exit code.</summary>
internal sealed record Ran(int Code, string Output, string Errors)
{
    /// <exception cref="InvalidOperationException">The program failed.</exception>
    public Ran Checked() =>
        Code == 0 ? this : throw new InvalidOperationException($"Exit code {Code}:\n{Output}{Errors}");
}

/// <summary>The checkout that the tests and benchmarks run in, and the programs that they start.</summary>
internal static class Repository
{
    public static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    /// <summary>The native binary. Under Wine, DNEPSA_BINARY names the one that was cross-built.</summary>
    public static string Binary =>
        Path(
            Environment.GetEnvironmentVariable("DNEPSA_BINARY")
                ?? $"artifacts/bin/dnepsa{(OperatingSystem.IsWindows() ? ".exe" : "")}"
        );

    public static string Path(string relative) => System.IO.Path.GetFullPath(relative, Root);

    public static Process Start(
        string program,
        IEnumerable<string> arguments,
        string? folder = null,
        IDictionary<string, string>? environment = null
    )
    {
        ProcessStartInfo start = new(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
            WorkingDirectory = folder ?? Environment.CurrentDirectory,
        };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public static Ran Run(string program, params string[] arguments) => Finish(Start(program, arguments));

    /// <summary>Gives a process its standard input, and waits for its end.</summary>
    public static Ran Finish(Process started, string? input = "")
    {
        using Process process = started;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        if (input is not null)
        {
            process.StandardInput.Write(input);
            process.StandardInput.Close();
        }

        if (!process.WaitForExit(TimeSpan.FromMinutes(8)))
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{process.StartInfo.FileName} did not end.");
        }

        return new(process.ExitCode, output.Result, errors.Result);
    }

    private static string FindRoot(DirectoryInfo? folder) =>
        folder is null ? throw new DirectoryNotFoundException("This program runs inside a checkout of Dnepsa.")
        : File.Exists(System.IO.Path.Join(folder.FullName, "Dnepsa.sln")) ? folder.FullName
        : FindRoot(folder.Parent);
}
