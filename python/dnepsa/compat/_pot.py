"""As in POT, for NumPy arrays and lists. There is no limit on iterations, so the plan is always optimal."""
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._errors import Infeasible
from .._matrices import transport
from .._results import Plan

INFEASIBLE = "Problem infeasible. Check that a and b are in the simplex"


def emd(a: ArrayLike, b: ArrayLike, M: ArrayLike, numItermax: int = 100000, log: bool = False, center_dual: bool = True,
        numThreads: int | str = 1, check_marginals: bool = True) -> Any:
    """The optimal transport plan as a matrix; with `log`, also a dictionary of the cost and the duals."""
    dtype = _result_type(a, b, M)
    plan, notes = _solve(np.asarray(a, np.float64), np.asarray(b, np.float64), np.asarray(M), dtype, center_dual, check_marginals)
    matrix = plan.to_dense().astype(dtype, copy=False)
    return (matrix, {"cost": plan.cost, **notes}) if log else matrix


def emd2(a: ArrayLike, b: ArrayLike, M: ArrayLike, processes: int = 1, numItermax: int = 100000, log: bool = False,
         return_matrix: bool = False, center_dual: bool = True, numThreads: int | str = 1, check_marginals: bool = True) -> Any:
    """The optimal transport cost; for a matrix `b`, a list of one for each of its columns."""
    dtype, targets = _result_type(a, b, M), np.asarray(b, np.float64)

    def distance(target: Array) -> Any:
        plan, notes = _solve(np.asarray(a, np.float64), target, np.asarray(M), dtype, center_dual, check_marginals)
        matrix = {"G": plan.to_dense().astype(dtype, copy=False)} if return_matrix else {}
        return [dtype.type(plan.cost), {**matrix, **notes}] if log or return_matrix else dtype.type(plan.cost)

    return distance(targets) if targets.ndim == 1 else [distance(target) for target in targets.T]


def _result_type(*arguments: ArrayLike) -> np.dtype[Any]:
    dtype = next((array.dtype for array in map(np.asarray, arguments) if array.size), np.dtype(np.float64))
    if dtype.kind != "f":
        warnings.warn("The histogram is of integers, so the results are too, which may lose their fractions.", stacklevel=3)
    return dtype


def _solve(a: Array, b: Array, cost: Array, dtype: np.dtype[Any], centres: bool, checks: bool) -> tuple[Plan, dict[str, Any]]:
    rows, columns = cost.shape
    a, b = a if len(a) else np.full(rows, 1 / rows), b if len(b) else np.full(columns, 1 / columns)
    if (len(a), len(b)) != cost.shape:
        raise AssertionError("Dimension mismatch, check dimensions of M with a and b")
    if checks and not abs(a.sum() - b.sum()) < 1.5e-6:
        raise AssertionError(f"a and b vector must have the same sum, but have {a.sum()} and {b.sum()}")
    b = b * (a.sum() / b.sum()) if b.sum() else b
    cells = cost if cost.dtype == np.float32 else np.asarray(cost, np.float64)
    try:
        plan = None if (a < 0).any() or (b < 0).any() else transport(cells, a, b)
    except Infeasible:
        plan = None
    notes: dict[str, Any] = {"warning": None if plan else INFEASIBLE, "result_code": 1 if plan else 0}
    if not plan:
        warnings.warn(INFEASIBLE, stacklevel=3)
        plan = Plan(0.0, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0), np.zeros(rows), np.zeros(columns), (rows, columns))
    u, v = np.asarray(plan.row_dual), np.asarray(plan.column_dual)
    shift = (b @ v - a @ u) / (a.sum() + b.sum()) if centres and a.sum() > 0 else 0
    return plan, {"u": (u + shift).astype(dtype), "v": (v - shift).astype(dtype), **notes}
