"""What every reader of a network finds, before it becomes a graph."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ... import _checks
from ..._checks import Floats

MOST_LINKS = 1_000_000
MOST_NODES = 500_000


class Links(NamedTuple):
    """Links as the file lists them: with repeats, loops, both directions and weights of 0."""

    nodes: list[Any]
    pairs: np.ndarray  # positions in nodes
    weights: Floats | None  # NaN where a link has none
    notes: Sequence[str]
    attributes: Sequence[dict[str, Any]] = ()  # of each node
    mirrored: bool = False  # whether the format lists each link in both directions


def check_nodes(number: int) -> None:
    _checks.within_limit("the number of nodes", number, MOST_NODES, "keep a part")


def of_matrix(nodes: list[Any], matrix: Any, notes: Sequence[str]) -> Links:
    """From a dense or a sparse matrix. Its entries are weights, unless all are 0 or 1."""
    from scipy import sparse

    entries = sparse.coo_array(matrix)
    entries.eliminate_zeros()
    if (entries != entries.T).nnz:
        notes = [*notes, "links were made undirected"]
    weights = None if (entries.data == 1).all() else entries.data.astype(float)
    return Links(nodes, np.column_stack([entries.row, entries.col]), weights, notes, mirrored=True)
