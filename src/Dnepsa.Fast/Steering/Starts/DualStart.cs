using Dnepsa.Contract;
using Dnepsa.Model;

namespace Dnepsa.Steering;

/// <summary>Makes a job's placement dual feasible: from nothing, from the caller's potentials, or from the last solve.</summary>
internal sealed class DualStart(Job job)
{
    private readonly LabelCorrection _correction = new();

    /// <summary>Whether the last solve left every arc at the bound that its reduced cost asks for.</summary>
    public bool IsSettled { get; set; }

    /// <returns>False if a negative cycle makes that impossible. It is then the answer's proof.</returns>
    public bool TryMake(in Survey survey, WarmStart start)
    {
        bool wasSettled = IsSettled;
        IsSettled = false;
        if (TryPlace(survey, start, wasSettled))
        {
            return true;
        }

        job.Answer.Proof.Clear();
        bool isFeasible = _correction.TryMakeFeasible(job.Problem, job.Placement, job.Watch, ref job.Answer.Proof);
        job.NoteBytes(_correction.Bytes);
        if (isFeasible)
        {
            job.Placement.PlaceFrom(job.Problem, 0);
        }

        return isFeasible;
    }

    // Each returns false if some unlimited arc is left with a negative reduced cost.
    private bool TryPlace(in Survey survey, WarmStart start, bool wasSettled)
    {
        if (!start.Potentials.IsEmpty)
        {
            job.Placement.Reset(job.Problem);
            start.Potentials.CopyTo(job.Placement.Potentials);
            return job.Placement.PlaceFrom(job.Problem, 0);
        }

        // Potentials that have drifted past any that a cold solve reaches would only widen the integers.
        bool resumes = start.Resumes && job.Placement.LargestPotential <= 2 * (survey.LargestCost + 1) * job.Problem.NodeCount;
        return resumes ? TryResume(start, wasSettled) : TryPlaceCold(survey);
    }

    private bool TryResume(WarmStart start, bool wasSettled)
    {
        job.Placement.Extend(job.Problem, start.KeptArcs);
        if (!start.KnowsEdits || !wasSettled)
        {
            return job.Placement.PlaceFrom(job.Problem, 0);
        }

        bool arePlaced = true;
        foreach (int arc in start.EditedArcs)
        {
            arePlaced &= job.Placement.Place(job.Problem, arc);
        }

        arePlaced &= job.Placement.PlaceFrom(job.Problem, start.KeptArcs);
        return arePlaced;
    }

    private bool TryPlaceCold(in Survey survey)
    {
        Problem problem = job.Problem;
        Placement placement = job.Placement;
        placement.Reset(problem);

        // Then zero potentials suit all but the hub's arcs.
        if (survey.LeastCost >= 0 && !survey.HasFixedArcs)
        {
            return placement.PlaceFrom(problem, problem.GivenArcs);
        }

        if (problem.IsMatrix)
        {
            placement.PlaceCells(problem);
            return placement.PlaceFrom(problem, problem.GivenArcs);
        }

        if (survey.LeastCost < 0)
        {
            placement.LiftDeadEnds(problem);
        }

        return placement.PlaceFrom(problem, 0);
    }
}
