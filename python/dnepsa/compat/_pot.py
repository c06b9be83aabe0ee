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
    solved = _Solved(np.asarray(a, np.float64), np.asarray(b, np.float64), np.asarray(M), check_marginals)
    matrix = solved.plan.to_dense().astype(dtype, copy=False)
    return (matrix, {"cost": solved.plan.cost, **solved.notes(dtype, center_dual)}) if log else matrix


def emd2(a: ArrayLike, b: ArrayLike, M: ArrayLike, processes: int = 1, numItermax: int = 100000, log: bool = False,
         return_matrix: bool = False, center_dual: bool = True, numThreads: int | str = 1, check_marginals: bool = True) -> Any:
    """The optimal transport cost; for a matrix `b`, a list of one for each of its columns."""
    dtype, targets = _result_type(a, b, M), np.asarray(b, np.float64)

    def distance(target: Array) -> Any:
        solved = _Solved(np.asarray(a, np.float64), target, np.asarray(M), check_marginals)
        cost, matrix = dtype.type(solved.plan.cost), {"G": solved.plan.to_dense().astype(dtype, copy=False)} if return_matrix else {}
        return [cost, {**matrix, **solved.notes(dtype, center_dual)}] if log or return_matrix else cost

    return distance(targets) if targets.ndim == 1 else [distance(target) for target in targets.T]


def _result_type(*arguments: ArrayLike) -> np.dtype[Any]:
    dtype = next((array.dtype for array in map(np.asarray, arguments) if array.size), np.dtype(np.float64))
    if dtype.kind != "f":
        warnings.warn("The histogram is of integers, so the results are too, which may lose their fractions.", stacklevel=3)
    return dtype


class _Solved:
    """A plan, which is empty if there is none."""

    def __init__(self, a: Array, b: Array, cost: Array, checks: bool) -> None:
        rows, columns = cost.shape
        a, b = a if len(a) else np.full(rows, 1 / rows), b if len(b) else np.full(columns, 1 / columns)
        if (len(a), len(b)) != cost.shape:
            raise AssertionError("Dimension mismatch, check dimensions of M with a and b")
        supply, demand = a.sum(), b.sum()
        if checks and not abs(supply - demand) < 1.5e-6:
            raise AssertionError(f"a and b vector must have the same sum, but have {supply} and {demand}")
        self.a, self.b = a, b * (supply / demand) if demand else b
        cells = cost if cost.dtype == np.float32 else np.asarray(cost, np.float64)
        try:
            plan = None if min(a.min(initial=0), self.b.min(initial=0)) < 0 else transport(cells, a, self.b)
        except Infeasible:
            plan = None
        self.is_feasible = plan is not None
        if plan is None:
            warnings.warn(INFEASIBLE, stacklevel=3)
            plan = Plan(0.0, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0), np.zeros(rows), np.zeros(columns), (rows, columns))
        self.plan = plan

    def notes(self, dtype: np.dtype[Any], centres: bool) -> dict[str, Any]:
        u, v = np.asarray(self.plan.row_dual), np.asarray(self.plan.column_dual)
        shift = (self.b @ v - self.a @ u) / (self.a.sum() + self.b.sum()) if centres and self.a.sum() > 0 else 0
        return {"u": (u + shift).astype(dtype), "v": (v - shift).astype(dtype), "warning": None if self.is_feasible else INFEASIBLE,
                "result_code": int(self.is_feasible)}
