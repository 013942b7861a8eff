"""Four plans for one budget, in theory and in simulation."""

from __future__ import annotations

import numpy as np

from ...control.plans import Plan
from ...models.switching import Switching
from .. import Axis, Explorer, Job, Line, Plot, Points, Rule, Strokes, Task, menu
from .._club import SpendingMaps, budget_slider, illness, karate_or, papers_presets
from .._decay import decay_plot, measured_decay, trial
from ..colors import GRAY, GREEN, ORANGE, PURPLE, SIMULATION, THEORY
from ..parts._jobs import Clearable
from ..parts._words import rate
from ._cases import RIVALS, rival, strength_slider

_CASES = 200_000
_TITLES = "Vaccine", "Antidote"
_ROWS = 3, 2, 1, 0
_STYLES = ((GRAY, "dotted"), (GREEN, "dash_dotted"), (ORANGE, "solid"), (PURPLE, "dashed"))


class ComparePlans(Explorer):
    """Who gets what under each plan (Table 1), and how the plans fare."""

    def __init__(self, model: Switching | None = None) -> None:
        table = {"Table 1, switching": {}, "Table 1, static": {"plan": "static plan"}}
        figures = papers_presets(model, table)
        model = karate_or(model)
        self._maps = SpendingMaps(model, _TITLES)
        scores = Plot(Axis("growth rate g"), Axis("", names=RIVALS[::-1]), "Further left is better")
        Rule(scores, "", GRAY, width=1).at(x=0)
        self._bounds = Points(scores, "theory", THEORY, "diamond", 110)
        self._errors = Strokes(scores, "", SIMULATION)
        self._slopes = Points(scores, "simulations ± 2 standard errors", SIMULATION)
        self._duration = 5 * illness(model)
        course = decay_plot(self._duration, "Simulation: all start infected", low=None, high=1)
        self._curves = [Line(course, n, *style) for n, style in zip(RIVALS, _STYLES, strict=True)]
        self._plans = dict[str, Plan]()
        fills: list[Clearable] = [self._plans, self._errors, self._slopes, *self._curves]
        super().__init__(
            "Whom does each plan protect, and does it pay off?",
            model,
            {
                "budget": budget_slider(model),
                "strength": strength_slider(),
                "plan": menu("plan shown on the network", RIVALS, "best plan"),
            },
            [*self._maps.networks.values(), scores, course],
            jobs=[Job(self._test, fills, depends=["budget", "strength"])],
            presets={
                **figures,
                "Worse disease, stronger doses": {
                    "model": model.replace(infection=5 * model.infection),
                    "budget": max(len(model.nodes) // 4, 1),
                    "strength": 0.9,
                },
            },
        )

    def draw(self) -> str:
        model, budget, strength = self.model, self.value("budget"), self.value("strength")
        for name in RIVALS[:2]:  # the rules of thumb need no solver
            self._plans[name] = rival(name, model, budget, strength)
        self._show()
        return f"Here β = {np.mean(model.infection):.3g}, and the budget is {budget:g}."

    def _show(self) -> None:
        known = [self._plans[name].growth_rate for name in RIVALS if name in self._plans]
        self._bounds.set(known, _ROWS[: len(known)])
        if plan := self._plans.get(self.value("plan")):
            self._maps.show(plan)
        else:
            self._maps.clear()
        for name, title in zip(self._maps.networks, _TITLES, strict=True):
            spent = f"{plan.spending[name].sum():.1f} in all" if plan else "solving…"
            self._maps.networks[name].retitle(f"{title}, {self.value('plan')}: {spent}")

    async def _test(self, task: Task) -> None:
        setting = self.model, self.value("budget"), self.value("strength")
        found = []
        for name, curve in task.track(zip(RIVALS, self._curves, strict=True)):
            self._plans[name] = plan = await task.run(rival, name, *setting)
            self._show()
            runs = await task.run(trial, plan.model, self._duration, _CASES)
            curve.set(runs.time, runs.mean)
            found.append(measured_decay(runs))
            rows, (slopes, errors) = _ROWS[: len(found)], np.transpose(found)
            self._slopes.set(slopes, rows)
            self._errors.level(rows, slopes - errors, slopes + errors)
        rates = ", ".join(f"{name} {rate(self._plans[name].growth_rate)}" for name in RIVALS)
        task.say(f"Growth rates in theory: {rates}.")
