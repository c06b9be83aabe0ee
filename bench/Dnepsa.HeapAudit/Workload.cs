namespace Dnepsa.HeapAudit;

/// <summary>
/// The audited process: cold, warm, relaxed, real-valued and matrix solves, through kept solvers and new ones.
/// </summary>
internal static class Workload
{
    /// <summary>The byte that ends a batch of rounds. No text contains it.</summary>
    public const byte Done = 0;

    private const int Side = 60;

    private static readonly Solver Solver = new();
    private static readonly Network Network = new(2 * Side);
    private static readonly double[,] Matrix = new double[Side, Side];
    private static readonly List<Solver> Leaked = [];

    /// <summary>Runs the rounds for each byte on standard input, and answers with <see cref="Done"/>.</summary>
    public static void Serve(int rounds, bool leaks)
    {
        Random random = new(1);
        for (int row = 0; row < Side; row++)
        {
            Network.SetSupply(row, 10);
            Network.SetSupply(Side + row, -10);
            for (int column = 0; column < Side; column++)
            {
                Network.AddArc(row, Side + column, random.Next(1000), upper: 4);
                Matrix[row, column] = random.NextDouble();
            }
        }

        using Stream input = Console.OpenStandardInput(),
            output = Console.OpenStandardOutput();
        while (input.ReadByte() >= 0)
        {
            for (int round = 0; round < rounds; round++)
            {
                Solve(round, leaks);
            }

            output.WriteByte(Done);
        }
    }

    private static void Solve(int round, bool leaks)
    {
        Solver passing = new();
        Solver.Solve(Network, new() { ColdStart = true });
        for (int arc = 0; arc < 10; arc++)
        {
            Network.SetCost(arc, round);
        }

        Solver.Solve(Network);
        passing.Solve(Network, new() { SupplyRule = SupplyRule.ShipMost });
        Solver.Assign(Matrix);
        if (leaks)
        {
            Leaked.Add(passing);
        }
    }
}
