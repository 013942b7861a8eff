"""Turns what users call a graph into one compact, immutable form."""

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
from .._numerics.perron import leading_eigenvalue

_MOST_LINKS = 5_000_000
_T = TypeVar("_T")


class Graph(Value):
    """An undirected, unweighted graph without loops."""

    nodes: tuple[Hashable, ...]
    links: np.ndarray  # sorted rows (i, j) of positions in `nodes`, with i < j

    def __init__(self, nodes: tuple[Hashable, ...], links: np.ndarray) -> None:
        ends = np.sort(np.asarray(links, np.int64).reshape(-1, 2), axis=1)
        codes = np.unique((ends @ [len(nodes), 1])[ends[:, 0] != ends[:, 1]])
        self._keep(nodes=nodes, links=np.column_stack(divmod(codes, len(nodes))).astype(np.int32))

    def weighted(self, weights: np.ndarray) -> sparse.csr_array:
        """The symmetric matrix that holds a weight for each link."""
        return symmetric(len(self.nodes), self.links, weights)

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        return self.weighted(np.ones(len(self.links)))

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
        graph.add_edges_from(self.pairs)
        return nx.freeze(graph)

    def __repr__(self) -> str:
        return f"<{len(self.nodes):,} nodes, {len(self.links):,} links>"


def symmetric(size: int, links: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
    rows, columns = np.concatenate([links, links[:, ::-1]]).T
    return sparse.csr_array((np.tile(weights, 2), (rows, columns)), shape=(size, size))


def as_graph(name: str, graph: Any, *, may_be_empty: bool = False) -> Graph:
    """Accept a networkx graph or an adjacency matrix. Weights and loops are ignored."""
    if isinstance(graph, Graph):
        return graph
    if isinstance(graph, nx.Graph):
        if graph.is_directed():
            raise InputError(f"{name} is directed: pass {name}.to_undirected()")
        nodes = tuple(graph)
        position = {node: index for index, node in enumerate(nodes)}
        _check_size(name, graph.number_of_edges())
        links = np.fromiter((position[end] for link in graph.edges() for end in link), np.int64)
    else:
        matrix = _adjacency(name, graph)
        _check_size(name, matrix.nnz // 2)
        nodes, links = tuple(range(matrix.shape[0])), np.column_stack(sparse.triu(matrix).nonzero())
    if not nodes and not may_be_empty:
        raise InputError(f"{name} has no nodes: it needs at least one")
    return Graph(nodes, links)


def _check_size(name: str, links: int) -> None:
    _checks.within_limit(f"the number of links in {name}", links, _MOST_LINKS, "use a subgraph")


def _adjacency(name: str, given: Any) -> sparse.csr_array:
    try:
        matrix = sparse.csr_array(given if sparse.issparse(given) else np.asarray(given, float))
    except (TypeError, ValueError):
        matrix = None
    if matrix is None or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"{name} must be a networkx graph or a square adjacency matrix, not {brief(given)}"
        )
    if (bad := matrix.data[~(np.isfinite(matrix.data) & (matrix.data >= 0))]).size:
        raise InputError(f"{name} holds {bad[0]}: write 1 for a link and 0 for none")
    linked = matrix != 0
    if (one_way := np.column_stack((linked != linked.T).nonzero())).size:
        i, j = one_way[0]
        raise InputError(
            f"{name} must be symmetric, but only one of its entries ({i}, {j}) and ({j}, {i}) "
            "is a link: add its transpose to it"
        )
    return linked
