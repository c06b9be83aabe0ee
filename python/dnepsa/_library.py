"""Loads the C library, and calls it in Python's terms."""
import ctypes
import os
import re
from collections.abc import Callable
from ctypes import c_char, c_char_p, c_double, c_int32, c_int64, c_uint32, c_void_p

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import Infeasible, Stopped, Unbounded

Progress = Callable[[float], object]

OPTIMAL, INFEASIBLE, UNBOUNDED, LIMIT, ARGUMENT, MEMORY, RANGE = 0, 1, 2, 3, -1, -2, -4
ERRORS = {ARGUMENT: ValueError, MEMORY: MemoryError, RANGE: OverflowError, -5: OSError, -6: ValueError, LIMIT: Stopped}
RULES = ["exact", "supply-at-most", "demand-at-most", "ship-most"]
KINDS = ["unbalanced", "trapped-supply", "unmet-demand"]

library = ctypes.CDLL(os.path.join(os.path.dirname(__file__), f"libdnepsa-{_native.instruction_set()}.so"))
library.dnepsa_last_message.restype = library.dnepsa_version.restype = c_char_p
library.dnepsa_create.restype = c_void_p
VERSION: str = library.dnepsa_version().decode()
WATCH = _native.bind(ctypes.cast(library.dnepsa_assign_real, c_void_p).value or 0, np.empty, np.dtype(np.intp))


class Options(ctypes.Structure):
    _fields_ = [("size", c_uint32), ("algorithm", c_int32), ("supply_rule", c_int32), ("cold_start", c_int32), ("time_limit", c_double),
                ("pivot_limit", c_int64), ("progress", c_void_p), ("user_data", ctypes.py_object), ("start", c_int64 * 3),
                ("maximize", c_int32), ("has_cost_limit", c_int32), ("cost_limit", c_double)]


class Result(ctypes.Structure):
    _fields_ = [("size", c_uint32), ("status", c_int32), ("algorithm", c_int32), ("cost_fits", c_int32), ("cost", c_int64),
                ("cost_real", c_double), ("pivots", c_int64), ("seconds", c_double), ("error_bound", c_double), ("round_off", c_double),
                ("stop_reason", c_int32), ("infeasibility", c_int32), ("proof_count", c_int32), ("shortfall_fits", c_int32),
                ("shortfall", c_int64), ("shortfall_real", c_double), ("cost_text", c_char * 128)]


def attempt(function: str, *arguments: object) -> int:
    """Returns the status. ctypes releases the GIL meanwhile."""
    passed = [c_void_p(_native.address(item)) if isinstance(item, np.ndarray) else item for item in arguments]
    status: int = getattr(library, f"dnepsa_{function}")(*passed)
    return status


def call(function: str, *arguments: object) -> int:
    status = attempt(function, *arguments)
    if status < 0:
        raise error(status)
    return status


def message() -> str:
    text: str = library.dnepsa_last_message().decode(errors="replace")
    text = re.sub(r"DNEPSA_(\w+_MOST)", lambda rule: f'supply_rule="{rule[1].lower().replace("_", "-")}"', text)
    return re.sub(r"^upper\b|\bupper(?=\[)", "capacity", text).replace("options->", "")


def error(status: int) -> Exception:
    kind: type[Exception] = ERRORS.get(status, RuntimeError)
    return kind(message())


class Solve:
    """One solve's options and outcome."""

    def __init__(self, supply_rule: str, time_limit: float | None, progress: Progress | None) -> None:
        if supply_rule not in RULES:
            raise ValueError(f"supply_rule is {supply_rule!r}, but must be one of {', '.join(map(repr, RULES))}.")
        if progress is not None and not callable(progress):
            raise TypeError(f"progress must be callable, not {type(progress).__name__}.")
        if time_limit is not None and not hasattr(time_limit, "__float__"):
            raise TypeError(f"time_limit must be a number of seconds, not {type(time_limit).__name__}.")
        if time_limit is not None and not time_limit >= 0:
            raise ValueError(f"time_limit is {time_limit}, but must not be negative.")
        self._progress = progress
        self._watched: list[object] = [progress, None]
        self.options = Options(size=ctypes.sizeof(Options), supply_rule=RULES.index(supply_rule), progress=WATCH, user_data=self._watched,
                               time_limit=0 if time_limit is None else max(float(time_limit), 1e-9))
        self.result = Result(size=ctypes.sizeof(Result))

    def run(self, function: str, inputs: list[object], outputs: list[object]) -> int:
        """Raises an error or a stop. The caller must deal with a status of INFEASIBLE, UNBOUNDED or RANGE."""
        status = attempt(function, *inputs, ctypes.byref(self.options), *outputs, ctypes.byref(self.result))
        if isinstance(self._watched[1], BaseException):
            raise self._watched[1]
        if status not in (OPTIMAL, INFEASIBLE, UNBOUNDED, RANGE):
            raise error(status)
        if status == OPTIMAL and self._progress:
            self._progress(1.0)
        return status

    def cost(self, is_whole: bool) -> int | float:
        return int(self.result.cost_text) if is_whole else float(self.result.cost_real)

    def failure(self, text: str, proof: NDArray[np.int32]) -> Infeasible | Unbounded:
        if self.result.status == UNBOUNDED:
            unbounded = Unbounded(text)
            unbounded.arcs = proof
            return unbounded
        infeasible = Infeasible(text)
        infeasible.kind, infeasible.nodes = KINDS[self.result.infeasibility - 1], proof
        infeasible.shortfall = self.result.shortfall if self.result.shortfall_fits else self.result.shortfall_real
        return infeasible
