"""Times cost ranges, quadratic costs and amounts in the installed package, each beside the plainer way.

python3 questions.py [SEED [NAME...]], in bench. Each line runs in a process of its own, whose peak memory it reports.
"""
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist
from zoo.building import dist, grid_edges, mesh_edges
from zoo.over_time import inventory

import dnepsa

Call = Callable[[], Any]


def planning_network(r: Generator) -> dnepsa.Network:
    model = inventory(r, sites=34, days=52)
    tail, head, lower, upper, cost = model.table().T
    return dnepsa.Network.from_arrays(tail, head, cost, model.supply, upper, lower)


def plan(r: Generator) -> Call:
    network = planning_network(r)
    return lambda: f"{network.copy().solve(threads=1).cost}, {network.arc_count} arcs"


def plan_ranges(r: Generator) -> Call:
    network = planning_network(r)
    return lambda: f"{np.isfinite(network.copy().solve().cost_range(np.arange(network.arc_count))).sum()} finite ends"


def road_network(r: Generator) -> tuple[Any, ...]:
    """About 20,000 one-way roads, whose time doubles at a flow of about a million."""
    points = r.random((3340, 2))
    a, b = mesh_edges(points)
    tail, head = np.r_[a, b], np.r_[b, a]
    cost = 100 * dist(points[tail], points[head])
    quadratic = cost / r.uniform(5e5, 2e6, len(cost))
    trips = 4 * 10**8
    supply = r.multinomial(trips, r.dirichlet(np.full(len(points), 0.1)))
    supply -= r.multinomial(trips, r.dirichlet(np.full(len(points), 0.1)))
    return tail, head, cost, supply, quadratic


def roads(r: Generator) -> Call:
    tail, head, cost, supply, quadratic = road_network(r)
    return lambda: dnepsa.min_cost_flow(tail, head, cost, supply, quadratic=quadratic, threads=1).cost


def roads_in_128_pieces(r: Generator) -> Call:
    tail, head, cost, supply, quadratic = road_network(r)
    width = int(abs(supply).max()) // 128 + 1

    def solve() -> Any:
        slopes = cost[:, None] + quadratic[:, None] * width * (2 * np.arange(128) + 1)
        ends = np.repeat(tail.astype(np.int32), 128), np.repeat(head.astype(np.int32), 128)
        pieces = dnepsa.min_cost_flow(*ends, slopes.ravel(), supply, np.full(slopes.size, float(width)), threads=1)
        flow = pieces.flow.reshape(-1, 128).sum(axis=1)
        return (cost * flow + quadratic * flow**2).sum()

    return solve


def unwrapping(r: Generator, side: int = 1000, unit: float = 1) -> Call:
    """Whole turns to add to each wrapped difference of a noisy surface, so that no loop of four has any left."""
    row, column = np.ogrid[:side, :side]
    phase = 40 * np.sin(row / 130) * np.cos(column / 170) + r.normal(0, 0.7, (side, side))
    down, right = (np.diff(phase / (2 * np.pi), axis=axis).astype(np.float32) for axis in (0, 1))
    turns_down, turns_right = down.round(), right.round()
    residues = np.zeros((side + 1, side + 1), np.int64)
    residues[1:-1, 1:] += turns_down.astype(np.int8)
    residues[1:-1, :-1] -= turns_down.astype(np.int8)
    residues[1:, 1:-1] -= turns_right.astype(np.int8)
    residues[:-1, 1:-1] += turns_right.astype(np.int8)

    # A node for each loop, and a ring of them outside, between which turns move for nothing.
    tail, head = grid_edges(side + 1, side + 1).astype(np.int32)
    across, along = np.zeros((side, side + 1), np.int64), np.zeros((side + 1, side), np.int64)
    across[:, 1:-1] = (-2000 * (right - turns_right)).round()
    along[1:-1] = (2000 * (down - turns_down)).round()
    is_inside = np.r_[np.pad(right * 0 == 0, ((0, 0), (1, 1))).ravel(), np.pad(down * 0 == 0, ((1, 1), (0, 0))).ravel()]
    cost, quadratic = np.r_[across.ravel(), along.ravel()], 1000 * is_inside
    if unit != 1:
        cost, quadratic = unit * cost, unit * quadratic
    lower = np.full(len(tail), -1000)
    return lambda: dnepsa.min_cost_flow(
        tail, head, cost, residues.ravel(), lower=lower, quadratic=quadratic, threads=1
    ).cost


def transport(r: Generator, shape: str, amount: float | None) -> Call:
    x, y = r.random((2000, 2)), r.normal(0.7, 0.3, (2000, 2))
    if shape == "points":
        return lambda: dnepsa.transport_points(x, y, amount=amount, threads=1).cost
    cost = cdist(x, y, "sqeuclidean") if shape == "distances" else r.random((2000, 2000))
    return lambda: dnepsa.transport(cost, amount=amount, threads=1).cost


CASES: dict[str, Callable[[Generator], Call]] = {
    **{case.__name__: case for case in (plan, plan_ranges, roads, roads_in_128_pieces, unwrapping)},
    "unwrapping_in_floats": partial(unwrapping, unit=0.001),
    **{
        f"{part}_of_{shape}": partial(transport, shape=shape, amount=amount)
        for shape in ("random", "distances", "points")
        for part, amount in (("all", None), ("half", 0.5))
    },
}


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(name: str, seed: int) -> None:
    call = CASES[name](np.random.default_rng(seed))
    before = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20
    times: list[float] = []
    peaks = []
    while len(times) < 5 and sum(times) < 1:
        start = time.perf_counter()
        answer = call()
        times.append(time.perf_counter() - start)
        peaks.append(peak_megabytes())
    print(
        f"| `{name}` | {1000 * min(times):,.1f} | {peaks[0]:,.0f} | {peaks[0] - before:,.0f} | {answer} |", flush=True
    )


if __name__ == "__main__":
    print("| Case | ms | Peak MB | Of that, in the call | Answer |\n|---|--:|--:|--:|---|", flush=True)
    for chosen in sys.argv[2:] or CASES:
        process = multiprocessing.get_context("spawn").Process(
            target=measure, args=(chosen, int((sys.argv[1:] or [1])[0]))
        )
        process.start()
        process.join()
