"""The best plan for the averaged network, tried on the blinking one."""

from __future__ import annotations

import numpy as np

from ...control.allocation import allocate
from ...control.plans import rule_of_thumb
from ...models.edge_markov import EdgeMarkov
from .. import Explorer, Job, Line, Task
from .._club import DOSE, SpendingMaps, budget_slider, illness, karate_or, levers, papers_presets
from .._decay import decay_plot, show_growth, trial
from ..colors import GRAY, SIMULATION, THEORY
from ..parts._own_model import own_or
from ..parts._words import rate


def _papers_club() -> EdgeMarkov:
    switching = karate_or(None)
    return EdgeMarkov.karate(switching.infection, switching.recovery)


class BlinkingPlan(Explorer):
    """Who gets vaccine and who gets antidote. A full dose improves the mean rate by 20%."""

    def __init__(self, model: EdgeMarkov | None = None) -> None:
        figures = papers_presets(model, {"Fig. 6": {}})
        model = own_or(model, EdgeMarkov, _papers_club)
        self._levers, n = levers(model), len(model.nodes)
        self._maps = SpendingMaps(model, ("Vaccine", "Antidote"))
        self._time = np.linspace(0, 10 * illness(model), 51)
        decay = decay_plot(self._time[-1], "What the plan does", low=1e-4)
        self._equal = Line(decay, "equal shares: exp(gt)", GRAY, "dash_dotted")
        self._best = Line(decay, "best plan: exp(gt)", THEORY, "dashed")
        self._mean = Line(decay, "best plan, simulated", SIMULATION)
        super().__init__(
            "Who should be protected when links blink?",
            model,
            {"budget": budget_slider(model)},
            [*self._maps.networks.values(), decay],
            jobs=[Job(self._solve, [self._maps, self._best, self._mean])],
            presets={**figures, "A small budget": {"budget": DOSE * round(n / 4)}},
        )

    def draw(self) -> str:
        equal = rule_of_thumb(self.model, "equal", self.value("budget"), **self._levers)
        show_growth(self._equal, self._time, equal.growth_rate)
        return f"Equal shares give g = {rate(equal.growth_rate)}."

    async def _solve(self, task: Task) -> None:
        model, budget = self.model, self.value("budget")
        plan = self._plan = await task.run(lambda: allocate(model, budget, **self._levers))
        self._maps.show(plan)
        show_growth(self._best, self._time, plan.growth_rate)
        vaccine, antidote = (plan.spending[name].sum() for name in ("infection", "recovery"))
        verdict = "holds" if plan.model.certificate().holds else "is silent"
        task.say(
            f"The best plan spends {vaccine:.1f} on vaccine and {antidote:.1f} on antidote, and "
            f"gives g = {rate(plan.growth_rate)}. The certificate {verdict}."
        )
        runs = await task.run(trial, plan.model, self._time[-1], 100_000)
        self._mean.set(runs.time, runs.mean)
