"""What a solve returns."""
from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import index, indices

if TYPE_CHECKING:
    from ._models import Model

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
    #: The engine that finished, and the pivots of all.
    algorithm: str | None = None
    pivots: int | None = None

    @cached_property
    def reduced_cost(self) -> NDArray[Any]:
        """For each arc. A quadratic cost counts with its slope at the arc's flow."""
        return self._model.reduced_costs(self.flow)

    @cached_property
    def leftover(self) -> Any:
        """The supply (positive) or demand (negative) that is left at each node, in the form of `potential`."""
        return self._model.names.spread(self._model.leftovers(self.flow))

    def cost_range(self, arc: ArrayLike) -> tuple[Any, Any]:
        """The least and the most that an arc may cost while this flow stays optimal. Either may be infinite.

        Given an array of arcs, it returns two arrays of floats.
        """
        if np.ndim(arc) > 0:
            least, most = np.array(self._model.cost_ranges(indices("arc", arc), self.flow), float).reshape(-1, 2).T
            return least, most
        return self._model.cost_ranges(np.array([index("arc", cast(int, arc))], np.int32), self.flow)[0]

    def marginal_cost(self, source: Hashable, sink: Hashable) -> int | float:
        """The cost of a unit for more flow from one node to another. It is infinite if no more can be sent."""
        return self._model.marginal_cost(source, sink)

    def to_frames(self) -> tuple[Any, Any]:
        """The arcs and the nodes, as two of pandas' DataFrames."""
        return self._model.to_frames(self.flow)

    @property
    def _model(self) -> Model:
        model: Model | None = vars(self).get("model")
        if model is None:
            raise RuntimeError("This result no longer has its network.")
        return model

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
        fields = {name: getattr(self, name) for name in vars(self)}
        return {name: value for name, value in fields.items() if name != "model" or value.is_lasting}


def with_model(flow: Flow, model: Model) -> Flow:
    """Lets it answer questions. The model is no field, so that comparing or printing a result leaves it out."""
    vars(flow)["model"] = model
    return flow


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
