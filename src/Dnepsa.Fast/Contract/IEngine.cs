namespace Dnepsa.Contract;

/// <summary>An algorithm for minimum-cost flow. It knows no other.</summary>
internal interface IEngine
{
    /// <summary>
    /// Starts from the job's snapshot, and runs until it is done. It leaves its own snapshot there, also if it is
    /// stopped, and the flows or the cut in the answer.
    /// </summary>
    Ending Run(Job job);
}

/// <summary>What happened in an engine's run.</summary>
internal enum Ending
{
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>The next step needs wider integers.</summary>
    TooNarrow,

    /// <summary>The supervisor ordered it to yield.</summary>
    Yielded,

    /// <summary>
    /// It went as far as its method or its budget goes, and another engine can go on from its snapshot.
    /// </summary>
    Unfinished,

    /// <summary>It ran out of budget, and its snapshot is not dual feasible.</summary>
    GaveUp,
}
