"""What the four continuous-time SIS models on a graph have in common."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import networkx as nx
import numpy as np
from scipy import sparse

from ... import _checks
from ..._checks import ByNode, Floats, Seed
from .._numerics.linear import Linearization
from ..base import _MOST_RECORDS, Initial, Model
from ..kernels._common import Batch
from ..kernels._links import Links, squeezed
from ..kernels._network import Nodes, run_network
from ..results import History
from .graph import Graph

_FASTEST = 1e100  # sums of rates must stay finite
_LEVEL_POINTS = 2001
_GROUPS_AN_OCTAVE = 2  # more groups waste fewer attempts, but take longer to choose among

_whole, _real = np.empty(0, np.int32), np.empty(0)
STEADY_LINKS = Links(
    reconnecting=_real,
    timers=0,
    stride=0,
    active=np.empty(0, bool),
    origin=_whole,
    memory=_real,
    leaving=_real,
    move_starts=_whole,
    moves=_whole,
    move_odds=_real,
)


class GraphModel(Model):
    """A subclass describes its matrix and how its links behave; the rest is shared."""

    _graph: Graph  # every link that can ever be present
    infection: float | Floats
    recovery: float | Floats

    def _keep_network(self, graph: Graph, **rates: ByNode) -> None:
        checked = {
            name: _checks.by_node(name, rate, graph.nodes, 0, _FASTEST)
            for name, rate in rates.items()
        }
        self._keep(_graph=graph, nodes=graph.nodes, _rate_names=tuple(rates), **checked)

    _rate_names: tuple[str, ...]

    @property
    def graph(self) -> nx.Graph:
        """Every link that can ever be present, as a frozen networkx graph."""
        return self._graph.networkx

    def _rates(self) -> dict[str, Floats]:
        """Each rate that can differ between nodes, as an array by node."""
        return {name: np.full(len(self.nodes), getattr(self, name)) for name in self._rate_names}

    @abstractmethod
    def _linearization(self) -> Linearization: ...

    def _link_rules(self) -> Links:
        return STEADY_LINKS

    def growth_rate(self) -> float:
        """The leading eigenvalue of `matrix()`. The class says whether it is a proven bound."""
        return self._linearization().growth_rate(self._rates())

    def threshold(self) -> float:
        """The uniform `infection` at which `growth_rate()` is 0; infinite if there is none."""
        return self._linearization().threshold(self._rates())

    def matrix(self) -> sparse.csr_array:
        """The sparse matrix of the linear theory."""
        return self._linearization().matrix(self._rates())

    def history(
        self,
        duration: float,
        initial: Initial = 0.01,
        seed: Seed = None,
        *,
        points: int | None = None,
    ) -> History:
        """One run, with the state of every node and link at each recorded time."""
        batch = self._batch(self._time_grid(duration, points), 1, initial, seed, filmed=True)
        links, times = self._graph.links, len(batch.time)
        _checks.within_limit(
            "links × recorded times", len(links) * times, _MOST_RECORDS, "record fewer points"
        )
        present = np.zeros((times, len(links)), bool)
        self._fill(self._simulator(present), batch)
        return self._history(batch, (links[now] for now in present))

    def metastable_level(self, duration: float = 200.0, runs: int = 4, seed: Seed = None) -> float:
        """The number of nodes that the epidemic keeps infected, estimated by simulation.

        On a finite network every epidemic ends in the long run. So here, whenever the last case
        recovers, a node chosen at random falls ill at once. The level is the mean number of
        cases beyond that one, over the last three quarters of runs that start with everyone
        infected. It is 0 without transmission, and stays small below the threshold.
        """
        duration = _checks.number("duration", duration, above=True)
        batch = self._batch(self._time_grid(duration, _LEVEL_POINTS), runs, 1.0, seed)
        late = self._fill(self._simulator(rekindled=True), batch).prevalence[
            :, _LEVEL_POINTS // 4 :
        ]
        return float(np.rint(late * batch.n).mean() - 1)

    def _simulator(
        self, filmed: np.ndarray | None = None, *, rekindled: bool = False
    ) -> Callable[[Batch], None]:
        nodes, links = self._node_rules._replace(rekindled=rekindled), self._link_rules()
        film = np.zeros((0, 0), bool) if filmed is None else filmed
        return lambda batch: run_network(batch, nodes, links, film)

    @cached_property
    def _node_rules(self) -> Nodes:
        adjacency, rates = self._graph.adjacency, self._rates()
        starts, neighbors = adjacency.indptr, adjacency.indices
        degree = np.diff(starts)
        reach = rates["infection"].copy()  # for isolated nodes any value will do
        reach[degree > 0] = np.maximum.reduceat(
            rates["infection"][neighbors], starts[:-1][degree > 0]
        )
        cutting = rates.get("cutting", np.zeros(len(degree)))
        total = rates["recovery"] + degree * (reach + cutting)
        level = np.floor(_GROUPS_AN_OCTAVE * np.log2(np.maximum(total, np.finfo(float).tiny)))
        _, group, sizes = np.unique(level, return_inverse=True, return_counts=True)
        group_rate = np.zeros(len(sizes))
        np.maximum.at(group_rate, group, total)
        return Nodes(
            starts=starts.astype(np.uint32),
            neighbors=np.append(neighbors, 0).astype(np.uint32),
            links=np.append(self._graph.link_of_entry, 0).astype(np.uint32),
            infection=squeezed(rates["infection"]),
            recovery=squeezed(rates["recovery"]),
            cutting=squeezed(cutting),
            reach=squeezed(reach),
            group=squeezed(group.astype(np.uint16)),
            group_starts=(np.cumsum(sizes) - sizes).astype(np.uint32),
            group_rate=group_rate,
        )
