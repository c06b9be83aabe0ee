using Dnepsa.Contract;
using Dnepsa.Model;

namespace Dnepsa.Steering;

/// <summary>Makes a job's placement dual feasible: from nothing, from the caller's potentials, or from the last solve.</summary>
internal sealed class DualStart(Job job)
{
    private readonly LabelCorrection _correction = new();

    /// <summary>Whether the last solve left every arc at the bound that its reduced cost asks for.</summary>
    public bool IsSettled { get; set; }

    /// <returns>Optimal once it is dual feasible, Infeasible with a negative cycle as the answer's proof, or Stopped.</returns>
    public Ending Make(in Survey survey, WarmStart start)
    {
        (Problem problem, Placement placement, Answer answer) = (job.Problem, job.Placement, job.Answer);
        if (Place(problem, placement, survey, start))
        {
            return Ending.Optimal;
        }

        answer.Proof.Clear();
        Ending ending = _correction.Run(problem, placement, job.Watch, ref answer.Proof);
        job.NoteBytes(_correction.Bytes);
        if (ending == Ending.Optimal)
        {
            placement.PlaceFrom(problem, 0);
        }

        return ending;
    }

    private bool Place(Problem problem, Placement placement, in Survey survey, WarmStart start)
    {
        if (!start.Potentials.IsEmpty)
        {
            placement.Reset(problem);
            start.Potentials.CopyTo(placement.Potentials);
            return placement.PlaceFrom(problem, 0);
        }

        // Potentials that have drifted past any that a cold solve reaches would only widen the integers.
        if (start.Resumes && placement.LargestPotential <= 2 * (survey.LargestCost + 1) * problem.NodeCount)
        {
            placement.Extend(problem, start.KeptArcs);
            bool placed = true, sparing = start.KnowsEdits && IsSettled;
            foreach (int arc in sparing ? start.EditedArcs : default)
            {
                placed &= placement.Place(problem, arc);
            }

            return placement.PlaceFrom(problem, sparing ? start.KeptArcs : 0) && placed;
        }

        placement.Reset(problem);
        bool plain = survey.LeastCost >= 0 && !survey.HasFixedArcs;
        if (!plain && problem.IsMatrix)
        {
            placement.PlaceCells(problem);
        }
        else if (survey.LeastCost < 0)
        {
            placement.LiftDeadEnds(problem);
        }

        return placement.PlaceFrom(problem, plain || problem.IsMatrix ? problem.GivenArcs : 0);
    }
}
