using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Arcs;

/// <summary>
/// Solves any matrix as a network with an arc for every cell, which the engines read in place. It never gives up, and
/// so is also the method that explains bad input or the lack of a flow.
/// </summary>
internal sealed class NetworkMethod(IFlowSolver networks) : IRoute<MatrixProblem>
{
    private readonly BinaryColumn _costs = new(networks.Work);
    private readonly PlanView _plan = new(networks.Work.Kept);

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        Masses masses = problem.Masses;
        if (problem.Points is not null && masses.AreScaled && !problem.Goal.Allows(masses.Surplus))
        {
            // The pairs may be far too many for arcs, and this verdict needs none.
            return Outcome.Unbalanced(masses.Unit.ToNumber(masses.Surplus)) with { RoundOff = masses.RoundOff };
        }

        InputErrors.CheckSize(problem.Nodes, (long)problem.Rows * problem.Columns);
        Outcome outcome = networks.SolveForCaller(ToNetwork(problem).Measured(networks.Work.Monitor), request, start);
        if (outcome.Flows is not { } flows)
        {
            return outcome;
        }

        _plan.Begin(flows);
        for (int entry = 0; entry < flows.Count; entry++)
        {
            (int row, int column) = Math.DivRem(flows.ArcOf(entry), problem.Columns);
            if (flows.Units(entry) != 0)
            {
                _plan.Add(row, column, entry);
            }
        }

        return outcome with
        {
            Flows = _plan,
        };
    }

    private Problem ToNetwork(in MatrixProblem problem)
    {
        Cells cells = problem.Cells;
        bool isWhole = problem.IsDense && cells.Type == CellType.Int64;

        // The engines get a scaled copy of real costs, whose rows have no gaps.
        Problem network = Problem.OfMatrix(problem.Rows, problem.Columns, isWhole ? cells.Stride : problem.Columns) with
        {
            Goal = problem.Goal,
            Amount = problem.Amount,
            Costs = cells.WholeCosts,
        };
        return problem.Masses.Supply(
            network,
            isWhole ? null : problem.Points as RealColumn ?? _costs.SetMatrix("cost", cells)
        );
    }
}
