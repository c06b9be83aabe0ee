using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace Dnepsa.Native;

/// <summary>dnepsa_options.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeOptions
{
    public uint Size;
    public int Algorithm;
    public int SupplyRule;
    public int ColdStart;
    public double TimeLimit;
    public long PivotLimit;
    public delegate* unmanaged<void*, long, double, double, int> Progress;
    public void* UserData;
    public long* StartPotential;
    public int* StartTree;
    public long StartTreeCount;
    public int Maximize;
    public int HasCostLimit;
    public double CostLimit;

    private const int FirstSize = 72;

    /// <summary>
    /// A copy, in which what an earlier header's struct lacks is zero. A larger one, from a later header, is accepted as long
    /// as it asks for nothing that this library lacks.
    /// </summary>
    public static NativeOptions Read(NativeOptions* options)
    {
        string? fault =
            options->Size < FirstSize || options->Size > Arguments.LargestStruct
                ? $"options->size is {options->Size}, but must be sizeof(dnepsa_options): start from DNEPSA_OPTIONS_INIT."
            : new Span<byte>(options + 1, Math.Max(0, (int)options->Size - sizeof(NativeOptions))).ContainsAnyExcept((byte)0)
                ? "options sets a field that this version of the library does not have."
            : !Enum.IsDefined((Algorithm)options->Algorithm) ? $"options->algorithm is {options->Algorithm}, which is no DNEPSA_ALGORITHM_ constant."
            : !Enum.IsDefined((SupplyRule)options->SupplyRule) ? $"options->supply_rule is {options->SupplyRule}, which is no supply rule."
            : !(options->TimeLimit >= 0) ? $"options->time_limit is {options->TimeLimit}, but must be 0 or more."
            : options->PivotLimit < 0 ? $"options->pivot_limit is {options->PivotLimit}, but must be 0 or more."
            : null;
        NativeOptions copy = default;
        int size = fault is null ? Math.Min((int)options->Size, sizeof(NativeOptions)) : throw new ArgumentException(fault);
        new Span<byte>(options, size).CopyTo(new(&copy, size));
        return copy;
    }
}

/// <summary>dnepsa_result.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeResult
{
    private const int TextSize = 128;

    public uint Size;
    public int Status;
    public int Algorithm;
    public int CostFits;
    public long Cost;
    public double CostReal;
    public long Pivots;
    public double Seconds;
    public double ErrorBound;
    public double RoundOff;
    public int StopReason;
    public int Infeasibility;
    public int ProofCount;
    public int ShortfallFits;
    public long Shortfall;
    public double ShortfallReal;
    public fixed byte CostText[TextSize];

    public static bool IsUsable(NativeResult* result) => result != null && result->Size >= sizeof(NativeResult) && result->Size <= Arguments.LargestStruct;

    /// <summary>Checks a result that may be NULL, and empties it, so that a failed call leaves nothing of an earlier one.</summary>
    public static void Clear(NativeResult* result)
    {
        if (IsUsable(result))
        {
            new Span<byte>(result, (int)result->Size)[sizeof(uint)..].Clear();
        }
        else if (result != null)
        {
            throw new ArgumentException($"result->size is {result->Size}, but must be sizeof(dnepsa_result): start from DNEPSA_RESULT_INIT.");
        }
    }

    public static void Fill(NativeResult* result, in Solution solution)
    {
        if (result == null)
        {
            return;
        }

        (result->Status, result->Algorithm, result->Pivots) = ((int)solution.Status, (int)solution.Algorithm, solution.Pivots);
        (result->Seconds, result->ErrorBound, result->RoundOff) = (solution.Elapsed.TotalSeconds, solution.ErrorBound, solution.RoundOff);
        (result->StopReason, result->Infeasibility) = ((int)solution.StopReason, (int)solution.Infeasibility);
        result->ProofCount = solution.Cut.Length + solution.Cycle.Length;
        (result->ShortfallFits, result->Shortfall, result->ShortfallReal) = Split(solution.Shortfall);
        if (solution.Status == SolveStatus.Optimal)
        {
            Number cost = solution.Cost;
            Span<byte> text = new(result->CostText, TextSize - 1);
            (result->CostFits, result->Cost, result->CostReal) = Split(cost);
            if (!(cost.IsInt64 ? result->Cost.TryFormat(text, out _, default, CultureInfo.InvariantCulture) : TryCopy(cost.ToString(), text)))
            {
                result->CostReal.TryFormat(text, out _, "R", CultureInfo.InvariantCulture);
            }
        }
    }

    private static (int Fits, long Whole, double Real) Split(Number value) => value.IsInt64 ? (1, (long)value, (long)value) : (0, 0, (double)value);

    private static bool TryCopy(string digits, Span<byte> text) => digits.Length <= text.Length && Encoding.ASCII.TryGetBytes(digits, text, out _);
}
