"""Assignment and transport between points, in memory that follows the points and not their pairs."""
from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, convert, numeric
from ._labels import align, labels_of
from ._library import Progress
from ._matrices import count_of_pairs, read_masses, set_objective, solve_for_plan
from ._results import Plan
from ._solve import Solve

METRICS = {"sqeuclidean": 0, "euclidean": 1, "manhattan": 2, "cityblock": 2}


def assign_points(
    x: ArrayLike,
    y: ArrayLike,
    *,
    metric: str = "sqeuclidean",
    cost_limit: float | None = None,
    amount: float | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """`assign` between the rows of `x` and those of `y`.

    With `cost_limit`, a point of `x` stays unpaired at that price, which the plan's cost leaves out. It is in the
    metric's units: for "sqeuclidean", the square of the greatest distance.
    """
    sources, sinks = _read_points(x, y)
    if len(sources) == len(sinks) or amount is not None:
        rule = "exact"
    else:
        rule = "supply-at-most" if len(sources) > len(sinks) else "demand-at-most"
    solve = Solve(rule, time_limit, progress, threads, count_of_pairs(amount))
    plan = _solve(solve, sources, sinks, np.ones(len(sources)), np.ones(len(sinks)), metric, cost_limit)
    return replace(plan, amounts=plan.amounts.astype(np.int64))


def transport_points(
    x: ArrayLike,
    y: ArrayLike,
    supply: ArrayLike | None = None,
    demand: ArrayLike | None = None,
    *,
    metric: str = "sqeuclidean",
    cost_limit: float | None = None,
    amount: float | None = None,
    supply_rule: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """`transport` between the rows of `x` and those of `y`. `cost_limit` is as for `assign_points`."""
    solve = Solve(supply_rule, time_limit, progress, threads, amount)
    sources, sinks = _read_points(x, y)
    supplies = read_masses("supply", align("supply", supply, labels_of(x), "x"), len(sources), "point")
    demands = read_masses("demand", align("demand", demand, labels_of(y), "y"), len(sinks), "point")
    return _solve(solve, sources, sinks, supplies, demands, metric, cost_limit)


def _read_points(x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    sources = _points("x", x)
    sinks = _points("y", align("y", y, labels_of(x, 1), "x", axis=1))

    # An empty list, as a frame without detections gives, has any number of coordinates.
    if len(sources) == 0 or len(sinks) == 0:
        dimensions = sources.shape[1] if len(sources) else sinks.shape[1]
        return sources.reshape(len(sources), dimensions), sinks.reshape(len(sinks), dimensions)
    if sources.shape[1] != sinks.shape[1]:
        raise ValueError(f"x has {sources.shape[1]} coordinates a point, but y has {sinks.shape[1]}.")
    return sources, sinks


def _points(name: str, values: ArrayLike) -> Array:
    points = numeric(name, values)[:, None] if np.ndim(values) == 1 else numeric(name, values, 2)
    return convert(name, points, np.float64)


def _solve(solve: Solve, x: Array, y: Array, supply: Array, demand: Array, metric: str, limit: float | None) -> Plan:
    if metric not in METRICS:
        raise ValueError(f"metric is {metric!r}, but must be one of {', '.join(map(repr, METRICS))}.")
    set_objective(solve, maximize=False, cost_limit=limit)
    solve.options.exact_distances = True
    masses = [convert("supply", supply, np.float64), convert("demand", demand, np.float64)]
    inputs = [len(x), len(y), x.shape[1], x, y, METRICS[metric], *masses]
    return solve_for_plan(solve, "transport_points", inputs, (len(x), len(y)), whole=False)
