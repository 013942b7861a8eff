"""What the four continuous-time models on a graph have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import networkx as nx
import numpy as np
from scipy import sparse

from ... import _checks
from ..._checks import ByNode, Floats, Seed
from .._immunizable import Immunizable
from .._nodes import Immune
from .._numerics.linear import Linearization, on_weights
from ..base import _MOST_RECORDS, Camera, Changes, Initial
from ..disease import Disease
from ..kernels._blind import Tickets
from ..kernels._common import Batch
from ..kernels._links import STEADY, Links
from ..kernels._network import Nodes, run_network
from ..results import History
from .graph import Graph
from .tables import node_tables, tickets

_FASTEST = 1e100  # sums of rates must stay finite
_LEVEL_POINTS = 2001


class GraphModel(Immunizable):
    """A subclass describes its matrix for SIS and how its links behave; the rest is shared."""

    _graph: Graph  # every link that can ever be present
    infection: float | Floats
    recovery: float | Floats
    _rate_names: tuple[str, ...]

    def _keep_network(
        self, graph: Graph, immune: Immune, disease: str | Disease, **rates: ByNode
    ) -> None:
        checked = {
            name: _checks.by_node(name, rate, graph.nodes, 0, _FASTEST)
            for name, rate in rates.items()
        }
        self._keep(_graph=graph, nodes=graph.nodes, _rate_names=tuple(rates), **checked)
        self._keep_immune(immune)
        self._keep_disease(disease)

    @property
    def graph(self) -> nx.Graph:
        """Every link that can ever be present, as a frozen networkx graph."""
        return self._graph.networkx

    def _rates(self) -> dict[str, Floats]:
        """Each rate that can differ between nodes, as an array by node."""
        return {name: np.full(len(self.nodes), getattr(self, name)) for name in self._rate_names}

    @abstractmethod
    def _sis_linearization(self) -> Linearization:
        """The theory for SIS, with no node immune."""

    def _linearization(self) -> Linearization:
        return self._for_disease(self._sis_linearization())

    def _linearization_on(self, adjacency: sparse.csr_array) -> Linearization:
        """The theory for this disease and these immune nodes, on a network that stays fixed."""
        return self._for_disease(on_weights(adjacency))

    def _for_disease(self, linear: Linearization) -> Linearization:
        if self.immune is not None:
            linear = linear.among(~self.immune)
        return linear.in_stages(self._illness.latent, self._illness.stages)

    def _mean_adjacency(self) -> sparse.csr_array:
        """Each link's weight × the share of time that it is present, while no one is ill."""
        return self._graph.weighted_adjacency

    def _contacts_within(self, window: int, rng: np.random.Generator) -> np.ndarray:
        return np.column_stack(sparse.triu(self._mean_adjacency()).nonzero())

    def _link_rules(self) -> Links:
        return Links()

    def _link_count(self) -> int:
        return len(self._graph.links)

    def _link_timers(self) -> int:
        return self._tables[2].timers

    def growth_rate(self) -> float:
        return self._linearization().growth_rate(self._rates())

    def threshold(self) -> float:
        return self._linearization().threshold(self._rates())

    def matrix(self) -> sparse.csr_array:
        """The matrix of the linear theory, whose leading eigenvalue is `growth_rate()`.

        Returns
        -------
        scipy.sparse.csr_array
            For SIS, the matrix that the model's class describes. A `Disease` has a block of such
            rows for each latent stage, and then for each infectious one. Immune nodes have none.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> ew.Static([[0, 1], [1, 0]], infection=0.5, recovery=2).matrix().toarray()
        array([[-2. ,  0.5],
               [ 0.5, -2. ]])
        """
        return self._linearization().matrix(self._rates())

    def history(
        self,
        duration: float,
        initial: Initial = 0.01,
        seed: Seed = None,
        *,
        points: int | None = None,
        changes: Changes = None,
    ) -> History:
        """One run, with the state of every node and link at each recorded time.

        It is the first run that `simulate` gives for the same seed. Only where links follow a
        chain of three or more states can it be another run of the same law.

        Parameters
        ----------
        duration : float
            In the unit of time that the rates use.
        initial : float or list, default 0.01
            Who is infectious at first: a list of nodes, or a fraction of all nodes.
        seed : int or numpy.random.Generator, optional
            Fixes the run.
        points : int, optional
            How many evenly spaced times to record, 201 by default.
        changes : dict, optional
            From a time to the model that holds from then on, as in `simulate`.

        Returns
        -------
        History

        Examples
        --------
        >>> import epiwidgets as ew
        >>> history = ew.Static.karate(infection=2, recovery=0).history(20, initial=[0], seed=1)
        >>> history.infected.shape, len(history.transmissions)
        ((201, 34), 33)
        """
        return self._film(self._time_grid(duration, points), initial, seed, changes)

    def metastable_level(self, duration: float = 200.0, runs: int = 4, seed: Seed = None) -> float:
        """The number of nodes that an SIS epidemic keeps infected, estimated by simulation.

        On a finite network every epidemic ends in the long run. So here, whenever the last case
        recovers, a node chosen at random falls ill at once.

        Parameters
        ----------
        duration : float, default 200
            Of each run, in the unit of time that the rates use.
        runs : int, default 4
            How many. Each starts with everyone infected who is not immune.
        seed : int or numpy.random.Generator, optional
            Fixes the result.

        Returns
        -------
        float
            The mean number of cases beyond the one kept alive, over the last three quarters of
            the runs. It is 0 without transmission, and stays small below the threshold.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> round(ew.Static.karate(infection=1, recovery=1).metastable_level(runs=40, seed=1))
        24
        """
        self._require_sis("metastable_level()")
        duration = _checks.number("duration", duration, above=True)
        batch = self._batch(self._time_grid(duration, _LEVEL_POINTS), runs, 1.0, seed)
        prevalence = self._fill(self._simulator(keeps_alive=True), batch).prevalence
        return max(float(np.rint(prevalence[:, _LEVEL_POINTS // 4 :] * batch.n).mean() - 1), 0.0)

    def _camera(self, frames: range) -> Camera:
        links = self._graph.links
        if self._tables[2].mode == STEADY:
            return self._simulator(), lambda: [links] * len(frames)
        _checks.within_limit(
            "links × recorded times", len(links) * frames.stop, _MOST_RECORDS, "record fewer points"
        )
        present = np.zeros((len(frames), len(links)), bool)
        return self._simulator(present), lambda: (links[now] for now in present)

    def _simulator(
        self, filmed: np.ndarray | None = None, *, keeps_alive: bool = False
    ) -> Callable[[Batch], None]:
        nodes, blind, links = self._tables
        if keeps_alive:  # only the lists show when the last case recovers
            nodes, blind = nodes._replace(keeps_alive=True), Tickets()
        course, film = self._illness._course, np.zeros((0, 0), bool) if filmed is None else filmed
        return lambda batch: run_network(batch, course, nodes, blind, links, film)

    @cached_property
    def _tables(self) -> tuple[Nodes, Tickets, Links]:
        rates, links = self._rates(), self._link_rules()
        rates["infection"] *= self._unprotected()
        given = self._graph, rates, self._illness._course
        return node_tables(*given), tickets(*given) if links.mode == STEADY else Tickets(), links
