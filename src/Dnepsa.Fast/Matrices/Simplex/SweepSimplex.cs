using Dnepsa.Contract;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>
/// A primal simplex for transportation problems in doubles. A sweep prices all candidates once, and then tries each tail's
/// best along its cycle. It works on reduced costs at exact duals, and pivots only where rounding cannot have made the
/// gain up, so every pivot is a true one. What is too small to tell is left to the next round, at new exact duals.
/// </summary>
internal sealed unsafe class SweepSimplex(Watch watch)
{
    public readonly Candidates Cells = new();
    public readonly PlanTree Tree = new();
    public readonly TreeDuals Duals = new();

    private Store<(int Tail, int Slot)> _violations;
    private Leap? _leap;

    /// <summary>Counted so far, in the looks of the network engines.</summary>
    public double Work { get; private set; }

    /// <summary>The caller goes on to add the cells and plant the tree, and may estimate the duals.</summary>
    public void Open(int tails, int heads, bool isComplete)
    {
        Cells.Open(tails, heads, isComplete);
        Tree.Open(tails + heads);
        Duals.Open(tails + heads);
        _violations.Reset(tails);
    }

    public void Free()
    {
        Cells.Free();
        Tree.Close();
        Duals.Close();
        _violations.Free();
    }

    /// <summary>Takes a <see cref="Matrices.Leap"/>, unless no reduced cost is below minus the tolerance. Returns false if it was stopped.</summary>
    public bool TryLeap(double tolerance, Tuning tuning)
    {
        double scale = -Cells.Rebase(Duals);
        for (int node = 0; node < Tree.Root; node++)
        {
            int parent = Tree.Links[node].Parent;
            scale = parent == Tree.Root ? scale : Math.Max(scale, Duals.Estimate(Tree.Costs[node], node, parent));
        }

        if (scale <= tolerance)
        {
            return true;
        }

        bool isDone = (_leap ??= new(watch)).Run(this, scale, tuning);
        Work += _leap.Work;
        return isDone;
    }

    /// <summary>Pivots until no reduced cost is below minus the tolerance. Returns false if the watch stopped it.</summary>
    public bool Solve(double tolerance)
    {
        Tree.Price();
        for (int round = 0; ; round++)
        {
            Duals.Compute(Tree);
            if (round == 1 && TryCentre())
            {
                Duals.Compute(Tree);
            }

            double worst = Cells.Rebase(Duals);
            if (worst >= -tolerance)
            {
                return true;
            }

            Tree.Potentials.Span.Clear();
            if (!Sweep(-worst))
            {
                return false;
            }
        }
    }

    // It leaves the tree priced. The scale is at least every rise.
    private bool Sweep(double scale)
    {
        (int Tail, int Slot)* violations = _violations.Pointer;
        for (long before = -1; before != watch.Pivots;)
        {
            before = watch.Pivots;
            Work += (4.0 * Tree.Root) + (0.5 * Cells.Costs.Length);
            for (int i = 0, count = Cells.FindViolations(Tree.Potentials.Pointer, -4 * Candidates.Precision * scale, violations); i < count; i++)
            {
                if (i % 1024 == 0 && watch.ShouldStop(count))
                {
                    return false;
                }

                (int tail, int slot) = violations[i];
                double reduced = Cells.Reduced.Pointer[slot], gain = -reduced - Tree.FindCycle(tail, Cells.Head(tail, slot));
                Work += 40 + (3 * Tree.CycleLength);
                if (gain > 0 && gain > Doubt(Tree.CycleLength) * double.MaxNative(scale, Math.Abs(reduced)))
                {
                    if (!watch.TryCountPivot())
                    {
                        return false;
                    }

                    scale = double.MaxNative(scale, Math.Abs(reduced));
                    Tree.Pivot(Cells.Costs.Pointer[slot], reduced);
                }
            }

            if (before != watch.Pivots)
            {
                Tree.Price();
            }
        }

        return true;

        // The error of a sum of so many terms up to 1, each with its own.
        static double Doubt(double terms) => terms * (Candidates.Precision + (terms / (1L << 52)));
    }

    // A constant is free to choose. Where some points are far out, that of a node in the middle keeps most duals small.
    private bool TryCentre()
    {
        Span<double> sample = stackalloc double[5];
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = Duals.High[(int)(i * (Cells.Tails - 1L) / 4)];
        }

        sample.Sort();
        bool isOff = Math.Abs(sample[2]) > 1024 * (sample[3] - sample[1]);
        for (int node = 0; isOff && node < Cells.Nodes; node++)
        {
            Duals.Raise(node, node < Cells.Tails ? -sample[2] : sample[2]);
        }

        return isOff;
    }
}
