using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Steering;

namespace Dnepsa.Real;

/// <summary>
/// Solves a maximum flow whose capacities span too many bits for one solve, such as an image's Gaussian weights. Only
/// its first <see cref="CutRound"/> sees the whole network, where <see cref="FlowRefinement"/> does in every round.
/// </summary>
internal sealed class CutRefinement(IntegerSolver whole)
{
    private readonly CutRound _first = new(whole);

    public static bool Suits(IntegerSolver whole, RealData data, in Request request) =>
        whole.Problem.Hub == HubArcs.Terminals
        && request is { Algorithm: Algorithm.Auto, NeedsNoBasis: true }
        && data.Uppers.Measure(whole.Monitor).Finest != Extent.NoDigits
        && data.Lowers.Measure(whole.Monitor) == Extent.OfZeros
        && data.Costs.Measure(whole.Monitor) == Extent.OfZeros;

    public void Free() => _first.Free();

    public Unscaling Solve(RealData data, in Request request)
    {
        Unit finest = new(data.Radix == 2, data.Uppers.Measure(whole.Monitor).Finest);
        Span<long> signs = _first.ResetTerminals();
        for (int node = 0; node < signs.Length; node++)
        {
            whole.Monitor.Poll(RealColumn.TermWork);
            signs[node] = data.Supplies[node].Sign;
        }

        RefinedFlows flows = _first.Solve(data.Uppers, finest, request);
        Unscaling unscaling = new() { FlowUnit = finest, Wide = flows };
        if (whole.Answer.Status != SolveStatus.Optimal)
        {
            return unscaling;
        }

        WritePotentials();
        return unscaling with { Cost = finest.ToExact(CapacityOfCut(data.Uppers, finest)) };
    }

    // A unit of flow gains 1, and the sources stand at zero.
    private void WritePotentials()
    {
        whole.ResetSnapshot();
        ReadOnlySpan<bool> sourceSide = whole.Answer.SourceSide.Span;
        Span<Int128> potentials = whole.Snapshot.Potentials;
        for (int node = 0; node < sourceSide.Length; node++)
        {
            potentials[node] = sourceSide[node] ? 0 : -1;
        }
    }

    private BigInteger CapacityOfCut(RealColumn capacities, Unit unit)
    {
        Problem problem = whole.Problem;
        ReadOnlySpan<bool> sourceSide = whole.Answer.SourceSide.Span;
        BigInteger total = 0;
        for (int arc = 0; arc < problem.GivenArcs; arc++)
        {
            whole.Monitor.Poll();
            if (sourceSide[problem.Tail(arc)] && !sourceSide[problem.Head(arc)])
            {
                whole.Monitor.Poll(WideFlows.ArcWork);
                total += unit.Count(capacities[arc]);
            }
        }

        return total;
    }
}
