"""SIS on a network whose infected nodes cut their links."""

from collections.abc import Hashable, Mapping
from typing import Any, Self

import networkx as nx
import numpy as np
from scipy import sparse

from .. import _checks
from .._checks import ByNode, Floats
from . import _karate
from ._graph import as_graph
from ._linear import MOST_ENTRIES, Linearization
from ._network_sis import STEADY_LINKS, NetworkSIS
from .kernels._network import Links


class LinkCuttingSIS(NetworkSIS):
    """SIS in continuous time on a graph that adapts: the adaptive SIS model.

    While node i is infected, it cuts each of its links at rate `cutting[i]`. A cut link returns
    at rate `reconnecting`, a number or a dict by link, whatever the health of its ends. Every
    link is present at the start. The other arguments are as in `StaticSIS`.

    The growth rate is λmax of the matrix of Ogura and Preciado's Proposition 3. It is a proven
    upper bound.

    >>> model = LinkCuttingSIS.karate(infection=0.18, recovery=1, cutting=1, reconnecting=2)
    >>> round(model.threshold(), 4)
    0.1982
    """

    cutting: float | Floats
    reconnecting: float | Mapping[tuple[Hashable, Hashable], float]

    def __init__(
        self,
        graph: Any,
        infection: ByNode,
        recovery: ByNode,
        cutting: ByNode,
        reconnecting: float | Mapping[Any, float],
    ) -> None:
        self._keep_network(
            as_graph("graph", graph), infection=infection, recovery=recovery, cutting=cutting
        )
        self._keep(reconnecting=self._graph.by_link("reconnecting", reconnecting, _checks.number))

    @classmethod
    def karate(
        cls,
        infection: ByNode,
        recovery: ByNode,
        cutting: ByNode = 0.5,
        reconnecting: float | Mapping[Any, float] = 2.0,
    ) -> Self:
        """The karate club, by default with the rates from which Ogura and Preciado optimize."""
        return cls(_karate.club(), infection, recovery, cutting, reconnecting)

    @property
    def graph(self) -> nx.Graph:
        """The network before any link is cut, as a frozen networkx graph."""
        return self._graph.networkx

    def _reconnecting_by_link(self) -> Floats:
        if isinstance(self.reconnecting, Mapping):
            return np.fromiter(self.reconnecting.values(), float)
        return np.full(len(self._graph.links), self.reconnecting)

    def _linearization(self) -> Linearization:
        """First the n rows p_i, then a row q_ij for each stored entry (i, j) of the adjacency."""
        adjacency, n = self._graph.adjacency, len(self.nodes)
        degree = np.diff(adjacency.indptr).astype(np.int64)
        _checks.within_limit(
            "the number of entries in the matrix (the sum of the squared degrees)",
            degree @ degree,
            MOST_ENTRIES,
            "use a graph with smaller hubs; growth_rate() and threshold() have no such limit",
        )
        source, size = np.repeat(np.arange(n), degree), n + adjacency.nnz
        owner, q = np.concatenate([np.arange(n), source]), np.arange(n, size)
        exposure = sparse.csr_array((np.ones(len(q)), (adjacency.indices, q)), shape=(n, size))
        back = self._reconnecting_by_link()[self._graph.link_of_entry]
        fixed = sparse.csr_array(
            (np.concatenate([back, -back]), (np.tile(q, 2), np.concatenate([source, q]))),
            shape=(size, size),
        )
        fixed.eliminate_zeros()
        drains = {"recovery": np.ones(size), "cutting": 1.0 * (np.arange(size) >= n)}
        return Linearization(owner, exposure[owner], fixed, drains)

    def _link_rules(self) -> Links:
        return STEADY_LINKS._replace(reconnecting=self._reconnecting_by_link())
