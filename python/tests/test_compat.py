import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from dnepsa import compat

HERE = Path(__file__).parent


def test_the_tests_of_scipy_and_networkx_pass_but_those_that_the_docs_name(tmp_path):
    pytest.importorskip("scipy")
    pytest.importorskip("networkx")
    modules = ["scipy.optimize.tests.test_linear_assignment", "networkx.algorithms.flow.tests.test_mincost",
               "networkx.algorithms.flow.tests.test_networksimplex"]
    command = [sys.executable, "-m", "pytest", "-q", "-rf", "-p", "substitute", "-p", "no:cacheprovider", "--pyargs", *modules]
    output = subprocess.run(command, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(HERE)}, capture_output=True, text=True).stdout
    named = set(re.findall(r"`(test_\w+)`", (HERE / "../../docs/python.md").read_text()))
    assert set(re.findall(r"^FAILED .*::(\w+)", output, re.MULTILINE)) <= named, output
    assert int(re.search(r"(\d+) passed", output)[1]) > 50 and " error" not in output.splitlines()[-1], output


@pytest.mark.parametrize("shape", [(1, 1), (7, 7), (90, 70), (5, 40), (0, 3)])
@pytest.mark.parametrize("maximize", [False, True])
def test_assignments_are_scipys(shape, maximize):
    theirs = pytest.importorskip("scipy.optimize").linear_sum_assignment
    cost = np.random.default_rng(1).random(shape)
    for given in cost, np.asfortranarray(cost), cost.astype(np.float32), cost.astype(">f8"), cost[::-1]:
        np.testing.assert_array_equal(compat.linear_sum_assignment(given, maximize), theirs(given, maximize), strict=True)


def test_the_best_infinity_is_refused():
    with pytest.raises(ValueError, match="invalid numeric entries"):
        compat.linear_sum_assignment(np.array([[np.inf, 1], [1, 1]]), maximize=True)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_plans_and_logs_are_pots(dtype):
    ot, draw = pytest.importorskip("ot"), np.random.default_rng(2)
    a, b, cost = draw.dirichlet(np.ones(9)).astype(dtype), draw.dirichlet(np.ones(12)).astype(dtype), draw.random((9, 12)).astype(dtype)
    (plan, log), (their_plan, their_log) = compat.emd(a, b, cost, log=True), ot.emd(a, b, cost, log=True)
    assert plan.dtype == their_plan.dtype and log.keys() == their_log.keys()
    np.testing.assert_allclose(plan, their_plan, atol=1e-7)
    for key in "cost", "u", "v", "result_code":
        np.testing.assert_allclose(log[key], their_log[key], atol=1e-6)
    assert compat.emd2([], [], cost) == pytest.approx(ot.emd2([], [], cost))
    assert compat.emd2(a, np.c_[b, b], cost) == pytest.approx([log["cost"]] * 2)
    assert compat.emd2(a, b, cost, return_matrix=True)[1]["G"] == pytest.approx(plan)
    with pytest.raises(AssertionError, match="same sum"):
        compat.emd(a, 2 * b, cost)
    with pytest.warns(UserWarning, match="infeasible"):
        assert not compat.emd([2.0, -1.0], [0.5, 0.5], np.ones((2, 2))).any()


@pytest.mark.parametrize("seed", range(30))
def test_graphs_end_as_in_networkx(seed):
    nx, draw = pytest.importorskip("networkx"), np.random.default_rng(seed)
    graph = nx.MultiDiGraph() if seed % 2 else nx.DiGraph()
    graph.add_nodes_from([("s", {"demand": -4}), ((1, 2), {"demand": 4}), 3, 4])
    for tail, head, weight, limit in draw.integers([0, 0, -1, 0], [4, 4, 9, 6], (12, 4)).tolist():
        graph.add_edge(list(graph)[tail], list(graph)[head], weight=weight, **({"capacity": limit} if limit < 5 else {}))
    try:
        cost, flow = nx.network_simplex(graph)
    except nx.NetworkXException as error:
        with pytest.raises(type(error)):
            compat.network_simplex(graph)
    else:
        assert compat.min_cost_flow_cost(graph) == cost
        assert {node: set(row) for node, row in compat.min_cost_flow(graph).items()} == {node: set(row) for node, row in flow.items()}
