using System.Runtime.InteropServices;
using Dnepsa.Files.Formats;
using Dnepsa.Foundation;
using static Dnepsa.Native.Arguments;
using static Dnepsa.Native.Guard;

namespace Dnepsa.Native;

/// <summary>The exports that make, fill, solve and destroy a handle. dnepsa.h documents them.</summary>
internal static unsafe class HandleExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_create")]
    public static nint Create()
    {
        try
        {
            return Handle.Open().Pointer;
        }
        catch (Exception error)
        {
            Status.Of(error);
            return 0;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_destroy")]
    public static void Destroy(nint solver)
    {
        try
        {
            (solver == 0 ? null : Handle.From(solver))?.Dispose();
        }
        catch (Exception error)
        {
            Status.Of(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_load")]
    public static int Load(
        nint solver,
        int nodes,
        int arcs,
        int* tail,
        int* head,
        long* lower,
        long* upper,
        long* cost,
        long* supply
    )
    {
        try
        {
            var handle = Handle.From(solver);
            Counts(nodes, arcs);
            handle
                .BeginLoad()
                .Load(
                    Required(tail, arcs, "tail"),
                    Required(head, arcs, "head"),
                    Optional(lower, arcs),
                    Optional(upper, arcs),
                    Required(cost, arcs, "cost"),
                    Required(supply, nodes, "supply")
                );
            handle.EndLoad();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Status.Of(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_load_real")]
    public static int LoadReal(
        nint solver,
        int nodes,
        int arcs,
        int* tail,
        int* head,
        double* lower,
        double* upper,
        double* cost,
        double* supply
    )
    {
        try
        {
            var handle = Handle.From(solver);
            Counts(nodes, arcs);
            Span<int> tails = Required(tail, arcs, "tail");
            Span<int> heads = Required(head, arcs, "head");
            Span<double> costs = Required(cost, arcs, "cost");
            Network network = handle.BeginLoad();
            foreach (double amount in Required(supply, nodes, "supply"))
            {
                network.SetSupply(network.AddNode(), amount);
            }

            for (int arc = 0; arc < arcs; arc++)
            {
                network.AddArc(
                    tails[arc],
                    heads[arc],
                    costs[arc],
                    upper == null ? double.PositiveInfinity : upper[arc],
                    lower == null ? 0 : lower[arc]
                );
            }

            handle.EndLoad();
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Status.Of(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_load_dimacs")]
    public static int LoadDimacs(nint solver, byte* path) => Change(solver, (nint)path, static (handle, path) =>
        {
            string name = Arguments.Path(path);
            using Stream stream = UserFile.OpenRead(name);
            using DimacsReader reader = new(stream, name);
            reader.ReadOnly(handle.BeginLoad());
            handle.EndLoad();
        });

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_open_dimacs")]
    public static int OpenDimacs(nint solver, byte* path) =>
        Change(solver, (nint)path, static (handle, path) => handle.OpenFile(Arguments.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_next_problem")]
    public static int NextProblem(nint solver) =>
        Ask(solver, 0, static (handle, _) => handle.LoadNextProblem() ? 1 : 0);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_solve")]
    public static int Solve(nint solver, NativeOptions* options, NativeResult* result)
    {
        try
        {
            NativeResult.Clear(result);
            var handle = Handle.From(solver);
            Solution solution = handle.Solve(options);
            handle.Fill(result, solution);
            return Status.Of(solution);
        }
        catch (Exception error)
        {
            return Status.Of(error, result);
        }
    }
}
