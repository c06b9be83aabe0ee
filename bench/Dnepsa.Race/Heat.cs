using System.Diagnostics;

namespace Dnepsa.Race;

/// <summary>Times work side by side.</summary>
internal static class Heat
{
    private const int Rounds = 7;
    private const double EnoughMilliseconds = 1500;

    public static double Milliseconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>
    /// The least time of each, over several rounds in which they take turns. A slow one sits out the later rounds.
    /// </summary>
    public static double[] Least(params Action[] works)
    {
        double[] least = [.. works.Select(_ => double.PositiveInfinity)],
            spent = new double[works.Length];
        for (int round = 0; round < Rounds; round++)
        {
            foreach (int i in Enumerable.Range(0, works.Length).Where(i => spent[i] < EnoughMilliseconds))
            {
                double time = Milliseconds(works[i]);
                (least[i], spent[i]) = (Math.Min(least[i], time), spent[i] + time);
            }
        }

        return least;
    }

    /// <summary>Times the contestants, and disposes of them. One that is null, or finds no optimum, gets NaN.</summary>
    /// <exception cref="InvalidOperationException">Two optima differ.</exception>
    public static double[] Race(Instance instance, params IContestant?[] contestants)
    {
        bool[] solved = new bool[contestants.Length];
        double[] times = Least([
            .. contestants.Select((contestant, i) => (Action)(() => solved[i] = contestant?.Solve() ?? false)),
        ]);
        Number[] optima =
        [
            .. contestants.Where((_, i) => solved[i]).Select(contestant => instance.CostOf(contestant!.Flows())),
        ];
        Array.ForEach(contestants, contestant => contestant?.Dispose());
        return optima.Distinct().Count() > 1 || (optima.Length > 0 && !solved[0])
            ? throw new InvalidOperationException(
                $"{instance.Name}: the solvers disagree: {string.Join(", ", optima)}."
            )
            : [.. times.Select((time, i) => solved[i] ? time : double.NaN)];
    }
}
