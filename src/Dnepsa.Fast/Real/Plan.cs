using Dnepsa.Memory;

namespace Dnepsa.Real;

/// <summary>The optimum of a matrix or of two sets of points, from a solver that never had all cells as arcs.</summary>
internal abstract class Plan
{
    /// <summary>The cells that carry flow, row by row, in the reading's unit of flow.</summary>
    public Store<(int Row, int Column, Int128 Amount)> Cells;

    /// <summary>For each row and then each column, its supply or minus its demand, less what it ships.</summary>
    public Store<Int128> Leftovers;

    public abstract Number Potential(int node);

    public abstract double NearestPotential(int node);

    public virtual void Free()
    {
        Cells.Free();
        Leftovers.Free();
    }
}
