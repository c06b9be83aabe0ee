"""As in scipy.optimize and scipy.sparse.csgraph."""
from __future__ import annotations

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import UNLIMITED, Array, as_array, cast
from .._errors import Infeasible
from .._library import ARGUMENT, INFEASIBLE, error
from .._matrices import pair_sparse
from .._native import pairs
from .._sparse import Sparse, is_sparse, read_sparse
from ._exact import solve_exactly

Pairs = tuple[Array, Array]

NO_ASSIGNMENT = "cost matrix is infeasible"
INVALID_ENTRIES = "matrix contains invalid numeric entries"


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> Pairs:
    """The rows, in order, and their columns in an assignment of the least total, or the greatest."""
    found = pairs(cost_matrix, maximize) if type(cost_matrix) is np.ndarray else None
    if type(found) is tuple:
        return found
    cells = as_array(cost_matrix)
    if cells.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {cells.ndim} array")
    if found is None:
        is_listed = cells.dtype.kind == "O" and not isinstance(cost_matrix, np.ndarray)
        doubles = cells.astype(np.float64, order="C", casting="unsafe" if is_listed else "safe")
        if _would_change(cells, doubles):
            return _assign_exactly(cells, maximize)
        found = pairs(doubles, maximize)
    if isinstance(found, tuple):
        return found
    if found is None:
        raise ValueError("the matrix has too many rows or columns")
    if found == INFEASIBLE:
        raise ValueError(NO_ASSIGNMENT)
    if found == ARGUMENT and not np.isfinite(cells.astype(np.float64)).all():
        raise ValueError(INVALID_ENTRIES)
    raise error(found)


def min_weight_full_bipartite_matching(biadjacency: Any, maximize: bool = False) -> Pairs:
    """The same for a sparse matrix. As in SciPy, a stored zero is no edge."""
    if not is_sparse(biadjacency):
        raise TypeError("graph must be sparse")
    if biadjacency.dtype.kind not in "biuf":
        raise ValueError(f"expected a matrix containing numerical entries, got {biadjacency.dtype}")
    cells = read_sparse("biadjacency", biadjacency)
    is_edge = cells.values != 0
    if not is_edge.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        cells = Sparse.of_entries(cells.shape, cells.rows()[is_edge], cells.column[is_edge], cells.values[is_edge])
    if cells.values.dtype.kind in "iu" and cells.values.max(initial=0) >= UNLIMITED:
        # To us the largest integer would mean that there is no edge.
        cells = replace(cells, values=cells.values.astype(np.float64))
    found = pair_sparse(cells, maximize)
    if found is None:
        raise ValueError("no full matching exists")
    return found


def _would_change(cells: Array, doubles: Array) -> bool:
    if cells.dtype.kind == "O":
        return any(cell != double and double == double for cell, double in zip(cells.flat, doubles.ravel().tolist()))
    return cells.dtype.kind in "iu" and cast(cells, np.float64)[1] is not None


def _assign_exactly(cells: Array, maximize: bool) -> Pairs:
    """For numbers that SciPy would round. It is a flow from the shorter side, through the longer, to one sink."""
    is_tall = cells.shape[0] > cells.shape[1]
    costs = (cells.T if is_tall else cells).astype(object)
    costs = -costs if maximize else costs
    if any(cost != cost or cost == -math.inf for cost in costs.flat):
        raise ValueError(INVALID_ENTRIES)
    short, long = costs.shape
    first, second = np.nonzero(costs != math.inf)
    tail = np.r_[first, short + np.arange(long)]
    head = np.r_[short + second, np.full(long, short + long)]
    supplies = [1] * short + [0] * long + [-short]
    try:
        _, flows = solve_exactly(tail, head, costs[first, second].tolist() + [0] * long, [1] * len(tail), supplies)
    except Infeasible as infeasible:
        raise ValueError(NO_ASSIGNMENT) from infeasible
    used = np.flatnonzero(flows[: len(first)])
    rows, columns = (second[used], first[used]) if is_tall else (first[used], second[used])
    return np.sort(rows), columns[np.argsort(rows)]
