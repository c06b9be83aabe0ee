"""Numbers the nodes of a maximum flow densely, so that memory follows the arcs and not the largest node number."""
from __future__ import annotations

import re
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, convert, numeric
from ._errors import Infeasible
from ._results import Cut, Flow, later


class Numbering:
    """`ends` has the library's number for each element of the arguments, and `count` is how many nodes there are."""

    def __init__(self, **arguments: ArrayLike) -> None:
        given = [_node_numbers(name, values) for name, values in arguments.items()]
        largest = max(int(nodes.max(initial=0)) for nodes in given)

        # The caller's number for each of ours, or None if they are the same.
        self._names: Array | None = None
        self.count = largest + 1
        if largest > 1024 + sum(map(len, given)):
            self._names = np.unique(np.concatenate(given)).astype(np.int32 if largest < 2**31 else np.int64)
            self.count = len(self._names)
            given = [np.searchsorted(self._names, nodes) for nodes in given]
        self.ends = [nodes.astype(np.int32, copy=False) for nodes in given]

    def restore(self, flow: Flow) -> Flow:
        """The same answer in the caller's numbers."""
        names = self._names
        if names is None:
            return flow
        potential = flow.potential
        return Flow(
            cost=flow.cost,
            flow=flow.flow,
            potential=None if potential is None else later(partial(_spread, potential, names)),
            value=flow.value,
            cut=flow.cut and Cut(names[flow.cut.nodes], flow.cut.arcs),
            paths=flow.paths and [replace(path, nodes=names[path.nodes].tolist()) for path in flow.paths],
        )

    def restore_error(self, error: Exception) -> None:
        """Puts the caller's numbers into a proof of failure and its message."""
        if self._names is None:
            return
        names = self._names
        if isinstance(error, Infeasible):
            error.nodes = names[error.nodes]

        def rename(listed: re.Match[str]) -> str:
            return re.sub(r"\d+", lambda node: str(names[int(node[0])]), listed[0])

        error.args = (re.sub(r"nodes? \d+((, | -> )\d+)*", rename, error.args[0]),)


def _node_numbers(name: str, values: ArrayLike) -> Array:
    nodes = numeric(name, values)
    if nodes.dtype != np.int32:
        nodes = convert(name, nodes, np.int64)
    if nodes.min(initial=0) < 0:
        raise ValueError(f"{name}[{nodes.argmin()}] is {nodes.min()}, but nodes count from 0.")
    return nodes


def _spread(potential: Array, names: Array) -> Array:
    spread = np.zeros(int(names[-1]) + 1, potential.dtype)
    spread[names] = potential
    return spread
