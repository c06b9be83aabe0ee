using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>Fills each owner's list from a cloud, and looks only into the boxes that may hold a cheaper partner.</summary>
internal sealed unsafe class BoxSearch(Cloud owners, Duals own, Cloud cloud, Duals duals, Metric metric, Shortlist list)
{
    private const int Lanes = RowCosts.Lanes;

    private readonly BoxTree _tree = new(cloud, duals, metric);
    private readonly Keys _keys = new(cloud.Count + Lanes, list.Margin);
    private long _visits;
    private int _lastBest;

    /// <summary>Whether a few owners' searches, which it then forgets, visit few enough boxes.</summary>
    public bool BeatsAPass(double vectorsPerVisit)
    {
        const int Sample = 16;
        for (int i = 0; i < Sample; i++)
        {
            Search(Level.Pick(i, owners.Count));
            list.Clear(Level.Pick(i, owners.Count));
        }

        return _visits * vectorsPerVisit <= (long)Sample * cloud.Count / Lanes;
    }

    /// <returns>False if the watch stopped it.</returns>
    public bool Run(Watch watch)
    {
        for (int owner = 0; owner < owners.Count; owner++)
        {
            if (owner % 256 == 255 && watch.ShouldStop())
            {
                return false;
            }

            Search(owner);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Below(Vector512<double> values, double bound) => Vector512.LessThan(values, Vector512.Create(bound)).ExtractMostSignificantBits();

    private void Search(int owner)
    {
        Query query = new() { Owner = owner, Above = own.Above[owner], Bound = Math.Min(list.Bounds[owner], Candidates.Far), Salt = _keys.Salt(owner) };
        Vector512.Create(double.MaxValue).Store(query.Best);
        for (int axis = 0; axis < owners.Dimensions; axis++)
        {
            query.Point[axis] = owners[owner, axis];
        }

        // The last owner is a neighbour, so the box of its best partner makes the bound nearly final.
        if ((query.Scanned = list.IsRough ? _lastBest & -Lanes : -1) >= 0)
        {
            Scan(&query, query.Scanned);
        }

        Visit(&query, _tree.Top, 0);
        _lastBest = query.Best[0] < Candidates.Far ? _keys.Partner(query.Best[0], query.Salt) : _lastBest;
        for (int i = 0; i < list.Size && query.Best[i] < Candidates.Far; i++)
        {
            list.Offer(owner, _keys.Partner(query.Best[i], query.Salt), _keys.Reduced(query.Best[i]), 0);
        }
    }

    // The most promising box goes first, as what it finds may rule out the others.
    private void Visit(Query* query, int tier, int group)
    {
        Vector512<double> bounds = _tree.Bounds(query->Point, tier, group) - Vector512.Create(query->Above);
        ulong open = Below(bounds, query->Bound), next = list.IsRough ? open & Vector512.Equals(bounds, Vector512.Create(Horizontal.Least(bounds))).ExtractMostSignificantBits() : open;
        for (; next != 0; next = open &= Below(bounds, query->Bound))
        {
            int lane = BitOperations.TrailingZeroCount(next);
            open ^= 1UL << lane;
            _visits++;
            if (tier > 0)
            {
                Visit(query, tier - 1, (group * Lanes) + lane);
            }
            else if (((group * Lanes) + lane) * Lanes is var first && first != query->Scanned)
            {
                Scan(query, first);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scan(Query* query, int first)
    {
        Vector512<double> sum = default;
        ref double points = ref cloud[first, 0];
        for (int axis = 0; axis < cloud.Dimensions; axis++)
        {
            sum = Cloud.Add(metric, sum, Vector512.Create(query->Point[axis]) - Vector512.LoadUnsafe(ref points, (nuint)(axis * Lanes)));
        }

        Vector512<double> costs = Cloud.Finish(metric, sum), least = costs - Vector512.LoadUnsafe(ref duals.Above[first]) - Vector512.Create(query->Above);
        ulong lanes = Below(least, query->Bound);
        if (lanes != 0 && list.IsRough)
        {
            Insert(query, _keys.Of(least, (Vector512<long>.Indices + Vector512.Create((long)first)) ^ Vector512.Create(query->Salt)), lanes);
        }
        else if (lanes != 0)
        {
            Offer(query, first, costs, lanes);
        }
    }

    // Each of the best keys becomes the median of itself, the one before it and the new one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Insert(Query* query, Vector512<double> keys, ulong lanes)
    {
        Vector512<double> best = Vector512.Load(query->Best), lowest = Vector512.Create(double.NegativeInfinity);
        Vector512<double> isFirst = Vector512.Equals(Vector512<long>.Indices, default).AsDouble();
        for (keys.Store(query->Keys); lanes != 0; lanes &= lanes - 1)
        {
            Vector512<double> before = Vector512.ConditionalSelect(isFirst, lowest, Vector512.Shuffle(best, Vector512.Create(0L, 0, 1, 2, 3, 4, 5, 6)));
            best = Vector512.MinNative(best, Vector512.MaxNative(before, Vector512.Create(query->Keys[BitOperations.TrailingZeroCount(lanes)])));
        }

        best.Store(query->Best);
        query->Bound = double.MinNative(query->Bound, _keys.Reduced(query->Best[list.Size - 1]) - list.Margin);
    }

    private void Offer(Query* query, int first, Vector512<double> costs, ulong lanes)
    {
        (Vector512<double> reduced, Vector512<double> doubt) = duals.Reduce(costs, own.High[query->Owner], own.Low[query->Owner], first);
        list.Offer(query->Owner, first, reduced, doubt, lanes);
        query->Bound = list.Bounds[query->Owner];
    }

    private struct Query
    {
        public fixed double Point[BoxTree.MostDimensions];

        // A rough search's cheapest so far, in order, and a box's keys.
        public fixed double Best[Lanes];
        public fixed double Keys[Lanes];
        public double Above;
        public double Bound;
        public long Salt;
        public int Owner;
        public int Scanned;
    }
}
