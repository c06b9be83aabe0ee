"""A network that lives in the library between solves."""
import os
import threading
import weakref
from ctypes import c_double, c_int64, c_void_p
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ._arcs import Arcs, read_arcs
from ._arrays import UNLIMITED, Array, exact_float, index, indices, number
from ._library import OPTIMAL, RANGE, Progress, Solve, attempt, call, error, library, message
from ._results import Cut, Flow, Path


class Network:
    """A network that can be built, changed and solved again, from where the last solve stood.

    Nodes and arcs count from 0. A float stands for the shortest decimal that rounds to it: 0.9 is exactly nine tenths.
    """

    def __init__(self, node_count: int = 0) -> None:
        self._handle = c_void_p(library.dnepsa_create())
        if not self._handle:
            raise MemoryError()

        # At exit, a daemon thread may still be solving.
        weakref.finalize(self, library.dnepsa_destroy, self._handle).atexit = False
        self._lock = threading.RLock()
        self._has_floats = self._has_terminals = False
        self._call("load", index("node_count", node_count), 0, None, None, None, None, None, np.zeros(node_count, np.int64))

    def __reduce__(self) -> NoReturn:
        raise TypeError("A Network cannot be copied or pickled. Pass its arrays instead.")

    @classmethod
    def from_arrays(cls, tail: ArrayLike, head: ArrayLike, cost: ArrayLike, supply: ArrayLike,
                    capacity: ArrayLike | None = None, lower: ArrayLike | None = None) -> "Network":
        """A copy of the arguments of `min_cost_flow`."""
        return load(read_arcs(tail, head, cost, supply, capacity, lower))

    @classmethod
    def read_dimacs(cls, path: str | os.PathLike[str]) -> "Network":
        """A file's one min, asn or max problem, gzipped or not. Its first node is node 0."""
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
            tail, head = np.empty((2, self.arc_count), np.int32)
            self._call("get_arcs", tail, head)
        return tail, head

    def add_node(self) -> int:
        """Adds a node without supply, and returns its number."""
        return self._call("add_node")

    def add_arc(self, tail: int, head: int, cost: float = 0, capacity: float | None = None, lower: float = 0) -> int:
        """Adds an arc, and returns its number."""
        return self._change("add_arc", [index("tail", tail), index("head", head)], lower=lower, capacity=_limit(capacity), cost=cost)

    def set_supply(self, node: int, supply: float) -> None:
        """A demand is negative."""
        self._change("set_supply", [index("node", node)], supply=supply)

    def set_cost(self, arc: int, cost: float) -> None:
        self._change("set_cost", [index("arc", arc)], cost=cost)

    def set_bounds(self, arc: int, capacity: float | None, lower: float = 0) -> None:
        self._change("set_bounds", [index("arc", arc)], lower=lower, capacity=_limit(capacity))

    def set_terminals(self, sources: ArrayLike, sinks: ArrayLike) -> None:
        """From now on, a solve sends as much as it can from the sources to the sinks, at the least cost."""
        first, last = indices("sources", np.ravel(sources)), indices("sinks", np.ravel(sinks))
        self._call("set_terminals", len(first), first, len(last), last)
        self._has_terminals = True

    def solve(self, *, cut: bool = False, paths: bool = False, supply_rule: str = "exact",
              time_limit: float | None = None, progress: Progress | None = None) -> Flow:
        """The optimal flow, with its minimum cut and its routes on request."""
        solve = Solve(supply_rule, time_limit, progress)
        with self._lock:
            if solve.run("solve", [self._handle], []) != OPTIMAL:
                text, proof = message(), np.empty(solve.result.proof_count, np.int32)
                self._call("get_proof", proof)
                raise solve.failure(text, proof)
            [flow], potential = self._numbers("get_flows", [], self.arc_count), None
            try:
                [potential] = self._numbers("get_potentials", [], self.node_count)
            except OverflowError:
                pass
            value = self._numbers("get_flow_value", [], 1)[0].item() if cut or self._has_terminals else None
            cost = solve.cost(not self._has_floats and solve.result.cost_text.lstrip(b"-").isdigit())
            return Flow(cost, flow, potential, value, self._cut() if cut else None, self._paths() if paths else None)

    def _call(self, function: str, *arguments: object) -> int:
        with self._lock:
            return call(function, self._handle, *arguments)

    def _change(self, function: str, places: list[int], **given: object) -> int:
        values = {name: number(name, value) for name, value in given.items()}
        if all(isinstance(value, int) for value in values.values()):
            return self._call(function, *places, *(c_int64(int(value)) for value in values.values()))
        answer = self._call(f"{function}_real", *places, *(c_double(exact_float(name, value)) for name, value in values.items()))
        self._has_floats = True
        return answer

    def _numbers(self, function: str, others: list[Array], *lengths: int) -> list[Array]:
        """Integers, unless floats were given or a file has fractions."""
        if not self._has_floats:
            whole = [np.empty(length, np.int64) for length in lengths]
            status = attempt(function, self._handle, *others, *whole)
            if status == OPTIMAL:
                return list(whole)
            failure = error(status)
            if status != RANGE:
                raise failure
        real = [np.empty(length) for length in lengths]
        self._call(f"{function}_real", *others, *real)
        if not self._has_floats and any((abs(array) >= 2.0**63).any() for array in real):
            raise failure
        return list(real)

    def _cut(self) -> Cut:
        counts, nodes, arcs = np.empty(2, np.int32), np.empty(self.node_count, np.int32), np.empty(self.arc_count, np.int32)
        if attempt("get_min_cut", self._handle, counts, nodes, counts[1:], arcs) != OPTIMAL:
            raise ValueError('A cut needs a maximum flow, or supply_rule="ship-most".')
        return Cut(nodes[:counts[0]].copy(), arcs[:counts[1]].copy())

    def _paths(self) -> list[Path]:
        counts = np.empty(2, np.int32)
        self._call("count_paths", counts, counts[1:])
        count, steps = counts.tolist()
        places = [np.empty(length, np.int32) for length in (count + 1, steps + count, steps)]
        amounts, costs = (array.tolist() for array in self._numbers("get_paths", places, count, count))
        start, nodes, arcs = (array.tolist() for array in places)
        return [Path(amounts[p], nodes[start[p] + p:start[p + 1] + p + 1], arcs[start[p]:start[p + 1]], costs[p]) for p in range(count)]


def load(arcs: Arcs) -> Network:
    network = Network()
    network._call("load" if arcs.is_whole else "load_real", *arcs.arguments)
    network._has_floats = not arcs.is_whole
    return network


def _limit(capacity: float | None) -> float:
    return UNLIMITED if capacity is None or capacity == np.inf else capacity
