using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Threading;

namespace Dnepsa.Steering;

/// <summary>
/// An engine that races DNEPSA, on a snapshot of its own. Its turn may run on another thread, as it only reads the
/// problem. If it runs out of memory it gives up, and the solve goes on without it.
/// </summary>
internal sealed class Rival
{
    // The caller's thread looks at its limits this often while it waits.
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(2);

    private readonly Contender _leader;
    private readonly Contender _contender;
    private readonly Action _takeTurn;
    private Worker? _worker;
    private bool _hasStarted;

    public Rival(Algorithm engine, Contender leader)
    {
        Engine = engine;
        _leader = leader;
        _contender = new(new Job(new SolveMonitor(), leader.Job.Problem));
        _takeTurn = TakeTurn;
    }

    public Algorithm Engine { get; }

    public Job Job => _contender.Job;

    /// <summary>How its last turn ended.</summary>
    public Ending Ending { get; private set; }

    private SolveMonitor MainMonitor => _leader.Job.Monitor;

    /// <summary>Gives it a turn of so much work.</summary>
    /// <param name="work">In scans.</param>
    /// <param name="afresh">Whether its first turn starts from no flow, or from where the paused leader stands.</param>
    public void Prepare(double work, bool afresh)
    {
        Job.Monitor.BeginTurn(MainMonitor);
        Ending = Ending.Paused;
        try
        {
            if (!_hasStarted)
            {
                Start(afresh);
            }
        }
        catch (OutOfMemoryException)
        {
            Ending = Ending.GaveUp;
        }

        Job.Budget = Job.Work + work;
    }

    /// <summary>Starts the turn on another thread, if one can be had.</summary>
    public void StartBeside() => _worker = Worker.TryStart(_takeTurn);

    /// <summary>Waits for the turn, or takes it on this thread, which is the caller's.</summary>
    public void FinishTurn()
    {
        if (_worker is not { } worker)
        {
            Job.Monitor.RelayTo(MainMonitor);
            TakeTurn();
            return;
        }

        while (!worker.HasEndedWithin(CheckInterval))
        {
            MainMonitor.Check();
        }

        _worker = null;
        worker.Finish()?.Throw();
    }

    /// <summary>Stops it, wherever it runs, and frees its state.</summary>
    public void Close()
    {
        Job.Monitor.Cancel();
        _ = _worker?.Finish();
        _worker = null;
        _hasStarted = false;
        Job.Work = 0;
        _contender.Close();

        // Managed arrays are kept instead, so that a repeated solve allocates nothing.
        if (Store.Unmanaged)
        {
            Job.Free();
        }
    }

    private void Start(bool afresh)
    {
        _hasStarted = true;
        if (afresh)
        {
            _contender.BeginAfresh(_leader);
        }
        else
        {
            _contender.Fork(Engine, _leader);
        }
    }

    private void TakeTurn()
    {
        try
        {
            Ending = Ending == Ending.Paused ? _contender.TakeTurn() : Ending;
        }
        catch (OutOfMemoryException)
        {
            Ending = Ending.GaveUp;
        }
        catch (SolveStoppedException) when (Job.Monitor.Reason != StopReason.None)
        {
            // It has met the pivot limit, which the race sees from its monitor, or it is being closed.
            Ending = Ending.GaveUp;
        }
    }
}
