"""Finds out which nodes a minimum-cost flow has, from its arcs' ends and its supplies."""
from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import numeric
from ._labels import is_default, labels_of
from ._nodes import Names, has_names, number_each


def number_nodes(tail: Any, head: Any, supply: Any) -> tuple[Any, Any, Any, Names]:
    """The three arguments by the nodes' numbers, and what the caller calls those."""
    if isinstance(supply, Mapping):
        return _by_names(tail, head, supply.keys(), list(supply.values()))
    labels = labels_of(supply)
    if labels is None or isinstance(labels, sys.modules["pandas"].RangeIndex) and is_default(labels):
        if has_names(tail) or has_names(head):
            raise TypeError("The nodes have names, so supply must be a dictionary, or a Series with those as labels.")
        return tail, head, supply, Names()
    if labels.dtype.kind in "iu" and is_default(labels.sort_values()):
        supply = supply.sort_index()
        labels = supply.index

    # Numbers cannot refer to names, and the labels of the arcs' own table are no nodes. Either way, they are positions.
    if labels.equals(labels_of(tail)) and not is_default(labels) and not has_names(tail):
        return tail, head, supply, Names()
    if len(labels) > 0 and labels.dtype.kind not in "iuf" and not has_names(tail):
        return tail, head, supply, Names.of(labels, are_in_results=False)
    if not labels.is_unique:
        raise ValueError(f"supply has the label {labels[labels.duplicated()].tolist()[0]!r} twice.")
    tails, heads = labels.get_indexer(tail), labels.get_indexer(head)
    if (tails < 0).any() or (heads < 0).any():
        return _by_names(tail, head, labels, supply)

    # A Series that lists every node also numbers them, and released programs read the results by those numbers.
    return tails, heads, supply, Names() if is_default(labels) else Names.of(labels, are_in_results=False)


def _by_names(tail: Any, head: Any, supplied: Any, amounts: Any) -> tuple[Any, Any, Any, Names]:
    number_of: dict[Any, int] = {}
    tails = number_each("tail", tail, number_of)
    heads = number_each("head", head, number_of)
    nodes = number_each("supply", supplied, number_of)
    given = numeric("supply", amounts)
    if np.isnan(given).any():
        raise ValueError(f"The supply of {list(supplied)[np.isnan(given).argmax()]!r} is NaN.")
    supplies = np.zeros(len(number_of), given.dtype)
    supplies[nodes] = given
    return tails, heads, supplies, Names.of(number_of)
