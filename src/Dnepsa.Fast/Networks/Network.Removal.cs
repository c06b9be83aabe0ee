namespace Dnepsa;

// Removing arcs and nodes, and using their places again.
public sealed partial class Network
{
    // The first is null until the first removal. The second is the same object, kept for when the network is replaced.
    private Vacancies? _vacancies;
    private Vacancies? _idleVacancies;

    /// <summary>
    /// Removes an arc. No other arc's number changes. Until a new arc takes its place, it still counts among the arcs,
    /// with no capacity, and cannot be changed.
    /// </summary>
    public void RemoveArc(int arc)
    {
        CheckIdle();
        CheckArc(arc);
        Vacancies vacancies = OpenVacancies();
        SetNumbers(arc, cost: 0, upper: 0, lower: 0);
        if (arc < Quadratics.Length)
        {
            Quadratics.Set(arc, 0);
        }

        vacancies.RemoveArc(arc, _tails[arc], _heads[arc]);
    }

    /// <summary>
    /// Removes a node with its supply and its arcs. No other node's number changes. Until a new node takes its place,
    /// it still counts among the nodes, and cannot be used.
    /// </summary>
    public void RemoveNode(int node)
    {
        CheckIdle();
        CheckNode(node);
        Vacancies vacancies = OpenVacancies();
        Edits.PrepareArcs(vacancies.DegreeOf(node), ArcCount);
        SetSupply(node, 0);
        for (int arc = vacancies.AnyArcAt(node); arc != Vacancies.None; arc = vacancies.AnyArcAt(node))
        {
            RemoveArc(arc);
        }

        vacancies.RemoveNode(node);
    }

    internal bool IsRemovedArc(int arc) => _vacancies?.IsRemovedArc(arc) == true;

    /// <summary>The node that a half-arc leaves. Half 2a is at arc a's tail.</summary>
    internal int StartOf(int half) => half % 2 == 0 ? _tails[half / 2] : _heads[half / 2];

    private Vacancies OpenVacancies()
    {
        if (_vacancies is null)
        {
            _idleVacancies ??= new Vacancies(_memory);
            _idleVacancies.Open(NodeCount, Tails, Heads);
            _vacancies = _idleVacancies;
        }

        return _vacancies;
    }

    private void Replace(int arc, int tail, int head, Term cost, Term upper, Term lower)
    {
        SetNumbers(arc, cost, upper, lower);
        _tails[arc] = tail;
        _heads[arc] = head;
    }

    private int CheckArc(int arc)
    {
        InputErrors.CheckIndex(arc, ArcCount, "arc");
        return IsRemovedArc(arc) ? throw new ArgumentException($"Arc {arc} has been removed.") : arc;
    }

    private int CheckNode(int node)
    {
        InputErrors.CheckIndex(node, NodeCount, "node");
        return _vacancies?.IsRemovedNode(node) == true
            ? throw new ArgumentException($"Node {node} has been removed.")
            : node;
    }
}
