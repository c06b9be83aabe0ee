"""As in lap 0.5."""
from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._errors import Infeasible
from .._matrices import assign
from .._native import pairs


def lapjv(cost: ArrayLike, extend_cost: bool = False, cost_limit: float = math.inf, return_cost: bool = True) -> Any:
    """The least total, each row's column and each column's row. One that is left out has -1."""
    if np.ndim(cost) != 2:
        raise ValueError("2-dimensional array expected")
    cells = np.ascontiguousarray(cost, np.float64)
    if cells.shape[0] != cells.shape[1] and not extend_cost:
        raise ValueError("Square cost array expected. If cost is intentionally non-square, pass extend_cost=True.")
    rows, columns = _pairs(cells, cost_limit)
    x = np.full(cells.shape[0], -1, np.int32)
    y = np.full(cells.shape[1], -1, np.int32)
    x[rows] = columns
    y[columns] = rows
    return (float(cells[rows, columns].sum()), x, y) if return_cost else (x, y)


def _pairs(cells: Array, cost_limit: float) -> tuple[Array, Array]:
    if cost_limit < math.inf:
        return _pairs_below(cells, cost_limit)
    found = pairs(cells, False)
    if isinstance(found, tuple):
        return found
    try:
        plan = assign(cells, threads=1)
        return plan.rows, plan.columns
    except Infeasible:
        return _pairs_through_infinities(cells)


def _pairs_below(cells: Array, cost_limit: float) -> tuple[Array, Array]:
    """Every dearer cell is as good as none, so all rows or all columns can be paired, and those pairs dropped."""
    found = pairs(np.minimum(cells, cost_limit), False)
    if not isinstance(found, tuple):
        plan = assign(cells, cost_limit=cost_limit, threads=1)
        return plan.rows, plan.columns
    is_kept = cells[found] <= cost_limit
    return found[0][is_kept], found[1][is_kept]


def _pairs_through_infinities(cells: Array) -> tuple[Array, Array]:
    """lap pairs all even then, at an infinite total. As few pairs as can be are infinite."""
    plan = assign(cells, supply_rule="ship-most", threads=1)
    lacking = min(cells.shape) - len(plan.rows)
    free_rows = np.setdiff1d(np.arange(cells.shape[0]), plan.rows)[:lacking]
    free_columns = np.setdiff1d(np.arange(cells.shape[1]), plan.columns)[:lacking]
    return np.r_[plan.rows, free_rows], np.r_[plan.columns, free_columns]
