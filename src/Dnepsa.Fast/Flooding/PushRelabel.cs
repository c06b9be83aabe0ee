using Dnepsa.Engine;
using Dnepsa.Model;

namespace Dnepsa.Flooding;

/// <summary>
/// The engine for problems that are a few maximum flows. Each round raises the potentials by shortest paths, and floods
/// the tight arcs. It only leaves a placement, which DNEPSA checks and finishes: no answer rests on it.
/// </summary>
internal sealed class PushRelabel
{
    private readonly ResidualNetwork _network = new();
    private readonly Distances _distances;
    private readonly Preflow _preflow;
    private readonly CycleCancelling _cancelling;

    public PushRelabel() => (_distances, _preflow, _cancelling) = (new(_network), new(_network), new(_network));

    /// <summary>Goes on from the placement, whose basis <paramref name="engine"/> opens. Its numbers must fit 64 bits.</summary>
    /// <returns>Optimal if no more can be sent, HandOver if it ran out of rounds or of bits, or Stopped.</returns>
    public Ending Run(Problem problem, Placement placement, IEngine engine, long rounds, Watch watch, Answer answer)
    {
        try
        {
            long basisBytes = engine.Export(problem, placement, _network);
            _distances.Open();
            _preflow.Open();
            answer.WorkingBytes = Math.Max(answer.WorkingBytes, _network.Bytes + Math.Max(basisBytes, _distances.Bytes + _preflow.Bytes) + problem.ArcCount);
            Ending ending = Flood(problem, placement, rounds, watch);
            _distances.Close();
            _preflow.Close();
            ending = ending != Ending.Stopped && _cancelling.Run(watch) ? ending : Ending.Stopped;
            _network.WriteStates(placement);
            return ending;
        }
        finally
        {
            _distances.Close();
            _preflow.Close();
            _network.Close();
        }
    }

    private Ending Flood(Problem problem, Placement placement, long rounds, Watch watch)
    {
        for (long headroom = Width.Limit<long>(); _network.Unsent > problem.Tolerance; rounds--)
        {
            long rise = _distances.Measure(headroom);
            if (rise < 0)
            {
                break;
            }

            if (rounds == 0 || (headroom -= rise) < 0)
            {
                return Ending.HandOver;
            }

            _network.Raise(_distances.Rises, placement.Potentials);
            if (!watch.TryCountPivot() || !_preflow.Run(watch))
            {
                return Ending.Stopped;
            }
        }

        return Ending.Optimal;
    }
}
