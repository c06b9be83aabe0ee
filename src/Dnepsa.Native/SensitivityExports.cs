using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;
using static Dnepsa.Native.Guard;

namespace Dnepsa.Native;

/// <summary>The exports that explain an answer. dnepsa.h documents them.</summary>
internal static unsafe class SensitivityExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_cut_arcs")]
    public static int GetCutArcs(nint solver, nint arc, nint isLower) =>
        Ask(solver, (arc, isLower), static (handle, a) =>
        {
            CutArc[] arcs = handle.Solution.GetCutArcs();
            Span<int> numbers = Optional((int*)a.arc, arcs.Length);
            Span<bool> areLower = Optional((bool*)a.isLower, arcs.Length);
            for (int i = 0; i < numbers.Length; i++)
            {
                numbers[i] = arcs[i].Arc;
            }

            for (int i = 0; i < areLower.Length; i++)
            {
                areLower[i] = arcs[i].IsLower;
            }

            return arcs.Length;
        });

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_cost_ranges")]
    public static int GetCostRanges(nint solver, int count, nint arc, nint options, nint least, nint most) =>
        CopyRanges<long>(solver, count, arc, options, least, most);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_cost_ranges_real")]
    public static int GetCostRangesReal(nint solver, int count, nint arc, nint options, nint least, nint most) =>
        CopyRanges<double>(solver, count, arc, options, least, most);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_marginal_cost")]
    public static int GetMarginalCost(nint solver, int from, int to, nint cost) =>
        CopyMarginalCost<long>(solver, from, to, cost);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_marginal_cost_real")]
    public static int GetMarginalCostReal(nint solver, int from, int to, nint cost) =>
        CopyMarginalCost<double>(solver, from, to, cost);

    private static int CopyRanges<T>(nint solver, int count, nint arc, nint options, nint least, nint most)
        where T : unmanaged, INumber<T> => Ask(solver, (count, arc, options, least, most), static (handle, a) =>
        {
            int[] arcs = [.. Required((int*)a.arc, Count(a.count, "count"), "arc")];
            Span<T> leasts = Required((T*)a.least, a.count, "least");
            Span<T> mosts = Required((T*)a.most, a.count, "most");
            SolveOptions limits = handle.Translate((NativeOptions*)a.options, handle.Network.NodeCount);
            Solution solution = handle.Solver.FindCostRanges(handle.Solution, arcs, limits, out CostRange[]? ranges);
            foreach ((int index, CostRange range) in (ranges ?? []).Index())
            {
                leasts[index] = Convert<T>(range.Least, ifAbsent: -1, "least", index);
                mosts[index] = Convert<T>(range.Most, ifAbsent: 1, "most", index);
            }

            return Status.Of(solution);
        });

    private static int CopyMarginalCost<T>(nint solver, int from, int to, nint cost)
        where T : unmanaged, INumber<T> =>
        Change(solver, (from, to, cost), static (handle, a) =>
            Required((T*)a.cost, 1, "cost")[0] = Convert<T>(handle.Solution.GetMarginalCost(a.from, a.to), 1, "cost", 0)
        );

    // An absent value is the infinity of that sign.
    private static T Convert<T>(Number? value, int ifAbsent, string name, int index)
        where T : unmanaged, INumber<T> =>
        value is { } known
            ? Readout.Convert<T>(known, name, index)
            : T.CreateTruncating(ifAbsent) * T.CreateSaturating(double.PositiveInfinity);
}
