"""The student hands out sick pay, against the rules of thumb and the best plan."""

from __future__ import annotations

from ... import _checks
from ...control.plans import Plan, spend
from ...models.link_cutting import LinkCutting
from .. import Explorer, Job, Links, Picks, Scoreboard, ShadedNodes, Task, menu, slider
from .._club import illness
from ..colors import BLUE
from ..parts._own_model import own_or
from ._cases import TOWN_RISE, best_plan, by_rule, network_of, sick_pay, town

_ILLNESSES, _PEOPLE = 30, 16_000  # how long a run lasts, and the nodes of all runs together


class SickPay(Explorer):
    """Choose who is paid in full to cut links sooner, and see the illness that is left.

    Parameters
    ----------
    model : LinkCutting, optional
        By default a town with a choir and three shops.
    rise : float
        What full pay, at a price of 1, adds to a node's cutting rate, in recovery rates.

    Examples
    --------
    >>> SickPay().set(paid=[0, 9, 19]).board.scores["your plan"]  # doctest: +SKIP
    """

    def __init__(self, model: LinkCutting | None = None, rise: float = TOWN_RISE) -> None:
        model = own_or(model, LinkCutting, town)
        self._rise = _checks.number("rise", rise, above=True)
        n, graph = len(model.nodes), model.graph
        duration, runs = _ILLNESSES * illness(model), max(_PEOPLE // n, 20)
        network = network_of(model, "Click to pay someone")
        Links(network, opacity=0.45).show(graph)
        self._shades = ShadedNodes(network, "spent")
        least = max(n // 12, 1)
        budget = slider("budget", 2 * least, least, 4 * least, 1)
        hubs = sorted(graph, key=graph.degree, reverse=True)[:least]
        self._picks = Picks(network, "paid in full", budget, value=hubs, color=BLUE)
        rivals = {
            "equal shares": lambda: by_rule(self.model, "equal", self.value("budget"), rise),
            "by degree": lambda: by_rule(self.model, "degree", self.value("budget"), rise),
            "best plan": lambda: best_plan(self.model, self.value("budget"), rise),
        }
        self._planners = {"your plan": self._yours, **rivals}
        self.board = Scoreboard(
            lambda model: model.simulate(duration, runs, 0.25, seed=1),
            nothing=lambda: self.model,
            yours=self._yours,
            rivals=rivals,
            depends=["budget"],
            growth=True,
        )
        super().__init__(
            "Whom would you pay to stay away when ill?",
            model,
            {
                "budget": budget,
                "shown": menu("shade the map by", [*self._planners]),
                "paid": self._picks,
            },
            [network, *self.board.plots],
            jobs=[*self.board.jobs, Job(self._shade, [self._shades])],
        )

    def _yours(self) -> Plan:
        model, money = self.model, 1.0 * self._picks.mask
        return spend(model, {"cutting": money}, cutting=sick_pay(model, self._rise))

    async def _shade(self, task: Task) -> None:
        plan = await task.run(self._planners[self.value("shown")])
        self._shades.show(plan.spending["cutting"])
