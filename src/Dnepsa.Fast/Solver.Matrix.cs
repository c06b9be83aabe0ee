using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using Dnepsa.Matrices.Contract;
using Dnepsa.Routing;

namespace Dnepsa;

// Problems given as a cost matrix, which is read in place.
public sealed unsafe partial class Solver
{
    /// <summary>The cost of a cell of a matrix of longs that may carry no flow.</summary>
    [Obsolete(
        "In a matrix of doubles this is the cost 2^63, and forbids nothing. Forbidden.Cell forbids in both.",
        DiagnosticId = "DNEPSA001"
    )]
    public const long Forbidden = long.MaxValue;

    private MatrixSolver? _matrices;
    private MassList? _masses;

    /// <summary>A caller's pinned costs, which it checks and puts into a problem.</summary>
    private interface ICosts
    {
        MatrixProblem AddTo(in MatrixProblem problem, Solver solver, Tuning tuning);
    }

    /// <summary>
    /// Solves a transportation problem. Read the answer with <see cref="Solution.GetPlan"/> and the duals.
    /// </summary>
    /// <param name="cost">
    /// The cost of a unit from each row to each column, or <see cref="Dnepsa.Forbidden.Cell"/>.
    /// </param>
    /// <param name="supply">What each row has; none is negative.</param>
    /// <param name="demand">What each column needs; none is negative.</param>
    /// <param name="options">Limits, and the rule for totals that differ.</param>
    public Solution Transport(
        ReadOnlySpan2D<long> cost,
        ReadOnlySpan<long> supply,
        ReadOnlySpan<long> demand,
        in SolveOptions options = default
    ) => SolveMatrix(cost, supply, demand, isAssignment: false, options);

    /// <summary>
    /// Solves a transportation or optimal transport problem in doubles. A cost of infinity forbids the cell.
    /// </summary>
    public Solution Transport(
        ReadOnlySpan2D<double> cost,
        ReadOnlySpan<double> supply,
        ReadOnlySpan<double> demand,
        in SolveOptions options = default
    ) => SolveMatrix(cost, supply, demand, isAssignment: false, options);

    /// <summary>The same for a matrix of floats, which is read in place too.</summary>
    [OverloadResolutionPriority(-1)]
    public Solution Transport(
        ReadOnlySpan2D<float> cost,
        ReadOnlySpan<double> supply,
        ReadOnlySpan<double> demand,
        in SolveOptions options = default
    ) => SolveMatrix(cost, supply, demand, isAssignment: false, options);

    /// <summary>
    /// Pairs rows with columns at the least cost. Every row or every column is paired, whichever are fewer; with
    /// <see cref="SupplyRule.ShipMost"/>, as many as the forbidden cells allow.
    /// </summary>
    public Solution Assign(ReadOnlySpan2D<long> cost, in SolveOptions options = default) =>
        SolveMatrix<long, long>(cost, default, default, isAssignment: true, options);

    /// <inheritdoc cref="Assign(ReadOnlySpan2D{long}, in SolveOptions)"/>
    public Solution Assign(ReadOnlySpan2D<double> cost, in SolveOptions options = default) =>
        SolveMatrix<double, double>(cost, default, default, isAssignment: true, options);

    /// <inheritdoc cref="Assign(ReadOnlySpan2D{long}, in SolveOptions)"/>
    [OverloadResolutionPriority(-1)]
    public Solution Assign(ReadOnlySpan2D<float> cost, in SolveOptions options = default) =>
        SolveMatrix<float, double>(cost, default, default, isAssignment: true, options);

    /// <summary>The same from a pointer, whose rows are <paramref name="stride"/> elements apart.</summary>
    internal Solution SolveMatrix<T, TAmount>(
        T* cost,
        int rows,
        int columns,
        long stride,
        ReadOnlySpan<TAmount> supply,
        ReadOnlySpan<TAmount> demand,
        bool isAssignment,
        in SolveOptions options
    )
        where T : unmanaged, INumber<T>
        where TAmount : unmanaged, INumber<TAmount>
    {
        bool hasLimit = options.CostLimit is not null;
        long allColumns = hasLimit ? columns + 1L : columns;
        InputErrors.CheckSize(rows + allColumns, rows * allColumns);
        DenseCosts cells = new(Cells.Of(cost, rows, columns, stride));
        return SolveCosts(cells, rows, columns, supply, demand, isAssignment, options);
    }

    private Solution SolveCosts<TCosts, TAmount>(
        TCosts costs,
        int rows,
        int columns,
        ReadOnlySpan<TAmount> supply,
        ReadOnlySpan<TAmount> demand,
        bool isAssignment,
        in SolveOptions options
    )
        where TCosts : struct, ICosts
        where TAmount : unmanaged, INumber<TAmount>
    {
        if (typeof(TAmount) == typeof(long) && options.CostLimit is { } limit && double.IsFinite(limit))
        {
            CheckWhole(limit);
        }

        if (isAssignment && options.Amount is { IsInteger: false } amount)
        {
            throw new ArgumentException($"The amount is {amount}, but an assignment makes a whole number of pairs.");
        }

        SupplyRule rule = MatrixProblem.RuleFor(
            options is { Amount: not null, SupplyRule: SupplyRule.Exact } ? SupplyRule.ShipMost : options.SupplyRule,
            rows,
            columns,
            isAssignment,
            options.CostLimit is not null
        );
        MatrixProblem shape = new(rows, columns, (Goal)rule)
        {
            Maximizes = options.Maximize,
            CostLimit = options.CostLimit,
        };
        fixed (
            TAmount* supplies = supply,
                demands = demand
        )
        {
            MatrixCall<TCosts, TAmount> call = new(
                shape,
                costs,
                new(supplies, supply.Length),
                new(demands, demand.Length),
                isAssignment
            );
            return Enter(new Subject(rows + columns, 0, rule) { IsMatrix = true, Rows = rows }, options, call);
        }
    }

    private static void CheckWhole(double limit)
    {
        if (!double.IsInteger(limit) || Math.Abs(limit) >= long.MaxValue)
        {
            throw new ArgumentException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The cost limit is {limit}, but the matrix is of 64-bit integers."
                )
            );
        }
    }

    private Solution SolveMatrix<T, TAmount>(
        ReadOnlySpan2D<T> cost,
        ReadOnlySpan<TAmount> supply,
        ReadOnlySpan<TAmount> demand,
        bool isAssignment,
        in SolveOptions options
    )
        where T : unmanaged, INumber<T>
        where TAmount : unmanaged, INumber<TAmount>
    {
        fixed (T* cells = cost)
        {
            bool hasSecondRow = cost.Height > 1 && cost.Width > 0;
            long stride = hasSecondRow
                ? (T*)Unsafe.AsPointer(ref cost.DangerousGetReferenceAt(1, 0)) - cells
                : cost.Width;
            return SolveMatrix(cells, cost.Height, cost.Width, stride, supply, demand, isAssignment, options);
        }
    }

    private readonly struct DenseCosts(Cells cells) : ICosts
    {
        public MatrixProblem AddTo(in MatrixProblem problem, Solver solver, Tuning tuning) =>
            problem with
            {
                Cells = cells,
            };
    }

    private readonly struct MatrixCall<TCosts, TAmount>(
        MatrixProblem shape,
        TCosts costs,
        Buffer<TAmount> supply,
        Buffer<TAmount> demand,
        bool isAssignment
    ) : ICall
        where TCosts : struct, ICosts
        where TAmount : unmanaged, INumber<TAmount>
    {
        public Outcome Solve(Solver solver, in Request request, Start start)
        {
            if (solver.Amount is not { } amount)
            {
                return Solve(shape, solver, request, start);
            }

            // Each further unit costs no less than the last. So if more than the amount is worth shipping under a limit,
            // the cheapest such amount is too.
            if (shape.CostLimit is not null)
            {
                Outcome limited = Solve(shape, solver, request, start);
                if (limited.Flows is not Plan plan || plan.Total <= amount)
                {
                    return limited;
                }
            }

            return Solve(
                shape with
                {
                    Goal = Goal.ShipMost,
                    CostLimit = null,
                    Amount = amount,
                },
                solver,
                request,
                start
            );
        }

        private Outcome Solve(in MatrixProblem asked, Solver solver, in Request request, Start start)
        {
            MassList list = solver._masses ??= new MassList(solver._work);
            Masses masses = isAssignment ? list.OfAssignment(asked) : list.Of<TAmount>(asked, supply.Span, demand.Span);
            MatrixProblem problem = costs.AddTo(asked, solver, request.Tuning) with { Masses = masses };
            solver._matrices ??= new MatrixSolver(solver._networks);
            return solver._matrices.Solve(problem, request with { NeedsNoBasis = false }, start);
        }
    }
}
