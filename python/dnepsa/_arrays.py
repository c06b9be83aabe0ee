"""Turns what callers pass into the library's arrays and numbers, and refuses what would not survive that."""
from __future__ import annotations

import math
import numbers
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

#: As a capacity, no limit; as a cost in a matrix of integers, a forbidden cell. Infinity does both in floats.
UNLIMITED = 2**63 - 1

#: Up to here, a double holds every integer.
EXACT_IN_DOUBLES = 2**53

Array = NDArray[Any]


def as_array(values: ArrayLike) -> Array:
    """Like `np.asarray`, but does not round the large integers of a list or a DataFrame that also has a float."""
    array = np.asarray(values)
    if array.dtype.kind != "f" or isinstance(values, np.ndarray):
        return array
    if not (abs(array[np.isfinite(array)]) >= EXACT_IN_DOUBLES).any():
        return array
    if hasattr(values, "to_numpy") and hasattr(values, "astype"):
        values = values.astype(object)
    return np.asarray(values, object)


def numeric(name: str, values: ArrayLike, dimensions: int = 1) -> Array:
    """An array of integers or of floats, as they were given."""
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        raise ValueError(f"{name} has masked elements.")
    array = as_array(values)
    if array.ndim != dimensions:
        wanted = "1 dimension" if dimensions == 1 else f"{dimensions} dimensions"
        raise ValueError(f"{name} must have {wanted}, but its shape is {array.shape}.")
    if array.dtype.kind == "O":
        array = _from_objects(name, array)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}.")
    return array if array.size else array.astype(np.int64)


def _from_objects(name: str, array: Array) -> Array:
    element = f"an element of {name}"
    items = [number(element, item) for item in array.flat]
    if any(isinstance(item, float) for item in items):
        items = [exact_float(element, item) for item in items]
    return np.array(items).reshape(array.shape)


def convert(name: str, array: Array, dtype: DTypeLike) -> Array:
    """The contiguous array of that type, which is the same one if it can be. In floats, UNLIMITED becomes infinity."""
    if array.dtype == dtype:
        return array if array.flags.c_contiguous and array.flags.aligned else array.copy()
    result, is_changed = cast(array, dtype)
    if is_changed is None:
        return result
    if array.dtype.kind == "i" and result.dtype.kind == "f":
        is_unlimited = abs(array.astype(np.int64)) == UNLIMITED
        result[is_unlimited] *= np.inf
        is_changed &= ~is_unlimited
    if is_changed.any():
        place = np.argwhere(is_changed)[0].tolist()
        raise ValueError(f"{name}{place} is {array[tuple(place)]}, which {result.dtype} cannot hold exactly.")
    return result


def cast(array: Array, dtype: DTypeLike) -> tuple[Array, Array | None]:
    """A contiguous array of that type, and where its values differ from the given ones; None if they do nowhere."""
    with np.errstate(invalid="ignore", over="ignore"):
        result: Array = array.astype(dtype, order="C", copy=False)
        is_wider = result.dtype.itemsize > array.dtype.itemsize and result.dtype.kind == "f"
        if is_wider or array.dtype == dtype:
            return result, None
        is_changed = (result.astype(array.dtype) != array) | ((result < 0) != (array < 0))
        if array.dtype.kind in "iu" and result.dtype.kind == "f":
            # The largest integers round up and out of their type. Some processors then saturate on the way back.
            is_changed |= result > float(np.iinfo(array.dtype).max // 2 + 1) * (2 - 2**-52)
    is_changed &= result == result
    return result, is_changed if is_changed.any() else None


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
    is_complex = isinstance(value, (complex, np.complexfloating))
    if is_complex or not isinstance(value, numbers.Number) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}.")
    return exact_float(name, value)


def exact_float(name: str, value: Any) -> float:
    if isinstance(value, int) and abs(value) == UNLIMITED:
        return math.copysign(math.inf, value)
    if float(value) != value and value == value:
        raise ValueError(f"{name} is {value!r}, which float64 cannot hold exactly.")
    return float(value)


def with_infinity(value: int | float) -> int | float:
    """Infinity in the place of UNLIMITED."""
    return math.copysign(math.inf, value) if abs(value) == UNLIMITED else value


def index(name: str, value: int) -> int:
    if not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}.")
    if not 0 <= value < 2**31:
        raise ValueError(f"{name} is {value}, but must be from 0 to {2**31 - 1}.")
    return operator.index(value)
