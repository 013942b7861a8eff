"""Who should be paid to cut links."""

from __future__ import annotations

import numpy as np

from ...models.link_cutting import LinkCutting
from .. import Explorer, Job, Line, Task
from .._club import budget_slider, illness, papers_presets, spending_map
from .._decay import decay_plot, show_growth, trial
from ..colors import GRAY, SIMULATION, THEORY
from ..parts._network import arrange
from ..parts._words import rate
from ._cases import best_plan, by_rule, club_or


class CuttingPlan(Explorer):
    """The cutting rates that buy the least growth rate, in theory and in simulation."""

    def __init__(self, model: LinkCutting | None = None) -> None:
        figures = papers_presets(model, {"Fig. 9": {}})
        model = club_or(model)
        n = len(model.nodes)
        self._shades = spending_map(model, arrange(model.graph), "The best plan")
        self._time = np.linspace(0, 12 * illness(model), 49)
        decay = decay_plot(self._time[-1], "What the plan does")
        self._equal_slope = Line(decay, "equal shares: exp(gt)", GRAY, "dash_dotted")
        self._equal_mean = Line(decay, "equal shares, simulated", GRAY, width=1.5)
        self._best_slope = Line(decay, "best plan: exp(gt)", THEORY, "dashed")
        self._best_mean = Line(decay, "best plan, simulated", SIMULATION, width=3)
        fills = [self._shades, self._best_slope, self._best_mean, self._equal_mean]
        super().__init__(
            "Who should be paid to cut links sooner?",
            model,
            {"budget": budget_slider(model)},
            [self._shades.plot, decay],
            jobs=[Job(self._solve, fills)],
            presets={**figures, "A small budget": {"budget": float(max(n // 8, 1))}},
        )

    def draw(self) -> str:
        model = self.model
        equal = by_rule(model, "equal", self.value("budget"))
        show_growth(self._equal_slope, self._time, equal.growth_rate)
        return (
            f"With no money g = {rate(model.growth_rate(), 3)}, and equal shares give "
            f"{rate(equal.growth_rate, 3)}."
        )

    async def _solve(self, task: Task) -> None:
        model, budget = self.model, self.value("budget")
        best = await task.run(best_plan, model, budget)
        self._shades.show(money := best.spending["cutting"])
        show_growth(self._best_slope, self._time, best.growth_rate)
        task.say(
            f"The best plan gives {rate(best.growth_rate, 3)}. Members paid in full: "
            f"{np.sum(money > 0.99)}. Not paid at all: {np.sum(money < 0.005)}."
        )
        equal = by_rule(model, "equal", budget)
        for plan, line in (best, self._best_mean), (equal, self._equal_mean):
            runs = await task.run(trial, plan.model, self._time[-1], 150_000, len(self._time))
            line.set(runs.time, runs.mean)
