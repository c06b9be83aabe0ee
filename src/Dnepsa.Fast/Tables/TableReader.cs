using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa.Tables;

/// <summary>Fills a network from a table of arcs and one of nodes. Nodes are numbered as the arcs first name them.</summary>
internal sealed class TableReader(Network network, TableOptions options)
{
    private const int MostRemarks = 5;

    private readonly Roles _roles = new(options.Columns);

    private readonly char? _givenMark = options.DecimalMark is null or '.' or ',' ? options.DecimalMark : throw new ArgumentException("The decimal mark must be a point or a comma.");

    public NameIndex Nodes { get; } = new();

    public List<string> Remarks { get; } = [];

    /// <summary>The decimal mark of the arcs, if they show one.</summary>
    public char? Mark { get; private set; }

    private List<string> Names => Nodes.Names;

    public Sheet ReadArcs(Stream stream, string name, out int[] nameColumns)
    {
        network.Free();
        network.Labels = NodeLabels.FromOne with { Names = Names };
        Sheet sheet = new(stream, name, ref network.TableText, _roles, Role.From, [Role.To]);
        (int from, int to, int cost) = (sheet.Find(Role.From), sheet.Find(Role.To), sheet.Find(Role.Cost, isRequired: !options.MayLackCosts));
        (int capacity, int lower) = (sheet.Find(Role.Capacity), sheet.Find(Role.Lower));
        using Rows rows = new(sheet) { Numeric = [cost, capacity, lower], GivenMark = _givenMark };
        network.Reserve(Math.Min(sheet.Lines, 1 << 26));
        while (rows.MoveNext())
        {
            if (Nodes.IsFull)
            {
                Join();
            }

            Nodes.Enqueue(rows.Name(from));
            Nodes.Enqueue(rows.Name(to));
            if (rows.TryDigits(cost, cost == Roles.None ? 0 : -1, out long price) && rows.TryDigits(capacity, Network.Unlimited, out long upper)
    && rows.TryDigits(lower, 0, out long least) && least <= upper)
            {
                network.Append(0, 0, price, upper, least);
            }
            else
            {
                Append(rows, cost == Roles.None ? 0 : rows.Number(cost, null), capacity, rows.Number(lower, 0));
            }
        }

        Join();
        RemarkOnCase(name);
        InputErrors.CheckSize(Names.Count, network.ArcCount);
        network.Supplies.Resize(Names.Count);
        (Mark, nameColumns) = (_givenMark ?? rows.Mark, [from, to]);
        return network.ArcCount > 0 ? sheet : throw new FormatException($"{name}:{sheet.HeaderLine}: there are no arcs under the header.");
    }

    public void ReadNodes(Stream stream, string name, char separatorOfArcs)
    {
        Store<byte> text = default;
        try
        {
            ReadSupplies(new(stream, name, ref text, _roles, Role.Node, [Role.Supply, Role.Demand]), name, separatorOfArcs);
        }
        finally
        {
            text.Free();
        }
    }

    private void ReadSupplies(Sheet sheet, string name, char separatorOfArcs)
    {
        (int column, int supply, int demand, int joined) = (sheet.Find(Role.Node), sheet.Find(Role.Supply), sheet.Find(Role.Demand), Names.Count);
        using Rows rows = new(sheet) { Numeric = [supply, demand], GivenMark = _givenMark, LikelyMark = sheet.Separator == separatorOfArcs ? Mark : null };
        Dictionary<int, int> lines = [];
        int lonely = 0;
        while (rows.MoveNext())
        {
            Nodes.Enqueue(rows.Name(column));
            int node = Nodes.Resolve()[0];
            if (!lines.TryAdd(node, rows.Line))
            {
                throw rows.Error(column, $"'{Names[node]}' is already on line {lines[node]}");
            }

            Term net = Net(rows, demand, rows.Number(supply, 0, mayBeInfinite: true), rows.Number(demand, 0, mayBeInfinite: true));
            network.Supplies.Set(node, net);
            if (node >= joined && net.Sign != 0 && ++lonely <= MostRemarks)
            {
                Remarks.Add($"{name}:{rows.Line}: '{Names[node]}' has a {(net.Sign > 0 ? "supply" : "demand")} but no arc{Spelling.Suggest(Names[node], Names.Take(joined))}.");
            }
        }

        if (lines.Count == 0)
        {
            throw new FormatException($"{name}:{sheet.HeaderLine}: there are no nodes under the header.");
        }

        if (lonely > MostRemarks)
        {
            Remarks.Add($"So have {lonely - MostRemarks} more nodes.");
        }
    }

    private static Term Net(Rows rows, int column, Term supply, Term demand) =>
        demand.Sign == 0 ? supply
        : supply.Sign == 0 ? -demand
        : !supply.IsInfinite && !demand.IsInfinite && Term.Parse(System.Text.Encoding.UTF8.GetBytes($"{supply.ToNumber() - demand.ToNumber()}"), out Term net) is null ? net
        : throw rows.Error(column, "the supply less the demand is infinite or has too many digits");

    private void Append(Rows rows, Term price, int capacity, Term least)
    {
        Term upper = rows.Number(capacity, Term.Infinite, mayBeInfinite: true);
        network.Append(0, 0, price, !Network.AreCrossed(least, upper) ? upper
            : throw rows.Error(capacity, $"the capacity {upper.ToNumber()} is below the lower bound {least.ToNumber()}"), least);
    }

    // The newest arcs get their ends.
    private void Join()
    {
        ReadOnlySpan<int> ends = Nodes.Resolve();
        for (int i = 0, arc = network.ArcCount - (ends.Length / 2); i < ends.Length; i += 2, arc++)
        {
            (network.Tails[arc], network.Heads[arc]) = (ends[i], ends[i + 1]);
        }
    }

    private void RemarkOnCase(string file)
    {
        HashSet<string> seen = new(Names.Count, StringComparer.OrdinalIgnoreCase);
        if (Names.Find(name => !seen.Add(name)) is { } second && seen.TryGetValue(second, out string? first))
        {
            Remarks.Add($"{file}: '{first}' and '{second}' differ only in case, and are two nodes.");
        }
    }
}
