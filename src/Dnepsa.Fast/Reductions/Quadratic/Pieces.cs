namespace Dnepsa.Reductions;

/// <summary>
/// A network in which each arc with a quadratic cost is two parallel pieces: one up to its flow, and one from there on. The
/// first keeps the arc's number, and the second ones follow the given arcs. As a column, it is the pieces' costs, which are
/// worked out as they are read.
/// </summary>
internal sealed unsafe class Pieces(Workspace work) : RealColumn
{
    private readonly Store<int> _curvedArcs = new(work.Scratch);
    private readonly Store<int> _tails = new(work.Scratch);
    private readonly Store<int> _heads = new(work.Scratch);
    private readonly ColumnStore _lowers = new(work.Scratch);
    private readonly ColumnStore _uppers = new(work.Scratch);
    private readonly ColumnStore _supplies = new(work.Scratch);
    private CurvedFlows _flows = null!;
    private Problem _given;
    private Problem _cut;
    private Int128 _largestBound;
    private Int128 _width;

    public override int Radix => 10;

    public override int Length => _tails.Length;

    public override Term this[int index]
    {
        get
        {
            int arc = ArcOfPiece(index);
            Int128 flow = _flows.Units(arc);
            if (index == arc)
            {
                return _flows.Slope(arc, flow + Int128.Max(flow - _width, _cut.Lowers[index]));
            }

            return _flows.Slope(arc, (2 * flow) + Int128.Min(_width, _cut.Range(index)));
        }
    }

    public void Begin(in Problem problem, CurvedFlows flows)
    {
        (_given, _flows) = (problem, flows);
        _largestBound = 0;
        _curvedArcs.Reserve(problem.GivenArcs);
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            (Int128 lower, Int128 upper) = flows.BoundsOf(arc);
            Int128 finiteUpper = upper == Int128.MaxValue ? 0 : upper;
            _largestBound = Int128.Max(_largestBound, Int128.Max(Int128.Abs(lower), Int128.Abs(finiteUpper)));
            if (flows.IsCurved(arc))
            {
                _curvedArcs.Add(arc);
            }
        }

        long pieces = problem.GivenArcs + (long)_curvedArcs.Length;
        InputErrors.CheckSize(problem.GivenNodes, pieces);
        _tails.Reset((int)pieces);
        _heads.Reset((int)pieces);
        for (int piece = 0; piece < pieces; piece++)
        {
            _tails[piece] = problem.Tails[ArcOfPiece(piece)];
            _heads[piece] = problem.Heads[ArcOfPiece(piece)];
        }

        CopySupplies(problem);
    }

    public int ArcOfPiece(int piece) => piece < _given.GivenArcs ? piece : _curvedArcs[piece - _given.GivenArcs];

    /// <summary>Whether these unlimited pieces are a cycle that a quadratic cost would bound.</summary>
    public bool IsCycleThroughCurve(ReadOnlySpan<int> pieces) =>
        _tails[pieces[0]] == _heads[pieces[^1]] && pieces.ContainsAnyInRange(_given.GivenArcs, int.MaxValue);

    /// <param name="width">That of a piece.</param>
    /// <param name="reachesBounds">Whether the pieces go on to the arc's bounds, at their own cost.</param>
    public Problem Cut(Int128 width, bool reachesBounds)
    {
        _width = width;
        double bits = Math.Log2((double)LargestBreakpoint()) + 1;
        if (bits > CurvedFlows.MostBits + 8)
        {
            throw new ArgumentException("A flow would have over 26 digits, which is too large for quadratic costs.");
        }

        _lowers.Reset(Length, bits);
        _uppers.Reset(Length, bits);
        for (int arc = 0, second = _given.GivenArcs; arc < _given.GivenArcs; arc++)
        {
            work.Monitor.Poll(2 * TermWork);
            (Int128 lower, Int128 upper) = _flows.BoundsOf(arc);
            if (second < Length && ArcOfPiece(second) == arc)
            {
                Int128 flow = _flows.Units(arc);
                Int128 room = upper == Int128.MaxValue ? upper : upper - flow;
                _lowers.Set(second, 0);
                _uppers.Set(second++, reachesBounds ? room : Int128.Min(room, width));
                lower = reachesBounds ? lower : Int128.Max(lower, flow - width);
                upper = flow;
            }

            _lowers.Set(arc, lower);
            _uppers.Set(arc, upper);
        }

        _cut = new Problem(_given.GivenNodes, Length, _tails.Pointer, _heads.Pointer)
        {
            Goal = _given.Goal,
            Lowers = _lowers.Column,
            Uppers = _uppers.Column,
            Supplies = _supplies.Column,
            Reals = new RealData { Costs = this },
            MayHaveUnlimitedSupplies = true,
        };
        return _cut.Measured(work.Monitor);
    }

    /// <summary>Gives each arc its pieces' flow. Returns whether one would gain by a piece beyond its last.</summary>
    /// <param name="round">The outcome of the last cut.</param>
    /// <param name="farthest">The most that an arc with a quadratic cost has moved.</param>
    public bool MoveFlows(in Outcome round, out Int128 farthest)
    {
        Span<Int128> flows = _flows.Values;
        bool isHeldBack = false;
        farthest = 0;
        for (int arc = 0, second = _given.GivenArcs; arc < flows.Length; arc++)
        {
            work.Monitor.Poll(TermWork);
            Int128 old = flows[arc];
            flows[arc] = round.Flows!.Units(arc);
            if (second == Length || ArcOfPiece(second) != arc)
            {
                continue;
            }

            flows[arc] += round.Flows.Units(second++);
            var moved = Int128.Abs(flows[arc] - old);
            farthest = Int128.Max(farthest, moved);
            if (!isHeldBack && round.IsOptimal && moved >= _width)
            {
                isHeldBack = Gains(arc, _width, round.Potentials!) || Gains(arc, -_width, round.Potentials!);
            }
        }

        return isHeldBack;
    }

    private bool Gains(int arc, Int128 step, IPotentials potentials)
    {
        (Int128 lower, Int128 upper) = _flows.BoundsOf(arc);
        Int128 flow = _flows.Units(arc);
        var next = Int128.Clamp(flow + step, lower, upper);
        Number tension = potentials.Potential(_tails[arc]) - potentials.Potential(_heads[arc]);
        return next != flow && (tension - _flows.Slope(arc, flow + next).ToNumber()).Sign == Int128.Sign(step);
    }

    private Int128 LargestBreakpoint()
    {
        Int128 largest = _largestBound;
        foreach (Int128 flow in _flows.Values)
        {
            largest = Int128.Max(largest, Int128.Abs(flow));
        }

        return largest + _width;
    }

    private void CopySupplies(in Problem problem)
    {
        RealColumn supplies = problem.Reals.Supplies;
        _supplies.Reset(supplies.Length, Math.Max(0, supplies.Measure(work.Monitor).Largest));
        for (int node = 0; node < supplies.Length; node++)
        {
            Term supply = supplies[node];
            if (supply.IsInfinite && !problem.Goal.Loosens(supply.Sign))
            {
                throw InputErrors.UnlimitedSupply(node, problem);
            }

            _supplies.Set(node, supply.IsInfinite ? supply.Sign * long.MaxValue : CurvedFlows.Whole(supply));
        }
    }
}
