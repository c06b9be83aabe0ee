#!/usr/bin/python3
"""Races dnepsa_transport_real against POT's ot.emd. Needs Debian's python3-pot and a built library.

Usage: /usr/bin/python3 bench/pot_race.py [SIZE...]
"""
import ctypes
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import ot

ROUNDS = 3
library = ctypes.CDLL(str(Path(__file__).resolve().parent.parent / "artifacts/lib/libdnepsa.so"))
library.dnepsa_last_message.restype = ctypes.c_char_p


def dnepsa(supply: np.ndarray, demand: np.ndarray, cost: np.ndarray) -> float:
    rows, columns = cost.shape
    count = ctypes.c_int32()
    row, column = np.empty((2, rows + columns), np.int32)
    amount, duals = np.empty((2, rows + columns))
    status = library.dnepsa_transport_real(
        rows, columns, cost.ctypes, ctypes.c_int64(columns), supply.ctypes, demand.ctypes, None, ctypes.byref(count),
        row.ctypes, column.ctypes, amount.ctypes, duals.ctypes, duals[rows:].ctypes, None)
    if status != 0:
        sys.exit(library.dnepsa_last_message().decode())
    return float(cost[row[:count.value], column[:count.value]] @ amount[:count.value])


def pot(supply: np.ndarray, demand: np.ndarray, cost: np.ndarray) -> np.ndarray:
    return ot.emd(supply, demand, cost, numItermax=2**31 - 1)


def timed(work: Callable[..., object], *arguments: np.ndarray) -> tuple[float, object]:
    start = time.perf_counter()
    answer = work(*arguments)
    return 1000 * (time.perf_counter() - start), answer


def race(name: str, supply: np.ndarray, demand: np.ndarray, cost: np.ndarray) -> None:
    ours = theirs = float("inf")
    for _ in range(ROUNDS):
        our_time, optimum = timed(dnepsa, supply, demand, cost)
        their_time, plan = timed(pot, supply, demand, cost)
        ours, theirs = min(ours, our_time), min(theirs, their_time)
        if not np.isclose(optimum, (plan * cost).sum(), rtol=1e-9, atol=0):
            sys.exit(f"{name}: the optima differ: {optimum} and {(plan * cost).sum()}")
    print(f"| {name} | {ours:,.1f} | {theirs:,.1f} | {theirs / ours:.1f}× |", flush=True)


def main() -> None:
    draw = np.random.default_rng(1)
    print("| Problem | Dnepsa, ms | ot.emd | Speed-up |\n|---|--:|--:|--:|")
    for size in [int(word) for word in sys.argv[1:]] or [1000, 4000]:
        costs = {"random costs": draw.random((size, size)),
                 "squared distances": ot.dist(draw.random((size, 2)), draw.random((size, 2))),
                 "squared distances, shifted Gaussians": ot.dist(draw.normal(0, 1, (size, 2)), draw.normal(4, 1, (size, 2)))}
        for kind, cost in costs.items():
            for masses, weights in (("equal", np.ones((2, size))), ("random", draw.random((2, size)))):
                race(f"{size}×{size}, {kind}, {masses} masses", weights[0] / weights[0].sum(), weights[1] / weights[1].sum(), cost)


if __name__ == "__main__":
    main()
