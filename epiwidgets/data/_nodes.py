"""Numbers and sorts the nodes of a list of pairs."""

import numbers
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .. import _checks
from .._checks import brief
from .._errors import InputError


def number_nodes(pairs: Any) -> tuple[tuple[Hashable, ...], np.ndarray]:
    if isinstance(pairs, np.ndarray) and pairs.dtype.kind in "iu" and pairs.shape[1:] == (2,):
        labels, codes = np.unique(pairs, return_inverse=True)
        return tuple(labels.tolist()), codes.reshape(-1, 2)
    position: dict[Hashable, int] = {}
    try:
        rows = pairs.to_numpy(object) if hasattr(pairs, "to_numpy") else pairs
        ends = [position.setdefault(node, len(position)) for i, j in rows for node in (i, j)]
    except (TypeError, ValueError):
        raise InputError(f"pairs must be rows of two nodes, not {brief(pairs)}") from None
    nodes = tuple(node.item() if isinstance(node, np.generic) else node for node in position)
    if any(node is None or (isinstance(node, float) and np.isnan(node)) for node in nodes):
        raise InputError("pairs holds None or NaN: every contact needs two named nodes")
    return nodes, np.array(ends, np.int64).reshape(-1, 2)


def check_positions(pairs: Any, nodes: Any) -> tuple[tuple[Hashable, ...], np.ndarray]:
    try:
        labels = tuple(nodes.tolist() if isinstance(nodes, np.ndarray) else nodes)
        distinct = len(set(labels)) == len(labels)
    except TypeError:
        distinct = False
    if not distinct:
        raise InputError(f"nodes must be a list of distinct names, not {brief(nodes)}")
    ends = _checks.array("pairs, as positions in nodes,", pairs, 0, len(labels) - 1, ndim=2)
    if ends.shape[1] != 2 or (ends % 1).any():
        raise InputError(f"pairs must be rows of two positions in nodes, not {brief(pairs)}")
    return labels, ends.astype(np.int32)


def sort_nodes(
    labels: Sequence[Hashable], ends: np.ndarray
) -> tuple[tuple[Hashable, ...], np.ndarray]:
    """Keep the nodes that occur, numbers first, in an order that the rows cannot affect."""

    def key(index: int) -> tuple[Any, ...]:
        node = labels[index]
        return (0, node) if isinstance(node, numbers.Real) else (1, str(node), repr(node))

    order = sorted(np.flatnonzero(np.bincount(ends.ravel())).tolist(), key=key)
    position = np.zeros(len(labels), np.int32)
    position[order] = np.arange(len(order))
    return tuple(labels[index] for index in order), position[ends]


def has_repeats(pairs: np.ndarray) -> bool:
    """Whether two rows hold the same positions in the same order."""
    return len(np.unique(pairs @ np.array([pairs.max() + 1, 1], int))) < len(pairs)
