namespace Dnepsa.Answers;

/// <summary>
/// One way to solve a kind of problem: an engine, a method, or a reduction, which has its solver solve another problem
/// and lifts that one's outcome back.
/// </summary>
internal interface IRoute<TProblem>
{
    /// <summary>Null if it gives up, and leaves the problem to the next route.</summary>
    Outcome? TrySolve(in TProblem problem, in Request request, Start start);
}

/// <summary>Solves any problem of a kind. It is the one way to solve a subproblem too.</summary>
internal interface ISolver<TProblem>
{
    Workspace Work { get; }

    /// <exception cref="SolveStoppedException">The monitor has stopped it.</exception>
    Outcome Solve(in TProblem problem, in Request request, Start start = default);
}

/// <inheritdoc/>
internal interface IFlowSolver : ISolver<Problem>
{
    /// <summary>
    /// Another, for a subproblem that must leave this one's basis and flows as they are. Its <see cref="Workspace"/> is
    /// all scratch, and its user may keep the subproblem's arrays there too.
    /// </summary>
    IFlowSolver NewInner();

    /// <summary>The same as a solve, but a proof also has its cycle's nodes or its cut's arcs, for a caller to read.</summary>
    Outcome SolveForCaller(in Problem problem, in Request request, Start start);
}
