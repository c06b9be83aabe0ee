"""Many assignments in one call of the library."""
from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, convert, is_whole, numeric
from ._errors import Infeasible, SolveError
from ._library import INFEASIBLE, OPTIMAL, RANGE, Progress, error, message
from ._matrices import set_objective
from ._results import Plan
from ._solve import KINDS, Solve

FLOATS = {np.dtype(np.float64), np.dtype(np.float32)}
NO_NODE = -1

# A list is copied for the library a part at a time, of about this many cells for each thread, which stay in the cache.
CELLS_OF_PART = 1 << 17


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
    answer = _Answer(batch)
    solve.make_room_for_proof(int((batch.rows + batch.columns).max(initial=0)))
    solve.proof.fill(NO_NODE)
    for first, end in batch.parts(solve.thread_count):
        solve.report_between(first / max(1, len(batch.rows)), end / len(batch.rows) if end else 1)
        try:
            _solve_part(solve, batch, first, end, answer)
        except (SolveError, ValueError) as failure:
            failure.args = (re.sub(r"(?<=^matrix )\d+", lambda index: str(first + int(index[0])), str(failure)),)
            raise
    return _Plans(answer)


def _solve_part(solve: Solve, batch: _Batch, first: int, end: int, answer: _Answer) -> None:
    failed = np.empty(1, np.int32)
    function = "assign_many" if batch.dtype == np.int64 else "assign_many_real"
    inputs = [end - first, batch.rows[first:], batch.columns[first:], batch.cells(first, end)]
    status = solve.run_without_result(function, inputs, [*answer.parts_from(first), failed])
    if status == RANGE:
        answer.row_dual = answer.column_dual = None
        status = solve.run_without_result(function, inputs, [*answer.parts_from(first), failed])
    if status == INFEASIBLE:
        raise _failure(solve.proof, int(batch.rows[first + failed[0]]), int(batch.columns[first + failed[0]]))
    if status != OPTIMAL:
        raise error(status)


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
    """The matrices, as a list or as one array of the library's type, and their sizes."""

    rows: Array
    columns: Array
    matrices: list[Array] | Array
    dtype: type

    @staticmethod
    def read(costs: Any, may_be_whole: bool) -> _Batch:
        dtype: type = np.float64
        if hasattr(costs, "__array__") and getattr(costs, "dtype", None) != np.dtype(object):
            stack = numeric("costs", costs, 3)
            dtype = np.int64 if may_be_whole and is_whole(stack) else np.float64
            count, rows, columns = stack.shape
            heights, widths = np.full(count, rows, np.int32), np.full(count, columns, np.int32)
            return _Batch(heights, widths, convert("costs", stack, dtype), dtype)
        matrices = list(costs)
        if not all(type(each) is np.ndarray and each.ndim == 2 and each.dtype in FLOATS for each in matrices):
            matrices = [numeric(f"costs[{index}]", each, 2) for index, each in enumerate(matrices)]
            dtype = np.int64 if may_be_whole and is_whole(*matrices) else np.float64
            matrices = [convert(f"costs[{index}]", each, dtype) for index, each in enumerate(matrices)]
        heights = np.array([len(each) for each in matrices], np.int32)
        widths = np.array([each.shape[1] for each in matrices], np.int32)
        return _Batch(heights, widths, matrices, dtype)

    def parts(self, threads: int) -> Iterator[tuple[int, int]]:
        """Each one's first matrix, and the one after its last. It has a few for each thread."""
        count = len(self.rows)
        mean_cells = max(1, int(self.rows.astype(np.int64) @ self.columns) // max(1, count))
        least = 1 if threads == 1 else 16
        step = threads * max(least, CELLS_OF_PART // mean_cells) if isinstance(self.matrices, list) else count + 1
        for first in range(0, max(1, count), step):
            yield first, min(count, first + step)

    def cells(self, first: int, end: int) -> Array:
        """Those of a part, one matrix after another."""
        if not isinstance(self.matrices, list):
            return self.matrices
        cells: Array = np.concatenate(self.matrices[first:end] or [np.empty(0)], axis=None, dtype=self.dtype)
        return cells


class _Answer:
    """What the library writes, one matrix after another."""

    def __init__(self, batch: _Batch) -> None:
        self.row_starts = [0, *np.cumsum(batch.rows).tolist()]
        self.column_starts = [0, *np.cumsum(batch.columns).tolist()]
        self.partner = np.empty(self.row_starts[-1], np.int32)
        self.costs: Array = np.empty(self.row_starts[-1], batch.dtype)
        self.row_dual: Array | None = np.empty(self.row_starts[-1], batch.dtype)
        self.column_dual: Array | None = np.empty(self.column_starts[-1], batch.dtype)

    def parts_from(self, matrix: int) -> list[Array | None]:
        row, column = self.row_starts[matrix], self.column_starts[matrix]
        if self.row_dual is None or self.column_dual is None:
            return [self.partner[row:], self.costs[row:], None, None]
        return [self.partner[row:], self.costs[row:], self.row_dual[row:], self.column_dual[column:]]


class _Plans(Sequence[Plan]):
    """Makes each plan when it is read, as that takes longer than solving a small matrix."""

    def __init__(self, answer: _Answer) -> None:
        self._row_starts, self._column_starts = answer.row_starts, answer.column_starts
        self._row_dual, self._column_dual = answer.row_dual, answer.column_dual
        paired = np.flatnonzero(answer.partner >= 0)
        pair_starts = np.searchsorted(paired, answer.row_starts)
        self._pair_starts = pair_starts.tolist()
        self._rows = (paired - np.repeat(answer.row_starts[:-1], np.diff(pair_starts))).astype(np.int32)
        self._columns = answer.partner[paired]
        self._costs = answer.costs[paired]
        self._amounts = np.ones(len(paired), np.int64)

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
        pairs = slice(self._pair_starts[index], self._pair_starts[index + 1])
        return Plan(
            cost=_total(self._costs[pairs]),
            rows=self._rows[pairs],
            columns=self._columns[pairs],
            amounts=self._amounts[pairs],
            row_dual=None if self._row_dual is None else self._row_dual[rows],
            column_dual=None if self._column_dual is None else self._column_dual[columns],
            shape=(rows.stop - rows.start, columns.stop - columns.start),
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
