using static Dnepsa.Engines.Local.ResidualNetwork;

namespace Dnepsa.Engines.Local;

/// <summary>
/// The open optimum of a network that ships the most, without costs or lower bounds. It keeps the unit of the solve that
/// it was opened from, and a number that the unit cannot hold closes it.
/// </summary>
internal sealed unsafe class OpenCut : OpenOptimum
{
    private readonly Region _memory;
    private readonly SolveMonitor _monitor;
    private readonly ResidualNetwork _network;
    private readonly FlowRepair _repair;
    private readonly CutPotentials _potentials = new();

    // The network as it now is, with all its numbers as real ones.
    private Problem _problem;
    private Unit _unit;
    private bool _hasJustOpened;

    public OpenCut(Workspace work)
    {
        _memory = work.Kept.NewPart();
        _monitor = work.Monitor;
        _network = new ResidualNetwork(_memory);
        _repair = new FlowRepair(_network, _monitor, _memory);
    }

    public override long WorkLeft => _repair.WorkLeft;

    public override int Count => _network.ArcCount;

    public override Unit Unit => _unit;

    public override Outcome Optimum
    {
        get
        {
            Number value = _unit.ToNumber(_network.Value);
            bool isMaxFlow = _problem.Goal == Goal.MaxFlow;
            return new(SolveStatus.Optimal, Algorithm.MaxFlow)
            {
                Flows = this,
                Potentials = _potentials.Of(_repair.SourceSide, 0, isMaxFlow ? -1 : 0),
                Cost = isMaxFlow ? value : 0,
                Cut = new MinimumCut(_repair.SourceSide, value),
                Changes = _repair,
            };
        }
    }

    public override Int128 Units(int entry) => _network.FlowOf(entry);

    public override Number Leftover(int node)
    {
        Int128 supply = _network.Supplies[node];
        Number given = Int128.Abs(supply) == Unlimited ? Int128.Sign(supply) * long.MaxValue : _unit.ToNumber(supply);
        return _problem.Goal == Goal.MaxFlow ? 0 : given - _unit.ToNumber(_network.Shipped[node]);
    }

    // In half-arcs scanned.
    public override long WorkOfRestart(in Problem problem) => 4L * (problem.GivenNodes + problem.GivenArcs);

    public override bool TryOpen(in Problem problem, in Outcome last)
    {
        (_problem, _unit) = (problem, last.Flows!.Unit);
        _network.Clear(problem.GivenNodes, problem.GivenArcs);
        _repair.Clear();
        AddNodes();
        _hasJustOpened = IsOpen = TryCopyFlows(last.Flows);
        return IsOpen;
    }

    public override bool TrySolve(in Problem problem, in Edits edits, long budget)
    {
        _problem = problem;
        _repair.WorkLeft = budget;
        bool isTaken = _hasJustOpened ? TryTakeAll() : TryTake(edits);
        _hasJustOpened = false;
        if (!isTaken || !_repair.TryRepair())
        {
            return false;
        }

        _repair.Commit();
        return true;
    }

    public override void Close(in Problem problem)
    {
        IsOpen = false;
        _repair.RollBack();
    }

    public override void Drop()
    {
        IsOpen = false;
        _memory.Recycle();
    }

    private void AddNodes()
    {
        while (_network.NodeCount < _problem.GivenNodes)
        {
            _repair.AddNode();
        }
    }

    // An arc whose place has since been taken by another keeps its flow for now, and its ends make up for that.
    private bool TryCopyFlows(Flows flows)
    {
        for (int arc = 0, kept = flows.Count; arc < _problem.GivenArcs; arc++)
        {
            _monitor.Poll(RealColumn.TermWork);
            Int128 flow = arc < kept ? flows.Units(arc) : 0;
            if (flow < 0 || flow > Largest)
            {
                return false;
            }

            _network.AddArc(_problem.Tails[arc], _problem.Heads[arc], flow);
        }

        return true;
    }

    private bool TryTakeAll()
    {
        bool fits = true;
        for (int arc = 0; fits && arc < _problem.GivenArcs; arc++)
        {
            _monitor.Poll(RealColumn.TermWork);
            fits = TryTakeArc(arc);
        }

        for (int node = 0; fits && node < _problem.GivenNodes; node++)
        {
            _monitor.Poll(RealColumn.TermWork);
            fits = TryTakeNode(node);
        }

        return fits;
    }

    private bool TryTake(in Edits edits)
    {
        _repair.Begin();
        AddNodes();
        bool fits = true;
        for (int arc = _network.ArcCount; fits && arc < _problem.GivenArcs; arc++)
        {
            _network.AddArc(_problem.Tails[arc], _problem.Heads[arc], flow: 0);
            fits = TryTakeArc(arc);
        }

        foreach (int arc in edits.Arcs)
        {
            fits = fits && TryTakeArc(arc);
        }

        foreach (int node in edits.Nodes)
        {
            fits = fits && TryTakeNode(node);
        }

        return fits;
    }

    private bool TryTakeArc(int arc)
    {
        RealData data = _problem.Reals;
        Term cost = data.Costs[arc];
        Term upper = cost.IsInfinite ? 0 : data.Uppers[arc];
        bool isPlain = (cost.Sign == 0 || cost.IsInfinite) && data.Lower(arc).Sign == 0;
        if (!isPlain || !TryScale(upper, upper.IsInfinite, out Int128 capacity))
        {
            return false;
        }

        (int tail, int head) = (_problem.Tails[arc], _problem.Heads[arc]);
        if (tail != _network.Starts[2 * arc] || head != _network.EndOf(2 * arc))
        {
            _repair.SetCapacity(arc, 0);
            _repair.WorkLeft -= _network.Move(2 * arc, tail) + _network.Move((2 * arc) + 1, head);
        }

        _repair.SetCapacity(arc, capacity);
        return true;
    }

    private bool TryTakeNode(int node)
    {
        bool isUnlimited = _problem.Goal == Goal.MaxFlow || _problem.Reals.IsUnlimited(node, _problem.Goal);
        if (!TryScale(_problem.Reals.Supplies[node], isUnlimited, out Int128 supply))
        {
            return false;
        }

        _repair.SetSupply(node, supply);
        return true;
    }

    private bool TryScale(Term term, bool isUnlimited, out Int128 units)
    {
        (units, Term remainder) = isUnlimited ? (term.Sign * Unlimited, default) : _unit.Split(term);
        return isUnlimited || (remainder.Sign == 0 && Int128.Abs(units) <= Largest);
    }
}
