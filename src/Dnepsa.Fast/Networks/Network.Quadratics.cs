using System.Runtime.CompilerServices;

namespace Dnepsa;

// Costs that rise with the flow.
public sealed partial class Network
{
    internal bool HasQuadratics =>
        Quadratics.IsWhole
            ? Quadratics.Integers.ContainsAnyExcept(0)
            : Quadratics.Terms.ContainsAnyExcept(default(Term));

    /// <summary>
    /// Makes a flow of x on an arc cost <c>cost × x + quadratic × x²</c>. It may not be negative. While any arc has one,
    /// all flows are whole numbers, and so must the supplies and the bounds be.
    /// </summary>
    public void SetQuadratic(int arc, long quadratic) => SetQuadratics([arc], [quadratic]);

    /// <inheritdoc cref="SetQuadratic(int, long)"/>
    public void SetQuadratic(int arc, double quadratic) => SetQuadratics([arc], [quadratic]);

    /// <inheritdoc cref="SetQuadratic(int, long)"/>
    [OverloadResolutionPriority(-1)]
    public void SetQuadratic(int arc, decimal quadratic) => SetQuadratics([arc], [Term.Of(quadratic)]);

    /// <summary>An arc's quadratic cost, which is 0 unless it was set.</summary>
    public Number GetQuadratic(int arc) => QuadraticOf(InputErrors.CheckIndex(arc, ArcCount, "arc")).ToNumber();

    internal Term QuadraticOf(int arc) => arc < Quadratics.Length ? Quadratics[arc] : 0;

    /// <summary>What a unit costs on an arc that carries this flow, on average.</summary>
    internal Number MeanCost(int arc, Number flow) => GetArc(arc).Cost + (QuadraticOf(arc).ToNumber() * flow);

    /// <summary>Sets those of several arcs, from longs, doubles or terms: all of them, or none.</summary>
    internal void SetQuadratics<T>(ReadOnlySpan<int> arcs, ReadOnlySpan<T> quadratics)
    {
        CheckIdle();
        Quadratics.Prepare(ArcCount, 0);
        for (int i = 0; i < arcs.Length; i++)
        {
            Quadratics.Prepare(ArcCount, AsQuadratic(quadratics[i], CheckArc(arcs[i])));
        }

        Edits.PrepareArcs(arcs.Length, ArcCount);
        for (int i = 0; i < arcs.Length; i++)
        {
            Edits.RecordArc(arcs[i], ArcCount);
            Quadratics.Set(arcs[i], AsQuadratic(quadratics[i], arcs[i]));
        }
    }

    private Term AsQuadratic<T>(T given, int arc)
    {
        Term quadratic =
            typeof(T) == typeof(Term)
                ? Unsafe.BitCast<T, Term>(given)
                : Exact(given, "quadratic", arc, mayBeInfinite: false);
        if (quadratic.Sign < 0)
        {
            throw new ArgumentException($"quadratic[{arc}] is {quadratic.ToNumber()}, but must not be negative.");
        }

        CheckNumbers(arc, quadratic, Term.Infinite, lower: 0);
        return quadratic;
    }
}
