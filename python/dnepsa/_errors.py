"""The outcomes that have no optimum. Each pickles whole, so that it can leave a worker process."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class CutArc:
    """An arc that crosses an infeasible problem's cut. Its `bound` is in the way: its "capacity" or its "lower" one."""

    arc: int
    tail: Any
    head: Any
    kind: str
    bound: int | float


class SolveError(Exception):
    """A well-formed problem was not solved to an optimum."""


class Infeasible(SolveError):
    """No flow meets the supplies and demands.

    If `kind` is "unbalanced", the supplies sum to `shortfall`. If it is "trapped-supply", the `nodes` must send that
    much more than can leave them, and if "unmet-demand", they need that much more than can reach them. The
    `arcs` cross between those nodes and the others, and the one with the largest bound comes first.
    """

    kind: str
    shortfall: int | float
    nodes: NDArray[np.int32]
    arcs: list[CutArc]


class Unbounded(SolveError):
    """The `arcs` have no capacity limit, and in order form a cycle of negative cost or a path from source to sink."""

    arcs: NDArray[np.int32]


class Stopped(SolveError):
    """The time limit came first."""


def list_cut_arcs(*columns: NDArray[Any]) -> list[CutArc]:
    """From arrays of the arcs, their tails, their heads, whether the lower bound binds, that bound and the capacity."""
    arcs = [
        CutArc(arc, tail, head, "lower" if is_lower else "capacity", lower if is_lower else capacity)
        for arc, tail, head, is_lower, lower, capacity in zip(*(column.tolist() for column in columns))
    ]
    return sorted(arcs, key=lambda arc: -abs(arc.bound))
