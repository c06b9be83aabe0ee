namespace Dnepsa.Problems;

/// <summary>A column whose terms are made as they are read.</summary>
internal sealed class ColumnView(int radix, int length, Func<int, Term> read) : RealColumn
{
    public override int Radix => radix;

    public override int Length => length;

    public override Term this[int index] => read(index);
}

/// <summary>A column of a whole-number problem, for the rare one that needs more than its own integers.</summary>
internal sealed class WholeColumn(int length, Func<int, Int128> read) : RealColumn
{
    public override int Radix => 10;

    public override int Length => length;

    public override Term this[int index] => new(read(index), 0);

    public static RealData Of(in Problem problem)
    {
        Column lowers = problem.Lowers;
        Column uppers = problem.Uppers;
        Column costs = problem.Costs;
        Column supplies = problem.Supplies;
        int arcs = problem.GivenArcs;
        int columns = problem.Columns;
        long stride = problem.Stride;
        return new(
            new WholeColumn(lowers.IsEmpty ? 0 : arcs, arc => lowers[arc]),
            new WholeColumn(uppers.IsEmpty ? 0 : arcs, arc => Marked(uppers, arc)),
            new WholeColumn(arcs, arc =>
                columns == 0 ? costs[arc] : Marked(costs, (arc / columns * stride) + (arc % columns))
            ),
            new WholeColumn(problem.GivenNodes, node => supplies[node])
        );

        static Int128 Marked(Column column, long index) => column.IsInfinite(index) ? Int128.MaxValue : column[index];
    }
}
