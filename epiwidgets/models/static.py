"""SIS on a network that never changes: the baseline for every other model."""

from typing import Any, Self

from .._checks import ByNode
from ._numerics.linear import Linearization, on_weights
from ._on_graphs import karate as _karate
from ._on_graphs.graph import as_graph
from ._on_graphs.model import GraphModel


class StaticSIS(GraphModel):
    """SIS in continuous time on a fixed graph.

    Node i catches the disease at rate `infection[i]` from each infected neighbor, and recovers
    at rate `recovery[i]`. A rate is a number, an array in node order, or a dict by node.
    `graph` is a networkx graph or an adjacency matrix; weights and loops are ignored.

    The growth rate is λmax(BA − D), with the rates on the diagonals of B and D. It is a proven
    upper bound: below `threshold()` the epidemic is certain to die out exponentially fast.

    >>> import networkx as nx
    >>> model = StaticSIS(nx.karate_club_graph(), infection=0.3, recovery=1)
    >>> round(model.threshold(), 4)
    0.1487
    >>> model.simulate(10, runs=100, initial=1.0, seed=1).prevalence.shape
    (100, 201)
    """

    def __init__(self, graph: Any, infection: ByNode, recovery: ByNode) -> None:
        self._keep_network(as_graph("graph", graph), infection=infection, recovery=recovery)

    @classmethod
    def karate(cls, infection: ByNode, recovery: ByNode) -> Self:
        """Zachary's karate club, with all its 78 links present."""
        return cls(_karate.club(), infection, recovery)

    def _linearization(self) -> Linearization:
        return on_weights(self._graph.adjacency)
