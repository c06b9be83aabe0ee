using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Dnepsa.Memory;

namespace Dnepsa.Engine;

/// <summary>
/// DNEPSA's main loop. The paper's I− is the artificial arcs of the roots that have a rate, and every pivot cycle
/// runs from a tree of higher rate through the entering arc to one of lower rate.
/// </summary>
internal sealed unsafe class ExteriorSimplex<TCost, TFlow>(Basis<TCost, TFlow> basis, Pricing<TCost> pricing)
    where TCost : unmanaged, IBinaryInteger<TCost>
    where TFlow : unmanaged, IBinaryInteger<TFlow>
{
    /// <summary>Twice the paper's α.</summary>
    public TCost Clock;

    private const int Upward = Basis<TCost, TFlow>.Upward;
    private const int Downward = Basis<TCost, TFlow>.Downward;

    private readonly Renumbering<TCost, TFlow> _renumbering = new(basis, pricing.Levels.List);
    private Tally _tally;

    /// <summary>The most memory that the run held beside the basis.</summary>
    public long Bytes { get; private set; }

    public void Close() => _renumbering.Close();

    public Ending Run(Strategy strategy, Watch watch, TCost clockLimit, TFlow tolerance)
    {
        (Clock, _tally, Bytes) = (TCost.Zero, default, 0);
        _renumbering.Open();
        Ending? ending = null;
        while (ending is null)
        {
            ending = PivotUntilReview(strategy.Tuning.ReviewInterval, watch, clockLimit, tolerance) ?? Review(strategy, watch);
            Bytes = Math.Max(Bytes, pricing.Bytes + _renumbering.Bytes);
        }

        _renumbering.Restore();
        return ending.Value;
    }

    private Ending? PivotUntilReview(int pivots, Watch watch, TCost clockLimit, TFlow tolerance)
    {
        for (; basis.Unsent > tolerance; pivots--, _tally.Pivots++)
        {
            if (pivots == 0)
            {
                return null;
            }

            Search search = pricing.Find(ref Clock, clockLimit, out Move<TCost> entering);
            if (search != Search.Found)
            {
                return search == Search.Nothing ? Ending.Infeasible : Ending.TooNarrow;
            }

            if (!watch.TryCountPivot())
            {
                return Ending.Stopped;
            }

            Pivot(entering);
        }

        return Ending.Optimal;
    }

    private Ending? Review(Strategy strategy, Watch watch)
    {
        _tally.Moves = basis.Forest.Moves;
        _tally.Clock = double.CreateTruncating(Clock);
        _tally.Unsent = double.CreateTruncating(basis.Unsent);
        (_tally.PartitionLooks, _tally.ScanLooks, _tally.QueueLooks) = (pricing.Levels.PartitionLooks, pricing.Levels.ScanLooks, pricing.Queue.Looks);
        if (watch.ShouldStop(_tally.Unsent))
        {
            return Ending.Stopped;
        }

        switch (strategy.Review(_tally, pricing.ByQueue))
        {
            case Advice.HandOver:
                return Ending.HandOver;
            case Advice.Coarsen:
                return Ending.Coarsen;
            case Advice.Flood:
                return Ending.Flood;
            case Advice.Sample:
                return Ending.Sample;
            case Advice.SwitchPricing:
                _renumbering.Restore();
                pricing.Switch(Clock);
                break;
        }

        if (!pricing.ByQueue && pricing.Levels.HoldsAll)
        {
            _renumbering.Review(strategy.Tuning);
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pivot(Move<TCost> entering)
    {
        Forest<TCost> forest = basis.Forest;
        Debug.Assert(
            Width.Time(entering.Key - forest.Label[entering.From] + forest.Label[entering.To]) == Clock,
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

        pricing.Update(leaving, flips, Clock);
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
