// Shows what a solver process retains, and fails if more solves make it retain more.
// With --leak the process keeps something from every solve, to show that the audit would notice.
using System.Diagnostics;
using Dnepsa.HeapAudit;

const int Rounds = 100;
if (args.Contains("--work"))
{
    Workload.Serve(Rounds, leaks: args.Contains("--leak"));
    return 0;
}

string[] self =
    Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet" ? [typeof(Census).Assembly.Location] : [];
using Process worker = Process.Start(
    new ProcessStartInfo(Environment.ProcessPath!, [.. self, "--work", .. args])
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
    }
)!;
Solve();
(Census before, Census after) = (SolveAndCount(), SolveAndCount());
worker.StandardInput.Close();

Console.WriteLine($"{"Retained", -64}{"objects", 9}{"bytes", 12}{$"after {Rounds} more rounds", 24}");
foreach (
    (string type, (int objects, long bytes)) in after
        .Types.OrderByDescending(type => type.Value.Bytes)
        .Where((type, rank) => rank < 12 || Growth(type.Key) != 0)
)
{
    Console.WriteLine($"{type[..Math.Min(type.Length, 62)], -64}{objects, 9}{bytes, 12}{Growth(type), 24:+0;-0;0}");
}

Console.WriteLine(
    $"{"The whole managed heap", -64}{after.Types.Values.Sum(type => type.Objects), 9}{after.Bytes, 12}{after.Bytes - before.Bytes, 24:+0;-0;0}"
);
Console.WriteLine(
    $"{"The native pool", -64}{"", 9}{after.PooledBytes, 12}{after.PooledBytes - before.PooledBytes, 24:+0;-0;0}"
);
return after.Bytes > before.Bytes || after.PooledBytes > before.PooledBytes ? 1 : 0;

long Growth(string type) => after.Types[type].Bytes - before.Types.GetValueOrDefault(type).Bytes;

Census SolveAndCount()
{
    Solve();
    return Census.Take(worker.Id);
}

// The runtime's snapshot tool prints to the worker's output too, so other text is passed over.
void Solve()
{
    worker.StandardInput.Write('.');
    for (int answer; (answer = worker.StandardOutput.Read()) != Workload.Done; )
    {
        if (answer < 0)
        {
            throw new InvalidOperationException("The audited process ended early.");
        }
    }
}
