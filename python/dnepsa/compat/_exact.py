"""Solves a flow problem in any of Python's numbers, and changes none of them on the way.

Decimals and fractions are multiplied by their common denominator. What is then neither a 64-bit integer nor a double is
refused, and so is an answer in integers that needs more than 64 bits.
"""
from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from ctypes import c_double, c_int64
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._arcs import Arcs
from .._arrays import EXACT_IN_DOUBLES, UNLIMITED, Array
from .._errors import Unbounded
from .._flows import min_cost_flow
from .._handle import Handle
from .._solve import Solve

# A result has the last of these types that its inputs have.
KINDS = [int, Fraction, Decimal, float]


@dataclass(frozen=True)
class Unit:
    """One over `denominator`, in the caller's type of number."""

    kind: type
    denominator: int = 1

    @staticmethod
    def of(values: Iterable[Any]) -> Unit:
        """The unit in which the values are all integers or floats. An infinity does not count as a float."""
        finite = [value for value in values if value != math.inf]
        kinds = {_kind_of(each) for each in set(map(type, finite))}
        kind = max(kinds, key=KINDS.index, default=int)
        if kinds <= {int, float}:
            return Unit(kind)
        denominators = {_ratio(value)[1] for value in finite if value == value and value != -math.inf}
        return Unit(kind, math.lcm(*denominators))

    def __mul__(self, other: Unit) -> Unit:
        return Unit(max(self.kind, other.kind, key=KINDS.index), self.denominator * other.denominator)

    def count(self, values: list[Any]) -> list[Any]:
        """The values in this unit, as Python's own integers and floats."""
        if self.denominator == 1 and set(map(type, values)) <= {int, float}:
            return values
        return [self._count(value) for value in values]

    def value(self, count: Any) -> Any:
        if self.kind is int or self.kind is float:
            return self.kind(count if self.denominator == 1 else Fraction(count) / self.denominator)
        ratio = Fraction(count) / self.denominator
        if self.kind is Fraction:
            return ratio

        # Built from its digits, as a division would round to the context's precision.
        places = next((n for n in range(ratio.denominator.bit_length()) if 10**n % ratio.denominator == 0), None)
        return ratio if places is None else Decimal(f"{ratio * 10**places}e-{places}")

    def _count(self, value: Any) -> int | float:
        if value != value or abs(value) == math.inf or (self.denominator == 1 and isinstance(value, float)):
            return float(value)
        numerator, denominator = _ratio(value)
        count = Fraction(numerator * self.denominator, denominator)
        if count.denominator == 1:
            return int(count)
        if float(count) != count:
            raise ValueError(f"{value!r} is not exactly a float64")
        return float(count)


def solve_exactly(
    tail: Array, head: Array, costs: list[Any], capacities: list[Any], supplies: list[Any]
) -> tuple[Any, list[Any]]:
    """The least cost, and each arc's flow. An infinite capacity is no limit."""
    cost_unit = Unit.of(costs)
    flow_unit = Unit.of(capacities + supplies)
    are_flows_whole = flow_unit.kind is not float
    capacities = flow_unit.count(capacities)
    limits = as_limits(capacities, are_flows_whole)
    try:
        cost, flows = _solve(tail, head, cost_unit.count(costs), limits, flow_unit.count(supplies), are_flows_whole)
    except Unbounded as unbounded:
        check_unlimited(unbounded, capacities)
        raise
    if not are_flows_whole:
        check_within(flows, capacities)
    if flow_unit != Unit(int):
        flows = [flow_unit.value(flow) for flow in flows]
    return (cost_unit * flow_unit).value(cost), flows


def as_limits(capacities: list[Any], are_whole: bool) -> list[Any]:
    """The capacities that the library can hold. The others are too large to be likely to bind, and become unlimited."""
    if are_whole:
        return [limit if limit < UNLIMITED else UNLIMITED for limit in capacities]
    return [math.inf if limit > EXACT_IN_DOUBLES and not _is_double(limit) else limit for limit in capacities]


def check_unlimited(unbounded: Unbounded, capacities: list[Any]) -> None:
    """A problem is not unbounded if one of the capacities that were left out would bound it."""
    if any(capacities[arc] != math.inf for arc in unbounded.arcs):
        raise OverflowError("a flow needs more than 64 bits") from None


def check_within(flows: list[Any], capacities: list[Any]) -> None:
    for flow, capacity in zip(flows, capacities):
        if flow > capacity:
            raise OverflowError(f"a capacity of {capacity!r} binds, and float64 cannot hold it exactly")


def exact_array(values: list[Any]) -> Array | None:
    """The integers and floats in one array, or None if no one type holds them all."""
    array = np.array(values) if values else np.empty(0, np.int64)
    if array.dtype.kind == "i":
        return array
    if array.dtype.kind != "f":
        return None
    large = np.flatnonzero(abs(array) >= EXACT_IN_DOUBLES).tolist()
    return array if all(_is_double(values[place]) for place in large) else None


def _solve(
    tail: Array, head: Array, costs: list[Any], limits: list[Any], supplies: list[Any], are_flows_whole: bool
) -> tuple[Any, list[Any]]:
    cost, capacity, supply = exact_array(costs), exact_array(limits), exact_array(supplies)
    if cost is None or capacity is None or supply is None or not _share_a_type(cost, capacity, supply):
        return _solve_one_by_one(tail, head, costs, limits, supplies, are_flows_whole)
    found = min_cost_flow(tail, head, cost, supply, capacity, threads=1)
    if are_flows_whole and found.flow.dtype.kind == "f":
        if found.flow.max(initial=0) >= EXACT_IN_DOUBLES:
            return _solve_one_by_one(tail, head, costs, limits, supplies, are_flows_whole)
        return found.cost, found.flow.astype(np.int64).tolist()
    return found.cost, found.flow.tolist()


def _share_a_type(cost: Array, capacity: Array, supply: Array) -> bool:
    integers = [array for array in (cost, capacity[capacity != UNLIMITED], supply) if array.dtype.kind == "i"]
    return len(integers) == 3 or all((abs(array.astype(float)) < EXACT_IN_DOUBLES).all() for array in integers)


def _solve_one_by_one(
    tail: Array, head: Array, costs: list[Any], limits: list[Any], supplies: list[Any], are_flows_whole: bool
) -> tuple[Any, list[Any]]:
    """A handle takes each number as an integer or as a double, whatever the others are."""
    handle = Handle()
    solve = Solve()
    no_costs = np.zeros(len(tail), np.int64)
    ends = tail.astype(np.int32), head.astype(np.int32)
    handle.load(Arcs(*ends, None, None, no_costs, np.zeros(len(supplies), np.int64)), solve)
    for arc, (cost, limit) in enumerate(zip(costs, limits)):
        _set(handle, "set_cost", arc, cost)
        _set(handle, "set_bounds", arc, 0, limit)
    for node, supply in enumerate(supplies):
        _set(handle, "set_supply", node, supply)
    handle.run(solve)
    flows = np.empty(len(tail), np.int64 if are_flows_whole else np.float64)
    handle.call("get_flows" if are_flows_whole else "get_flows_real", flows)
    return Fraction(solve.result.cost_text.decode()), flows.tolist()


def _set(handle: Handle, function: str, place: int, *values: Any) -> None:
    if all(isinstance(value, int) and -UNLIMITED <= value <= UNLIMITED for value in values):
        handle.call(function, place, *map(c_int64, values))
        return

    # A handle takes a double for its shortest decimal.
    for value in values:
        if isinstance(value, int) and (value.bit_length() > 1023 or Fraction(repr(float(value))) != value):
            raise OverflowError(
                f"a number needs more than 64 bits: it is {value}, "
                "over the common denominator of any Decimal or Fraction"
            )
    handle.call(f"{function}_real", place, *map(c_double, values))


def _is_double(value: int | float) -> bool:
    return isinstance(value, float) or (value.bit_length() < 1024 and float(value) == value)


def _ratio(value: Any) -> tuple[int, int]:
    if isinstance(value, (numbers.Integral, np.bool_)):
        return int(value), 1
    numerator, denominator = value.as_integer_ratio()
    return numerator, denominator


def _kind_of(given: type) -> type:
    if issubclass(given, (numbers.Integral, np.bool_)):
        return int
    for kind in Fraction, Decimal:
        if issubclass(given, kind):
            return kind
    if issubclass(given, (float, np.floating)):
        return float
    raise TypeError(f"demands, capacities and weights must be numbers, not {given.__name__}")
