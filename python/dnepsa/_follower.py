"""Reads a network's solves from the library, and copies only what moved."""
from __future__ import annotations

import threading
from functools import partial

import numpy as np

from . import _native
from ._arrays import Array
from ._handle import Handle
from ._library import OPTIMAL, address_of
from ._models import KeptModel
from ._results import Flow, later, with_model
from ._revisions import Revision, differences
from ._solve import Solve


class Follower:
    """It has the flows and the potentials of a handle's last optimum. The caller holds the lock."""

    def __init__(self, handle: Handle, lock: threading.RLock) -> None:
        self._handle = handle
        self._lock = lock
        self._flows: Revision | None = None

        # None too if a solve has failed since, or was not read to its end.
        self._potentials: Revision | None = None

    def solve(self, solve: Solve, cut: bool, paths: bool) -> Flow:
        old_flows, old_potentials = self._flows, self._potentials
        self._potentials = None
        self._handle.run(solve)
        changes = self._try_changes(old_flows, old_potentials) if old_flows and old_potentials else None
        if changes:
            changed_arcs, flows, potentials = changes
        else:
            flows, potentials = self._read_all()
            changed_arcs = later(partial(differences, old_flows, flows))
        self._flows, self._potentials = flows, potentials
        potential = None if potentials is None else later(potentials)
        result = self._handle.result(solve, later(flows), potential, cut, paths, changed_arcs)
        return with_model(result, KeptModel(self._handle, self._lock))

    def _read_all(self) -> tuple[Revision, Revision | None]:
        potentials = self._handle.potentials()
        flows = Revision(self._handle.flows(), self._lock)
        return flows, None if potentials is None else Revision(potentials, self._lock)

    def _try_changes(self, flows: Revision, potentials: Revision) -> tuple[Array, Revision, Revision | None] | None:
        """None if much has changed, or the arrays need another type."""
        node_count = self._handle.call("node_count")
        moved_count = self._handle.call("get_changed_nodes", None)
        if moved_count == node_count:
            return None
        nodes = np.empty(moved_count, np.int32)
        self._handle.call("get_changed_nodes", nodes)
        arcs = np.empty(self._handle.call("get_changed_arcs", None), np.int32)
        self._handle.call("get_changed_arcs", arcs)
        new_flows = self._try_read("get_flow", arcs, flows)
        new_potentials = self._try_read("get_potential", nodes, potentials)
        if new_flows is None or new_potentials is None:
            return None
        flows = flows.revised(arcs, new_flows, self._handle.call("arc_count"))
        return arcs.copy(), flows, potentials.revised(nodes, new_potentials, node_count)

    def _try_read(self, getter: str, places: Array, old: Revision) -> Array | None:
        is_whole = old.dtype.kind == "i"
        if is_whole and self._handle.has_floats:
            return None
        values = np.empty(len(places), old.dtype)
        address = address_of(getter if is_whole else f"{getter}_real")
        return values if _native.read(address, self._handle.address, places, values) == OPTIMAL else None
