using Dnepsa.Model;
using Dnepsa.Real;

namespace Dnepsa;

// Removing arcs and nodes, and using their places again.
public sealed partial class Network
{
    private Vacancies? _vacancies;

    /// <summary>
    /// Removes an arc. No other arc's number changes. Until a new arc takes its place, it still counts among the arcs,
    /// with no capacity, and cannot be changed.
    /// </summary>
    public void RemoveArc(int arc)
    {
        CheckIdle();
        CheckArc(arc);
        Vacancies vacancies = OpenVacancies();
        Edits.RecordArc(arc, ArcCount);
        SetNumbers(arc, cost: 0, upper: 0, lower: 0);
        vacancies.RemoveArc(arc, _tails[arc], _heads[arc]);
    }

    /// <summary>
    /// Removes a node with its supply and its arcs. No other node's number changes. Until a new node takes its place,
    /// it still counts among the nodes, and cannot be used.
    /// </summary>
    public void RemoveNode(int node)
    {
        SetSupply(node, 0);
        Vacancies vacancies = OpenVacancies();
        for (int arc = vacancies.AnyArcAt(node); arc != Vacancies.None; arc = vacancies.AnyArcAt(node))
        {
            RemoveArc(arc);
        }

        vacancies.RemoveNode(node);
    }

    private Vacancies OpenVacancies()
    {
        if (_vacancies is null)
        {
            Vacancies vacancies = new();
            vacancies.Open(NodeCount, Tails, Heads);
            _vacancies = vacancies;
        }

        return _vacancies;
    }

    private void ForgetVacancies()
    {
        _vacancies?.Free();
        _vacancies = null;
    }

    private void Replace(int arc, int tail, int head, Term cost, Term upper, Term lower)
    {
        Edits.RecordArc(arc, ArcCount);
        SetNumbers(arc, cost, upper, lower);
        _tails[arc] = tail;
        _heads[arc] = head;
    }

    private int CheckArc(int arc)
    {
        InputErrors.CheckIndex(arc, ArcCount, "arc");
        return _vacancies?.IsRemovedArc(arc) == true
            ? throw new ArgumentException($"Arc {arc} has been removed.")
            : arc;
    }

    private int CheckNode(int node)
    {
        InputErrors.CheckIndex(node, NodeCount, "node");
        return _vacancies?.IsRemovedNode(node) == true
            ? throw new ArgumentException($"Node {node} has been removed.")
            : node;
    }
}
