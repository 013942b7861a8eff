"""Turns what users call a graph into one compact, immutable form."""

import sys
import warnings
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import networkx as nx
import numpy as np
from scipy import sparse

from ... import _checks
from ..._checks import brief
from ..._errors import InputError
from ..._value import Value
from ...data.contacts import Contacts
from .._nodes import labeled_square
from .._numerics.linear import in_order
from .._numerics.perron import leading_eigenvalue

_MOST_LINKS = 5_000_000
_HEAVIEST = 1e100  # sums of rates must stay finite
_ROUNDING = 1e-6  # between the two entries for one link, which may have been single floats
_USE_WEIGHTS = 'To use weights, write Static(..., weight="weight")'
_T = TypeVar("_T")
_Parts = tuple[tuple[Hashable, ...], np.ndarray, np.ndarray | None]  # nodes, links, weights


class Graph(Value):
    """An undirected graph without loops. If it has weights, each is above 0."""

    nodes: tuple[Hashable, ...]
    links: np.ndarray  # sorted rows (i, j) of positions in `nodes`, with i < j
    weights: np.ndarray | None  # by link; those of a link that was given twice are added up
    attribute: Hashable | None  # the name that the weights go by

    def __init__(
        self,
        nodes: tuple[Hashable, ...],
        links: np.ndarray,
        weights: np.ndarray | None = None,
        attribute: Hashable | None = None,
    ) -> None:
        ends = np.sort(np.asarray(links, np.int64).reshape(-1, 2), axis=1)
        codes, kept = ends @ [len(nodes), 1], ends[:, 0] != ends[:, 1]
        if weights is None:
            codes = np.unique(codes[kept])
        else:
            kept &= weights > 0
            codes, link = np.unique(codes[kept], return_inverse=True)
            weights = np.bincount(link, weights[kept]).astype(float)
        links = np.column_stack(divmod(codes, len(nodes))).astype(np.int32)
        self._keep(nodes=nodes, links=links, weights=weights, attribute=attribute)

    def weighted(self, weights: np.ndarray) -> sparse.csr_array:
        """The symmetric matrix that holds a value for each link."""
        return symmetric(len(self.nodes), self.links, weights)

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """1 for each link, whatever its weight."""
        return self.weighted(np.ones(len(self.links)))

    @cached_property
    def weighted_adjacency(self) -> sparse.csr_array:
        return self.adjacency if self.weights is None else self.weighted(self.weights)

    @cached_property
    def leading_eigenvalue(self) -> float:
        return leading_eigenvalue(self.adjacency)

    @cached_property
    def link_of_entry(self) -> np.ndarray:
        """For each stored entry of `adjacency`, its row in `links`."""
        return self.weighted(np.arange(1, len(self.links) + 1, dtype=np.int32)).data - 1

    @cached_property
    def pairs(self) -> tuple[tuple[Hashable, Hashable], ...]:
        """`links`, with the nodes themselves in place of their positions."""
        return tuple((self.nodes[i], self.nodes[j]) for i, j in self.links.tolist())

    def by_link(
        self, name: str, value: Any, check: Callable[[str, Any], _T]
    ) -> _T | dict[tuple[Hashable, Hashable], _T]:
        """One checked value for all links, or a dict of them in the order of `pairs`."""
        if not hasattr(value, "items"):
            return check(f"{name} (unless a dict by link)", value)
        known, found = set(self.pairs), dict[Any, _T]()
        for key, item in value.items():
            pair = key[::-1] if isinstance(key, tuple) and key not in known else key
            if pair not in known:
                raise InputError(
                    f"{name} names {brief(key)}, but the links are {brief(self.pairs)}"
                )
            item = check(f"{name}[{key!r}]", item)
            if found.setdefault(pair, item) is not item and found[pair] != item:
                raise InputError(
                    f"{name} differs between {brief(pair)} and {brief(pair[::-1])}, "
                    "which are one link: give it one value"
                )
        if missing := [pair for pair in self.pairs if pair not in found]:
            raise InputError(f"{name} needs a value for every link, and lacks {brief(missing)}")
        return {pair: found[pair] for pair in self.pairs}

    @cached_property
    def networkx(self) -> nx.Graph:
        graph = nx.Graph()
        graph.add_nodes_from(self.nodes)
        if self.weights is None:
            graph.add_edges_from(self.pairs)
        else:
            weights = ({self.attribute: weight} for weight in self.weights.tolist())
            graph.add_edges_from((*pair, w) for pair, w in zip(self.pairs, weights, strict=True))
        return nx.freeze(graph)

    def __repr__(self) -> str:
        return f"<{len(self.nodes):,} nodes, {len(self.links):,} links>"


def symmetric(size: int, links: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
    rows, columns = np.concatenate([links, links[:, ::-1]]).T
    return in_order(sparse.csr_array((np.tile(weights, 2), (rows, columns)), shape=(size, size)))


def as_graph(name: str, graph: Any, weight: Any = None, *, may_be_empty: bool = False) -> Graph:
    """Accept a networkx graph or an adjacency matrix, with the weights that `weight` names."""
    if not isinstance(weight, Hashable) or isinstance(weight, bool):
        raise InputError(
            f"weight must name a link attribute, such as 'weight', not be {brief(weight)}"
        )
    if isinstance(graph, Graph):
        if weight is not None and weight != graph.attribute:
            raise InputError(
                f"weight={brief(weight)} was not kept when this model was made: "
                "give the original graph again, along with weight"
            )
        return graph if weight == graph.attribute else Graph(graph.nodes, graph.links)
    read = _from_networkx if isinstance(graph, nx.Graph) else _from_matrix
    nodes, links, weights = read(name, graph, weight)
    if not nodes and not may_be_empty:
        raise InputError(f"{name} has no nodes: it needs at least one")
    return Graph(nodes, links, weights, weight)


def has_labels(graph: Any) -> bool:
    """Whether a graph names its nodes, unlike a bare matrix."""
    return isinstance(graph, nx.Graph) or hasattr(graph, "columns")


def _check_size(name: str, links: int) -> None:
    _checks.within_limit(f"the number of links in {name}", links, _MOST_LINKS, "use a subgraph")


def _from_networkx(name: str, graph: nx.Graph, weight: Hashable | None) -> _Parts:
    if graph.is_directed():
        raise InputError(f"{name} is directed: pass {name}.to_undirected()")
    nodes = tuple(graph)
    position = {node: index for index, node in enumerate(nodes)}
    _check_size(name, graph.number_of_edges())
    links = np.fromiter((position[end] for link in graph.edges() for end in link), np.int64)
    if weight is None:
        values = graph.edges(data="weight")
        if idle := sum(isinstance(w, float | int) and w == 0 and u != v for u, v, w in values):
            _warn(f"{name} has {idle:,} links of weight 0, which count in full. {_USE_WEIGHTS}")
        return nodes, links, None
    weights = []
    for one, other, attributes in graph.edges(data=True):
        if weight not in attributes:
            raise InputError(
                f"weight={brief(weight)} must be an attribute of every link, but "
                f"{brief((one, other))} has {brief(list(attributes)) if attributes else 'none'}"
            )
        label = f"the {weight!r} of link {(one, other)!r}"
        weights.append(_checks.number(label, attributes[weight], 0, _HEAVIEST))
    return nodes, links, np.array(weights)


def _from_matrix(name: str, given: Any, weight: Hashable | None) -> _Parts:
    labels, table = labeled_square(name, given)
    try:
        matrix = sparse.csr_array(table if sparse.issparse(table) else np.asarray(table, float))
    except (TypeError, ValueError):
        matrix = None
    if matrix is None or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        advice = (
            "pass its .aggregate(), or use Replay"
            if isinstance(given, Contacts)
            else "read_network reads a file or a table of links, and nx.Graph a list of them"
        )
        raise InputError(
            f"{name} must be a networkx graph or a square adjacency matrix, not {brief(given)}: "
            + advice
        )
    matrix = in_order(matrix.astype(float))
    if isinstance(given, list | tuple) and matrix.shape == (2, 2) and matrix.diagonal().any():
        _warn(
            f"{name}={brief(given)} is read as the adjacency matrix of two nodes. "
            f"If these are two links, pass nx.Graph({name})"
        )
    if (bad := matrix.data[~((matrix.data >= 0) & (matrix.data <= _HEAVIEST))]).size:
        raise InputError(f"{name} holds {bad[0]}: write 1 for a link and 0 for none")
    _check_size(name, matrix.count_nonzero() // 2)
    nodes = labels or tuple(range(matrix.shape[0]))
    uneven = abs(matrix - matrix.T) > _ROUNDING * (matrix + matrix.T)
    if (one_way := np.column_stack(uneven.nonzero())).size:
        i, j = one_way[0]
        raise InputError(
            f"{name} must be symmetric, but its entry {(nodes[i], nodes[j])!r} is "
            f"{matrix[i, j]:g} and {(nodes[j], nodes[i])!r} is {matrix[j, i]:g}: "
            "add its transpose to it, or take the mean of the two"
        )
    upper = sparse.triu(matrix, 1).tocoo()
    upper.eliminate_zeros()
    if weight not in (None, "weight"):
        raise InputError(f"weight={brief(weight)} must be 'weight' for a matrix: its entries")
    if weight is None and (upper.data != 1).any():
        _warn(
            f"{name} has entries from {upper.data.min():g} to {upper.data.max():g}, but its "
            f"weights are ignored and each link counts as 1. {_USE_WEIGHTS}; to ignore them "
            f"without this warning, pass {name} > 0"
        )
    return nodes, np.column_stack([upper.row, upper.col]), None if weight is None else upper.data


def _warn(message: str) -> None:
    """Point at the user's own line, however deep in the package the graph is read."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("epiwidgets."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
