using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;
using static Dnepsa.Native.Guard;

namespace Dnepsa.Native;

/// <summary>The exports for maximum flows, cuts and routes. dnepsa.h documents them.</summary>
internal static unsafe class QuestionExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_terminals")]
    public static int SetTerminals(nint solver, int sourceCount, nint source, int sinkCount, nint sink) =>
        Change(solver, (sourceCount, source, sinkCount, sink), static (handle, a) =>
            handle.Network.SetTerminals(
                Required((int*)a.source, Count(a.sourceCount, "source_count"), "source"),
                Required((int*)a.sink, Count(a.sinkCount, "sink_count"), "sink")
            )
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_has_terminals")]
    public static int HasTerminals(nint solver) =>
        Ask(solver, 0, static (handle, _) => handle.Network.HasTerminals ? 1 : 0);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_flow_value")]
    public static int GetFlowValue(nint solver, nint value) => CopyValue<long>(solver, value);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_flow_value_real")]
    public static int GetFlowValueReal(nint solver, nint value) => CopyValue<double>(solver, value);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_min_cut")]
    public static int GetMinCut(nint solver, nint nodeCount, nint node, nint arcCount, nint arc) =>
        Change(solver, (nodeCount, node, arcCount, arc), static (handle, a) =>
        {
            MinCut cut = handle.Solution.GetMinCut();
            Copy([cut.Nodes.Count], a.nodeCount, "node_count");
            Copy((int[])cut.Nodes, a.node, "node");
            Copy([cut.Arcs.Count], a.arcCount, "arc_count");
            Copy((int[])cut.Arcs, a.arc, "arc");
        });

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_find_paths")]
    public static int FindPaths(nint solver, nint options) =>
        Ask(solver, options, static (handle, options) => Status.Of(handle.FindPaths((NativeOptions*)options)));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_count_paths")]
    public static int CountPaths(nint solver, nint pathCount, nint stepCount) =>
        Change(solver, (pathCount, stepCount), static (handle, a) =>
        {
            Copy([handle.Paths.Length], a.pathCount, "path_count");
            Copy([handle.Paths.Sum(path => path.Nodes.Count) - handle.Paths.Length], a.stepCount, "step_count");
        });

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_paths")]
    public static int GetPaths(nint solver, nint start, nint node, nint arc, nint amount, nint cost) =>
        CopyPaths<long>(solver, start, node, arc, amount, cost);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_paths_real")]
    public static int GetPathsReal(nint solver, nint start, nint node, nint arc, nint amount, nint cost) =>
        CopyPaths<double>(solver, start, node, arc, amount, cost);

    private static void Copy<T>(ReadOnlySpan<T> values, nint target, string name)
        where T : unmanaged => values.CopyTo(Required((T*)target, values.Length, name));

    private static int CopyValue<T>(nint solver, nint value)
        where T : unmanaged, INumber<T> =>
        Change(solver, value, static (handle, value) =>
            Copy([Readout.Convert<T>(handle.Solution.GetFlowValue(), "flow_value", 0)], value, "flow_value")
        );

    private static int CopyPaths<T>(nint solver, nint start, nint node, nint arc, nint amount, nint cost)
        where T : unmanaged, INumber<T> => Change(solver, (start, node, arc, amount, cost), static (handle, a) =>
        {
            FlowPath[] paths = handle.Paths;
            T[] amounts = [.. paths.Select((path, i) => Readout.Convert<T>(path.Amount, "amount", i))];
            T[] costs = a.cost == 0 ? [] : [.. paths.Select((path, i) => Readout.Convert<T>(path.Cost, "cost", i))];
            int steps = paths.Sum(path => path.Arcs.Count);
            Span<int> starts = Required((int*)a.start, paths.Length + 1, "start");
            Span<int> nodes = Required((int*)a.node, steps + paths.Length, "node");
            Span<int> arcs = Required((int*)a.arc, steps, "arc");
            Copy(amounts, a.amount, "amount");
            Copy(costs, a.cost, "cost");
            starts[0] = 0;
            foreach ((int index, FlowPath path) in paths.Index())
            {
                ((List<int>)path.Nodes).CopyTo(nodes[(starts[index] + index)..]);
                ((List<int>)path.Arcs).CopyTo(arcs[starts[index]..]);
                starts[index + 1] = starts[index] + path.Arcs.Count;
            }
        });
}
