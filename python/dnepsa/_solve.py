"""One call's options, deadline and outcome."""
from __future__ import annotations

import ctypes
import operator
import os
import time

import numpy as np

from . import _native
from ._arrays import Array, exact_float, number
from ._errors import Infeasible, Stopped, Unbounded
from ._library import (
    INFEASIBLE,
    OPTIMAL,
    PROGRESS_CALLBACK,
    RANGE,
    UNBOUNDED,
    Options,
    Progress,
    Result,
    attempt,
    error,
    message,
)

RULES = ["exact", "supply-at-most", "demand-at-most", "ship-most"]
ALGORITHMS = "auto dnepsa primal textbook dnsa push-relabel cost-scaling shortest-paths max-flow".split()
KINDS = ["unbalanced", "trapped-supply", "unmet-demand"]

# The library takes a time limit of 0 for none.
NO_TIME = 1e-9

ALL_CORES = -1

#: A supply rule and an amount.
Goal = tuple[str, float | None]


def _default_threads() -> int:
    """Every core that the process may use, unless OMP_NUM_THREADS asks for fewer."""
    # Its further numbers are for nested teams.
    first = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if first.isdecimal() and int(first) > 0:
        return min(int(first), len(os.sched_getaffinity(0)))
    return ALL_CORES


def _checked_threads(threads: int) -> int:
    if not hasattr(threads, "__index__"):
        raise TypeError(f"threads must be an integer, not {type(threads).__name__}.")
    if threads < ALL_CORES:
        raise ValueError(f"threads is {threads}, but must be -1, for all cores, or more.")
    return min(operator.index(threads), 2**31 - 1)


class Solve:
    """The time limit counts from its making, and holds for all the library's calls that it is used for."""

    def __init__(
        self,
        supply_rule: str = "exact",
        time_limit: float | None = None,
        progress: Progress | None = None,
        threads: int | None = 1,
        amount: float | None = None,
        algorithm: str = "auto",
    ) -> None:
        if algorithm not in ALGORITHMS:
            raise ValueError(f"algorithm is {algorithm!r}, but must be one of {', '.join(map(repr, ALGORITHMS))}.")
        if supply_rule not in RULES:
            raise ValueError(f"supply_rule is {supply_rule!r}, but must be one of {', '.join(map(repr, RULES))}.")
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be callable, not {type(progress).__name__}.")
        if time_limit is not None and not hasattr(time_limit, "__float__"):
            raise TypeError(f"time_limit must be a number of seconds, not {type(time_limit).__name__}.")
        if time_limit is not None and not time_limit >= 0:
            raise ValueError(f"time_limit is {time_limit}, but must not be negative.")
        self._deadline = None if time_limit is None else time.monotonic() + float(time_limit)
        self._progress = self._whole_progress = progress

        # The extension's callback calls the first, and leaves the exception that stops the solve in the second.
        self._callback: list[object] = [progress, None]
        self.options = Options(
            size=ctypes.sizeof(Options),
            supply_rule=RULES.index(supply_rule),
            progress=PROGRESS_CALLBACK,
            user_data=self._callback,
            threads=_default_threads() if threads is None else _checked_threads(threads),
        )
        self.options.algorithm = ALGORITHMS.index(algorithm)
        if amount is not None:
            self.options.has_amount = True
            self.options.amount = exact_float("amount", number("amount", amount))
        self.result = Result(size=ctypes.sizeof(Result))

    @property
    def has_whole_options(self) -> bool:
        """Whether a problem in integers can stay one beside the cost limit and the amount."""
        has_whole_limit = self.options.cost_limit.is_integer() and abs(self.options.cost_limit) < 2**63
        return bool(has_whole_limit and (self.options.amount.is_integer() or self.options.amount == np.inf))

    @property
    def algorithm(self) -> str:
        """The engine that finished."""
        name: str = ALGORITHMS[self.result.algorithm]
        return name

    @property
    def goal(self) -> Goal:
        return RULES[self.options.supply_rule], self.options.amount if self.options.has_amount else None

    @property
    def time_left(self) -> float | None:
        return None if self._deadline is None else max(self._deadline - time.monotonic(), NO_TIME)

    @property
    def thread_count(self) -> int:
        return len(os.sched_getaffinity(0)) if self.options.threads == ALL_CORES else max(1, int(self.options.threads))

    def report_between(self, start: float, end: float) -> None:
        """Has the next calls' progress count as this part of the whole."""
        whole = self._whole_progress
        if whole is not None:
            self._progress = self._callback[0] = lambda share: whole(start + share * (end - start))

    def check_deadline(self) -> None:
        if self.time_left == NO_TIME:
            raise Stopped(f"Stopped at the time limit after {self.result.pivots} pivots, without an answer.")

    def run(self, function: str, inputs: list[object], outputs: list[object]) -> int:
        """Raises an error or a stop. The caller must deal with a status of INFEASIBLE, UNBOUNDED or RANGE."""
        return self.run_without_result(function, inputs, [*outputs, ctypes.byref(self.result)])

    def run_without_result(self, function: str, inputs: list[object], outputs: list[object]) -> int:
        """The same for a function that takes no result struct."""
        status = self._call(function, inputs, outputs)
        if status == OPTIMAL and self._progress:
            self._progress(1.0)
        return status

    def ask(self, function: str, inputs: list[object], *outputs: object) -> int:
        """A question about the optimum. It obeys the deadline and Ctrl-C, and has no progress to report."""
        self._callback[0] = None
        return self._call(function, inputs, list(outputs))

    def _call(self, function: str, inputs: list[object], outputs: list[object]) -> int:
        if self._deadline is not None:
            self.options.time_limit = self.time_left
        status = attempt(function, *inputs, ctypes.byref(self.options), *outputs)
        if isinstance(self._callback[1], BaseException):
            raise self._callback[1]
        if status not in (OPTIMAL, INFEASIBLE, UNBOUNDED, RANGE):
            raise error(status)
        return status

    def make_room_for_proof(self, nodes: int) -> None:
        """A call that fails then leaves its cut or its cycle, for `proven_failure`."""
        self.proof = np.empty(nodes, np.int32)
        self.options.proof = _native.address(self.proof)

    def proven_failure(self) -> Infeasible | Unbounded:
        return self.failure(message(), self.proof[: self.result.proof_count].copy())

    def cost(self, is_whole: bool) -> int | float:
        return int(self.result.cost_text) if is_whole else float(self.result.cost_real)

    def failure(self, text: str, proof: Array) -> Infeasible | Unbounded:
        if self.result.status == UNBOUNDED:
            unbounded = Unbounded(text)
            unbounded.arcs = proof
            return unbounded
        infeasible = Infeasible(text)
        infeasible.kind = KINDS[self.result.infeasibility - 1]
        infeasible.nodes = proof
        infeasible.arcs = []
        infeasible.shortfall = self.result.shortfall if self.result.shortfall_fits else self.result.shortfall_real
        return infeasible
