namespace Dnepsa.Answers;

/// <summary>A minimum cut: each node's side, and all that the sources send.</summary>
internal readonly record struct MinimumCut(Store<bool> SourceSide, Number Value);

/// <summary>What a solve took.</summary>
/// <param name="Work">Counted, in scans of an arc.</param>
/// <param name="WorkingBytes">The engines' memory, at its most.</param>
/// <param name="CostBits">The width of their costs.</param>
/// <param name="HasSampled">Whether it turned to a sample.</param>
internal readonly record struct Effort(double Work, long WorkingBytes, int CostBits, bool HasSampled = false);

/// <summary>
/// How a solve of any problem ended, whoever solved it, in that problem's own numbers. A reduction lifts it back with
/// <c>with</c>. Its arrays belong to the solver that returned it, and last until that one's next solve.
/// </summary>
internal readonly struct Outcome(SolveStatus status, Algorithm algorithm)
{
    public SolveStatus Status { get; init; } = status;

    /// <summary>The engine that finished.</summary>
    public Algorithm Algorithm { get; init; } = algorithm;

    public bool IsOptimal => Status == SolveStatus.Optimal;

    /// <summary>Optimal ones, or feasible ones if the problem is unbounded. Otherwise null, or if they were skipped.</summary>
    public Flows? Flows { get; init; }

    /// <summary>Null unless it is optimal.</summary>
    public IPotentials? Potentials { get; init; }

    /// <summary>The total cost if it was wanted, or a maximum flow's value.</summary>
    public Number Cost { get; init; }

    /// <summary>Every cost and every potential of a network is a whole number of these.</summary>
    public Unit CostUnit { get; init; }

    /// <summary>Null if the solve did not come upon it. It can then be found from the flows.</summary>
    public MinimumCut? Cut { get; init; }

    /// <summary>Where the engines ended, if it is optimal and they had a basis. It is of the problem that they were given.</summary>
    public BasisSnapshot? Basis { get; init; }

    /// <summary>Whether every arc was left at the bound that its reduced cost asks for, with or without an optimum.</summary>
    public bool IsSettled { get; init; }

    /// <summary>What differs from a kept network's last optimum.</summary>
    public IChanges? Changes { get; init; }

    public Infeasibility Infeasibility { get; init; }

    /// <summary>The nodes of an infeasible problem's cut, or the arcs of an unbounded one's cycle.</summary>
    public Store<int>? Proof { get; init; }

    /// <summary>The arcs that cross such a cut, unless they are a matrix's cells.</summary>
    public CutArcs? CutArcs { get; init; }

    /// <summary>The nodes that such a cycle visits, from its first arc's tail to its last arc's head.</summary>
    public Store<int>? CycleNodes { get; init; }

    /// <summary>What the cut cannot send or get, or the sum of unbalanced supplies.</summary>
    public Number Shortfall { get; init; }

    /// <summary>In whole numbers: the supply that was left unsent, within the problem's tolerance.</summary>
    public Int128 Unsent { get; init; }

    /// <summary>In real numbers: by how much the supplies were adjusted.</summary>
    public double RoundOff { get; init; }

    public Effort Effort { get; init; }

    /// <summary>The flows of a problem in whole numbers, which whoever asked for the solve may go on to change.</summary>
    public FlowWriter WholeFlows => (FlowWriter)Flows!;

    /// <summary>The supplies have this sum, which the goal does not allow.</summary>
    public static Outcome Unbalanced(Number surplus) =>
        new(SolveStatus.Infeasible, Algorithm.Dnepsa) { Infeasibility = Infeasibility.Unbalanced, Shortfall = surplus };
}

/// <summary>What moved between two optima of a network.</summary>
internal interface IChanges
{
    /// <summary>The arcs whose flows differ, in order.</summary>
    ReadOnlySpan<int> Arcs { get; }

    /// <summary>The nodes whose potentials may, in any order.</summary>
    ReadOnlySpan<int> Nodes { get; }
}
