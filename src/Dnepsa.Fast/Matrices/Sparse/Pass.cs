using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.Matrices;

/// <summary>
/// A search of every cell of a level. It takes a reduced cost in four operations, and as finely as the duals are known: each
/// is split into a multiple of one grain, and those add exactly, and the rest.
/// </summary>
internal abstract unsafe class Pass(Level level, Duals u, Duals v)
{
    /// <summary>The rows whose costs are worked out together, so that each column is loaded once for all.</summary>
    public const int Block = 8;

    protected const int Lanes = RowCosts.Lanes;

    /// <summary>The columns, rounded up to the eight vectors that a kernel may take at once. The spare ones are never cheap.</summary>
    protected int Stride { get; } = (level.Columns + (8 * Lanes) - 1) & -(8 * Lanes);

    /// <returns>False if the watch stopped it.</returns>
    public virtual bool Run(Watch watch)
    {
        double grain = 6 * Math.ScaleB(1, Math.ILogB(Math.Max(double.Epsilon, Math.Max(u.Largest, v.Largest))) + 1);
        Arena arena = default;
        try
        {
            arena.Open(8L * (Block + 2) * Stride);
            Buffer<double> scratch = arena.Take<double>(Block * Stride);
            double* coarse = arena.Take<double>(Stride).Pointer, fine = arena.Take<double>(Stride).Pointer;
            double** costs = stackalloc double*[Block];
            for (int column = 0; column < Stride; column++)
            {
                (coarse[column], fine[column]) = column < level.Columns ? v.Split(column, grain) : (0, -Candidates.Far);
            }

            for (int first = 0; first < level.Rows; first += Block)
            {
                if (first % (16 * Block) == 0 && watch.ShouldStop())
                {
                    return false;
                }

                level.Load(first, scratch.Pointer, Stride, costs);
                for (int row = first; row < Math.Min(level.Rows, first + Block); row++)
                {
                    Scan(row, new(costs[row - first], level.Columns, coarse, fine, u.Split(row, grain)));
                }
            }

            return true;
        }
        finally
        {
            arena.Close();
        }
    }

    protected abstract void Scan(int row, Row cells);

    /// <summary>One row's cells, a vector at a time.</summary>
    protected readonly struct Row(double* costs, int columns, double* coarse, double* fine, (double Coarse, double Fine) own)
    {
        private readonly Vector512<double> _coarse = Vector512.Create(own.Coarse);
        private readonly Vector512<double> _fine = Vector512.Create(own.Fine);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> Costs(nint first) =>
            first + Lanes <= columns ? Vector512.Load(costs + first) : RowCosts.LoadLast(costs + first, (int)Math.Max(0, columns - first), 0);

        /// <summary>The reduced costs, which are negative wherever the true ones are.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> Least(nint first) => Costs(first) - (Vector512.Load(coarse + first) + _coarse) - (Vector512.Load(fine + first) + _fine);
    }
}
