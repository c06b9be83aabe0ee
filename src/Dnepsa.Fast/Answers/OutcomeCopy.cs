using System.Numerics;

namespace Dnepsa.Answers;

/// <summary>Copies an outcome out of its solver's memory. Reading the copy changes nothing.</summary>
internal static class OutcomeCopy
{
    public static Outcome Of(in Outcome outcome, in Subject subject, Region memory) =>
        outcome with
        {
            Flows =
                outcome.Flows is null || subject.KeepsNoFlows ? null : new CopiedFlows(outcome.Flows, subject.Nodes),
            Potentials = outcome.Potentials is { } potentials
                ? new ListedPotentials([.. Enumerable.Range(0, subject.Nodes).Select(potentials.Potential)])
                : null,
            Cut = outcome.Cut is { } cut ? cut with { SourceSide = Copy(cut.SourceSide, memory)! } : null,
            Changes = outcome.Changes is { } changes ? new CopiedChanges([.. changes.Arcs], [.. changes.Nodes]) : null,
            Proof = Copy(outcome.Proof, memory),
            CutArcs = outcome.CutArcs?.CopyIn(memory),
            CycleNodes = Copy(outcome.CycleNodes, memory),
            Basis = null,
        };

    private static Store<T>? Copy<T>(Store<T>? values, Region memory)
        where T : unmanaged
    {
        if (values is null)
        {
            return null;
        }

        Store<T> copy = new(memory);
        copy.CopyFrom(values.Span);
        return copy;
    }

    private sealed class CopiedChanges(int[] arcs, int[] nodes) : IChanges
    {
        public ReadOnlySpan<int> Arcs => arcs;

        public ReadOnlySpan<int> Nodes => nodes;
    }

    /// <summary>It has cells if the original is a plan.</summary>
    private sealed class CopiedFlows(Flows flows, int nodes) : Plan
    {
        private readonly BigInteger[] _units = [.. Enumerable.Range(0, flows.Count).Select(flows.AllUnits)];
        private readonly Number[] _leftovers = [.. Enumerable.Range(0, nodes).Select(flows.Leftover)];
        private readonly (int, int)[] _cells = flows is Plan plan
            ? [.. Enumerable.Range(0, plan.Count).Select(plan.CellOf)]
            : [];

        public override int Count => _units.Length;

        public override Unit Unit { get; } = flows.Unit;

        public override bool FitIn128Bits { get; } = flows.FitIn128Bits;

        public override Int128 Units(int entry) => Int128.CreateSaturating(_units[entry]);

        public override BigInteger AllUnits(int entry) => _units[entry];

        public override Number Leftover(int node) => _leftovers[node];

        public override (int Row, int Column) CellOf(int entry) => _cells[entry];
    }
}
