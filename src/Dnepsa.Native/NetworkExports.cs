using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;
using static Dnepsa.Native.Guard;

namespace Dnepsa.Native;

/// <summary>The exports that read and change a handle's network. dnepsa.h documents them.</summary>
internal static unsafe class NetworkExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_node_count")]
    public static int NodeCount(nint solver) => Ask(solver, 0, static (handle, _) => handle.Network.NodeCount);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_arc_count")]
    public static int ArcCount(nint solver) => Ask(solver, 0, static (handle, _) => handle.Network.ArcCount);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_arcs")]
    public static int GetArcs(nint solver, int* tail, int* head)
    {
        try
        {
            Network network = Handle.From(solver).Network;
            network.Tails.CopyTo(Required(tail, network.ArcCount, "tail"));
            network.Heads.CopyTo(Required(head, network.ArcCount, "head"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Status.Of(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_add_node")]
    public static int AddNode(nint solver) => Ask(solver, 0, static (handle, _) => handle.Network.AddNode());

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_add_arc")]
    public static int AddArc(nint solver, int tail, int head, long lower, long upper, long cost) =>
        Ask(solver, (tail, head, lower, upper, cost), static (handle, a) =>
            handle.Network.AddArc(a.tail, a.head, a.cost, a.upper, a.lower)
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_add_arc_real")]
    public static int AddArcReal(nint solver, int tail, int head, double lower, double upper, double cost) =>
        Ask(solver, (tail, head, lower, upper, cost), static (handle, a) =>
            handle.Network.AddArc(a.tail, a.head, a.cost, a.upper, a.lower)
        );

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_remove_node")]
    public static int RemoveNode(nint solver, int node) =>
        Change(solver, node, static (handle, node) => handle.Network.RemoveNode(node));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_remove_arc")]
    public static int RemoveArc(nint solver, int arc) =>
        Change(solver, arc, static (handle, arc) => handle.Network.RemoveArc(arc));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_supply")]
    public static int SetSupply(nint solver, int node, long supply) =>
        Change(solver, (node, supply), static (handle, a) => handle.Network.SetSupply(a.node, a.supply));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_supply_real")]
    public static int SetSupplyReal(nint solver, int node, double supply) =>
        Change(solver, (node, supply), static (handle, a) => handle.Network.SetSupply(a.node, a.supply));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_cost")]
    public static int SetCost(nint solver, int arc, long cost) =>
        Change(solver, (arc, cost), static (handle, a) => handle.Network.SetCost(a.arc, a.cost));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_cost_real")]
    public static int SetCostReal(nint solver, int arc, double cost) =>
        Change(solver, (arc, cost), static (handle, a) => handle.Network.SetCost(a.arc, a.cost));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_bounds")]
    public static int SetBounds(nint solver, int arc, long lower, long upper) =>
        Change(solver, (arc, lower, upper), static (handle, a) => handle.Network.SetBounds(a.arc, a.lower, a.upper));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_bounds_real")]
    public static int SetBoundsReal(nint solver, int arc, double lower, double upper) =>
        Change(solver, (arc, lower, upper), static (handle, a) => handle.Network.SetBounds(a.arc, a.lower, a.upper));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_supplies")]
    public static int SetSupplies(nint solver, int count, nint node, nint supply) =>
        SetManySupplies<long>(solver, count, node, supply);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_supplies_real")]
    public static int SetSuppliesReal(nint solver, int count, nint node, nint supply) =>
        SetManySupplies<double>(solver, count, node, supply);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_arcs")]
    public static int SetArcs(nint solver, int count, nint arc, nint lower, nint upper, nint cost) =>
        SetManyArcs<long>(solver, count, arc, lower, upper, cost);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_arcs_real")]
    public static int SetArcsReal(nint solver, int count, nint arc, nint lower, nint upper, nint cost) =>
        SetManyArcs<double>(solver, count, arc, lower, upper, cost);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_supplies")]
    public static int GetSupplies(nint solver, int count, nint node, nint supply) =>
        GetColumn<long>(solver, Given.Supply, count, node, supply);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_supplies_real")]
    public static int GetSuppliesReal(nint solver, int count, nint node, nint supply) =>
        GetColumn<double>(solver, Given.Supply, count, node, supply);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_arc_values")]
    public static int GetArcValues(nint solver, int count, nint arc, nint lower, nint upper, nint cost) =>
        GetManyArcs<long>(solver, count, arc, lower, upper, cost);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_arc_values_real")]
    public static int GetArcValuesReal(nint solver, int count, nint arc, nint lower, nint upper, nint cost) =>
        GetManyArcs<double>(solver, count, arc, lower, upper, cost);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_quadratics")]
    public static int SetQuadratics(nint solver, int count, nint arc, nint quadratic) =>
        SetManyQuadratics<long>(solver, count, arc, quadratic);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_quadratics")]
    public static int GetQuadratics(nint solver, int count, nint arc, nint quadratic) =>
        GetColumn<long>(solver, Given.Quadratic, count, arc, quadratic);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_set_quadratics_real")]
    public static int SetQuadraticsReal(nint solver, int count, nint arc, nint quadratic) =>
        SetManyQuadratics<double>(solver, count, arc, quadratic);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_quadratics_real")]
    public static int GetQuadraticsReal(nint solver, int count, nint arc, nint quadratic) =>
        GetColumn<double>(solver, Given.Quadratic, count, arc, quadratic);

    private static int SetManyQuadratics<T>(nint solver, int count, nint arc, nint quadratic)
        where T : unmanaged =>
        Change(solver, (count, arc, quadratic), static (handle, a) =>
            handle.Network.SetQuadratics<T>(
                Required((int*)a.arc, Count(a.count, "count"), "arc"),
                Required((T*)a.quadratic, a.count, "quadratic")
            )
        );

    private static int GetColumn<T>(nint solver, Given column, int count, nint places, nint values)
        where T : unmanaged, INumber<T> =>
        Change(solver, (column, count, places, values), static (handle, a) =>
            handle.Network.CopyNumbers(
                a.column,
                Required((int*)a.places, Count(a.count, "count"), a.column == Given.Supply ? "node" : "arc"),
                Required((T*)a.values, a.count, a.column.ToString().ToLowerInvariant())
            )
        );

    private static int GetManyArcs<T>(nint solver, int count, nint arc, nint lower, nint upper, nint cost)
        where T : unmanaged, INumber<T> => Change(solver, (count, arc, lower, upper, cost), static (handle, a) =>
        {
            Span<int> arcs = Required((int*)a.arc, Count(a.count, "count"), "arc");
            handle.Network.CopyNumbers(Given.Lower, arcs, Optional((T*)a.lower, a.count));
            handle.Network.CopyNumbers(Given.Upper, arcs, Optional((T*)a.upper, a.count));
            handle.Network.CopyNumbers(Given.Cost, arcs, Optional((T*)a.cost, a.count));
        });

    private static int SetManySupplies<T>(nint solver, int count, nint node, nint supply)
        where T : unmanaged =>
        Change(solver, (count, node, supply), static (handle, a) =>
            handle.Network.SetSupplies<T>(
                Required((int*)a.node, Count(a.count, "count"), "node"),
                Required((T*)a.supply, a.count, "supply")
            )
        );

    private static int SetManyArcs<T>(nint solver, int count, nint arc, nint lower, nint upper, nint cost)
        where T : unmanaged =>
        Change(solver, (count, arc, lower, upper, cost), static (handle, a) =>
            handle.Network.SetArcs<T>(
                Required((int*)a.arc, Count(a.count, "count"), "arc"),
                Optional((T*)a.lower, a.count),
                Optional((T*)a.upper, a.count),
                Optional((T*)a.cost, a.count)
            )
        );
}
