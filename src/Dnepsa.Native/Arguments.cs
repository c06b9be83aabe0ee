using System.Runtime.InteropServices;
using Dnepsa.Foundation;

namespace Dnepsa.Native;

/// <summary>Turns a C caller's pointers and counts into spans, or says which is wrong.</summary>
internal static unsafe class Arguments
{
    /// <summary>A struct's size above this was never set.</summary>
    public const int LargestStruct = 4096;

    public static int Count(long count, string name) =>
        count is >= 0 and <= int.MaxValue
            ? (int)count
            : throw new ArgumentException($"{name} is {count}, but must be from 0 to {int.MaxValue}.");

    public static (int Nodes, int Arcs) Counts(long nodes, long arcs)
    {
        Host.CheckSize(Count(nodes, "node_count"), Count(arcs, "arc_count"));
        return ((int)nodes, (int)arcs);
    }

    public static Span<T> Required<T>(T* array, int length, string name)
        where T : unmanaged => array != null || length == 0 ? new(array, length) : throw Null(name);

    public static Span<T> Optional<T>(T* array, int length)
        where T : unmanaged => array == null ? default : new(array, length);

    public static string Path(nint bytes) =>
        bytes == 0
            ? throw Null("path")
            : PathBytes.Decode(MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)bytes));

    public static ArgumentException Null(string name) => new($"{name} is NULL.");
}
