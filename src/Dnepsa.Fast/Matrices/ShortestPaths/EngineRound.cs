using Dnepsa.Contract;
using Dnepsa.Matrices.Kernels;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using Dnepsa.Steering;

namespace Dnepsa.Matrices.ShortestPaths;

/// <summary>
/// Has the network engines solve a round in which shortest paths would take too long. It leaves the plan and the duals
/// where the paths would have.
/// </summary>
internal sealed unsafe class EngineRound(ScaledRows costs, AugmentingPaths paths, SolveMonitor monitor)
{
    private readonly ScaledColumn _supplies = new();
    private IntegerSolver? _solver;
    private Store<int> _tails;
    private Store<int> _heads;
    private Store<long> _costs;
    private Store<long> _scratch;

    /// <summary>The engine that finished the last round.</summary>
    public Algorithm Algorithm => Solver.Answer.Algorithm;

    private IntegerSolver Solver => _solver ??= new IntegerSolver(monitor);

    public void Free()
    {
        _solver?.Free();
        _supplies.Free();
        _tails.Free();
        _heads.Free();
        _costs.Free();
        _scratch.Free();
    }

    /// <summary>The first round, on every cell. Returns false if there is no plan.</summary>
    public bool TrySolveAll(bool isBalanced, Tuning tuning)
    {
        ArcStatistics statistics = costs.WriteAll(ref _costs);
        ListSupplies(costs.Rows);
        Solver.Problem.SetMatrix(costs.Rows, costs.Columns, costs.Stride, new(_costs.Pointer), _supplies.Column);
        return TryRun(statistics, isBalanced ? SupplyRule.Exact : SupplyRule.DemandAtMost, tuning)
            && TryAdopt(costs.Rows);
    }

    /// <summary>A later round, which is balanced.</summary>
    /// <param name="cells">Those that are open.</param>
    /// <param name="widestGap">For <see cref="PotentialGaps.Close"/>.</param>
    /// <param name="tuning">For the engines.</param>
    public bool TrySolve(OpenCells cells, long widestGap, Tuning tuning)
    {
        ListArcs(cells);
        ListSupplies(cells.Rows);
        Solver.Problem.SetArcs(
            cells.Rows + costs.Columns,
            _tails.Length,
            _tails.Pointer,
            _heads.Pointer,
            default,
            default,
            new(_costs.Pointer),
            _supplies.Column
        );
        if (!TryRun(ArcStatistics.Of(Solver.Problem, monitor), SupplyRule.Exact, tuning))
        {
            return false;
        }

        PotentialGaps.Close(Solver.Snapshot.Potentials, widestGap, ref _scratch);
        return TryAdopt(cells.Rows);
    }

    private bool TryRun(in ArcStatistics statistics, SupplyRule rule, Tuning tuning)
    {
        Solver.Solve(statistics, new Request(Algorithm.Auto, rule, tuning), default);
        return Solver.Answer.Status == SolveStatus.Optimal;
    }

    private void ListArcs(OpenCells cells)
    {
        int most = cells.Blocks * Vectors.Lanes;
        Span<int> tails = _tails.Reset(most);
        Span<int> heads = _heads.Reset(most);
        Span<long> reduced = _costs.Reset(most);
        int count = 0;
        for (int row = 0; row < cells.Rows; row++)
        {
            (int block, int end) = cells.BlocksOf(row);
            monitor.Poll(Vectors.Lanes * (end - block));
            for (; block < end; block++)
            {
                for (int lane = 0; lane < Vectors.Lanes; lane++)
                {
                    // The entry is kept if the cell is open. A branch on that would be unpredictable.
                    long cost = cells.Reduced(block)[lane];
                    tails[count] = row;
                    heads[count] = cells.Rows + cells.FirstColumn(block) + lane;
                    reduced[count] = cost >> 1;
                    count += cost < ScaledRows.Closed ? 1 : 0;
                }
            }
        }

        _tails.Resize(count);
    }

    private void ListSupplies(int rows)
    {
        paths.ReleaseAll();
        Int128 largest = 0;
        foreach (Int128 mass in paths.Unshipped.Span[..rows])
        {
            largest = Int128.Max(largest, mass);
        }

        foreach (Int128 mass in paths.Room.Span)
        {
            largest = Int128.Max(largest, mass);
        }

        _supplies.Reset(rows + costs.Columns, new Term(largest, 0).Log2(2));
        for (int node = 0; node < rows + costs.Columns; node++)
        {
            _supplies.Set(node, node < rows ? paths.Unshipped[node] : -paths.Room[node - rows]);
        }
    }

    // Returns false if the potentials are too far apart for the paths' integers.
    private bool TryAdopt(int rows)
    {
        Problem problem = Solver.Problem;
        ReadOnlySpan<Int128> potentials = Solver.Snapshot.Potentials[..problem.GivenNodes];
        (Int128 least, Int128 greatest) = Width.Range(potentials);
        Int128 origin = problem.Hub == HubArcs.None ? (least + greatest) >> 1 : 0;
        if (Int128.Max(greatest - origin, origin - least) >= ScaledRows.Closed >> 4)
        {
            return false;
        }

        paths.Prices.Span.Clear();
        for (int node = 0; node < potentials.Length; node++)
        {
            ref long dual = ref node < rows ? ref paths.Duals[node] : ref paths.Prices[node - rows];
            dual = 2 * (long)(potentials[node] - origin);
        }

        // The hub has no arc to a column without demand, but the dummy has, and needs its price not to be negative.
        for (int column = 0; problem.Hub != HubArcs.None && column < costs.Columns; column++)
        {
            paths.Prices[column] = Math.Max(0, paths.Prices[column]);
        }

        FlowWriter flows = Solver.Answer.Flows;
        for (int entry = 0; entry < flows.Count; entry++)
        {
            (int arc, Int128 flow) = flows[entry];
            if (flow != 0)
            {
                paths.Place(problem.Tail(arc), problem.Head(arc) - rows, flow);
            }
        }

        return true;
    }
}
