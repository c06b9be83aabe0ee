namespace Dnepsa;

/// <summary>The costs of one arc at which a flow stays optimal, both ends included.</summary>
/// <param name="Least">The lowest, or null if there is none.</param>
/// <param name="Most">The highest, or null if there is none.</param>
public readonly record struct CostRange(Number? Least, Number? Most);
