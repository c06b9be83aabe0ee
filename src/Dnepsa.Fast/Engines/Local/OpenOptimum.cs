namespace Dnepsa.Engines.Local;

/// <summary>
/// What has been changed in a network since a solve. Arcs and nodes that were added at the end need not be.
/// </summary>
internal readonly ref struct Edits(ReadOnlySpan<int> arcs, ReadOnlySpan<int> nodes)
{
    public ReadOnlySpan<int> Arcs { get; } = arcs;

    public ReadOnlySpan<int> Nodes { get; } = nodes;
}

/// <summary>A copy of a network and its optimum, kept between solves, so that a re-solve takes time only for what has changed.</summary>
internal abstract class OpenOptimum : Flows
{
    public bool IsOpen { get; protected set; }

    /// <summary>Of the last budget.</summary>
    public abstract long WorkLeft { get; }

    /// <summary>After a solve.</summary>
    public abstract Outcome Optimum { get; }

    /// <summary>About what the engines need to start again, in the unit of a budget.</summary>
    public abstract long WorkOfRestart(in Problem problem);

    /// <summary>Copies the network as it is now, with the engines' last optimum. Returns false if some number does not fit.</summary>
    public abstract bool TryOpen(in Problem problem, in Outcome last);

    /// <summary>Takes the edits in, and solves within a budget. After false, or a stop, it must be closed.</summary>
    public abstract bool TrySolve(in Problem problem, in Edits edits, long budget);

    /// <summary>Goes back to the last optimum's flows, which can still be read.</summary>
    public abstract void Close(in Problem problem);

    /// <summary>Forgets them too.</summary>
    public abstract void Drop();
}
