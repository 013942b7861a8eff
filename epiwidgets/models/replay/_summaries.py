"""Three simpler models that stand in for a recording, each by forgetting part of it."""

from __future__ import annotations

import math

import numpy as np

from .._in_steps.ratio import RatioModel
from .._on_graphs.graph import Graph
from ..activity_driven import ActivityDriven
from ..edge_markov import EdgeMarkov
from ..link_process import LinkProcess
from ..static import Static


class Summarizable(RatioModel):
    """Each summary keeps the nodes, rates, disease and immune nodes, and counts time in steps.

    So their thresholds are in one unit: the chance that one step of contact transmits.
    """

    period: int
    _pairs: np.ndarray

    def aggregated(self) -> Static:
        """The model in which every pair that ever met is linked all the time.

        Returns
        -------
        Static
            With the same nodes, rates, disease and immune nodes. Its unit of time is one step.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> contacts = ew.Contacts([0, 1, 3], [("Ann", "Bo")] * 3)
        >>> ew.Replay(contacts, step=1, infection=0.5, recovery=0.3).aggregated().graph.edges
        EdgeView([('Ann', 'Bo')])
        """
        graph = Graph(tuple(self.nodes), self._pairs)
        return Static(graph, self.infection, self.recovery, self.immune, self.disease)

    def averaged(self) -> EdgeMarkov:
        """The model in which each link blinks at random, for the share of steps that it was seen.

        Its growth rate is that of the averaged network Ā. `allocate` can plan on it.

        Returns
        -------
        EdgeMarkov
            With the same nodes, rates, disease and immune nodes. Its unit of time is one step.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> contacts = ew.Contacts([0, 1, 3], [("Ann", "Bo")] * 3)
        >>> model = ew.Replay(contacts, step=1, infection=0.5, recovery=0.3).averaged()
        >>> model.averaged_adjacency().toarray()
        array([[0.  , 0.75],
               [0.75, 0.  ]])
        """
        nodes = tuple(self.nodes)
        codes = self._pairs @ np.array([len(nodes), 1])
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
        return EdgeMarkov(
            Graph(nodes, ends), links, self.infection, self.recovery, self.immune, self.disease
        )

    def activity_driven(self) -> ActivityDriven:
        """The model in which partners are drawn at random. It needs one rate for all nodes.

        Its activities are in proportion to the recorded ones, and scaled to give the recorded
        `mean_degree`: a recording counts each contact at both ends, the model only at one.

        Returns
        -------
        ActivityDriven
            With the same nodes, rates, disease and immune nodes. Its unit of time is one step.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> contacts = ew.Contacts([0, 1, 3], [("Ann", "Bo")] * 3)
        >>> ew.Replay(contacts, step=1, infection=0.5, recovery=0.3).activity_driven().activity
        array([0.375, 0.375])
        """
        started = self.activity * self.mean_degree / (2 * self.activity.mean())
        m = math.ceil(started.max())
        return ActivityDriven(
            started / m, m, self.infection, self.recovery, self.immune, self.disease
        )
