using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CommunityToolkit.HighPerformance;
using Dnepsa.Matrices;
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
    private Store<long> _copy;
    private MatrixSolver? _matrices;

    private MatrixSolver Matrices => _matrices ??= new(_whole);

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

    /// <summary>The same for a matrix of floats, which is read in place too.</summary>
    [OverloadResolutionPriority(-1)]
    public Solution Transport(ReadOnlySpan2D<float> cost, ReadOnlySpan<double> supply, ReadOnlySpan<double> demand, in SolveOptions options = default) =>
        SolveMatrix(cost, supply, demand, isAssignment: false, options);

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
        T* cost, int rows, int columns, long stride, ReadOnlySpan<TAmount> supply, ReadOnlySpan<TAmount> demand, bool isAssignment, SolveOptions options)
        where T : unmanaged, INumber<T>
        where TAmount : unmanaged, INumber<TAmount>
    {
        int limits = options.CostLimit is null ? 0 : 1;
        InputErrors.CheckSize((long)rows + columns + limits, (long)rows * (columns + limits));
        if (limits > 0 || (isAssignment && rows != columns && options.SupplyRule == SupplyRule.Exact))
        {
            options = options with { SupplyRule = rows > columns && limits == 0 ? SupplyRule.SupplyAtMost : SupplyRule.DemandAtMost };
        }

        using Entry entry = Enter(null, rows + columns, options, isMatrix: true);
        (_results.Rows, _results.Columns, _results.IsNegated, _results.Limit) = (rows, columns, options.Maximize, options.CostLimit);
        SetSupplies(rows, columns, supply, demand, isAssignment, limits > 0);
        if (options.Maximize || limits > 0)
        {
            // The cost limit is one more column, with room for everything.
            var copy = (TAmount*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(_copy.Reset(rows * (columns + limits))));
            MatrixCopy.Write(cost, rows, columns, stride, options.Maximize, options.CostLimit, copy);
            SolveCells(copy, rows, columns + limits, columns + limits, isAssignment, options);
        }
        else
        {
            SolveCells(cost, rows, columns, stride, isAssignment, options);
        }

        return _results.End();
    }

    // An assignment's are whole whatever its costs, which spares scaling them.
    private void SetSupplies<T>(int rows, int columns, ReadOnlySpan<T> supply, ReadOnlySpan<T> demand, bool isAssignment, bool hasLimit)
        where T : unmanaged, INumber<T>
    {
        int nodes = rows + columns + (hasLimit ? 1 : 0);
        if (isAssignment)
        {
            _wholeSupplies.Reset(nodes).Fill(-1);
            _wholeSupplies.Span[..rows].Fill(1);
            _wholeSupplies.Span[(rows + columns)..].Fill(-1L - rows);
            return;
        }

        Span<T> supplies = typeof(T) == typeof(long) ? MemoryMarshal.Cast<long, T>(_wholeSupplies.Reset(nodes)) : MemoryMarshal.Cast<double, T>(_realSupplies.Reset(nodes));
        CopySide(nameof(supply), "row", supply, T.One, supplies[..rows]);
        CopySide(nameof(demand), "column", demand, -T.One, supplies.Slice(rows, columns));
        double room = 1;
        for (int row = 0; hasLimit && row < rows; row++)
        {
            room += 2 * double.CreateTruncating(supply[row]);
        }

        // Saturating makes it unlimited.
        supplies[(rows + columns)..].Fill(-T.CreateSaturating(Math.Ceiling(room)));
    }

    private void SolveCells<T>(T* cost, int rows, int columns, long stride, bool isAssignment, in SolveOptions options)
        where T : unmanaged
    {
        var cells = Cells.Of(cost, rows, columns, stride);
        bool isWhole = typeof(T) == typeof(long);
        _whole.Problem.SetMatrix(rows, columns, isWhole ? stride : columns, isWhole ? new((long*)cost) : default, new(_wholeSupplies.Pointer));
        Reading? reading = options.Algorithm is not (Algorithm.Auto or Algorithm.ShortestPaths) || !options.StartPotentials.IsEmpty ? null
            : !isAssignment && !isWhole ? Real.ScaleSupplies(Supplied(Doubles.Lowers), options.SupplyRule)
            : _wholeSupplies.Span.ContainsAny(Network.Unlimited, -Network.Unlimited) ? null
            : default(Reading);
        if (reading is { } flows && !_whole.Watch.ShouldStop()
            && Matrices.Solve(cells, isAssignment, options.Request with { Algorithm = options.Algorithm }) is { } plan)
        {
            Adopt(plan, flows, (row, column, matrix) => matrix[row, column], cells);
        }
        else if (isWhole)
        {
            SolveWhole(options, default);
        }
        else
        {
            for (int node = 0; isAssignment && node < _wholeSupplies.Length; node++)
            {
                _realSupplies.Reset(_wholeSupplies.Length)[node] = _wholeSupplies[node];
            }

            RealData data = Supplied(Doubles.Costs.Set(nameof(cost), cells, Infinities.Positive, isMatrix: true));
            _results.Reading = Real.Solve(data, options.Request, options.StartPotentials.Span, default);
        }
    }

    private RealData Supplied(RealColumn costs) => new(
        Doubles.Lowers.Set("lower", null, 0),
        Doubles.Uppers.Set("upper", null, 0),
        costs,
        Doubles.Supplies.Set("supply", _realSupplies.Pointer, _realSupplies.Length, Infinities.Either));

    private void Adopt<TCosts>(Plan plan, Reading reading, Func<int, int, TCosts, double> cost, TCosts costs)
    {
        ExactSum total = default;
        for (int entry = 0; _whole.Answer.Status == SolveStatus.Optimal && !_skipsCost && entry < plan.Cells.Length; entry++)
        {
            total.Add(cost(plan.Cells[entry].Row, plan.Cells[entry].Column, costs), plan.Cells[entry].Amount);
        }

        _results.Reading = reading with { Plan = plan, Cost = total.ToNumber(reading.FlowUnit.Exponent) };
    }

    private static void CopySide<T>(string name, string each, ReadOnlySpan<T> amounts, T sign, Span<T> supplies)
        where T : unmanaged, INumber<T>
    {
        InputErrors.CheckLength(name, amounts.Length, supplies.Length, each);
        for (int i = 0; i < supplies.Length; i++)
        {
            supplies[i] = T.IsNaN(amounts[i]) ? throw InputErrors.NotFinite(name, $"{i}", double.CreateTruncating(amounts[i]))
                : amounts[i] < T.Zero ? throw new ArgumentException($"{name}[{i}] is {amounts[i]}, but must not be negative.")
                : sign * amounts[i];
        }
    }

    private Solution SolveMatrix<T, TAmount>(ReadOnlySpan2D<T> cost, ReadOnlySpan<TAmount> supply, ReadOnlySpan<TAmount> demand, bool isAssignment, in SolveOptions options)
        where T : unmanaged, INumber<T>
        where TAmount : unmanaged, INumber<TAmount>
    {
        fixed (T* cells = cost)
        {
            long stride = cost.Height > 1 && cost.Width > 0 ? (T*)Unsafe.AsPointer(ref cost.DangerousGetReferenceAt(1, 0)) - cells : cost.Width;
            return SolveMatrix(cells, cost.Height, cost.Width, stride, supply, demand, isAssignment, options);
        }
    }
}
