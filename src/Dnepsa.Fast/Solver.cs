using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using Dnepsa.Steering;

namespace Dnepsa;

/// <summary>
/// Solves minimum-cost flow problems exactly. Keep one for each thread and reuse it: a repeated solve in whole numbers
/// allocates nothing on the managed heap.
/// </summary>
/// <example>
/// <code>
/// var network = new Network(2);
/// network.SetSupply(0, 5);
/// network.SetSupply(1, -5);
/// network.AddArc(0, 1, cost: 3);
/// Console.WriteLine(new Solver().Solve(network).Cost);
/// </code>
/// </example>
public sealed unsafe partial class Solver
{
    private readonly NetworkSolver _networks = new();
    private readonly Results _results;
    private bool _isBusy;

    // What the next solve of the same network may rely on.
    private bool _canResume;
    private bool _canUseEditLog;

    /// <summary>Makes a solver. It takes memory only when it solves.</summary>
    public Solver() => _results = new Results(_networks.Whole);

    internal SolveMonitor Monitor => _networks.Whole.Monitor;

    /// <summary>
    /// Frees the native memory that all solvers have pooled, at most 256 MiB, and returns its size in bytes.
    /// </summary>
    public static long ReleaseMemory() => BlockPool.Release();

    /// <summary>
    /// Solves a network. If it is the one that this solver solved last, the solve goes on from there, whatever has been
    /// changed or added since.
    /// </summary>
    public Solution Solve(Network network, in SolveOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(network);
        SupplyRule rule = network.RuleFor(options.SupplyRule);
        if (rule != options.SupplyRule)
        {
            return Solve(network, options with { SupplyRule = rule });
        }

        bool isPlain = network.IsWhole && network.Kind != ProblemKind.MaxFlow && rule == SupplyRule.Exact;
        WarmStart start = options.ColdStart ? default : WarmStartFor(network, isPlain);
        using Entry entry = Enter(network, network.NodeCount, options);
        network.Describe(_networks.Whole.Problem);
        _networks.Whole.PrepareSnapshot(start);
        try
        {
            Monitor.Check();
            ReadOnlySpan<long> potentials = options.StartPotentials.Span;
            _results.Unscaling = network.IsWhole
                ? _networks.SolveIntegers(options.Request, potentials, start)
                : _networks.SolveReals(network.Data, options.Request, potentials, start);
            _canUseEditLog = isPlain;
        }
        catch (SolveStoppedException)
        {
            _networks.Whole.NoteStop();
            _canUseEditLog = false;
        }

        _canResume = true;
        return _results.End();
    }

    /// <summary>Stops the solve that is calling the progress callback.</summary>
    internal void Cancel() => Monitor.Cancel();

    /// <summary>Forgets the last solve and gives back its memory.</summary>
    internal void Free()
    {
        _canResume = false;
        _results.Free();
        _networks.Free();
        _matrices?.Free();
        _terminalSigns.Free();
    }

    private WarmStart WarmStartFor(Network network, bool isPlain)
    {
        if (!_canResume || _results.Network != network || _results.Mark.Life != network.Edits.Now.Life)
        {
            return default;
        }

        WarmStart start = new() { Resumes = true, KeptArcs = _results.ArcCount };
        if (isPlain && _canUseEditLog && network.Edits.TryGetSince(_results.Mark, out ReadOnlySpan<int> edited))
        {
            return start with { KnowsEdits = true, EditedArcs = edited };
        }

        return start;
    }

    private Entry Enter(Network? network, int nodeCount, in SolveOptions options, bool isMatrix = false)
    {
        if (_isBusy)
        {
            throw new InvalidOperationException("The solver is in the middle of another solve.");
        }

        options.Check(nodeCount, isMatrix);
        _isBusy = true;
        _canResume = false;
        _results.Begin(network, options.SupplyRule);
        _networks.WantsCost = !options.SkipsCost;
        _networks.Whole.Begin(
            options.Limits,
            mayBeResolved: network is { IsWhole: true } && options.SupplyRule == SupplyRule.Exact
        );
        network?.NoteSolve(1);
        return new Entry(this, network);
    }

    /// <summary>Marks the solver and the network as free again, and lets go of the caller's callback.</summary>
    private readonly struct Entry(Solver solver, Network? network) : IDisposable
    {
        public void Dispose()
        {
            solver.Monitor.Finish();
            solver._isBusy = false;
            network?.NoteSolve(-1);
        }
    }
}
