"""Assignment and transport, from a cost matrix or from points."""
from ctypes import c_int64

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import UNLIMITED, Array, check_length, convert, exact_float, is_whole, number, numeric
from ._errors import Infeasible
from ._flows import min_cost_flow
from ._library import OPTIMAL, RANGE, RULES, Progress, Solve, error, message
from ._results import Plan

METRICS = {"sqeuclidean": 0, "euclidean": 1, "manhattan": 2, "cityblock": 2}
ENDINGS = {np.dtype(np.int64): "", np.dtype(np.float64): "_real", np.dtype(np.float32): "_float"}


def assign(cost: ArrayLike, *, maximize: bool = False, cost_limit: float | None = None, supply_rule: str = "exact",
           time_limit: float | None = None, progress: Progress | None = None) -> Plan:
    """Pairs every row or every column, whichever are fewer, at the least cost. An infinite cost forbids a cell.

    With `cost_limit`, a row stays unpaired at that price. With supply_rule="ship-most", as many are paired as can be.
    """
    solve = Solve(supply_rule, time_limit, progress)
    cells = _cells(solve, numeric("cost", cost, 2), True, maximize, cost_limit)
    (rows, columns), whole = cells.shape, is_whole(cells)
    partner = np.empty(rows, np.int32)
    try:
        duals = _run(solve, f"assign{ENDINGS[cells.dtype]}", [rows, columns, cells, c_int64(columns)], [partner], cells.shape, whole)
    except Infeasible as failure:
        rule = supply_rule if supply_rule != "exact" or rows == columns else RULES[1 if rows > columns else 2]
        raise _with_proof(failure, cells, np.ones(rows, np.int64), np.ones(columns, np.int64), rule) from None
    paired = np.flatnonzero(partner >= 0).astype(np.int32)
    return Plan(solve.cost(whole), paired, partner[paired], np.ones(len(paired), np.int64), *duals, (rows, columns))


def transport(cost: ArrayLike, supply: ArrayLike | None = None, demand: ArrayLike | None = None, *, maximize: bool = False,
              cost_limit: float | None = None, supply_rule: str = "exact", time_limit: float | None = None,
              progress: Progress | None = None) -> Plan:
    """Ships each row's supply to the columns' demands at the least cost. Masses that are not given are equal, and sum to 1."""
    solve, given = Solve(supply_rule, time_limit, progress), numeric("cost", cost, 2)
    supplies, demands = _masses("supply", supply, given.shape[0], "row"), _masses("demand", demand, given.shape[1], "column")
    cells = _cells(solve, given, is_whole(supplies, demands), maximize, cost_limit)
    (rows, columns), whole = cells.shape, is_whole(cells)
    masses = [convert(name, array, np.int64 if whole else np.float64) for name, array in (("supply", supplies), ("demand", demands))]
    try:
        inputs = [rows, columns, cells, c_int64(columns), *masses]
        return _plan(solve, f"transport{ENDINGS[cells.dtype]}", inputs, rows, columns, whole)
    except Infeasible as failure:
        raise _with_proof(failure, cells, masses[0], masses[1], supply_rule) from None


def transport_points(x: ArrayLike, y: ArrayLike, supply: ArrayLike | None = None, demand: ArrayLike | None = None, *,
                     metric: str = "sqeuclidean", supply_rule: str = "exact", time_limit: float | None = None,
                     progress: Progress | None = None) -> Plan:
    """`transport` between the rows of `x` and those of `y`, exactly, in memory that follows the points and not their pairs."""
    if metric not in METRICS:
        raise ValueError(f"metric is {metric!r}, but must be one of {', '.join(map(repr, METRICS))}.")
    sources, sinks = _points("x", x), _points("y", y)
    if sources.shape[1] != sinks.shape[1]:
        raise ValueError(f"x has {sources.shape[1]} coordinates a point, but y has {sinks.shape[1]}.")
    masses = [convert(name, _masses(name, values, len(points), "point"), np.float64)
              for name, values, points in (("supply", supply, sources), ("demand", demand, sinks))]
    inputs = [len(sources), len(sinks), sources.shape[1], sources, sinks, METRICS[metric], *masses]
    return _plan(Solve(supply_rule, time_limit, progress), "transport_points", inputs, len(sources), len(sinks), False)


def _points(name: str, values: ArrayLike) -> Array:
    points = numeric(name, values)[:, None] if np.ndim(values) == 1 else numeric(name, values, 2)
    return convert(name, points, np.float64)


def _masses(name: str, values: ArrayLike | None, count: int, each: str) -> Array:
    masses = np.full(count, 1 / max(1, count)) if values is None else numeric(name, values)
    check_length(name, masses, count, each)
    return masses


def _cells(solve: Solve, cost: Array, has_whole_masses: bool, maximize: bool, cost_limit: float | None) -> Array:
    limit = 0.0 if cost_limit is None else exact_float("cost_limit", number("cost_limit", cost_limit))
    solve.options.maximize, solve.options.has_cost_limit, solve.options.cost_limit = bool(maximize), cost_limit is not None, limit
    whole = has_whole_masses and is_whole(cost) and limit.is_integer()
    return convert("cost", cost, np.int64 if whole else np.float32 if cost.dtype == np.float32 else np.float64)


def _run(solve: Solve, function: str, inputs: list[object], outputs: list[object], shape: tuple[int, ...],
         whole: bool) -> tuple[Array | None, Array | None]:
    """Returns the duals."""
    row_dual, column_dual = (np.empty(length, np.int64 if whole else np.float64) for length in shape)
    status = solve.run(function, inputs, [*outputs, row_dual, column_dual])
    if status == RANGE and solve.run(function, inputs, [*outputs, None, None]) == OPTIMAL:
        return None, None
    if status != OPTIMAL:
        raise error(status) if status < 0 else solve.failure(message(), np.empty(0, np.int32))
    return row_dual, column_dual


def _plan(solve: Solve, function: str, inputs: list[object], rows: int, columns: int, whole: bool) -> Plan:
    count, (row, column) = np.zeros(1, np.int32), np.empty((2, rows + columns), np.int32)
    amounts = np.empty(rows + columns, np.int64 if whole else np.float64)
    duals = _run(solve, function, inputs, [count, row, column, amounts], (rows, columns), whole)
    return Plan(solve.cost(whole), row[:count[0]], column[:count[0]], amounts[:count[0]], *duals, (rows, columns))


def _with_proof(failure: Infeasible, cells: Array, supply: Array, demand: Array, rule: str) -> Infeasible:
    """Takes the proof from the network of the open cells, whose nodes are the rows and then the columns."""
    if failure.kind != "unbalanced":
        rows, columns = np.nonzero(cells != UNLIMITED if is_whole(cells) else np.isfinite(cells))
        try:
            min_cost_flow(rows, len(supply) + columns, np.zeros(len(rows), np.int64), np.r_[supply, -demand], supply_rule=rule)
        except Infeasible as proven:
            failure.kind, failure.shortfall, failure.nodes = proven.kind, proven.shortfall, proven.nodes
    return failure
