using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using Dnepsa.Steering;

namespace Dnepsa.Matrices;

/// <summary>
/// Replaces a simplex's plan by DNEPSA's optimum for its candidates, at their reduced costs rounded to 64 bits. Where the
/// plan is far off and its cycles are long, that is several times as fast as sweeps.
/// </summary>
internal sealed unsafe class Leap(Watch watch)
{
    // The bits of the worst violation, and how many more a cell may have before it is left out.
    private const int Bits = 40;
    private const int Headroom = 10;

    private readonly WholeSolver _solver = new(watch);
    private readonly ScaledColumn _supplies = new();
    private Store<Int128> _amounts;
    private Store<int> _tails;
    private Store<int> _heads;
    private Store<int> _slots;
    private Store<long> _costs;

    public double Work => _solver.Work;

    public void Free()
    {
        _solver.Free();
        _supplies.Free();
        _amounts.Free();
        _tails.Free();
        _heads.Free();
        _slots.Free();
        _costs.Free();
    }

    /// <param name="simplex">Its cells are rebased.</param>
    /// <param name="scale">No reduced cost is below minus this, and none of the plan's is above it.</param>
    /// <param name="tuning">For the engines.</param>
    /// <returns>False if the watch stopped it.</returns>
    public bool Run(SweepSimplex simplex, double scale, Tuning tuning)
    {
        try
        {
            int exponent = Math.Max(Math.ILogB(scale) - Bits, Math.ILogB(double.Epsilon));
            ListArcs(simplex.Cells, exponent, scale * (1 << Headroom));
            ListSupplies(simplex.Tree, simplex.Cells.Tails);
            _solver.Problem.SetArcs(_amounts.Length, _tails.Length, _tails.Pointer, _heads.Pointer, default, default, new(_costs.Pointer), _supplies.Column);
            _solver.Solve(Survey.Of(_solver.Problem), new(Algorithm.Dnepsa, SupplyRule.Exact, tuning with { SampledDegree = int.MaxValue }), default);
            if (_solver.Answer.Status != SolveStatus.Optimal)
            {
                // If rounding left a cell of the plan out, the sweeps go on from the old one.
                return _solver.Answer.Status != SolveStatus.Limit;
            }

            simplex.Tree.Open(_amounts.Length);
            for (int arc = 0; arc < _tails.Length; arc++)
            {
                if (_solver.Answer.Flows[arc].Flow is var flow && flow != 0)
                {
                    simplex.Tree.Add(_tails[arc], _heads[arc], simplex.Cells.Costs[_slots[arc]], flow);
                }
            }

            simplex.Tree.Plant();
            for (int node = 0; node < _amounts.Length; node++)
            {
                simplex.Duals.Raise(node, (node < simplex.Cells.Tails ? 1 : -1) * new Unit(IsBinary: true, exponent).ToDouble(_solver.Placement.Potentials[node]));
            }

            return true;
        }
        finally
        {
            Free();
        }
    }

    private void ListArcs(Candidates cells, int exponent, double dearest)
    {
        _tails.Reserve(cells.Count);
        _heads.Reserve(cells.Count);
        _slots.Reserve(cells.Count);
        _costs.Reserve(cells.Count);
        foreach ((int tail, int head, int slot) in cells.Below(dearest))
        {
            _tails.Add(tail);
            _heads.Add(head);
            _slots.Add(slot);
            _costs.Add((long)Math.Ceiling(Math.ScaleB(cells.Reduced[slot], -exponent)));
        }
    }

    private void ListSupplies(PlanTree tree, int tails)
    {
        Span<Int128> amounts = _amounts.Reset(tree.Root + 1);
        amounts.Clear();
        Int128 largest = 0;
        for (int node = 0; node < tree.Root; node++)
        {
            int parent = tree.Links[node].Parent;
            largest |= (amounts[node] += tree.Flows[node]) | (amounts[parent] += tree.Flows[node]);
        }

        _amounts.Resize(tree.Root);
        _supplies.Reset(tree.Root, new Term(largest, 0).Log2(2));
        for (int node = 0; node < tree.Root; node++)
        {
            _supplies.Set(node, node < tails ? amounts[node] : -amounts[node]);
        }
    }
}
