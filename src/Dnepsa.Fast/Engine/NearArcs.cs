using System.Numerics;
using Dnepsa.Memory;

namespace Dnepsa.Engine;

/// <summary>
/// The arcs of a dense network that were nearest to entering when its last solve ended. A re-solve starts from them, and
/// so seldom needs a pass over all arcs, which would take longer than everything else that it does.
/// </summary>
internal sealed class NearArcs
{
    /// <summary>The parts of each arc's <see cref="Move{T}"/>.</summary>
    public Store<int> Halves;
    public Store<int> From;
    public Store<int> To;
    public Store<long> Keys;

    /// <summary>Arcs that have changed or left the tree since. They supersede their saved moves.</summary>
    public Store<int> Changed;

    /// <summary>Whether the next solve may be a re-solve.</summary>
    public bool AreWanted { get; set; }

    /// <summary>No other arc can enter before the clock reads this; 0 if nothing is known.</summary>
    public long Horizon { get; private set; }

    public long Bytes => 20L * Halves.Length;

    public void Save<T>(ArcList<T> list, int count, long horizon)
        where T : unmanaged, IBinaryInteger<T>
    {
        list.Halves.Span[..count].CopyTo(Halves.Reset(count));
        list.From.Span[..count].CopyTo(From.Reset(count));
        list.To.Span[..count].CopyTo(To.Reset(count));
        Span<long> keys = Keys.Reset(count);
        Buffer<T> narrow = list.Keys;
        for (int slot = 0; slot < keys.Length; slot++)
        {
            keys[slot] = long.CreateTruncating(narrow[slot]);
        }

        Horizon = horizon;
    }

    public void NoteChange(int arc)
    {
        if (Horizon > 0)
        {
            Changed.Add(arc);
        }
    }

    public void Forget()
    {
        Horizon = 0;
        Halves.Clear();
        Changed.Clear();
    }

    public void Free()
    {
        Horizon = 0;
        Halves.Free();
        From.Free();
        To.Free();
        Keys.Free();
        Changed.Free();
    }
}
