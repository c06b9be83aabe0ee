using System.Numerics;
using Dnepsa.Flooding;
using Dnepsa.Model;

namespace Dnepsa.Engine;

/// <summary>One run, from a placement to the next, at one pair of integer widths.</summary>
internal interface IEngine
{
    Ending Run(Problem problem, Placement placement, Strategy strategy, Watch watch, Answer answer, Int128 largestPotential);

    /// <summary>Opens a residual network with the flow of the placement's basis, and returns the bytes that the basis took.</summary>
    long Export(Problem problem, Placement placement, ResidualNetwork network);
}

internal sealed unsafe class Engine<TCost, TFlow> : IEngine
    where TCost : unmanaged, IBinaryInteger<TCost>
    where TFlow : unmanaged, IBinaryInteger<TFlow>
{
    private readonly Basis<TCost, TFlow> _basis = new();
    private readonly Pricing<TCost> _pricing = new();
    private readonly ExteriorSimplex<TCost, TFlow> _exterior;
    private readonly PrimalSimplex<TCost, TFlow> _primal;

    public Engine()
    {
        _exterior = new(_basis, _pricing);
        _primal = new(_basis, _pricing.Levels.List);
    }

    /// <summary>Runs the engine that <c>answer.Algorithm</c> names, and leaves there the one that should go on.</summary>
    public Ending Run(Problem problem, Placement placement, Strategy strategy, Watch watch, Answer answer, Int128 largestPotential)
    {
        try
        {
            _basis.Open(problem, placement, strategy.GrainBits);
            TFlow tolerance = Width.Narrow<TFlow>(Int128.Min(problem.Tolerance, Width.Widen(Width.Never<TFlow>())));
            Ending ending = Ending.HandOver;
            (TCost clock, TCost offset, long bytes) = (TCost.Zero, TCost.Zero, 0);
            if (answer.Algorithm == Algorithm.Dnepsa)
            {
                strategy.BeginRun();
                _pricing.Open(problem, placement, _basis.Forest, strategy.Tuning);
                placement.Near.Forget();
                ending = _exterior.Run(strategy, watch, Width.Limit<TCost>() - Width.Narrow<TCost>(largestPotential), tolerance);
                (clock, bytes) = (_exterior.Clock, _exterior.Bytes);
                if (ending == Ending.Optimal && placement.Near.AreWanted && !_pricing.ByQueue)
                {
                    _pricing.Levels.Remember(placement.Near, clock);
                    bytes += placement.Near.Bytes;
                }

                _pricing.Close();
            }

            if (ending == Ending.HandOver)
            {
                placement.Near.Forget();
                ending = _primal.Run(problem, Kernels<TCost>.For(strategy.Tuning.Kernel), watch, tolerance, strategy.PrimalPivots);
                bytes = Math.Max(bytes, _primal.Bytes + _pricing.Bytes);
                answer.Algorithm = ending is Ending.HandOver or Ending.GiveUp ? Algorithm.Dnepsa : Algorithm.Primal;
                strategy.MayHandOver = false;

                // Only a finished run is dual feasible at its clock. The offset leaves the trees without a deficit at w.
                clock = ending is Ending.Optimal or Ending.HandOver ? PrimalSimplex<TCost, TFlow>.Clock : TCost.Zero;
                offset = -(clock >> 1);
            }

            answer.WorkingBytes = Math.Max(answer.WorkingBytes, bytes + _basis.Bytes + problem.ArcCount);
            (answer.CostBits, answer.Unsent) = (8 * sizeof(TCost), Width.Widen(_basis.Unsent));
            ArcState.ReleaseAll(placement.States.Span);
            placement.MayHaveTreeArcs = true;
            _basis.ReadPotentials(placement.Potentials, clock, offset);
            if (strategy.GrainBits == 0)
            {
                Report(problem, ending, answer);
            }

            return ending;
        }
        finally
        {
            _primal.Close();
            _exterior.Close();
            _pricing.Close();
            _basis.Close();
        }
    }

    public long Export(Problem problem, Placement placement, ResidualNetwork network)
    {
        try
        {
            _basis.Open(problem, placement, 0);
            network.Open(problem, placement);
            _basis.ReadTreeFlows(network);
            return _basis.Bytes;
        }
        finally
        {
            _basis.Close();
        }
    }

    private void Report(Problem problem, Ending ending, Answer answer)
    {
        if (ending == Ending.Optimal)
        {
            answer.Flows.Begin(problem);
            foreach (int arc in new ArcsInState(_basis.States, ArcState.AtUpper))
            {
                answer.Flows.Put(arc, problem.Range(arc));
            }

            _basis.ReadTreeFlows(answer.Flows);
        }
        else if (ending == Ending.Infeasible)
        {
            // No arc can carry more from a higher rate to a lower one, so the nodes of either extreme rate are a cut.
            Span<int> rates = _basis.Path.Span;
            for (int node = 0; node < rates.Length; node++)
            {
                rates[node] = Width.Rate(_basis.Forest.Label[node]);
            }

            answer.SetCut(problem, rates, answer.Unsent);
        }
    }
}
