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
    public int Threads;
    public int* Proof;
    public int ExactDistances;
    public int HasAmount;
    public double Amount;

    private const int FirstSize = 72;

    /// <summary>
    /// A copy, in which what an earlier header's struct lacks is zero. A larger one, from a later header, is accepted
    /// as long as it asks for nothing that this library lacks.
    /// </summary>
    public static NativeOptions Read(NativeOptions* options)
    {
        if (options->Size < FirstSize || options->Size > Arguments.LargestStruct)
        {
            throw new ArgumentException(
                $"options->size is {options->Size}, but must be sizeof(dnepsa_options): start from DNEPSA_OPTIONS_INIT."
            );
        }

        Span<byte> unknownFields = new(options + 1, Math.Max(0, (int)options->Size - sizeof(NativeOptions)));
        if (unknownFields.ContainsAnyExcept((byte)0))
        {
            throw new ArgumentException("options sets a field that this version of the library does not have.");
        }

        NativeOptions copy = default;
        int size = Math.Min((int)options->Size, sizeof(NativeOptions));
        new Span<byte>(options, size).CopyTo(new(&copy, size));
        copy.Check();
        return copy;
    }

    /// <summary>A whole one is exact, and any other is its shortest decimal. Infinity is none.</summary>
    public readonly Number? ReadAmount()
    {
        if (HasAmount == 0 || double.IsPositiveInfinity(Amount))
        {
            return null;
        }

        return double.IsInteger(Amount) && Amount < long.MaxValue ? (long)Amount : (Number)Amount;
    }

    private readonly void Check()
    {
        if (HasAmount != 0 && !(Amount >= 0))
        {
            throw new ArgumentException($"options->amount is {Amount}, but must be 0 or more.");
        }

        if (!Enum.IsDefined((Algorithm)Algorithm))
        {
            throw new ArgumentException($"options->algorithm is {Algorithm}, which is no DNEPSA_ALGORITHM_ constant.");
        }

        if (!Enum.IsDefined((SupplyRule)SupplyRule))
        {
            throw new ArgumentException($"options->supply_rule is {SupplyRule}, which is no supply rule.");
        }

        if (!(TimeLimit >= 0))
        {
            throw new ArgumentException($"options->time_limit is {TimeLimit}, but must be 0 or more.");
        }

        if (Threads < -1)
        {
            throw new ArgumentException($"options->threads is {Threads}, but must be -1, for all cores, or more.");
        }

        if (PivotLimit < 0)
        {
            throw new ArgumentException($"options->pivot_limit is {PivotLimit}, but must be 0 or more.");
        }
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

    public static bool IsUsable(NativeResult* result) =>
        result != null && result->Size >= sizeof(NativeResult) && result->Size <= Arguments.LargestStruct;

    /// <summary>
    /// Checks a result that may be NULL, and empties it, so that a failed call leaves nothing of an earlier one.
    /// </summary>
    public static void Clear(NativeResult* result)
    {
        if (IsUsable(result))
        {
            new Span<byte>(result, (int)result->Size)[sizeof(uint)..].Clear();
        }
        else if (result != null)
        {
            throw new ArgumentException(
                $"result->size is {result->Size}, but must be sizeof(dnepsa_result): start from DNEPSA_RESULT_INIT."
            );
        }
    }

    public static void Fill(NativeResult* result, in Solution solution)
    {
        if (result == null)
        {
            return;
        }

        result->Status = (int)solution.Status;
        result->Algorithm = (int)solution.Algorithm;
        result->Pivots = solution.Pivots;
        result->Seconds = solution.Elapsed.TotalSeconds;
        result->ErrorBound = solution.ErrorBound;
        result->RoundOff = solution.RoundOff;
        result->StopReason = (int)solution.StopReason;
        result->Infeasibility = (int)solution.Infeasibility;
        result->ProofCount = solution.Cut.Length + solution.Cycle.Length;
        (result->ShortfallFits, result->Shortfall, result->ShortfallReal) = Split(solution.Shortfall);
        if (solution.Status == SolveStatus.Optimal)
        {
            Number cost = solution.Cost;
            Span<byte> text = new(result->CostText, TextSize - 1);
            (result->CostFits, result->Cost, result->CostReal) = Split(cost);
            if (
                !(
                    cost.IsInt64
                        ? result->Cost.TryFormat(text, out _, default, CultureInfo.InvariantCulture)
                        : TryCopy(cost.ToString(), text)
                )
            )
            {
                result->CostReal.TryFormat(text, out _, "R", CultureInfo.InvariantCulture);
            }
        }
    }

    private static (int Fits, long Whole, double Real) Split(Number value) =>
        value.IsInt64 ? (1, (long)value, (long)value) : (0, 0, (double)value);

    private static bool TryCopy(string digits, Span<byte> text) =>
        digits.Length <= text.Length && Encoding.ASCII.TryGetBytes(digits, text, out _);
}
