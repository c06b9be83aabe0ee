"""The arrays of a network's solves, which share all that did not change between them."""
from __future__ import annotations

import threading
from typing import Any

import numpy as np

from ._arrays import Array

# What keeping a revision takes, in elements.
OVERHEAD = 64


class Revision:
    """One solve's values. The newest has them in an array, and each older one has what the next overwrote."""

    def __init__(self, values: Array, lock: threading.RLock) -> None:
        self.length = len(values)
        self._values = values
        self._lock = lock
        self._next: tuple[Array, Array, Revision] | None = None

        # The elements that all revisions of this array have saved.
        self._saved = 0

    @property
    def dtype(self) -> np.dtype[Any]:
        return self._values.dtype

    def __call__(self) -> Array:
        """A copy of all its values."""
        with self._lock:
            values = self._values.copy()
            patches = self._patches()
        for places, old in reversed(patches):
            values[places] = old
        return values[: self.length]

    def __getitem__(self, place: int) -> Any:
        place = range(self.length)[place]
        with self._lock:
            for places, old in self._patches():
                if place in places:
                    return old[places == place][0]
            return self._values[place]

    def revised(self, places: Array, values: Array, length: int) -> Revision:
        """The next revision, whose new elements are zero unless they are among the places."""
        saved = self._saved + len(places) + OVERHEAD
        if length > len(self._values) or saved > len(self._values):
            # With an array of its own, an old result that is kept holds no more than twice its size.
            revision = Revision(np.zeros(length + length // 8, self.dtype), self._lock)
            revision._values[: self.length] = self._values[: self.length]
        else:
            revision = Revision(self._values, self._lock)
            revision._saved = saved
            self._next = places, self._values[places], revision
        revision.length = length
        revision._values[places] = values
        return revision

    def _patches(self) -> list[tuple[Array, Array]]:
        patches = []
        revision = self
        while revision._next is not None:
            places, old, revision = revision._next
            patches.append((places, old))
        return patches


def differences(old: Revision | None, new: Revision) -> Array:
    """The places whose values differ. Those that the old one lacks count as zero."""
    values = new()
    before = np.zeros(0) if old is None else old()
    is_changed = values != 0
    is_changed[: len(before)] = values[: len(before)] != before
    return np.flatnonzero(is_changed).astype(np.int32)
