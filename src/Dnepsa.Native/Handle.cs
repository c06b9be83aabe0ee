using System.Runtime.InteropServices;
using Dnepsa.Files.Formats;
using Dnepsa.Foundation;

namespace Dnepsa.Native;

/// <summary>
/// What a dnepsa_solver points to, and what a one-shot call borrows. Handles are reused, without their memory, so that
/// in a steady state the library allocates no managed object and never collects garbage, which a forked child might not
/// survive.
/// </summary>
internal sealed unsafe partial class Handle : IDisposable
{
    private static readonly Handle?[] Idle = new Handle?[64];

    private readonly Action<SolveProgress> _report;
    private Network _spare = new();
    private NativeOptions _options;
    private Solution? _solution;
    private FlowPath[]? _paths;
    private (Stream Stream, DimacsReader Reader)? _file;
    private bool _isOpen;
    private bool _isCallingBack;

    private Handle()
    {
        _report = Report;
        Pointer = GCHandle.ToIntPtr(GCHandle.Alloc(this));
    }

    public nint Pointer { get; }

    public Network Network { get; private set; } = new();

    public Solver Solver { get; } = new();

    /// <summary>The last solve, as long as the network has not changed since.</summary>
    public Solution Solution =>
        _solution is { } solution && solution.UnchangedNetwork == Network
            ? solution
            : throw new InvalidOperationException("The handle has no results: its network has not been solved.");

    /// <summary>
    /// The last solve's routes, which are kept between the calls that find, count and copy them.
    /// </summary>
    public FlowPath[] Paths
    {
        get
        {
            FindPaths(null);
            return _paths!;
        }
    }

    public static Handle Open()
    {
        Handle? handle = null;
        for (int slot = 0; slot < Idle.Length && handle is null; slot++)
        {
            handle = Idle[slot] is null ? null : Interlocked.Exchange(ref Idle[slot], null);
        }

        handle ??= new();
        handle._isOpen = true;
        return handle;
    }

    public static Handle From(nint pointer)
    {
        if (pointer == 0)
        {
            throw Arguments.Null("solver");
        }

        if (GCHandle.FromIntPtr(pointer).Target is not Handle { _isOpen: true } handle)
        {
            throw new ArgumentException("solver has been destroyed.");
        }

        return handle._isCallingBack
            ? throw new InvalidOperationException("The handle is in the middle of a solve.")
            : handle;
    }

    public void Dispose()
    {
        _isOpen = false;
        _solution = null;
        _paths = null;
        CloseFile();
        Solver.Free();
        Network.Free();
        _spare.Free();
        for (int slot = 0; slot < Idle.Length; slot++)
        {
            if (Idle[slot] is null && Interlocked.CompareExchange(ref Idle[slot], this, null) is null)
            {
                return;
            }
        }

        GCHandle.FromIntPtr(Pointer).Free();
    }

    /// <summary>An empty network to load into. It becomes the handle's only on <see cref="EndLoad"/>.</summary>
    public Network BeginLoad()
    {
        _spare.Reset(0, 0, hasLowers: false);
        return _spare;
    }

    public void EndLoad()
    {
        // A small network's arrays are kept for the next load: for tiny problems, taking them again would show.
        (Network, _spare) = (_spare, Network);
        _solution = null;
        if (_spare.ArcCount + _spare.NodeCount > 4096)
        {
            _spare.Free();
        }
    }

    public void OpenFile(string path)
    {
        Stream stream = UserFile.OpenRead(path);
        CloseFile();
        _file = (stream, new DimacsReader(stream, path));
    }

    public bool LoadNextProblem()
    {
        DimacsReader reader = _file?.Reader ?? throw new InvalidOperationException("The handle has no file open.");
        if (!reader.TryRead(BeginLoad()))
        {
            CloseFile();
            return false;
        }

        EndLoad();
        return true;
    }

    public Solution Solve(NativeOptions* options)
    {
        _solution = Solver.Solve(Network, Translate(options, Network.NodeCount));
        _paths = null;
        return _solution.Value;
    }

    /// <summary>Returns the last solve, which counts as stopped if the options stopped its routes.</summary>
    public Solution FindPaths(NativeOptions* options)
    {
        Solution solution = Solution;
        return _paths is null
            ? Solver.FindRowPaths(solution, Translate(options, Network.NodeCount), out _paths)
            : solution;
    }

    public SolveOptions Translate(NativeOptions* options, int nodeCount)
    {
        if (options == null)
        {
            _options = default;
            return default;
        }

        _options = NativeOptions.Read(options);
        return new SolveOptions
        {
            Algorithm = (Algorithm)_options.Algorithm,
            SupplyRule = (SupplyRule)_options.SupplyRule,
            ColdStart = _options.ColdStart != 0,
            Threads = _options.Threads,
            ExactDistances = _options.ExactDistances != 0,
            Amount = _options.ReadAmount(),
            Maximize = _options.Maximize != 0,
            CostLimit = _options.HasCostLimit != 0 ? _options.CostLimit : null,
            TimeLimit = _options.TimeLimit == 0 ? null : TimeSpan.FromSeconds(Math.Min(_options.TimeLimit, 1e9)),
            PivotLimit = _options.PivotLimit == 0 ? null : _options.PivotLimit,
            Progress = _options.Progress == null ? null : _report,
            StartPotentials = BorrowedMemory<long>.Of(Arguments.Optional(_options.StartPotential, nodeCount)),
            StartTree = BorrowedMemory<int>.Of(
                Arguments.Required(
                    _options.StartTree,
                    Arguments.Count(_options.StartTreeCount, "options->start_tree_count"),
                    "options->start_tree"
                )
            ),
        };
    }

    /// <summary>Fills in the result of a solve, and the proof of its failure if the options have room for one.</summary>
    public void Fill(NativeResult* result, in Solution solution)
    {
        NativeResult.Fill(result, solution);
        CopyProof(solution.Status == SolveStatus.Unbounded && !solution.IsOfMatrix ? solution.Cycle : solution.Cut);
    }

    public void CopyProof(ReadOnlySpan<int> proof)
    {
        if (_options.Proof != null)
        {
            proof.CopyTo(new Span<int>(_options.Proof, proof.Length));
        }
    }

    [LibraryImport("guest", EntryPoint = "guest_report")]
    private static partial int ReportAsHost(
        void* callback,
        void* userData,
        long pivots,
        double fraction,
        double seconds
    );

    private void CloseFile()
    {
        _file?.Reader.Dispose();
        _file?.Stream.Dispose();
        _file = null;
    }

    private void Report(SolveProgress progress)
    {
        _isCallingBack = true;
        int stop = ReportAsHost(
            _options.Progress,
            _options.UserData,
            progress.Pivots,
            progress.Fraction,
            progress.Elapsed.TotalSeconds
        );
        _isCallingBack = false;
        if (stop != 0)
        {
            Solver.Cancel();
        }
    }
}
