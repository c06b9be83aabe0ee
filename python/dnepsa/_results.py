"""What a solve returns."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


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
    flow: NDArray[Any]
    #: None if the problem is in integers and a potential needs more than 64 bits.
    potential: NDArray[Any] | None
    #: What the sources send, for a maximum flow or with a cut.
    value: int | float | None = None
    cut: Cut | None = None
    paths: list[Path] | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """The cells that carry flow, row by row. The two duals sum to at most each cell's cost, and to exactly that on these."""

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
