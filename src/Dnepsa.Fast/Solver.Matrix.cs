using System.Numerics;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa;

// Problems given as a cost matrix, which is read in place.
public sealed unsafe partial class Solver
{
    /// <summary>The cost of a cell of a matrix of longs that may carry no flow.</summary>
    [Obsolete("In a matrix of doubles this is the cost 2^63, and forbids nothing. Forbidden.Cell forbids in both.", DiagnosticId = "DNEPSA001")]
    public const long Forbidden = long.MaxValue;

    private Store<long> _wholeSupplies;
    private Store<double> _realSupplies;

    /// <summary>Solves a transportation problem. Read the answer with <see cref="Solution.GetPlan"/> and the duals.</summary>
    /// <param name="cost">The cost of a unit from each row to each column, or <see cref="Dnepsa.Forbidden.Cell"/>.</param>
    /// <param name="supply">What each row has; none is negative.</param>
    /// <param name="demand">What each column needs; none is negative.</param>
    /// <param name="options">Limits, and the rule for totals that differ.</param>
    public Solution Transport(ReadOnlySpan2D<long> cost, ReadOnlySpan<long> supply, ReadOnlySpan<long> demand, in SolveOptions options = default) =>
        SolveMatrix(cost, supply, demand, isAssignment: false, options);

    /// <summary>Solves a transportation or optimal transport problem in doubles. A cost of infinity forbids the cell.</summary>
    public Solution Transport(ReadOnlySpan2D<double> cost, ReadOnlySpan<double> supply, ReadOnlySpan<double> demand, in SolveOptions options = default) =>
        SolveMatrix(cost, supply, demand, isAssignment: false, options);

    /// <summary>
    /// Pairs rows with columns at the least cost. Every row or every column is paired, whichever are fewer; with
    /// <see cref="SupplyRule.ShipMost"/>, as many as the forbidden cells allow.
    /// </summary>
    public Solution Assign(ReadOnlySpan2D<long> cost, in SolveOptions options = default) =>
        SolveMatrix(cost, default, default, isAssignment: true, options);

    /// <inheritdoc cref="Assign(ReadOnlySpan2D{long}, in SolveOptions)"/>
    public Solution Assign(ReadOnlySpan2D<double> cost, in SolveOptions options = default) =>
        SolveMatrix(cost, default, default, isAssignment: true, options);

    /// <summary>The same from a pointer, whose rows are <paramref name="stride"/> elements apart.</summary>
    internal Solution SolveMatrix<T>(
        T* cost, int rows, int columns, long stride, ReadOnlySpan<T> supply, ReadOnlySpan<T> demand, bool isAssignment, SolveOptions options)
        where T : unmanaged, INumber<T>
    {
        InputErrors.CheckSize((long)rows + columns, (long)rows * columns);
        if (isAssignment && rows != columns && options.SupplyRule == SupplyRule.Exact)
        {
            options = options with { SupplyRule = rows > columns ? SupplyRule.SupplyAtMost : SupplyRule.DemandAtMost };
        }

        using Entry entry = Enter(null, rows + columns, options);
        ref Store<T> supplies = ref typeof(T) == typeof(long)
            ? ref Unsafe.As<Store<long>, Store<T>>(ref _wholeSupplies)
            : ref Unsafe.As<Store<double>, Store<T>>(ref _realSupplies);
        supplies.Reset(rows + columns);
        CopySide(nameof(supply), "row", supply, isAssignment, T.One, supplies.Span[..rows]);
        CopySide(nameof(demand), "column", demand, isAssignment, -T.One, supplies.Span[rows..]);
        (_results.Rows, _results.Columns) = (rows, columns);
        if (typeof(T) == typeof(long))
        {
            _whole.Problem.SetMatrix(rows, columns, stride, new((long*)cost), new((long*)supplies.Pointer));
            SolveWhole(options, default);
        }
        else
        {
            _whole.Problem.SetMatrix(rows, columns, columns, default, default);
            RealData data = new(
                Doubles.Lowers.Set("lower", null, 0),
                Doubles.Uppers.Set("upper", null, 0),
                Doubles.Costs.Set(nameof(cost), (double*)cost, rows, columns, stride, Infinities.Positive, isMatrix: true),
                Doubles.Supplies.Set(nameof(supply), (double*)supplies.Pointer, supplies.Length, Infinities.Either));
            _results.Reading = Real.Solve(data, options.Request, options.StartPotentials.Span, default);
        }

        return _results.End();
    }

    private static void CopySide<T>(string name, string each, ReadOnlySpan<T> amounts, bool allOne, T sign, Span<T> supplies)
        where T : unmanaged, INumber<T>
    {
        if (allOne)
        {
            supplies.Fill(sign);
            return;
        }

        InputErrors.CheckLength(name, amounts.Length, supplies.Length, each);
        for (int i = 0; i < supplies.Length; i++)
        {
            supplies[i] = T.IsNaN(amounts[i]) ? throw InputErrors.NotFinite(name, $"{i}", double.CreateTruncating(amounts[i]))
                : amounts[i] < T.Zero ? throw new ArgumentException($"{name}[{i}] is {amounts[i]}, but must not be negative.")
                : sign * amounts[i];
        }
    }

    private Solution SolveMatrix<T>(ReadOnlySpan2D<T> cost, ReadOnlySpan<T> supply, ReadOnlySpan<T> demand, bool isAssignment, in SolveOptions options)
        where T : unmanaged, INumber<T>
    {
        fixed (T* cells = cost)
        {
            long stride = cost.Height > 1 && cost.Width > 0 ? (T*)Unsafe.AsPointer(ref cost.DangerousGetReferenceAt(1, 0)) - cells : cost.Width;
            return SolveMatrix(cells, cost.Height, cost.Width, stride, supply, demand, isAssignment, options);
        }
    }
}
