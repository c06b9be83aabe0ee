using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Memory;

namespace Dnepsa.Matrices;

/// <summary>The cells that may enter a plan, each once, in groups of eight with one tail. A cell's number is its slot.</summary>
internal sealed unsafe class Candidates
{
    /// <summary>The cost of an empty slot.</summary>
    public const double Far = double.MaxValue / 4;

    /// <summary>The relative error of a reduced cost is below this.</summary>
    public const double Precision = 1.0 / (1L << 40);

    public Store<double> Costs;

    /// <summary>At the duals of the last <see cref="Rebase"/>.</summary>
    public Store<double> Reduced;

    private const int Lanes = RowCosts.Lanes;

    // Unless all cells are there: each slot's head, each tail's newest slot, and for each group the first slot of the one before.
    private Store<int> _heads;
    private Store<int> _newest;
    private Store<int> _older;

    public int Tails { get; private set; }

    public int Nodes { get; private set; }

    /// <summary>If all cells are there, the slots from one tail to the next; otherwise 0.</summary>
    public int Stride { get; private set; }

    public int Count { get; private set; }

    /// <summary>Begins with every cell, whose costs the caller writes, or with none.</summary>
    public void Open(int tails, int heads, bool isComplete)
    {
        (Tails, Nodes, Stride, Count) = (tails, tails + heads, isComplete ? (heads + Lanes - 1) & -Lanes : 0, 0);
        Costs.Reset(tails * Stride).Fill(Far);
        _heads.Clear();
        _older.Clear();
        _newest.Reset(isComplete ? 0 : tails).Fill(-1);
    }

    public void Free()
    {
        Costs.Free();
        Reduced.Free();
        _heads.Free();
        _newest.Free();
        _older.Free();
    }

    public int Head(int tail, int slot) => Stride > 0 ? Tails + slot - (tail * Stride) : _heads.Pointer[slot];

    public bool Contains(int tail, int head)
    {
        for (int group = NewestGroup(tail); group >= 0; group = GroupBefore(group))
        {
            if (Vector256.EqualsAny(Vector256.Load(_heads.Pointer + group), Vector256.Create(head)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Adds a cell that is not there.</summary>
    public void Add(int tail, int head, double cost)
    {
        ref int slot = ref _newest.Pointer[tail];
        if (++slot % Lanes == 0)
        {
            _older.Add(slot - Lanes);
            slot = _heads.Length;
            _heads.Extend(Lanes);
            Costs.Extend(Lanes);
            Vector256.Create(head).Store(_heads.Pointer + slot);
            Vector512.Create(Far).Store(Costs.Pointer + slot);
        }

        (_heads.Pointer[slot], Costs.Pointer[slot]) = (head, cost);
        Count++;
    }

    /// <summary>Takes every reduced cost at the duals, and returns the least, or 0.</summary>
    public double Rebase(TreeDuals duals)
    {
        Reduced.Reset(Costs.Length);
        Vector512<double> least = default;
        double* high = duals.High.Pointer, low = duals.Low.Pointer;
        for (int tail = 0; tail < Tails; tail++)
        {
            for (int group = 0, head = Tails; group < Stride; group += Lanes, head += Lanes)
            {
                least = Vector512.MinNative(least, RebaseGroup(duals, tail, (tail * Stride) + group, Vector512.Load(high + head), Vector512.Load(low + head)));
            }

            for (int group = Stride > 0 ? -1 : NewestGroup(tail); group >= 0; group = GroupBefore(group))
            {
                least = Vector512.MinNative(least, RebaseGroup(duals, tail, group, Gather(high, _heads.Pointer + group), Gather(low, _heads.Pointer + group)));
            }
        }

        return Horizontal.Least(least);
    }

    /// <summary>Where not all cells are there: those whose reduced cost is at most the bound, tail by tail.</summary>
    public IEnumerable<(int Tail, int Head, int Slot)> Below(double bound)
    {
        for (int tail = 0; tail < Tails; tail++)
        {
            for (int group = NewestGroup(tail); group >= 0; group = GroupBefore(group))
            {
                for (int slot = group; slot < group + Lanes; slot++)
                {
                    if (Reduced[slot] <= bound)
                    {
                        yield return (tail, _heads[slot], slot);
                    }
                }
            }
        }
    }

    public int CountNegative()
    {
        int count = 0;
        for (int group = 0; group < Reduced.Length; group += Lanes)
        {
            count += Vector512.CountWhereAllBitsSet(Vector512.LessThan(Vector512.Load(Reduced.Pointer + group), default));
        }

        return count;
    }

    /// <summary>Lists each tail's cell of least reduced cost at the potentials, if that is below the bound, and returns their count.</summary>
    public int FindViolations(double* potentials, double bound, (int Tail, int Slot)* found)
    {
        double* reduced = Reduced.Pointer;
        int* heads = _heads.Pointer, newest = _newest.Pointer, older = _older.Pointer;
        int count = 0, tails = Tails, stride = Stride;
        for (int tail = 0; tail < tails; tail++)
        {
            Vector512<double> own = Vector512.Create(potentials[tail] + bound);
            Vector512<ulong> best = default;
            if (stride > 0)
            {
                Vector512<ulong> slots = Vector512<ulong>.Indices + Vector512.Create((ulong)(tail * stride));
                for (double* cell = reduced + (tail * stride), other = potentials + tails, end = cell + stride; cell < end; cell += Lanes, other += Lanes)
                {
                    best = Vector512.Max(best, Key(Vector512.Load(cell) + Vector512.Load(other) - own, slots));
                    slots += Vector512.Create((ulong)Lanes);
                }
            }
            else
            {
                for (int group = newest[tail] & -Lanes; group >= 0; group = older[(uint)group / Lanes])
                {
                    Vector512<double> excess = Vector512.Load(reduced + group) + Gather(potentials, heads + group) - own;
                    best = Vector512.Max(best, Key(excess, Vector512<ulong>.Indices + Vector512.Create((ulong)group)));
                }
            }

            ulong key = ~Horizontal.Least(~best);
            found[count] = (tail, (int)key);
            count += (int)(key >> 63);
        }

        return count;
    }

    // The first slot of each, or a negative number.
    private int NewestGroup(int tail) => _newest.Pointer[tail] & -Lanes;

    private int GroupBefore(int group) => _older.Pointer[(uint)group / Lanes];

    // As whole numbers, negative doubles are the greatest, and in order. The slot takes the place of the last digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Key(Vector512<double> values, Vector512<ulong> slots) => (values.AsUInt64() & Vector512.Create(~0UL << 32)) | slots;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Gather(double* values, int* at) =>
        Vector512.Create(values[at[0]], values[at[1]], values[at[2]], values[at[3]], values[at[4]], values[at[5]], values[at[6]], values[at[7]]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<double> RebaseGroup(TreeDuals duals, int tail, int group, Vector512<double> high, Vector512<double> low)
    {
        (Vector512<double> reduced, Vector512<double> doubt) = TreeDuals.Reduce(Vector512.Load(Costs.Pointer + group), duals.High[tail], duals.Low[tail], high, low, duals.Quantum);
        reduced.Store(Reduced.Pointer + group);
        ulong doubted = Vector512.GreaterThan(doubt * (2 / Precision), Vector512.Abs(reduced)).ExtractMostSignificantBits();
        if (doubted == 0 || duals.Quantum == 0)
        {
            return reduced;
        }

        RebaseExactly(duals, tail, group, doubted);
        return Vector512.Load(Reduced.Pointer + group);
    }

    private void RebaseExactly(TreeDuals duals, int tail, int group, ulong lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int slot = group + BitOperations.TrailingZeroCount(lanes);
            Reduced[slot] = (Costs[slot] - duals[tail] - duals[Head(tail, slot)]).ToDouble();
        }
    }
}
