using System.Numerics;
using Dnepsa.Matrices.Contract;

namespace Dnepsa.Matrices.Reductions;

/// <summary>
/// Puts the amount and the masses in one unit, or drops an amount that the masses cannot exceed. It gives up if 120 bits
/// do not hold them.
/// </summary>
internal sealed class WholeAmount(IMatrixSolver solver) : IRoute<MatrixProblem>
{
    private const int MostBits = 118;

    private readonly ColumnStore _masses = new(solver.Work.Scratch);

    public static bool Suits(in MatrixProblem problem, in Request request, in Start start) =>
        problem
            is {
                Amount: not null,
                Sparse: null,
                Maximizes: false,
                IsNegated: false,
                Masses: { AreScaled: true, Amount: null }
            }
        && start.IsCold;

    public Outcome? TrySolve(in MatrixProblem problem, in Request request, Start start)
    {
        Masses given = problem.Masses;
        var amount = Term.Of(problem.Amount!.Value, radix: 2);
        Unit unit = new(IsBinary: true, Math.Min(given.Unit.Exponent, amount.Exponent));
        int shift = given.Unit.Exponent - unit.Exponent;
        Int128 supply = given.Scaled.Sum(problem.Rows);
        Int128 demand = supply - given.Surplus;
        BigInteger shipped = unit.Count(amount);
        if (shipped >= (BigInteger)Int128.Min(supply, demand) << shift)
        {
            return solver.Solve(problem with { Amount = null }, request);
        }

        double bits = Math.Log2((double)(supply + demand)) + shift;
        if (bits > MostBits)
        {
            return null;
        }

        _masses.Reset(problem.Nodes, bits);
        for (int node = 0; node < problem.Nodes; node++)
        {
            _masses.Set(node, given.Scaled[node] << shift);
        }

        Masses scaled = given with
        {
            Scaled = _masses.Column,
            Unit = unit,
            Surplus = given.Surplus << shift,
            Amount = (Int128)shipped,
        };
        Outcome exactly = solver.Solve(problem with { Masses = scaled }, request);

        // Forbidden cells may not allow that much.
        return exactly.IsOptimal ? exactly : solver.Solve(problem with { Amount = null }, request);
    }
}
