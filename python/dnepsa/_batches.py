"""Many assignments in one call of the library."""
from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, convert, is_whole, numeric
from ._errors import Infeasible
from ._library import INFEASIBLE, OPTIMAL, RANGE, Progress, error, message
from ._matrices import set_objective
from ._results import Plan
from ._solve import KINDS, Solve

FLOATS = {np.dtype(np.float64), np.dtype(np.float32)}
NO_NODE = -1


def assign_many(
    costs: ArrayLike | Iterable[ArrayLike],
    *,
    maximize: bool = False,
    cost_limit: float | None = None,
    supply_rule: str = "exact",
    time_limit: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
) -> Sequence[Plan]:
    """`assign` for each matrix of a 3-D array or a list. They are solved in integers only if all are integers."""
    solve = Solve(supply_rule, time_limit, progress, threads)
    set_objective(solve, maximize, cost_limit)
    batch = _Batch.read(costs, may_be_whole=solve.has_whole_options)
    partner = np.empty(batch.rows.sum(), np.int32)
    cost_of_row = np.empty(len(partner), batch.cells.dtype)
    duals: list[Any] = [np.empty(side.sum(), batch.cells.dtype) for side in (batch.rows, batch.columns)]
    failed = np.empty(1, np.int32)
    solve.make_room_for_proof(int((batch.rows + batch.columns).max(initial=0)))
    solve.proof.fill(NO_NODE)
    function = "assign_many" if is_whole(batch.cells) else "assign_many_real"
    inputs = [len(batch.rows), batch.rows, batch.columns, batch.cells]
    status = solve.run_without_result(function, inputs, [partner, cost_of_row, *duals, failed])
    if status == RANGE:
        duals = [None, None]
        status = solve.run_without_result(function, inputs, [partner, cost_of_row, *duals, failed])
    if status == INFEASIBLE:
        raise _failure(solve.proof, int(batch.rows[failed[0]]), int(batch.columns[failed[0]]))
    if status != OPTIMAL:
        raise error(status)
    return _Plans(batch, partner, cost_of_row, *duals)


def _failure(proof: Array, rows: int, columns: int) -> Infeasible:
    """A batch has no result, but the cut of an assignment tells all. Only unbalanced sides leave none."""
    nodes = proof[proof != NO_NODE]
    is_balanced = len(nodes) > 0
    surplus = 2 * int(np.count_nonzero(nodes < rows)) - len(nodes)
    failure = Infeasible(message())
    failure.nodes = nodes
    failure.arcs = []
    failure.kind = KINDS[1 if surplus > 0 else 2] if is_balanced else KINDS[0]
    failure.shortfall = abs(surplus) if is_balanced else rows - columns
    return failure


@dataclass(frozen=True)
class _Batch:
    """The matrices' sizes, and their cells one after another."""

    rows: Array
    columns: Array
    cells: Array

    @staticmethod
    def read(costs: Any, may_be_whole: bool) -> _Batch:
        if hasattr(costs, "__array__") and getattr(costs, "dtype", None) != np.dtype(object):
            stack = numeric("costs", costs, 3)
            cells = convert("costs", stack, np.int64 if may_be_whole and is_whole(stack) else np.float64)
            count, rows, columns = stack.shape
            return _Batch(np.full(count, rows, np.int32), np.full(count, columns, np.int32), cells.ravel())
        matrices = list(costs)
        dtype: type = np.float64
        if not all(type(each) is np.ndarray and each.ndim == 2 and each.dtype in FLOATS for each in matrices):
            matrices = [numeric(f"costs[{index}]", each, 2) for index, each in enumerate(matrices)]
            dtype = np.int64 if may_be_whole and is_whole(*matrices) else np.float64
            matrices = [convert(f"costs[{index}]", each, dtype) for index, each in enumerate(matrices)]
        heights = np.array([len(each) for each in matrices], np.int32)
        widths = np.array([each.shape[1] for each in matrices], np.int32)
        return _Batch(heights, widths, np.concatenate(matrices or [np.empty(0)], axis=None, dtype=dtype))


class _Plans(Sequence[Plan]):
    """Makes each plan when it is read, as that takes longer than solving a small matrix."""

    def __init__(
        self, batch: _Batch, partner: Array, costs: Array, row_dual: Array | None, column_dual: Array | None
    ) -> None:
        self._row_starts = [0, *np.cumsum(batch.rows).tolist()]
        self._column_starts = [0, *np.cumsum(batch.columns).tolist()]
        self._partner = partner
        self._costs = costs
        self._row_dual = row_dual
        self._column_dual = column_dual

    def __len__(self) -> int:
        return len(self._row_starts) - 1

    def __repr__(self) -> str:
        return f"<{len(self)} plans>"

    @overload
    def __getitem__(self, index: int) -> Plan:
        """One plan."""

    @overload
    def __getitem__(self, index: slice) -> list[Plan]:
        """Several."""

    def __getitem__(self, index: int | slice) -> Plan | list[Plan]:
        places = range(len(self))[index]
        return self._plan(places) if isinstance(places, int) else [self._plan(place) for place in places]

    def _plan(self, index: int) -> Plan:
        rows = slice(self._row_starts[index], self._row_starts[index + 1])
        columns = slice(self._column_starts[index], self._column_starts[index + 1])
        partner = self._partner[rows]
        paired = (partner >= 0).nonzero()[0]
        return Plan(
            cost=_total(self._costs[rows][paired]),
            rows=paired.astype(np.int32),
            columns=partner[paired],
            amounts=np.ones(len(paired), np.int64),
            row_dual=None if self._row_dual is None else self._row_dual[rows],
            column_dual=None if self._column_dual is None else self._column_dual[columns],
            shape=(len(partner), columns.stop - columns.start),
        )


def _total(costs: Array) -> int | float:
    """Exact, or the nearest double."""
    if costs.dtype.kind == "i":
        return int(sum(costs.tolist()))
    try:
        return math.fsum(costs.tolist())
    except OverflowError:
        total: Fraction = sum(map(Fraction, costs.tolist()), Fraction())
        if abs(total) <= sys.float_info.max:
            return float(total)
        return math.inf if total > 0 else -math.inf
