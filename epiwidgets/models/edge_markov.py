"""SIS on a network whose links come and go independently of one another."""

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any, Self

import networkx as nx
import numpy as np
from scipy import sparse

from .._checks import ByNode, brief
from .._errors import InputError
from . import _karate
from ._chain import chained_links
from ._graph import as_graph
from ._linear import Linearization, on_weights
from ._network_sis import STEADY_LINKS, NetworkSIS
from .kernels._network import Links
from .link_process import LinkProcess


class EdgeMarkovSIS(NetworkSIS):
    """SIS in continuous time on a graph whose links each follow their own Markov chain.

    `links` is one `LinkProcess`, of which every link runs an independent copy, or a dict from
    each link `(u, v)` to one. The other arguments are as in `StaticSIS`.

    The growth rate is λmax(BĀ − D), that of the averaged network Ā. It is an optimistic
    approximation, not a bound: only `certificate()` can prove that the epidemic dies out.

    >>> model = EdgeMarkovSIS.karate(infection=0.3, recovery=1)
    >>> round(model.threshold(), 4)
    1.8746
    """

    links: LinkProcess | Mapping[tuple[Hashable, Hashable], LinkProcess]

    def __init__(
        self,
        graph: Any,
        links: LinkProcess | Mapping[Any, LinkProcess],
        infection: ByNode,
        recovery: ByNode,
    ) -> None:
        self._keep_network(as_graph("graph", graph), infection=infection, recovery=recovery)
        self._keep(links=self._graph.by_link("links", links, _process))

    @classmethod
    def karate(cls, infection: ByNode, recovery: ByNode) -> Self:
        """The karate club with the rates of `SwitchingSIS.karate`, but each link on its own."""
        club, kinds = _karate.club(), [LinkProcess.on_off(*rates) for rates in _karate.ON_OFF]
        links = {
            pair: kinds[kind] for pair, kind in zip(club.pairs, _karate.link_classes(), strict=True)
        }
        return cls(club, links, infection, recovery)

    @property
    def graph(self) -> nx.Graph:
        """Every link that can be present, as a frozen networkx graph."""
        return self._graph.networkx

    def averaged_adjacency(self) -> sparse.csr_array:
        """The averaged network Ā: for each pair of nodes, the share of time that it is linked."""
        kinds, kind = self._kinds
        average = self._graph.weighted(np.array([each.presence() for each in kinds])[kind])
        average.eliminate_zeros()
        return average

    @cached_property
    def _kinds(self) -> tuple[list[LinkProcess], np.ndarray]:
        """The distinct processes, and for each link the index of its own."""
        if isinstance(self.links, LinkProcess):
            return [self.links], np.zeros(len(self._graph.links), int)
        objects = {id(each): each for each in self.links.values()}  # cheaper than hashing them all
        kinds: dict[LinkProcess, int] = {}
        index = {key: kinds.setdefault(each, len(kinds)) for key, each in objects.items()}
        return list(kinds), np.array([index[id(each)] for each in self.links.values()], int)

    def _linearization(self) -> Linearization:
        return on_weights(self.averaged_adjacency())

    def _link_rules(self) -> Links:
        kinds, kind = self._kinds
        if not len(kind):
            return STEADY_LINKS
        return chained_links(
            [each._chain for each in kinds],
            kind,
            np.arange(len(kind)),
            np.zeros(len(kind)),
            np.concatenate([each._is_active for each in kinds]),
        )


def _process(name: str, value: Any) -> LinkProcess:
    if not isinstance(value, LinkProcess):
        raise InputError(
            f"{name} must be a LinkProcess, such as LinkProcess.on_off(on=1, off=2), "
            f"not {brief(value)}"
        )
    return value
