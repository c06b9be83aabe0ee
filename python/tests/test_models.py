"""Kept models, names, explanations, quadratic costs and amounts."""
import copy
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import dnepsa

ROADS = {"tail": ["Mine", "Mill", "Mine"], "head": ["Mill", "Port", "Port"], "cost": [1, 1, 5]}


def small_network():
    network = dnepsa.Network.from_arrays([0, 1, 0, 0], [1, 2, 2, 2], [0.1, 1, 5, math.inf], [0, 0, 0], [9, 2, 3, None])
    network.remove_arc(network.add_arc(1, 0))
    network.set_terminals(0, 2)
    return network


def saved_and_loaded(network, folder):
    network.save(folder / "model.dnepsa")
    return dnepsa.Network.load(folder / "model.dnepsa")


@pytest.mark.parametrize("how", ["copy", "deepcopy", "pickle", "file"])
def test_a_copy_is_whole_and_independent(how, tmp_path):
    network = small_network()
    twin = {
        "copy": copy.copy,
        "deepcopy": copy.deepcopy,
        "pickle": lambda original: pickle.loads(pickle.dumps(original)),
        "file": lambda original: saved_and_loaded(original, tmp_path),
    }[how](network)
    network.set_capacity(1, 0)
    best = twin.solve()
    assert (best.value, best.cost, network.solve().value) == (5, 17.2, 3)
    assert twin.get_cost([0, 3]).tolist() == [0.1, math.inf] and twin.get_supply(2) == -math.inf
    assert twin.add_arc(1, 0) == 4


def test_a_damaged_file_is_refused(tmp_path):
    sample = Path(__file__).parents[2] / "tests/format-1/network.dnepsa"
    assert dnepsa.Network.load(sample).solve().cost == 17.25
    (tmp_path / "cut").write_bytes(sample.read_bytes()[:-1])
    with pytest.raises(ValueError, match="cut short"):
        dnepsa.Network.load(tmp_path / "cut")
    with pytest.raises(OSError, match="folder does not exist"):
        dnepsa.Network().save(tmp_path / "no" / "such")


def test_one_bound_is_set_alone():
    network = dnepsa.Network.from_arrays([0], [1], [1], [2, -2], [2**60 + 1], [1])
    network.set_lower(0, 2)
    assert network.get_bounds(0) == (2**60 + 1, 2)
    network.set_capacity([0], None)
    assert network.get_bounds(0) == (math.inf, 2)
    with pytest.raises(ValueError, match="no arc 1"):
        network.get_cost(1)


def test_names_go_in_and_come_out():
    options = {"capacity": [None, 2, 3], "supply_rule": "supply-at-most", "paths": True, "algorithm": "primal"}
    best = dnepsa.min_cost_flow(**ROADS, supply={"Mine": 6, "Port": -4}, **options)
    assert (best.cost, best.algorithm, best.paths[0].nodes) == (14, "primal", ["Mine", "Mill", "Port"])
    assert best.pivots > 0 and best.potential["Mine"] - best.potential["Port"] == 5
    assert best.leftover == {"Mine": 2, "Mill": 0, "Port": 0} and best.reduced_cost.tolist() == [0, -3, 0]
    assert (best.marginal_cost("Mill", "Port"), best.cost_range(1)) == (4, (-math.inf, 4))
    assert pickle.loads(pickle.dumps(best)).cost_range(2) == (2, math.inf)
    with pytest.raises(ValueError, match="no node 'Mil'"):
        best.marginal_cost("Mil", "Port")
    with pytest.raises(TypeError, match="dictionary"):
        dnepsa.min_cost_flow(**ROADS, supply=[4, 0, -4])


@pytest.mark.parametrize("paths", [False, True])
def test_a_proof_names_its_limits(paths):
    with pytest.raises(dnepsa.Infeasible, match="Mine -> Port carries at most 3; Mill -> Port") as caught:
        dnepsa.min_cost_flow(**ROADS, supply={"Mine": 6, "Port": -6}, capacity=[9, 2, 3], paths=paths)
    proof = pickle.loads(pickle.dumps(caught.value))
    assert proof.arcs == [
        dnepsa.CutArc(2, "Mine", "Port", "capacity", 3),
        dnepsa.CutArc(1, "Mill", "Port", "capacity", 2),
    ]
    assert set(proof.nodes) in ({"Port"}, {"Mine", "Mill"})


def test_two_tables_give_two_frames():
    pd = pytest.importorskip("pandas")
    arcs = pd.DataFrame({**ROADS, "capacity": [np.nan, 2, 3], "lower": [np.nan, np.nan, 3]}, index=[7, 8, 9])
    best = dnepsa.min_cost_flow(**arcs, supply=pd.Series({"Port": -4, "Mine": 4}))
    flows, nodes = best.to_frames()
    assert best.cost == 17 and isinstance(best.cost, int)
    assert flows.loc[9, ["from", "to", "flow", "reduced_cost"]].tolist() == ["Mine", "Port", 3, 3]
    assert flows.capacity[7] == math.inf and nodes.potential.to_dict() == best.potential


def test_a_series_of_every_node_still_numbers_them():
    pd = pytest.importorskip("pandas")
    best = dnepsa.min_cost_flow(**ROADS, supply=pd.Series({"Port": -4, "Mill": 0, "Mine": 4}), paths=True)
    assert best.potential[2] - best.potential[0] == 2 and best.paths[0].nodes == [2, 1, 0]
    assert best.to_frames()[1].index.tolist() == ["Port", "Mill", "Mine"] and best.marginal_cost("Mine", "Port") == 2


def test_a_result_outlasts_the_arrays_but_not_a_change_of_its_network():
    cost = np.array([1, 4])
    best = dnepsa.min_cost_flow([0, 0], [1, 1], cost, [1, -1])
    network = dnepsa.Network.from_arrays([0, 0], [1, 1], cost, [1, -1])
    kept = network.solve()
    cost[:] = 0
    assert best.reduced_cost.tolist() == kept.reduced_cost.tolist() == [0, 3]
    assert np.array_equal(kept.cost_range([0, 1]), [[-math.inf, 1], [4, math.inf]])
    network.set_cost(0, 9)
    with pytest.raises(RuntimeError, match="changed"):
        kept.cost_range(0)


@pytest.mark.parametrize("algorithm", ["auto", "primal", "cost-scaling", "textbook"])
def test_ranges_are_those_of_the_flow_that_was_returned(algorithm):
    draw = np.random.default_rng(1)
    for _ in range(15):
        tail, head, cost, capacity = draw.integers(0, [[4], [4], [3], [4]], (4, 12))
        flow = draw.integers(0, capacity + 1)
        supply = (np.bincount(tail, flow, 4) - np.bincount(head, flow, 4)).astype(int)
        best = dnepsa.min_cost_flow(tail, head, cost, supply, capacity, algorithm=algorithm)

        def stays_optimal(arc, price):
            prices = np.where(np.arange(12) == arc, np.clip(price, -99, 99), cost)
            return dnepsa.min_cost_flow(tail, head, prices, supply, capacity).cost == prices @ best.flow

        for arc, (least, most) in enumerate(zip(*best.cost_range(np.arange(12)))):
            assert stays_optimal(arc, least) and stays_optimal(arc, most)
            assert stays_optimal(arc, least - 0.5) == math.isinf(least)
            assert stays_optimal(arc, most + 0.5) == math.isinf(most)


def test_quadratic_costs_spread_the_flow():
    best = dnepsa.min_cost_flow([0, 0], [1, 1], [0, 0], [3 * 10**9, -3 * 10**9], quadratic=[1, 2])
    assert (best.flow.tolist(), best.cost) == ([2 * 10**9, 10**9], 6 * 10**18)
    assert (abs(best.reduced_cost) <= [1, 2]).all() and best.marginal_cost(0, 1) == 4 * 10**9 + 1
    assert dnepsa.max_flow([0, 0], [1, 1], [9, 9], 0, 1, quadratic=[0.1, 0.2], amount=6).flow.tolist() == [4, 2]
    with pytest.raises(ValueError, match=r"supply\[0\] is 0.5.*smaller unit"):
        dnepsa.min_cost_flow([0], [1], [1], [0.5, -0.5], quadratic=[1])


def test_an_amount_ships_the_cheapest_part():
    cost = [[1, 2], [2, 9]]
    assert dnepsa.assign(cost, amount=1).cost == 1
    assert dnepsa.transport(cost, [1, 1], [1, 1], amount=1.5).to_dense().tolist() == [[0.5, 0.5], [0.5, 0]]
    assert dnepsa.assign_points([0, 5, 9], [4, 20], amount=1).rows.tolist() == [1]
    assert dnepsa.transport_points([0, 5], [4, 20], amount=0.25).cost == 0.25
    assert dnepsa.min_cost_flow([0], [1], [3], [5, -4], amount=2.5, supply_rule="ship-most").leftover.tolist() == [
        2.5,
        -1.5,
    ]
    with pytest.raises(ValueError, match='supply_rule="ship-most"'):
        dnepsa.min_cost_flow([0], [1], [3], [5, -5], amount=2)
    with pytest.raises(ValueError, match="amount is -1"):
        dnepsa.transport(cost, amount=-1)
