"""Assignment and transport, from a dense or a sparse cost matrix."""
from __future__ import annotations

from ctypes import c_int64
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, check_length, convert, exact_float, is_whole, number, numeric
from ._labels import align, labels_of
from ._library import OPTIMAL, RANGE, Progress, error
from ._results import Plan
from ._solve import Solve
from ._sparse import Sparse, is_sparse, read_sparse

# The library has a function for each type of matrix.
SUFFIXES = {np.dtype(np.int64): "", np.dtype(np.float64): "_real", np.dtype(np.float32): "_float"}


class _Matrix:
    """A cost matrix for the library. `values` are all the cells of a dense one, or the entries of a sparse one."""

    def __init__(self, cost: Any) -> None:
        self._sparse: Sparse | None = read_sparse("cost", cost) if is_sparse(cost) else None
        self.values = numeric("cost", cost, 2) if self._sparse is None else self._sparse.values
        rows, columns = self.values.shape if self._sparse is None else self._sparse.shape
        self.shape = int(rows), int(columns)

    def convert(self, solve: Solve, has_whole_masses: bool) -> bool:
        """Returns whether the problem is in integers."""
        whole = has_whole_masses and is_whole(self.values) and solve.has_whole_options
        stays_single = self._sparse is None and self.values.dtype == np.float32
        real_type = np.float32 if stays_single else np.float64
        self.values = convert("cost", self.values, np.int64 if whole else real_type)
        return bool(whole)

    def function(self, name: str) -> str:
        return f"{name}{'' if self._sparse is None else '_sparse'}{SUFFIXES[self.values.dtype]}"

    def arguments(self) -> list[object]:
        if self._sparse is None:
            return [*self.shape, self.values, c_int64(self.shape[1])]
        return [*self.shape, self._sparse.start, self._sparse.column, self.values]


def assign(
    cost: ArrayLike,
    *,
    maximize: bool = False,
    cost_limit: float | None = None,
    amount: float | None = None,
    supply_rule: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """Pairs every row or every column, whichever are fewer, at the least cost. An infinite cost forbids a cell.

    So does its absence from a sparse matrix. With supply_rule="ship-most", as many are paired as can be.
    With `cost_limit`, a row stays unpaired at that price, which the plan's cost leaves out. With `amount`, just the
    best so many pairs are made.
    """
    solve = Solve(supply_rule, time_limit, progress, threads, count_of_pairs(amount))
    set_objective(solve, maximize, cost_limit)
    cells = _Matrix(cost)
    rows, columns = cells.shape
    whole = cells.convert(solve, has_whole_masses=True)
    partner = np.empty(rows, np.int32)
    duals = _run(solve, cells.function("assign"), cells.arguments(), [partner], cells.shape, whole)
    paired = np.flatnonzero(partner >= 0).astype(np.int32)
    return Plan(solve.cost(whole), paired, partner[paired], np.ones(len(paired), np.int64), *duals, (rows, columns))


def transport(
    cost: ArrayLike,
    supply: ArrayLike | None = None,
    demand: ArrayLike | None = None,
    *,
    maximize: bool = False,
    cost_limit: float | None = None,
    amount: float | None = None,
    supply_rule: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Plan:
    """Ships the rows' supplies to the columns' demands at the least cost. Masses left out are equal, and sum to 1.

    With `amount`, at most that much is shipped, and the totals may differ.
    """
    solve = Solve(supply_rule, time_limit, progress, threads, amount)
    set_objective(solve, maximize, cost_limit)
    cells = _Matrix(cost)
    rows, columns = cells.shape
    supplies = read_masses("supply", align("supply", supply, labels_of(cost, 0), "cost"), rows, "row")
    demands = read_masses("demand", align("demand", demand, labels_of(cost, 1), "cost"), columns, "column")
    whole = cells.convert(solve, is_whole(supplies, demands))
    supplies = convert("supply", supplies, np.int64 if whole else np.float64)
    demands = convert("demand", demands, np.int64 if whole else np.float64)
    inputs = [*cells.arguments(), supplies, demands]
    return solve_for_plan(solve, cells.function("transport"), inputs, cells.shape, whole)


def pair_sparse(cost: Sparse, maximize: bool) -> tuple[Array, Array] | None:
    """Just the paired rows and columns, which is quicker than a plan. None if there is no assignment."""
    solve = Solve()
    set_objective(solve, maximize, cost_limit=None)
    cells = _Matrix(cost)
    cells.convert(solve, has_whole_masses=True)
    partner = np.empty(cells.shape[0], np.int32)
    if solve.run(cells.function("assign"), cells.arguments(), [partner, None, None]) != OPTIMAL:
        return None
    paired = np.flatnonzero(partner >= 0)
    return paired, partner[paired].astype(np.intp)


def count_of_pairs(amount: float | None) -> float | None:
    if amount is not None and number("amount", amount) % 1 > 0:
        raise ValueError(f"amount is {amount}, but an assignment makes a whole number of pairs.")
    return amount


def read_masses(name: str, values: ArrayLike | None, count: int, each: str) -> Array:
    masses = np.full(count, 1 / max(1, count)) if values is None else numeric(name, values)
    check_length(name, masses, count, each)
    return masses


def set_objective(solve: Solve, maximize: bool, cost_limit: float | None) -> None:
    solve.options.maximize = bool(maximize)
    if cost_limit is not None:
        solve.options.has_cost_limit = True
        solve.options.cost_limit = exact_float("cost_limit", number("cost_limit", cost_limit))


def _run(
    solve: Solve, function: str, inputs: list[object], outputs: list[object], shape: tuple[int, int], whole: bool
) -> tuple[Array | None, Array | None]:
    """Returns the duals."""
    row_dual = np.empty(shape[0], np.int64 if whole else np.float64)
    column_dual = np.empty(shape[1], row_dual.dtype)
    solve.make_room_for_proof(sum(shape))
    status = solve.run(function, inputs, [*outputs, row_dual, column_dual])
    if status == OPTIMAL:
        return row_dual, column_dual
    if status == RANGE:
        status = solve.run(function, inputs, [*outputs, None, None])
    if status == OPTIMAL:
        return None, None
    raise error(status) if status < 0 else solve.proven_failure()


def solve_for_plan(solve: Solve, function: str, inputs: list[object], shape: tuple[int, int], whole: bool) -> Plan:
    count = np.zeros(1, np.int32)
    rows, columns = np.empty((2, sum(shape)), np.int32)
    amounts = np.empty(sum(shape), np.int64 if whole else np.float64)
    duals = _run(solve, function, inputs, [count, rows, columns, amounts], shape, whole)
    used = slice(count[0])
    return Plan(solve.cost(whole), rows[used], columns[used], amounts[used], *duals, shape)
