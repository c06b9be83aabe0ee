namespace Dnepsa.Problems;

/// <summary>
/// The engine's thresholds. No value changes an optimum. Tests push them to extremes, so that problems of a few nodes
/// take the paths that only large ones otherwise do.
/// </summary>
internal sealed record Tuning
{
    public static readonly Tuning Default = new();

    public Kernel Kernel { get; init; }

    /// <summary>
    /// The first widths to try, of cost and flow bits: 32 and 64, 64 and 64, 64 and 128, 128 and 128.
    /// </summary>
    public int Narrowest { get; init; }

    /// <summary>A level of at most this many arcs is scanned, not partitioned.</summary>
    public int HotSize { get; init; } = 128;

    /// <summary>About this many arcs for each node leave the reserve first.</summary>
    public int AdmittedPerNode { get; init; } = 12;

    /// <summary>The pivots between two checks of the limits and the steering.</summary>
    public int ReviewInterval { get; init; } = 64;

    /// <summary>What a change of pricing costs, in scans for each arc and node.</summary>
    public double SwitchPrice { get; init; } = 12;

    /// <summary>
    /// A factor on what a hand-over to the primal simplex is taken to cost. A negative one forces it.
    /// </summary>
    public double HandOverPrice { get; init; } = 1;

    /// <summary>A factor on the work from which cost scaling insures a solve, and on a budget for matrices. It is above zero.</summary>
    public double Budget { get; init; } = 1;

    /// <summary>The work, for each arc and node, that DNEPSA may do at one reading of its clock before a maximum flow ends it.</summary>
    public double StallPrice { get; init; } = 40;

    /// <summary>With more pivots than this for each tick of the clock, the costs count as tied.</summary>
    public double PivotsPerTick { get; init; } = 100;

    /// <summary>The share of the arcs that must cost nothing, for the costs to be uncovered by bits.</summary>
    public double CostlessShare { get; init; } = 0.5;

    /// <summary>A network of more nodes than this may start from a coarser copy.</summary>
    public int CoarsenedNodes { get; init; } = 2000;

    /// <summary>A factor on the work that must be in sight for such a start, or for one from the leading bits.</summary>
    public double StartPrice { get; init; } = 1;

    /// <summary>A factor on the work that a re-solve may do on the open basis. At 0 none is opened.</summary>
    public double LocalBudget { get; init; } = 1;

    /// <summary>Whether a network without costs goes to the engine for maximum flows.</summary>
    public bool UsesMaxFlow { get; init; } = true;

    /// <summary>A factor on the work after which that engine turns from its search to push-relabel.</summary>
    public double SearchBudget { get; init; } = 1;

    /// <summary>
    /// How often one repair of that search may lift each orphan, on average, before it sets the rest aside. That costs
    /// about as much as two lifts.
    /// </summary>
    public int LiftsOfEachOrphan { get; init; } = 3;

    /// <summary>Whether a matrix may be solved by shortest paths.</summary>
    public bool UsesShortestPaths { get; init; } = true;

    /// <summary>Whether their plan is first tried as it is, by duals of more bits.</summary>
    public bool ProvesByDuals { get; init; } = true;

    /// <summary>A factor on the work after which a round of digits goes from the paths to the engines.</summary>
    public double RepairBudget { get; init; } = 1;

    /// <summary>
    /// A matrix of at most this many rows and columns goes to the sweep simplex whole, whatever its costs are like.
    /// </summary>
    public int SmallNodes { get; init; } = 320;

    /// <summary>
    /// Points, or a matrix that looks like distances, go to it whole with at most this many rows and columns.
    /// </summary>
    public int CompleteNodes { get; init; } = 768;

    /// <summary>A coarser level with at most this many, which is at least 2, is the coarsest.</summary>
    public int CoarsestNodes { get; init; } = 128;

    /// <summary>What visiting a box of points costs, in the vectors of a pass over them all.</summary>
    public double VisitPrice { get; init; } = 12;

    /// <summary>Whether every level is optimised by DNEPSA, and not only where that wins on a small one.</summary>
    public bool AlwaysUsesDnepsa { get; init; }

    /// <summary>With this many violations in the last bits for each row and column, the costs count as tied.</summary>
    public double TiedShare { get; init; } = 0.05;

    /// <summary>
    /// Whether every matrix is solved coarse to fine, not only a large one that looks like distances.
    /// </summary>
    public bool TakesAllAsGeometric { get; init; }

    /// <summary>The reduced cost, in units of ε, from which cost scaling fixes an arc for a phase.</summary>
    public int FixedFrom { get; init; } = 128;

    /// <summary>The work that a try at price refinement may take, as a share of the phase before it.</summary>
    public double RefinementShare { get; init; } = 0.5;

    /// <summary>A factor on the evidence that starting again from a sample needs.</summary>
    public double SamplingPrice { get; init; } = 1;

    /// <summary>A sample is tried only with at least this many arcs for each node.</summary>
    public int SampledDegree { get; init; } = 32;

    /// <summary>A factor on the evidence that rounding the capacities needs.</summary>
    public double CapacityScalingPrice { get; init; } = 1;

    /// <summary>What renumbering costs, in relabellings for each array element that it rewrites.</summary>
    public double RenumberingPrice { get; init; } = 1.2;

    /// <summary>With fewer nodes, no subtree is large enough for renumbering to pay.</summary>
    public int RenumberedNodes { get; init; } = 2000;
}
