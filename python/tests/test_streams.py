"""A network that is changed and solved again and again."""
import pickle
import runpy
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import dnepsa


def ring(count, scale):
    """Each node has a dear way to and from node 0, so every change leaves an optimum."""
    draw, nodes = np.random.default_rng(1), np.arange(count)
    tail = np.r_[nodes, nodes, 0 * nodes, draw.integers(count, size=count)]
    head = np.r_[(nodes + 1) % count, 0 * nodes, nodes, draw.integers(count, size=count)]
    cost = np.r_[draw.integers(1, 9, count), np.full(2 * count, 99), draw.integers(1, 9, count)] * scale
    supply = draw.permutation(np.r_[np.full(count // 2, 2), np.full(count // 2, -2)])
    return {"tail": tail, "head": head, "cost": cost, "supply": supply}


@pytest.mark.parametrize("scale", [1, 0.25])
def test_old_results_keep_their_values(scale):
    arrays, draw = ring(400, scale), np.random.default_rng(2)
    watched, reference = dnepsa.Network.from_arrays(**arrays), dnepsa.Network.from_arrays(**arrays)
    kept, expected, before = [], [], np.zeros(1600)
    for turn in range(150):
        count = 300 if turn % 50 == 49 else 3
        arcs, costs = draw.integers(400, size=count), draw.integers(1, 30, count) * scale
        for network in watched, reference:
            network.set_cost(arcs, costs)
            network.add_arc(turn, network.add_node(), 1)
        kept.append(watched.solve())
        reference.solve()
        flow, potential = reference._handle.flows(), reference._handle.potentials()
        expected.append((flow, potential, np.flatnonzero(flow != np.r_[before, 0])))
        before = flow
    for found, (flow, potential, changed) in zip(kept, expected):
        assert [found.flow_of(arc) for arc in changed] == flow[changed].tolist()
        assert (found.potential_of(7), found.potential_of(-1)) == (potential[7], potential[-1])
        assert found.changed_arcs.tolist() == changed.tolist()
        assert (found.flow.tolist(), found.potential.tolist()) == (flow.tolist(), potential.tolist())
    assert pickle.loads(pickle.dumps(watched.solve())).flow.tolist() == before.tolist()


def test_a_solve_copies_no_array_and_a_kept_result_holds_little():
    network = dnepsa.Network.from_arrays(**ring(20_000, 1))
    first = found = network.solve()
    tracemalloc.start()
    for turn in range(3000):
        # A dear arc gets dearer, which is always a small change.
        network.set_cost(20_000 + turn % 7, 100 + turn)
        found = network.solve()
        if turn == 20:
            assert tracemalloc.get_traced_memory()[1] < 8 * network.arc_count / 2
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 5 * 8 * network.arc_count and len(first.flow) == len(found.flow)


def test_arrays_of_changes_and_removals():
    network = dnepsa.Network.from_arrays([0, 0, 1], [1, 2, 2], [1, 5, 1], [4, 0, -4])
    network.set_bounds([0, 2], [3, np.inf])
    network.set_supply([0, 2], np.array([5, -5]))
    assert network.solve().flow.tolist() == [3, 2, 3]
    network.remove_node(1)
    assert network.solve().changed_arcs.tolist() == [0, 1, 2]
    with pytest.raises(ValueError, match="Arc 2 has been removed"):
        network.set_cost([1, 2], 7)
    with pytest.raises(ValueError, match="cost has 1 elements, but needs 2"):
        network.set_cost([1, 1], [7])
    assert (network.add_node(), network.add_arc(0, 2, 1) in (0, 2), network.solve().cost) == (1, True, 5)


def test_the_dispatch_example(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/python/dispatch.py"))
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[-1] for line in lines if line.startswith("job")] == ["10", "35", "40", "15", "45", "15"]
    assert lines[1] == "  courier 1 takes job 0"
