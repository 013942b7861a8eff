"""SIS on a network whose infected nodes cut their links."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import Any, Self

import numpy as np
from scipy import sparse

from .. import _checks
from .._checks import ByNode, Floats
from .._errors import InputError
from ._nodes import Immune
from ._numerics.linear import MOST_ENTRIES, Linearization, growth_from_offspring, in_order
from ._numerics.perron import leading_eigenvalue
from ._on_graphs import karate as _karate
from ._on_graphs.graph import as_graph
from ._on_graphs.model import GraphModel
from .disease import Disease
from .kernels._common import compact
from .kernels._links import CUT, Links

_THEORY = "the theory of LinkCutting"


class LinkCutting(GraphModel):
    """An epidemic in continuous time on a graph that adapts: the adaptive SIS model.

    Every link is present at the start, and again after a change of `graph` or `reconnecting`.
    `LinkCuttingSIS` is another name for the class.

    The growth rate is λmax of the matrix of Ogura and Preciado's Proposition 3. It is a proven
    upper bound. That matrix has a row for each p_i, the chance that node i is infected, and then
    one for each q_ij, the chance that i is infected and linked to its neighbor j. With uniform
    rates the threshold is δ(1 + ω) / λmax(A), their (19), where ω is `effective_cutting()`.

    Parameters
    ----------
    graph : networkx.Graph or matrix
        Every link that can be present. It is undirected, and weights and loops are ignored.
    infection : float, array or dict
        The rate, per unit of time, at which a node catches the disease from each infectious
        neighbor: one number, an array in node order, or a dict by node.
    recovery : float, array or dict
        The rate of recovery: one over the mean time for which a node is infectious.
    cutting : float, array or dict
        The rate at which a node cuts each of its links while it is infectious.
    reconnecting : float or dict
        The rate at which a cut link returns, whatever the health of its ends: one number, or a dict
        by link.
    immune : set or array of bool, optional
        The nodes that cannot catch the disease, as a set or as a mask in node order.
    disease : "SIS", "SIR" or Disease, default "SIS"
        What follows an infection. The theory refuses a latent period or several stages.

    Examples
    --------
    >>> model = LinkCutting.karate(infection=0.18, recovery=1, cutting=1, reconnecting=2)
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
        immune: Immune = None,
        disease: str | Disease = "SIS",
    ) -> None:
        self._keep_network(
            as_graph("graph", graph),
            immune,
            disease,
            infection=infection,
            recovery=recovery,
            cutting=cutting,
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
        """The karate club, by default with the rates from which Ogura and Preciado optimize.

        Parameters
        ----------
        infection, recovery : float, array or dict
            Rates per unit of time, for all nodes or by node.
        cutting : float, array or dict
            The rate at which a node cuts each of its links while it is infectious.
        reconnecting : float or dict
            The rate at which a cut link returns, whatever the health of its ends: one number, or a
            dict by link.

        Returns
        -------
        LinkCutting
            With SIS. `.replace(disease=...)` gives it another.

        Examples
        --------
        >>> round(LinkCutting.karate(infection=0.18, recovery=1, cutting=1).growth_rate(), 2)
        -0.1
        """
        return cls(_karate.club(), infection, recovery, cutting, reconnecting)

    def growth_rate(self) -> float:
        self._require_one_stage(_THEORY)
        rates, at_risk = self._rates(), self._unprotected()
        floor = 0.0 - float(rates["recovery"][at_risk if at_risk.any() else ~at_risk].min())
        most = float((rates["infection"] * at_risk * (self._graph.adjacency @ at_risk)).max())
        if not most:
            return floor
        return growth_from_offspring(
            lambda growth: self._offspring(self.infection, growth),
            floor,
            most,
            1e-14 * (most - floor),
        )

    def threshold(self) -> float:
        self._require_one_stage(_THEORY)
        at_risk = self._unprotected()
        if not at_risk[self._graph.links].all(axis=1).any():
            return math.inf
        return 1 / self._offspring(1.0, 0.0) if self._rates()["recovery"][at_risk].all() else 0.0

    def effective_cutting(self) -> float:
        """ω = φ / (δ + ψ), for uniform rates: cutting multiplies the threshold by 1 + ω.

        Returns
        -------
        float
            Cutting, over recovery plus reconnecting.

        Examples
        --------
        >>> LinkCutting.karate(0.18, recovery=1, cutting=1.5, reconnecting=2).effective_cutting()
        0.5
        """
        self._require_one_stage(_THEORY)
        rates = self._rates() | {"reconnecting": self._reconnecting_by_link()}
        for name in ("cutting", "recovery", "reconnecting"):
            if len(distinct := np.unique(rates[name])) > 1:
                raise InputError(
                    f"{name} runs from {distinct[0]:g} to {distinct[-1]:g}, but ω needs one value: "
                    "use threshold(), which takes any rates"
                )
        cutting = float(rates["cutting"][0])
        ending = float(rates["recovery"][0] + rates["reconnecting"].max(initial=0))
        return cutting / ending if ending else math.inf if cutting else 0.0

    def _offspring(self, infection: float | Floats, growth: float) -> float:
        """The cases that a case causes, discounted at rate `growth`.

        In an eigenvector of `matrix()` each q_ij is a known share of p_i. That leaves a matrix
        as sparse as the graph, where `matrix()` has an entry for each two links of a hub.
        """
        graph, rates = self._graph, (infection, self.recovery, self.cutting, self.reconnecting)
        if self.immune is None and all(isinstance(rate, float) for rate in rates):
            return _exposure(growth, *rates) * graph.leading_eigenvalue
        offspring, by_node = graph.adjacency.copy(), self._rates()
        source = np.repeat(np.arange(len(self.nodes)), np.diff(offspring.indptr))
        kept = self._unprotected()[source] & self._unprotected()[offspring.indices]
        offspring.data[~kept] = 0
        offspring.data[kept] = _exposure(
            growth,
            np.full(len(self.nodes), infection)[offspring.indices[kept]],
            by_node["recovery"][source[kept]],
            by_node["cutting"][source[kept]],
            self._reconnecting_by_link()[graph.link_of_entry[kept]],
        )
        return leading_eigenvalue(offspring)

    def _reconnecting_by_link(self) -> Floats:
        if isinstance(self.reconnecting, Mapping):
            return np.fromiter(self.reconnecting.values(), float)
        return np.full(len(self._graph.links), self.reconnecting)

    def _sis_linearization(self) -> Linearization:
        """First the n rows p_i, then a row q_ij for each stored entry (i, j) of the adjacency."""
        self._require_one_stage(_THEORY)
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
        return Linearization(owner, in_order(exposure[owner]), in_order(fixed), drains)

    def _same_links(self, other: Self) -> bool:
        """Cutting is a habit of the nodes, so a change in it restores no link."""
        return self._graph == other._graph and np.array_equal(
            self._reconnecting_by_link(), other._reconnecting_by_link()
        )

    def _link_rules(self) -> Links:
        rates = self._reconnecting_by_link()
        return Links(CUT, timers=len(rates), reconnecting=compact(rates)) if len(rates) else Links()


LinkCuttingSIS = LinkCutting


def _exposure(growth: float, *rates: Any) -> Any:
    """What one case passes along one link: rate × discounted length of illness × share uncut."""
    infection, recovery, cutting, reconnecting = rates
    ending = growth + recovery
    return infection / ending * ((ending + reconnecting) / (ending + reconnecting + cutting))
