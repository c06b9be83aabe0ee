"""Loads the C library, and calls it in Python's terms."""
from __future__ import annotations

import ctypes
import functools
import os
import re
from collections.abc import Callable
from ctypes import c_char, c_char_p, c_double, c_int32, c_int64, c_uint32, c_void_p

import numpy as np

from . import _native
from ._errors import Stopped

Progress = Callable[[float], object]

OPTIMAL = 0
INFEASIBLE = 1
UNBOUNDED = 2
LIMIT = 3
ARGUMENT = -1
MEMORY = -2
RANGE = -4
FILE = -5
FORMAT = -6
ERRORS = {
    LIMIT: Stopped,
    ARGUMENT: ValueError,
    MEMORY: MemoryError,
    RANGE: OverflowError,
    FILE: OSError,
    FORMAT: ValueError,
}

library = ctypes.CDLL(os.path.join(os.path.dirname(__file__), f"libdnepsa-{_native.instruction_set()}.so"))
library.dnepsa_last_message.restype = c_char_p
library.dnepsa_version.restype = c_char_p
library.dnepsa_create.restype = c_void_p
library.dnepsa_clone.restype = c_void_p


@functools.cache
def address_of(function: str) -> int:
    return ctypes.cast(getattr(library, f"dnepsa_{function}"), c_void_p).value or 0


VERSION: str = library.dnepsa_version().decode()
PROGRESS_CALLBACK = _native.bind(address_of("assign_real"), np.empty, np.dtype(np.intp))


class Options(ctypes.Structure):
    _fields_ = [
        ("size", c_uint32),
        ("algorithm", c_int32),
        ("supply_rule", c_int32),
        ("cold_start", c_int32),
        ("time_limit", c_double),
        ("pivot_limit", c_int64),
        ("progress", c_void_p),
        ("user_data", ctypes.py_object),
        ("start", c_int64 * 3),
        ("maximize", c_int32),
        ("has_cost_limit", c_int32),
        ("cost_limit", c_double),
        ("threads", c_int32),
        ("proof", c_void_p),
        ("exact_distances", c_int32),
        ("has_amount", c_int32),
        ("amount", c_double),
    ]


class Result(ctypes.Structure):
    _fields_ = [
        ("size", c_uint32),
        ("status", c_int32),
        ("algorithm", c_int32),
        ("cost_fits", c_int32),
        ("cost", c_int64),
        ("cost_real", c_double),
        ("pivots", c_int64),
        ("seconds", c_double),
        ("error_bound", c_double),
        ("round_off", c_double),
        ("stop_reason", c_int32),
        ("infeasibility", c_int32),
        ("proof_count", c_int32),
        ("shortfall_fits", c_int32),
        ("shortfall", c_int64),
        ("shortfall_real", c_double),
        ("cost_text", c_char * 128),
    ]


def attempt(function: str, *arguments: object) -> int:
    """Returns the status. ctypes releases the GIL meanwhile."""
    passed = [c_void_p(_native.address(item)) if isinstance(item, np.ndarray) else item for item in arguments]
    status: int = getattr(library, f"dnepsa_{function}")(*passed)
    return status


def message() -> str:
    """The library's last message, with Python's names for the arguments."""
    text: str = library.dnepsa_last_message().decode(errors="replace")
    text = re.sub(r"DNEPSA_(\w+_MOST)", lambda rule: f'supply_rule="{rule[1].lower().replace("_", "-")}"', text)
    text = re.sub(r"^upper\b|\bupper(?=\[)", "capacity", text)
    text = text.replace("the supply rule that ships the most", 'supply_rule="ship-most"')
    return text.replace("options->", "")


def error(status: int) -> Exception:
    kind: type[Exception] = ERRORS.get(status, RuntimeError)
    return kind(message())
