using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Dnepsa.Cli.Output;

/// <summary>Writes an outcome as one line of JSON. docs/formats.md describes the fields.</summary>
internal static class SolutionJson
{
    private const int FlushSize = 1 << 16;

    public static void Write(Outcome outcome, Stream stream, bool arrays)
    {
        using Utf8JsonWriter json = new(
            stream,
            new JsonWriterOptions { SkipValidation = true, Encoder = JavaScriptEncoder.Default }
        );
        Solution solution = outcome.Solution;
        json.WriteStartObject();

        // Bytes of a name that are not UTF-8 become U+FFFD, as JSON cannot hold them.
        json.WriteString("file", Encoding.UTF8.GetBytes(outcome.File));
        json.WriteNumber("problem", outcome.Problem);
        json.WriteString("status", outcome.Error is null ? Names.Statuses[(int)solution.Status] : "error");
        if (outcome.ExitCode == ExitCode.Optimal)
        {
            Write(json, "cost", outcome.Cost);
            if (outcome.Value is { } value)
            {
                Write(json, "value", value);
            }

            json.WriteNumber("error_bound", solution.ErrorBound);
            json.WriteNumber("round_off", solution.RoundOff);
        }
        else
        {
            json.WriteString("message", Encoding.UTF8.GetBytes(outcome.Message));
        }

        if (outcome.Error is null)
        {
            json.WriteNumber("pivots", solution.Pivots);
            json.WriteString("algorithm", Names.Algorithms[(int)solution.Algorithm]);
            WriteDetails(json, outcome, arrays);
            WriteAnswers(json, outcome);
        }

        outcome.Counters?.Write(json);
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    private static void WriteDetails(Utf8JsonWriter json, Outcome outcome, bool arrays)
    {
        Solution solution = outcome.Solution;
        if (solution.Status == SolveStatus.Limit)
        {
            json.WriteString(
                "stopped_by",
                Names.StopReasons[(int)(outcome.Network is null ? StopReason.Cancelled : solution.StopReason)]
            );
        }
        else if (arrays && solution.Status == SolveStatus.Optimal)
        {
            WriteFlows(json, outcome);
            if (outcome.Labels.Names is not null)
            {
                WriteNodes(json, outcome, Enumerable.Range(0, outcome.Places), "names");
            }

            Write(json, "potentials", outcome.Places, outcome.PotentialAt);
            if (outcome.HasLeftovers)
            {
                Write(json, "leftovers", outcome.Places, outcome.LeftoverAt);
            }
        }
        else if (arrays)
        {
            json.WriteStartObject("proof");
            WriteProof(json, outcome);
            json.WriteEndObject();
        }
    }

    private static void WriteProof(Utf8JsonWriter json, Outcome outcome)
    {
        Solution solution = outcome.Solution;
        if (solution.Status == SolveStatus.Infeasible)
        {
            json.WriteString("kind", Names.Infeasibilities[(int)solution.Infeasibility]);
            Write(json, "shortfall", solution.Shortfall);
            WritePlaces(json, outcome.Labels, outcome.CutPlaces, "nodes");
            WriteLimits(json, outcome);
            return;
        }

        json.WriteString("kind", solution.IsPath ? "path" : "cycle");
        WriteNodes(json, outcome, solution.CycleNodes.ToArray());
        Write(json, "arcs", solution.Cycle.Length, i => outcome.NumberOf(solution.Cycle[i]));
        WriteFlows(json, outcome);
    }

    private static void WriteLimits(Utf8JsonWriter json, Outcome outcome)
    {
        json.WriteStartArray("limits");
        foreach (CutArc arc in outcome.Solution.GetCutArcs())
        {
            json.WriteStartObject();
            json.WriteNumber("arc", outcome.NumberOf(arc.Arc));
            WriteNodes(json, outcome, [arc.Tail, arc.Head]);
            Write(json, arc.IsLower ? "lower" : "capacity", arc.Bound);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteEnds(Utf8JsonWriter json, string name, IEnumerable<Number?> ends)
    {
        json.WriteStartArray(name);
        foreach (Number? end in ends)
        {
            if (end is { } finite)
            {
                Write(json, finite);
            }
            else
            {
                json.WriteNullValue();
            }
        }

        json.WriteEndArray();
    }

    private static void WriteAnswers(Utf8JsonWriter json, Outcome outcome)
    {
        if (outcome.Ranges is { } ranges)
        {
            WriteEnds(json, "least_costs", ranges.Select(range => range.Least));
            WriteEnds(json, "most_costs", ranges.Select(range => range.Most));
        }

        if (outcome.MinCut is { } cut)
        {
            json.WriteStartObject("cut");
            WriteNodes(json, outcome, cut.Nodes);
            int[] arcs = outcome.CutArcs;
            Write(json, "arcs", arcs.Length, i => outcome.NumberOf(arcs[i]));
            json.WriteEndObject();
        }

        if (outcome.Paths is { } paths)
        {
            json.WriteStartArray("paths");
            foreach (FlowPath path in paths)
            {
                json.WriteStartObject();
                Write(json, "amount", path.Amount);
                WriteNodes(json, outcome, path.Nodes);
                Write(json, "arcs", path.Arcs.Count, i => outcome.NumberOf(path.Arcs[i]));
                Write(json, "cost", path.Cost);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    }

    private static void WriteNodes(
        Utf8JsonWriter json,
        Outcome outcome,
        IEnumerable<int> nodes,
        string name = "nodes"
    ) =>
        WritePlaces(
            json,
            outcome.Labels,
            nodes.Select(node => outcome.Labels.NumberOf(node) - outcome.Labels.First),
            name
        );

    private static void WritePlaces(Utf8JsonWriter json, NodeLabels labels, IEnumerable<int> places, string name)
    {
        json.WriteStartArray(name);
        foreach (int place in places)
        {
            if (labels.Names is null)
            {
                Write(json, place + labels.First);
            }
            else
            {
                json.WriteStringValue(labels[place]);
            }
        }

        json.WriteEndArray();
    }

    private static void WriteFlows(Utf8JsonWriter json, Outcome outcome)
    {
        ReadOnlySpan<long> whole = outcome.WholeFlows;
        json.WriteStartArray("flows");
        for (int row = 0; row < outcome.Rows.Count; row++)
        {
            Write(json, whole.IsEmpty ? outcome.FlowOf(row) : whole[row]);
        }

        json.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter json, string name, int count, Func<int, Number> element)
    {
        json.WriteStartArray(name);
        for (int i = 0; i < count; i++)
        {
            Write(json, element(i));
        }

        json.WriteEndArray();
    }

    private static void Write(Utf8JsonWriter json, string name, Number value)
    {
        json.WritePropertyName(name);
        Write(json, value);
    }

    private static void Write(Utf8JsonWriter json, Number value)
    {
        if (value.IsInt64)
        {
            json.WriteNumberValue((long)value);
        }
        else
        {
            json.WriteRawValue(value.ToString(), skipInputValidation: true);
        }

        if (json.BytesPending > FlushSize)
        {
            json.Flush();
        }
    }
}
