using System.Runtime.InteropServices;
using Dnepsa.Foundation;
using static Dnepsa.Native.Arguments;
using static Dnepsa.Native.Guard;

namespace Dnepsa.Native;

/// <summary>The exports that copy, save and load a handle's network. dnepsa.h documents them.</summary>
internal static unsafe class CopyExports
{
    [UnmanagedCallersOnly(EntryPoint = "dnepsa_clone")]
    public static nint Clone(nint solver)
    {
        Handle? copy = null;
        try
        {
            Network original = Handle.From(solver).Network;
            copy = Handle.Open();
            copy.Network.CopyFrom(original);
            return copy.Pointer;
        }
        catch (Exception error)
        {
            copy?.Dispose();
            Status.Of(error);
            return 0;
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_save")]
    public static int Save(nint solver, nint path) =>
        Change(solver, path, static (handle, path) => handle.Network.Save(Arguments.Path(path)));

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_load_saved")]
    public static int LoadSaved(nint solver, nint path) => Change(solver, path, static (handle, path) =>
        {
            string name = Arguments.Path(path);
            using Stream file = UserFile.OpenRead(name);
            handle.BeginLoad().LoadSaved(file, name);
            handle.EndLoad();
        });

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_save_bytes")]
    public static int SaveBytes(nint solver, nint bytes, nint size) =>
        Change(solver, (bytes, size), static (handle, a) =>
        {
            ref long size = ref Required((long*)a.size, 1, "size")[0];
            long room = size;
            size = handle.Network.SavedSize();
            if (a.bytes == 0)
            {
                return;
            }

            if (room < size)
            {
                throw new ArgumentException($"*size is {room}, but the network needs {size} bytes.");
            }

            using UnmanagedMemoryStream memory = new((byte*)a.bytes, 0, size, FileAccess.Write);
            handle.Network.Save(memory);
        });

    [UnmanagedCallersOnly(EntryPoint = "dnepsa_load_bytes")]
    public static int LoadBytes(nint solver, nint bytes, long size) =>
        Change(solver, (bytes, size), static (handle, a) =>
        {
            ArgumentOutOfRangeException.ThrowIfNegative(a.size, nameof(size));
            using UnmanagedMemoryStream memory = new(a.bytes == 0 ? throw Null("bytes") : (byte*)a.bytes, a.size);
            handle.BeginLoad().LoadSaved(memory, "bytes");
            handle.EndLoad();
        });
}
