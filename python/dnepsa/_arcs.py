"""A network given as arrays."""
from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import EXACT_IN_DOUBLES, UNLIMITED, Array, check_length, convert, indices, is_whole, numeric
from ._labels import is_labelled


@dataclass(frozen=True)
class Arcs:
    """Checked arrays of matching lengths. Each array of numbers is of integers or of floats, as it was given."""

    tail: Array
    head: Array
    lower: Array | None
    capacity: Array | None
    cost: Array
    supply: Array
    quadratic: Array | None = None
    #: The labels of the arcs' table, if there was one.
    index: Any = None

    @property
    def is_whole(self) -> bool:
        return is_whole(self.lower, self.capacity, self.cost, self.supply, self.quadratic)

    def copy(self) -> Arcs:
        """One that a caller's later changes do not reach."""
        return Arcs(*(field.copy() if isinstance(field, np.ndarray) else field for field in vars(self).values()))

    def arguments(self, are_whole: bool = True) -> list[object]:
        """Those that the library's functions for a whole network begin with, all in integers or all in doubles."""
        dtype = np.int64 if are_whole and self.is_whole else np.float64
        numbers = {"lower": self.lower, "capacity": self.capacity, "cost": self.cost, "supply": self.supply}
        converted = [None if array is None else convert(name, array, dtype) for name, array in numbers.items()]
        return [len(self.supply), len(self.tail), self.tail, self.head, *converted]


def read_arcs(
    tail: ArrayLike,
    head: ArrayLike,
    cost: ArrayLike,
    supply: ArrayLike,
    capacity: ArrayLike | None,
    lower: ArrayLike | None,
    quadratic: ArrayLike | None = None,
    index: Any = None,
) -> Arcs:
    """The arguments are aligned, and the nodes numbered."""
    tails = indices("tail", tail)
    heads = indices("head", head)
    costs = numeric("cost", cost)
    supplies = numeric("supply", supply)
    lowers = None if lower is None else numeric("lower", _without_blanks(lower, 0))
    quadratics = None if quadratic is None else numeric("quadratic", _without_blanks(quadratic, 0))
    uppers = None if capacity is None else numeric("capacity", with_limits(_without_blanks(capacity, UNLIMITED)))
    for name, array in (
        ("head", heads),
        ("cost", costs),
        ("capacity", uppers),
        ("lower", lowers),
        ("quadratic", quadratics),
    ):
        check_length(name, array, len(tails), "arc")

    # An infinity makes capacities floats, which need not make the problem one of floats.
    if uppers is not None and is_whole(costs, supplies, lowers) and _are_integers_and_infinities(uppers):
        is_infinite = np.isinf(uppers)
        uppers = np.where(is_infinite, 0, uppers).astype(np.int64)
        uppers[is_infinite] = UNLIMITED
    return Arcs(tails, heads, lowers, uppers, costs, supplies, quadratics, index)


def with_limits(capacity: Any) -> Any:
    """The capacities, with UNLIMITED for None, pandas' NA, and an infinity among objects."""
    dtype = getattr(capacity, "dtype", None)
    holds_objects = isinstance(capacity, (list, tuple)) or dtype == np.dtype(object)
    is_nullable = dtype is not None and not isinstance(dtype, np.dtype) and getattr(capacity, "hasnans", False)
    if (
        not (holds_objects or is_nullable)
        or getattr(capacity, "ndim", 1) != 1
        or isinstance(capacity, np.ma.MaskedArray)
    ):
        return capacity
    missing = getattr(sys.modules.get("pandas"), "NA", None)
    return [UNLIMITED if limit is None or limit is missing or limit == np.inf else limit for limit in capacity]


def _without_blanks(values: Any, meaning: int) -> Any:
    """A blank makes a pandas column of integers one of floats, which need not make the problem one of floats."""
    if not is_labelled(values) or values.ndim != 1 or values.dtype.kind not in "fOi" or not values.hasnans:
        return values
    is_blank = values.isna().to_numpy()
    filled = np.full(len(values), meaning, object)
    filled[~is_blank] = [_as_integer_if_whole(value) for value in values[~is_blank].tolist()]
    return filled


def _as_integer_if_whole(value: Any) -> Any:
    is_whole_float = isinstance(value, float) and value.is_integer() and abs(value) < EXACT_IN_DOUBLES
    return int(value) if is_whole_float else value


def _are_integers_and_infinities(uppers: Array) -> bool:
    if is_whole(uppers):
        return False
    limits = uppers[uppers != np.inf]
    has_infinity = limits.size < uppers.size
    return bool(has_infinity and (limits == np.floor(limits)).all() and (abs(limits) < EXACT_IN_DOUBLES).all())
