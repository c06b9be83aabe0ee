using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;

namespace Dnepsa.Native;

/// <summary>The exports that solve a list of arcs in one call. dnepsa.h documents them.</summary>
internal static unsafe class OneShotExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_min_cost_flow")]
    public static int MinCostFlow(
        int nodes, int arcs, int* tail, int* head, long* lower, long* upper, long* cost, long* supply, NativeOptions* options,
        long* flow, long* potential, NativeResult* result)
    {
        try
        {
            NativeResult.Clear(result);
            Counts(nodes, arcs);
            using var handle = Handle.Open();
            Solution solution = handle.Solver.SolveInto(
                Required(tail, arcs, "tail"), Required(head, arcs, "head"), Optional(lower, arcs), Optional(upper, arcs),
                Required(cost, arcs, "cost"), Required(supply, nodes, "supply"), Required(flow, arcs, "flow"), handle.Translate(options, nodes));
            NativeResult.Fill(result, solution);
            Solver.Deliver(solution, new(flow, arcs), Optional(potential, nodes));
            return Status.Of(solution);
        }
        catch (Exception error)
        {
            return Status.Of(error, result);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_min_cost_flow_real")]
    public static int MinCostFlowReal(
        int nodes, int arcs, int* tail, int* head, double* lower, double* upper, double* cost, double* supply, NativeOptions* options,
        double* flow, double* potential, NativeResult* result)
    {
        try
        {
            NativeResult.Clear(result);
            Counts(nodes, arcs);
            using var handle = Handle.Open();
            Solution solution = handle.Solver.Solve(
                Required(tail, arcs, "tail"), Required(head, arcs, "head"), Optional(lower, arcs), Optional(upper, arcs), Required(cost, arcs, "cost"),
                Required(supply, nodes, "supply"), Required(flow, arcs, "flow"), Optional(potential, nodes), handle.Translate(options, nodes));
            NativeResult.Fill(result, solution);
            return Status.Of(solution);
        }
        catch (Exception error)
        {
            return Status.Of(error, result);
        }
    }

    // A C long has 64 bits on Linux and 32 on Windows.
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_netgen")]
    public static int Netgen(
        CLong nodes, CLong arcs, void* from, void* to, void* capacity, void* cost, void* supply, NativeOptions* options,
        long* flow, long* potential, NativeResult* result) => sizeof(CLong) == sizeof(long)
        ? SolveNetgen(nodes.Value, arcs.Value, (long*)from, (long*)to, (long*)capacity, (long*)cost, (long*)supply, options, flow, potential, result)
        : SolveNetgen(nodes.Value, arcs.Value, (int*)from, (int*)to, (int*)capacity, (int*)cost, (int*)supply, options, flow, potential, result);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_netgen32")]
    public static int Netgen32(
        int nodes, int arcs, int* from, int* to, int* capacity, int* cost, int* supply, NativeOptions* options,
        long* flow, long* potential, NativeResult* result) =>
        SolveNetgen(nodes, arcs, from, to, capacity, cost, supply, options, flow, potential, result);

    private static int SolveNetgen<T>(
        long nodeCount, long arcCount, T* from, T* to, T* capacity, T* cost, T* supply, NativeOptions* options,
        long* flow, long* potential, NativeResult* result)
        where T : unmanaged, IBinaryInteger<T>
    {
        try
        {
            NativeResult.Clear(result);
            (int nodes, int arcs) = Counts(nodeCount, arcCount);
            using var handle = Handle.Open();
            handle.Network.LoadNetgen(
                Required(from, arcs, "from"), Required(to, arcs, "to"), Required(capacity, arcs, "capacity"), Required(cost, arcs, "cost"),
                Required(supply, nodes, "supply"));
            Solution solution = handle.Solve(options);
            NativeResult.Fill(result, solution);
            if (flow != null && solution.Status is SolveStatus.Optimal or SolveStatus.Unbounded)
            {
                solution.Flows.CopyTo(new Span<long>(flow, arcs));
            }

            Solver.Deliver(solution, default, Optional(potential, nodes));
            return Status.Of(solution, NodeLabels.FromOne);
        }
        catch (Exception error)
        {
            return Status.Of(error, result);
        }
    }
}
