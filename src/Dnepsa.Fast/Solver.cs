using Dnepsa.Routing;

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
    private readonly Workspace _work;
    private readonly NetworkSolver _networks;
    private readonly LastSolve _lastSolve;
    private readonly Results _results;
    private readonly Store<Int128> _startPotentials;
    private bool _isBusy;

    /// <summary>Makes a solver. It takes memory only when it solves.</summary>
    public Solver()
    {
        _work = Workspace.Create();
        _networks = new NetworkSolver(_work);
        _lastSolve = new LastSolve(_networks);
        _results = new Results(_work.Kept);
        _startPotentials = new(_work.Scratch);
    }

    /// <summary>A caller's pinned arguments. It checks them, makes the problem, and has it solved.</summary>
    private interface ICall
    {
        Outcome Solve(Solver solver, in Request request, Start start);
    }

    internal SolveMonitor Monitor => _work.Monitor;

    // That of the present call.
    private Number? Amount => _results.Subject.Amount;

    /// <summary>
    /// Frees the native memory that all solvers have pooled, at most 256 MiB, and returns its size in bytes.
    /// </summary>
    public static long ReleaseMemory() => BlockPool.Release();

    /// <summary>
    /// Solves a network. If it is the one that this solver solved last, the solve goes on from there, whatever has been
    /// changed or added since. After a few changes it takes time only for what they disturb.
    /// </summary>
    public Solution Solve(Network network, in SolveOptions options = default)
    {
        ArgumentNullException.ThrowIfNull(network);
        SupplyRule rule = network.RuleFor(options.SupplyRule, options.Amount is not null);
        Subject subject = new(network.NodeCount, network.ArcCount, rule)
        {
            Network = network,
            IsMaxFlow = network.Kind == ProblemKind.MaxFlow,
        };
        return Enter(subject, options, new NetworkCall(network, rule, options.ColdStart));
    }

    /// <summary>Stops the solve that is calling the progress callback.</summary>
    internal void Cancel() => Monitor.Cancel();

    /// <summary>Forgets the last solve and gives back its memory.</summary>
    internal void Free()
    {
        _lastSolve.Forget();
        _results.Begin(default);
        _results.End(default);
        _work.Kept.Release();
    }

    // Every call comes through here.
    private Solution Enter<TCall>(in Subject subject, in SolveOptions options, in TCall call)
        where TCall : struct, ICall
    {
        if (_isBusy)
        {
            throw new InvalidOperationException("The solver is in the middle of another solve.");
        }

        options.Check(subject);
        _isBusy = true;
        subject.Network?.NoteSolve(1);
        try
        {
            _results.Begin(subject with { Amount = options.Amount });
            Monitor.Start(options.Limits);
            if (subject.Network is null)
            {
                _lastSolve.Forget();
                Monitor.Check();
            }

            _results.End(call.Solve(this, options.Request, StartFrom(options.StartPotentials.Span)));
        }
        catch (SolveStoppedException)
        {
            _results.End(new Outcome(SolveStatus.Limit, Monitor.Engine));
        }
        finally
        {
            _work.Scratch.Release();
            Monitor.Finish();
            subject.Network?.NoteSolve(-1);
            _isBusy = false;
        }

        return new Solution(_results, Monitor);
    }

    private Start StartFrom(ReadOnlySpan<long> potentials)
    {
        Span<Int128> wide = _startPotentials.Reset(potentials.Length);
        for (int node = 0; node < wide.Length; node++)
        {
            wide[node] = potentials[node];
        }

        return new Start { Potentials = wide };
    }

    private readonly struct NetworkCall(Network network, SupplyRule rule, bool isCold) : ICall
    {
        public Outcome Solve(Solver solver, in Request request, Start start) =>
            solver._lastSolve.Solve(
                network,
                network.ToProblem(rule) with
                {
                    Amount = solver.Amount,
                },
                request,
                start,
                isCold
            );
    }
}
