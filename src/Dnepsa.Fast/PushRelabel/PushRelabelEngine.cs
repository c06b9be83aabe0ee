using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Tree;

namespace Dnepsa.PushRelabel;

/// <summary>
/// The engine for problems that are a few maximum flows. Each round raises the potentials by shortest paths, and solves a
/// maximum flow on the tight arcs. It only leaves a placement, which another engine checks: no answer rests on it.
/// </summary>
internal sealed class PushRelabelEngine<TCost, TFlow> : IEngine
    where TCost : unmanaged, IBinaryInteger<TCost>
    where TFlow : unmanaged, IBinaryInteger<TFlow>
{
    private readonly Basis<TCost, TFlow> _basis;
    private readonly ResidualNetwork _network = new();
    private readonly Distances _distances;
    private readonly Preflow _preflow;
    private readonly CycleCancelling _cancelling;

    public PushRelabelEngine(Basis<TCost, TFlow> basis) =>
        (_basis, _distances, _preflow, _cancelling) = (basis, new(_network), new(_network), new(_network));

    /// <summary>It ends Optimal if no more can be sent, and Unfinished if it ran out of rounds or of its 64 bits.</summary>
    public Ending Run(Job job)
    {
        if (typeof(TFlow) != typeof(long))
        {
            return Ending.Unfinished;
        }

        try
        {
            job.Placement.Near.Forget();
            TakeOver(job);
            _distances.Open();
            _preflow.Open();
            job.NoteBytes(_network.Bytes + _distances.Bytes + _preflow.Bytes);
            Ending ending = SendInRounds(job.Problem, job.Placement, job.Budget, job.Watch);
            _distances.Close();
            _preflow.Close();
            ending = ending != Ending.Stopped && _cancelling.Run(job.Watch) ? ending : Ending.Stopped;
            _network.WriteStates(job.Placement);

            // An unlimited arc that has filled its 64-bit room makes the flow useless.
            return ending == Ending.Stopped || job.Placement.PlaceFrom(job.Problem, 0) ? ending : Ending.GaveUp;
        }
        finally
        {
            _distances.Close();
            _preflow.Close();
            _network.Close();
        }
    }

    private void TakeOver(Job job)
    {
        _basis.Open(job);
        _network.Open(job.Problem, job.Placement);
        for (int node = 0; node < _network.NodeCount; node++)
        {
            if (_basis.Forest.Parent[node] >= 0)
            {
                _network.Carry(_basis.Up[node] & ~1, long.CreateTruncating(_basis.FlowAbove(node)));
            }
            else
            {
                _network.Excess[node] = long.CreateTruncating(_basis.Imbalance(node));
            }
        }

        job.NoteBytes(_network.Bytes + _basis.Bytes);
        _basis.Close();
    }

    private Ending SendInRounds(Problem problem, Placement placement, long rounds, Watch watch)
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
                return Ending.Unfinished;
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
