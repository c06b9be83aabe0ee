"""As in scipy.optimize."""
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._library import ARGUMENT, INFEASIBLE, error
from .._native import pairs


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows, in order, and their columns in an assignment of the least total, or the greatest."""
    found = pairs(cost_matrix, maximize) if type(cost_matrix) is np.ndarray else None
    if type(found) is tuple:
        return found
    cells = np.asarray(cost_matrix)
    if cells.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {cells.ndim} array")
    if found is None:
        is_listed = cells.dtype.kind == "O" and not isinstance(cost_matrix, np.ndarray)
        found = pairs(cells.astype(np.float64, order="C", casting="unsafe" if is_listed else "safe"), maximize)
    if isinstance(found, tuple):
        return found
    if found == INFEASIBLE:
        raise ValueError("cost matrix is infeasible")
    if found == ARGUMENT and not np.isfinite(cells.astype(np.float64)).all():
        raise ValueError("matrix contains invalid numeric entries")
    raise ValueError("the matrix has too many rows or columns") if found is None else error(found)
