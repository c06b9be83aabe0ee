namespace Dnepsa.Problems;

/// <summary>Whose problem is being solved.</summary>
internal enum Origin
{
    Caller,
    Sample,
    CoarseCopy,
    LeadingBits,
    TightArcs,
}

/// <summary>How a problem is to be solved, and what is wanted of its outcome. None of this changes the optimum.</summary>
internal readonly unsafe struct Request(Algorithm algorithm, Tuning? tuning)
{
    /// <summary>The engine for a network with costs.</summary>
    public Algorithm Algorithm { get; init; } = algorithm;

    public Tuning Tuning { get; init; } = tuning ?? Tuning.Default;

    public bool AsksForShortestPaths { get; init; }

    /// <summary>Whether points on a line may be solved for their exact distances, in place of those in doubles.</summary>
    public bool TakesExactDistances { get; init; }

    public Origin Origin { get; init; }

    public ReadOnlyMemory<int> StartTree { get; init; }

    /// <summary>What the messages about the start tree call the first arc.</summary>
    public int FirstNumber { get; init; }

    public IIterationObserver? Observer { get; init; }

    /// <summary>The work after which DNEPSA is dropped, and the outcome is that of a limit.</summary>
    public double? MostWork { get; init; }

    /// <summary>Whether the default is to begin with the primal simplex.</summary>
    public bool FavoursPrimal { get; init; }

    /// <summary>Whether any optimal flow will do, so that an engine without a basis may run.</summary>
    public bool NeedsNoBasis { get; init; }

    /// <summary>Whether a maximum flow is asked only for its value and its cut.</summary>
    public bool SkipsFlows { get; init; }

    /// <summary>Whether the total cost will be read. A real one takes as long to add up as a small matrix to solve.</summary>
    public bool WantsCost { get; init; }

    /// <summary>Whether the next solve may be a re-solve of the same network.</summary>
    public bool ExpectsResolve { get; init; }

    /// <summary>The caller's array for flows that fit 64 bits, or null.</summary>
    public long* Destination { get; init; }

    /// <summary>The same engine and thresholds, for a problem of which only the basis and the flows are read.</summary>
    public Request ForSubproblem => new(Algorithm, Tuning);
}
