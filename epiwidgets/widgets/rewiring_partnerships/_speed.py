"""From slow rewiring to fast: when the mean field can be trusted."""

from __future__ import annotations

import numpy as np

from ...models.rewiring import Rewiring
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, log_slider, slider
from ..colors import GREEN, SIMULATION, THEORY
from ._town import DURATION, SS_LABEL, both, course_plot, prevalence_axis, show_runs, town_or

_STARTS = (0.2, 0.9)
_SOLVED_RATES = np.geomspace(1, 10_000, 33)
_SIMULATED_RATES = (1, 3, 10, 30, 100, 300, 1000)


def _pair_ends(model: Rewiring) -> list[list[float]]:
    trials = [model.replace(rewiring_rate=rate) for rate in _SOLVED_RATES]
    return [
        [trial.pair_approximation(DURATION, start, points=2).prevalence[-1] for trial in trials]
        for start in _STARTS
    ]


class RewiringSpeed(Explorer):
    """The mean field, the pair equations and exact simulation, at each rewiring rate."""

    def __init__(self, model: Rewiring | None = None) -> None:
        model = town_or(model, break_ss=0.04, rewiring_rate=10)
        course = course_plot("At this rate")
        self._runs = Line(course, "simulated runs", SIMULATION, width=1.2)
        self._pairs = Line(course, "pair equations", GREEN, "dash_dotted", 2.5)
        self._mean_field = Line(course, "mean field", THEORY, "dashed")
        scan = Plot(
            Axis("rewiring rate r", 0.8, 1.6 * _SOLVED_RATES[-1], log=True),
            prevalence_axis(f"fraction infected at t = {DURATION}"),
            "At every rate",
        )
        self._run_ends = [
            Points(scan, f"run from {start:.0%}", SIMULATION, marker, 60, hollow=start > 0.5)
            for start, marker in zip(_STARTS, ("triangle-down", "circle"), strict=True)
        ]
        self._pair_ends = Line(scan, "pair equations", GREEN, "dash_dotted", 2.5)
        self._limits = Rule(scan, "mean field", THEORY, "dashed")
        self._here = Cursor(scan, "_your rate")
        super().__init__(
            "How fast is fast enough for the mean field?",
            model,
            {
                "rewiring_rate": log_slider(
                    "rewiring rate r", model.rewiring_rate or 1, 1, 10**3.5
                ),
                "break_ss": slider(SS_LABEL, model.break_ss, 0.01, 0.5, 0.01),
            },
            [course, scan],
            jobs=[
                Job(self._simulate, [self._runs]),
                Job(self._scan, [self._pair_ends, *self._run_ends], depends=["break_ss"]),
            ],
        )

    def draw(self) -> str:
        model = self.model
        ends = []
        for line, solve in (
            (self._mean_field, model.mean_field),
            (self._pairs, model.pair_approximation),
        ):
            paths = [solve(DURATION, start, points=101) for start in _STARTS]
            line.set(paths[0].time, [path.prevalence for path in paths])
            ends.append([path.prevalence[-1] for path in paths])
        self._limits.at(y=ends[0])
        self._here.at(x=model.rewiring_rate)
        rate = float(f"{model.rewiring_rate:.3g}")  # as the slider shows it
        return (
            f"From {both(_STARTS)} infected, the mean field reaches {both(ends[0])}. "
            f"At r = {rate:,g}, the pair equations reach {both(ends[1])}."
        )

    async def _simulate(self, task: Task) -> None:
        ends = await show_runs(task, self._runs, self.model, _STARTS)
        task.say(f"The runs reach {both(ends)}.")

    async def _scan(self, task: Task) -> None:
        model, ends = self.model, [list[float]() for _ in _STARTS]
        self._pair_ends.set(_SOLVED_RATES, await task.run(_pair_ends, model))
        for seed, rate in enumerate(task.track(_SIMULATED_RATES)):
            trial = model.replace(rewiring_rate=rate)
            for start, points, found in zip(_STARTS, self._run_ends, ends, strict=True):
                run = await task.run(trial.simulate, DURATION, 1, start, seed, points=2)
                found.append(run.mean[-1])
                points.set(_SIMULATED_RATES[: len(found)], found)
