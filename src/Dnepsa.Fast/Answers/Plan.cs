using System.Numerics;

namespace Dnepsa.Answers;

/// <summary>A cell that carries flow. Cells are ordered row by row.</summary>
internal readonly record struct PlanCell(int Row, int Column, Int128 Amount) : IComparable<PlanCell>
{
    public int CompareTo(PlanCell other) => Row != other.Row ? Row - other.Row : Column - other.Column;
}

/// <summary>The flows of a matrix or of two sets of points: an entry for each cell that carries some, in order.</summary>
internal abstract class Plan : Flows
{
    /// <summary>All that is shipped.</summary>
    public Number Total =>
        Unit.ToNumber(Enumerable.Range(0, Count).Aggregate(BigInteger.Zero, (sum, entry) => sum + AllUnits(entry)));

    public abstract (int Row, int Column) CellOf(int entry);
}

/// <summary>The plan of a method that never had all cells as arcs. A subclass has its duals.</summary>
internal abstract class ListedPlan(Region memory) : Plan, IPotentials
{
    public readonly Store<PlanCell> Cells = new(memory);

    /// <summary>For each row and then each column, its supply or minus its demand, less what it ships.</summary>
    public readonly Store<Int128> Leftovers = new(memory);

    /// <summary>That of both.</summary>
    public Unit MassUnit { private get; set; }

    public override int Count => Cells.Length;

    public override Unit Unit => MassUnit;

    public override (int Row, int Column) CellOf(int entry) => (Cells[entry].Row, Cells[entry].Column);

    public override Int128 Units(int entry) => Cells[entry].Amount;

    public override Number Leftover(int node) => MassUnit.ToNumber(Leftovers[node]);

    /// <summary>A row's dual, or minus a column's, exactly.</summary>
    public abstract Number Potential(int node);

    public abstract double NearestPotential(int node);

    /// <summary>Puts a cell among those of its row, which end just before the free place.</summary>
    protected static void InsertIntoRow(Span<PlanCell> cells, int freePlace, PlanCell cell)
    {
        int place = freePlace;
        while (place > 0 && cells[place - 1].Row == cell.Row && cells[place - 1].Column > cell.Column)
        {
            cells[place] = cells[place - 1];
            place--;
        }

        cells[place] = cell;
    }
}

/// <summary>A plan that consists of some entries of other flows.</summary>
internal class PlanView(Region memory) : Plan
{
    private readonly Store<long> _cells = new(memory);
    private readonly Store<int> _entries = new(memory);

    public override int Count => _entries.Length;

    public override Unit Unit => Viewed.Unit;

    public override bool FitIn128Bits => Viewed.FitIn128Bits;

    protected Flows Viewed { get; private set; } = null!;

    public void Begin(Flows viewed)
    {
        Viewed = viewed;
        _cells.Clear();
        _entries.Clear();
    }

    public void Add(int row, int column, int entry)
    {
        _cells.Add(((long)row << 32) + column);
        _entries.Add(entry);
    }

    /// <summary>For cells that were not added in order.</summary>
    public void Sort() => _cells.Span.Sort(_entries.Span);

    public override (int Row, int Column) CellOf(int entry) => ((int)(_cells[entry] >> 32), (int)_cells[entry]);

    public override Int128 Units(int entry) => Viewed.Units(_entries[entry]);

    public override BigInteger AllUnits(int entry) => Viewed.AllUnits(_entries[entry]);

    public override Number Leftover(int node) => Viewed.Leftover(node);
}
