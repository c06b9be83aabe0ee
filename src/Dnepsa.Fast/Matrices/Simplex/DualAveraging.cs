namespace Dnepsa.Matrices.Simplex;

/// <summary>
/// Better duals for cells that tie but for their last bits. In a tree's duals those bits add up along its paths. Here
/// each side in turn moves until its nodes' tied cells are tight on average, so that they cancel.
/// </summary>
internal static class DualAveraging
{
    private const int Turns = 6;

    /// <param name="cells">The candidates.</param>
    /// <param name="duals">What is moved.</param>
    /// <param name="noise">A cell with a reduced cost up to this counts as tied.</param>
    public static void Run(CandidateList cells, TreeDuals duals, double noise)
    {
        cells.ComputeReducedCosts(duals);
        double[] rises = new double[cells.Nodes];
        double[] sums = new double[cells.Nodes];
        int[] counts = new int[cells.Nodes];
        for (int turn = 0; turn < Turns; turn++)
        {
            foreach ((int tail, int head, int slot) in cells.UpTo(noise))
            {
                int node = turn % 2 == 0 ? tail : head;
                sums[node] += cells.Reduced[slot] - rises[tail] - rises[head];
                counts[node]++;
            }

            for (int node = 0; node < cells.Nodes; node++)
            {
                rises[node] += sums[node] / Math.Max(1, counts[node]);
            }

            Array.Clear(sums);
            Array.Clear(counts);
        }

        for (int node = 0; node < cells.Nodes; node++)
        {
            double wholeQuanta = rises[node] - Math.IEEERemainder(rises[node], duals.Quantum);
            duals.Raise(node, wholeQuanta);
        }
    }
}
