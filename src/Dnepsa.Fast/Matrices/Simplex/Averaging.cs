namespace Dnepsa.Matrices;

/// <summary>Better duals for cells that tie but for their last bits. In a tree's duals those bits add up along its paths; here they cancel.</summary>
internal static class Averaging
{
    private const int Turns = 6;

    /// <summary>Moves the duals, a side at a time, until each node's cells within <paramref name="noise"/> of tight are tight on average.</summary>
    public static void Run(Candidates cells, TreeDuals duals, double noise)
    {
        cells.Rebase(duals);
        (double[] rises, double[] sums, int[] counts) = (new double[cells.Nodes], new double[cells.Nodes], new int[cells.Nodes]);
        for (int turn = 0; turn < Turns; turn++)
        {
            foreach ((int tail, int head, int slot) in cells.Below(noise))
            {
                int node = turn % 2 == 0 ? tail : head;
                sums[node] += cells.Reduced[slot] - rises[tail] - rises[head];
                counts[node]++;
            }

            for (int node = 0; node < cells.Nodes; node++)
            {
                (rises[node], sums[node], counts[node]) = (rises[node] + (sums[node] / Math.Max(1, counts[node])), 0, 0);
            }
        }

        for (int node = 0; node < cells.Nodes; node++)
        {
            duals.Raise(node, rises[node] - Math.IEEERemainder(rises[node], duals.Quantum));
        }
    }
}
