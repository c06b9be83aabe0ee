using Dnepsa.Contract;
using Dnepsa.Matrices;
using Dnepsa.Model;

namespace Dnepsa;

// Transport between two sets of points, with no matrix.
public sealed partial class Solver
{
    /// <summary>
    /// Solves optimal transport between two sets of points exactly, in memory that follows the points and not their pairs.
    /// Read the answer as a matrix's, whose rows are <paramref name="x"/> and whose columns are <paramref name="y"/>.
    /// </summary>
    /// <param name="x">The sources: each point's coordinates, one after another.</param>
    /// <param name="y">The sinks, likewise.</param>
    /// <param name="dimensions">The coordinates of a point.</param>
    /// <param name="metric">The cost of a unit between two points.</param>
    /// <param name="supply">What each source has; empty for equal masses that sum to 1.</param>
    /// <param name="demand">What each sink needs, likewise.</param>
    /// <param name="options">Limits, and the rule for totals that differ. The algorithm has no effect.</param>
    /// <exception cref="ArgumentException">An array is wrong, or holds a NaN. The message names it and the index.</exception>
    public Solution TransportPoints(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, int dimensions, Metric metric = Metric.SquaredEuclidean,
        ReadOnlySpan<double> supply = default, ReadOnlySpan<double> demand = default, in SolveOptions options = default)
    {
        string? fault =
            dimensions < 1 ? $"dimensions is {dimensions}, but must be at least 1."
            : metric is < Metric.SquaredEuclidean or > Metric.Manhattan ? $"metric is {(int)metric}, but must be 0, 1 or 2."
            : x.Length % dimensions != 0 || y.Length % dimensions != 0 ? $"x and y have {x.Length} and {y.Length} elements, but each point needs {dimensions}."
            : null;
        (int rows, int columns) = fault is null ? (x.Length / dimensions, y.Length / dimensions) : throw new ArgumentException(fault);
        InputErrors.CheckSize((long)rows + columns, 0);
        using Entry entry = Enter(null, rows + columns, options);
        (_results.Rows, _results.Columns) = (rows, columns);
        SetSupplies(rows, columns, supply.IsEmpty ? Equal(rows) : supply, demand.IsEmpty ? Equal(columns) : demand, isAssignment: false, hasLimit: false);
        PointSets points = new(x, y, dimensions, metric, options.Tuning ?? Tuning.Default);
        _whole.Problem.SetMatrix(rows, columns, columns, default, default);
        _whole.Watch.ShouldStop();
        if (Real.ScaleSupplies(Supplied(Doubles.Lowers), options.SupplyRule) is { } flows && Matrices.Solve(points, options.Request) is { } plan)
        {
            Adopt(plan, flows, (row, column, sets) => sets.Level.Cost(sets.Nodes[row], sets.Nodes[sets.Rows + column] - sets.Level.Rows), points);
        }
        else
        {
            // Masses that are unlimited or span over 120 bits take the slow way, through every pair.
            InputErrors.CheckSize((long)rows + columns, (long)rows * columns);
            _results.Reading = Real.Solve(Supplied(points), options.Request, default, default);
        }

        return _results.End();

        static double[] Equal(int count) => [.. Enumerable.Repeat(1.0 / count, count)];
    }
}
