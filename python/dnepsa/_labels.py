"""Aligns pandas arguments by their labels.

It never imports pandas: no argument can be of its types unless the caller has.
"""
from __future__ import annotations

import sys
from typing import Any

import numpy as np


def is_labelled(values: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, (pandas.Series, pandas.DataFrame))


def labels_of(values: Any, axis: int = 0) -> Any:
    """The index of a Series or a DataFrame, or the columns of a DataFrame; None for anything else."""
    return values.axes[axis] if is_labelled(values) and axis < values.ndim else None


def is_default(labels: Any) -> bool:
    """Whether the labels are just the positions, as pandas makes them when it is given none."""
    return labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))


def align(name: str, values: Any, labels: Any, owner: str, axis: int = 0) -> Any:
    """The values in the order of the labels of the argument `owner`. If either has none, as they are."""
    own = labels_of(values, axis)
    if own is None or labels is None or own.equals(labels):
        return values
    if (is_default(own) or is_default(labels)) and not own.isin(labels).any():
        return values
    for argument, each in (name, own), (owner, labels):
        if not each.is_unique:
            twice = each[each.duplicated()].tolist()[0]
            raise ValueError(f"{name} cannot be aligned with {owner}, as {argument} has the label {twice!r} twice.")
    _check_has_all(name, own, owner, labels)
    _check_has_all(owner, labels, name, own)
    return values.take(own.get_indexer(labels), axis=axis)


def align_together(**arguments: Any) -> list[Any]:
    """The arguments, each in the order of the first that has labels."""
    owner = next((name for name, values in arguments.items() if is_labelled(values)), None)
    if owner is None:
        return list(arguments.values())
    return [align(name, values, labels_of(arguments[owner]), owner) for name, values in arguments.items()]


def first_labels(*arguments: Any) -> Any:
    return next((labels_of(values) for values in arguments if is_labelled(values)), None)


def _check_has_all(name: str, own: Any, owner: str, labels: Any) -> None:
    missing = labels[~labels.isin(own)]
    if len(missing):
        raise ValueError(f"{name} lacks the label {missing.tolist()[0]!r}, which {owner} has.")
