namespace Dnepsa.Engines.Local;

/// <summary>Decides whether a re-solve goes by an open optimum, and keeps the price of a wrong guess low.</summary>
internal sealed class Reoptimizer(OpenOptimum open)
{
    // An edit takes about as long as the engines need to start again on this many arcs and nodes.
    private const int ElementsPerEdit = 4000;
    private const int EditsOfAnyNetwork = 32;

    // The work of that start on any network.
    private const int LeastStart = 1 << 14;

    // Solves may go beyond that by this much in all, for each arc and node. Quicker ones pay the debt off.
    private const int CreditPerElement = 16;

    // Opening takes as long as a few such starts. So each failure doubles the solves for which it stays closed.
    private const int LongestPause = 63;

    private int _pause;
    private int _pauseLeft;
    private long _debt;

    public OpenOptimum Open => open;

    /// <summary>Returns false if the engines must solve, for which an open optimum must first be closed.</summary>
    public bool TrySolve(in Problem problem, in Edits edits, in Outcome last, Tuning tuning)
    {
        long elements = (long)problem.GivenNodes + problem.GivenArcs;
        long newArcs = problem.GivenArcs - last.Flows!.Count;
        if (newArcs + edits.Arcs.Length + edits.Nodes.Length > EditsOfAnyNetwork + (elements / ElementsPerEdit))
        {
            return false;
        }

        if (!Open.IsOpen && _pauseLeft > 0)
        {
            _pauseLeft--;
            return false;
        }

        long start = LeastStart + open.WorkOfRestart(problem);
        long credit = CreditPerElement * elements;
        long budget = (long)(tuning.LocalBudget * (start + credit - _debt));
        bool isSolved = Open.IsOpen
            ? Open.TrySolve(problem, edits, budget)
            : Open.TryOpen(problem, last) && Open.TrySolve(problem, default, budget);
        if (isSolved)
        {
            long done = budget - Open.WorkLeft;
            _debt = Math.Clamp(_debt + done - start, 0, credit);
            _pauseLeft = 0;
            _pause = _debt == 0 ? _pause / 2 : _pause;
        }
        else
        {
            _debt = credit;
            _pauseLeft = _pause;
            _pause = Math.Min((2 * _pause) + 1, LongestPause);
        }

        return isSolved;
    }

    /// <summary>For another network.</summary>
    public void Reset()
    {
        Open.Drop();
        _pause = 0;
        _pauseLeft = 0;
        _debt = 0;
    }
}
