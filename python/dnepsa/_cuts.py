"""Maximum flows without costs, by the library's one call."""
from __future__ import annotations

import numpy as np

from ._arcs import Arcs
from ._arrays import UNLIMITED, Array, convert, is_whole
from ._library import OPTIMAL, RANGE
from ._results import Cut, Flow
from ._solve import Solve

# A float with up to six decimal places is taken to have been written by a person.
SCALE = 10**6

# Below this, a double holds each whole number, and a number of 15 digits is the shortest decimal of its double.
EXACT_BELOW = 10**15

SLICE = 1 << 14


def try_in_one_call(arcs: Arcs, sources: Array, sinks: Array, solve: Solve, cut: bool) -> Flow | None:
    """None if the problem needs a handle."""
    if arcs.capacity is None or arcs.lower is not None or not is_whole(arcs.cost) or arcs.cost.any():
        return None
    if arcs.quadratic is not None or solve.options.has_amount:
        return None
    scaled = _scaled(arcs.capacity)
    if scaled is None:
        return None
    capacity, scale = scaled
    flow = np.empty_like(capacity)
    side = np.empty(len(arcs.supply), np.bool_)
    terminals = [np.ascontiguousarray(sources), np.ascontiguousarray(sinks)]
    inputs = [
        len(side),
        len(flow),
        arcs.tail,
        arcs.head,
        capacity,
        len(sources),
        terminals[0],
        len(sinks),
        terminals[1],
    ]
    solve.make_room_for_proof(len(side))
    status = solve.run("max_flow" if is_whole(capacity) else "max_flow_real", inputs, [side, flow])
    if status == RANGE:
        return None
    if status != OPTIMAL:
        raise solve.proven_failure()

    value = solve.cost(is_whole(capacity))
    if scale != 1:
        flow, value = flow / scale, value / scale
    return Flow(
        cost=0 if is_whole(flow) else 0.0,
        flow=flow,
        potential=np.zeros(len(side), flow.dtype),
        value=value,
        cut=_cut(arcs, side) if cut else None,
        algorithm=solve.algorithm,
        pivots=solve.result.pivots,
    )


def _scaled(capacity: Array) -> tuple[Array, int] | None:
    """The capacities for the library, and by what they were multiplied.

    The one call takes a float at its binary value, where 0.1 + 0.2 is more than 0.3. So short decimals become integers.
    It is None if they stand among other floats, or if all the floats may be decimals that a person wrote.
    """
    if is_whole(capacity):
        return convert("capacity", capacity, np.int64), 1
    floats = convert("capacity", capacity, np.float64)
    short = _short_decimals(floats)
    if len(short) < len(floats):
        # The short decimals that a double holds exactly are multiples of 1/64.
        are_exact = (np.rint(short * 64) == short * 64).all() and floats.min() >= 0
        return (floats, 1) if are_exact and _has_computed(floats) else None
    is_unlimited = floats == np.inf
    units = np.rint(np.where(is_unlimited, 0, floats) * SCALE)
    largest_flow = units.sum() if is_unlimited.any() else units.max(initial=0)
    if units.min(initial=0) < 0 or largest_flow >= EXACT_BELOW:
        return None
    return np.where(is_unlimited, UNLIMITED, units.astype(np.int64)), SCALE


def _short_decimals(floats: Array) -> Array:
    """Those of up to six places, and the infinities. It works in slices, which stay in the cache."""
    slices = np.array_split(floats, 1 + len(floats) // SLICE)
    with np.errstate(over="ignore"):
        return np.concatenate([part[np.rint(part * SCALE) / SCALE == part] for part in slices])


def _has_computed(floats: Array) -> bool:
    """Whether some float has more than 15 digits, as nearly all results of arithmetic have."""
    return any(float(f"{value:.15g}") != value for value in floats)


def _cut(arcs: Arcs, side: Array) -> Cut:
    leaves = side[arcs.tail] & ~side[arcs.head]
    return Cut(np.flatnonzero(side).astype(np.int32), np.flatnonzero(leaves).astype(np.int32))
