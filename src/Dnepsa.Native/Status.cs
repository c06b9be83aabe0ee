using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Unicode;

namespace Dnepsa.Native;

/// <summary>Return codes and the message that goes with them. Every export ends an exception here.</summary>
internal static unsafe class Status
{
    public const int Ok = 0;

    private const int MessageSize = 1024;

    private static readonly string[] Rules = ["DNEPSA_SUPPLY_AT_MOST", "DNEPSA_DEMAND_AT_MOST", "DNEPSA_SHIP_MOST"];

    [ThreadStatic]
    private static byte[]? _message;

    public static byte* Pointer(ReadOnlySpan<byte> pinned) =>
        (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(pinned));

    public static int Of(in Solution solution, NodeLabels? labels = null)
    {
        if (solution.Status != SolveStatus.Optimal)
        {
            Remember(solution.Explain(labels ?? NodeLabels.FromZero, Rules));
        }

        return (int)solution.Status;
    }

    public static int Of(SolveBatch.Failure failure)
    {
        int code = failure.Error is null ? (int)failure.Status : Of(failure.Error);
        Remember($"matrix {failure.Index}: {failure.Message}");
        return code;
    }

    public static int Of(Exception error, NativeResult* result = null)
    {
        int code = error switch
        {
            ArgumentException => -1,
            OutOfMemoryException => -2,
            InvalidOperationException => -3,
            OverflowException => -4,
            IOException or UnauthorizedAccessException => -5,
            FormatException => -6,
            ArithmeticException => -7,
            _ => -8,
        };
        if (NativeResult.IsUsable(result))
        {
            result->Status = code;
        }

        Remember(error is OutOfMemoryException ? "There is not enough memory for this problem." : error.Message);
        return code;
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_last_message")]
    public static byte* LastMessage() => Pointer(_message is null ? ""u8 : _message);

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_status_text")]
    public static byte* Text(int status) =>
        Pointer(
            status switch
            {
                0 => "optimal"u8,
                1 => "infeasible"u8,
                2 => "unbounded"u8,
                3 => "stopped by a limit"u8,
                -1 => "bad argument"u8,
                -2 => "out of memory"u8,
                -3 => "the handle is not in a state for this call"u8,
                -4 => "a result does not fit its array"u8,
                -5 => "the file cannot be read"u8,
                -6 => "the file is not valid DIMACS"u8,
                -7 => "the numbers are too far apart to solve accurately"u8,
                -8 => "internal error"u8,
                _ => "unknown status"u8,
            }
        );

    private static void Remember(string message)
    {
        try
        {
            _message ??= GC.AllocateArray<byte>(MessageSize, pinned: true);
        }
        catch (OutOfMemoryException)
        {
            return;
        }

        Utf8.FromUtf16(message, _message.AsSpan(..^1), out _, out int length);
        _message[length] = 0;
    }
}
