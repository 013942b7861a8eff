"""SIS on a network that jumps at random among a few configurations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .. import _checks
from .._checks import ByNode, Floats, brief
from .._errors import InputError
from ._nodes import Immune
from ._numerics.chain import Chain, chained_links, transition_rates
from ._numerics.linear import MOST_ENTRIES, Linearization
from ._on_graphs import karate as _karate
from ._on_graphs.graph import Graph, as_graph, has_labels, symmetric
from ._on_graphs.model import GraphModel
from .disease import Disease
from .kernels._links import Links

_MOST_SWITCHES = 100_000_000  # one byte for each link in each configuration


class Switching(GraphModel):
    """An epidemic in continuous time on a network that switches among `graphs`.

    The network starts in its `stationary_law()`. `SwitchingSIS` is another name for the class.

    For SIS the growth rate is λmax(Πᵀ ⊗ I + ⊕(BAₗ − D)), where Π generates the switching (Ogura
    and Preciado, Proposition 1). For any disease it is a proven upper bound, whichever
    configuration comes first.

    Parameters
    ----------
    graphs : list of networkx.Graph or matrix
        The configurations. A node that a labeled graph lacks is isolated in that one.
    rates : matrix
        Entry (k, l) is the rate, per unit of time, of switching from `graphs[k]` to `graphs[l]`.
        The diagonal is ignored.
    infection : float, array or dict
        The rate, per unit of time, at which a node catches the disease from each infectious
        neighbor: one number, an array in node order, or a dict by node.
    recovery : float, array or dict
        The rate of recovery: one over the mean time for which a node is infectious.
    immune : set or array of bool, optional
        The nodes that cannot catch the disease, as a set or as a mask in node order.
    disease : "SIS", "SIR" or Disease, default "SIS"
        What follows an infection.

    Examples
    --------
    >>> model = Switching.karate(infection=0.3, recovery=1)
    >>> round(model.threshold(), 4)
    0.3254
    >>> round(model.slow_threshold(), 4), round(model.fast_threshold(), 4)
    (0.1487, 1.8746)
    >>> round(model.replace(rates=1000 * model.rates).threshold(), 2)
    1.86
    """

    _graphs: tuple[Graph, ...]
    rates: Floats

    def __init__(
        self,
        graphs: Iterable[Any],
        rates: ArrayLike,
        infection: ByNode,
        recovery: ByNode,
        immune: Immune = None,
        disease: str | Disease = "SIS",
    ) -> None:
        configurations, rates = _on_shared_nodes(graphs), transition_rates(rates)
        if len(rates) != len(configurations):
            raise InputError(
                f"rates is {len(rates)}×{len(rates)}, but there are {len(configurations)} graphs: "
                "it needs a row and a column for each"
            )
        union = Graph(configurations[0].nodes, np.vstack([each.links for each in configurations]))
        self._keep(_graphs=configurations, rates=rates, _chain=Chain(rates))
        self._keep_network(union, immune, disease, infection=infection, recovery=recovery)

    _chain: Chain

    @classmethod
    def karate(cls, infection: ByNode, recovery: ByNode) -> Self:
        """Ogura and Preciado's Markovian karate club, with its 8 configurations in their order.

        The links inside each of the two `karate_clusters()` appear together at rate 0.1 and
        vanish at rate 1. Those between the clusters appear at rate 0.02 and vanish at rate 5.

        Parameters
        ----------
        infection, recovery : float, array or dict
            Rates per unit of time, for all nodes or by node.

        Returns
        -------
        Switching
            With SIS. `.replace(disease=...)` gives it another.

        Examples
        --------
        >>> len(Switching.karate(infection=0.3, recovery=1).graphs)
        8
        """
        present = np.array(
            [[1, 1, 1], [1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]]
        )
        on, off = np.transpose(_karate.ON_OFF)
        change = present[None, :] - present[:, None]
        rates = ((change > 0) @ on + (change < 0) @ off) * (np.abs(change).sum(axis=2) == 1)
        club, classes = _karate.club(), _karate.link_classes()
        graphs = [Graph(club.nodes, club.links[row[classes] == 1]) for row in present]
        return cls(graphs, rates, infection, recovery)

    @staticmethod
    def karate_clusters() -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The karate club's two clusters, by the sign of its Laplacian's Fiedler vector.

        Returns
        -------
        tuple of two tuples
            The members of each. The first holds member 0.

        Examples
        --------
        >>> [len(cluster) for cluster in Switching.karate_clusters()]
        [15, 19]
        """
        return _karate.clusters()

    @property
    def graphs(self) -> tuple[nx.Graph, ...]:
        """The configurations, as frozen networkx graphs."""
        return tuple(each.networkx for each in self._graphs)

    def stationary_law(self) -> Floats:
        """The share of time spent in each configuration.

        If that depends on the first configuration, each is taken as equally likely to be first.

        Returns
        -------
        ndarray
            In the order of `graphs`.

        Examples
        --------
        >>> Switching([[[0]], [[0]]], [[0, 1], [3, 0]], 1, 1).stationary_law()
        array([0.75, 0.25])
        """
        return self._chain.law

    def averaged_adjacency(self) -> sparse.csr_array:
        """The averaged network Ā: for each pair of nodes, the share of time that it is linked.

        Returns
        -------
        scipy.sparse.csr_array
            In node order.

        Examples
        --------
        >>> round(float(Switching.karate(0.3, 1).averaged_adjacency()[0, 1]), 4)
        0.0909
        """
        return self._average(self._chain.law)

    def slow_threshold(self) -> float:
        """The limit of `threshold()` as switching slows down: that of the worst configuration.

        Returns
        -------
        float
            A rate of infection.

        Examples
        --------
        >>> round(Switching.karate(0.3, 1).slow_threshold(), 4)
        0.1487
        """
        rates = self._rates()
        return min(self._linearization_on(each.adjacency).threshold(rates) for each in self._graphs)

    def fast_threshold(self) -> float:
        """The limit of `threshold()` as switching speeds up: that of the averaged network.

        If the network can settle in several sets of configurations, the worst set counts.

        Returns
        -------
        float
            A rate of infection.

        Examples
        --------
        >>> round(Switching.karate(0.3, 1).fast_threshold(), 4)
        1.8746
        """
        rates = self._rates()
        return min(
            self._linearization_on(self._average(law)).threshold(rates)
            for law in self._chain.class_laws
        )

    def _average(self, law: Floats) -> sparse.csr_array:
        average = self._graph.weighted(self._presence @ law)
        average.eliminate_zeros()
        return average

    @cached_property
    def _presence(self) -> np.ndarray:
        """Booleans, links × configurations."""
        shape = len(self._graph.links), len(self._graphs)
        _checks.within_limit(
            "links × configurations", shape[0] * shape[1], _MOST_SWITCHES, "use fewer graphs"
        )
        code = [len(self.nodes), 1]
        codes, presence = self._graph.links @ code, np.zeros(shape, bool)
        for column, each in enumerate(self._graphs):
            presence[np.searchsorted(codes, each.links @ code), column] = True
        return presence

    def _sis_linearization(self) -> Linearization:
        """Row l·n + i stands for node i being infected while configuration l is in force."""
        n, count = len(self.nodes), len(self._graphs)
        _checks.within_limit(
            "the number of entries in the matrix",
            n * (count + int(np.count_nonzero(self.rates)))
            + 2 * sum(len(each.links) for each in self._graphs),
            MOST_ENTRIES,
            "use fewer graphs, or EdgeMarkov if links switch independently",
        )
        size, node = n * count, np.arange(n)
        links = np.vstack([each.links + index * n for index, each in enumerate(self._graphs)])
        source, target = self._chain.generator.nonzero()
        flows = np.repeat(self._chain.generator[source, target], n)
        places = np.add.outer(n * target, node).ravel(), np.add.outer(n * source, node).ravel()
        return Linearization(
            np.tile(node, count),
            symmetric(size, links, np.ones(len(links))),
            sparse.csr_array((flows, places), shape=(size, size)),
            {"recovery": np.ones(size)},
        )

    def _mean_adjacency(self) -> sparse.csr_array:
        return self.averaged_adjacency()

    def _same_links(self, other: Self) -> bool:
        return self._graphs == other._graphs and np.array_equal(self.rates, other.rates)

    def _link_rules(self) -> Links:
        return chained_links([self._chain], np.zeros(1, int), len(self.rates), self._presence)


SwitchingSIS = Switching


def _on_shared_nodes(graphs: Any) -> tuple[Graph, ...]:
    """The graphs, each on all the nodes, in the order of their first appearance."""
    if not isinstance(graphs, Iterable) or isinstance(graphs, nx.Graph | Mapping | str):
        raise InputError(
            f"graphs must be a list of networkx graphs or adjacency matrices, not {brief(graphs)}"
        )
    given = list(graphs)
    checked = [
        as_graph(f"graphs[{index}]", each, may_be_empty=True) for index, each in enumerate(given)
    ]
    if not any(each.nodes for each in checked):
        raise InputError("graphs has no nodes: it needs a graph with at least one")
    if all(each.nodes == checked[0].nodes for each in checked):
        return tuple(checked)
    nodes = tuple(dict.fromkeys(node for each in checked for node in each.nodes))
    position = {node: index for index, node in enumerate(nodes)}
    for index, each in enumerate(checked):
        if not has_labels(given[index]) and len(each.nodes) < len(nodes):
            raise InputError(
                f"graphs[{index}] has {len(each.nodes):,} rows, but the graphs have "
                f"{len(nodes):,} nodes in all: a matrix needs a row for each, numbered from 0"
            )
    return tuple(
        Graph(nodes, np.array([position[node] for node in each.nodes])[each.links])
        for each in checked
    )
