"""Turns what callers pass into the library's arrays and numbers, and refuses what would not survive that."""
import math
import numbers
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

#: As a capacity, no limit; as a cost in a matrix of integers, a forbidden cell. Infinity does both in floats.
UNLIMITED = 2**63 - 1

Array = NDArray[Any]


def numeric(name: str, values: ArrayLike, dimensions: int = 1) -> Array:
    """An array of integers or of floats, as they were given."""
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        raise ValueError(f"{name} has masked elements.")
    array = np.asarray(values)
    if array.ndim != dimensions:
        raise ValueError(f"{name} must have {dimensions} dimension{'s' * (dimensions > 1)}, but its shape is {array.shape}.")

    # NumPy rounds a list's large integers if it also has a float, or one past 63 bits.
    if array.dtype.kind == "f" and isinstance(values, (list, tuple)) and (abs(array[np.isfinite(array)]) >= 2**53).any():
        array = np.asarray(values, object)
    if array.dtype.kind == "O":
        items = [number(f"an element of {name}", item) for item in array.flat]
        if any(isinstance(item, float) for item in items):
            items = [exact_float(f"an element of {name}", item) for item in items]
        array = np.array(items).reshape(array.shape)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}.")
    return array if array.size else array.astype(np.int64)


def convert(name: str, array: Array, dtype: DTypeLike) -> Array:
    """The contiguous array of that type, which is the same one if it can be."""
    if array.dtype == dtype:
        return array if array.flags.c_contiguous and array.flags.aligned else array.copy()
    with np.errstate(invalid="ignore", over="ignore"):
        result: Array = array.astype(dtype, order="C")
        if array.dtype.itemsize >= result.dtype.itemsize or result.dtype.kind == "i":
            is_lost = (result.astype(array.dtype) != array) | ((result < 0) != (array < 0))
            is_lost &= result == result
            if array.dtype.kind == "i" and result.dtype.kind == "f":
                # The 64-bit constant is infinity in floats.
                is_endless = abs(array.astype(np.int64)) == UNLIMITED
                result[is_endless] *= np.inf
                is_lost &= ~is_endless
            if is_lost.any():
                place = np.argwhere(is_lost)[0].tolist()
                raise ValueError(f"{name}{place} is {array[tuple(place)]}, which {result.dtype} cannot hold exactly.")
    return result


def indices(name: str, values: ArrayLike) -> Array:
    return convert(name, numeric(name, values), np.int32)


def check_length(name: str, array: Array | None, length: int, each: str) -> None:
    if array is not None and len(array) != length:
        raise ValueError(f"{name} has {len(array)} elements, but needs {length}: one for each {each}.")


def is_whole(*arrays: Array | None) -> bool:
    return all(array is None or array.dtype.kind != "f" for array in arrays)


def number(name: str, value: object) -> int | float:
    """A 64-bit integer or a double."""
    if isinstance(value, (numbers.Integral, np.bool_)):
        if not -UNLIMITED - 1 <= int(value) <= UNLIMITED:
            raise ValueError(f"{name} is {value}, which needs more than 64 bits.")
        return int(value)
    if not isinstance(value, numbers.Number) or not hasattr(value, "__float__") or isinstance(value, (complex, np.complexfloating)):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}.")
    return exact_float(name, value)


def exact_float(name: str, value: Any) -> float:
    if isinstance(value, int) and abs(value) == UNLIMITED:
        return math.copysign(math.inf, value)
    if float(value) != value and value == value:
        raise ValueError(f"{name} is {value}, which float64 cannot hold exactly.")
    return float(value)


def index(name: str, value: int) -> int:
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}.")
    if not 0 <= value < 2**31:
        raise ValueError(f"{name} is {value}, but must be from 0 to {2**31 - 1}.")
    return operator.index(value)
