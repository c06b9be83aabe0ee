using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Model;
using static Dnepsa.Native.Arguments;

namespace Dnepsa.Native;

/// <summary>The exports that read a handle's last solve. dnepsa.h documents them.</summary>
internal static unsafe class ResultExports
{
    private static readonly string[] Names = ["flow", "potential", "reduced_cost", "leftover"];

    private enum Quantity
    {
        Flow,
        Potential,
        ReducedCost,
        Leftover,
    }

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
            Solution solution = Handle.From(solver).Solution;
            ReadOnlySpan<int> found = solution.Status switch
            {
                SolveStatus.Infeasible => solution.Cut,
                SolveStatus.Unbounded => solution.Cycle,
                _ => throw Results.Missing("proof of failure", solution.Status),
            };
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
            string name = Names[(int)quantity];
            if (solution.Status != SolveStatus.Optimal && !(solution.Status == SolveStatus.Unbounded && quantity == Quantity.Flow))
            {
                throw Results.Missing(name, solution.Status);
            }

            Span<T> target = Required(values, quantity is Quantity.Flow or Quantity.ReducedCost ? solution.Results.ArcCount : solution.Results.NodeCount, name);
            if (typeof(T) == typeof(long) && quantity is Quantity.Flow or Quantity.Potential)
            {
                (quantity == Quantity.Flow ? solution.Flows : solution.Potentials).CopyTo(MemoryMarshal.Cast<T, long>(target));
                return Status.Ok;
            }

            for (int i = 0; i < target.Length; i++)
            {
                Number value = quantity switch
                {
                    Quantity.Flow => solution.GetFlow(i),
                    Quantity.Potential => solution.GetPotential(i),
                    Quantity.ReducedCost => solution.GetReducedCost(i),
                    _ => solution.GetLeftover(i),
                };
                target[i] = typeof(T) == typeof(long) ? T.CreateTruncating(Results.Narrow(value, name, i)) : T.CreateTruncating((double)value);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Status.Of(error);
        }
    }
}
