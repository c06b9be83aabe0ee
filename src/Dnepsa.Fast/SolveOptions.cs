namespace Dnepsa;

/// <summary>The options of one solve. The default has no limits.</summary>
public readonly struct SolveOptions
{
    /// <summary>The engine.</summary>
    public Algorithm Algorithm { get; init; }

    /// <summary>Whether supplies or demands may be left over.</summary>
    public SupplyRule SupplyRule { get; init; }

    /// <summary>Stops the solve after about this long.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Stops a solve that needs more pivots than this.</summary>
    public long? PivotLimit { get; init; }

    /// <summary>Stops the solve, with <see cref="SolveStatus.Limit"/> and no exception.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Called on the solving thread at the start, then about ten times a second.</summary>
    public Action<SolveProgress>? Progress { get; init; }

    /// <summary>Ignores the solver's last solve of the same network.</summary>
    public bool ColdStart { get; init; }

    /// <summary>
    /// Potentials to start from, one for each node. Any values give the optimum; near-optimal ones give it sooner.
    /// </summary>
    public ReadOnlyMemory<long> StartPotentials { get; init; }

    /// <summary>
    /// For <see cref="Algorithm.Textbook"/> and <see cref="Algorithm.Dnsa"/>: the arcs of a dual feasible spanning tree
    /// to start from. No capacity of the network may be able to bind.
    /// </summary>
    public ReadOnlyMemory<int> StartTree { get; init; }

    /// <summary>For a matrix: the greatest total instead of the least. Either infinity then forbids a cell.</summary>
    public bool Maximize { get; init; }

    /// <summary>
    /// For a matrix: the price of leaving a row unmatched, or a unit of it unshipped. No dearer cell is used, and
    /// columns take at most their demand. The total counts only the cells. With <see cref="Maximize"/>, it is the least
    /// worth taking.
    /// </summary>
    public double? CostLimit { get; init; }

    /// <summary>
    /// The most threads that may work: 0 or 1 for the caller's alone, and -1 for one on each core that the process may
    /// use. Their number changes no answer.
    /// </summary>
    public int Threads { get; init; }

    /// <summary>
    /// Lets points on a line be solved for their exact distances, by sorting, and not for those distances rounded to
    /// doubles. That is far quicker, and changes a unit's cost by a last bit at most.
    /// </summary>
    public bool ExactDistances { get; init; }

    /// <summary>
    /// The most to ship in all, in the cheapest way. It is for a matrix, for points, and for a network with terminals or
    /// under <see cref="SupplyRule.ShipMost"/>.
    /// </summary>
    public Number? Amount { get; init; }

    /// <summary>
    /// Whether nobody will read a real cost, which takes as long to add up exactly as a small matrix to solve.
    /// </summary>
    internal bool SkipsCost { get; init; }

    internal Tuning? Tuning { get; init; }

    /// <summary>What the messages about <see cref="StartTree"/> call the first arc.</summary>
    internal int FirstNumber { get; init; }

    /// <summary>Sees each iteration of the textbook algorithms.</summary>
    internal IIterationObserver? Observer { get; init; }

    /// <summary>No engine for networks with costs has the name of shortest paths or of maximum flows.</summary>
    internal Request Request =>
        new(Algorithm is Algorithm.ShortestPaths or Algorithm.MaxFlow ? Algorithm.Auto : Algorithm, Tuning)
        {
            AsksForShortestPaths = Algorithm == Algorithm.ShortestPaths,
            TakesExactDistances = ExactDistances,
            StartTree = StartTree,
            FirstNumber = FirstNumber,
            Observer = Observer,
            NeedsNoBasis = true,
            WantsCost = !SkipsCost,
        };

    internal Limits Limits =>
        new(PivotLimit, TimeLimit, Progress, Cancellation, Threads < 0 ? Environment.ProcessorCount : Threads);

    internal void Check(in Subject subject)
    {
        Check(subject.Nodes, subject.IsMatrix);
        bool shipsMost = subject.IsMaxFlow || subject.Rule == SupplyRule.ShipMost;
        Refuse(
            Amount is not null && !shipsMost && !(subject.IsMatrix && CostLimit is not null),
            "An amount needs terminals, or the supply rule that ships the most."
        );
    }

    internal void Check(int nodeCount, bool isMatrix)
    {
        if (Algorithm is < Algorithm.Auto or > Algorithm.MaxFlow)
        {
            throw new ArgumentException($"The algorithm {(int)Algorithm} is unknown.");
        }

        if (SupplyRule is < SupplyRule.Exact or > SupplyRule.ShipMost)
        {
            throw new ArgumentException($"The supply rule {(int)SupplyRule} is unknown.");
        }

        bool isTextbook = Algorithm.IsTextbook();
        Refuse(TimeLimit < TimeSpan.Zero, "The time limit is negative.");
        Refuse((Maximize || CostLimit is not null) && !isMatrix, "Maximizing and a cost limit are for a matrix.");
        Refuse(!double.IsFinite(CostLimit ?? 0), "The cost limit must be a finite number.");
        Refuse(CostLimit is not null && !StartPotentials.IsEmpty, "A cost limit takes no start potentials.");
        Refuse(Amount < 0, "The amount is negative.");
        Refuse(Threads < -1, "The number of threads must be -1, for all cores, or more.");
        Refuse(PivotLimit < 0, "The pivot limit is negative.");
        Refuse(!StartTree.IsEmpty && !isTextbook, "A start tree is for the textbook and dnsa algorithms.");
        Refuse(
            !StartPotentials.IsEmpty && isTextbook,
            "The textbook and dnsa algorithms start from a tree, not from potentials."
        );
        InputErrors.CheckLength(nameof(StartPotentials), StartPotentials.Length, nodeCount, "node", optional: true);
    }

    private static void Refuse(bool isWrong, string message)
    {
        if (isWrong)
        {
            throw new ArgumentException(message);
        }
    }
}
