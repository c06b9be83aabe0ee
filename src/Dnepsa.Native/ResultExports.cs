using System.Numerics;
using System.Runtime.InteropServices;
using static Dnepsa.Native.Arguments;

namespace Dnepsa.Native;

/// <summary>The exports that read a handle's last solve. dnepsa.h documents them.</summary>
internal static unsafe class ResultExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_result")]
    public static int GetResult(nint solver, NativeResult* result)
    {
        try
        {
            NativeResult.Clear(result == null ? throw Null("result") : result);
            NativeResult.Fill(result, Handle.From(solver).Solution);
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Status.Of(error, result);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_flows")]
    public static int GetFlows(nint solver, long* values) => Copy(solver, Quantity.Flow, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_flows_real")]
    public static int GetFlowsReal(nint solver, double* values) => Copy(solver, Quantity.Flow, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_potentials")]
    public static int GetPotentials(nint solver, long* values) => Copy(solver, Quantity.Potential, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_potentials_real")]
    public static int GetPotentialsReal(nint solver, double* values) => Copy(solver, Quantity.Potential, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_reduced_costs")]
    public static int GetReducedCosts(nint solver, long* values) => Copy(solver, Quantity.ReducedCost, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_reduced_costs_real")]
    public static int GetReducedCostsReal(nint solver, double* values) => Copy(solver, Quantity.ReducedCost, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_leftovers")]
    public static int GetLeftovers(nint solver, long* values) => Copy(solver, Quantity.Leftover, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_leftovers_real")]
    public static int GetLeftoversReal(nint solver, double* values) => Copy(solver, Quantity.Leftover, values);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_get_proof")]
    public static int GetProof(nint solver, int* proof)
    {
        try
        {
            ReadOnlySpan<int> found = Handle.From(solver).Solution.Proof;
            found.CopyTo(Required(proof, found.Length, "proof"));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Status.Of(error);
        }
    }

    private static int Copy<T>(nint solver, Quantity quantity, T* values)
        where T : unmanaged, INumber<T>
    {
        try
        {
            Solution solution = Handle.From(solver).Solution;
            solution.CopyTo(quantity, Required(values, solution.CountOf(quantity), Answers.NameOf(quantity)));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Status.Of(error);
        }
    }
}
