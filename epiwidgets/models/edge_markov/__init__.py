"""SIS on a network whose links come and go independently of one another."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Mapping
from functools import cached_property, reduce
from typing import Any, Self

import numpy as np
from scipy import sparse

from ..._checks import ByNode, Floats, brief
from ..._errors import InputError
from .._nodes import Immune
from .._numerics.chain import MOST_STATES, chained_links
from .._numerics.linear import Linearization, on_weights
from .._on_graphs import karate as _karate
from .._on_graphs.graph import Graph, as_graph
from .._on_graphs.model import GraphModel
from ..disease import Disease
from ..kernels._links import Links
from ..link_process import LinkProcess
from ..switching import Switching
from ._certificate import Certificate, certify

_PRECISION = 1e-6


class EdgeMarkov(GraphModel):
    """An epidemic in continuous time on a graph whose links each follow their own Markov chain.

    The growth rate is that of the averaged network Ā: for SIS, λmax(BĀ − D). It is an optimistic
    approximation, not a bound: only `certificate()` can prove that the epidemic dies out.
    `EdgeMarkovSIS` is another name for the class.

    Parameters
    ----------
    graph : networkx.Graph or matrix
        Every link that can be present. It is undirected, and weights and loops are ignored.
    links : LinkProcess or dict
        One process, of which every link runs an independent copy, or a dict from each link `(u, v)`
        to its own. Each starts in its stationary law.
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
    >>> model = EdgeMarkov.karate(infection=0.3, recovery=1)
    >>> round(model.threshold(), 4)
    1.8746
    >>> model.certificate().holds
    False
    """

    links: LinkProcess | Mapping[tuple[Hashable, Hashable], LinkProcess]

    def __init__(
        self,
        graph: Any,
        links: LinkProcess | Mapping[Any, LinkProcess],
        infection: ByNode,
        recovery: ByNode,
        immune: Immune = None,
        disease: str | Disease = "SIS",
    ) -> None:
        self._keep_network(
            as_graph("graph", graph), immune, disease, infection=infection, recovery=recovery
        )
        self._keep(links=self._graph.by_link("links", links, _process))

    @classmethod
    def karate(cls, infection: ByNode, recovery: ByNode) -> Self:
        """The karate club with the rates of `Switching.karate`, but each link on its own.

        Parameters
        ----------
        infection, recovery : float, array or dict
            Rates per unit of time, for all nodes or by node.

        Returns
        -------
        EdgeMarkov
            With SIS. `.replace(disease=...)` gives it another.

        Examples
        --------
        >>> EdgeMarkov.karate(infection=0.3, recovery=1).links[0, 1].mean_gap()
        10.0
        """
        club, kinds = _karate.club(), [LinkProcess.on_off(*rates) for rates in _karate.ON_OFF]
        links = {
            pair: kinds[kind] for pair, kind in zip(club.pairs, _karate.link_classes(), strict=True)
        }
        return cls(club, links, infection, recovery)

    def averaged_adjacency(self) -> sparse.csr_array:
        """The averaged network Ā: for each pair of nodes, the share of time that it is linked.

        Returns
        -------
        scipy.sparse.csr_array
            In node order.

        Examples
        --------
        >>> round(float(EdgeMarkov.karate(0.3, 1).averaged_adjacency()[0, 1]), 4)
        0.0909
        """
        kinds, kind = self._kinds
        average = self._graph.weighted(np.array([each.presence() for each in kinds])[kind])
        average.eliminate_zeros()
        return average

    def certificate(self) -> Certificate:
        """Try to prove that the epidemic dies out (Ogura and Preciado, Proposition 2).

        The proof holds when the averaged network's growth rate lies below a margin τ that
        allows for the links' fluctuations, however fast or slow. A link that can settle in
        several sets of states counts with the highest presence among them.

        Returns
        -------
        Certificate
            True if it `holds`. A disease with a latent period or several stages is refused.

        Examples
        --------
        >>> import networkx as nx
        >>> links = LinkProcess.on_off(on=1, off=1)
        >>> EdgeMarkov(nx.complete_graph(200), links, 0.007, 1).certificate()
        <Certificate: holds, since g = -0.3035 < τ = -0.2407>
        """
        return self._certificate(self.infection)

    def certified_threshold(self) -> float:
        """The uniform `infection` up to which `certificate()` holds, to six digits.

        It lies between the threshold with all links present and that of the averaged network.

        Returns
        -------
        float
            A rate of infection.

        Examples
        --------
        >>> round(EdgeMarkov.karate(0.3, 1).certified_threshold(), 2)
        0.17
        """
        self._require_one_stage("the certificate")
        kinds, kind = self._kinds
        possible = np.array([each._highest_presence() > 0 for each in kinds], float)[kind]
        low = self._linearization_on(self._graph.weighted(possible)).threshold(self._rates())
        high = self.threshold()
        while high > low * (1 + _PRECISION):
            middle = math.sqrt(low) * math.sqrt(high)
            holds = self._certificate(middle).holds
            low, high = (middle, high) if holds else (low, middle)
        return low

    def to_switching(self) -> Switching:
        """The same epidemic, with a configuration for each joint state of the links.

        Its growth rate is a proven bound, but only a handful of links fit: m on/off links make
        2^m configurations.

        Returns
        -------
        Switching
            With at most 1,024 configurations.

        Examples
        --------
        >>> model = EdgeMarkov([[0, 1, 1], [1, 0, 1], [1, 1, 0]], LinkProcess.on_off(1, 2), 1, 1)
        >>> len(model.to_switching().graphs)
        8
        """
        kinds, kind = self._kinds
        sizes = np.array([len(each.rates) for each in kinds], int)[kind]
        changing = sizes > 1
        if (digits := np.log10(sizes).sum()) > 15 or sizes.prod() > MOST_STATES:
            count = f"{sizes.prod():,}" if digits < 15 else f"about 10^{digits:.1f}"
            raise InputError(
                f"these {len(kind):,} links have {count} joint states, above the limit of "
                f"{MOST_STATES:,}: use at most 10 on/off links, or certificate()"
            )
        processes = [kinds[index] for index in kind[changing]]
        present = np.array([each._is_active[0] for each in kinds], bool)[kind]
        graphs = []
        for states in itertools.product(*(each._is_active for each in processes)):
            present[changing] = states
            graphs.append(Graph(self._graph.nodes, self._graph.links[present]))
        rates = reduce(_side_by_side, (each.rates for each in processes), np.zeros((1, 1)))
        return Switching(graphs, rates, self.infection, self.recovery, self.immune, self.disease)

    def _certificate(self, infection: float | Floats) -> Certificate:
        self._require_one_stage("the certificate")
        (kinds, kind), at_risk = self._kinds, self._unprotected()
        presence = np.array([each._highest_presence() for each in kinds])[kind]
        presence = presence * at_risk[self._graph.links].all(axis=1)
        rates = self._rates() | {"infection": np.full(len(self.nodes), infection)}

        def growth_on(weights: Floats) -> float:
            uniform = len(weights) and weights.min() == weights.max()
            if uniform and isinstance(infection, float) and isinstance(self.recovery, float):
                return (
                    infection * float(weights[0]) * self._graph.leading_eigenvalue - self.recovery
                )
            return self._linearization_on(self._graph.weighted(weights)).growth_rate(rates)

        one, other = self._graph.links.T
        variances = rates["infection"][one] * rates["infection"][other] * presence * (1 - presence)
        by_node = sum(np.bincount(end, variances, len(self.nodes)) for end in (one, other))
        counted = at_risk if at_risk.any() else ~at_risk
        return certify(
            growth_on(presence),
            growth_on(np.sign(presence)),
            float(np.max(by_node)),
            rates["infection"][counted],
            rates["recovery"][counted],
        )

    @cached_property
    def _kinds(self) -> tuple[list[LinkProcess], np.ndarray]:
        """The distinct processes, and for each link the index of its own."""
        if isinstance(self.links, LinkProcess):
            return [self.links], np.zeros(len(self._graph.links), int)
        objects = {id(each): each for each in self.links.values()}  # cheaper than hashing them all
        kinds: dict[LinkProcess, int] = {}
        index = {key: kinds.setdefault(each, len(kinds)) for key, each in objects.items()}
        return list(kinds), np.array([index[id(each)] for each in self.links.values()], int)

    def _sis_linearization(self) -> Linearization:
        return on_weights(self.averaged_adjacency())

    def _mean_adjacency(self) -> sparse.csr_array:
        return self.averaged_adjacency()

    def _same_links(self, other: Self) -> bool:
        if self._graph != other._graph:
            return False
        (kinds, kind), (other_kinds, other_kind) = self._kinds, other._kinds
        return kinds == other_kinds and np.array_equal(kind, other_kind)

    def _link_rules(self) -> Links:
        kinds, kind = self._kinds
        if not len(kind):
            return Links()
        return chained_links(
            [each._chain for each in kinds],
            kind,
            0,
            np.concatenate([each._is_active for each in kinds]),
        )


EdgeMarkovSIS = EdgeMarkov


def _process(name: str, value: Any) -> LinkProcess:
    if not isinstance(value, LinkProcess):
        raise InputError(
            f"{name} must be a LinkProcess, such as LinkProcess.on_off(on=1, off=2), "
            f"not {brief(value)}"
        )
    return value


def _side_by_side(first: Floats, second: Floats) -> Floats:
    """The rates of two independent chains, seen as one: their Kronecker sum."""
    return np.kron(first, np.eye(len(second))) + np.kron(np.eye(len(first)), second)
