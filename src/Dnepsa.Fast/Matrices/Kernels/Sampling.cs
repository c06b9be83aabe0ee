namespace Dnepsa.Matrices.Kernels;

/// <summary>Fixed samples, so that the same input always gives the same answer.</summary>
internal static class Sampling
{
    private const uint GoldenRatio = 0x9E3779B9;

    /// <summary>
    /// An index below the count. Successive turns spread evenly, as multiples of the golden ratio do.
    /// </summary>
    public static int Pick(int turn, int count) => (int)(((uint)(turn + 1) * GoldenRatio * (ulong)count) >> 32);

    /// <summary>
    /// A cell for one of so many turns. Its column is picked at another pace, so as not to follow its row.
    /// </summary>
    public static (int Row, int Column) PickCell(int turn, int turns, int rows, int columns) =>
        (Pick(turn, rows), Pick(7 * (turn + turns), columns));
}
