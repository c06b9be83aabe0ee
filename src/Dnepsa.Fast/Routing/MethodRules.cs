using Dnepsa.Matrices.Contract;
using Dnepsa.Matrices.ShortestPaths;

namespace Dnepsa.Routing;

/// <summary>When each method for a whole matrix is worth a try. <see cref="MatrixSolver"/> has their order.</summary>
internal static class MethodRules
{
    // Up to this many rows and columns, shortest paths beat the set-up of the network engines.
    private const int TinyNodes = 100;

    public static bool ArePoints(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Points is not null && (problem.IsPlain || problem.Masses.Amount is not null);

    public static bool IsPartial(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Masses.Amount is not null
        && request.Algorithm == Algorithm.Auto
        && !CostSample.SpansManyOrders(problem.Cells);

    public static bool AsksForShortestPaths(in MatrixProblem problem, in Request request, in Start start) =>
        request.AsksForShortestPaths && IsOpenToAll(problem, request, start);

    /// <summary>Unit masses suit shortest paths, as each search then finishes a row.</summary>
    public static bool IsAssignment(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Masses.AreOfAssignment && MayUseShortestPaths(problem, request, start);

    /// <summary>The surplus shows that no column is that of a cost limit.</summary>
    public static bool IsSmallAssignment(in MatrixProblem problem, in Request request, in Start start) =>
        Math.Max(problem.Rows, problem.Columns) <= SmallPaths.MostColumns
        && IsAssignment(problem, request, start)
        && problem.Masses.Surplus == problem.Rows - problem.Columns
        && request.Tuning.ProvesByDuals;

    public static bool MayHaveHugeLines(in MatrixProblem problem, in Request request, in Start start) =>
        !problem.HasReducedLines && IsInDoubles(problem, request, start);

    public static bool IsLarge(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Nodes > request.Tuning.CompleteNodes && MayUseSweeps(problem, request, start);

    public static bool IsSmall(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Nodes <= Math.Max(request.Tuning.SmallNodes, request.Tuning.CompleteNodes)
        && MayUseSweeps(problem, request, start);

    /// <summary>It comes after the simplex, and so takes those with forbidden cells.</summary>
    public static bool IsTinyTransport(in MatrixProblem problem, in Request request, in Start start) =>
        problem is { Nodes: <= TinyNodes, Masses.AreOfAssignment: false }
        && MayUseShortestPaths(problem, request, start);

    /// <summary>Integers need no rounding, and the engines read them in place.</summary>
    public static bool IsInDoubles(in MatrixProblem problem, in Request request, in Start start) =>
        problem.Cells.Type != CellType.Int64 && IsOpenToAll(problem, request, start);

    // Only the network engines explain why there is no flow, take masses of any size, start from potentials, or can be
    // named by a caller.
    private static bool IsOpenToAll(in MatrixProblem problem, in Request request, in Start start) =>
        problem is { IsDense: true, IsPlain: true } && request.Algorithm == Algorithm.Auto && start.IsCold;

    private static bool MayUseShortestPaths(in MatrixProblem problem, in Request request, in Start start) =>
        request is { AsksForShortestPaths: false, Tuning.UsesShortestPaths: true }
        && IsOpenToAll(problem, request, start);

    private static bool MayUseSweeps(in MatrixProblem problem, in Request request, in Start start) =>
        IsOpenToAll(problem, request, start) && !CostSample.SpansManyOrders(problem.Cells);
}
