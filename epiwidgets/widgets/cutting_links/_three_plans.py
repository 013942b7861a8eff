"""The plans of the switching, blinking and cutting models, side by side."""

from __future__ import annotations

import networkx as nx
import numpy as np

from ...models.edge_markov import EdgeMarkov
from ...models.link_cutting import LinkCutting
from ...models.link_process import LinkProcess
from ...models.switching import Switching
from .. import Explorer, Job, Nodes, Task, slider
from .._club import RECOVERY, budget_slider, karate_or, papers_presets, spending_map
from ..colors import PURPLE
from ..parts._network import arrange
from ._cases import best_plan, club_or


def _other_models(model: LinkCutting) -> tuple[Switching, EdgeMarkov]:
    """The same graph in the settings of lessons 4 and 5."""
    club = karate_or(None)
    if nx.utils.graphs_equal(model.graph, club.graph):
        return club, EdgeMarkov.karate(club.infection, RECOVERY)
    link = LinkProcess.on_off(on=0.1, off=1)
    switching = Switching([model.graph, nx.Graph()], link.rates, 0, RECOVERY)
    infection = switching.threshold()
    return (
        switching.replace(infection=infection),
        EdgeMarkov(model.graph, link, infection, RECOVERY),
    )


class ThreePlans(Explorer):
    """Each node's total spending under the switching, blinking and cutting models.

    On a graph other than the karate club, all links appear at rate 0.1 and vanish at rate 1:
    together in the switching model, and each on its own in the blinking one.
    """

    _TITLES = ("Switching (lesson 4)", "Blinking (lesson 5)", "Cutting (this lesson)")

    def __init__(self, model: LinkCutting | None = None) -> None:
        chosen = 19 if model is None else 0
        figures = papers_presets(model, {"Fig. 10": {}})
        model = club_or(model)
        self._models, n = (*_other_models(model), model), len(model.nodes)
        places = arrange(model.graph)
        self._maps = [spending_map(model, places, title) for title in self._TITLES]
        self._rings = []
        for shades in self._maps:
            self._rings.append(Nodes(shades.plot, "your member", PURPLE, scale=3.4, hollow=True))
            shades.plot.on_node_click(lambda node: self.move(node=node))
        super().__init__(
            "Do the three models protect the same people?",
            model,
            {
                "node": slider("member (or click one)", chosen, 0, n - 1, 1),
                "budget": budget_slider(model),
            },
            [shades.plot for shades in self._maps],
            jobs=[Job(self._solve, self._maps, depends=["budget"])],
            presets={**figures, "A small budget": {"budget": float(max(n // 8, 1))}},
        )

    def draw(self) -> str:
        position = self.value("node")
        for ring in self._rings:
            ring.show([position])
        if (task := self.jobs[0].task) and self.jobs[0].state == "done":
            self._quote(task)
        node = self.model.nodes[position]
        return f"Member {node} has degree {self.model.graph.degree[node]}."

    def _quote(self, task: Task) -> None:
        first, second, third = (shades.value[self.value("node")] for shades in self._maps)
        task.say(
            f"They get {first:.1f} when the network switches, {second:.1f} when links blink, "
            f"and {third:.1f} when the sick cut them. Full pay is 1."
        )

    async def _solve(self, task: Task) -> None:
        budget = float(self.value("budget"))
        quickest_first = [*zip(self._models, self._maps, strict=True)][::-1]
        for model, shades in task.track(quickest_first):
            plan = await task.run(best_plan, model, budget)
            # A student's copy of the club may list its members in another order.
            totals = np.sum([*plan.spending.values()], axis=0)
            money = dict(zip(model.nodes, totals, strict=True))
            shades.show([money[node] for node in self.base.nodes])
        self._quote(task)
