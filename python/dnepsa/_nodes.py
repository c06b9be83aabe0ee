"""Numbers the nodes densely, whether they are given as large numbers or by any other names."""
from __future__ import annotations

import numbers
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ._arrays import Array, convert, numeric
from ._errors import Infeasible, SolveError


@dataclass(frozen=True, eq=False)
class Names:
    """What the caller calls each of the library's nodes."""

    #: Objects, or sorted numbers. None if they are the library's own numbers.
    names: Array | None = None
    #: If not, they serve only in messages and tables.
    are_in_results: bool = True

    @classmethod
    def of(cls, names: Collection[Any], are_in_results: bool = True) -> Names:
        listed = np.empty(len(names), object)
        for node, name in enumerate(names):
            listed[node] = name
        return cls(listed, are_in_results)

    @cached_property
    def _number_of(self) -> dict[Any, int]:
        return {name: node for node, name in enumerate([] if self.names is None else self.names.tolist())}

    def number_of(self, name: Any) -> Any:
        if self.names is not None and self.are_in_results and name not in self._number_of:
            raise ValueError(f"There is no node {name!r}.")
        return self._number_of.get(name, name)

    def shown(self, nodes: Any) -> Any:
        """An array of nodes, for a message or a table."""
        return nodes if self.names is None else self.names[nodes]

    def returned(self, nodes: Any) -> Any:
        """An array of nodes, for a result."""
        return self.shown(nodes) if self.are_in_results else nodes

    def spread(self, values: Array) -> Any:
        """A value for each node, as an array by number or a dictionary by name."""
        if self.names is None or not self.are_in_results:
            return values
        if self.names.dtype.kind == "O":
            return dict(zip(self.names.tolist(), values.tolist()))
        spread = np.zeros(int(self.names[-1]) + 1, values.dtype)
        spread[self.names] = values
        return spread

    def restore(self, error: SolveError) -> None:
        """Puts them into a proof of failure and its message."""
        names = self.names
        if names is None:
            return
        if isinstance(error, Infeasible):
            error.nodes = self.returned(error.nodes)
            error.arcs = [replace(arc, tail=names.item(arc.tail), head=names.item(arc.head)) for arc in error.arcs]

        def rename(listed: re.Match[str]) -> str:
            return re.sub(r"\d+", lambda node: str(self.shown(int(node[0]))), listed[0])

        error.args = (re.sub(r"nodes? \d+((, | -> )\d+)*|\d+ -> \d+", rename, error.args[0]),)


class Numbering:
    """Of a maximum flow. `ends` has the library's number for each element of the arguments."""

    def __init__(self, tail: Any, head: Any, source: Any, sink: Any) -> None:
        self.names = Names()
        if has_names(tail) or has_names(head):
            self._number_names(tail, head, source, sink)
        else:
            self._renumber(tail=tail, head=head, source=np.ravel(source), sink=np.ravel(sink))

    def _number_names(self, tail: Any, head: Any, source: Any, sink: Any) -> None:
        number_of: dict[Any, int] = {}
        self.ends = [number_each("tail", tail, number_of), number_each("head", head, number_of)]
        self.ends += [_terminals("source", source, number_of), _terminals("sink", sink, number_of)]
        self.count = len(number_of)
        self.names = Names.of(number_of)

    def _renumber(self, **arguments: Any) -> None:
        given = [_node_numbers(name, values) for name, values in arguments.items()]
        largest = max(int(nodes.max(initial=0)) for nodes in given)
        self.count = largest + 1
        if largest > 1024 + sum(map(len, given)):
            used = np.unique(np.concatenate(given)).astype(np.int32 if largest < 2**31 else np.int64)
            self.names = Names(used)
            self.count = len(used)
            given = [np.searchsorted(used, nodes) for nodes in given]
        self.ends = [nodes.astype(np.int32, copy=False) for nodes in given]


def has_names(ends: Any) -> bool:
    if getattr(getattr(ends, "dtype", None), "kind", "O") in "biufc" or not hasattr(ends, "__len__"):
        return False
    return not isinstance(ends, str) and not all(issubclass(kind, numbers.Number) for kind in set(map(type, ends)))


def number_each(argument: str, ends: Any, number_of: dict[Any, int]) -> Array:
    """A name that is new gets the next number."""
    names = ends.tolist() if hasattr(ends, "tolist") else ends
    nodes = []
    for index, name in enumerate(names):
        if not _is_hashable(name):
            raise TypeError(f"{argument}[{index}] is {name!r}, which is not hashable.")
        if _is_missing(name):
            raise ValueError(f"{argument}[{index}] is {name!r}, which is no name.")
        nodes.append(number_of.setdefault(name, len(number_of)))
    return np.array(nodes, np.int32)


def _terminals(argument: str, given: Any, number_of: dict[Any, int]) -> Array:
    """A tuple is one node if it is the name of one."""
    is_one = isinstance(given, (str, bytes)) or not hasattr(given, "__iter__")
    names = [given] if is_one or (_is_hashable(given) and given in number_of) else list(given)
    for name in names:
        if not _is_hashable(name) or name not in number_of:
            unknown = given if isinstance(given, tuple) else name
            raise ValueError(f"The {argument} {unknown!r} is not the end of any arc.")
    return np.array([number_of[name] for name in names], np.int32)


def _is_hashable(name: object) -> bool:
    try:
        hash(name)
    except TypeError:
        return False
    return True


def _is_missing(name: object) -> bool:
    """NaN, and pandas' NA, do not equal themselves."""
    equals_itself = name == name
    return name is None or not (equals_itself is True or equals_itself is np.True_)


def _node_numbers(name: str, values: Any) -> Array:
    nodes = numeric(name, values)
    if nodes.dtype != np.int32:
        nodes = convert(name, nodes, np.int64)
    if nodes.min(initial=0) < 0:
        raise ValueError(f"{name}[{nodes.argmin()}] is {nodes.min()}, but nodes count from 0.")
    return nodes
