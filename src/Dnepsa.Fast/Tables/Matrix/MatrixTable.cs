using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa.Tables;

/// <summary>
/// Fills a network from a cost matrix, with an arc for each cell that is not empty, row by row. Without supplies from
/// its margins or from elsewhere, it is an assignment.
/// </summary>
internal sealed class MatrixTable : IArcSource
{
    private readonly MatrixFrame _frame;
    private readonly Network _network;
    private readonly NameIndex _nodes;
    private readonly Remarks _remarks;
    private readonly TableOptions _options;
    private readonly bool _hasOtherSupplies;
    private int[] _rowNodes = [];
    private int[] _columnNodes = [];

    public MatrixTable(
        Sheet sheet,
        Roles roles,
        Network network,
        NameIndex nodes,
        Remarks remarks,
        TableOptions options,
        bool hasOtherSupplies
    )
    {
        Sheet = sheet;
        _frame = new MatrixFrame(sheet, roles);
        _network = network;
        _nodes = nodes;
        _remarks = remarks;
        _options = options;
        _hasOtherSupplies = hasOtherSupplies;
        Mark = options.DecimalMark;
    }

    public Sheet Sheet { get; }

    public char? Mark { get; private set; }

    private bool HasMargin => _frame.RowSign != 0 || _frame.ColumnSign != 0;

    // Goods go from the rows to the columns, unless the margins say otherwise.
    private bool IsReversed => _frame.RowSign < 0 || _frame.ColumnSign > 0;

    private int MarginColumn => _frame.FirstColumn + _columnNodes.Length;

    public void Read()
    {
        if (_options.Undirected)
        {
            throw new ArgumentException("--undirected is for a list of arcs, not for a cost matrix.");
        }

        if (HasMargin && (_frame.RowSign == 0 || _frame.ColumnSign == 0) && !_hasOtherSupplies)
        {
            string lacking = _frame.RowSign == 0 ? "column" : "row";
            string role = _frame.RowSign + _frame.ColumnSign > 0 ? "demand" : "supply";
            throw Sheet.Error(
                $"the last {lacking} is not the {role}. Name it with --column {role}=NAME, or give --nodes"
            );
        }

        NumberNodes();
        _network.IsNegated = _options.Maximize;
        using Rows rows = new(Sheet, _frame.Layout) { GivenMark = Mark, Remarks = _remarks };
        for (int row = 0; rows.MoveNext(); row++)
        {
            if (row < _rowNodes.Length)
            {
                ReadCosts(rows, row);
            }
            else
            {
                ReadLastRow(rows);
            }
        }

        Mark ??= rows.Mark;
        if (!HasMargin)
        {
            CheckForUnnamedMargins();
        }

        if (!HasMargin && !_hasOtherSupplies)
        {
            MakeAssignment();
        }
    }

    /// <summary>Writes the table back with each arc's flow in place of its cost.</summary>
    public void Write(TableWriter output, Func<int, Number> flowOf)
    {
        if (!Sheet.Header.IsAbsent)
        {
            Array.ForEach(Sheet.Headers, header => output.Copy(header));
            output.EndRow();
        }

        using Rows rows = new(Sheet, _frame.Layout);
        int arc = 0;
        for (int row = 0; rows.MoveNext(); row++)
        {
            for (int column = 0; column < Sheet.Headers.Length; column++)
            {
                if (row >= _rowNodes.Length || column < _frame.FirstColumn || column >= MarginColumn)
                {
                    output.Copy(rows[column]);
                    continue;
                }

                bool isOpen =
                    arc < _network.ArcCount && EndsOf(row, column) == (_network.Tails[arc], _network.Heads[arc]);
                output.Number(isOpen ? flowOf(arc) : (Number?)null);
                arc += isOpen ? 1 : 0;
            }

            output.EndRow();
        }
    }

    // Supplies from elsewhere go by name, so there a name is one node. Otherwise the two sides are apart.
    private void NumberNodes()
    {
        _rowNodes = [.. _frame.RowNames.Select(NodeOf)];
        HashSet<string> taken = [.. _frame.RowNames, .. _frame.ColumnNames];
        bool areApart = HasMargin || !_hasOtherSupplies;
        string? shared = _frame.ColumnNames.Find(name => _nodes.Find(name) >= 0);
        if (shared is not null && !areApart)
        {
            _remarks.Add(
                $"{Sheet.Place(Sheet.Header.Line)}: '{shared}' is a row and a column. It is one node, and goods may pass through it."
            );
        }

        _columnNodes = [.. _frame.ColumnNames.Select(name => NodeOf(areApart ? Apart(name) : name))];
        InputErrors.CheckSize(_nodes.Names.Count, (long)_rowNodes.Length * _columnNodes.Length);
        _network.Supplies.Resize(_nodes.Names.Count);

        string Apart(string name)
        {
            if (_nodes.Find(name) < 0)
            {
                return name;
            }

            do
            {
                name += " (column)";
            } while (!taken.Add(name));
            return name;
        }
    }

    private int NodeOf(string name)
    {
        _nodes.Enqueue(name);
        return _nodes.Resolve()[0];
    }

    private (int Tail, int Head) EndsOf(int row, int column)
    {
        int other = _columnNodes[column - _frame.FirstColumn];
        return IsReversed ? (other, _rowNodes[row]) : (_rowNodes[row], other);
    }

    private void ReadCosts(Rows rows, int row)
    {
        if (rows.IsShort)
        {
            _remarks.Add(
                "are short",
                $"{Sheet.Place(rows.Line)}: the row is short. The cells that it lacks are forbidden."
            );
        }

        for (int column = _frame.FirstColumn; column < MarginColumn; column++)
        {
            Term cost = rows.TryDigits(column, absent: -1, out long whole) ? whole : CostAt(rows, column);
            if (!cost.IsInfinite)
            {
                (int tail, int head) = EndsOf(row, column);
                _network.Append(tail, head, _options.Maximize ? -cost : cost, Term.Infinite, 0);
            }
        }

        if (_frame.RowSign != 0)
        {
            SetAmount(rows, MarginColumn, _rowNodes[row], _frame.RowSign);
        }
    }

    private Term CostAt(Rows rows, int column)
    {
        Term cost = rows.Number(column, ifEmpty: Term.Infinite, mayBeInfinite: true);
        return cost.IsInfinite && cost.Sign < 0 && !_options.Maximize
            ? throw rows.Error(column, "the cost must be finite")
            : cost;
    }

    // Its last cell, which is often a total, is not read.
    private void ReadLastRow(Rows rows)
    {
        foreach ((int index, int node) in _columnNodes.Index())
        {
            SetAmount(rows, _frame.FirstColumn + index, node, _frame.ColumnSign);
        }
    }

    private void SetAmount(Rows rows, int column, int node, int sign)
    {
        Term amount = rows.Number(column, ifEmpty: null, mayBeInfinite: true);
        if (amount.Sign < 0)
        {
            throw rows.Error(column, "a matrix's supply or demand must not be negative");
        }

        _network.Supplies.Set(node, sign > 0 ? amount : -amount);
    }

    // Margins under unknown names give themselves away: they are full, their sums agree, and the corner is empty or the
    // sum.
    private void CheckForUnnamedMargins()
    {
        if (
            _frame.AreMarginsChosen
            || _frame.RowNames[^1] == _frame.ColumnNames[^1]
            || Math.Min(_rowNodes.Length, _columnNodes.Length) < 3
        )
        {
            return;
        }

        (int lastRow, int lastColumn) = (_rowNodes[^1], _columnNodes[^1]);
        List<Number> ofRow = [];
        List<Number> ofColumn = [];
        Number? corner = null;
        for (int arc = 0; arc < _network.ArcCount; arc++)
        {
            bool isInRow = _network.Tails[arc] == lastRow;
            bool isInColumn = _network.Heads[arc] == lastColumn;
            if (isInRow && isInColumn)
            {
                corner = _network.Costs[arc].ToNumber();
            }
            else if (isInRow || isInColumn)
            {
                (isInRow ? ofRow : ofColumn).Add(_network.Costs[arc].ToNumber());
            }
        }

        bool areFull = ofRow.Count == _columnNodes.Length - 1 && ofColumn.Count == _rowNodes.Length - 1;
        Number total = ofRow.Aggregate((Number)0, (sum, cost) => sum + cost);
        bool agree = total.Sign != 0 && total == ofColumn.Aggregate((Number)0, (sum, cost) => sum + cost);
        if (areFull && agree && (corner is null || corner == total))
        {
            throw _frame.UnnamedMargins(
                Sheet.Header.Line,
                MarginColumn - 1,
                "the last column and the last row have the same sum"
            );
        }
    }

    // Every row or every column is paired, whichever are fewer.
    private void MakeAssignment()
    {
        Array.ForEach(_rowNodes, node => _network.Supplies.Set(node, 1));
        Array.ForEach(_columnNodes, node => _network.Supplies.Set(node, -1));
        if (_rowNodes.Length != _columnNodes.Length)
        {
            _network.ImpliedRule =
                _rowNodes.Length > _columnNodes.Length ? SupplyRule.SupplyAtMost : SupplyRule.DemandAtMost;
        }
    }
}
