"""What a solve returns."""
from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")


class _Lazy:
    """A dataclass's field that may be given as a function, which makes the value when it is first read."""

    def __init__(self, is_optional: bool) -> None:
        self._is_optional = is_optional

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> object:
        if instance is None and self._is_optional:
            return None
        if instance is None:
            # This tells the dataclass that the field has no default.
            raise AttributeError(self._name)
        fields = vars(instance)
        if callable(fields.get(self._name)):
            fields[self._name] = fields[self._name]()

        # A result that an earlier release pickled lacks the optional ones.
        return fields.get(self._name)

    def __set__(self, instance: object, value: object) -> None:
        vars(instance)[self._name] = value


def lazy_field(is_optional: bool = False) -> Any:
    return _Lazy(is_optional)


def later(make: Callable[[], T]) -> T:
    """For a lazy field, the function in the place of its value."""
    return cast(T, make)


@dataclass(frozen=True, eq=False)
class Cut:
    """A minimum cut: the smallest source side, and the full arcs that leave it."""

    nodes: NDArray[np.int32]
    arcs: NDArray[np.int32]


@dataclass(frozen=True)
class Path:
    """A route of the flow, with the cost of its whole amount. A cycle ends on its first node."""

    amount: int | float
    nodes: list[int]
    arcs: list[int]
    cost: int | float


@dataclass(frozen=True, eq=False)
class Flow:
    """An optimal flow. An arc's reduced cost is `cost - potential[tail] + potential[head]`."""

    cost: int | float
    flow: NDArray[Any] = lazy_field()
    #: None if the problem is in integers and a potential needs more than 64 bits.
    potential: NDArray[Any] | None = lazy_field()
    #: What the sources send, for a maximum flow or with a cut.
    value: int | float | None = None
    cut: Cut | None = None
    paths: list[Path] | None = None
    #: Of a `Network`: in order, the arcs whose flow differs from its last optimum's, or from zero if it had none.
    changed_arcs: NDArray[np.int32] | None = lazy_field(is_optional=True)

    def flow_of(self, arc: int) -> Any:
        """`flow[arc]`, without making the array of a `Network`."""
        return self._element("flow", arc)

    def potential_of(self, node: int) -> Any:
        """`potential[node]`, likewise."""
        return self._element("potential", node)

    def _element(self, name: str, place: int) -> Any:
        stored = vars(self)[name]
        values = stored if hasattr(stored, "__getitem__") else getattr(self, name)
        return None if values is None else values[place]

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in vars(self)}


@dataclass(frozen=True, eq=False)
class Plan:
    """The cells that carry flow, row by row. The two duals sum to their costs, and to at most any other cell's."""

    cost: int | float
    rows: NDArray[np.int32]
    columns: NDArray[np.int32]
    amounts: NDArray[Any]
    #: Both are None if the problem is in integers and a dual needs more than 64 bits.
    row_dual: NDArray[Any] | None
    column_dual: NDArray[Any] | None
    shape: tuple[int, int]

    def to_dense(self) -> NDArray[Any]:
        """The plan as a matrix."""
        matrix = np.zeros(self.shape, self.amounts.dtype)
        matrix[self.rows, self.columns] = self.amounts
        return matrix
