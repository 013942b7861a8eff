"""Arguments that pick out nodes: who is immune, who is ill at first, a matrix's labels."""

import numbers
from collections.abc import Hashable, Iterable, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import brief
from .._errors import InputError

Initial = float | Iterable[Hashable]
Immune = ArrayLike | Set[Hashable] | None


def immune_mask(immune: Any, nodes: Sequence[Hashable]) -> np.ndarray | None:
    """From a mask in node order, a dict of truth values by node, or a set of nodes."""
    if immune is None:
        return None
    if isinstance(immune, Set):
        return np.isin(np.arange(len(nodes)), _positions("immune", list(immune), nodes))
    if hasattr(immune, "items"):
        immune = np.not_equal(_checks.by_node("immune", immune, nodes, 0, 1), 0)
    try:
        mask = np.array(immune)
    except ValueError:
        mask = np.empty(0)
    if mask.dtype != bool or mask.shape != (len(nodes),):
        raise InputError(
            f"immune must hold True or False for each of the {len(nodes):,} nodes, not "
            f"{brief(immune)}: to name the immune nodes, give them as a set"
        )
    return mask


def first_cases(
    initial: Any, nodes: Sequence[Hashable], immune: np.ndarray | None
) -> tuple[np.ndarray, int]:
    """The nodes that may start infected, and how many of them do."""
    n = len(nodes)
    if getattr(initial, "ndim", None) == 0:
        initial = initial.item()
    if isinstance(initial, numbers.Integral):
        count = int(initial)
        ways = [f"initial={[count if count in nodes else nodes[0]]!r} for that one node"]
        if 0 <= count <= n:
            ways.append(f"initial={count} / {n} for {count} of the nodes at random")
        raise InputError(f"initial={initial} is ambiguous: write {', or '.join(ways)}")
    if isinstance(initial, str) or not isinstance(initial, Iterable):
        share = _checks.probability("initial (a fraction, or else a list of nodes)", initial)
        pool = np.arange(n, dtype=np.int32)
        pool = pool if immune is None else pool[~immune]
        return pool, min(max(round(share * n), int(share > 0)), len(pool))
    listed = list(initial)
    if _are_states(initial, listed, n):
        raise InputError(
            f"initial={brief(initial)} looks like a state for each node, but must list the nodes "
            "that are ill: write [node for node, ill in zip(model.nodes, states) if ill]"
        )
    pool = _positions("initial", listed, nodes)
    if immune is not None and (protected := [nodes[index] for index in pool[immune[pool]]]):
        raise InputError(f"initial names {brief(protected)}, which are immune: choose others")
    return pool, len(pool)


def _are_states(initial: Any, listed: list[Any], n: int) -> bool:
    """Whether these are codes like 0 and 1 for the well and the ill, rather than nodes."""
    by_label = isinstance(initial, dict)
    values = list(initial.values()) if by_label else listed
    if not all(isinstance(value, numbers.Real | np.bool_ | str) for value in values):
        return False
    distinct = set(values)
    if by_label:  # its keys would all pass for cases
        return len(distinct) > 1 and (distinct <= {0, 1, 2} or distinct <= set("SEIR"))
    return len(distinct) < len(values) == n and distinct <= {0, 1, 2}


def _positions(name: str, listed: list[Any], nodes: Sequence[Hashable]) -> np.ndarray:
    position = {node: index for index, node in enumerate(nodes)}
    if strangers := [
        node
        for node in listed
        if isinstance(node, bool | np.bool_)  # a mask would pass for nodes 0 and 1
        or not isinstance(node, Hashable)
        or node not in position
    ]:
        raise InputError(f"{name} names {brief(strangers)}, but the nodes are {brief(list(nodes))}")
    return np.unique(np.array([position[node] for node in listed], np.int32))


def labeled_square(name: str, table: Any) -> tuple[tuple[Hashable, ...] | None, Any]:
    """A square DataFrame's labels, and its entries with the columns in the order of the rows.

    Anything else has no labels, and is passed on.
    """
    if not hasattr(table, "columns") or not hasattr(table, "index"):
        return None, table
    rows, columns = tuple(table.index), tuple(table.columns)
    if len(rows) != len(columns):
        return None, table
    for side in (rows, columns):
        if len(set(side)) < len(side):
            raise InputError(f"{name} repeats a label in {brief(side)}: make them distinct")
    # A file's header comes in as text, even where its first column comes in as numbers.
    for wanted, offered in ((rows, columns), (tuple(map(str, rows)), tuple(map(str, columns)))):
        if len(set(wanted)) == len(rows) and set(wanted) == set(offered):
            place = {label: index for index, label in enumerate(offered)}
            return rows, table.to_numpy()[:, [place[label] for label in wanted]]
    if (unlabeled := tuple(range(len(rows)))) in (rows, columns):
        return columns if rows == unlabeled else rows, table.to_numpy()
    raise InputError(
        f"{name} has the rows {brief(rows)} but the columns {brief(columns)}: give both the same "
        "labels, or drop them with .to_numpy()"
    )
