using System.Numerics;
using System.Runtime.CompilerServices;
using Dnepsa.Networks;

namespace Dnepsa.Answers;

/// <summary>What a caller gave to be solved, as far as reading the outcome needs it.</summary>
internal readonly record struct Subject(int Nodes, int Arcs, SupplyRule Rule)
{
    public Network? Network { get; init; }

    public bool IsMaxFlow { get; init; }

    public bool IsMatrix { get; init; }

    /// <summary>The most that was to be shipped.</summary>
    public Number? Amount { get; init; }

    public int Rows { get; init; }

    /// <summary>Whether its arcs' flows go to the caller's array, or nowhere.</summary>
    public bool KeepsNoFlows { get; init; }

    public int Columns => IsMatrix ? Nodes - Rows : 0;
}

/// <summary>The outcome of a solver's last call, and the checks on reading it.</summary>
internal sealed unsafe class Results(Region memory)
{
    private readonly Store<long> _flows = new(memory);
    private readonly Store<long> _potentials = new(memory);
    private Subject _subject;
    private Outcome _outcome;

    // The network's history at the solve.
    private EditMark _mark;
    private Sensitivity? _sensitivity;

    // A detached solution may have several readers, and these parts are made on first use.
    private readonly Lock _lazyParts = new();

    /// <summary>Counts the solves, so that an old <c>Solution</c> knows itself.</summary>
    public long Serial { get; private set; }

    public ref readonly Subject Subject => ref _subject;

    public ref readonly Outcome Outcome => ref _outcome;

    public Flows Flows => _outcome.Flows ?? throw Missing("flows", _outcome.Status);

    public IPotentials Potentials => _outcome.Potentials ?? throw Missing("potentials", _outcome.Status);

    public Plan Plan =>
        _subject.IsMatrix ? (Plan)Flows : throw new InvalidOperationException("Only a matrix has a plan.");

    public IChanges Changes =>
        _outcome.Changes ?? throw (_subject.Network is null ? NoNetwork() : Missing("changes", _outcome.Status));

    /// <summary>The nodes that the cycle visits, from its first arc's tail to its last arc's head.</summary>
    public ReadOnlySpan<int> CycleNodes => _outcome.CycleNodes is { } nodes ? nodes.Span : default;

    /// <summary>Whether the proof of an unbounded problem is a path from a source to a sink, not a cycle.</summary>
    public bool IsPath => CycleNodes is [var first, .., var last] && first != last;

    public Network UnchangedNetwork
    {
        get
        {
            Network network = _subject.Network ?? throw NoNetwork();
            return network.Edits.Now == _mark
                ? network
                : throw new InvalidOperationException("The network has changed since the solve.");
        }
    }

    private Flows FlowsOfArcs =>
        _subject.IsMatrix || _subject.KeepsNoFlows
            ? throw new InvalidOperationException("The flows are in the array that was passed, or in a matrix's plan.")
            : Flows;

    public static InvalidOperationException Missing(string what, SolveStatus status)
    {
        string cause = status == SolveStatus.Limit ? "it was stopped" : $"the problem is {status}".ToLowerInvariant();
        return new($"The solve has no {what}: {cause}.");
    }

    /// <exception cref="OverflowException">T is long, and the value is not a 64-bit integer.</exception>
    public static T Convert<T>(Number value, string array, int index)
        where T : INumber<T> =>
        typeof(T) == typeof(long) ? T.CreateTruncating(value.ToInt64(array, index)) : T.CreateTruncating((double)value);

    /// <summary>From here on, the last call's arrays are gone.</summary>
    public void Begin(in Subject subject)
    {
        Serial++;
        _subject = subject;
        _mark = subject.Network?.Edits.Now ?? default;
        _sensitivity = null;
        _flows.Clear();
        _potentials.Clear();
    }

    public void End(in Outcome outcome) => _outcome = outcome;

    /// <summary>A copy in memory of its own, with a copy of the network if that is still as it was solved.</summary>
    public Results Detach()
    {
        Region own = new(MemoryKind.Managed);
        Results copy = new(own);
        bool isUnchanged = _subject.Network?.Edits.Now == _mark;
        copy.Begin(_subject with { Network = isUnchanged ? _subject.Network!.Clone() : _subject.Network });
        copy._mark = isUnchanged ? copy._mark : _mark;
        copy.End(OutcomeCopy.Of(_outcome, _subject, own));
        return copy;
    }

    /// <summary>The first call takes a pass over the network.</summary>
    public Sensitivity GetSensitivity(SolveMonitor? monitor = null)
    {
        Network network = UnchangedNetwork;
        if (_subject.IsMaxFlow)
        {
            throw new InvalidOperationException("The arcs of a maximum flow problem have no costs.");
        }

        lock (_lazyParts)
        {
            IPotentials potentials = Potentials;
            return _sensitivity ??= new Sensitivity(network, _subject.Rule, Flows, potentials, monitor);
        }
    }

    public Number Flow(int arc) => FlowsOfArcs[InputErrors.CheckIndex(arc, _subject.Arcs, "arc")];

    public Number Potential(int node) => Potentials.Potential(InputErrors.CheckIndex(node, _subject.Nodes, "node"));

    public Number Leftover(int node) => Flows.Leftover(InputErrors.CheckIndex(node, _subject.Nodes, "node"));

    /// <summary>A potential times a sign, as a long or as the nearest double.</summary>
    public T Potential<T>(int node, int sign, string array, int index)
        where T : INumber<T> =>
        typeof(T) == typeof(double)
            ? T.CreateTruncating(sign * Potentials.NearestPotential(node))
            : Convert<T>(sign * Potentials.Potential(node), array, index);

    /// <summary>
    /// Copies the flows and the potentials of a list of arcs, as far as the outcome has them. Either may be empty.
    /// </summary>
    /// <exception cref="OverflowException">T is long, and a value is not a 64-bit integer.</exception>
    public void CopyTo<T>(Span<T> flow, Span<T> potential)
        where T : INumber<T>
    {
        if (typeof(T) == typeof(long))
        {
            _outcome.Flows?.CopyTo(Unsafe.BitCast<Span<T>, Span<long>>(flow));
        }
        else
        {
            _outcome.Flows?.CopyTo(Unsafe.BitCast<Span<T>, Span<double>>(flow));
        }

        if (typeof(T) == typeof(long) && _outcome.IsOptimal && !potential.IsEmpty)
        {
            // An overflow then leaves the caller's array as it was.
            IntegerPotentials().CopyTo(Unsafe.BitCast<Span<T>, Span<long>>(potential));
            return;
        }

        for (int node = 0; _outcome.IsOptimal && node < potential.Length; node++)
        {
            potential[node] = Potential<T>(node, 1, nameof(potential), node);
        }
    }

    public ReadOnlySpan<long> IntegerFlows()
    {
        Flows flows = FlowsOfArcs;
        if (flows.AsIntegers.Length == _subject.Arcs)
        {
            return flows.AsIntegers;
        }

        using Lock.Scope alone = _lazyParts.EnterScope();
        if (_flows.Length != _subject.Arcs)
        {
            // The length is set last, so that an overflow leaves no half of a copy.
            _flows.Reserve(_subject.Arcs);
            flows.CopyTo(new Span<long>(_flows.Pointer, _subject.Arcs));
            _flows.Reset(_subject.Arcs);
        }

        return _flows.Span;
    }

    public ReadOnlySpan<long> IntegerPotentials()
    {
        IPotentials potentials = Potentials;
        using Lock.Scope alone = _lazyParts.EnterScope();
        if (_potentials.Length != _subject.Nodes)
        {
            _potentials.Reserve(_subject.Nodes);
            for (int node = 0; node < _subject.Nodes; node++)
            {
                _potentials.Pointer[node] = potentials.Potential(node).ToInt64("potential", node);
            }

            _potentials.Reset(_subject.Nodes);
        }

        return _potentials.Span;
    }

    private static InvalidOperationException NoNetwork() => new("The solve was not of a Network.");
}
