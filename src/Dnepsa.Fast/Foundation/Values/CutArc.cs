namespace Dnepsa;

/// <summary>An arc that crosses the cut of an infeasible problem, with its bound that is in the way.</summary>
/// <param name="Arc">Its number.</param>
/// <param name="Tail">The node that its flow leaves.</param>
/// <param name="Head">The node that its flow enters.</param>
/// <param name="IsLower">Whether that is its lower bound. Otherwise it is its capacity.</param>
/// <param name="Bound">The bound.</param>
public readonly record struct CutArc(int Arc, int Tail, int Head, bool IsLower, Number Bound);
