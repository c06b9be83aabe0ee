using System.Numerics;

namespace Dnepsa.Reductions;

/// <summary>
/// Ships at most an amount. One more node has that supply, and feeds each source through an arc whose capacity is the
/// source's own supply. Those arcs follow the given ones.
/// </summary>
internal sealed unsafe class ShippedAmount(IFlowSolver solver) : Flows, IRoute<Problem>
{
    private readonly Store<int> _tails = new(solver.Work.Scratch);
    private readonly Store<int> _heads = new(solver.Work.Scratch);
    private readonly Store<int> _cut = new(solver.Work.Kept);
    private readonly Store<bool> _sourceSide = new(solver.Work.Kept);
    private readonly Dictionary<int, Number> _leftovers = [];
    private Flows _fed = null!;
    private int _arcs;

    public override int Count => _arcs;

    public override Unit Unit => _fed.Unit;

    public override bool FitIn128Bits => _fed.FitIn128Bits;

    public override bool AreIntegers => _fed.AreIntegers;

    public static bool Suits(in Problem problem, in Request request, in Start start) => problem.Amount is not null;

    public Outcome? TrySolve(in Problem problem, in Request request, Start start)
    {
        if (!request.StartTree.IsEmpty || request.Observer is not null)
        {
            throw new ArgumentException("A start tree and a trace cannot go with an amount.");
        }

        if (problem.Quadratics is not null && problem.Amount is { IsInteger: false } fraction)
        {
            throw InputErrors.NotWhole("The amount", fraction);
        }

        RealData data = problem.HasRealAmounts ? problem.Reals : WholeColumn.Of(problem);
        Problem fed = WithFeeder(problem, data).Measured(solver.Work.Monitor);
        Start own = start.Resumes ? Start.Resuming(Math.Min(start.KeptArcs, problem.GivenArcs)) : default;
        Outcome outcome = solver.Solve(
            fed,
            request with
            {
                Destination = null,
                SkipsFlows = false,
                ExpectsResolve = false,
            },
            own
        );
        Outcome lifted = outcome with { Basis = null, IsSettled = false, Cut = null };
        if (outcome.Flows is null)
        {
            _cut.CopyFrom(outcome.Proof!.Span.Trim(problem.GivenNodes));
            return lifted with { Proof = _cut };
        }

        (_fed, _arcs) = (outcome.Flows, problem.GivenArcs);
        Number shipped = FindLeftovers(problem, data, fed);
        _sourceSide.Reset(problem.GivenNodes).Clear();
        return lifted with
        {
            Flows = this,
            Cost = problem.Goal == Goal.MaxFlow ? shipped : outcome.Cost,
            // Where the amount is what stops the flow, no source can send more.
            Cut =
                outcome.IsOptimal && _fed.Leftover(problem.GivenNodes) == 0
                    ? new MinimumCut(_sourceSide, shipped)
                    : null,
        };
    }

    public override Int128 Units(int entry) => _fed.Units(entry);

    public override BigInteger AllUnits(int entry) => _fed.AllUnits(entry);

    public override Number Leftover(int node) =>
        _leftovers.TryGetValue(node, out Number left) ? left : _fed.Leftover(node);

    private static bool IsUnlimited(RealData data, int node, Goal goal) =>
        goal == Goal.MaxFlow ? data.Supplies[node].Sign != 0 : data.IsUnlimited(node, goal);

    private Problem WithFeeder(in Problem problem, RealData data)
    {
        (int nodes, int arcs, Goal goal) = (problem.GivenNodes, problem.GivenArcs, problem.Goal);
        ListEnds(problem, data.Supplies);
        RealColumn costs = problem.HasRealCosts ? problem.Reals.Costs : data.Costs;
        int radix = costs.Radix;
        var amount = Term.Of(problem.Amount!.Value, radix);

        // No sink can get this much, so it stands for an unlimited demand.
        Term ample = amount.Sign == 0 ? 1 : amount with { Exponent = amount.Exponent + 1 };
        return new Problem(nodes + 1, _tails.Length, _tails.Pointer, _heads.Pointer)
        {
            Goal = Goal.ShipMost,
            Quadratics = problem.Quadratics,
            Reals = new RealData(
                new ColumnView(radix, data.Lowers.Length == 0 ? 0 : _tails.Length, arc =>
                    arc < arcs ? data.Lowers[arc] : 0
                ),
                new ColumnView(radix, _tails.Length, Upper),
                new ColumnView(radix, _tails.Length, arc => arc < arcs ? costs[arc] : 0),
                new ColumnView(radix, nodes + 1, Supply)
            ),
        };

        Term Upper(int arc)
        {
            if (arc < arcs)
            {
                return data.Uppers.Length == 0 ? Term.Infinite : data.Uppers[arc];
            }

            return IsUnlimited(data, _heads[arc], goal) ? ample : data.Supplies[_heads[arc]];
        }

        Term Supply(int node)
        {
            if (node == nodes)
            {
                return amount;
            }

            if (data.Supplies[node].Sign >= 0)
            {
                return 0;
            }

            return IsUnlimited(data, node, goal) ? -ample : data.Supplies[node];
        }
    }

    private void ListEnds(in Problem problem, RealColumn supplies)
    {
        InputErrors.CheckSize(problem.GivenNodes + 1L, (long)problem.GivenArcs + problem.GivenNodes);
        _tails.Reset(problem.GivenArcs);
        _heads.Reset(problem.GivenArcs);
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            (_tails[arc], _heads[arc]) = (problem.Tail(arc), problem.Head(arc));
        }

        for (int node = 0; node < problem.GivenNodes; node++)
        {
            if (supplies[node].Sign > 0)
            {
                _tails.Add(problem.GivenNodes);
                _heads.Add(node);
            }
        }
    }

    // Of the sources, and of the unlimited sinks. Returns all that is shipped.
    private Number FindLeftovers(in Problem problem, RealData data, in Problem fed)
    {
        _leftovers.Clear();
        BigInteger shipped = 0;
        for (int arc = _arcs; arc < _tails.Length; arc++)
        {
            int source = _heads[arc];
            shipped += _fed.AllUnits(arc);
            _leftovers[source] = IsUnlimited(data, source, problem.Goal)
                ? long.MaxValue - _fed[arc]
                : Unit.ToNumber(Unit.Count(data.Supplies[source]) - _fed.AllUnits(arc));
        }

        for (int node = 0; node < problem.GivenNodes; node++)
        {
            if (data.Supplies[node].Sign < 0 && IsUnlimited(data, node, problem.Goal))
            {
                Number received = _fed.Leftover(node) - Unit.ToNumber(Unit.Count(fed.Reals.Supplies[node]));
                _leftovers[node] = received - long.MaxValue;
            }
        }

        return Unit.ToNumber(shipped);
    }
}
