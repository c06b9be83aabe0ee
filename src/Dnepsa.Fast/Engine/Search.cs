namespace Dnepsa.Engine;

/// <summary>The outcome of a ratio test.</summary>
internal enum Search
{
    Found,

    /// <summary>The paper's J− is empty.</summary>
    Nothing,

    /// <summary>The next arc enters at a time that needs wider integers.</summary>
    TooNarrow,
}

/// <summary>Why an engine stopped pivoting.</summary>
internal enum Ending
{
    Optimal,
    Infeasible,
    Stopped,
    TooNarrow,

    /// <summary>The other engine should go on from here.</summary>
    HandOver,

    /// <summary>The primal simplex has met its own bad case, and DNEPSA should start again alone.</summary>
    GiveUp,

    /// <summary>The solve should go on with rounded capacities.</summary>
    Coarsen,

    /// <summary>The solve should start again from the optimum of a sample.</summary>
    Sample,

    /// <summary>Push-relabel should go on from here.</summary>
    Flood,
}
