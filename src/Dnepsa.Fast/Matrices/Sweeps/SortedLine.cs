using System.Numerics;
using Dnepsa.Matrices.Contract;
using Dnepsa.Matrices.Levels;

namespace Dnepsa.Matrices.Sweeps;

/// <summary>
/// Transport between points on a line, with equal totals. Every metric is convex there, so no two shipments need cross:
/// the north-west corner rule on the sorted points is optimal, and its staircase of cells gives the duals. That holds for
/// the exact distances. Rounding breaks their ties at random, so it gives up if one may be rounded, unless the caller has
/// asked for the exact ones.
/// </summary>
internal sealed class SortedLine(Workspace work) : ListedPlan(work.Kept), IRoute<MatrixProblem>
{
    // The potentials are in the first if 128 bits hold them, which is several times as quick.
    private Int128[]? _narrow;
    private BigInteger[]? _wide;
    private Unit _unit;

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        problem is { Points.Dimensions: 1, CostLimit: null, IsPlain: true } && problem.Masses.Surplus == 0;

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        PointSets points = problem.Points!;
        double[] coordinates = [.. points.X.Span, .. points.Y.Span];
        double lowestBit = Doubles.LowestBit(coordinates);
        Unit ofLength = new(IsBinary: true, double.IsFinite(lowestBit) ? Math.Min(0, Math.ILogB(lowestBit)) : 0);
        bool isSquared = points.Metric == Metric.SquaredEuclidean;
        if (!request.TakesExactDistances && MayRound(coordinates, ofLength, isSquared))
        {
            return null;
        }

        _unit = ofLength with { Exponent = isSquared ? 2 * ofLength.Exponent : ofLength.Exponent };
        int[] order = [.. Enumerable.Range(0, problem.Nodes)];
        Array.Sort(coordinates, order, 0, problem.Rows);
        Array.Sort(coordinates, order, problem.Rows, problem.Columns);

        // A potential is a sum of at most one distance for each node.
        double bitsOfGap = Math.Log2(coordinates.Max(Math.Abs)) + 2 - ofLength.Exponent;
        bool isNarrow = ((isSquared ? 2 : 1) * bitsOfGap) + Math.Log2(problem.Nodes) < 120;
        _narrow = isNarrow ? new Int128[problem.Nodes] : null;
        _wide = isNarrow ? null : new BigInteger[problem.Nodes];
        BigInteger cost = isNarrow
            ? WalkStaircase(
                problem,
                order,
                Array.ConvertAll(coordinates, place => ofLength.Floor(place).Units),
                _narrow!
            )
            : WalkStaircase(
                problem,
                order,
                Array.ConvertAll(coordinates, place => ofLength.Count(Term.Binary(place))),
                _wide!
            );
        Cells.Span.Sort();
        MassUnit = problem.Masses.Unit;
        return new Outcome(SolveStatus.Optimal, Algorithm.Primal)
        {
            Flows = this,
            Potentials = this,
            Cost = (_unit with { Exponent = _unit.Exponent + Unit.Exponent }).ToExact(cost),
            RoundOff = problem.Masses.RoundOff,
        };
    }

    public override Number Potential(int node) => _unit.ToExact(_narrow?[node] ?? _wide![node]);

    public override double NearestPotential(int node) =>
        _narrow is null ? new Dyadic(_wide![node], _unit.Exponent).ToDouble() : _unit.ToDouble(_narrow[node]);

    private static bool MayRound(double[] coordinates, Unit ofLength, bool isSquared)
    {
        // A finer unit's square would underflow.
        const int LeastExponent = -500;
        double widestGap = Math.ScaleB(coordinates.Max() - coordinates.Min(), -ofLength.Exponent);
        return ofLength.Exponent < LeastExponent || (isSquared ? widestGap * widestGap : widestGap) >= 1L << 53;
    }

    // Each step goes on to the next source if this one is empty, and otherwise to the next sink. Returns the total cost.
    private BigInteger WalkStaircase<T>(in MatrixProblem problem, int[] order, T[] places, T[] potentials)
        where T : IBinaryInteger<T>
    {
        Span<Int128> left = Leftovers.Reset(problem.Nodes);
        for (int node = 0; node < left.Length; node++)
        {
            left[node] = problem.Masses.Scaled[node];
        }

        Cells.Clear();
        bool isSquared = problem.Points!.Metric == Metric.SquaredEuclidean;
        BigInteger total = 0;
        bool isNewSource = true;
        for (int source = 0, sink = problem.Rows; sink < problem.Nodes; )
        {
            work.Monitor.Poll(100);
            int row = order[source];
            int column = order[sink];
            T gap = places[source] - places[sink];
            T distance = isSquared ? gap * gap : T.Abs(gap);
            if (isNewSource)
            {
                potentials[row] = potentials[column] + distance;
            }
            else
            {
                potentials[column] = potentials[row] - distance;
            }

            var amount = Int128.Min(left[row], -left[column]);
            if (amount > 0)
            {
                Cells.Add(new PlanCell(row, column - problem.Rows, amount));
                left[row] -= amount;
                left[column] += amount;
                total += BigInteger.CreateTruncating(distance) * amount;
            }

            isNewSource = left[row] == 0 && source + 1 < problem.Rows;
            source += isNewSource ? 1 : 0;
            sink += isNewSource ? 0 : 1;
        }

        return total;
    }
}
