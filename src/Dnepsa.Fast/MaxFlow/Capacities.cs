using System.Numerics;
using Dnepsa.Memory;
using Dnepsa.Model;

namespace Dnepsa.MaxFlow;

/// <summary>Reads each arc's upper less its lower bound, but at most a ceiling, a batch of arcs at a time.</summary>
internal readonly unsafe struct Capacities<TAmount>(Problem problem, Int128 ceiling, Buffer<TAmount> batch)
    where TAmount : unmanaged, IBinaryInteger<TAmount>
{
    /// <summary>Returns those of a range of arcs, from index 0. They hold until the next call.</summary>
    public Buffer<TAmount> Read(int start, int end)
    {
        // Without lower bounds, the upper ones are read as they are.
        Column uppers = problem.Lowers.IsEmpty ? problem.Uppers : default;
        int arc = start;
        if (typeof(TAmount) == typeof(long) && uppers.Narrow != null)
        {
            Vector<long> ceilings = new((long)ceiling);
            for (; arc + Vector<long>.Count <= end; arc += Vector<long>.Count)
            {
                Vector.Min(Vector.Load(uppers.Narrow + arc), ceilings).Store((long*)batch.Pointer + (arc - start));
            }
        }

        for (Int128* wide = uppers.Wide; wide != null && arc < end; arc++)
        {
            batch[arc - start] = Width.Narrow<TAmount>(Int128.Min(wide[arc], ceiling));
        }

        for (; arc < end; arc++)
        {
            batch[arc - start] = Width.Narrow<TAmount>(Int128.Min(problem.Range(arc), ceiling));
        }

        return batch;
    }
}
