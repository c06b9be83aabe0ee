using Dnepsa.Contract;

namespace Dnepsa.Steering;

/// <summary>
/// Runs DNEPSA and its rivals in rounds, one turn on each thread, until one of them ends. A turn is an amount of
/// counted work, and all decisions fall between rounds. So the speed of the threads never changes the outcome.
/// </summary>
internal sealed class Race(Contender leader)
{
    private readonly Schedule _schedule = new();
    private readonly Rival?[] _rivals = new Rival?[Schedule.MostTurns];
    private bool _primalStartsAfresh;

    /// <summary>The rival that solved the problem in the last round, if one did.</summary>
    public Rival? Winner { get; private set; }

    /// <param name="isCold">
    /// Whether the solve has no warm start. The primal simplex is then at its best from no flow.
    /// </param>
    public void Begin(bool isCold)
    {
        _schedule.Begin(leader.Job);
        _primalStartsAfresh = isCold;
    }

    /// <summary>Has a rival take the next turns, as a rule expects it to win.</summary>
    public void Favour(Remedy remedy)
    {
        if (remedy == Remedy.PrimalFromBasis)
        {
            Rival primal = RivalFor(Algorithm.Primal);
            primal.Close();
            _schedule.Charge(Algorithm.Primal, primal.Job);
            _primalStartsAfresh = false;
        }

        _schedule.Favour(remedy == Remedy.CostScaling ? Algorithm.CostScaling : Algorithm.Primal);
    }

    /// <summary>Returns how DNEPSA's turn ended, which is <see cref="Ending.Paused"/> if it had none.</summary>
    public Ending RunRound()
    {
        Span<Turn> turns = _schedule.NextRound(stackalloc Turn[Schedule.MostTurns]);
        bool hasLeader = turns[0].Engine == Algorithm.Dnepsa;
        Span<Turn> rivalTurns = hasLeader ? turns[1..] : turns;
        foreach (Turn turn in rivalTurns)
        {
            RivalFor(turn.Engine).Prepare(turn.Work, afresh: turn.Engine == Algorithm.Primal && _primalStartsAfresh);
        }

        foreach (Turn turn in turns[1..])
        {
            RivalFor(turn.Engine).StartBeside();
        }

        Winner = null;
        Ending ending = hasLeader ? TakeLeadersTurn(turns[0].Work) : Ending.Paused;
        if (IsFinal(ending) && leader.Job.CapacityBits == 0)
        {
            End();
            return ending;
        }

        // The first in order that ends in this round wins. Nothing counts of the turns after it, which are cut short.
        for (int turn = 0; turn < rivalTurns.Length && Winner is null; turn++)
        {
            Finish(RivalFor(rivalTurns[turn].Engine));
        }

        return ending;
    }

    /// <summary>Frees the rivals. DNEPSA goes on alone.</summary>
    public void End()
    {
        _schedule.Withdraw(Algorithm.Primal);
        _schedule.Withdraw(Algorithm.CostScaling);
        long bytes = 0;
        foreach (Rival? rival in _rivals)
        {
            bytes += rival?.Job.Answer.WorkingBytes ?? 0;
            rival?.Job.Answer.Reset();
            rival?.Close();
        }

        leader.Job.Answer.WorkingBytes += bytes;
    }

    private static bool IsFinal(Ending ending) => ending is Ending.Optimal or Ending.Infeasible;

    // What the primal simplex leaves unfinished is infeasible, and DNEPSA needs only to find the cut.
    private static bool HasSolved(Rival rival) =>
        IsFinal(rival.Ending) || (rival.Ending == Ending.Unfinished && rival.Engine == Algorithm.Primal);

    private Ending TakeLeadersTurn(double work)
    {
        leader.Job.Budget = Math.Min(leader.Job.Work + work, leader.Job.Request.MostWork ?? double.PositiveInfinity);
        Ending ending = leader.TakeTurn();
        _schedule.Charge(Algorithm.Dnepsa, leader.Job);
        return ending;
    }

    private void Finish(Rival rival)
    {
        rival.FinishTurn();
        leader.Job.Monitor.AddTurn(rival.Job.Monitor);
        _schedule.Charge(rival.Engine, rival.Job);
        if (HasSolved(rival))
        {
            Winner = rival;
        }
        else if (rival.Ending != Ending.Paused)
        {
            _schedule.Withdraw(rival.Engine);
            rival.Close();
        }
    }

    private Rival RivalFor(Algorithm engine) => _rivals[Schedule.IndexOf(engine)] ??= new Rival(engine, leader);
}
