using System.Globalization;

namespace Dnepsa;

/// <summary>
/// What a user's file calls the nodes of the network that was read from it. A node's <i>place</i> is its position among
/// all that the file declares, from 0.
/// </summary>
/// <param name="First">The number of the first place.</param>
internal sealed record NodeLabels(int First)
{
    public static readonly NodeLabels FromZero = new(0);
    public static readonly NodeLabels FromOne = new(1);

    /// <summary>The nodes that the file declares, if the network leaves some out.</summary>
    public int? Declared { get; init; }

    /// <summary>
    /// If it does, the place of each node, in order. One last node stands for all those that no line mentions.
    /// </summary>
    public int[]? Places { get; init; }

    /// <summary>Each node's name, if the file has names. A node that was added since goes by its number.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    public string this[int node] =>
        node < Names?.Count ? Names[node] : NumberOf(node).ToString(CultureInfo.InvariantCulture);

    /// <summary>
    /// Nodes beyond the network's, such as the textbook algorithms add, are numbered on from the declared ones.
    /// </summary>
    public int NumberOf(int node)
    {
        if (Places is null)
        {
            return First + node;
        }

        if (node <= Places.Length)
        {
            return First + (node < Places.Length ? Places[node] : PlacesOf(node).First());
        }

        return First + Declared!.Value + node - Places.Length - 1;
    }

    public int NodeAt(int place)
    {
        if (Places is null)
        {
            return place;
        }

        var node = Array.BinarySearch(Places, place);
        return node >= 0 ? node : Places.Length;
    }

    /// <summary>How many places the node stands for.</summary>
    public int Weight(int node) => node == Places?.Length ? Declared!.Value - node : 1;

    public IEnumerable<int> PlacesOf(int node) =>
        node == Places?.Length
            ? Enumerable.Range(0, Declared!.Value).Where(place => NodeAt(place) == node)
            : [Places?[node] ?? node];
}
