using Dnepsa.Memory;

namespace Dnepsa.Model;

/// <summary>A moment in a network's history.</summary>
/// <param name="Life">Changes when the network is replaced as a whole.</param>
/// <param name="Version">Changes with every edit.</param>
/// <param name="Recorded">The number of edits to existing arcs so far.</param>
internal readonly record struct EditMark(long Life, long Version, long Recorded);

/// <summary>The arcs of a network that were changed lately, so that a re-solve need not look at the others.</summary>
internal sealed class EditLog
{
    private Store<int> _arcs;

    public EditMark Now { get; private set; }

    public void Touch() => Now = Now with { Version = Now.Version + 1 };

    public void Restart() => Now = new(Now.Life + 1, Now.Version + 1, Now.Recorded);

    public void Record(int arc, int arcCount)
    {
        // Past this length, a pass over all arcs is as quick as the log.
        if (_arcs.Length > 64 + (arcCount / 8))
        {
            _arcs.Clear();
        }

        _arcs.Add(arc);
        Now = new(Now.Life, Now.Version + 1, Now.Recorded + 1);
    }

    /// <summary>Returns false if the log no longer reaches back to the mark.</summary>
    public bool TryGetSince(EditMark mark, out ReadOnlySpan<int> arcs)
    {
        long count = Now.Recorded - mark.Recorded;
        arcs = count <= _arcs.Length ? _arcs.Span[^(int)count..] : default;
        return count <= _arcs.Length;
    }

    public void Free() => _arcs.Free();
}
