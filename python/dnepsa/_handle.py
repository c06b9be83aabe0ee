"""A handle of the C library: a network that lives there, and its last solve."""
from __future__ import annotations

import weakref
from ctypes import c_void_p

import numpy as np

from ._arcs import Arcs
from ._arrays import UNLIMITED, Array, convert, is_whole, with_infinity
from ._errors import CutArc, Infeasible, list_cut_arcs
from ._library import OPTIMAL, RANGE, attempt, error, library, message
from ._results import Cut, Flow, Path
from ._solve import Solve

# Floats are loaded this many at a time, which takes about 20 ms. Ctrl-C and the deadline are heard in between.
SLICE = 1 << 16

# With more arcs, the memory that the library pools is given back before the results take theirs.
MANY_ARCS = 1 << 20

ARC_NUMBERS = ["lower", "capacity", "cost"]
SETTERS = {"supply": ("set_supplies", ["supply"]), "quadratic": ("set_quadratics", ["quadratic"])}

Range = tuple[int | float, int | float]


class Handle:
    """It serves one thread at a time."""

    def __init__(self, original: Handle | None = None) -> None:
        address = library.dnepsa_clone(original.pointer) if original else library.dnepsa_create()
        self.pointer: c_void_p = c_void_p(address)
        if not self.pointer:
            raise MemoryError()

        # At exit, a daemon thread may still be solving.
        weakref.finalize(self, library.dnepsa_destroy, self.pointer).atexit = False
        self.address = self.pointer.value or 0
        self.has_floats: bool = original.has_floats if original else False
        self.has_terminals: bool = original.has_terminals if original else False
        self.solves = 0

    def clone(self) -> Handle:
        self.call("node_count")  # It raises in the middle of a solve.
        return Handle(self)

    def call(self, function: str, *arguments: object) -> int:
        status = attempt(function, self.pointer, *arguments)
        if status < 0:
            raise error(status)
        return status

    def load(self, arcs: Arcs, solve: Solve) -> None:
        """Integers are loaded as such, even beside floats, so that the large ones keep every digit."""
        has_whole_bounds = is_whole(arcs.lower, arcs.capacity)
        whole = Arcs(
            arcs.tail,
            arcs.head,
            lower=arcs.lower if has_whole_bounds else None,
            capacity=arcs.capacity if has_whole_bounds else None,
            cost=arcs.cost if is_whole(arcs.cost) else np.zeros(len(arcs.cost), np.int64),
            supply=arcs.supply if is_whole(arcs.supply) else np.zeros(len(arcs.supply), np.int64),
        )
        self.call("load", *whole.arguments())
        if not has_whole_bounds:
            lower = np.zeros(len(arcs.tail)) if arcs.lower is None else arcs.lower
            capacity = np.full(len(arcs.tail), UNLIMITED) if arcs.capacity is None else arcs.capacity
            self._change_all(solve, lower=lower, capacity=capacity)
        if not is_whole(arcs.cost):
            self._change_all(solve, cost=arcs.cost)
        if not is_whole(arcs.supply):
            self._change_all(solve, supply=arcs.supply)
        if arcs.quadratic is not None and is_whole(arcs.quadratic):
            self.change(np.arange(len(arcs.tail), dtype=np.int32), quadratic=arcs.quadratic)
        elif arcs.quadratic is not None:
            self._change_all(solve, quadratic=arcs.quadratic)

    def load_saved(self, function: str, *source: object) -> None:
        self.call(function, *source)
        self.has_terminals = bool(self.call("has_terminals"))

    def _change_all(self, solve: Solve, **arrays: Array) -> None:
        doubles = {name: convert(name, array, np.float64) for name, array in arrays.items()}
        places = np.arange(len(next(iter(arrays.values()))), dtype=np.int32)
        self.has_floats = True
        for start in range(0, len(places), SLICE):
            solve.check_deadline()
            part = slice(start, start + SLICE)
            self.change(places[part], **{name: array[part] for name, array in doubles.items()})

    def change(self, places: Array, **arrays: Array) -> None:
        """Sets `supply`, or `quadratic`, or any of `lower`, `capacity` and `cost`: in all these places, or in none."""
        whole = is_whole(*arrays.values())
        values = {name: convert(name, array, np.int64 if whole else np.float64) for name, array in arrays.items()}
        function, names = SETTERS.get(next(iter(values)), ("set_arcs", ARC_NUMBERS))
        self.call(function if whole else f"{function}_real", len(places), places, *map(values.get, names))
        self.has_floats |= not whole

    def set_terminals(self, sources: Array, sinks: Array) -> None:
        self.call("set_terminals", len(sources), sources, len(sinks), sinks)
        self.has_terminals = True

    def run(self, solve: Solve) -> None:
        """Solves, and raises unless there is an optimum."""
        self.solves += 1
        if solve.run("solve", [self.pointer], []) != OPTIMAL:
            text = message()
            proof = np.empty(solve.result.proof_count, np.int32)
            self.call("get_proof", proof)
            failure = solve.failure(text, proof)
            if isinstance(failure, Infeasible):
                failure.arcs = self._cut_arcs()
            raise failure

    def has_results(self) -> bool:
        return attempt("get_cut_arcs", self.pointer, None, None) >= 0

    def solve(self, solve: Solve, cut: bool = False, paths: bool = False) -> Flow:
        """For a handle that serves one call."""
        self.run(solve)
        if self.call("arc_count") > MANY_ARCS:
            library.dnepsa_release_memory()
        return self.result(solve, self.flows(), self.potentials(), cut, paths)

    def result(
        self, solve: Solve, flow: Array, potential: Array | None, cut: bool, paths: bool, changed: Array | None = None
    ) -> Flow:
        has_whole_cost = not self.has_floats and solve.result.cost_text.lstrip(b"-").isdigit()
        return Flow(
            cost=solve.cost(has_whole_cost),
            flow=flow,
            potential=potential,
            value=self.numbers("get_flow_value", [1])[0].item() if cut or self.has_terminals else None,
            cut=self._cut() if cut else None,
            paths=self._paths(solve) if paths else None,
            changed_arcs=changed,
            algorithm=solve.algorithm,
            pivots=solve.result.pivots,
        )

    def numbers(self, function: str, lengths: list[int], *others: object) -> list[Array]:
        """Arrays that a getter fills: of integers, unless floats were given or a file has fractions."""
        overflow = None
        if not self.has_floats:
            whole: list[Array] = [np.empty(length, np.int64) for length in lengths]
            status = attempt(function, self.pointer, *others, *whole)
            if status == OPTIMAL:
                return whole
            if status != RANGE:
                raise error(status)
            overflow = error(status)
        real: list[Array] = [np.empty(length) for length in lengths]
        self.call(f"{function}_real", *others, *real)
        if overflow and any((abs(array) >= 2.0**63).any() for array in real):
            raise overflow
        return real

    def flows(self) -> Array:
        return self.numbers("get_flows", [self.call("arc_count")])[0]

    def potentials(self) -> Array | None:
        try:
            return self.numbers("get_potentials", [self.call("node_count")])[0]
        except OverflowError:
            return None

    def ends(self) -> tuple[Array, Array]:
        tail, head = np.empty((2, self.call("arc_count")), np.int32)
        self.call("get_arcs", tail, head)
        return tail, head

    def given(self, name: str, places: Array) -> Array:
        """What `change` sets: as integers if all are whole, and else as floats."""
        function, names = SETTERS.get(name, ("set_arc_values", ARC_NUMBERS))
        function = function.replace("set_", "get_")

        def read(values: Array, suffix: str) -> int:
            outputs = [values if each == name else None for each in names]
            return attempt(function + suffix, self.pointer, len(places), places, *outputs)

        values: Array = np.empty(len(places), np.int64)
        if read(values, "") == OPTIMAL:
            return values
        values = np.empty(len(places))
        if (status := read(values, "_real")) != OPTIMAL:
            raise error(status)
        return values

    def read_back(self) -> Arcs:
        arcs = np.arange(self.call("arc_count"), dtype=np.int32)
        lower, capacity, cost, quadratic = (self.given(name, arcs) for name in [*ARC_NUMBERS, "quadratic"])
        supply = self.given("supply", np.arange(self.call("node_count"), dtype=np.int32))
        return Arcs(*self.ends(), lower, capacity, cost, supply, quadratic if quadratic.any() else None)

    def cost_ranges(self, arcs: Array) -> list[Range]:
        inputs = [self.pointer, len(arcs), arcs]
        ends: Array = np.empty((2, len(arcs)), np.int64)
        if self.has_floats or Solve().ask("get_cost_ranges", inputs, *ends) == RANGE:
            ends = np.empty((2, len(arcs)))
            Solve().ask("get_cost_ranges_real", inputs, *ends)
        return [(with_infinity(least), with_infinity(most)) for least, most in ends.T.tolist()]

    def marginal_cost(self, source: int, sink: int) -> int | float:
        return with_infinity(self.numbers("get_marginal_cost", [1], source, sink)[0].item())

    def _cut_arcs(self) -> list[CutArc]:
        arcs = np.empty(self.call("get_cut_arcs", None, None), np.int32)
        is_lower = np.empty(len(arcs), np.bool_)
        self.call("get_cut_arcs", arcs, is_lower)
        tail, head = self.ends()
        return list_cut_arcs(
            arcs, tail[arcs], head[arcs], is_lower, self.given("lower", arcs), self.given("capacity", arcs)
        )

    def _cut(self) -> Cut:
        node_count, arc_count = np.empty((2, 1), np.int32)
        nodes = np.empty(self.call("node_count"), np.int32)
        arcs = np.empty(self.call("arc_count"), np.int32)
        if attempt("get_min_cut", self.pointer, node_count, nodes, arc_count, arcs) != OPTIMAL:
            raise ValueError('A cut needs a maximum flow, or supply_rule="ship-most".')
        return Cut(nodes[: node_count[0]].copy(), arcs[: arc_count[0]].copy())

    def _paths(self, solve: Solve) -> list[Path]:
        solve.ask("find_paths", [self.pointer])
        counts = np.empty(2, np.int32)
        self.call("count_paths", counts, counts[1:])
        count, steps = counts.tolist()
        places = [np.empty(length, np.int32) for length in (count + 1, steps + count, steps)]
        amounts, costs = (array.tolist() for array in self.numbers("get_paths", [count, count], *places))
        starts, nodes, arcs = places[0].tolist(), places[1], places[2]
        paths = []
        for path in range(count):
            solve.check_deadline()
            start, end = starts[path], starts[path + 1]

            # Each path has one more node than arcs.
            visited = nodes[start + path : end + path + 1].tolist()
            paths.append(Path(amounts[path], visited, arcs[start:end].tolist(), costs[path]))
        return paths
