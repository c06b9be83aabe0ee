#!/usr/bin/env python3
"""Calls Dnepsa from Python through ctypes. Usage: solve.py [PATH/TO/libdnepsa.so]"""
import ctypes
import sys
from ctypes import c_char_p, c_int32, c_int64

UNLIMITED = 2**63 - 1
Arc = tuple[int, int, int, int]  # tail, head, capacity, cost

library = ctypes.CDLL(sys.argv[1] if len(sys.argv) > 1 else "libdnepsa.so.1")
library.dnepsa_last_message.restype = c_char_p


def array(kind: type, values: list[int]) -> ctypes.Array:
    packed = (kind * len(values))(*values)
    if list(packed) != values:  # ctypes would wrap it without a word
        raise OverflowError(f"a number does not fit in {8 * ctypes.sizeof(kind)} bits")
    return packed


def min_cost_flow(supply: list[int], arcs: list[Arc]) -> list[int]:
    """Returns each arc's flow, or raises ValueError with the reason why there is no optimum."""
    tail, head, capacity, cost = ([arc[field] for arc in arcs] for field in range(4))
    flow = (c_int64 * len(arcs))()
    status = library.dnepsa_min_cost_flow(
        len(supply),
        len(arcs),
        array(c_int32, tail),
        array(c_int32, head),
        None,
        array(c_int64, capacity),
        array(c_int64, cost),
        array(c_int64, supply),
        None,
        flow,
        None,
        None,
    )
    if status != 0:
        raise ValueError(library.dnepsa_last_message().decode())
    return list(flow)


if __name__ == "__main__":
    print(min_cost_flow([5, 0, -5], [(0, 1, 3, 1), (1, 2, 4, 1), (0, 2, UNLIMITED, 5)]))
    try:
        min_cost_flow([5, -5], [(0, 1, 3, 1)])
    except ValueError as error:
        print(error)
