using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Real;
using Dnepsa.Reoptimizing;

namespace Dnepsa;

/// <summary>
/// The flows of a network's last optimum, kept while the engines solve it again, to tell afterwards which have changed.
/// It holds only those that are not zero.
/// </summary>
internal sealed class FlowHistory
{
    private Store<int> _arcs;
    private Store<Int128> _flows;
    private Store<int> _changed;
    private WideFlows? _wide;
    private Unit _unit;

    public void Clear()
    {
        _arcs.Clear();
        _flows.Clear();
        _wide = null;
    }

    public void Free()
    {
        _arcs.Free();
        _flows.Free();
        _changed.Free();
        _wide = null;
    }

    public void Save(in LastAnswer last)
    {
        Clear();
        _unit = last.Units.FlowUnit;
        _wide = last.Units.Wide;
        for (int arc = 0; _wide is null && arc < last.Arcs; arc++)
        {
            arc = NextWithFlow(last.Flows, arc, last.Arcs);
            Add(arc, arc < last.Arcs ? last.Flows.OfArc(arc) : 0);
        }
    }

    public void Save(OpenBasis basis)
    {
        Clear();
        _unit = basis.FlowUnit;
        for (int arc = 0; arc < basis.ArcCount; arc++)
        {
            Add(arc, basis.Flow(arc));
        }
    }

    /// <summary>The arcs whose flow is now another, in order.</summary>
    public ReadOnlySpan<int> FindChanged(Results now)
    {
        bool areAlike = _wide is null && now.Unscaling.Wide is null && _unit == now.Unscaling.FlowUnit;
        _changed.Clear();
        int entry = 0;
        for (int arc = 0; arc < now.ArcCount; arc++)
        {
            bool isListed = entry < _arcs.Length && _arcs[entry] == arc;
            Int128 old = isListed ? _flows[entry] : 0;
            entry += isListed ? 1 : 0;
            bool isSame = areAlike
                ? old == now.Answer.Flows.OfArc(arc)
                : _unit.ToNumber(_wide?[arc] ?? old) == now.Flow(arc);
            if (!isSame)
            {
                _changed.Add(arc);
            }
        }

        return _changed.Span;
    }

    // In a dense network few arcs carry flow, and vectors pass over the others.
    private static int NextWithFlow(FlowWriter flows, int arc, int end)
    {
        if (!flows.Fit || flows.Narrow[arc] != 0)
        {
            return arc;
        }

        int skipped = flows.Narrow[arc..end].IndexOfAnyExcept(0);
        return skipped < 0 ? end : arc + skipped;
    }

    private void Add(int arc, Int128 flow)
    {
        if (flow != 0)
        {
            _flows.Add(flow);
            _arcs.Add(arc);
        }
    }
}
