namespace Dnepsa.Files.Tables;

/// <summary>Writes a solved network's arcs as they now are, each with its flow, the flow's cost and the reduced cost.</summary>
internal sealed class ArcWriter(TableWriter output, SolvedArcs solved)
{
    private static readonly string[] AddedHeaders = ["flow", "flow_cost", "reduced_cost"];
    private static readonly string[] RangeHeaders = ["least_cost", "most_cost"];

    // In the order of an arc table's Layout.Numbers.
    private static readonly Role[] NumberRoles = [Role.Cost, Role.Capacity, Role.Lower, Role.Quadratic];

    private readonly Network _network = solved.Network;

    /// <summary>For a network that came from no table.</summary>
    public void WriteNew()
    {
        ArcRows rows = _network.Rows;
        bool hasQuadratics = _network.HasQuadratics;
        string[] headers = ["from", "to", "cost", "capacity", "lower"];
        WriteHeader(hasQuadratics ? [.. headers, Roles.NameOf(Role.Quadratic)] : headers);
        for (int row = 0; row < rows.Count; row++)
        {
            Arc arc = _network.GetArc(row);
            output.Name(_network.Labels[arc.Tail]).Name(_network.Labels[arc.Head]);
            output.Number(_network.AsGiven(arc.Cost)).Number(arc.Upper).Number(arc.Lower);
            if (hasQuadratics)
            {
                output.Number(_network.GetQuadratic(row));
            }

            EndRow(row, rows.ReverseOf(row));
        }
    }

    /// <summary>
    /// Writes a table back. A cell stays as it was typed unless its arc has changed. A new arc gets a new row, and a
    /// kind of bound that the table lacked a new column.
    /// </summary>
    /// <exception cref="ArgumentException">No table can state the network. Nothing has been written.</exception>
    public void WriteBack(ArcTable table)
    {
        (ArcRows rows, int arcsRead, long edits) = table.AsRead;
        bool isEdited = _network.Edits.Now.Arcs != edits || _network.ArcCount != arcsRead;
        List<string> headers = [.. table.Sheet.Headers];
        int[] numbers = [.. table.Layout.Numbers];
        if (isEdited)
        {
            CheckCanBeStated(table);
            AddLackingColumns(headers, numbers);
        }

        WriteHeader([.. headers]);
        using Rows cells = new(table.Sheet, table.Layout) { GivenMark = table.GivenMark };
        for (int row = 0; cells.MoveNext(); row++)
        {
            Term[] typed =
                isEdited || !output.KeepsSpelling ? [.. InOrder(table.NumbersOf(cells)), table.QuadraticOf(cells)] : [];
            for (int column = 0; column < headers.Count; column++)
            {
                int end = Array.IndexOf(table.Layout.Names, column);
                int number = Array.IndexOf(numbers, column);
                if (end >= 0)
                {
                    string name = _network.Labels[end == 0 ? _network.Tails[row] : _network.Heads[row]];
                    output.Name(cells.Name(column).SequenceEqual(name) ? cells.Label(column) : name);
                }
                else if (number < 0)
                {
                    output.Copy(column == table.Directions.Column ? cells.Value(column) : cells[column]);
                }
                else if (typed is [] || (output.KeepsSpelling && AreEqual(typed[number], NumbersOf(row)[number])))
                {
                    output.Copy(cells.Value(column));
                }
                else
                {
                    WriteNumber(row, number);
                }
            }

            EndRow(row, rows.ReverseOf(row));
        }

        for (int arc = arcsRead; arc < _network.ArcCount; arc++)
        {
            WriteNewRow(table, arc, headers.Count, numbers);
        }
    }

    private static Term[] InOrder((Term Cost, Term Upper, Term Lower) arc) => [arc.Cost, arc.Upper, arc.Lower];

    private static bool AreEqual(Term first, Term second) =>
        first == second || (first.IsInfinite == second.IsInfinite && first.ToNumber() == second.ToNumber());

    private Term[] NumbersOf(int arc) =>
        [_network.Costs[arc], _network.Uppers[arc], _network.Data.Lower(arc), _network.QuadraticOf(arc)];

    private void CheckCanBeStated(ArcTable table)
    {
        ArcRows rows = table.AsRead.Rows;
        for (int row = 0; row < rows.Count; row++)
        {
            if (rows.ReverseOf(row) is { } reverse && !AreOneEdge(row, reverse))
            {
                throw new ArgumentException(
                    $"Arcs {row} and {reverse} are the two ways of one undirected row, which cannot show them now that "
                        + "they differ, or have a negative cost or a lower bound."
                );
            }
        }

        HashSet<string> names = [.. _network.Labels.Names!];
        for (int node = names.Count; node < _network.NodeCount; node++)
        {
            if (names.Contains(_network.Labels[node]))
            {
                throw new ArgumentException(
                    $"The added node {node} would be written as '{_network.Labels[node]}', which is another's name."
                );
            }
        }

        if (_network.ArcCount > table.AsRead.Arcs && table.Directions.AreAllUndirected)
        {
            throw new ArgumentException(
                "An added arc runs one way, but every row of this table is read as running both."
            );
        }
    }

    private bool AreOneEdge(int arc, int reverse) =>
        (_network.Tails[arc], _network.Heads[arc]) == (_network.Heads[reverse], _network.Tails[reverse])
        && NumbersOf(arc).Zip(NumbersOf(reverse), AreEqual).All(isSame => isSame)
        && _network.WhyNotUndirected(arc) is null;

    private void AddLackingColumns(List<string> headers, int[] numbers)
    {
        Term[] absent = [0, Term.Infinite, 0, 0];
        for (int number = 0; number < numbers.Length; number++)
        {
            IEnumerable<Term> values = Enumerable.Range(0, _network.ArcCount).Select(arc => NumbersOf(arc)[number]);
            if (numbers[number] == Roles.None && values.Any(value => !AreEqual(value, absent[number])))
            {
                numbers[number] = headers.Count;
                headers.Add(Unused(Roles.NameOf(NumberRoles[number]), headers));
            }
        }
    }

    private static string Unused(string name, IEnumerable<string> headers)
    {
        string free = name;
        for (int suffix = 2; headers.Contains(free, StringComparer.OrdinalIgnoreCase); suffix++)
        {
            free = $"{name}_{suffix}";
        }

        return free;
    }

    private void WriteHeader(string[] headers)
    {
        string[] added = solved.Ranges is null ? AddedHeaders : [.. AddedHeaders, .. RangeHeaders];
        foreach (string header in headers.Concat(added.Select(name => Unused(name, headers))))
        {
            output.Text(header);
        }

        output.EndRow();
    }

    private void WriteNewRow(ArcTable table, int arc, int columns, int[] numbers)
    {
        for (int column = 0; column < columns; column++)
        {
            int end = Array.IndexOf(table.Layout.Names, column);
            int number = Array.IndexOf(numbers, column);
            if (end >= 0)
            {
                output.Name(_network.Labels[end == 0 ? _network.Tails[arc] : _network.Heads[arc]]);
            }
            else if (number >= 0)
            {
                WriteNumber(arc, number);
            }
            else
            {
                output.Text(column == table.Directions.CertainColumn ? "directed" : "");
            }
        }

        EndRow(arc, reverse: null);
    }

    // An unlimited capacity is an empty cell.
    private void WriteNumber(int arc, int number)
    {
        Term value = NumbersOf(arc)[number];
        if (value.IsInfinite)
        {
            output.Text(NumberRoles[number] == Role.Cost ? "inf" : "");
        }
        else
        {
            output.Number(value.ToNumber());
        }
    }

    private void EndRow(int arc, int? reverse)
    {
        Number flow = solved.FlowOf(arc);
        Number price = _network.MeanCost(arc, flow);
        Number reducedCost = solved.ReducedCostOf(arc);
        if (reverse is { } back)
        {
            // Both are those of the direction that is used, or is the nearer to being used.
            flow -= solved.FlowOf(back);
            price = flow.Sign * _network.MeanCost(arc, Number.Abs(flow));
            reducedCost = Number.Min(reducedCost, solved.ReducedCostOf(back));
        }

        output.Number(flow).Number(_network.AsGiven(flow * price)).Number(_network.AsGiven(reducedCost));
        if (solved.Ranges is { } ranges)
        {
            output.Number(ranges[arc].Least).Number(ranges[arc].Most);
        }

        output.EndRow();
    }
}
