namespace Dnepsa.Answers;

/// <summary>The arcs that cross an infeasible problem's cut. They are noted while the caller's arrays are at hand.</summary>
internal sealed class CutArcs(Region memory)
{
    private readonly Store<bool> _isInside = new(memory);
    private readonly Store<(int Arc, int Tail, int Head, bool IsLower, Term Bound)> _arcs = new(memory);
    private bool _isBinary;

    public CutArcs Of(in Problem problem, in Outcome infeasible)
    {
        Span<bool> isInside = _isInside.Reset(problem.GivenNodes);
        isInside.Clear();
        foreach (int node in infeasible.Proof!.Span)
        {
            isInside[node] = true;
        }

        _arcs.Clear();
        _isBinary = problem is { HasRealAmounts: true, Reals.Radix: 2 };
        bool sends = infeasible.Infeasibility == Infeasibility.TrappedSupply;
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            (int tail, int head) = (problem.Tail(arc), problem.Head(arc));
            if (isInside[tail] != isInside[head])
            {
                bool isLower = isInside[tail] != sends;
                _arcs.Add((arc, tail, head, isLower, BoundOf(problem, arc, isLower)));
            }
        }

        return this;
    }

    /// <summary>The largest bound comes first.</summary>
    public CutArc[] List() =>
        [
            .. _arcs
                .Span.ToArray()
                .Select(each => new CutArc(each.Arc, each.Tail, each.Head, each.IsLower, ToNumber(each.Bound)))
                .OrderByDescending(each => Number.Abs(each.Bound)),
        ];

    public CutArcs CopyIn(Region other)
    {
        CutArcs copy = new(other) { _isBinary = _isBinary };
        copy._arcs.CopyFrom(_arcs.Span);
        return copy;
    }

    private static Term BoundOf(in Problem problem, int arc, bool isLower)
    {
        if (problem.HasRealAmounts)
        {
            return isLower ? problem.Reals.Lower(arc) : problem.Reals.Upper(arc);
        }

        return new Term(isLower ? problem.Lowers[arc] : problem.Uppers[arc], 0);
    }

    private Number ToNumber(Term bound) => new Unit(_isBinary, bound.Exponent).ToNumber(bound.Significand);
}
