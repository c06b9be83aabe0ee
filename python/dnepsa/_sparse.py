"""Sparse cost matrices. It never imports SciPy: no argument can be of its types unless the caller has."""
from __future__ import annotations

import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Array, convert, numeric


@dataclass(frozen=True)
class Sparse:
    """Compressed rows: row i has the entries from `start[i]` up to `start[i + 1]`."""

    shape: tuple[int, int]
    start: Array
    column: Array
    values: Array

    @staticmethod
    def of_entries(shape: tuple[int, int], row: Array, column: Array, values: Array) -> Sparse:
        """From entries that are in the order of their rows."""
        start = np.searchsorted(row, np.arange(shape[0] + 1)).astype(np.int32)
        return Sparse(shape, start, column.astype(np.int32), values)

    def rows(self) -> Array:
        """Each entry's."""
        return np.repeat(np.arange(self.shape[0], dtype=np.int32), np.diff(self.start))


def is_sparse(matrix: object) -> bool:
    scipy_sparse = sys.modules.get("scipy.sparse")
    return isinstance(matrix, Sparse) or (scipy_sparse is not None and bool(scipy_sparse.issparse(matrix)))


def read_sparse(name: str, matrix: Any) -> Sparse:
    """A stored zero is a cell. Entries of one cell are summed, as SciPy means them."""
    if isinstance(matrix, Sparse):
        return matrix
    if len(matrix.shape) != 2:
        raise ValueError(f"{name} must have 2 dimensions, but its shape is {matrix.shape}.")
    compressed = matrix.tocsr()
    if not compressed.has_canonical_format:
        compressed = compressed.copy()
        compressed.sum_duplicates()
    start = convert(f"{name}.indptr", compressed.indptr, np.int32)
    column = convert(f"{name}.indices", compressed.indices, np.int32)
    if len(start) != matrix.shape[0] + 1 or start[-1] > min(len(column), len(compressed.data)):
        raise ValueError(f"{name}.indptr does not fit its shape and its entries.")
    return Sparse(matrix.shape, start, column[: start[-1]], numeric(name, compressed.data[: start[-1]]))
