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
            Copy([Answers.Convert<T>(handle.Solution.GetFlowValue(), "flow_value", 0)], value, "flow_value")
        );

    private static int CopyPaths<T>(nint solver, nint start, nint node, nint arc, nint amount, nint cost)
        where T : unmanaged, INumber<T> => Change(solver, (start, node, arc, amount, cost), static (handle, a) =>
        {
            FlowPath[] paths = handle.Paths;
            int steps = 0;
            Copy([0, .. paths.Select(path => steps += path.Arcs.Count)], a.start, "start");
            Copy([.. paths.SelectMany(path => path.Nodes)], a.node, "node");
            Copy([.. paths.SelectMany(path => path.Arcs)], a.arc, "arc");
            Copy([.. paths.Select((path, i) => Answers.Convert<T>(path.Amount, "amount", i))], a.amount, "amount");
            Copy(
                a.cost == 0 ? [] : paths.Select((path, i) => Answers.Convert<T>(path.Cost, "cost", i)).ToArray(),
                a.cost,
                "cost"
            );
        });
}
