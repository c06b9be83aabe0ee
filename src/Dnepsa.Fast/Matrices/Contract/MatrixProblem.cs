using Dnepsa.Matrices.Levels;

namespace Dnepsa.Matrices.Contract;

/// <summary>Solves any matrix. Its methods may hand a network on.</summary>
internal interface IMatrixSolver : ISolver<MatrixProblem>
{
    IFlowSolver Networks { get; }
}

/// <summary>
/// A transportation problem, whose costs are a dense matrix, a sparse one, or the distances between two sets of points.
/// It is a value, and a reduction makes another with <c>with</c>. Its outcome's flows are a <see cref="Plan"/>.
/// </summary>
internal readonly record struct MatrixProblem(int Rows, int Columns, Goal Goal)
{
    /// <summary>Empty unless it <see cref="IsDense"/>.</summary>
    public Cells Cells { get; init; }

    public SparseCells? Sparse { get; init; }

    public PointSets? Points { get; init; }

    public Masses Masses { get; init; }

    public bool Maximizes { get; init; }

    /// <summary>Whether the costs, and the limit, are to be read with the other sign.</summary>
    public bool IsNegated { get; init; }

    /// <summary>What a row pays for each unit that it keeps.</summary>
    public double? CostLimit { get; init; }

    /// <summary>The most to ship in all. The goal is then to ship the most, and there is no cost limit.</summary>
    public Number? Amount { get; init; }

    /// <summary>Whether the limit counts as the cost of one more column, which the outcome has too.</summary>
    public bool HasLimitColumn { get; init; }

    /// <summary>Whether its huge rows or columns have had a constant taken off.</summary>
    public bool HasReducedLines { get; init; }

    public bool IsDense => Sparse is null && Points is null;

    public int Nodes => Rows + Columns;

    /// <summary>Whether it has no amount, has cells, and has masses that are scaled and whose totals the goal allows.</summary>
    public bool IsPlain => Amount is null && Rows > 0 && Columns > 0 && Masses.AreScaled && Goal.Allows(Masses.Surplus);

    /// <summary>The shorter side of an assignment, or with a limit the rows, ship in full.</summary>
    public static SupplyRule RuleFor(SupplyRule asked, int rows, int columns, bool isAssignment, bool hasLimit)
    {
        if (hasLimit)
        {
            return SupplyRule.DemandAtMost;
        }

        if (isAssignment && asked == SupplyRule.Exact && rows != columns)
        {
            return rows > columns ? SupplyRule.SupplyAtMost : SupplyRule.DemandAtMost;
        }

        return asked;
    }

    /// <summary>The outcome of a method that has found the optimal plan, for the scaled masses.</summary>
    public Outcome OptimumOf(ListedPlan plan, Algorithm method, in Request request)
    {
        ExactSum total = default;
        foreach ((int row, int column, Int128 amount) in request.WantsCost ? plan.Cells.Span : default)
        {
            total.Add(Points?.Distance(row, column) ?? Cells[row, column], amount);
        }

        plan.MassUnit = Masses.Unit;
        return new Outcome(SolveStatus.Optimal, method)
        {
            Flows = plan,
            Potentials = plan,
            Cost = total.ToNumber(Masses.Unit.Exponent),
            RoundOff = Masses.RoundOff,
        };
    }
}
