"""Three simpler models that stand in for a recording, each by forgetting part of it."""

import math
from abc import abstractmethod

import numpy as np

from .._in_steps.immunizable import Immunizable
from .._on_graphs.graph import Graph
from ..activity_driven import ActivityDriven
from ..edge_markov import EdgeMarkovSIS
from ..kernels._replay import Recording
from ..link_process import LinkProcess
from ..static import StaticSIS


class Summarizable(Immunizable):
    """Each summary keeps the nodes, the rates and the immunity, and counts time in steps.

    So their thresholds are in one unit: the chance that one step of contact transmits.
    """

    period: int

    @abstractmethod
    def _recording(self) -> Recording: ...

    def aggregated(self) -> StaticSIS:
        """The model in which every pair that ever met is linked all the time.

        >>> import epiwidgets as ew
        >>> contacts = ew.Contacts([0, 1, 3], [("Ann", "Bo")] * 3)
        >>> ew.Replay(contacts, step=1, infection=0.5, recovery=0.3).aggregated().graph.edges
        EdgeView([('Ann', 'Bo')])
        """
        graph = Graph(tuple(self.nodes), self._recording().pairs)
        return StaticSIS(graph, self.infection, self.recovery)

    def averaged(self) -> EdgeMarkovSIS:
        """The model in which each link blinks at random, for the share of steps that it was seen.

        Its growth rate is that of the averaged network Ā. `allocate` can plan on it.

        >>> import epiwidgets as ew
        >>> contacts = ew.Contacts([0, 1, 3], [("Ann", "Bo")] * 3)
        >>> model = ew.Replay(contacts, step=1, infection=0.5, recovery=0.3).averaged()
        >>> model.averaged_adjacency().toarray()
        array([[0.  , 0.75],
               [0.75, 0.  ]])
        """
        nodes = tuple(self.nodes)
        codes = self._recording().pairs @ np.array([len(nodes), 1])
        codes, steps = np.unique(codes, return_counts=True)
        ends = np.column_stack(divmod(codes, len(nodes)))
        blinking = {
            seen: LinkProcess.on_off(on=seen / self.period, off=1 - seen / self.period)
            for seen in set(steps.tolist())
        }
        links = {
            (nodes[i], nodes[j]): blinking[seen]
            for (i, j), seen in zip(ends.tolist(), steps.tolist(), strict=True)
        }
        return EdgeMarkovSIS(Graph(nodes, ends), links, self.infection, self.recovery)

    def activity_driven(self) -> ActivityDriven:
        """The model in which partners are drawn at random. It needs one rate for all nodes.

        Its activities are in proportion to the recorded ones, and scaled to give the recorded
        `mean_degree`: a recording counts each contact at both ends, the model only at one.

        >>> import epiwidgets as ew
        >>> contacts = ew.Contacts([0, 1, 3], [("Ann", "Bo")] * 3)
        >>> ew.Replay(contacts, step=1, infection=0.5, recovery=0.3).activity_driven().activity
        array([0.375, 0.375])
        """
        started = self.activity * self.mean_degree / (2 * self.activity.mean())
        m = math.ceil(started.max())
        return ActivityDriven(started / m, m, self.infection, self.recovery, self.immune)
