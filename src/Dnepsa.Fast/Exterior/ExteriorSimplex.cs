using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;
using Dnepsa.Pricing;
using Dnepsa.Tree;

namespace Dnepsa.Exterior;

/// <summary>
/// DNEPSA's main loop. The paper's I− is the artificial arcs of the roots that have a rate, and every pivot cycle
/// runs from a tree of higher rate through the entering arc to one of lower rate.
/// </summary>
internal sealed unsafe class ExteriorSimplex<TCost, TFlow>(Basis<TCost, TFlow> basis) : IEngine
    where TCost : unmanaged, IBinaryInteger<TCost>
    where TFlow : unmanaged, IBinaryInteger<TFlow>
{
    private const int Upward = Basis<TCost, TFlow>.Upward;
    private const int Downward = Basis<TCost, TFlow>.Downward;

    private readonly RatioTest<TCost> _pricing = new();
    private Renumbering<TCost, TFlow>? _renumbering;
    private Tally _tally;

    // Twice the paper's α.
    private TCost _clock;

    private Renumbering<TCost, TFlow> Renumbering => _renumbering ??= new(basis, _pricing.Levels.List);

    public Ending Run(Job job)
    {
        try
        {
            basis.Open(job);
            _pricing.Open(job.Problem, job.Placement, basis.Forest, job.Tuning);
            NearArcs near = job.Placement.Near;
            near.Forget();
            Ending ending = PivotToTheEnd(job);
            if (ending == Ending.Optimal && near.AreWanted && !_pricing.ByQueue)
            {
                _pricing.Levels.Remember(near, _clock);
                job.NoteBytes(basis.Bytes + _pricing.Bytes + near.Bytes);
            }

            basis.SavePotentials(job, _clock, TCost.Zero);
            basis.Report(job, ending);
            return ending;
        }
        catch (SolveStoppedException)
        {
            Renumbering.Restore();
            basis.SavePotentials(job, _clock, TCost.Zero);
            throw;
        }
        finally
        {
            Renumbering.Close();
            _pricing.Close();
        }
    }

    private Ending PivotToTheEnd(Job job)
    {
        (_clock, _tally) = (TCost.Zero, default);
        TCost clockLimit = Width.Limit<TCost>() - Width.Narrow<TCost>(job.LargestPotential);
        Renumbering.Open();
        Ending? ending = null;
        while (ending is null)
        {
            ending = PivotUntilReview(job.Tuning.ReviewInterval, job.Watch, clockLimit, basis.Tolerance) ?? Review(job);
            job.NoteBytes(basis.Bytes + _pricing.Bytes + Renumbering.Bytes);
        }

        Renumbering.Restore();
        return ending.Value;
    }

    // This and Review return null while the run goes on.
    private Ending? PivotUntilReview(int pivots, Watch watch, TCost clockLimit, TFlow tolerance)
    {
        for (; basis.Unsent > tolerance; pivots--, _tally.Pivots++)
        {
            if (pivots == 0)
            {
                return null;
            }

            Search search = _pricing.Find(ref _clock, clockLimit, out Move<TCost> entering);
            if (search != Search.Found)
            {
                return search == Search.Nothing ? Ending.Infeasible : Ending.TooNarrow;
            }

            watch.CountPivot();
            Pivot(entering);
        }

        return Ending.Optimal;
    }

    private Ending? Review(Job job)
    {
        _tally.Moves = basis.Forest.Moves;
        _tally.Clock = double.CreateTruncating(_clock);
        _tally.Unsent = double.CreateTruncating(basis.Unsent);
        _tally.PartitionLooks = _pricing.Levels.PartitionLooks;
        _tally.ScanLooks = _pricing.Levels.ScanLooks;
        _tally.QueueLooks = _pricing.Queue.Looks;
        _tally.ByQueue = _pricing.ByQueue;
        job.Watch.ReportProgress(remaining: _tally.Unsent);
        switch (job.Supervisor?.Review(_tally))
        {
            case Order.Yield:
                return Ending.Yielded;
            case Order.SwitchPricing:
                Renumbering.Restore();
                _pricing.Switch(_clock);
                break;
        }

        if (!_pricing.ByQueue && _pricing.Levels.HoldsAll)
        {
            Renumbering.Review(job.Tuning);
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pivot(Move<TCost> entering)
    {
        Forest<TCost> forest = basis.Forest;
        Debug.Assert(
            Width.Time(entering.Key - forest.Label[entering.From] + forest.Label[entering.To]) == _clock,
            "The entering arc's slack is falling, and reaches zero just now.");
        Buffer<int> path = basis.Path;
        TFlow capacity = basis.Capacity(entering.Half >> 1), theta = capacity;
        int headLength = 0, tailLength = 0, headStem = 0, tailStem = 0;
        if (Width.Rate(forest.Label[entering.To]) == 0)
        {
            // A tree without a rate has no flow to give or take: all of it joins the other.
            (theta, headStem) = (TFlow.Zero, PathToRoot(entering.To, path.Pointer, 1));
        }
        else if (Width.Rate(forest.Label[entering.From]) == 0)
        {
            (theta, tailStem) = (TFlow.Zero, PathToRoot(entering.From, path.Pointer + path.Length - 1, -1));
        }
        else
        {
            // Ties go to the head's side. That rule alone rules out cycling: see docs/algorithm.md.
            headLength = Block(entering.To, Upward, path.Pointer, 1, ref theta, ref headStem);
            if (theta > TFlow.Zero)
            {
                // A sink that would be filled leaves in preference to a tree arc, so that I− shrinks.
                headStem = headStem > 0 && basis.Room[(2 * path[headLength - 1]) + Upward] == theta ? headLength : headStem;
                tailLength = Block(entering.From, Downward, path.Pointer + path.Length - 1, -1, ref theta, ref tailStem);
            }
        }

        _tally.Steps += headLength + tailLength;
        if (theta > TFlow.Zero)
        {
            basis.Push(0, headLength, theta);
            basis.Push(path.Length - tailLength, tailLength, -theta);
            basis.Unsent -= theta;
        }

        bool flips = (headStem | tailStem) == 0;
        Move<TCost> leaving = flips
            ? basis.Flip(entering)
            : basis.Exchange(entering, capacity, theta, tailStem == 0, tailStem == 0 ? headStem : tailStem);
        if (theta > TFlow.Zero)
        {
            _tally.Augmentations++;
            if (leaving.Half >= 0 && (leaving.Half & 1) == 1)
            {
                _tally.Saturations++;
                _tally.SaturatedCapacity += double.CreateTruncating(basis.Capacity(leaving.Half >> 1));
            }
        }

        _pricing.Update(leaving, flips, _clock);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PathToRoot(int node, int* path, nint step)
    {
        Buffer<int> parent = basis.Forest.Parent;
        int length = 0;
        for (; node >= 0; node = parent[node], path += step, length++)
        {
            *path = node;
        }

        return length;
    }

    // The ratio test (8) on one side: records the path toward the root, as far as the first arc without room.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Block(int node, int direction, int* path, nint step, ref TFlow theta, ref int stem)
    {
        Buffer<int> parent = basis.Forest.Parent;
        TFlow* rooms = basis.Room.Pointer + direction;
        TFlow least = theta;
        int length = 0;
        for (; node >= 0; node = parent[node], path += step)
        {
            *path = node;
            length++;
            if (rooms[2 * (nint)node] < least)
            {
                (least, stem) = (rooms[2 * (nint)node], length);
                if (least == TFlow.Zero)
                {
                    break;
                }
            }
        }

        theta = least;
        return length;
    }
}
