using Dnepsa.Engines.Contract;
using Dnepsa.Engines.MaxFlow;
using Dnepsa.Reductions;

namespace Dnepsa.Routing;

/// <summary>Solves a network of any goal, in any numbers. Each reduction's problem comes back to the top of the table.</summary>
internal sealed class NetworkSolver : IFlowSolver
{
    private static readonly Line<Problem, NetworkSolver>[] Lines =
    [
        // To linear costs, and to plain supplies.
        new(ShippedAmount.Suits, solver => new ShippedAmount(solver)),
        new(QuadraticCosts.Suits, solver => new QuadraticCosts(solver)),
        // From real numbers to whole ones.
        new(FlowScaling.Suits, solver => new FlowScaling(solver)),
        new(CutRefinement.Suits, solver => new CutRefinement(solver)),
        new(FlowRefinement.Suits, solver => new FlowRefinement(solver)),
        new(CostRounds.Suits, solver => new CostRounds(solver)),
        new(UnlimitedSupplies.Suits, solver => new UnlimitedSupplies(solver)),
        // What needs no costs.
        new(Imbalance.Suits, _ => new Imbalance()),
        new(MaxFlowEngine.Suits, solver => new MaxFlowEngine(solver._job)),
        // From any goal to balanced supplies.
        new(Circulation.Suits, solver => new Circulation(solver)),
        new(SplitAtCut.Suits, solver => new SplitAtCut(solver)),
        new(TwoHubs.Suits, solver => new TwoHubs(solver)),
        new(OneHub.Suits, solver => new OneHub(solver)),
        new(ForcedFlows.Suits, solver => new ForcedFlows(solver, solver.NewInner())),
        // The engines for minimum cost.
        new((in _, in _, in _) => true, solver => new EngineDriver(solver._job, solver)),
    ];

    private readonly RouteTable<Problem, NetworkSolver> _routes;
    private readonly Job _job;
    private readonly Store<int> _cycleNodes;
    private CutArcs? _cutArcs;

    public NetworkSolver(Workspace work)
    {
        Work = work;
        _routes = new(Lines, this);
        _job = new Job(work);
        _cycleNodes = new(work.Kept);
    }

    public Workspace Work { get; }

    public IFlowSolver NewInner() => new NetworkSolver(Work.NewInner());

    public Outcome Solve(in Problem problem, in Request request, Start start = default) =>
        _routes.Solve(problem, request, start);

    public Outcome SolveForCaller(in Problem problem, in Request request, Start start)
    {
        Outcome outcome = Solve(problem, request, start);
        if (outcome.Infeasibility is Infeasibility.TrappedSupply or Infeasibility.UnmetDemand && !problem.IsMatrix)
        {
            _cutArcs ??= new CutArcs(Work.Kept);
            return outcome with { CutArcs = _cutArcs.Of(problem, outcome) };
        }

        if (outcome.Status != SolveStatus.Unbounded)
        {
            return outcome;
        }

        _cycleNodes.Clear();
        _cycleNodes.Add(problem.Tail(outcome.Proof![0]));
        foreach (int arc in outcome.Proof.Span)
        {
            _cycleNodes.Add(problem.Head(arc));
        }

        return outcome with
        {
            CycleNodes = _cycleNodes,
        };
    }

    /// <summary>Leaves nothing to resume from, even if the next solve is stopped before an engine has begun.</summary>
    public void Forget() => _job.Forget();
}
