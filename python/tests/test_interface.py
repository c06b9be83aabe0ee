import doctest
import pickle
import re
import tracemalloc
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import dnepsa
from dnepsa import compat

ROOT = Path(__file__).parents[2]
ARCS = {"tail": [0, 1, 0], "head": [1, 2, 2], "cost": [1, 1, 5], "supply": [5, 0, -5], "capacity": [9, 2, 3]}


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/cookbook.md", "docs/switching.md"])
def test_the_docs_print_what_they_show(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text()
    for peer in "scipy", "networkx", "torch":
        if re.search(f">>> import .*{peer}", text):
            pytest.importorskip(peer)
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted > 0 and failed == 0


@pytest.mark.parametrize("dtype", ["i1", "i4", "i8", ">i8", "f2", "f4", "f8", ">f8", "g", "O"])
def test_every_type_and_stride_gives_the_same_answer(dtype):
    arrays = {name: np.repeat(np.array(values, dtype), 2)[::2] for name, values in ARCS.items()}
    found = dnepsa.min_cost_flow(**arrays)
    assert (found.cost, found.flow.tolist()) == (19, [2, 2, 3])
    assert isinstance(found.cost, float if np.dtype(dtype).kind == "f" else int)
    assert dnepsa.assign(np.array([[4, 2, 9], [1, 8, 3]], dtype, order="F")).columns.tolist() == [1, 0]


def test_pandas_columns():
    table = pytest.importorskip("pandas").DataFrame(ARCS, index=[7, 5, 3]).astype({"cost": "Int64", "tail": "uint8"})
    assert dnepsa.min_cost_flow(**{name: table[name] for name in ARCS}).cost == 19


def test_labels_are_followed():
    pd = pytest.importorskip("pandas")
    cost = pd.DataFrame([[1, 9], [9, 1]], index=["A", "B"], columns=["X", "Y"])
    supply, demand = pd.Series({"B": 1, "A": 5}), pd.Series({"X": 5, "Y": 1})
    assert dnepsa.transport(cost, supply, demand).cost == compat.emd2(supply, demand, cost) == 6
    x, y = pd.DataFrame({"east": [0, 1], "north": [0, 7]}, ["A", "B"]), pd.DataFrame({"north": [0, 7], "east": [0, 1]})
    assert dnepsa.transport_points(x, y, supply, [5, 1]).cost == 0
    arcs = {name: pd.Series(values) for name, values in ARCS.items()}
    assert dnepsa.min_cost_flow(**{**arcs, "cost": arcs["cost"][::-1], "supply": arcs["supply"][::-1]}).cost == 19
    assert dnepsa.min_cost_flow(["A"], ["B"], [3], pd.Series({"B": -2, "A": 2})).cost == 6
    assert dnepsa.max_flow(arcs["tail"], arcs["head"], arcs["capacity"][::-1], 0, 2).value == 5
    with pytest.raises(ValueError, match="supply lacks the label 'B', which cost has"):
        dnepsa.transport(cost, pd.Series({"A": 5, "C": 1}), demand)
    with pytest.raises(dnepsa.Infeasible, match="node 1 must send out 2"):
        dnepsa.min_cost_flow([0], [1], [3], pd.Series({1: 2, 2: -2}))


@pytest.mark.parametrize("dtype", [object, "Int64"])
def test_a_missing_capacity_in_pandas_is_no_limit(dtype):
    capacity = pytest.importorskip("pandas").Series([2, None], dtype=dtype)
    assert dnepsa.min_cost_flow([0, 0], [1, 1], [1, 2], [4, -4], capacity).cost == 6


def test_large_integers_beside_floats_are_not_rounded():
    assert dnepsa.max_flow([0], [1], [3.0], 0, 1, cost=[2**60 + 1]).cost == float(3 * (2**60 + 1))
    with pytest.raises(ValueError, match="9007199254740993"):
        dnepsa.assign(pytest.importorskip("pandas").DataFrame({"a": [2**53 + 1], "b": [0.5]}))


def test_memory_follows_the_arcs_and_answers_keep_the_node_numbers():
    far = 40_000_000
    tracemalloc.start()
    found = dnepsa.max_flow([7, far - 5], [far - 5, far], [9, 3], 7, far, cut=True, paths=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (found.value, found.cut.nodes.tolist(), found.paths[0].nodes) == (3, [7, far - 5], [7, far - 5, far])
    assert peak < 100_000
    assert len(pickle.loads(pickle.dumps(dnepsa.max_flow([7], [9000], [1], 7, 9000))).potential) == 9001
    with pytest.raises(dnepsa.Unbounded, match=f"7 -> {10**12} "):
        dnepsa.max_flow([7], [10**12], [None], 7, 10**12)


def test_no_annotation_is_evaluated_on_import():
    """NumPy 1.21 cannot subscript all of its types at run time."""
    modules = [path for path in Path(dnepsa.__file__).parent.rglob("*.py") if path.name != "__init__.py"]
    assert [path.name for path in modules if "from __future__ import annotations" not in path.read_text()] == []


def test_integers_stay_exact():
    big = 2**62 + 1
    assert dnepsa.min_cost_flow([0], [1], [big], [big, -big], [np.inf]).cost == big * big
    chain = dnepsa.min_cost_flow(range(8), range(1, 9), [big] * 8, [1] + [0] * 7 + [-1], np.full(8, np.inf))
    assert (chain.cost, chain.potential) == (8 * big, None)
    assert dnepsa.assign([[big, big + 1], [big, big + 2]]).cost == 2 * big + 1


@pytest.mark.parametrize("dtype", [np.int64, np.float64, np.float32])
def test_a_contiguous_matrix_is_not_copied(dtype):
    cost = np.random.default_rng(1).integers(1000, size=(500, 500)).astype(dtype)
    tracemalloc.start()
    dnepsa.assign(cost)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < cost.nbytes / 8


@pytest.mark.parametrize(
    "change, kind, words",
    [
        ({"tail": [0, 1.5, 0]}, ValueError, r"tail\[1\] is 1.5"),
        ({"tail": [0, 2**32, 0]}, ValueError, r"tail\[1\] is 4294967296"),
        ({"head": [1, 2, 3]}, ValueError, r"head\[2\] is 3"),
        ({"cost": [1, 1]}, ValueError, "cost has 2 elements, but needs 3"),
        ({"cost": [1, np.nan, 1]}, ValueError, r"cost\[1\] is NaN"),
        ({"cost": [0.5, 2**53 + 1, 1]}, ValueError, "float64 cannot hold"),
        (
            {"cost": [0.5, 1, 1], "capacity": np.array([2**53 + 1, 2, 3])},
            ValueError,
            r"capacity\[0\] is 9007199254740993",
        ),
        ({"cost": np.array([2**63, 1, 1], np.uint64)}, ValueError, "int64 cannot hold"),
        ({"cost": [2**64, 1, 1]}, ValueError, "more than 64 bits"),
        ({"cost": [Fraction(1, 3), 1, 1]}, ValueError, "float64 cannot hold"),
        ({"cost": np.ma.array([1, 1, 1], mask=[0, 1, 0])}, ValueError, "masked"),
        ({"cost": ["1", "1", "1"]}, TypeError, "real numbers"),
        ({"cost": [None, 1, 1]}, TypeError, "NoneType"),
        ({"supply": 5}, ValueError, "1 dimension"),
        ({"capacity": [1.5, np.nan, 1]}, ValueError, r"capacity\[1\] is NaN"),
        ({"supply_rule": "most"}, ValueError, "'ship-most'"),
        ({"time_limit": -1}, ValueError, "negative"),
        ({"cut": True}, ValueError, "ship-most"),
    ],
)
def test_a_bad_argument_is_named(change, kind, words):
    with pytest.raises(kind, match=words):
        dnepsa.min_cost_flow(**{**ARCS, **change})


def test_failures_carry_their_proofs_through_pickling():
    with pytest.raises(dnepsa.Infeasible) as caught:
        dnepsa.min_cost_flow(**{**ARCS, "supply": [7, 0, -7]})
    proof = pickle.loads(pickle.dumps(caught.value))
    assert (proof.kind, proof.shortfall, proof.nodes.tolist()) in [
        ("trapped-supply", 2, [0, 1]),
        ("unmet-demand", 2, [2]),
    ]
    with pytest.raises(dnepsa.Infeasible, match='supply_rule="supply-at-most"'):
        dnepsa.transport_points([0], [1], [2], [1])
    with pytest.raises(dnepsa.Infeasible) as caught:
        dnepsa.assign([[1, np.inf, np.inf], [2, np.inf, np.inf]])
    assert (caught.value.nodes.tolist(), caught.value.shortfall) == ([0, 1, 2], 1)
    with pytest.raises(dnepsa.Unbounded) as caught:
        dnepsa.min_cost_flow([0, 1], [1, 0], [1, -2], [0, 0])
    assert sorted(caught.value.arcs) == [0, 1]


def test_points_equal_their_matrix_and_the_duals_prove_it():
    draw = np.random.default_rng(3)
    x, y = draw.random((60, 3)), draw.random((45, 3))
    cost = abs(x[:, None] - y).sum(2)
    plan = dnepsa.transport_points(x, y, metric="manhattan")
    assert plan.cost == pytest.approx(dnepsa.transport(cost).cost) == pytest.approx((plan.to_dense() * cost).sum())
    assert (cost - plan.row_dual[:, None] - plan.column_dual).min() > -1e-12


def test_a_network_refuses_bad_changes_and_files(tmp_path):
    network = dnepsa.Network(2)
    for change in lambda: network.add_arc(0, 2), lambda: network.add_arc(0, 2**32), lambda: network.set_cost(0, 1):
        with pytest.raises(ValueError):
            change()
    with pytest.raises(FileNotFoundError):
        dnepsa.Network.read_dimacs(tmp_path / "absent.min")
    (tmp_path / "half.min").write_text("p min 2 1\nn 1 0.5\nn 2 -0.5\na 1 2 0 1 0.1\n")
    found = dnepsa.Network.read_dimacs(tmp_path / "half.min").solve(paths=True)
    assert (found.cost, found.paths) == (0.05, [dnepsa.Path(0.5, [0, 1], [0], 0.05)])


@pytest.mark.parametrize(
    "capacity, value",
    [
        ([1, 2, 3, 0], 3),
        ([0.1, 0.2, 0.3, 0], 0.3),
        ([0.1, 0.2, 0.3, np.inf], 0.3),
        ([0.1, 0.2, 0.3, 1 / 3], 0.3),
        ([1 / 3, 1 / 3, 2 / 3, 0.5], 2 / 3),
    ],
)
def test_a_maximum_flow_keeps_the_ties_of_its_decimals(capacity, value):
    found = dnepsa.max_flow([0, 0, 1, 2], [1, 1, 2, 3], capacity, 0, 2, cut=True)
    assert (found.value, type(found.value), found.cost) == (value, type(value), 0)
    assert found.flow.tolist() == capacity[:3] + [0]
    assert (found.cut.nodes.tolist(), found.cut.arcs.tolist()) == ([0], [0, 1])


@pytest.mark.parametrize("setting, threads", [(None, -1), ("1", 1), (" 1,4", 1), ("0", -1), ("many", -1)])
def test_the_default_threads_honour_openmp(setting, threads, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    if setting is not None:
        monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert dnepsa._solve.Solve(threads=None).options.threads == threads


def test_threads_change_no_plan_and_are_checked():
    x, y = np.random.default_rng(1).random((2, 3000, 2))
    plans = [dnepsa.transport_points(x, y, threads=threads).columns.tolist() for threads in (1, 2, -1)]
    assert plans[0] == plans[1] == plans[2]
    with pytest.raises(ValueError, match="threads is -2"):
        dnepsa.assign([[1]], threads=-2)
    with pytest.raises(ValueError, match="numThreads"):
        compat.emd([1.0], [1.0], [[1.0]], numThreads=0)


def test_a_maximum_flow_takes_long_decimals_as_written():
    found = dnepsa.max_flow([0, 0, 1], [1, 1, 2], [1e-9, 2e-9, 3e-9], 0, 2, cut=True)
    assert (found.value, found.cut.nodes.tolist()) == (3e-9, [0])


def test_a_setter_for_many_changes_all_or_none():
    network = dnepsa.Network.from_arrays([0, 0], [1, 1], [1, 2], [3, -3], [2, 2])
    with pytest.raises(ValueError, match="no arc 7"):
        network.set_cost([0, 7], [0.5, 9])
    with pytest.raises(ValueError, match="NaN"):
        network.set_supply([0, 1], [9, np.nan])
    with pytest.raises(ValueError, match="above"):
        network.set_bounds([0, 1], [3, 1], [0, 2])
    cost = network.solve().cost
    assert cost == 4 and isinstance(cost, int)


def test_routes_obey_the_time_limit():
    # Each unit runs down the same long road, and then takes a way of its own.
    count = 20_000
    tail = np.r_[np.arange(count), np.full(count, count)]
    capacity = np.r_[np.full(count, count), np.ones(count, int)]
    with pytest.raises(dnepsa.Stopped):
        dnepsa.max_flow(tail, tail + 1, capacity, 0, count + 1, paths=True, time_limit=0.3)


def test_a_cost_limit_beyond_64_bits():
    assert dnepsa.assign([[1, 2]], cost_limit=1e30).cost == 1
    assert dnepsa.assign_many([[[1, 2]]], cost_limit=-1e30)[0].cost == 0


def test_a_failure_names_labelled_nodes():
    pd = pytest.importorskip("pandas")
    with pytest.raises(dnepsa.Infeasible, match="node Leeds must send"):
        dnepsa.min_cost_flow(["Leeds"], ["Hull"], [4], pd.Series({"Hull": -9, "Leeds": 9}), [5])
