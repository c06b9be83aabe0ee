using Dnepsa.Contract;

namespace Dnepsa.Steering;

/// <summary>An engine, and the work that it may do before it pauses.</summary>
internal readonly record struct Turn(Algorithm Engine, double Work);

/// <summary>
/// Decides whose turn it is. Each engine has a budget, and the favourite spends its own first. Once all are spent,
/// they all grow by the same factor. So no engine gets far ahead of the one that will win: see docs/design.md.
/// </summary>
internal sealed class Schedule
{
    public const int MostTurns = 3;

    // The first budgets, in scans for each arc and node: about the most that each engine takes where it is the best.
    private const double BudgetOfDnepsa = 4000;
    private const double BudgetOfCostScaling = 3000;
    private const double BudgetOfPrimal = 1500;
    private const double Growth = 1.25;

    // Cost scaling earns its budget phase by phase, but has this share from the start.
    private const double LeastReach = 1.0 / 3;

    // On one thread, the others get these shares of their budgets: the first until the budgets have grown,
    // and the second for good, as the primal simplex seldom wins a long solve.
    private const double ShareAtFirst = 0.5;
    private const double ShareOfPrimal = 0.25;

    // A round of several threads is long beside a rival's start and beside waking a thread, and grows with the work so
    // far. DNEPSA has the first to itself.
    private const double RoundPerElement = 64;
    private const double ShortestRound = 500_000;
    private const double RoundsPerDoubling = 8;

    // Counted work only estimates time, and the rivals suffer more from sharing the memory. Beside another engine they
    // get shorter turns, so that it seldom waits for them.
    private const double TurnOfPrimal = 0.8;
    private const double TurnOfCostScaling = 0.6;

    private static readonly Algorithm[] AfterDnepsa = [Algorithm.Dnepsa, Algorithm.Primal, Algorithm.CostScaling];
    private static readonly Algorithm[] AfterPrimal = [Algorithm.Primal, Algorithm.CostScaling, Algorithm.Dnepsa];
    private static readonly Algorithm[] AfterScaling = [Algorithm.CostScaling, Algorithm.Dnepsa, Algorithm.Primal];

    private readonly double[] _spent = new double[MostTurns];
    private readonly bool[] _isOut = new bool[MostTurns];

    // The favourite, and then the others by their promise.
    private Algorithm[] _order = AfterDnepsa;
    private int _threads;
    private double _scale;
    private double _shortestRound;
    private double _elapsed;
    private double _reach;
    private bool _hasGrown;

    public static int IndexOf(Algorithm engine) => Array.IndexOf(AfterDnepsa, engine);

    public void Begin(Job job)
    {
        double elements = job.Problem.NodeCount + job.Problem.ArcCount + 1;
        Array.Clear(_spent);
        Array.Clear(_isOut);
        _order = AfterDnepsa;
        _threads = Math.Clamp(job.Monitor.Threads, 1, MostTurns);
        _scale = job.Tuning.Budget * elements;
        _shortestRound = job.Tuning.RoundLength * Math.Max(ShortestRound, RoundPerElement * elements);
        _elapsed = 0;
        _reach = 0;
        _hasGrown = false;
    }

    public void Favour(Algorithm engine)
    {
        if (!_isOut[IndexOf(engine)])
        {
            _order = engine == Algorithm.Primal ? AfterPrimal : AfterScaling;
        }
    }

    /// <summary>Takes a rival out of the race.</summary>
    public void Withdraw(Algorithm engine)
    {
        _isOut[IndexOf(engine)] = true;
        if (_order[0] == engine)
        {
            _order = AfterDnepsa;
        }
    }

    /// <summary>Notes how far an engine has come in its job.</summary>
    public void Charge(Algorithm engine, Job job)
    {
        _spent[IndexOf(engine)] = job.Work;
        _reach = engine == Algorithm.CostScaling ? job.Reach : _reach;
    }

    /// <summary>Returns a turn for each thread that is to work. DNEPSA's comes first, if it has one.</summary>
    public Span<Turn> NextRound(Span<Turn> turns)
    {
        int runners = _isOut.AsSpan().Count(false);
        if (runners == 1)
        {
            turns[0] = new(Algorithm.Dnepsa, double.PositiveInfinity);
            return turns[..1];
        }

        Algorithm first = NextWithBudget();
        if (_threads == 1)
        {
            turns[0] = new(first, BudgetLeft(first));
            return turns[..1];
        }

        double length = Math.Max(_shortestRound, _elapsed / RoundsPerDoubling);
        _elapsed += length;
        turns[0] = new(first, length);
        if (_order == AfterDnepsa && _spent[IndexOf(Algorithm.Dnepsa)] < _shortestRound)
        {
            return turns[..1];
        }

        // An engine that has spent its budget sits out, as the first would have to wait for it.
        int count = 1;
        foreach (Algorithm engine in _order)
        {
            if (engine != first && count < _threads && HasBudget(engine))
            {
                turns[count++] = new(engine, TurnOf(engine) * length);
            }
        }

        turns[..count].Sort(static (one, other) => one.Engine - other.Engine);
        return turns[..count];
    }

    private static double TurnOf(Algorithm engine) =>
        engine switch
        {
            Algorithm.Dnepsa => 1,
            Algorithm.Primal => TurnOfPrimal,
            _ => TurnOfCostScaling,
        };

    private bool HasBudget(Algorithm engine) => !_isOut[IndexOf(engine)] && BudgetLeft(engine) > 0;

    private Algorithm NextWithBudget()
    {
        while (true)
        {
            foreach (Algorithm engine in _order)
            {
                if (HasBudget(engine))
                {
                    return engine;
                }
            }

            _scale *= Growth;
            _hasGrown = true;
        }
    }

    private double BudgetLeft(Algorithm engine)
    {
        double budget = engine switch
        {
            Algorithm.Dnepsa => BudgetOfDnepsa,
            Algorithm.CostScaling => BudgetOfCostScaling * Math.Max(_reach, LeastReach),
            _ => BudgetOfPrimal,
        };
        return (_scale * ShareOf(engine) * budget) - _spent[IndexOf(engine)];
    }

    private double ShareOf(Algorithm engine)
    {
        if (engine == _order[0] || _threads > 1)
        {
            return 1;
        }

        if (engine == Algorithm.Primal)
        {
            return ShareOfPrimal;
        }

        return _hasGrown ? 1 : ShareAtFirst;
    }
}
