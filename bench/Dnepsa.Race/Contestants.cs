using System.Runtime.InteropServices;
using Dnepsa.Tools;
using Google.OrTools.Graph;

namespace Dnepsa.Race;

/// <summary>A solver that has been given its problem. Only <see cref="Solve"/> is timed.</summary>
internal interface IContestant : IDisposable
{
    /// <summary>Returns whether it found an optimum.</summary>
    bool Solve();

    long[] Flows();
}

/// <summary>
/// The built C library, called as its users call it. Its time includes checking the arrays and writing the answer.
/// </summary>
internal sealed unsafe partial class DnepsaLibrary(Instance instance, Algorithm algorithm) : IContestant
{
    public const string Name = "dnepsa";

    private readonly long[] _flows = new long[instance.Tail.Length];
    private readonly long[] _potentials = new long[instance.Supply.Length];

    // dnepsa_options and dnepsa_result, as 32-bit words: the size comes first, and the algorithm second and third.
    private readonly int[] _options = [72, (int)algorithm, .. new int[16]];
    private readonly int[] _result = [224, .. new int[55]];

    public Algorithm Finisher => (Algorithm)_result[2];

    public long Pivots => MemoryMarshal.Cast<int, long>(_result)[4];

    /// <summary>Lets this program find the library, and the bridge to LEMON, which it compiles.</summary>
    public static void Register() =>
        NativeLibrary.SetDllImportResolver(typeof(DnepsaLibrary).Assembly, (name, _, _) => name == Name
                ? NativeLibrary.Load(Repository.Path("artifacts/lib/libdnepsa.so"))
            : name == Lemon.Name ? Lemon.Library.Value
            : 0);

    [LibraryImport(Name, EntryPoint = "dnepsa_create")]
    public static partial nint Create();

    [LibraryImport(Name, EntryPoint = "dnepsa_destroy")]
    public static partial void Destroy(nint solver);

    [LibraryImport(Name, EntryPoint = "dnepsa_load")]
    public static partial int Load(
        nint solver,
        int nodes,
        int arcs,
        int[] tail,
        int[] head,
        long[]? lower,
        long[] upper,
        long[] cost,
        long[] supply
    );

    [LibraryImport(Name, EntryPoint = "dnepsa_solve")]
    public static partial int Solve(nint solver, void* options, void* result);

    [LibraryImport(Name, EntryPoint = "dnepsa_get_flows")]
    public static partial int GetFlows(nint solver, [Out] long[] flows);

    public bool Solve() =>
        MinCostFlow(
            instance.Supply.Length,
            instance.Tail.Length,
            instance.Tail,
            instance.Head,
            instance.Lower is [] ? null : instance.Lower,
            instance.Upper,
            instance.Cost,
            instance.Supply,
            _options,
            _flows,
            _potentials,
            _result
        ) == 0;

    public long[] Flows() => _flows;

    public void Dispose() { }

    [LibraryImport(Name, EntryPoint = "dnepsa_min_cost_flow")]
    private static partial int MinCostFlow(
        int nodes,
        int arcs,
        int[] tail,
        int[] head,
        long[]? lower,
        long[] upper,
        long[] cost,
        long[] supply,
        int[] options,
        [Out] long[] flow,
        [Out] long[] potential,
        [In, Out] int[] result
    );
}

/// <summary>LEMON's network simplex or cost scaling, through lemon_peer.cpp.</summary>
internal sealed partial class Lemon(Instance instance, bool scaling) : IContestant
{
    public const string Name = "lemon";

    public static readonly Lazy<nint> Library = new(() =>
    {
        string library = Path.Join(Report.Folder, "lemon_peer.so");
        Compile(
            "-march=native",
            "-shared",
            "-fPIC",
            Repository.Path("bench/Dnepsa.Race/lemon_peer.cpp"),
            "-o",
            library
        );
        return NativeLibrary.Load(library);
    });

    private readonly nint _peer = Create(
        scaling ? 1 : 0,
        FitsInt32(instance, scaling) ? 1 : 0,
        instance.Supply.Length,
        instance.Tail.Length,
        instance.Tail,
        instance.Head
    );

    public static void Compile(params string[] arguments) =>
        Repository
            .Run(
                "g++",
                [
                    .. "-std=c++17 -O3 -DNDEBUG -fno-access-control -Wall -Wextra -Werror -Wno-maybe-uninitialized".Split(),
                    .. arguments,
                ]
            )
            .Checked();

    /// <summary>The simplex's pivots on the problem that it solved last.</summary>
    public long CountPivots() => CountPivots(_peer);

    public bool Solve() => Solve(instance);

    /// <summary>Solves other numbers on the same graph.</summary>
    public bool Solve(Instance numbers) =>
        Solve(_peer, numbers.Lower is [] ? null : numbers.Lower, numbers.Upper, numbers.Cost, numbers.Supply) != 0;

    public long[] Flows() => CopyFlows(new long[instance.Tail.Length]);

    public long[] CopyFlows(long[] flows)
    {
        GetFlows(_peer, flows.Length, flows);
        return flows;
    }

    public void Dispose() => Destroy(_peer);

    // Cost scaling keeps its potentials in 64 bits whatever it is given.
    public static bool FitsInt32(Instance instance, bool scaling)
    {
        double cost = instance.Cost.Max(value => Math.Abs((double)value)),
            negative = instance.Upper.Where((_, arc) => instance.Cost[arc] < 0).Sum(value => (double)value);
        return cost * (scaling ? 1 : instance.Supply.Length) < 1 << 29
            && instance.Supply.Concat(instance.Lower).Sum(value => Math.Abs((double)value)) + negative < 1 << 29
            && instance.Upper.All(upper => upper is < 1 << 29 or Network.Unlimited);
    }

    [LibraryImport(Name, EntryPoint = "lemon_create")]
    private static partial nint Create(int scaling, int narrow, int nodes, int arcs, int[] tail, int[] head);

    [LibraryImport(Name, EntryPoint = "lemon_solve")]
    private static partial int Solve(nint peer, long[]? lower, long[] upper, long[] cost, long[] supply);

    [LibraryImport(Name, EntryPoint = "lemon_count_pivots")]
    private static partial long CountPivots(nint peer);

    [LibraryImport(Name, EntryPoint = "lemon_flows")]
    private static partial void GetFlows(nint peer, int arcs, [Out] long[] flows);

    [LibraryImport(Name, EntryPoint = "lemon_destroy")]
    private static partial void Destroy(nint peer);
}

/// <summary>
/// OR-Tools' min-cost flow, with its arcs added before the clock starts. It has no lower bounds, so they are shifted
/// out.
/// </summary>
internal sealed class OrTools : IContestant
{
    private readonly Instance _instance;
    private readonly MinCostFlow _solver;

    public OrTools(Instance instance)
    {
        (_instance, _solver) = (instance, new MinCostFlow(instance.Supply.Length, instance.Tail.Length));
        long[] supply = [.. instance.Supply];
        long enough = supply
            .Concat(instance.Lower)
            .Concat(instance.Upper.Where(upper => upper != Network.Unlimited))
            .Sum(Math.Abs);
        for (int arc = 0; arc < instance.Tail.Length; arc++)
        {
            long lower = instance.LowerOf(arc);
            _solver.AddArcWithCapacityAndUnitCost(
                instance.Tail[arc],
                instance.Head[arc],
                Math.Min(instance.Upper[arc], enough) - lower,
                instance.Cost[arc]
            );
            supply[instance.Tail[arc]] -= lower;
            supply[instance.Head[arc]] += lower;
        }

        for (int node = 0; node < supply.Length; node++)
        {
            _solver.SetNodeSupply(node, supply[node]);
        }
    }

    public bool Solve() => _solver.Solve() == MinCostFlowBase.Status.OPTIMAL;

    public long[] Flows() => [.. _instance.Tail.Select((_, arc) => _solver.Flow(arc) + _instance.LowerOf(arc))];

    public void Dispose() => _solver.Dispose();
}
