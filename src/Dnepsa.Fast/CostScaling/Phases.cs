using System.Numerics;
using Dnepsa.Contract;
using Dnepsa.Model;
using Dnepsa.Tree;

namespace Dnepsa.CostScaling;

/// <summary>Cost scaling's main loop, at some integer widths.</summary>
internal abstract class Phases
{
    /// <summary>Takes the flow of an open basis, and closes it.</summary>
    public abstract Ending Run(Job job, IBasicFlow basis);
}

internal sealed class Phases<TPrice, TResidual, TExcess> : Phases
    where TPrice : unmanaged, IBinaryInteger<TPrice>
    where TResidual : unmanaged, IBinaryInteger<TResidual>
    where TExcess : unmanaged, IBinaryInteger<TExcess>
{
    // Each phase divides ε by about 2 to this power.
    private const int StepBits = 4;

    // The first ε is this many bits below the largest cost. A coarser phase is a maximum flow that the next one undoes.
    private const int FirstBits = 6;

    // Discharging gets this many passes' worth of work between two price updates, which then take a third of the time.
    private const int PassesPerUpdate = 2;

    // The fixed arcs are checked after this many scans for each arc.
    private const int ScansPerCheck = 16;

    // Price refinement fixes the arcs whose reduced cost is this many whole costs.
    private const int NearlyTight = 16;

    // Well above the number of phases that 128 bits can take. Only prices past 32 bits in a phase lead here.
    private const int MostPhases = 256;

    private readonly PhaseNetwork<TResidual, TExcess> _network = new();
    private readonly ScaledFlow<TPrice, TResidual, TExcess> _flow;
    private readonly Discharge<TResidual, TExcess> _discharge;
    private readonly PriceUpdate<TResidual, TExcess> _update;
    private readonly PriceRefinement<TResidual, TExcess> _refinement;
    private readonly CycleCancelling<TResidual, TExcess> _cancelling;

    // ε is 2 to this power, in scaled costs.
    private int _bits;

    // The work of the last phase.
    private long _scans;

    public Phases()
    {
        _flow = new(_network);
        _discharge = new(_network);
        _update = new(_network);
        _refinement = new(_network);
        _cancelling = new(_network);
    }

    public override Ending Run(Job job, IBasicFlow basis)
    {
        Problem problem = job.Problem;
        BasisSnapshot snapshot = job.Snapshot;
        try
        {
            // The potentials suit the flow, so some optimum differs from it by no more than its imbalance on any arc.
            _network.Open(problem.NodeCount, problem.ArcCount);
            _flow.Open(job, (Int128)(snapshot.FlowMagnitude(problem, 0) * (1 + 1e-6)) + 1);
            _flow.TakeOver(basis);
            job.NoteBytes(_network.Bytes + _flow.Bytes + basis.Bytes);
            basis.Close();
            Ending ending = Scale(job);
            ArcState.ReleaseAll(snapshot.States.Span);
            if (ending == Ending.Optimal)
            {
                for (int node = 0; node < problem.NodeCount; node++)
                {
                    snapshot.Potentials[node] = _flow.Potential(node);
                }
            }

            // Short of the optimum, the arcs go back to the bounds that the old potentials ask for.
            snapshot.MayHaveTreeArcs = true;
            bool isDualFeasible = snapshot.PlaceFrom(problem, 0);
            return isDualFeasible ? ending : Ending.GaveUp;
        }
        finally
        {
            _network.Close();
            _flow.Close();
            _discharge.Close();
            _update.Close();
        }
    }

    private Ending Scale(Job job)
    {
        // No arc may be fixed in the first phase, which also finds out whether there is a flow.
        int forCosts = (int)Int128.Log2(job.LargestCost) + 1 - FirstBits;
        int forAllArcs =
            (int)Int128.Log2(job.LargestCost + (2 * job.LargestPotential)) + 2 - BitOperations.Log2(Entries.MostCost);
        _bits = Math.Max(0, _flow.ScaleBits + Math.Max(forCosts, forAllArcs));
        for (int phase = 0; phase < MostPhases; phase++, _bits -= NextStep())
        {
            Refine(job, phase == 0 ? Entries.MostCost : job.Tuning.FixedFrom);
            if (_network.Excess.Span.ContainsAnyExcept(TExcess.Zero))
            {
                return phase == 0 && TryReportCut(job) ? Ending.Infeasible : Ending.Unfinished;
            }

            if (_bits <= _flow.ScaleBits && TryProve(job))
            {
                _flow.Select(_flow.ScaleBits, near: 0, keep: false, whole: true);
                _flow.Build();
                _cancelling.Run(job.Monitor);
                _flow.ReadFlows();
                return Ending.Optimal;
            }
        }

        return Ending.Unfinished;
    }

    // Even steps down to half a cost, where price refinement usually ends the solve.
    private int NextStep()
    {
        int bitsLeft = _bits - (_flow.ScaleBits - 1);
        if (bitsLeft <= 0)
        {
            return Math.Min(_bits, StepBits);
        }

        int phasesLeft = (bitsLeft + StepBits) / (StepBits + 1);
        return bitsLeft / phasesLeft;
    }

    // One phase.
    private void Refine(Job job, int near)
    {
        Rebuild(near, keep: false);
        _network.Saturate(below: 0);
        _discharge.Open();
        _update.Open();
        _scans = 0;
        long checkedAt = 0;
        do
        {
            job.Monitor.CountPivot();
            job.Monitor.Check();
            if (near < Entries.MostCost && _scans - checkedAt >= ScansPerCheck * (long)job.Problem.ArcCount)
            {
                checkedAt = _scans;
                if (_flow.HasMisfixedArc())
                {
                    _flow.ReadFlows();
                    _flow.ReadPrices();
                    near *= 2;
                    Rebuild(near, keep: true);
                    _network.Saturate(below: -1);
                }
            }

            _update.Run();
            _scans += _network.Size + _discharge.Run(PassesPerUpdate * _network.Size);
        } while (_discharge.HasWork);
        _flow.ReadFlows();
        _flow.ReadPrices();
        job.NoteBytes(_network.Bytes + _flow.Bytes + _discharge.Bytes + _update.Bytes);
        _discharge.Close();
        _update.Close();
    }

    private void Rebuild(int near, bool keep)
    {
        while (_flow.Select(_bits, Math.Min(near, Entries.MostCost), keep) >= Entries.MostCost)
        {
            _bits += StepBits;
        }

        _flow.Build();
    }

    // Once ε is below a whole cost, few negative cycles are left. With the last ε there is none, and so no limit on the
    // try.
    private bool TryProve(Job job)
    {
        long scans = _bits == 0 ? long.MaxValue : (long)(_scans * job.Tuning.RefinementShare);
        for (int near = NearlyTight; ; near *= 2)
        {
            Int128 worst = _flow.Select(_flow.ScaleBits, near, keep: near > NearlyTight, whole: true);
            if (worst == 0)
            {
                return true;
            }

            if (worst >= Entries.MostCost || near >= Entries.MostCost)
            {
                return false;
            }

            _flow.Build();
            if (!_refinement.TryRefine(ref scans, job.Monitor))
            {
                return false;
            }

            _flow.ReadFlows();
            _flow.ReadPrices();
        }
    }

    // The excess that is left is at nodes from which no arc with room leads to the others.
    private bool TryReportCut(Job job)
    {
        Span<int> sides = _network.Prices.Span;
        for (int node = 0; node < sides.Length; node++)
        {
            sides[node] = sides[node] == Entries.Far ? 1 : -1;
        }

        if (job.Problem.ShortfallOf(sides) is not { } shortfall || shortfall <= job.Problem.Tolerance)
        {
            return false;
        }

        job.Answer.SetCut(job.Problem, sides, shortfall);
        return true;
    }
}
