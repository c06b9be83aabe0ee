using Dnepsa.Files.Formats;

namespace Dnepsa.Cli.Output;

/// <summary>Writes an outcome as a DIMACS solution. docs/formats.md describes the lines.</summary>
internal static class SolutionText
{
    public static void Write(Outcome outcome, Stream stream, bool flows, bool potentials)
    {
        TextOutput output = new(stream);
        Solution solution = outcome.Solution;
        if (outcome.IsOneOfMany)
        {
            output.Text($"c {Messages.OneLine(outcome.Label)}\n");
        }

        if (outcome.ExitCode == ExitCode.Optimal)
        {
            WriteOptimum(outcome, output, flows, potentials);
            WriteAnswers(outcome, output);
        }
        else if (outcome.Error is null)
        {
            output.Text($"c {Messages.OneLine(outcome.Message)}\ns {Names.Statuses[(int)solution.Status]}\n");
            if (flows)
            {
                WriteProof(outcome, output);
            }
        }
        else if (outcome.IsOneOfMany)
        {
            output.Text($"c {Messages.OneLine(outcome.Error)}\n");
        }

        output.Flush();
    }

    private static void WriteOptimum(Outcome outcome, TextOutput output, bool flows, bool potentials)
    {
        Solution solution = outcome.Solution;
        if (solution.Caveats is { Length: > 0 } caveats)
        {
            output.Text($"c{caveats}\n");
        }

        if (solution.Algorithm is Algorithm.Primal or Algorithm.PushRelabel or Algorithm.CostScaling)
        {
            string engine =
                solution.Algorithm == Algorithm.Primal
                    ? "the primal simplex"
                    : Names.Algorithms[(int)solution.Algorithm];
            output.Text($"c Finished by {engine}.\n");
        }

        output.Letter('s').Field(outcome.Cost).EndLine();
        if (outcome.Value is { } value && outcome.Network!.Kind != ProblemKind.MaxFlow)
        {
            output.Letter('v').Field(value).EndLine();
        }

        if (flows)
        {
            WriteFlows(outcome, output);
            for (int place = 0; outcome.HasLeftovers && place < outcome.Places; place++)
            {
                var amount = outcome.LeftoverAt(place);
                if (amount != 0)
                {
                    output.Letter('l').Place(outcome.Labels, place).Field(amount).EndLine();
                }
            }
        }

        for (int place = 0; potentials && place < outcome.Places; place++)
        {
            output.Letter('d').Place(outcome.Labels, place).Field(outcome.PotentialAt(place)).EndLine();
        }
    }

    private static void WriteAnswers(Outcome outcome, TextOutput output)
    {
        Network network = outcome.Network!;
        NodeLabels labels = outcome.Labels;
        foreach (int node in outcome.MinCut?.Nodes ?? [])
        {
            output.Letter('m').Node(labels, node).EndLine();
        }

        foreach (int arc in outcome.CutArcs)
        {
            output
                .Letter('b')
                .Node(labels, network.Tails[arc])
                .Node(labels, network.Heads[arc])
                .Field(outcome.NumberOf(arc))
                .EndLine();
        }

        foreach (FlowPath path in outcome.Paths ?? [])
        {
            output.Letter('r').Field(path.Amount).Field(path.Cost).EndLine();
            for (int step = 0; step < path.Arcs.Count; step++)
            {
                output
                    .Letter('t')
                    .Node(labels, path.Nodes[step])
                    .Node(labels, path.Nodes[step + 1])
                    .Field(outcome.NumberOf(path.Arcs[step]))
                    .EndLine();
            }
        }
    }

    private static void WriteFlows(Outcome outcome, TextOutput output)
    {
        ReadOnlySpan<int> tails = outcome.Network!.Tails;
        ReadOnlySpan<int> heads = outcome.Network.Heads;
        NodeLabels labels = outcome.Labels;
        ReadOnlySpan<long> whole = outcome.WholeFlows;
        for (int row = 0, rows = outcome.Rows.Count; row < rows; row++)
        {
            output.Letter('f').Node(labels, tails[row]).Node(labels, heads[row]);
            if (whole.IsEmpty)
            {
                output.Field(outcome.FlowOf(row)).EndLine();
            }
            else
            {
                output.Field(whole[row]).EndLine();
            }
        }
    }

    private static void WriteProof(Outcome outcome, TextOutput output)
    {
        Solution solution = outcome.Solution;
        if (solution.Status == SolveStatus.Infeasible)
        {
            output.Text($"i {Names.Infeasibilities[(int)solution.Infeasibility]}").Field(solution.Shortfall).EndLine();
            foreach (int place in outcome.CutPlaces)
            {
                output.Letter('x').Place(outcome.Labels, place).EndLine();
            }

            foreach (CutArc arc in solution.GetCutArcs())
            {
                output.Text($"c arc {outcome.NumberOf(arc.Arc)}: {Messages.OneLine(arc.Describe(outcome.Labels))}\n");
            }
        }
        else if (solution.Status == SolveStatus.Unbounded)
        {
            foreach (int arc in solution.Cycle)
            {
                output.Letter('y').Field(outcome.NumberOf(arc)).EndLine();
            }

            WriteFlows(outcome, output);
        }
    }
}
