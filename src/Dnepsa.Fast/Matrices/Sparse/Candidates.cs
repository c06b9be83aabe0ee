using Dnepsa.Memory;

namespace Dnepsa.Matrices;

/// <summary>The cells of a level that are arcs so far, each once.</summary>
internal sealed unsafe class Candidates
{
    /// <summary>The heads are nodes: the columns follow the rows.</summary>
    public Store<int> Tails;
    public Store<int> Heads;
    public Store<double> Costs;

    // A list for each member of the longer side, whose lists are the shorter.
    private Store<int> _first;
    private Store<int> _next;
    private Level _level = null!;

    public int Count => Tails.Length;

    public void Begin(Level level, int expected)
    {
        Free();
        _level = level;
        Tails.Reserve(expected);
        Heads.Reserve(expected);
        Costs.Reserve(expected);
        _next.Reserve(expected);
        _first.Reset(Math.Max(level.Rows, level.Columns)).Fill(-1);
    }

    public void Free()
    {
        _level = null!;
        Tails.Free();
        Heads.Free();
        Costs.Free();
        _first.Free();
        _next.Free();
    }

    public bool Contains(int row, int column)
    {
        int arc = _first[_level.Rows >= _level.Columns ? row : column];
        for (int head = _level.Rows + column; arc >= 0 && (Tails.Pointer[arc] != row || Heads.Pointer[arc] != head);)
        {
            arc = _next.Pointer[arc];
        }

        return arc >= 0;
    }

    public void Add(int row, int column)
    {
        if (!Contains(row, column))
        {
            ref int first = ref _first[_level.Rows >= _level.Columns ? row : column];
            _next.Add(first);
            first = Count;
            Tails.Add(row);
            Heads.Add(_level.Rows + column);
            Costs.Add(_level.Cost(row, column));
        }
    }

    public void Add(Shortlist ofRows, Shortlist ofColumns)
    {
        for (int row = 0; row < _level.Rows; row++)
        {
            foreach ((_, int column) in ofRows[row])
            {
                Add(row, column);
            }
        }

        for (int column = 0; column < _level.Columns; column++)
        {
            foreach ((_, int row) in ofColumns[column])
            {
                Add(row, column);
            }
        }
    }
}
