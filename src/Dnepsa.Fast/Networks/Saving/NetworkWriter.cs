using System.Runtime.InteropServices;
using System.Text;

namespace Dnepsa.Networks;

/// <summary>Writes a network in its own format, which loses nothing.</summary>
internal sealed class NetworkWriter(Stream stream)
{
    // A span of bytes cannot hold the largest columns.
    private const int ElementsAtOnce = 1 << 20;

    private uint _checksum = SavedFormat.FirstChecksum;
    private long _written;

    /// <summary>Returns the number of bytes.</summary>
    public long Write(Network network)
    {
        WriteAll(SavedFormat.Signature);
        WriteAll([SavedFormat.Version, (int)network.Kind, (int)network.ImpliedRule]);
        WriteAll([network.HasTerminals ? 1 : 0, network.IsOfMatrix ? 1 : 0, network.IsNegated ? 1 : 0]);
        WriteList<int>(network.Tails);
        WriteList<int>(network.Heads);
        foreach (DecimalColumn column in network.Columns)
        {
            WriteList(column.Integers);
            WriteList(column.Terms);
        }

        WriteAll([network.Rows.Count]);
        WriteList<int>(network.Rows.Undirected);
        WriteVacancies(network.Vacancies);
        WriteLabels(network.Labels);
        WriteAll([~_checksum]);
        return _written;
    }

    private void WriteVacancies(Vacancies? vacancies)
    {
        WriteAll([vacancies is null ? 0 : 1]);
        if (vacancies is not null)
        {
            WriteList(vacancies.Nodes);
            WriteList(vacancies.Arcs);
            WriteList<int>(vacancies.ListHalves());
        }
    }

    // Only the command leaves nodes out of a network, and it saves none.
    private void WriteLabels(NodeLabels labels)
    {
        WriteAll([labels.First, labels.Names?.Count ?? SavedFormat.Absent]);
        foreach (string name in labels.Names ?? [])
        {
            WriteList<byte>(Encoding.UTF8.GetBytes(name));
        }
    }

    private void WriteList<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        WriteAll([values.Length]);
        WriteAll(values);
    }

    private void WriteAll<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        for (int first = 0; first < values.Length; first += ElementsAtOnce)
        {
            int count = Math.Min(ElementsAtOnce, values.Length - first);
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values.Slice(first, count));
            _checksum = SavedFormat.Extend(_checksum, bytes);
            _written += bytes.Length;
            stream.Write(bytes);
        }
    }
}
