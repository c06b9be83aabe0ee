using System.Numerics;

namespace Dnepsa.Answers;

/// <summary>
/// Potentials, and for each arc the bound that its reduced cost asks for. It is where every run starts, and all that is
/// kept between solves: the tree's shape and flows follow from it.
/// </summary>
internal sealed unsafe class BasisSnapshot(SolveMonitor monitor, Region memory) : IPotentials
{
    private readonly Store<byte> _states = new(memory);
    private readonly Store<Int128> _potentials = new(memory);

    /// <summary>The problem that it was last made for. That one's arrays last only until the call ends.</summary>
    public Problem Problem { get; set; }

    public Buffer<byte> States => _states.Buffer;

    public Span<Int128> Potentials => _potentials.Span;

    public NearArcs Near { get; } = new(memory);

    public bool MayHaveTreeArcs { get; set; }

    public Int128 LargestPotential
    {
        get
        {
            (Int128 least, Int128 greatest) = Width.Range(Potentials);
            return Int128.Max(-least, greatest);
        }
    }

    public Number Potential(int node) => Number.From(_potentials[node]);

    public double NearestPotential(int node) => Width.ToDouble(_potentials[node]);

    /// <summary>Makes it that of a problem without nodes.</summary>
    public void Clear()
    {
        _states.Clear();
        _potentials.Clear();
        MayHaveTreeArcs = false;
        Near.Forget();
    }

    /// <summary>Forgets everything: zero potentials, and every arc at its lower bound.</summary>
    public void Reset(in Problem problem)
    {
        Clear();
        _states.Reset(problem.ArcCount).Clear();
        _potentials.Reset(problem.NodeCount).Clear();
    }

    /// <summary>Starts over from these potentials.</summary>
    /// <returns>False if they leave some unlimited arc with a negative reduced cost.</returns>
    /// <param name="problem">Whose they are.</param>
    /// <param name="potentials">For all its nodes, or for its given ones.</param>
    /// <param name="firstArc">The arcs before this one are known to suit their lower bounds.</param>
    public bool Reset<T>(in Problem problem, ReadOnlySpan<T> potentials, int firstArc = 0)
        where T : unmanaged, IBinaryInteger<T>
    {
        Reset(problem);
        for (int node = 0; node < potentials.Length; node++)
        {
            _potentials[node] = Width.Widen(potentials[node]);
        }

        return PlaceFrom(problem, firstArc);
    }

    /// <summary>
    /// Zeroes the potentials and puts every arc that can move at its lower bound. That is not dual feasible, and so is
    /// a start for the primal simplex alone.
    /// </summary>
    public void EmptyArcs()
    {
        _states.Span.Replace(ArcState.AtUpper, ArcState.AtLower);
        _states.Span.Replace(ArcState.InTree, ArcState.AtLower);
        Potentials.Clear();
        MayHaveTreeArcs = false;
        Near.Forget();
    }

    /// <summary>Takes another's potentials and states. The pricing holds no arc of the copy.</summary>
    public void CopyFrom(BasisSnapshot other)
    {
        _states.CopyFrom(other._states.Span);
        _potentials.CopyFrom(other.Potentials);
        ArcState.ReleaseAll(_states.Span);
        MayHaveTreeArcs = true;
        Near.Forget();
    }

    /// <summary>
    /// Keeps the potentials and the first <paramref name="keptArcs"/> states, and makes room for the rest.
    /// </summary>
    public void Extend(in Problem problem, int keptArcs)
    {
        _states.Resize(keptArcs);
        _states.Resize(problem.ArcCount);
        _potentials.Resize(problem.NodeCount);
    }

    /// <summary>
    /// Returns false if the arc is unlimited and its reduced cost is negative, so that no bound suits it.
    /// </summary>
    public bool Place(in Problem problem, int arc)
    {
        Int128* potentials = _potentials.Pointer;
        Int128 range = problem.Range(arc);
        Int128 reduced = problem.Cost(arc) - potentials[problem.Tail(arc)] + potentials[problem.Head(arc)];
        bool isUnlimited = range == Int128.MaxValue;
        ref byte state = ref _states.Pointer[arc];
        if (range == 0)
        {
            state = ArcState.Fixed;
        }
        else if (reduced != 0 || state != ArcState.InTree)
        {
            // A tight arc stays where it is.
            bool wantsUpper = reduced < 0 || (reduced == 0 && state == ArcState.AtUpper);
            state = wantsUpper && !isUnlimited ? ArcState.AtUpper : ArcState.AtLower;
        }

        Near.NoteChange(arc);
        return !isUnlimited || reduced >= 0;
    }

    /// <summary>Does that for every arc from one on.</summary>
    public bool PlaceFrom(in Problem problem, int firstArc)
    {
        if (firstArc == 0)
        {
            Near.Forget();
        }

        bool placed = true;
        for (int arc = firstArc; arc < _states.Length; arc++)
        {
            monitor.Poll(4);
            placed &= Place(problem, arc);
        }

        return placed;
    }

    /// <summary>
    /// Places a matrix's cells after <see cref="Reset(in Problem)"/>. Each column's potential lifts its negative costs to zero.
    /// </summary>
    public void PlaceCells(in Problem problem)
    {
        Span<Int128> potentials = Potentials[problem.Rows..];
        Column costs = problem.Costs;
        byte* state = _states.Pointer;
        for (long row = 0, start = 0; row < problem.Rows; row++, start += problem.Stride)
        {
            monitor.Poll(problem.Columns);
            for (int column = 0; column < problem.Columns; column++, state++)
            {
                if (costs.IsInfinite(start + column))
                {
                    *state = ArcState.Fixed;
                }
                else if (costs[start + column] + potentials[column] < 0)
                {
                    potentials[column] = -costs[start + column];
                }
            }
        }
    }

    /// <summary>
    /// After <see cref="Reset(in Problem)"/>, does for every node that no arc leaves what <see cref="PlaceCells"/> does for a
    /// column. Otherwise an assignment that maximises would start with every arc full, and have to empty nearly all of
    /// them.
    /// </summary>
    public void LiftDeadEnds(in Problem problem)
    {
        const int HasExit = -1;
        Span<Int128> potentials = Potentials;
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            potentials[problem.Tail(arc)] = HasExit;
        }

        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            ref Int128 potential = ref potentials[problem.Head(arc)];
            if (problem.Cost(arc) + potential < 0 && potential != HasExit)
            {
                potential = -problem.Cost(arc);
            }
        }

        potentials.Replace(HasExit, 0);
    }

    /// <summary>
    /// Where one side may ship less, starts with all of that side left over, and gives the hub a potential that suits that.
    /// Only the other side then has anything to move. Otherwise the hub would first serve every spare node, and each pivot
    /// that takes one from it might relabel them all.
    /// </summary>
    public void LeaveAllToHub(in Problem problem)
    {
        int sign = problem.Hub == HubArcs.Unshipped ? 1 : -1;
        Span<Int128> potentials = Potentials;
        Int128? least = null;
        for (int node = 0; node < problem.GivenNodes; node++)
        {
            if (Int128.Sign(problem.Supplies[node]) == sign)
            {
                _states[problem.GivenArcs + node] = ArcState.AtUpper;
                least = Int128.Min(least ?? Int128.MaxValue, sign > 0 ? potentials[node] : -potentials[node]);
            }
        }

        potentials[problem.GivenNodes] = sign * (least ?? 0);
    }

    /// <summary>A bound on the imbalance at the start, and so on what DNEPSA can add to any flow.</summary>
    public double FlowMagnitude(in Problem problem, int capacityBits)
    {
        double total = problem.Magnitude();
        double rounding = Math.ScaleB(1, capacityBits);
        foreach (int arc in new ArcsInState(States, ArcState.AtUpper))
        {
            total += 2 * (Width.Magnitude(problem.Range(arc)) + rounding);
        }

        return total;
    }
}
