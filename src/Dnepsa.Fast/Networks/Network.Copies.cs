using Dnepsa.Networks;

namespace Dnepsa;

// Copying, saving and loading.
public sealed partial class Network
{
    /// <summary>Reads a network that <see cref="Save(string)"/> wrote, in this release or an earlier one.</summary>
    /// <exception cref="FormatException">The file is damaged, of a later version, or no saved network.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Network Load(string path)
    {
        using Stream stream = UserFile.OpenRead(path);
        Network network = new();
        new NetworkReader(stream, path).Read(network);
        return network;
    }

    /// <summary>The same from the rest of a stream, which stays open.</summary>
    public static Network Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Network network = new();
        new NetworkReader(stream, nameof(stream)).Read(network);
        return network;
    }

    /// <summary>Writes all that the network is. The file is replaced whole, or stays as it was.</summary>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => UserFile.Replace(path, Save);

    /// <summary>The same to a stream, which stays open.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        new NetworkWriter(stream).Write(this);
    }

    /// <summary>An independent copy, which gives new nodes and arcs the numbers that this one would.</summary>
    public Network Clone()
    {
        Network copy = new();
        copy.CopyFrom(this);
        return copy;
    }

    /// <summary>Starts over as a copy of another.</summary>
    internal void CopyFrom(Network other)
    {
        SetEnds(other.Tails, other.Heads);
        foreach ((DecimalColumn own, DecimalColumn theirs) in Columns.Zip(other.Columns))
        {
            own.CopyFrom(theirs.Integers, theirs.Terms);
        }

        Kind = other.Kind;
        Labels = other.Labels;
        ImpliedRule = other.ImpliedRule;
        IsOfMatrix = other.IsOfMatrix;
        IsNegated = other.IsNegated;
        HasTerminals = other.HasTerminals;
        SetRows(other.Rows.Count, other.Rows.Undirected);
        if (other.Vacancies is { } vacancies)
        {
            SetVacancies(vacancies.Nodes, vacancies.Arcs, vacancies.ListHalves());
        }
    }

    /// <summary>Starts over without nodes, and with these arcs' ends. The caller must fill the columns.</summary>
    internal void SetEnds(ReadOnlySpan<int> tails, ReadOnlySpan<int> heads)
    {
        Reset(0, 0, hasLowers: false);
        _tails.CopyFrom(tails);
        _heads.CopyFrom(heads);
    }

    internal void SetRows(int count, int[] undirected) =>
        _rows = undirected.Length == 0 ? null : new ArcRows(this, count, undirected);

    internal void SetVacancies(ReadOnlySpan<int> nodes, ReadOnlySpan<int> arcs, ReadOnlySpan<int> halves)
    {
        _idleVacancies ??= new Vacancies(_memory);
        _idleVacancies.Restore(this, nodes, arcs, halves);
        _vacancies = _idleVacancies;
    }
}
