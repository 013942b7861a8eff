"""An epidemic on a network that never changes: the baseline for every other model."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Self

from .._checks import ByNode
from ._nodes import Immune
from ._numerics.linear import Linearization, on_weights
from ._on_graphs import karate as _karate
from ._on_graphs.graph import as_graph
from ._on_graphs.model import GraphModel
from .disease import Disease


class Static(GraphModel):
    """An epidemic in continuous time on a fixed graph. `StaticSIS` is another name for it.

    For SIS the growth rate is λmax(BA − D), with the rates on the diagonals of B and D and the
    weights in A. For any disease it is a proven upper bound: below `threshold()` the epidemic is
    certain to die out exponentially fast.

    Parameters
    ----------
    graph : networkx.Graph or matrix
        Undirected; loops are ignored. A pandas adjacency matrix keeps its labels as the nodes.
    infection : float, array or dict
        The rate, per unit of time, at which a node catches the disease from each infectious
        neighbor: one number, an array in node order, or a dict by node.
    recovery : float, array or dict
        The rate of recovery: one over the mean time for which a node is infectious.
    immune : set or array of bool, optional
        The nodes that cannot catch the disease, as a set or as a mask in node order.
    disease : "SIS", "SIR" or Disease, default "SIS"
        What follows an infection.
    weight : str, optional
        The link attribute that multiplies the rate of infection. A matrix's entries are its
        "weight". By default every link counts as 1.

    Examples
    --------
    >>> import networkx as nx
    >>> model = Static(nx.karate_club_graph(), infection=0.3, recovery=1)
    >>> round(model.threshold(), 4)
    0.1487
    >>> model.simulate(10, runs=100, initial=1.0, seed=1).prevalence.shape
    (100, 201)
    >>> round(Static(nx.karate_club_graph(), 0.3, 1, weight="weight").threshold(), 4)
    0.0461
    """

    weight: Hashable | None

    def __init__(
        self,
        graph: Any,
        infection: ByNode,
        recovery: ByNode,
        immune: Immune = None,
        disease: str | Disease = "SIS",
        weight: Hashable | None = None,
    ) -> None:
        graph = as_graph("graph", graph, weight)
        self._keep_network(graph, immune, disease, infection=infection, recovery=recovery)
        self._keep(weight=weight)

    @classmethod
    def karate(cls, infection: ByNode, recovery: ByNode) -> Self:
        """Zachary's karate club, with all its 78 links present and no weights.

        Parameters
        ----------
        infection, recovery : float, array or dict
            Rates per unit of time, for all nodes or by node.

        Returns
        -------
        Static
            With SIS. `.replace(disease=...)` gives it another.

        Examples
        --------
        >>> Static.karate(infection=0.3, recovery=1)
        Static(graph=<34 nodes, 78 links>, infection=0.3, recovery=1, disease='SIS')
        """
        return cls(_karate.club(), infection, recovery)

    def _sis_linearization(self) -> Linearization:
        return on_weights(self._graph.weighted_adjacency)


StaticSIS = Static
