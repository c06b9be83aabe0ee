using Dnepsa.Memory;

namespace Dnepsa.Engine;

/// <summary>
/// The arcs of a dense network that were nearest to entering when its last solve ended. A re-solve starts from them, and
/// so seldom needs a pass over all arcs, which would take longer than everything else that it does.
/// </summary>
internal sealed class NearArcs
{
    public Store<Move<long>> Moves;

    /// <summary>Arcs that have changed or left the tree since. They supersede their entries in <see cref="Moves"/>.</summary>
    public Store<int> Changed;

    /// <summary>Whether the next solve may be a re-solve.</summary>
    public bool AreWanted { get; set; }

    /// <summary>No other arc can enter before the clock reads this; 0 if nothing is known.</summary>
    public long Horizon { get; set; }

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
        Moves.Clear();
        Changed.Clear();
    }

    public void Free()
    {
        Horizon = 0;
        Moves.Free();
        Changed.Free();
    }
}
