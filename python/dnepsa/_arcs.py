"""A network given as arrays."""
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import UNLIMITED, Array, check_length, convert, indices, is_whole, numeric


@dataclass(frozen=True)
class Arcs:
    """The arguments that the library's functions for a whole network begin with."""

    arguments: list[object]
    node_count: int
    arc_count: int
    is_whole: bool


def read_arcs(tail: ArrayLike, head: ArrayLike, cost: ArrayLike, supply: ArrayLike,
              capacity: ArrayLike | None, lower: ArrayLike | None) -> Arcs:
    tails, heads, costs, supplies = indices("tail", tail), indices("head", head), numeric("cost", cost), numeric("supply", supply)
    lowers = None if lower is None else numeric("lower", lower)
    uppers = None if capacity is None else numeric("capacity", _with_limits(capacity))
    for name, array in ("head", heads), ("cost", costs), ("capacity", uppers), ("lower", lowers):
        check_length(name, array, len(tails), "arc")

    # An infinity makes capacities floats, which need not make the problem one of floats.
    if uppers is not None and not is_whole(uppers) and is_whole(costs, supplies, lowers) and _has_only_integers(uppers):
        uppers = np.where(np.isinf(uppers), UNLIMITED, np.where(np.isinf(uppers), 0, uppers).astype(np.int64))
    whole = is_whole(costs, supplies, lowers, uppers)
    numbers = [None if array is None else convert(name, array, np.int64 if whole else np.float64)
               for name, array in (("lower", lowers), ("capacity", uppers), ("cost", costs), ("supply", supplies))]
    return Arcs([len(supplies), len(tails), tails, heads, *numbers], len(supplies), len(tails), whole)


def _with_limits(capacity: ArrayLike) -> ArrayLike:
    if isinstance(capacity, (list, tuple)):
        return [UNLIMITED if limit is None or limit == np.inf else limit for limit in capacity]
    return capacity


def _has_only_integers(uppers: Array) -> bool:
    limits = uppers[uppers != np.inf]
    return bool(limits.size < uppers.size and (limits == np.floor(limits)).all() and (abs(limits) < 2**53).all())
