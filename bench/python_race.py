"""Races the installed dnepsa package against SciPy, POT and NetworkX, and the binary's two readers against each other.

Usage: python3 bench/python_race.py [assign] [transport] [awkward] [points] [growth] [graphs] [shapes] [tables]
"""
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import ot
from scipy.ndimage import gaussian_filter
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import dnepsa
from dnepsa import compat

Call = Callable[[], Any]
draw = np.random.default_rng(1)


def masses(count: int) -> np.ndarray:
    return draw.dirichlet(np.full(count, 3))


def clouds(rows: int, columns: int, dimensions: int = 2) -> tuple[np.ndarray, np.ndarray]:
    return draw.normal(size=(rows, dimensions)), 3 * draw.random((columns, dimensions))


def costs(kind: str, rows: int, columns: int) -> np.ndarray:
    """Random; a tracker's, where few pairs are near; or a metric between unlike clouds."""
    if kind == "random":
        return draw.random((rows, columns))
    if kind == "tracking":
        places = draw.random((max(rows, columns), 2)) * 3 * math.sqrt(rows)
        return np.minimum(
            1, cdist(places[:rows], draw.permutation(places)[:columns] + draw.normal(0, 0.2, (columns, 2)))
        )
    return cdist(*clouds(rows, columns), kind)


def race(name: str, ours: list[Call], theirs: list[Call], value: Callable[[Any], float] = float) -> None:
    """Takes turns at each side's batch for about two seconds, twice at least. The first optima must agree."""
    least, answers, end = [math.inf, math.inf], [0.0, 0.0], time.perf_counter() + 2
    for turn in range(9):
        for side, batch in enumerate((ours, theirs)):
            start = time.perf_counter()
            found = [call() for call in batch]
            least[side] = min(least[side], 1000 * (time.perf_counter() - start) / len(batch))
            answers[side] = value(found[0])
            # Freeing one side's answers must not count against the other.
            del found
        if turn > 0 and time.perf_counter() > end:
            break
    if not math.isclose(*answers, rel_tol=1e-9):
        sys.exit(f"{name}: the optima differ: {answers}")
    figures = [f"{ms:,.0f}" if ms >= 100 else f"{ms:.3g}" for ms in least]
    print(f"| {name} | {' | '.join(figures)} | {least[1] / least[0]:.2f}× |", flush=True)


def batch_size(rows: int, columns: int) -> int:
    return max(1, min(100, 200_000 // (rows * columns)))


def assign() -> None:
    for kind, rows, columns in [
        (kind, size, size) for size in (30, 100, 1000) for kind in ("random", "tracking", "euclidean")
    ] + [("random", 300, 30), ("random", 1000, 10_000)]:
        batch = [costs(kind, rows, columns) for _ in range(batch_size(rows, columns))]
        sides = (
            [partial(solve, cost) for cost in batch] for solve in (compat.linear_sum_assignment, linear_sum_assignment)
        )
        race(f"SciPy's assignment, {kind}, {rows}×{columns}", *sides, lambda pairs: batch[0][pairs].sum())


def transport() -> None:
    for size in 20, 100, 2000:
        for kind in "random", "sqeuclidean", "euclidean", "cityblock":
            batch = [(masses(size), masses(size), costs(kind, size, size)) for _ in range(batch_size(size, size))]
            sides = (
                [partial(solve, *problem, numItermax=10**9) for problem in batch] for solve in (compat.emd2, ot.emd2)
            )
            race(f"POT's emd2, {kind}, {size}×{size}", *sides)


def awkward() -> None:
    """Doubles that span hundreds of binary orders, or tie."""
    distances = cdist(*clouds(1000, 1000))
    scores = np.exp(20 * draw.normal(size=distances.shape))
    kinds = {
        "Gaussian kernel": -np.exp(-(distances**2) / 0.02),
        "softmax": -scores / scores.sum(1, keepdims=True),
        "truncated": np.minimum(distances, 0.5),
        "tenths": draw.integers(1, 11, distances.shape) / 10,
        "one huge column": np.where(np.arange(1000) == 3, np.finfo(np.float32).max, draw.random(distances.shape)),
    }
    a, b = masses(1000), masses(1000)
    for kind, cost in kinds.items():
        sides = ([partial(solve, cost)] for solve in (compat.linear_sum_assignment, linear_sum_assignment))
        race(f"SciPy's assignment, {kind}, 1000×1000", *sides, lambda pairs: cost[pairs].sum())
        sides = ([partial(solve, a, b, cost, numItermax=10**9)] for solve in (compat.emd2, ot.emd2))
        race(f"POT's emd2, {kind}, 1000×1000", *sides)


def points() -> None:
    for metric, dimensions in (
        ("sqeuclidean", 2),
        ("sqeuclidean", 3),
        ("sqeuclidean", 64),
        ("euclidean", 2),
        ("cityblock", 2),
    ):
        (x, y), a, b = clouds(4096, 4096, dimensions), masses(4096), masses(4096)
        race(
            f"POT given the matrix, 4,096 points, {metric}, {dimensions} dimensions",
            [lambda: dnepsa.transport_points(x, y, a, b, metric=metric, threads=1).cost],
            [partial(ot.emd2, a, b, cdist(x, y, metric), 1, 10**9)],
        )


def growth() -> None:
    for side in 64, 128, 256, 512:
        pixels = np.indices((side, side)).reshape(2, -1).T
        images = [
            np.exp(field / field.std() / 2).ravel()
            for field in gaussian_filter(draw.normal(size=(2, side, side)), (0, 4, 4))
        ]
        start = time.perf_counter()
        dnepsa.transport_points(pixels, pixels, *(image / image.sum() for image in images), threads=1)
        print(f"| Two images of {side}² points | {1000 * (time.perf_counter() - start):,.0f} | | |", flush=True)


def graphs() -> None:
    graph = nx.gnm_random_graph(10_000, 100_000, seed=1, directed=True)
    for _, _, data in graph.edges(data=True):
        data.update(weight=int(draw.integers(1, 1000)), capacity=int(draw.integers(10, 100)))
    ends = [node for node in graph if min(graph.in_degree(node), graph.out_degree(node)) > 5][:200]
    nx.set_node_attributes(graph, {node: 50 * (-1) ** i for i, node in enumerate(ends)}, "demand")
    race(
        "NetworkX's min_cost_flow, 100,000 edges",
        [partial(compat.min_cost_flow, graph)],
        [partial(nx.min_cost_flow, graph)],
        partial(nx.cost_of_flow, graph),
    )


def sparse_costs(kind: str, size: int) -> csr_matrix:
    """Ten cells a row and the diagonal: anywhere at random costs, or a tracker's nearest points at their distances."""
    if kind == "random":
        columns = np.c_[draw.integers(size, size=(size, 10)), np.arange(size)]
        values = draw.random(columns.shape)
    else:
        places = draw.random((size, 2)) * math.sqrt(size)
        moved = places + draw.normal(0, 0.3, places.shape)
        columns = np.c_[KDTree(moved).query(places, 10)[1], np.arange(size)]
        values = np.linalg.norm(places[:, None] - moved[columns], axis=2)
    cells, firsts = np.unique(np.arange(size)[:, None] * size + columns, return_index=True)
    return csr_matrix((values.ravel()[firsts], (cells // size, draw.permutation(size)[cells % size])), (size, size))


def shapes() -> None:
    for kind in "random", "tracking":
        for size in 10_000, 30_000:
            cost = sparse_costs(kind, size)
            solvers = compat.min_weight_full_bipartite_matching, min_weight_full_bipartite_matching
            sides = ([partial(solve, cost)] for solve in solvers)
            race(f"SciPy's sparse matching, {kind}, {size:,} rows", *sides, lambda pairs: cost[pairs].sum())
    batch = draw.random((1000, 20, 20))
    race(
        "A loop over SciPy, 1,000 matrices of 20×20",
        [lambda: dnepsa.assign_many(batch, threads=1)[0].columns],
        [lambda: [linear_sum_assignment(cost) for cost in batch][0][1]],
        lambda columns: batch[0, range(20), columns].sum(),
    )
    for name, graph in ("random", nx.gnm_random_graph(20_000, 100_000, 1, True)), ("grid", nx.grid_2d_graph(224, 224)):
        nx.set_edge_attributes(
            graph, dict(zip(graph.edges, draw.integers(1, 100, len(graph.edges)).tolist())), "capacity"
        )
        first, *_, last = graph
        sides = ([partial(solve, graph, first, last)] for solve in (compat.minimum_cut, nx.minimum_cut))
        race(f"NetworkX's minimum_cut, {name}, 100,000 edges", *sides, lambda cut: cut[0])


def tables() -> None:
    rows = draw.integers(1, [100_001, 100_001, 1000, 1000], (1_000_000, 4)).tolist()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.csv").write_text(
            "from,to,capacity,cost\n" + "".join("site{},site{},{},{}\n".format(*row) for row in rows)
        )
        Path(folder, "a.min").write_text(
            "p min 100000 1000000\n" + "".join("a {} {} 0 {} {}\n".format(*row) for row in rows)
        )
        command = [Path(__file__).resolve().parents[1] / "artifacts/bin/dnepsa", "solve", "--quiet", "--threads=1"]
        sides = (
            [partial(subprocess.run, [*command, f"{folder}/{name}"], capture_output=True, check=True)]
            for name in ("a.csv", "a.min")
        )
        race("Our DIMACS, a million rows of CSV with no supplies", *sides, lambda ran: float(ran.stdout.split()[-1]))


if __name__ == "__main__":
    races = {each.__name__: each for each in (assign, transport, awkward, points, growth, graphs, shapes, tables)}
    if not set(sys.argv[1:]) <= set(races):
        sys.exit(__doc__)
    print("| Against | Dnepsa, ms | The other, ms | Speed-up |\n|---|--:|--:|--:|")
    for chosen in sys.argv[1:] or races:
        races[chosen]()
