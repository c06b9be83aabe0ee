"""Assignment and transport, from a cost matrix or from points."""
from __future__ import annotations

from ctypes import c_int64

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import UNLIMITED, Array, check_length, convert, exact_float, is_whole, number, numeric
from ._errors import Infeasible
from ._flows import min_cost_flow
from ._labels import align, labels_of
from ._library import OPTIMAL, RANGE, Progress, error, message
from ._results import Plan
from ._solve import Solve

METRICS = {"sqeuclidean": 0, "euclidean": 1, "manhattan": 2, "cityblock": 2}

# The library has a function for each type of matrix.
SUFFIXES = {np.dtype(np.int64): "", np.dtype(np.float64): "_real", np.dtype(np.float32): "_float"}


def assign(
    cost: ArrayLike,
    *,
    maximize: bool = False,
    cost_limit: float | None = None,
    supply_rule: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """Pairs every row or every column, whichever are fewer, at the least cost. An infinite cost forbids a cell.

    With `cost_limit`, a row stays unpaired at that price. With supply_rule="ship-most", as many are paired as can be.
    """
    solve = Solve(supply_rule, time_limit, progress, threads)
    _set_objective(solve, maximize, cost_limit)
    cells = _cells(solve, numeric("cost", cost, 2), has_whole_masses=True)
    rows, columns = cells.shape
    whole = is_whole(cells)
    partner = np.empty(rows, np.int32)
    inputs = [rows, columns, cells, c_int64(columns)]
    try:
        duals = _run(solve, f"assign{SUFFIXES[cells.dtype]}", inputs, [partner], (rows, columns), whole)
    except Infeasible as failure:
        if supply_rule == "exact" and rows != columns:
            supply_rule = "supply-at-most" if rows > columns else "demand-at-most"
        _add_proof(failure, solve, cells, np.ones(rows, np.int64), np.ones(columns, np.int64), supply_rule)
        raise
    paired = np.flatnonzero(partner >= 0).astype(np.int32)
    return Plan(solve.cost(whole), paired, partner[paired], np.ones(len(paired), np.int64), *duals, (rows, columns))


def transport(
    cost: ArrayLike,
    supply: ArrayLike | None = None,
    demand: ArrayLike | None = None,
    *,
    maximize: bool = False,
    cost_limit: float | None = None,
    supply_rule: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """Ships the rows' supplies to the columns' demands at the least cost. Masses left out are equal, and sum to 1."""
    solve = Solve(supply_rule, time_limit, progress, threads)
    _set_objective(solve, maximize, cost_limit)
    given = numeric("cost", cost, 2)
    rows, columns = given.shape
    supplies = _masses("supply", align("supply", supply, labels_of(cost, 0), "cost"), rows, "row")
    demands = _masses("demand", align("demand", demand, labels_of(cost, 1), "cost"), columns, "column")
    cells = _cells(solve, given, is_whole(supplies, demands))
    whole = is_whole(cells)
    supplies = convert("supply", supplies, np.int64 if whole else np.float64)
    demands = convert("demand", demands, np.int64 if whole else np.float64)
    inputs = [rows, columns, cells, c_int64(columns), supplies, demands]
    try:
        return _plan(solve, f"transport{SUFFIXES[cells.dtype]}", inputs, (rows, columns), whole)
    except Infeasible as failure:
        _add_proof(failure, solve, cells, supplies, demands, supply_rule)
        raise


def transport_points(
    x: ArrayLike,
    y: ArrayLike,
    supply: ArrayLike | None = None,
    demand: ArrayLike | None = None,
    *,
    metric: str = "sqeuclidean",
    supply_rule: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """`transport` between the rows of `x` and those of `y`, in memory that follows the points and not their pairs."""
    solve = Solve(supply_rule, time_limit, progress, threads)
    if metric not in METRICS:
        raise ValueError(f"metric is {metric!r}, but must be one of {', '.join(map(repr, METRICS))}.")
    sources = _points("x", x)
    sinks = _points("y", align("y", y, labels_of(x, 1), "x", axis=1))
    if sources.shape[1] != sinks.shape[1]:
        raise ValueError(f"x has {sources.shape[1]} coordinates a point, but y has {sinks.shape[1]}.")
    supplies = _masses("supply", align("supply", supply, labels_of(x), "x"), len(sources), "point")
    demands = _masses("demand", align("demand", demand, labels_of(y), "y"), len(sinks), "point")
    masses = [convert("supply", supplies, np.float64), convert("demand", demands, np.float64)]
    inputs = [len(sources), len(sinks), sources.shape[1], sources, sinks, METRICS[metric], *masses]
    return _plan(solve, "transport_points", inputs, (len(sources), len(sinks)), whole=False)


def _points(name: str, values: ArrayLike) -> Array:
    points = numeric(name, values)[:, None] if np.ndim(values) == 1 else numeric(name, values, 2)
    return convert(name, points, np.float64)


def _masses(name: str, values: ArrayLike | None, count: int, each: str) -> Array:
    masses = np.full(count, 1 / max(1, count)) if values is None else numeric(name, values)
    check_length(name, masses, count, each)
    return masses


def _set_objective(solve: Solve, maximize: bool, cost_limit: float | None) -> None:
    solve.options.maximize = bool(maximize)
    if cost_limit is not None:
        solve.options.has_cost_limit = True
        solve.options.cost_limit = exact_float("cost_limit", number("cost_limit", cost_limit))


def _cells(solve: Solve, cost: Array, has_whole_masses: bool) -> Array:
    if has_whole_masses and is_whole(cost) and solve.options.cost_limit.is_integer():
        return convert("cost", cost, np.int64)
    return convert("cost", cost, np.float32 if cost.dtype == np.float32 else np.float64)


def _run(
    solve: Solve, function: str, inputs: list[object], outputs: list[object], shape: tuple[int, int], whole: bool
) -> tuple[Array | None, Array | None]:
    """Returns the duals."""
    row_dual = np.empty(shape[0], np.int64 if whole else np.float64)
    column_dual = np.empty(shape[1], row_dual.dtype)
    status = solve.run(function, inputs, [*outputs, row_dual, column_dual])
    if status == OPTIMAL:
        return row_dual, column_dual
    if status == RANGE:
        status = solve.run(function, inputs, [*outputs, None, None])
    if status == OPTIMAL:
        return None, None
    raise error(status) if status < 0 else solve.failure(message(), np.empty(0, np.int32))


def _plan(solve: Solve, function: str, inputs: list[object], shape: tuple[int, int], whole: bool) -> Plan:
    count = np.zeros(1, np.int32)
    rows, columns = np.empty((2, sum(shape)), np.int32)
    amounts = np.empty(sum(shape), np.int64 if whole else np.float64)
    duals = _run(solve, function, inputs, [count, rows, columns, amounts], shape, whole)
    used = slice(count[0])
    return Plan(solve.cost(whole), rows[used], columns[used], amounts[used], *duals, shape)


def _add_proof(failure: Infeasible, solve: Solve, cells: Array, supply: Array, demand: Array, rule: str) -> None:
    """Takes the proof from the network of the open cells, whose nodes are the rows and then the columns."""
    if failure.kind == "unbalanced":
        return
    rows, columns = np.nonzero(cells != UNLIMITED if is_whole(cells) else np.isfinite(cells))
    no_costs = np.zeros(len(rows), np.int64)
    supplies = np.r_[supply, -demand]
    try:
        heads = len(supply) + columns
        min_cost_flow(rows, heads, no_costs, supplies, supply_rule=rule, time_limit=solve.time_left, threads=1)
    except Infeasible as proven:
        vars(failure).update(vars(proven))
