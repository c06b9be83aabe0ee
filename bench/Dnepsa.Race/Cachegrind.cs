using System.Runtime.InteropServices;
using Dnepsa.Tools;

namespace Dnepsa.Race;

/// <summary>
/// Simulated counts of one solve: no cycles, then instructions, misses of an 8 MB cache, and branch misses. A run that
/// only reads the problem is subtracted from one that solves it too.
/// </summary>
internal sealed class Cachegrind : IDisposable
{
    // Valgrind knows no AVX-512.
    private const string InstructionSet = "x86-64-v3";

    private static readonly string Work = Repository.Path("artifacts/aot/cachegrind");

    private readonly string _dnepsa = Path.Join(Work, "dnepsa");
    private readonly string _lemon = Path.Join(Work, "lemon");
    private readonly string _problem = Path.Join(Work, "problem");

    public Cachegrind()
    {
        // It also fails on a separate debugging file.
        Repository
            .Run(
                "dotnet",
                "publish",
                Repository.Path("src/Dnepsa.Cli"),
                "--use-current-runtime",
                "--artifacts-path",
                Work,
                "--output",
                Work,
                $"-p:IlcInstructionSet={InstructionSet}",
                "-p:StripSymbols=false"
            )
            .Checked();
        Repository.Run("strip", "--strip-debug", _dnepsa).Checked();
        Lemon.Compile($"-march={InstructionSet}", Repository.Path("bench/Dnepsa.Race/lemon_main.cpp"), "-o", _lemon);
    }

    public long?[] CountDnepsa(Network network)
    {
        using (FileStream file = File.Create(_problem))
        {
            Dimacs.Write(network, file);
        }

        string[] solve = [_dnepsa, "solve", _problem, "--quiet", "--threads=1"];
        return Difference(solve, [.. solve, "--time-limit", "0"]);
    }

    public long?[] CountLemon(Instance instance)
    {
        using (FileStream file = File.Create(_problem))
        {
            int narrow = Lemon.FitsInt32(instance, scaling: false) ? 1 : 0;
            file.Write(
                MemoryMarshal.AsBytes<int>([
                    narrow,
                    instance.Supply.Length,
                    instance.Tail.Length,
                    instance.Lower.Length,
                ])
            );
            Array.ForEach([instance.Tail, instance.Head], array => file.Write(MemoryMarshal.AsBytes<int>(array)));
            Array.ForEach([instance.Lower, instance.Upper, instance.Cost, instance.Supply], array =>
                file.Write(MemoryMarshal.AsBytes<long>(array))
            );
        }

        return Difference([_lemon, _problem, "solve"], [_lemon, _problem]);
    }

    public void Dispose() => File.Delete(_problem);

    private static long?[] Difference(string[] solving, string[] reading)
    {
        Task<Dictionary<string, long>> read = Task.Run(() => Simulate(reading, "reading"));
        Dictionary<string, long> solved = Simulate(solving, "solving");
        return [null, Sum("Ir"), Sum("ILmr", "DLmr", "DLmw"), Sum("Bcm", "Bim")];

        // A solve of microseconds is lost in what else the two runs do.
        long? Sum(params string[] events)
        {
            long count = events.Sum(name => solved[name] - read.Result[name]);
            return count > 0 ? count : null;
        }
    }

    private static Dictionary<string, long> Simulate(string[] command, string name)
    {
        const int StoppedByLimit = 4;
        string counts = Path.Join(Work, $"{name}.out");
        string[] options =
        [
            "--tool=cachegrind",
            "--cache-sim=yes",
            "--branch-sim=yes",
            "--LL=8388608,16,64",
            $"--cachegrind-out-file={counts}",
        ];
        Dictionary<string, string> environment = new() { ["DOTNET_GCHeapHardLimit"] = "10000000" };
        Ran ran = Repository.Finish(Repository.Start("valgrind", [.. options, .. command], null, environment));
        if (ran.Code != StoppedByLimit)
        {
            ran.Checked();
        }

        return Fields("events:").Zip(Fields("summary:").Select(long.Parse)).ToDictionary();

        string[] Fields(string start) =>
            File.ReadLines(counts)
                .First(line => line.StartsWith(start, StringComparison.Ordinal))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..];
    }
}
