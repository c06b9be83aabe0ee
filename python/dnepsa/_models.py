"""What a result knows of its problem, to answer further questions."""
from __future__ import annotations

import threading
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._arcs import Arcs
from ._arrays import UNLIMITED, Array, index, is_whole
from ._handle import Handle, Range
from ._nodes import Names
from ._solve import Goal, Solve


class Model(ABC):
    """Its arrays go by the library's numbers."""

    names = Names()

    #: Whether it can be pickled.
    is_lasting = False

    @abstractmethod
    def arcs(self) -> Arcs:
        ...

    @abstractmethod
    def potentials(self) -> Array | None:
        ...

    @abstractmethod
    def reduced_costs(self, flow: Array) -> Array:
        ...

    @abstractmethod
    def leftovers(self, flow: Array) -> Array:
        ...

    @abstractmethod
    def cost_ranges(self, arcs: Array, flow: Array) -> list[Range]:
        ...

    @abstractmethod
    def marginal_cost(self, source: Hashable, sink: Hashable) -> int | float:
        ...

    def to_frames(self, flow: Array) -> tuple[Any, Any]:
        import pandas

        arcs = self.arcs()
        columns = {
            "from": self.names.shown(arcs.tail),
            "to": self.names.shown(arcs.head),
            "cost": arcs.cost,
            "quadratic": arcs.quadratic,
            "capacity": _with_infinities(arcs.capacity),
            "lower": arcs.lower,
            "flow": flow,
            "reduced_cost": self.reduced_costs(flow),
        }
        nodes = {
            "supply": _with_infinities(arcs.supply),
            "potential": self.potentials(),
            "leftover": _with_infinities(self.leftovers(flow), arcs.supply),
        }
        labels = pandas.Index(self.names.shown(np.arange(len(arcs.supply))).tolist(), name="node", tupleize_cols=False)
        given = {name: values for name, values in columns.items() if values is not None}
        return pandas.DataFrame(given, arcs.index), pandas.DataFrame(nodes, labels)


class KeptModel(Model):
    """A `Network`, for as long as it is neither changed nor solved again."""

    def __init__(self, handle: Handle, lock: threading.RLock) -> None:
        self._handle = handle
        self._lock = lock
        self._serial = handle.solves

    @contextmanager
    def _unchanged(self) -> Iterator[Handle]:
        with self._lock:
            if self._handle.solves != self._serial or not self._handle.has_results():
                raise RuntimeError("The network has been changed or solved again since this result. Ask before that.")
            yield self._handle

    def arcs(self) -> Arcs:
        with self._unchanged() as handle:
            return handle.read_back()

    def potentials(self) -> Array | None:
        with self._unchanged() as handle:
            return handle.potentials()

    def reduced_costs(self, flow: Array) -> Array:
        with self._unchanged() as handle:
            return handle.numbers("get_reduced_costs", [len(flow)])[0]

    def leftovers(self, flow: Array) -> Array:
        with self._unchanged() as handle:
            return handle.numbers("get_leftovers", [handle.call("node_count")])[0]

    def cost_ranges(self, arcs: Array, flow: Array) -> list[Range]:
        with self._unchanged() as handle:
            return handle.cost_ranges(arcs)

    def marginal_cost(self, source: Hashable, sink: Hashable) -> int | float:
        with self._unchanged() as handle:
            return handle.marginal_cost(*_numbers(self.names, source, sink))


class ArrayModel(Model):
    """The arrays of one call. Only a handle has ranges, so the first question about those solves them again in one."""

    is_lasting = True

    def __init__(self, arcs: Arcs, potential: Array | None, goal: Goal, names: Names) -> None:
        self.names = names
        self._arcs = arcs
        self._potential = potential
        self._goal = goal
        self._handle: Handle | None = None
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return ArrayModel, (self._arcs, self._potential, self._goal, self.names)

    def arcs(self) -> Arcs:
        return self._arcs

    def potentials(self) -> Array | None:
        return self._potential

    def reduced_costs(self, flow: Array) -> Array:
        if self._potential is None:
            raise OverflowError("The potentials need more than 64 bits.")
        reduced = self._reduced_costs(flow, self._potential.astype(float))
        if not is_whole(self._potential, flow, self._arcs.cost, self._arcs.quadratic):
            return reduced
        if (abs(reduced) >= 2.0**63).any():
            raise OverflowError("A reduced cost needs more than 64 bits.")
        return self._reduced_costs(flow, self._potential)

    def _reduced_costs(self, flow: Array, potential: Array) -> Array:
        arcs, dtype = self._arcs, potential.dtype
        slope = arcs.cost.astype(dtype)
        if arcs.quadratic is not None:
            slope += 2 * arcs.quadratic.astype(dtype) * flow
        reduced: Array = slope - potential[arcs.tail] + potential[arcs.head]
        return reduced

    def leftovers(self, flow: Array) -> Array:
        arcs = self._arcs
        left: Array = arcs.supply.astype(flow.dtype)
        rule = self._goal[0]
        is_loose = {"supply-at-most": left > 0, "demand-at-most": left < 0, "ship-most": left != 0}.get(rule, False)
        np.subtract.at(left, arcs.tail, flow)
        np.add.at(left, arcs.head, flow)

        # Floats would leave their round-off at the other nodes.
        return np.where(is_loose, left, 0)

    def marginal_cost(self, source: Hashable, sink: Hashable) -> int | float:
        with self._lock:
            return self._solved().marginal_cost(*_numbers(self.names, source, sink))

    def cost_ranges(self, arcs: Array, flow: Array) -> list[Range]:
        """The handle may have found another optimum. An arc's range depends on no flow but its own."""
        with self._lock:
            handle = self._solved()
            ranges = handle.cost_ranges(arcs)
            for place in np.flatnonzero(_differ(self._flows[arcs], flow[arcs])):
                ranges[place] = self._range_at(handle, int(arcs[place]), flow[arcs[place]].item())
            return ranges

    def _solved(self) -> Handle:
        if self._handle is None:
            handle = Handle()
            handle.load(self._arcs, Solve())
            self._run(handle)
            self._handle, self._flows = handle, handle.flows()
        return self._handle

    def _run(self, handle: Handle) -> None:
        handle.run(Solve(self._goal[0], amount=self._goal[1]))

    def _range_at(self, solved: Handle, arc: int, flow: int | float) -> Range:
        """Each end comes from a copy whose flow cannot pass this one the other way."""
        ends = []
        for end, bound in enumerate(["lower", "capacity"]):
            copy = solved.clone()
            place = np.array([arc], np.int32)
            copy.change(place, **{bound: np.array([flow])})
            self._run(copy)
            is_tied = _differ(copy.flows()[place], np.array([flow]))[0]
            ends.append(self._arcs.cost[arc].item() if is_tied else copy.cost_ranges(place)[0][end])
        return ends[0], ends[1]


def _differ(flows: Array, others: Array) -> Array:
    """A handle takes floats as decimals, which moves their last bits."""
    differs: Array = flows != others if is_whole(flows, others) else ~np.isclose(flows, others, rtol=1e-12, atol=0)
    return differs


def _numbers(names: Names, source: Any, sink: Any) -> tuple[int, int]:
    return index("source", names.number_of(source)), index("sink", names.number_of(sink))


def _with_infinities(values: Array | None, limits: Array | None = None) -> Array | None:
    """Infinity for each value whose limit is UNLIMITED. By default, the values are their own limits."""
    if values is None:
        return None
    limits = values if limits is None else limits
    is_unlimited = abs(limits) >= UNLIMITED
    return np.where(is_unlimited, np.copysign(np.inf, limits), values) if is_unlimited.any() else values
