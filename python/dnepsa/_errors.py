"""The outcomes that have no optimum. Each pickles whole, so that it can leave a worker process."""
from __future__ import annotations

import numpy as np
from numpy.typing import NDArray


class SolveError(Exception):
    """A well-formed problem was not solved to an optimum."""


class Infeasible(SolveError):
    """No flow meets the supplies and demands.

    If `kind` is "unbalanced", the supplies sum to `shortfall`. If it is "trapped-supply", the `nodes` must send that
    much more than can leave them, and if "unmet-demand", they need that much more than can reach them.
    """

    kind: str
    shortfall: int | float
    nodes: NDArray[np.int32]


class Unbounded(SolveError):
    """The `arcs` have no capacity limit, and in order form a cycle of negative cost or a path from source to sink."""

    arcs: NDArray[np.int32]


class Stopped(SolveError):
    """The time limit came first."""
