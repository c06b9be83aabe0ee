using System.Numerics;

namespace Dnepsa.Matrices;

/// <summary>Orders points so that every aligned run of a power of two is a cell of a k-d tree, and so lies close together.</summary>
internal static class KdOrder
{
    /// <param name="points">Each point's coordinates, one after another.</param>
    /// <param name="dimensions">The coordinates of a point.</param>
    /// <param name="order">The points to order, by their numbers.</param>
    public static void Arrange(ReadOnlySpan<double> points, int dimensions, Span<int> order) => Split(points, dimensions, order, new double[order.Length]);

    private static void Split(ReadOnlySpan<double> points, int dimensions, Span<int> order, Span<double> keys)
    {
        while (order.Length > 2)
        {
            int axis = WidestAxis(points, dimensions, order), half = 1 << BitOperations.Log2((uint)order.Length - 1);
            for (int i = 0; i < order.Length; i++)
            {
                keys[i] = points[(order[i] * dimensions) + axis];
            }

            Select(keys[..order.Length], order, half);
            Split(points, dimensions, order[half..], keys);
            order = order[..half];
        }
    }

    // Of a sample, which also keeps a few outliers from deciding.
    private static int WidestAxis(ReadOnlySpan<double> points, int dimensions, ReadOnlySpan<int> order)
    {
        (int widest, double width) = (0, 0);
        for (int axis = 0, step = 1 + (order.Length / 32); axis < dimensions; axis++)
        {
            (double least, double greatest) = (double.MaxValue, double.MinValue);
            for (int i = 0; i < order.Length; i += step)
            {
                double value = points[(order[i] * dimensions) + axis];
                (least, greatest) = (double.MinNative(least, value), double.MaxNative(greatest, value));
            }

            (widest, width) = greatest - least > width ? (axis, greatest - least) : (widest, width);
        }

        return widest;
    }

    // Hoare's selection: afterwards no key before the rank is above one after it.
    private static void Select(Span<double> keys, Span<int> order, int rank)
    {
        for ((int low, int high, uint random) = (0, keys.Length - 1, 1); low < high;)
        {
            (double pivot, int left, int right) = (keys[low + (int)(((ulong)(random += 0x9E3779B9) * (uint)(high - low + 1)) >> 32)], low, high);
            for (; left <= right; left++, right--)
            {
                for (; keys[left] < pivot; left++)
                {
                }

                for (; keys[right] > pivot; right--)
                {
                }

                if (left > right)
                {
                    break;
                }

                (keys[left], keys[right], order[left], order[right]) = (keys[right], keys[left], order[right], order[left]);
            }

            (low, high) = rank <= right ? (low, right) : rank >= left ? (left, high) : (rank, rank);
        }
    }
}
