"""Pay a town for two habits, against an epidemic that would last."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ...control.allocation import allocate
from ...control.plans import Plan, rule_of_thumb, spend
from ...models.distancing import Distancing
from ...models.power_law import PowerLaw
from .. import Explorer, Scoreboard, slider
from .._club import papers_presets
from .._decay import late_prevalence
from ..parts._own_model import own_or
from ._cases import SHAPE, habit_lever, paper_case

_STEPS = 200


class PayTheTown(Explorer):
    """Split a budget between the two habits, and compare the simulated illness with other plans'.

    Plans start from no distancing.
    """

    def __init__(self, model: Distancing | None = None) -> None:
        paper = {"budget": 62.5, "lowest_adaptation": 0.8, "lowest_acceptance": 0.2}
        presets = papers_presets(
            model, {"The paper's town": {"model": paper_case(2, 50, 0.07), **paper}}
        )
        model = own_or(
            model, Distancing, lambda: Distancing(PowerLaw(2.2, 0.01).typical(250), 3, 0.5, 0.07)
        ).replace(adaptation=1.0, acceptance=1.0)
        n = len(model.nodes)
        few = max(round(0.24 * n), 1)
        offer = {
            "budget": slider("budget", n / 5, 0, n / 2, n / 100),
            "lowest_adaptation": slider("lowest adaptation χ", 0.1, 0.1, 0.9, 0.05),
            "lowest_acceptance": slider("lowest acceptance π", 0.1, 0.1, 0.9, 0.05),
        }
        self.board = Scoreboard(
            lambda town: town.simulate(_STEPS, int(np.clip(75_000 // n, 10, 300)), 0.2, seed=1),
            nothing=lambda: self.model,
            yours=lambda: self.plan,
            rivals={
                "equal shares": partial(self._rival, rule_of_thumb, rule="equal"),
                "by activity": partial(self._rival, rule_of_thumb, rule="activity"),
                "printed optimum": partial(self._rival, allocate, form="paper"),
                "best plan": partial(self._rival, allocate),
            },
            depends=list(offer),
            illness=late_prevalence,
            label=f"share ill in steps {_STEPS // 2} to {_STEPS}",
            growth=True,
            time_label="step t",
        )
        super().__init__(
            "Whom do you pay, and for which habit?",
            model,
            {
                "home": slider("money for staying home", 0, 0, 1, 0.05, percent=True),
                "stayers": slider("most active paid to stay home", few, 1, n, 1),
                "refusers": slider("most active paid to refuse visits", few, 1, n, 1),
                **offer,
            },
            self.board.plots,
            jobs=self.board.jobs,
            presets=presets,
        )

    @property
    def plan(self) -> Plan:
        """Your plan: each habit's money is shared equally, as far as those paid can use it."""
        model, levers, home = self.model, self._levers(), self.value("home")
        rank = np.argsort(np.argsort(-model.activity, kind="stable"))
        spending = {}
        for name, share, paid in (
            ("adaptation", home, self.value("stayers")),
            ("acceptance", 1 - home, self.value("refusers")),
        ):
            each = min(share * self.value("budget") / paid, levers[name].price)
            spending[name] = np.where(rank < paid, each, 0)
        return spend(model, spending, **levers)

    def _levers(self) -> dict[str, Any]:
        habits = "adaptation", "acceptance"
        return {name: habit_lever(self.value(f"lowest_{name}"), SHAPE) for name in habits}

    def _rival(self, planner: Any, **how: str) -> Plan:
        return planner(self.model, budget=self.value("budget"), **how, **self._levers())

    def draw(self) -> str:
        left = self.value("budget") - self.plan.cost
        return f"{left:.3g} is unspent: those whom you pay can do no more." if left > 1e-6 else ""
