using CsCheck;

namespace Dnepsa.Tests.Support;

internal static class Property
{
    /// <summary>DNEPSA_EFFORT=50 runs every property on fifty times as many cases.</summary>
    private static readonly int Effort = int.TryParse(
        Environment.GetEnvironmentVariable("DNEPSA_EFFORT"),
        out int effort
    )
        ? effort
        : 1;

    /// <summary>Checks the same seeded cases in every run, and has CsCheck shrink the first that fails.</summary>
    public static void Holds<T>(this Gen<T> cases, int count, Action<T> assert)
    {
        for (ulong i = 0; i < (ulong)(count * Effort); i++)
        {
            string seed = new PCG(1, i * 0x9E3779B97F4A7C15).ToString();
            try
            {
                assert(cases.Generate(PCG.Parse(seed), null, out _));
            }
            catch (Exception)
            {
                cases.Sample(assert, seed: seed, iter: 2000, threads: 1, print: value => $"{value}");
                throw;
            }
        }
    }
}
