"""The paper's own simulations, by its contact process."""

from __future__ import annotations

import numpy as np

from ...models.rewiring import Rewiring
from .. import Axis, Explorer, Job, Line, Plot, Points, Rule, Task, log_slider, slider
from ..colors import INK, SIMULATION, THEORY
from ._town import TOWN, fate, prevalence_axis, town_or

_UPDATES, _PAPERS_RUNS = 1_000_000, 50
_STARTS = np.linspace(0.05, 0.95, 10)

# kβ, wₛₛ, wₛᵢ, wᵢᵢ, n and the phase. The paper gives all of them only for Fig. 8.
_FIGURES = {
    "Fig. 5, SI control": (1.5, 0.5, 0.9, 0.5, 100, "extinct"),
    "Fig. 5, SS control": (1.5, 0.1, 0.5, 0.5, 100, "extinct"),
    "Fig. 6, SI control": (7, 0.5, 1, 0.5, 100, "endemic"),
    "Fig. 6, SS control": (7, 0.25, 0.5, 0.5, 100, "endemic"),
    "Fig. 7, SI control": (7, 0.05, 0.38, 0.05, 100, "bistable"),
    "Figs. 7 and 8, n = 100": (7, 0.04, 0.5, 0.5, 100, "bistable"),
    "Fig. 8, n = 500": (7, 0.04, 0.5, 0.5, 500, "bistable"),
}


class PaperExperiment(Explorer):
    """Final against initial prevalence in the contact process. A new degree keeps kβ as it is."""

    def __init__(self, model: Rewiring | None = None) -> None:
        model = town_or(model, n=100, degree=10, infection=0.7, break_ss=0.04)
        course = Plot(Axis("millions of updates", 0, 1), prevalence_axis(), "Ten runs")
        self._runs = Line(course, "contact process", SIMULATION, width=1)
        ends = Plot(
            Axis("fraction infected at first", 0, 1),
            prevalence_axis("fraction infected at the end"),
            "Where they end",
        )
        self._stable = Rule(ends, "stable", THEORY, "dashed")
        self._tipping = Rule(ends, "tipping point", THEORY, "dotted")
        self._ends = Points(ends, "one run", SIMULATION)
        self._means = Points(ends, f"mean of {_PAPERS_RUNS}", INK, "square", 110, hollow=True)
        super().__init__(
            "What does the paper's own procedure find?",
            model,
            {
                "alpha": log_slider("share of disease updates α", 0.001, 0.001, 0.1),
                "degree": slider("degree k", model.degree, 4, 20, 1),
                "n": slider("people n", model.n, 50, 500, 50),
            },
            [course, ends],
            jobs=[
                Job(self._simulate, [self._runs, self._ends]),
                Job(self._average, [self._means], button=f"Average {_PAPERS_RUNS} runs a start"),
            ],
            presets={
                name: {
                    "model": Rewiring(n, 10, spreading / 10, 1, ss, si, ii, TOWN.rewiring_rate),
                    "caption": phase,
                    "alpha": 0.01,
                    "degree": 10,
                    "n": n,
                }
                for name, (spreading, ss, si, ii, n, phase) in _FIGURES.items()
            },
        )

    @property
    def model(self) -> Rewiring:
        """The model as the controls now stand, with kβ unchanged."""
        model = super().model
        return model.replace(infection=model.infection * (self.base.degree / model.degree))

    def draw(self) -> str:
        model = self.model
        points = model.equilibria()
        self._stable.at(y=[point.prevalence for point in points if point.stable])
        self._tipping.at(x=[point.prevalence for point in points[1:] if not point.stable])
        return (
            f"kβ = {model.degree * model.infection:.3g}, wₛₛ = {model.break_ss:g}, "
            f"wₛᵢ = {model.break_si:g}, wᵢᵢ = {model.break_ii:g}. "
            f"In the mean field, {fate(model)}."
        )

    async def _simulate(self, task: Task) -> None:
        model, alpha, curves = self.model, self.value("alpha"), []
        for seed, start in enumerate(task.track(_STARTS)):
            run = await task.run(model.contact_process, _UPDATES, alpha, 1, start, seed, points=51)
            curves.append(run.mean)
            self._runs.set(run.time / 1e6, curves)
            self._ends.set(_STARTS[: len(curves)], [curve[-1] for curve in curves])
        alive = sum(curve[-1] > 0 for curve in curves)
        task.say(f"In the contact process, {alive} of {len(curves)} runs survive.")

    async def _average(self, task: Task) -> None:
        model, alpha, means = self.model, self.value("alpha"), []
        for seed, start in enumerate(task.track(_STARTS)):
            runs = await task.run(
                model.contact_process, _UPDATES, alpha, _PAPERS_RUNS, start, seed, points=2
            )
            means.append(runs.mean[-1])
            self._means.set(_STARTS[: len(means)], means)
