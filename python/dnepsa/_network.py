"""A network that lives in the library between solves."""
from __future__ import annotations

import os
import threading
from ctypes import c_double, c_int64
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arcs import Arcs, read_arcs
from ._arrays import UNLIMITED, Array, check_length, exact_float, index, indices, number, numeric, with_infinity
from ._follower import Follower
from ._handle import Handle
from ._labels import align_together
from ._library import Progress
from ._results import Flow
from ._solve import Solve
from ._supplies import number_nodes


class Network:
    """A network that can be built, changed and solved again, from where the last solve stood.

    Nodes and arcs count from 0. A float stands for the shortest decimal that rounds to it: 0.9 is exactly nine tenths.
    """

    def __init__(self, node_count: int = 0) -> None:
        self._adopt(Handle())
        no_ends = np.empty(0, np.int32)
        supply = np.zeros(index("node_count", node_count), np.int64)
        self._handle.load(Arcs(no_ends, no_ends, None, None, np.empty(0, np.int64), supply), Solve())

    def _adopt(self, handle: Handle) -> None:
        self._handle = handle
        self._lock = threading.RLock()
        self._follower = Follower(handle, self._lock)

    def copy(self) -> Network:
        """An independent network, which has not been solved."""
        copy = object.__new__(type(self))
        with self._lock:
            vars(copy).update(vars(self))
            copy._adopt(self._handle.clone())
        return copy

    __copy__ = copy

    def __getstate__(self) -> dict[str, Any]:
        size = np.zeros(1, np.int64)
        with self._lock:
            self._call("save_bytes", None, size)
            saved = np.empty(size[0], np.uint8)
            self._call("save_bytes", saved, size)
        others = {name: value for name, value in vars(self).items() if name not in ("_handle", "_lock", "_follower")}
        return {"saved": saved.tobytes(), "has_floats": self._handle.has_floats, "others": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state["others"])
        self._adopt(Handle())
        self._handle.load_saved("load_bytes", state["saved"], c_int64(len(state["saved"])))
        self._handle.has_floats = state["has_floats"]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes all that the network is. The file is replaced whole, or stays as it was."""
        self._call("save", os.fsencode(path))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Network:
        """A network that any interface has saved. A damaged file is a `ValueError`."""
        # For Python's own errors, such as FileNotFoundError.
        os.stat(path)
        network = cls()
        network._handle.load_saved("load_saved", os.fsencode(path))
        return network

    @classmethod
    def from_arrays(
        cls,
        tail: ArrayLike,
        head: ArrayLike,
        cost: ArrayLike,
        supply: ArrayLike,
        capacity: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        *,
        quadratic: ArrayLike | None = None,
    ) -> Network:
        """A copy of the arguments of `min_cost_flow`. Its nodes have only numbers, so `supply` must list them all."""
        columns = align_together(tail=tail, head=head, cost=cost, capacity=capacity, lower=lower, quadratic=quadratic)
        tails, heads, supplies, names = number_nodes(columns[0], columns[1], supply)
        if names.names is not None and names.are_in_results:
            raise ValueError("A Network's nodes are numbers, so supply must be an array or a Series of every node.")
        network = Network()
        network._handle.load(read_arcs(tails, heads, columns[2], supplies, *columns[3:]), Solve())
        return network

    @classmethod
    def read_dimacs(cls, path: str | os.PathLike[str]) -> Network:
        """A file's one min, asn or max problem, gzipped or not. Its first node is node 0."""
        # For Python's own errors, such as FileNotFoundError.
        os.stat(path)
        network = cls()
        network._call("load_dimacs", os.fsencode(path))
        return network

    @property
    def node_count(self) -> int:
        return self._call("node_count")

    @property
    def arc_count(self) -> int:
        return self._call("arc_count")

    def ends(self) -> tuple[Array, Array]:
        """Each arc's tail, and each arc's head."""
        with self._lock:
            return self._handle.ends()

    def get_supply(self, node: ArrayLike) -> Any:
        """Like the other getters, it takes one number or an array. Each returns what its setter takes."""
        return self._get("supply", "node", node)

    def get_cost(self, arc: ArrayLike) -> Any:
        return self._get("cost", "arc", arc)

    def get_quadratic(self, arc: ArrayLike) -> Any:
        return self._get("quadratic", "arc", arc)

    def get_bounds(self, arc: ArrayLike) -> tuple[Any, Any]:
        """The capacity and the lower bound. No limit is infinity, or UNLIMITED in an array of integers."""
        with self._lock:
            return self._get("capacity", "arc", arc), self._get("lower", "arc", arc)

    def add_node(self) -> int:
        """Adds a node without supply, and returns its number: that of the node removed last, or a new one."""
        return self._call("add_node")

    def add_arc(self, tail: int, head: int, cost: float = 0, capacity: float | None = None, lower: float = 0) -> int:
        """Adds an arc, and returns its number: that of the arc removed last, or a new one."""
        ends = [index("tail", tail), index("head", head)]
        return self._change("add_arc", ends, lower=lower, capacity=_limit(capacity), cost=cost)

    def remove_node(self, node: int) -> None:
        """Removes a node with its supply and its arcs. No other number changes."""
        self._call("remove_node", index("node", node))

    def remove_arc(self, arc: int) -> None:
        """No other number changes. Its flow reads as zero until a new arc takes its place."""
        self._call("remove_arc", index("arc", arc))

    def set_supply(self, node: ArrayLike, supply: ArrayLike) -> None:
        """A demand is negative. Like the other setters it takes one number, or an array and a value for all or each."""
        self._set("set_supply", "node", node, supply=supply)

    def set_cost(self, arc: ArrayLike, cost: ArrayLike) -> None:
        self._set("set_cost", "arc", arc, cost=cost)

    def set_bounds(self, arc: ArrayLike, capacity: ArrayLike | None, lower: ArrayLike = 0) -> None:
        self._set("set_bounds", "arc", arc, lower=lower, capacity=_limit(capacity))

    def set_capacity(self, arc: ArrayLike, capacity: ArrayLike | None) -> None:
        """It keeps the lower bound."""
        self._set_many("arc", np.atleast_1d(arc), capacity=_limit(capacity))

    def set_lower(self, arc: ArrayLike, lower: ArrayLike) -> None:
        """It keeps the capacity."""
        self._set_many("arc", np.atleast_1d(arc), lower=lower)

    def set_quadratic(self, arc: ArrayLike, quadratic: ArrayLike) -> None:
        """A flow x then costs `cost * x + quadratic * x**2`. While any arc has one, all flows are whole numbers."""
        self._set_many("arc", np.atleast_1d(arc), quadratic=quadratic)

    def set_terminals(self, sources: ArrayLike, sinks: ArrayLike) -> None:
        """From now on, a solve sends as much as it can from the sources to the sinks, at the least cost."""
        with self._lock:
            self._handle.set_terminals(indices("sources", np.ravel(sources)), indices("sinks", np.ravel(sinks)))

    def solve(
        self,
        *,
        amount: float | None = None,
        cut: bool = False,
        paths: bool = False,
        supply_rule: str = "exact",
        algorithm: str = "auto",
        time_limit: float | None = None,
        progress: Progress | None = None,
        threads: int | None = None,
    ) -> Flow:
        """The optimal flow, with its minimum cut and its routes on request."""
        solve = Solve(supply_rule, time_limit, progress, threads, amount, algorithm)
        with self._lock:
            return self._follower.solve(solve, cut, paths)

    def _call(self, function: str, *arguments: object) -> int:
        with self._lock:
            return self._handle.call(function, *arguments)

    def _get(self, name: str, each: str, places: Any) -> Any:
        with self._lock:
            values = self._handle.given(name, indices(each, np.atleast_1d(places)))
        if np.ndim(places) > 0:
            return values
        return with_infinity(values.item()) if name in ("capacity", "supply") else values.item()

    def _set(self, function: str, each: str, places: Any, **given: Any) -> None:
        if isinstance(places, int) or np.ndim(places) == 0:
            self._change(function, [index(each, places)], **given)
        else:
            self._set_many(each, places, **given)

    def _set_many(self, each: str, places: Any, **given: Any) -> None:
        numbers = indices(each, places)
        arrays = {}
        for name, values in given.items():
            arrays[name] = numeric(name, values if np.ndim(values) else np.full(len(numbers), number(name, values)))
            check_length(name, arrays[name], len(numbers), each)
        with self._lock:
            self._handle.change(numbers, **arrays)

    def _change(self, function: str, places: list[int], **given: object) -> int:
        values = {name: number(name, value) for name, value in given.items()}
        if all(isinstance(value, int) for value in values.values()):
            return self._call(function, *places, *(c_int64(int(value)) for value in values.values()))
        doubles = [c_double(exact_float(name, value)) for name, value in values.items()]
        answer = self._call(f"{function}_real", *places, *doubles)
        self._handle.has_floats = True
        return answer


def _limit(capacity: Any) -> Any:
    is_unlimited = capacity is None or (np.isscalar(capacity) and capacity == np.inf)
    return UNLIMITED if is_unlimited else capacity
