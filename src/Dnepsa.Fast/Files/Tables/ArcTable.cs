namespace Dnepsa.Files.Tables;

/// <summary>Fills a network from a table of arcs. Nodes are numbered as the arcs first name them.</summary>
internal sealed class ArcTable : IArcSource
{
    private readonly Network _network;
    private readonly NameIndex _nodes;
    private readonly Remarks _remarks;
    private readonly int _from;
    private readonly int _to;
    private readonly int _cost;
    private readonly int _capacity;
    private readonly int _lower;
    private readonly int _quadratic;
    private readonly Directions _directions;
    private CellRange _range;

    public ArcTable(Sheet sheet, Network network, NameIndex nodes, Remarks remarks, TableOptions options)
    {
        Sheet = sheet;
        _network = network;
        _nodes = nodes;
        _remarks = remarks;
        _from = sheet.Find(Role.From, isRequired: true);
        _to = sheet.Find(Role.To, isRequired: true);
        if (options.Blocks is [var block, ..])
        {
            throw block.Error("--cells is for a matrix, and this is a list of arcs. Name its columns with --column");
        }

        _cost = sheet.Find(Role.Cost, isRequired: !options.MayLackCosts);
        _capacity = sheet.Find(Role.Capacity);
        _lower = sheet.Find(Role.Lower);
        _quadratic = sheet.Find(Role.Quadratic);
        _directions = new Directions(sheet, options.Undirected);
        Layout = new Layout(Names: [_from, _to], Numbers: [_cost, _capacity, _lower, _quadratic], Required: _cost);
        GivenMark = options.DecimalMark;
        Mark = GivenMark;
    }

    public Sheet Sheet { get; }

    public Layout Layout { get; }

    public char? GivenMark { get; }

    public char? Mark { get; private set; }

    /// <summary>Which arcs the rows stood for, how many arcs there were, and how many edits they had had.</summary>
    public (ArcRows Rows, int Arcs, long Edits) AsRead { get; private set; }

    public Directions Directions => _directions;

    public string Reading => $"{_range} as a list of {_network.Rows.Count} arcs";

    /// <summary>A row's cost and bounds, as they stand in the table.</summary>
    public (Term Cost, Term Upper, Term Lower) NumbersOf(Rows rows)
    {
        Term cost = _cost == Roles.None ? 0 : rows.Number(_cost, ifEmpty: null, mayBeInfinite: true);
        Term lower = rows.Number(_lower, ifEmpty: 0);
        Term upper = rows.Number(_capacity, ifEmpty: Term.Infinite, mayBeInfinite: true);
        if (cost.IsInfinite && (cost.Sign < 0 || lower.Sign != 0))
        {
            throw rows.Error(_cost, "the number must be finite, or be inf to close an arc that has no lower bound");
        }

        return (cost, upper, lower);
    }

    public Term QuadraticOf(Rows rows)
    {
        Term quadratic = _quadratic == Roles.None ? 0 : rows.Number(_quadratic, ifEmpty: 0);
        return quadratic.Sign >= 0 ? quadratic : throw rows.Error(_quadratic, "a quadratic cost must not be negative");
    }

    public void Write(TableWriter output, SolvedArcs solved) => new ArcWriter(output, solved).WriteBack(this);

    public void Read()
    {
        Dictionary<Role, int> numeric = new()
        {
            [Role.Capacity] = _capacity,
            [Role.Cost] = _cost,
            [Role.Lower] = _lower,
        };
        UnreadColumns unread = new(Sheet, numeric, [_from, _to, _quadratic, _directions.CertainColumn])
        {
            DirectionColumn = _directions.Column,
        };
        List<int> undirected = [];
        using Rows rows = new(Sheet, Layout) { GivenMark = Mark, Remarks = _remarks };
        _network.Reserve(Math.Min(Sheet.Text.Bytes.Count((byte)'\n'), 1 << 26));
        (int firstRow, int lastRow) = (int.MaxValue, 0);
        while (rows.MoveNext())
        {
            lastRow = rows.Row;
            firstRow = Math.Min(firstRow, lastRow);
            if (_nodes.IsFull)
            {
                SetNewEnds();
            }

            _nodes.Enqueue(rows.Name(_from));
            _nodes.Enqueue(rows.Name(_to));
            AppendArc(rows);
            if (QuadraticOf(rows) is { Sign: > 0 } quadratic)
            {
                _network.Quadratics.Set(_network.ArcCount - 1, quadratic);
            }

            unread.Observe(rows);
            if (_directions.IsUndirected(rows))
            {
                CheckUndirected(rows);
                undirected.Add(_network.ArcCount - 1);
            }
        }

        if (_network.ArcCount == 0)
        {
            throw Sheet.Error("there are no arcs under the header");
        }

        SetNewEnds();
        InputErrors.CheckSize(_nodes.Names.Count, _network.ArcCount);
        _network.Supplies.Resize(_nodes.Names.Count);
        _network.MakeUndirected([.. undirected]);
        Mark ??= rows.Mark;
        int[] columns = [.. Layout.Names, .. Layout.Numbers.Where(column => column != Roles.None)];
        _range = Sheet.RangeOf(firstRow, lastRow, columns.Min(), columns.Max());
        AsRead = (_network.Rows, _network.ArcCount, _network.Edits.Now.Arcs);
        unread.Report(_remarks);
    }

    // Its ends come later, as names are looked up in batches.
    private void AppendArc(Rows rows)
    {
        if (
            rows.TryDigits(_cost, absent: _cost == Roles.None ? 0 : -1, out long wholeCost)
            && rows.TryDigits(_capacity, absent: Network.Unlimited, out long wholeUpper)
            && rows.TryDigits(_lower, absent: 0, out long wholeLower)
            && wholeLower <= wholeUpper
        )
        {
            _network.Append(0, 0, wholeCost, wholeUpper, wholeLower);
            return;
        }

        (Term cost, Term upper, Term lower) = NumbersOf(rows);
        const string Hint = "For no bound, leave the cell empty";
        if (Network.AreCrossed(lower, upper))
        {
            string cause = $"the capacity {upper.ToNumber()} is below the lower bound {lower.ToNumber()}";
            throw rows.Error(_capacity == Roles.None ? _lower : _capacity, upper == -1 ? $"{cause}. {Hint}" : cause);
        }

        if (upper == -1 || lower == -1)
        {
            string place = rows.Place(upper == -1 ? _capacity : _lower);
            _remarks.Add(
                "have a bound of -1",
                $"{place}: -1 is read as a bound, on a flow that runs backward. {Hint}."
            );
        }

        _network.Append(0, 0, cost, upper, lower);
    }

    private void CheckUndirected(Rows rows)
    {
        int arc = _network.ArcCount - 1;
        if (_network.WhyNotUndirected(arc) is { } cause)
        {
            throw rows.Error(_network.Costs[arc].Sign < 0 ? _cost : _lower, cause);
        }
    }

    private void SetNewEnds()
    {
        ReadOnlySpan<int> ends = _nodes.Resolve();
        int firstArc = _network.ArcCount - (ends.Length / 2);
        for (int i = 0; i < ends.Length / 2; i++)
        {
            _network.Tails[firstArc + i] = ends[2 * i];
            _network.Heads[firstArc + i] = ends[(2 * i) + 1];
        }
    }
}
