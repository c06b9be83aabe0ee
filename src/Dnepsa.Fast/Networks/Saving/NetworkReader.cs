using System.Runtime.InteropServices;
using System.Text;

namespace Dnepsa.Networks;

/// <summary>
/// Reads a saved network. Memory follows the bytes that are there, never a count. The engines trust a network, so all that
/// its setters would have refused is refused here too, even under a right checksum.
/// </summary>
internal sealed class NetworkReader(Stream stream, string name)
{
    private const int ElementsAtOnce = 1 << 16;

    private uint _checksum = SavedFormat.FirstChecksum;

    /// <exception cref="FormatException">The network is then of no use.</exception>
    public void Read(Network network)
    {
        ReadSignature();
        (var kind, var rule) = ((ProblemKind)ReadInteger(), (SupplyRule)ReadInteger());
        (bool hasTerminals, bool isOfMatrix, bool isNegated) = (
            ReadInteger() != 0,
            ReadInteger() != 0,
            ReadInteger() != 0
        );
        network.SetEnds(ReadList<int>(), ReadList<int>());
        foreach (DecimalColumn column in network.Columns)
        {
            column.CopyFrom(ReadList<long>(), ReadList<Term>());
        }

        (network.Kind, network.ImpliedRule) = (kind, rule);
        (network.HasTerminals, network.IsOfMatrix, network.IsNegated) = (hasTerminals, isOfMatrix, isNegated);
        int rows = ReadInteger();
        int[] undirected = [.. ReadList<int>()];
        int[][]? vacancies =
            ReadInteger() == 0
                ? null
                :
                [
                    [.. ReadList<int>()],
                    [.. ReadList<int>()],
                    [.. ReadList<int>()],
                ];
        network.Labels = ReadLabels();
        uint checksum = ~_checksum;
        Require((uint)ReadInteger() == checksum, "its checksum is wrong");
        Require(stream.ReadByte() < 0, "it goes on after its end");

        CheckShape(network);
        CheckNumbers(network);
        CheckRows(network, rows, undirected);
        network.SetRows(rows, undirected);
        if (vacancies is [var nodes, var arcs, var halves])
        {
            CheckVacancies(network, nodes, arcs, halves);
            network.SetVacancies(nodes, arcs, halves);
        }
    }

    private static bool AreDistinct(int[] numbers, int count) =>
        numbers.All(number => (uint)number < count) && numbers.Distinct().Count() == numbers.Length;

    private static bool IsInRange(Term term) =>
        term.IsInfinite
            ? term.Exponent == 0
            : term.Exponent is >= Term.LeastExponent and <= Term.GreatestExponent
                && term.Significand < Unit.PowerOfTen(Term.MostDigits)
                && term.Significand > -Unit.PowerOfTen(Term.MostDigits);

    private void ReadSignature()
    {
        Span<byte> signature = stackalloc byte[SavedFormat.Signature.Length];
        int length = stream.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false);
        if (!signature[..length].SequenceEqual(SavedFormat.Signature))
        {
            throw new FormatException($"{name}: this is not a saved network, or its start is damaged");
        }

        _checksum = SavedFormat.Extend(_checksum, signature);
        int version = ReadInteger();
        if (version != SavedFormat.Version)
        {
            throw new FormatException(
                $"{name}: its format has the version {version}, and this release reads only {SavedFormat.Version}"
            );
        }
    }

    private NodeLabels ReadLabels()
    {
        NodeLabels labels = ReadInteger() == 0 ? NodeLabels.FromZero : NodeLabels.FromOne;
        int count = ReadInteger();
        List<string> names = [];
        while (names.Count < count)
        {
            names.Add(Encoding.UTF8.GetString(ReadList<byte>()));
        }

        return count == SavedFormat.Absent ? labels : labels with { Names = names };
    }

    private int ReadInteger() => ReadAll<int>(1)[0];

    private ReadOnlySpan<T> ReadList<T>()
        where T : unmanaged => ReadAll<T>(ReadInteger());

    private ReadOnlySpan<T> ReadAll<T>(int count)
        where T : unmanaged
    {
        Require(count >= 0, "a count is negative");
        List<T> values = [];
        while (values.Count < count)
        {
            int first = values.Count;
            CollectionsMarshal.SetCount(values, first + Math.Min(ElementsAtOnce, count - first));
            Span<byte> bytes = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)[first..]);
            Require(
                stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length,
                "it is cut short"
            );
            _checksum = SavedFormat.Extend(_checksum, bytes);
        }

        return CollectionsMarshal.AsSpan(values);
    }

    private void CheckShape(Network network)
    {
        int arcs = network.ArcCount;
        Require(Enum.IsDefined(network.Kind) && Enum.IsDefined(network.ImpliedRule), "its kind is unknown");
        Require(network.NodeCount <= Problem.MostNodes && arcs <= Problem.MostArcs, "it is too large");
        Require(
            network.Heads.Length == arcs
                && network.Costs.Length == arcs
                && network.Uppers.Length == arcs
                && (network.Lowers.Length == arcs || network.Lowers.Length == 0)
                && network.Quadratics.Length <= arcs
                && network.Columns.All(column => column.Integers.IsEmpty || column.Terms.IsEmpty),
            "its lists differ in length"
        );
        for (int half = 0; half < 2 * arcs; half++)
        {
            Require((uint)network.StartOf(half) < network.NodeCount, "an arc ends at no node");
        }
    }

    private void CheckNumbers(Network network)
    {
        foreach (DecimalColumn column in network.Columns)
        {
            foreach (Term term in column.Terms)
            {
                Require(IsInRange(term), "a number is out of range");
            }
        }

        for (int arc = 0; arc < network.ArcCount; arc++)
        {
            (Term cost, Term upper, Term lower) = (network.Costs[arc], network.Uppers[arc], network.Data.Lower(arc));
            Term quadratic = network.QuadraticOf(arc);
            Require(!lower.IsInfinite && upper != -Term.Infinite, "a bound is infinite");
            Require(!Network.AreCrossed(lower, upper), "two bounds are crossed");
            Require(!cost.IsInfinite || (cost.Sign > 0 && lower.Sign == 0), "a closed arc has a lower bound");
            Require(quadratic is { IsInfinite: false, Sign: >= 0 }, "a quadratic cost is negative or infinite");
            Require(
                network.Kind != ProblemKind.MaxFlow || (cost.Sign, lower.Sign, quadratic.Sign) == (0, 0, 0),
                "a maximum flow has a cost or a lower bound"
            );
        }
    }

    private void CheckRows(Network network, int rows, int[] undirected) =>
        Require(
            rows >= 0
                && rows <= network.ArcCount - undirected.Length
                && AreDistinct(undirected, rows)
                && undirected.SequenceEqual(undirected.Order()),
            "its undirected rows are wrong"
        );

    private void CheckVacancies(Network network, int[] nodes, int[] arcs, int[] halves)
    {
        HashSet<int> removedNodes = [.. nodes];
        HashSet<int> removedArcs = [.. arcs];
        Require(
            AreDistinct(nodes, network.NodeCount)
                && AreDistinct(arcs, network.ArcCount)
                && AreDistinct(halves, 2 * network.ArcCount)
                && halves.Length == 2 * (network.ArcCount - arcs.Length)
                && !halves.Any(half => removedArcs.Contains(half / 2) || removedNodes.Contains(network.StartOf(half))),
            "its vacant numbers are wrong"
        );
    }

    private void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new FormatException($"{name}: the saved network is damaged: {fault}");
        }
    }
}
