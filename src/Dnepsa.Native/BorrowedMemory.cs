using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Dnepsa.Native;

/// <summary>A C caller's array as <see cref="Memory{T}"/>, for the length of one call.</summary>
internal sealed unsafe class BorrowedMemory<T>(T* pointer, int length) : MemoryManager<T>
    where T : unmanaged
{
    public static ReadOnlyMemory<T> Of(Span<T> native) =>
        native.IsEmpty
            ? default
            : new BorrowedMemory<T>((T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(native)), native.Length).Memory;

    public override Span<T> GetSpan() => new(pointer, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(pointer + elementIndex);

    public override void Unpin() { }

    protected override void Dispose(bool disposing) { }
}
