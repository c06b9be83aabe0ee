using System.Globalization;
using System.Text;
using System.Text.Json;
using Dnepsa.Cli.Counters;

namespace Dnepsa.Cli.Output;

/// <summary>What the counters read over one solve.</summary>
internal sealed record CounterReport(IReadOnlyList<CounterReading> Readings, long Pivots)
{
    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("counters");
        foreach (CounterReading reading in Readings)
        {
            json.WritePropertyName(reading.Name);
            if (reading.Count is { } count)
            {
                json.WriteStartObject();
                json.WriteNumber("total", count);
                json.WriteNumber("per_pivot", Math.Round(PerPivot(count), 3));
                json.WriteEndObject();
            }
            else
            {
                json.WriteNullValue();
            }
        }

        json.WriteEndObject();
    }

    public override string ToString()
    {
        StringBuilder text = new($"{"counter", -16}{"solve", 16}{"per pivot", 14}   ({Pivots} pivots)\n");
        foreach (CounterReading reading in Readings.Where(reading => reading.Count is not null))
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"{reading.Name, -16}{reading.Count, 16}{PerPivot(reading.Count!.Value), 14:F2}\n"
            );
        }

        foreach (
            IGrouping<string?, CounterReading> missing in Readings
                .Where(reading => reading.Count is null)
                .GroupBy(reading => reading.Fault)
        )
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"Not available: {string.Join(", ", missing.Select(reading => reading.Name))}: {missing.Key}.\n"
            );
        }

        return text.Append(CounterReading.Scope).Append('\n').ToString();
    }

    private double PerPivot(long count) => (double)count / Math.Max(1, Pivots);
}
