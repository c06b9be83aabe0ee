using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Arcs;

/// <summary>
/// The open cells of a plain minimisation, as the arcs of a network, whose nodes are the rows and then the columns. A
/// cost limit is one more column, with a cell in every row.
/// </summary>
internal sealed unsafe class CellList(IFlowSolver networks) : IRoute<MatrixProblem>
{
    private readonly Store<int> _tails = new(networks.Work.Scratch);
    private readonly Store<int> _heads = new(networks.Work.Scratch);

    // Doubles or 64-bit integers.
    private readonly Store<long> _costs = new(networks.Work.Scratch);

    private readonly BinaryColumn _realCosts = new(networks.Work);
    private readonly PlanView _plan = new(networks.Work.Kept);
    private int _rows;
    private int _nodes;
    private bool _isWhole;

    private int Count => _tails.Length;

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Sparse is not null;

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        SparseCells matrix = problem.Sparse!.Value;
        if (matrix.IsWhole)
        {
            Load(matrix.As<long>(), problem.IsNegated, problem.CostLimit);
        }
        else
        {
            Load(matrix.As<double>(), problem.IsNegated, problem.CostLimit);
        }

        return WithPlan(SolveAsNetwork(problem, request, start));
    }

    /// <summary>Starts over, with only the cells of the limit.</summary>
    private void Begin<T>(int rows, int columns, T? limit)
        where T : unmanaged
    {
        _rows = rows;
        _nodes = rows + columns + (limit is null ? 0 : 1);
        _isWhole = typeof(T) == typeof(long);
        _tails.Clear();
        _heads.Clear();
        _costs.Clear();
        for (int row = 0; limit is not null && row < rows; row++)
        {
            Add(row, columns, limit.Value);
        }
    }

    private void Add<T>(int row, int column, T cost)
        where T : unmanaged
    {
        _tails.Add(row);
        _heads.Add(_rows + column);
        _costs.Add(MemoryMarshal.Cast<T, long>(new ReadOnlySpan<T>(in cost))[0]);
    }

    /// <summary>Starts over with a matrix's cells, but for those that are forbidden.</summary>
    /// <exception cref="ArgumentException">A cost is wrong. The message names its cell.</exception>
    private void Load<T>(CompressedRows<T> matrix, bool negates, double? limit)
        where T : unmanaged, INumber<T>
    {
        T forbidden = T.CreateSaturating(double.PositiveInfinity);
        T? price = limit is { } given ? T.CreateTruncating(negates ? -given : given) : null;
        Begin(matrix.Rows, matrix.Columns, price);
        _tails.Reserve(Count + matrix.Cost.Length);
        _heads.Reserve(Count + matrix.Cost.Length);
        _costs.Reserve(Count + matrix.Cost.Length);
        for (int row = 0; row < matrix.Rows; row++)
        {
            networks.Work.Monitor.Poll(1 + matrix.Start[row + 1] - matrix.Start[row]);
            for (int entry = matrix.Start[row]; entry < matrix.Start[row + 1]; entry++)
            {
                int column = matrix.Column[entry];
                T cost = CheckCost(matrix.Cost[entry], negates, row, column);
                cost = negates && cost != forbidden ? -cost : cost;
                if (cost != forbidden)
                {
                    Add(row, column, cost);
                }
            }
        }
    }

    /// <summary>With the masses and the goal of a matrix. Its flows are those of the arcs.</summary>
    private Outcome SolveAsNetwork(in MatrixProblem problem, in Request request, Start start)
    {
        InputErrors.CheckSize(_nodes, Count);
        Problem arcs = new(_nodes, Count, _tails.Pointer, _heads.Pointer)
        {
            Goal = problem.Goal,
            Amount = problem.Amount,
            Costs = _isWhole ? new(_costs.Pointer) : default,
        };
        Problem network = problem.Masses.Supply(
            arcs,
            _isWhole ? null : _realCosts.Set("cost", (double*)_costs.Pointer, Count)
        );
        return networks.SolveForCaller(network.Measured(networks.Work.Monitor), request, start);
    }

    /// <summary>Lifts that outcome back to the matrix.</summary>
    private Outcome WithPlan(in Outcome outcome)
    {
        if (outcome.Flows is not { } flows)
        {
            return outcome;
        }

        _plan.Begin(flows);
        for (int arc = 0; arc < Count; arc++)
        {
            if (flows.Units(arc) != 0)
            {
                _plan.Add(_tails[arc], _heads[arc] - _rows, arc);
            }
        }

        _plan.Sort();
        return outcome with { Flows = _plan };
    }

    private static T CheckCost<T>(T cost, bool negates, int row, int column)
        where T : INumber<T>
    {
        if (T.IsNaN(cost) || (T.IsNegativeInfinity(cost) && !negates))
        {
            throw InputErrors.NotFinite("cost", $"{row}, {column}", double.CreateTruncating(cost));
        }

        return negates && typeof(T) == typeof(long) && long.CreateTruncating(cost) <= -long.MaxValue
            ? throw InputErrors.TooSmallToMaximize(row, column, cost)
            : cost;
    }
}
