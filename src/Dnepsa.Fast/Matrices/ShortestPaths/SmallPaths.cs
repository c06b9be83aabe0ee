using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Dnepsa.Matrices.Kernels.Vectors;

namespace Dnepsa.Matrices.ShortestPaths;

/// <summary>
/// Shortest augmenting paths on a complete matrix of up to 32 columns, and no more rows. All numbers are doubles that
/// are added without rounding. A cost is split into a whole number of units and a rest below one. The search sees the
/// first, with a tag as its fraction: whether the column is taken, the column, and the row. So one minimum tells it
/// the next distance, the column, and the way there. The rests only come into the proof.
/// </summary>
internal unsafe struct SmallPaths
{
    public const int MostColumns = 32;

    /// <summary>Of a cost's whole part. Distances take 4 more, and the tag 11.</summary>
    public const int WholeBits = 37;

    /// <summary>For each row and column, the row's partner, or the column's, or None.</summary>
    public fixed int ColumnOf[MostColumns];
    public fixed int RowOf[MostColumns];

    /// <summary>A cell's reduced cost is its cost, less its row's dual, plus its column's price.</summary>
    public fixed double Duals[MostColumns];
    public fixed double Prices[MostColumns];
    public fixed double DualRests[MostColumns];
    public fixed double PriceRests[MostColumns];

    public const int None = -1;

    // A rest may have this many bits, so that the sum of a path's is exact too.
    private const int RestBits = 46;

    private const int IndexBits = 5;
    private const int TagBits = (2 * IndexBits) + 1;
    private const double TagUnit = 1.0 / (1 << TagBits);
    private const double Taken = 0.5;

    private fixed double _tagged[MostColumns * MostColumns];
    private fixed double _rests[MostColumns * MostColumns];

    // A price with its column's part of the tag that says whether it is taken. Past the columns it is infinite.
    private fixed double _taggedPrices[MostColumns];
    private int _rows;
    private int _columns;
    private int _stride;
    private bool _hasRests;

    public int Searches { get; private set; }

    /// <summary>Returns false if a cost has digits below the rests.</summary>
    /// <param name="costs">The rows, each padded with zeros to whole vectors.</param>
    /// <param name="rows">No more than the columns.</param>
    /// <param name="columns">Their number.</param>
    /// <param name="factor">A power of two that brings every cost within the whole part's bits.</param>
    public bool TryLoad(double* costs, int rows, int columns, double factor)
    {
        _rows = rows;
        _columns = columns;
        _stride = Padded(columns);
        Vector512<double> anyRest = default;
        Vector512<double> anyLost = default;
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < _stride; column += Lanes)
            {
                int place = (row * _stride) + column;
                Vector512<double> cost = Vector512.Load(costs + place) * factor;
                Vector512<double> whole = Vector512.Floor(cost);
                Vector512<double> bits = cost * (1L << RestBits);
                Vector512<double> rest = cost - whole;
                (whole + TagsOf(row, column)).StoreUnsafe(ref _tagged[place]);
                rest.StoreUnsafe(ref _rests[place]);
                anyRest |= rest;
                anyLost |= bits - Vector512.Floor(bits);
            }
        }

        _hasRests = anyRest != Vector512<double>.Zero;
        return anyLost == Vector512<double>.Zero;
    }

    /// <summary>Pairs every row at the least total of the whole parts.</summary>
    public void Solve()
    {
        SetFirstPrices();
        Span<int> waiting = stackalloc int[MostColumns];
        Searches = 0;
        for (int row = 0; row < _rows; row++)
        {
            Vector512<double> least = Vector512.Create(double.PositiveInfinity);
            for (int column = 0; column < _stride; column += Lanes)
            {
                Vector512<double> costs = Vector512.LoadUnsafe(ref _tagged[(row * _stride) + column]);
                least = Vector512.MinNative(least, costs + Vector512.LoadUnsafe(ref _taggedPrices[column]));
            }

            // It has no branch on whether the cheapest column is free, which would be unpredictable.
            long key = KeyOf(LeastLane(least));
            int cheapest = ColumnIn(key);
            int holder = RowOf[cheapest];
            int ifFree = holder >> 31;
            Duals[row] = key >> TagBits;
            RowOf[cheapest] = holder + ((row + 1) & ifFree);
            ColumnOf[row] = cheapest | ~ifFree;
            waiting[Searches] = row;
            Searches += 1 + ifFree;
        }

        for (int column = 0; column < _columns; column++)
        {
            _taggedPrices[column] += Taken * (1 + (RowOf[column] >> 31));
        }

        foreach (int row in waiting[..Searches])
        {
            AugmentFrom(row);
        }

        for (int column = 0; column < _columns; column++)
        {
            Prices[column] = Math.Floor(_taggedPrices[column]);
        }
    }

    /// <summary>
    /// Finds the rests of the duals that make the plan optimal for the exact costs, by Bellman-Ford. Returns false if
    /// there are none.
    /// </summary>
    public bool TryProve()
    {
        for (int column = 0; column < MostColumns; column += Lanes)
        {
            Vector512<double>.Zero.StoreUnsafe(ref PriceRests[column]);
            Vector512<double>.Zero.StoreUnsafe(ref DualRests[column]);
        }

        if (!_hasRests)
        {
            return true;
        }

        // No path has more rows than there are, so a price that rises for longer is on a negative cycle.
        for (int pass = 0; pass <= _rows; pass++)
        {
            if (!RaisePrices())
            {
                return AreFreeColumnsCheapest();
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> TagsOf(int row, int firstColumn) =>
        (Vector512<double>.Indices * (MostColumns * TagUnit))
        + Vector512.Create(((firstColumn << IndexBits) + row) * TagUnit);

    private static long KeyOf(double tagged) => double.ConvertToIntegerNative<long>(tagged * (1 << TagBits));

    private static int ColumnIn(long key) => (int)(key >> IndexBits) & (MostColumns - 1);

    private static int RowIn(long key) => (int)key & (MostColumns - 1);

    // If every column will be taken, any prices may be the start. These give each column a cell of no cost.
    private void SetFirstPrices()
    {
        for (int column = 0; column < _stride; column += Lanes)
        {
            Vector512<double> least = Vector512.LoadUnsafe(ref _tagged[column]);
            for (int row = 1; row < _rows; row++)
            {
                least = Vector512.MinNative(least, Vector512.LoadUnsafe(ref _tagged[(row * _stride) + column]));
            }

            Vector512<double> prices = _rows == _columns ? Vector512<double>.Zero - Vector512.Floor(least) : default;
            Vector512<double> isColumn = Vector512.LessThan(
                Vector512<double>.Indices,
                Vector512.Create((double)(_columns - column))
            );
            Vector512
                .ConditionalSelect(isColumn, prices, Vector512.Create(double.PositiveInfinity))
                .StoreUnsafe(ref _taggedPrices[column]);
            Vector256.Create(None).StoreUnsafe(ref RowOf[column]);
        }
    }

    // Dijkstra's algorithm. A column that is settled gets an infinite price, so that no row offers it again.
    private void AugmentFrom(int source)
    {
        Vector512<double> infinite = Vector512.Create(double.PositiveInfinity);
        double* distances = stackalloc double[MostColumns];
        double* prices = stackalloc double[MostColumns];
        long* settled = stackalloc long[MostColumns];
        int* viaRow = stackalloc int[MostColumns];
        nint stride = _stride;
        for (nint column = 0; column < stride; column += Lanes)
        {
            infinite.Store(distances + column);
            Vector512.LoadUnsafe(ref _taggedPrices[column]).Store(prices + column);
        }

        int count = 0;
        long key = 0;
        Vector512<double> last = -infinite;
        for (int row = source; row != None; row = RowOf[ColumnIn(key)])
        {
            Vector512<double> offset = Vector512.Create((key >> TagBits) - Duals[row]);
            Vector512<double> least = infinite;
            for (nint column = 0; column < stride; column += Lanes)
            {
                Vector512<double> old = Vector512.Load(distances + column);
                Vector512<double> isSettled = Vector512.Equals(old, last);
                Vector512<double> price = Vector512.ConditionalSelect(
                    isSettled,
                    infinite,
                    Vector512.Load(prices + column)
                );
                Vector512<double> offer = Vector512.LoadUnsafe(ref _tagged[(row * stride) + column]) + price + offset;
                Vector512<double> shorter = Vector512.MinNative(
                    offer,
                    Vector512.ConditionalSelect(isSettled, infinite, old)
                );
                price.Store(prices + column);
                shorter.Store(distances + column);
                least = Vector512.MinNative(least, shorter);
            }

            double nearest = LeastLane(least);
            last = Vector512.Create(nearest);
            key = KeyOf(nearest);
            settled[count++] = key;
            viaRow[ColumnIn(key)] = RowIn(key);
        }

        long shortest = key >> TagBits;
        Duals[source] += shortest;
        for (int i = 0; i < count - 1; i++)
        {
            int column = ColumnIn(settled[i]);
            double rise = shortest - (settled[i] >> TagBits);
            _taggedPrices[column] += rise;
            Duals[RowOf[column]] += rise;
        }

        _taggedPrices[ColumnIn(key)] += Taken;
        for (int column = ColumnIn(key); column != None; )
        {
            int row = viaRow[column];
            RowOf[column] = row;
            (ColumnOf[row], column) = (column, ColumnOf[row]);
        }
    }

    // Makes each row's cell tight, and then raises the prices of the cells that are negative. Returns whether any rose.
    private bool RaisePrices()
    {
        for (int row = 0; row < _rows; row++)
        {
            DualRests[row] = _rests[(row * _stride) + ColumnOf[row]] + PriceRests[ColumnOf[row]];
        }

        bool hasRisen = false;
        for (int column = 0; column < _stride; column += Lanes)
        {
            Vector512<double> wholePrices = Vector512.Floor(Vector512.LoadUnsafe(ref _taggedPrices[column]));
            Vector512<double> old = Vector512.LoadUnsafe(ref PriceRests[column]);
            Vector512<double> needed = old;
            for (int row = 0; row < _rows; row++)
            {
                // Where this rounds, it is far below zero.
                int place = (row * _stride) + column;
                Vector512<double> reduced =
                    Vector512.Floor(Vector512.LoadUnsafe(ref _tagged[place]))
                    + wholePrices
                    - Vector512.Create(Duals[row]);
                Vector512<double> lack = Vector512.Create(DualRests[row]) - Vector512.LoadUnsafe(ref _rests[place]);
                needed = Vector512.MaxNative(needed, lack - reduced);
            }

            hasRisen |= needed != old;
            needed.StoreUnsafe(ref PriceRests[column]);
        }

        return hasRisen;
    }

    private bool AreFreeColumnsCheapest()
    {
        for (int column = 0; _rows < _columns && column < _columns; column++)
        {
            if (RowOf[column] == None && PriceRests[column] != 0)
            {
                return false;
            }
        }

        return true;
    }
}
