using static Dnepsa.Engines.Local.OpenNetwork;

namespace Dnepsa.Engines.Local;

/// <summary>
/// The open optimum of a network with costs.
/// It keeps the units of the solve that it was opened from. A number that they cannot hold closes it, as does any
/// outcome but an optimum: the engines then go on from its potentials.
/// </summary>
internal sealed class OpenBasis : OpenOptimum, IPotentials
{
    // Sums of these, along any path, stay within 128 and 64 bits.
    private static readonly Int128 LargestCost = Int128.One << 96;
    private const long LargestAmount = Unlimited / 8;

    private readonly Region _memory;
    private readonly SolveMonitor _monitor;
    private readonly OpenNetwork _network;
    private readonly OpenTree _tree;
    private readonly Changes _changes;
    private readonly LocalSimplex _simplex;
    private readonly Store<int> _queue;
    private readonly Store<Int128> _excesses;

    // The network as it now is, with all its numbers as real ones.
    private Problem _problem;
    private BasisSnapshot _snapshot = null!;
    private Unit _flowUnit;
    private Unit _costUnit;
    private Int128 _totalSupply;

    public OpenBasis(Workspace work)
    {
        _memory = work.Kept.NewPart();
        _monitor = work.Monitor;
        _network = new OpenNetwork(_memory);
        _tree = new OpenTree(_network, _memory);
        _changes = new Changes(_network, _memory);
        _simplex = new LocalSimplex(_network, _tree, _changes, _monitor, _memory);
        _queue = new(work.Scratch);
        _excesses = new(work.Scratch);
    }

    public override long WorkLeft => _simplex.WorkLeft;

    public override int Count => _network.Arcs.Length;

    public override Unit Unit => _flowUnit;

    public override Outcome Optimum =>
        new(SolveStatus.Optimal, Algorithm.Dnepsa)
        {
            Flows = this,
            Potentials = this,
            Cost = (_costUnit with { Exponent = _costUnit.Exponent + _flowUnit.Exponent }).Times(_changes.Cost),
            Changes = _changes,
        };

    public override Int128 Units(int entry) => _network.Arcs[entry].Flow;

    public override Number Leftover(int node) => _flowUnit.ToNumber(_network[~(node + 1)].Flow);

    public Number Potential(int node) => _costUnit.ToNumber(_network.Potentials[node + 1]);

    public double NearestPotential(int node) => (double)Potential(node);

    // In entries of a list. An arc counts as one, as the engines pass over them with vectors.
    public override long WorkOfRestart(in Problem problem) => (400L * problem.GivenNodes) + problem.GivenArcs;

    public override bool TryOpen(in Problem problem, in Outcome last)
    {
        _problem = problem;
        _snapshot = last.Basis!;
        _totalSupply = 0;
        _flowUnit = last.Flows!.Unit;
        _costUnit = last.CostUnit;
        _network.Clear();
        _tree.Clear();
        _tree.AddNode();
        _simplex.Clear();
        _simplex.HasHub = problem.Goal != Goal.MeetSupplies;
        _changes.Clear();
        IsOpen = TryCopyNodes(last.Potentials!) && TryCopyArcs(last.Flows) && TryPlantTree();
        return IsOpen;
    }

    public override bool TrySolve(in Problem problem, in Edits edits, long budget)
    {
        _problem = problem;
        _changes.Begin();
        bool isTaken = !_network.IsWasteful && TryTakeNodes(edits.Nodes) && TryTakeArcs(edits.Arcs);
        if (!isTaken || !problem.Goal.Allows(_totalSupply) || !_simplex.TryOptimize(budget))
        {
            return false;
        }

        _changes.Commit();
        return true;
    }

    /// <summary>
    /// Goes back to the last optimum's flows, which can still be read. The basis that it was opened from gets them as
    /// its arcs' states, and its own potentials.
    /// </summary>
    public override void Close(in Problem problem)
    {
        IsOpen = false;
        _changes.RollBack();
        _snapshot.Near.Forget();
        _snapshot.Extend(problem, Math.Min(_snapshot.States.Length, problem.GivenArcs));
        _snapshot.MayHaveTreeArcs = true;
        Span<Int128> potentials = _snapshot.Potentials;
        int coarser = Math.Min(_snapshot.Problem.Units.Cost.Exponent - _costUnit.Exponent, Term.MostDigits);
        for (int node = 0; node < _network.NodeCount - 1; node++)
        {
            Int128 potential = _network.Potentials[node + 1];
            potentials[node] = coarser == 0 ? potential : potential / Unit.PowerOfTen(coarser);
        }

        // An arc that was in the tree, and is at a bound, may as well stay in it.
        for (int index = 0; index < Count; index++)
        {
            ref OpenArc arc = ref _network.Arcs[index];
            ref byte state = ref _snapshot.States[index];
            if (arc.IsBetweenBounds)
            {
                state = ArcState.InTree;
            }
            else if (state != ArcState.InTree)
            {
                state = arc.Flow == arc.Lower ? ArcState.AtLower : ArcState.AtUpper;
            }
        }
    }

    /// <summary>Drops it, whatever its state.</summary>
    public override void Drop()
    {
        IsOpen = false;
        _problem = default;
        _memory.Recycle();
    }

    private static bool TryScale(Term term, Unit unit, Int128 largest, out Int128 units)
    {
        (units, Term remainder) = term.IsInfinite ? (0, term) : unit.Split(term);
        return !term.IsInfinite && remainder.Sign == 0 && Int128.Abs(units) < largest;
    }

    private bool TryCopyNodes(IPotentials last)
    {
        Unit toUnits = _costUnit with { Exponent = -_costUnit.Exponent };
        for (int node = 0; node < _problem.GivenNodes; node++)
        {
            _monitor.Poll(RealColumn.TermWork);
            Number potential = node < _snapshot.Problem.GivenNodes ? toUnits.Times(last.Potential(node)) : 0;
            if (!potential.IsInt64 && Math.Abs((double)potential) >= (double)(LargestCost << 24))
            {
                return false;
            }

            _network.AddNode(potential.ToInt128());
            _tree.AddNode();
            if (!TryReadSupply(node))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryCopyArcs(Flows last)
    {
        Span<OpenArc> arcs = _network.Arcs.Reset(_problem.GivenArcs);
        for (int index = 0; index < arcs.Length; index++)
        {
            _monitor.Poll(RealColumn.TermWork);
            Int128 flow = index < last.Count ? last.Units(index) : 0;
            ref OpenArc arc = ref arcs[index];
            arc = new OpenArc
            {
                Tail = TailOf(index),
                Head = HeadOf(index),
                Flow = (long)flow,
            };
            if (Int128.Abs(flow) >= LargestAmount || !TryReadNumbers(index, ref arc))
            {
                return false;
            }
        }

        _network.LinkAll();
        return true;
    }

    // The tree has the last basis, as far as it is known. Each part that those do not join hangs from the root.
    private bool TryPlantTree()
    {
        Span<Int128> excesses = _excesses.Reset(_network.NodeCount);
        for (int node = 0; node < excesses.Length; node++)
        {
            excesses[node] = _network.Supplies[node];
        }

        foreach (ref OpenArc arc in _network.Arcs.Span)
        {
            if (arc.Flow != 0)
            {
                excesses[arc.Tail] -= arc.Flow;
                excesses[arc.Head] += arc.Flow;
            }
        }

        for (int node = 1; node < excesses.Length; node++)
        {
            ref OpenArc toRoot = ref _network[~node];
            toRoot.Flow = (long)Int128.Clamp(excesses[node], toRoot.Lower, toRoot.Upper);
            excesses[node] -= toRoot.Flow;
            if (toRoot.IsBetweenBounds)
            {
                GrowTree(node);
            }
        }

        for (int node = 1; node < excesses.Length; node++)
        {
            GrowTree(node);
        }

        for (int index = ~(excesses.Length - 1); index < Count; index++)
        {
            ref OpenArc arc = ref _network[index];
            if (arc.Flow < arc.Lower || arc.Flow > arc.Upper || _network.Violation(arc) > 0)
            {
                _simplex.Review(index);
            }
        }

        for (int node = 1; node < excesses.Length; node++)
        {
            if (Int128.Abs(excesses[node]) >= LargestAmount)
            {
                return false;
            }

            _simplex.Send(node, Root, (long)excesses[node]);
        }

        return true;
    }

    private void GrowTree(int top)
    {
        if (_tree.Parent(top) != OpenTree.None)
        {
            return;
        }

        _tree.Hang(top, Root, ~top);
        _queue.Clear();
        _queue.Add(top);
        for (int taken = 0; taken < _queue.Length; taken++)
        {
            int node = _queue[taken];
            _monitor.Poll(_network.ArcsAt(node).Length);
            foreach (ref readonly Incidence end in _network.ArcsAt(node))
            {
                if (_tree.Parent(end.Other) == OpenTree.None && IsBasic(end))
                {
                    _tree.Hang(end.Other, node, end.Arc);
                    _queue.Add(end.Other);
                }
            }
        }
    }

    private bool IsBasic(in Incidence end) =>
        end.Open == (Ways.In | Ways.Out)
        || (end.Arc < _snapshot.States.Length && _snapshot.States[end.Arc] == ArcState.InTree);

    private bool TryTakeNodes(ReadOnlySpan<int> edited)
    {
        for (int node = _network.NodeCount; node <= _problem.GivenNodes; node++)
        {
            _network.AddNode(potential: 0);
            _tree.AddNode();
            _tree.Hang(node, Root, ~node);
        }

        foreach (int node in edited)
        {
            long before = _network.Supplies[node + 1];
            if (!TryReadSupply(node))
            {
                return false;
            }

            _simplex.Review(~(node + 1));
            _simplex.Send(node + 1, Root, _network.Supplies[node + 1] - before);
        }

        return true;
    }

    private bool TryTakeArcs(ReadOnlySpan<int> edited)
    {
        int known = Count;
        for (int index = known; index < _problem.GivenArcs; index++)
        {
            _network.Arcs.Add(new OpenArc { Tail = TailOf(index), Head = HeadOf(index) });
            _network.Link(index);
            if (!TryTakeArc(index))
            {
                return false;
            }
        }

        foreach (int index in edited)
        {
            if (index < known && !TryTakeArc(index))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryTakeArc(int index)
    {
        ref OpenArc arc = ref _network.Arcs[index];
        if (arc.Tail != TailOf(index) || arc.Head != HeadOf(index))
        {
            // It was removed, and another has its place.
            _simplex.Empty(index);
            _network.Unlink(index);
            arc.Tail = TailOf(index);
            arc.Head = HeadOf(index);
            _network.Link(index);
        }

        bool fits = TryReadNumbers(index, ref arc);
        if (fits)
        {
            _network.Refresh(index);
            _simplex.Review(index);
        }

        return fits;
    }

    private unsafe int TailOf(int arc) => _problem.Tails[arc] + 1;

    private unsafe int HeadOf(int arc) => _problem.Heads[arc] + 1;

    private bool TryReadSupply(int node)
    {
        if (!TryScale(_problem.Reals.Supplies[node], _flowUnit, LargestAmount, out Int128 supply))
        {
            return false;
        }

        _totalSupply += supply - _network.Supplies[node + 1];
        _network.Supplies[node + 1] = (long)supply;
        long leftover = _problem.Goal.Loosens(Int128.Sign(supply)) ? (long)supply : 0;
        ref OpenArc toRoot = ref _network[~(node + 1)];
        toRoot.Lower = Math.Min(0, leftover);
        toRoot.Upper = Math.Max(0, leftover);
        return true;
    }

    private bool TryReadNumbers(int index, ref OpenArc arc)
    {
        Term cost = _problem.Reals.Costs[index];
        Term upper = _problem.Reals.Upper(index);
        Int128 most = upper.IsInfinite ? Unlimited : _flowUnit.Split(upper).Units;
        bool isUpperExact = most >= Unlimited || TryScale(upper, _flowUnit, Unlimited, out most);
        bool isLowerExact = TryScale(_problem.Reals.Lower(index), _flowUnit, LargestAmount, out Int128 least);
        bool isCostExact = TryScale(cost.IsInfinite ? 0 : cost, _costUnit, LargestCost, out Int128 units);
        if (!isUpperExact || !isLowerExact || !isCostExact)
        {
            return false;
        }

        arc.Lower = (long)least;
        arc.Upper = (long)Int128.Min(most, Unlimited);
        _changes.SetCost(index, units);
        return true;
    }
}
