using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Steering;

namespace Dnepsa.Real;

/// <summary>
/// Makes an optimum for rounded costs exact, by Tardos's argument. Rounding moves a cycle's cost by less than a unit for
/// each node, so an arc whose reduced cost is twice that is settled for good. The others are free: each round appends their
/// costs' next digits to their reduced costs, and solves them again from where they stand, until no digit is left.
/// </summary>
internal sealed unsafe class CostRefinement(WholeSolver outer)
{
    private const int Bits = 52;

    private Store<FreeArc> _free;
    private FreeNetwork? _network;

    // What each round added to each node's potential, and the rounds' units.
    private Store<Int128> _potentials;
    private Store<Unit> _units;
    private Store<long> _narrowPotentials;
    private Unit _unit;
    private bool _roundsUp;

    public int Rounds => _units.Length;

    private long Settled => (2L * outer.Problem.NodeCount) + 2;

    public (Int128 Part, Unit Unit) Potential(int round, int node) => (_potentials[(round * outer.Problem.NodeCount) + node], _units[round]);

    public void Forget()
    {
        _potentials.Clear();
        _units.Clear();
    }

    public void Free()
    {
        _free.Free();
        _network?.Free();
        _potentials.Free();
        _units.Free();
        _narrowPotentials.Free();
    }

    /// <summary>Finds the free arcs of the outer optimum. Returns false if an arc whose cost was capped is not settled unused.</summary>
    public bool TryBegin(RealColumn costs, Unit unit, bool roundsUp, long cap)
    {
        (Problem problem, _unit, _roundsUp) = (outer.Problem, unit, roundsUp);
        _free.Clear();
        int entry = 0;
        for (UnsettledArcs arcs = new(problem, NarrowPotentials(), Settled); arcs.MoveNext();)
        {
            int arc = arcs.Current, tail = problem.Tail(arc), head = problem.Head(arc);
            Int128 cost = problem.Cost(arc), reduced = cost - outer.Placement.Potentials[tail] + outer.Placement.Potentials[head];
            if (reduced >= Settled || problem.Range(arc) == 0)
            {
                continue;
            }

            if (cost == cap)
            {
                return false;
            }

            if (reduced > -Settled)
            {
                Term remainder = arc < problem.GivenArcs ? unit.Split(costs[arc]).Remainder : default;
                bool isInTree = outer.Placement.States[arc] == ArcState.InTree && reduced == 0;
                _free.Add(new(arc, tail, head) { Reduced = (long)reduced, Remainder = remainder, Flow = FlowOf(arc, ref entry), IsInTree = isInTree });
            }
        }

        return true;
    }

    public void Finish(Tuning? tuning)
    {
        _network ??= new(outer);
        while (outer.Answer.Status == SolveStatus.Optimal && NextUnit() is { } finer)
        {
            foreach (ref FreeArc arc in _free.Span)
            {
                long rounded = Unrounded(arc);
                (Int128 digits, arc.Remainder) = finer.Split(arc.Remainder);
                arc.Reduced = (long)(finer.Split(new(rounded, _unit.Exponent)).Units + digits) + (_roundsUp && arc.Remainder.Sign > 0 ? 1 : 0);
            }

            _potentials.Resize(_potentials.Length + outer.Problem.NodeCount);
            Span<Int128> potentials = _potentials.Span[^outer.Problem.NodeCount..];
            _network.Solve(_free.Span, potentials, tuning);
            CloseGaps(potentials, Int128.Min(finer.Split(new(1, _unit.Exponent)).Units, Int128.One << 64));
            _units.Add(_unit = finer);
            Settle(potentials);
        }

        outer.Answer.Flows.SortCells();
    }

    // The reduced cost with its cost rounded toward zero, so that the remainder is all that is missing.
    private long Unrounded(in FreeArc arc) => arc.Reduced - (_roundsUp && arc.Remainder.Sign > 0 ? 1 : 0);

    // As fine as 64 bits allow. Where every reduced cost is zero, that leaps to the first digit that is left.
    private Unit? NextUnit()
    {
        (int finest, double largest, long reduced) = (int.MaxValue, double.NegativeInfinity, 0);
        foreach (ref FreeArc arc in _free.Span)
        {
            reduced = Math.Max(reduced, Math.Abs(Unrounded(arc)));
            if (arc.Remainder.Sign != 0)
            {
                (finest, largest) = (Math.Min(finest, arc.Remainder.Exponent), Math.Max(largest, arc.Remainder.Log2(_unit.Radix)));
            }
        }

        largest = Math.Max(largest, new Term(reduced, _unit.Exponent).Log2(_unit.Radix));
        return finest == int.MaxValue ? null : Unit.AtLeast(_unit.Radix, finest, largest - Bits);
    }

    // The potentials must span less than an old unit for each node, or they could unsettle an arc. No flow has changed
    // across a wider gap between two of them, and the old flow suits a gap of one old unit, so it can be closed to that.
    private void CloseGaps(Span<Int128> potentials, Int128 oldUnit)
    {
        (Int128 least, Int128 greatest) = (Int128.MaxValue, Int128.MinValue);
        foreach (Int128 potential in potentials)
        {
            (least, greatest) = (Int128.Min(least, potential), Int128.Max(greatest, potential));
        }

        if (greatest - least > oldUnit * potentials.Length && oldUnit < Int128.One << 64)
        {
            Span<long> order = _narrowPotentials.Reset(potentials.Length);
            for (int node = 0; node < order.Length; node++)
            {
                order[node] = node;
            }

            potentials.Sort(order);
            (Int128 given, Int128 closed) = (least, 0);
            foreach (ref Int128 potential in potentials)
            {
                (given, potential) = (potential, closed += Int128.Min(potential - given, oldUnit));
            }

            order.Sort(potentials);
        }

        Int128 hub = outer.Problem.Hub == HubArcs.None ? 0 : potentials[outer.Problem.GivenNodes];
        foreach (ref Int128 potential in hub == 0 ? default : potentials)
        {
            potential -= hub;
        }
    }

    private void Settle(ReadOnlySpan<Int128> potentials)
    {
        Span<FreeArc> arcs = _free.Span;
        int kept = 0;
        foreach (ref FreeArc arc in arcs)
        {
            Int128 reduced = arc.Reduced - potentials[arc.Tail] + potentials[arc.Head];
            if (Int128.Abs(reduced) < Settled)
            {
                arcs[kept++] = arc with { Reduced = (long)reduced };
            }
        }

        _free.Resize(kept);
    }

    // Empty if some do not fit well within 64 bits.
    private ReadOnlySpan<long> NarrowPotentials()
    {
        Span<long> narrow = _narrowPotentials.Reset(outer.Problem.NodeCount);
        ReadOnlySpan<Int128> potentials = outer.Placement.Potentials;
        for (int node = 0; node < narrow.Length; node++)
        {
            narrow[node] = (long)potentials[node];
        }

        return outer.Placement.LargestPotential < 1L << 60 ? narrow : default;
    }

    // Above the lower bound. The arcs come in order, and so do a matrix's cells.
    private Int128 FlowOf(int arc, ref int entry)
    {
        (Problem problem, FlowWriter flows) = (outer.Problem, outer.Answer.Flows);
        if (arc >= problem.GivenArcs)
        {
            return Int128.Abs(flows.Leftover(arc - problem.GivenArcs));
        }

        while (flows.IsSparse && entry < flows.Count && flows[entry].Arc < arc)
        {
            entry++;
        }

        return !flows.IsSparse ? flows[arc].Flow - problem.Lower(arc) : entry < flows.Count && flows[entry].Arc == arc ? flows[entry].Flow : 0;
    }

    /// <summary>Enumerates at least the arcs whose reduced cost is below a limit. It passes over the others in 64 bits.</summary>
    private ref struct UnsettledArcs(Problem problem, ReadOnlySpan<long> potentials, long limit)
    {
        private readonly ReadOnlySpan<long> _potentials = potentials;

        public int Current { get; private set; } = -1;

        public bool MoveNext()
        {
            Current = _potentials.IsEmpty || Current + 1 >= problem.GivenArcs ? Current + 1
                : problem.IsMatrix ? NextCell(Current + 1) : NextArc(Current + 1);
            return Current < problem.ArcCount;
        }

        private readonly int NextArc(int arc)
        {
            long* costs = problem.Costs.Narrow;
            int* tails = problem.Tails, heads = problem.Heads;
            for (int end = problem.GivenArcs; arc < end && costs[arc] - _potentials[tails[arc]] + _potentials[heads[arc]] >= limit;)
            {
                arc++;
            }

            return arc;
        }

        private readonly int NextCell(int arc)
        {
            ReadOnlySpan<long> columns = _potentials.Slice(problem.Rows, problem.Columns);
            for ((int row, int column) = Math.DivRem(arc, problem.Columns); row < problem.Rows; row++, column = 0)
            {
                long* costs = problem.Costs.Narrow + (row * problem.Stride);
                long bound = limit + _potentials[row];
                while (column + Vector<long>.Count <= columns.Length
                    && !Vector.LessThanAny(Vector.Load(costs + column), new Vector<long>(bound) - new Vector<long>(columns[column..])))
                {
                    column += Vector<long>.Count;
                }

                for (; column < columns.Length; column++)
                {
                    if (costs[column] < bound - columns[column])
                    {
                        return (row * columns.Length) + column;
                    }
                }
            }

            return problem.GivenArcs;
        }
    }
}
