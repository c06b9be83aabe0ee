using System.Runtime.CompilerServices;
using Dnepsa.Memory;

namespace Dnepsa.Matrices;

/// <summary>The cells that carry flow, listed by row and by column. They form a forest, so they are fewer than both together.</summary>
internal unsafe struct Support
{
    public const int None = -1;

    public Buffer<Edge> Edges;
    public Buffer<int> FirstOfRow;
    public Buffer<int> FirstOfColumn;

    private int _spare;
    private int _used;

    // A path adds its cells before it empties others.
    public static long Bytes(int rows, int columns) => (rows + (long)columns) * (4 + (2 * sizeof(Edge)));

    public void Open(ref Arena arena, int rows, int columns)
    {
        (Edges, FirstOfRow, FirstOfColumn) = (arena.Take<Edge>(2 * (rows + columns)), arena.Take<int>(rows), arena.Take<int>(columns));
        FirstOfRow.Span.Fill(None);
        FirstOfColumn.Span.Fill(None);
        (_spare, _used) = (None, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, Int128 amount)
    {
        for (int edge = FirstOfRow[row]; edge != None; edge = Edges[edge].NextOfRow)
        {
            if (Edges[edge].Column == column)
            {
                Edges[edge].Amount += amount;
                return;
            }
        }

        int added = _spare == None ? _used++ : _spare;
        _spare = _spare == None ? None : Edges[added].NextOfRow;
        Edges[added] = new() { Row = row, Column = column, NextOfRow = FirstOfRow[row], NextOfColumn = FirstOfColumn[column], Amount = amount };
        FirstOfRow[row] = FirstOfColumn[column] = added;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(int index, Int128 amount)
    {
        ref Edge edge = ref Edges[index];
        if ((edge.Amount -= amount) != 0)
        {
            return;
        }

        ref int link = ref FirstOfRow[edge.Row];
        for (; link != index; link = ref Edges[link].NextOfRow)
        {
        }

        link = edge.NextOfRow;
        for (link = ref FirstOfColumn[edge.Column]; link != index; link = ref Edges[link].NextOfColumn)
        {
        }

        (link, edge.NextOfRow, _spare) = (edge.NextOfColumn, _spare, index);
    }

    public struct Edge
    {
        public int Row;
        public int Column;
        public int NextOfRow;
        public int NextOfColumn;
        public Int128 Amount;
    }
}
