"""Hand out vaccines against an epidemic that would last, and see the illness that is left."""

from __future__ import annotations

from functools import lru_cache, partial

import numpy as np

from ... import _checks
from ...control.allocation import allocate
from ...control.levers import Lever
from ...control.plans import Plan, rule_of_thumb, spend
from ...models.switching import Switching
from .. import Explorer, Job, Picks, Scoreboard, ShadedNodes, Task, slider, switch
from .._club import RECOVERY, clustered_network, illness, karate_or, papers_presets
from .._decay import late_prevalence
from ..colors import INK
from ..parts._own_model import own_or

_RULES = {"equal shares": "equal", "by degree": "degree", "best plan": ""}
_ILLNESSES = 15
_CASES = 13_600  # at the start of all runs together: 400 runs of the club


def _busy_club() -> Switching:
    club = Switching.karate(0.5, RECOVERY)
    return club.replace(rates=10 * club.rates)


@lru_cache(maxsize=16)
def _rival(rule: str, model: Switching, doses: int, vaccine: Lever) -> Plan:
    if rule:
        return rule_of_thumb(model, rule, doses, infection=vaccine)
    return allocate(model, doses, infection=vaccine)


class ProtectTheClub(Explorer):
    """Give out doses of vaccine, and compare the simulated illness with that under other plans."""

    def __init__(self, model: Switching | None = None) -> None:
        paper = {"model": karate_or(None), "doses": 17, "strength": 0.2}
        presets = papers_presets(model, {"The paper's club and vaccine": paper})
        model = own_or(model, Switching, _busy_club)
        n, duration = len(model.nodes), _ILLNESSES * illness(model)
        _checks.number("infection (its mean)", np.mean(model.infection), above=True)
        self._yours, self._best = (
            ShadedNodes(clustered_network(model, title), "dose")
            for title in ("Your plan: click to vaccinate", "The best plan")
        )
        doses = slider("doses", min(6, n), 1, min(17, max(n, 2)), 1)
        busiest = max(model.nodes, key=model.graph.degree)
        self._picks = Picks(self._yours.plot, "vaccinated", doses, value=[busiest], color=INK)
        self.board = Scoreboard(
            lambda treated: treated.simulate(duration, max(_CASES // n, 20), 1.0, seed=1),
            nothing=lambda: self.model,
            yours=lambda: self.plan,
            rivals={name: partial(self._plan_by, rule) for name, rule in _RULES.items()},
            depends=["doses", "strength"],
            illness=late_prevalence,
            label=f"share ill from t = {duration / 2:.3g} to {duration:.3g}",
            growth=True,
        )
        super().__init__(
            "Who should get the vaccine?",
            model,
            {
                "doses": doses,
                "strength": slider("a full dose lowers β by", 0.95, 0.1, 0.95, 0.05, percent=True),
                "reveal": switch("show the best plan's doses", False),
                "vaccinated": self._picks,
            },
            [self._yours.plot, self._best.plot, *self.board.plots],
            jobs=[
                *self.board.jobs,
                Job(self._reveal, [self._best], depends=["doses", "strength", "reveal"]),
            ],
            presets=presets,
        )
        self.board.jobs[0].depends = ["vaccinated", "strength"]

    @property
    def plan(self) -> Plan:
        """Your plan: a full dose for each member whom you have picked."""
        doses = {"infection": self._picks.mask.astype(float)}
        return spend(self.model, doses, infection=self._vaccine())

    def _vaccine(self) -> Lever:
        return Lever((1 - self.value("strength")) * np.mean(self.model.infection), 1, 0.1)

    def _plan_by(self, rule: str) -> Plan:
        return _rival(rule, self.model, self.value("doses"), self._vaccine())

    def draw(self) -> str:
        self._yours.show(self._picks.mask)
        self._best.plot.retitle("The best plan" + ("" if self.value("reveal") else " (hidden)"))
        return ""

    async def _reveal(self, task: Task) -> None:
        doses = np.zeros(len(self.model.nodes))
        if self.value("reveal"):
            doses = (await task.run(self._plan_by, _RULES["best plan"])).spending["infection"]
        self._best.show(doses)
