import doctest
import pickle
import tracemalloc
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import dnepsa

ROOT = Path(__file__).parents[2]
ARCS = {"tail": [0, 1, 0], "head": [1, 2, 2], "cost": [1, 1, 5], "supply": [5, 0, -5], "capacity": [9, 2, 3]}


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/cookbook.md"])
def test_the_docs_print_what_they_show(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = doctest.DocTestParser().get_doctest((ROOT / page).read_text().replace("```", ""), {}, page, page, 0)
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


@pytest.mark.parametrize("change, kind, words", [
    ({"tail": [0, 1.5, 0]}, ValueError, r"tail\[1\] is 1.5"),
    ({"tail": [0, 2**32, 0]}, ValueError, r"tail\[1\] is 4294967296"),
    ({"head": [1, 2, 3]}, ValueError, r"head\[2\] is 3"),
    ({"cost": [1, 1]}, ValueError, "cost has 2 elements, but needs 3"),
    ({"cost": [1, np.nan, 1]}, ValueError, r"cost\[1\] is NaN"),
    ({"cost": [0.5, 2**53 + 1, 1]}, ValueError, "float64 cannot hold"),
    ({"cost": [0.5, 1, 1], "capacity": np.array([2**53 + 1, 2, 3])}, ValueError, r"capacity\[0\] is 9007199254740993"),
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
])
def test_a_bad_argument_is_named(change, kind, words):
    with pytest.raises(kind, match=words):
        dnepsa.min_cost_flow(**{**ARCS, **change})


def test_failures_carry_their_proofs_through_pickling():
    with pytest.raises(dnepsa.Infeasible) as caught:
        dnepsa.min_cost_flow(**{**ARCS, "supply": [7, 0, -7]})
    proof = pickle.loads(pickle.dumps(caught.value))
    assert (proof.kind, proof.shortfall, proof.nodes.tolist()) in [("trapped-supply", 2, [0, 1]), ("unmet-demand", 2, [2])]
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
    with pytest.raises(TypeError):
        pickle.dumps(network)
    with pytest.raises(FileNotFoundError):
        dnepsa.Network.read_dimacs(tmp_path / "absent.min")
    (tmp_path / "half.min").write_text("p min 2 1\nn 1 0.5\nn 2 -0.5\na 1 2 0 1 0.1\n")
    found = dnepsa.Network.read_dimacs(tmp_path / "half.min").solve(paths=True)
    assert (found.cost, found.paths) == (0.05, [dnepsa.Path(0.5, [0, 1], [0], 0.05)])
