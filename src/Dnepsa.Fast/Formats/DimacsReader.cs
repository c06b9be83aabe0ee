using System.Runtime.CompilerServices;
using System.Text;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa.Formats;

/// <summary>Reads the DIMACS problems of a stream, one after another. Memory follows the lines read, never the header.</summary>
internal sealed class DimacsReader(Stream stream, string name) : IDisposable
{
    private const int ShortestArcLine = 8;

    private readonly LineReader _lines = new(stream, name);
    private Store<NodeLine> _nodeLines;
    private Header _header;

    // The next problem's 'p' line, whose reading ended the last problem.
    private byte[]? _nextHeader;
    private bool _hasBegun;
    private bool _failed;

    /// <summary>Whether another problem follows the one just read.</summary>
    public bool HasMore => _nextHeader is not null;

    public void Dispose()
    {
        _lines.Dispose();
        _nodeLines.Free();
    }

    /// <summary>Reads the only problem of the stream.</summary>
    public void ReadOnly(Network network)
    {
        TryRead(network);
        if (HasMore)
        {
            throw _lines.Error("a second problem starts here, but only one was expected");
        }
    }

    /// <summary>
    /// Reads the next problem into an empty network, or returns false after the last. After an error in a problem, it goes
    /// on from the next 'p' line.
    /// </summary>
    public bool TryRead(Network network)
    {
        if (_failed)
        {
            SkipToNextProblem();
        }

        if (_hasBegun && !HasMore)
        {
            return false;
        }

        (_hasBegun, _failed, _header) = (true, true, default);
        _nodeLines.Clear();
        if (_nextHeader is { } header)
        {
            _nextHeader = null;
            ReadLine(header, network);
        }

        while (!HasMore && _lines.TryRead(out ReadOnlySpan<byte> line))
        {
            if (!TryReadPlainArc(line, network))
            {
                ReadLine(line, network);
            }
        }

        Finish(network);
        _failed = false;
        return true;
    }

    // A stream that never had a 'p' line is not DIMACS, and may have no end.
    private void SkipToNextProblem()
    {
        _failed = false;
        while (_header.Line > 0 && !HasMore && !_lines.IsBroken && _lines.TryRead(out ReadOnlySpan<byte> line))
        {
            _nextHeader = line.TrimStart(" \t"u8) is [(byte)'p' or (byte)'P', (byte)' ' or (byte)'\t', ..] ? line.ToArray() : null;
        }
    }

    // Nearly every line is an arc in small integers with single spaces. Anything else, or wrong, takes the careful way.
    private bool TryReadPlainArc(ReadOnlySpan<byte> line, Network network)
    {
        if (line is not [(byte)'a', ..] || network.ArcCount >= _header.Arcs)
        {
            return false;
        }

        int at = 1;
        long lower = 0, upper = 1, cost = 0;
        if (!TryReadPlain(line, ref at, out long tail) || !TryReadPlain(line, ref at, out long head)
            || (_header.Kind == ProblemKind.MinCost && !TryReadPlain(line, ref at, out lower))
            || (_header.Kind != ProblemKind.Assignment && !TryReadPlain(line, ref at, out upper))
            || (_header.Kind != ProblemKind.MaxFlow && !TryReadPlain(line, ref at, out cost)))
        {
            return false;
        }

        upper = upper == -1 && lower >= 0 ? Network.Unlimited : upper;
        if (at < line.Length || (ulong)(tail - 1) >= (ulong)_header.Nodes || (ulong)(head - 1) >= (ulong)_header.Nodes || lower > upper)
        {
            return false;
        }

        network.Append((int)tail - 1, (int)head - 1, cost, upper, lower);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadPlain(ReadOnlySpan<byte> line, ref int at, out long value)
    {
        value = 0;
        if (at + 1 >= line.Length || line[at] is not ((byte)' ' or (byte)'\t'))
        {
            return false;
        }

        bool negative = line[at + 1] == '-';
        int start = at + (negative ? 2 : 1), end = start;
        long magnitude = 0;
        for (; (uint)end < (uint)line.Length && (uint)(line[end] - '0') is var digit and <= 9; end++)
        {
            magnitude = (10 * magnitude) + digit;
        }

        (value, at) = (negative ? -magnitude : magnitude, end);
        return (uint)(end - start - 1) < 18;
    }

    private void ReadLine(ReadOnlySpan<byte> line, Network network)
    {
        Fields fields = new(line, _lines);
        switch (fields.Type)
        {
            case '\0':
                return;
            case 'p' when _header.Line > 0:
                _nextHeader = line.ToArray();
                return;
            case 'p':
                ReadHeader(ref fields, network);
                break;
            case 'n' or 'a' when _header.Line == 0:
                throw _lines.Error($"an '{fields.Type}' line comes before the problem line, such as 'p min NODES ARCS'");
            case 'n':
                ReadNode(ref fields);
                break;
            case 'a':
                ReadArc(ref fields, network);
                break;
            default:
                throw _lines.Error($"a problem has no '{fields.Type}' lines, only 'c', 'p', 'n' and 'a'");
        }
    }

    private void ReadHeader(ref Fields fields, Network network)
    {
        _header = new(_lines.Line, default, 0, 0);
        fields.Form = "p min|asn|max NODES ARCS";
        ReadOnlySpan<byte> word = fields.Word("kind");
        network.Kind = Ascii.EqualsIgnoreCase(word, "min"u8) ? ProblemKind.MinCost
            : Ascii.EqualsIgnoreCase(word, "asn"u8) ? ProblemKind.Assignment
            : Ascii.EqualsIgnoreCase(word, "max"u8) ? ProblemKind.MaxFlow
            : throw _lines.Error($"the problem kind {Fields.Quote(word)} is not 'min', 'asn' or 'max'");
        _header = new(_lines.Line, network.Kind, fields.Whole("node count", 0, Problem.MostNodes), fields.Whole("arc count", 0, Problem.MostArcs));
        fields.End();
        network.Reserve((int)Math.Min(_header.Arcs, _lines.KnownLength / ShortestArcLine));
    }

    private void ReadNode(ref Fields fields)
    {
        fields.Form = _header.Kind switch { ProblemKind.MinCost => "n NODE SUPPLY", ProblemKind.Assignment => "n NODE", _ => "n NODE s|t" };
        int node = fields.Whole("node", 1, _header.Nodes) - 1;
        Term supply = _header.Kind switch
        {
            ProblemKind.MinCost => fields.Number("supply"),
            ProblemKind.Assignment => 1,
            _ => fields.Word("role") switch
            {
                [(byte)'s' or (byte)'S'] => 1,
                [(byte)'t' or (byte)'T'] => -1,
                var role => throw _lines.Error($"the role {Fields.Quote(role)} is not 's' for a source or 't' for a sink"),
            },
        };
        fields.End();
        _nodeLines.Add(new(node, _lines.Line, supply));
    }

    private void ReadArc(ref Fields fields, Network network)
    {
        ProblemKind kind = _header.Kind;
        fields.Form = kind switch
        {
            ProblemKind.MinCost => "a TAIL HEAD LOWER CAPACITY COST",
            ProblemKind.Assignment => "a TAIL HEAD COST",
            _ => "a TAIL HEAD CAPACITY",
        };
        if (network.ArcCount == _header.Arcs)
        {
            throw _lines.Error($"there are more arcs than the {_header.Arcs} that line {_header.Line} declares");
        }

        int tail = fields.Whole("tail node", 1, _header.Nodes) - 1, head = fields.Whole("head node", 1, _header.Nodes) - 1;
        Term lower = kind == ProblemKind.MinCost ? fields.Number("lower bound") : 0;
        Term upper = kind == ProblemKind.Assignment ? 1 : fields.Number("capacity", mayBeInfinite: true);
        Term cost = kind == ProblemKind.MaxFlow ? 0 : fields.Number("cost");
        fields.End();
        upper = upper == -1 && lower.Significand >= 0 ? Term.Infinite : upper;
        if (Network.AreCrossed(lower, upper))
        {
            throw _lines.Error($"the capacity {upper.ToNumber()} is below the lower bound {lower.ToNumber()}");
        }

        network.Append(tail, head, cost, upper, lower);
    }

    private void Finish(Network network)
    {
        if (_header.Line == 0)
        {
            throw _lines.Error(_lines.Line == 0 ? "the file is empty" : "there is no problem line, such as 'p min NODES ARCS'");
        }

        if (network.ArcCount < _header.Arcs)
        {
            throw _lines.Error($"{(HasMore ? "another problem line comes" : "the file ends")} after {network.ArcCount} of the "
                + $"{_header.Arcs} arcs that line {_header.Line} declares: it is truncated, or the count is wrong");
        }

        Span<NodeLine> lines = _nodeLines.Span;
        lines.Sort();
        (bool hasSource, bool hasSink) = (false, false);
        for (int i = 0; i < lines.Length; i++)
        {
            (hasSource, hasSink) = (hasSource || lines[i].Supply == 1, hasSink || lines[i].Supply == -1);
            if (i > 0 && lines[i].Node == lines[i - 1].Node)
            {
                throw _lines.Error($"node {lines[i].Node + 1} was already given on line {lines[i - 1].Line}", lines[i].Line);
            }
        }

        if (_header.Kind == ProblemKind.MaxFlow && !(hasSource && hasSink))
        {
            throw _lines.Error($"a maximum flow problem needs a {(hasSource ? "sink: 'n NODE t'" : "source: 'n NODE s'")}", _header.Line);
        }

        network.Supplies.Reset(_header.Nodes).Fill(_header.Kind == ProblemKind.Assignment ? -1 : 0);
        foreach (NodeLine line in lines)
        {
            network.Supplies.Set(line.Node, line.Supply);
        }
    }

    private readonly record struct Header(long Line, ProblemKind Kind, int Nodes, int Arcs);

    private readonly record struct NodeLine(int Node, long Line, Term Supply) : IComparable<NodeLine>
    {
        public int CompareTo(NodeLine other) => Node != other.Node ? Node.CompareTo(other.Node) : Line.CompareTo(other.Line);
    }
}
