using System.Numerics;
using System.Runtime.InteropServices;
using Dnepsa.Reductions;

namespace Dnepsa.Matrices.Contract;

/// <summary>
/// A matrix's masses as the supplies of its nodes: the rows', then minus the columns' demands. A cost limit is one more
/// column, with room for everything.
/// </summary>
internal readonly unsafe struct Masses
{
    /// <summary>As they were given, if that was in doubles; otherwise null.</summary>
    public BinaryColumn? Reals { get; init; }

    /// <summary>Whether each row and each column has 1.</summary>
    public bool AreOfAssignment { get; init; }

    /// <summary>Whether <see cref="Scaled"/> has them. It cannot if one is unlimited, or they span over 120 bits.</summary>
    public bool AreScaled { get; init; }

    /// <summary>As whole numbers of the <see cref="Unit"/>. Integers are as they were given.</summary>
    public Column Scaled { get; init; }

    public Unit Unit { get; init; }

    /// <summary>The sum of those.</summary>
    public Int128 Surplus { get; init; }

    /// <summary>What is to be shipped, in that unit, if that is less than either side has and has been scaled.</summary>
    public Int128? Amount { get; init; }

    /// <summary>By how much scaling adjusted them.</summary>
    public double RoundOff { get; init; }

    /// <summary>Gives them to a network without bounds, whose costs are these real ones or else whole.</summary>
    public Problem Supply(in Problem network, RealColumn? realCosts)
    {
        if (Reals is not null)
        {
            return network with { Reals = new RealData(ZeroColumn.Empty, ZeroColumn.Empty, realCosts!, Reals) };
        }

        return network with
        {
            Supplies = Scaled,
            Reals = new RealData { Costs = realCosts! },
            MayHaveUnlimitedSupplies = !AreScaled,
        };
    }
}

/// <summary>Checks a caller's masses, and holds them as <see cref="Masses"/>.</summary>
internal sealed unsafe class MassList(Workspace work)
{
    // Doubles or 64-bit integers.
    private readonly Store<long> _supplies = new(work.Scratch);
    private readonly BinaryColumn _reals = new(work);
    private readonly FlowScale _scale = new(work);

    /// <summary>An assignment's are whole whatever its costs, which spares scaling them.</summary>
    public Masses OfAssignment(in MatrixProblem problem)
    {
        int rows = problem.Rows;
        Span<long> supplies = _supplies.Reset(problem.Nodes + (problem.CostLimit is null ? 0 : 1));
        supplies[..rows].Fill(1);
        supplies[rows..].Fill(-1);
        long surplus = rows - problem.Columns;
        if (problem.CostLimit is not null)
        {
            supplies[^1] = -1L - rows;
            surplus += supplies[^1];
        }

        return new Masses
        {
            AreOfAssignment = true,
            AreScaled = true,
            Scaled = new(_supplies.Pointer),
            Surplus = surplus,
        };
    }

    /// <exception cref="ArgumentException">A length is wrong, or a mass is negative or NaN.</exception>
    public Masses Of<T>(in MatrixProblem problem, ReadOnlySpan<T> supply, ReadOnlySpan<T> demand)
        where T : unmanaged, INumber<T>
    {
        bool hasLimit = problem.CostLimit is not null;
        Span<T> supplies = MemoryMarshal.Cast<long, T>(_supplies.Reset(problem.Nodes + (hasLimit ? 1 : 0)));
        CopySide(nameof(supply), "row", supply, T.One, supplies[..problem.Rows]);
        CopySide(nameof(demand), "column", demand, -T.One, supplies[problem.Rows..problem.Nodes]);
        if (hasLimit)
        {
            double room = 1;
            foreach (T amount in supply)
            {
                room += 2 * double.CreateTruncating(amount);
            }

            // Saturating makes it unlimited.
            supplies[^1] = -T.CreateSaturating(Math.Ceiling(room));
        }

        return typeof(T) == typeof(long) ? OfIntegers() : OfDoubles(problem.Goal);
    }

    private Masses OfIntegers()
    {
        Column supplies = new(_supplies.Pointer);
        bool hasUnlimited = _supplies.Span.ContainsAny(long.MaxValue, -long.MaxValue);
        return new Masses
        {
            AreScaled = !hasUnlimited,
            Scaled = supplies,
            Surplus = supplies.Sum(_supplies.Length),
        };
    }

    private Masses OfDoubles(Goal goal)
    {
        Masses masses = new()
        {
            Reals = _reals.Set("supply", (double*)_supplies.Pointer, _supplies.Length, Infinities.Either),
        };
        Problem nodes = masses.Supply(new Problem(_supplies.Length, 0, null, null) { Goal = goal }, ZeroColumn.Empty);
        if (!_scale.TryScale(nodes, hasClosedArcs: false, boundsUnlimited: false, out Problem scaled))
        {
            return masses;
        }

        return masses with
        {
            AreScaled = true,
            Scaled = scaled.Supplies,
            Unit = _scale.Unit,
            Surplus = scaled.Surplus,
            RoundOff = _scale.Adjustment,
        };
    }

    private static void CopySide<T>(string name, string each, ReadOnlySpan<T> amounts, T sign, Span<T> supplies)
        where T : unmanaged, INumber<T>
    {
        InputErrors.CheckLength(name, amounts.Length, supplies.Length, each);
        for (int i = 0; i < supplies.Length; i++)
        {
            if (T.IsNaN(amounts[i]))
            {
                throw InputErrors.NotFinite(name, $"{i}", double.NaN);
            }

            if (amounts[i] < T.Zero)
            {
                throw new ArgumentException($"{name}[{i}] is {amounts[i]}, but must not be negative.");
            }

            supplies[i] = sign * amounts[i];
        }
    }
}
