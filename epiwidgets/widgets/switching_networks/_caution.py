"""The guarantee against simulation."""

from __future__ import annotations

import numpy as np

from ...models.switching import Switching
from .. import Axis, Cursor, Job, Line, Plot, Points, Rule, Task, log_slider
from .._club import illness, karate_or
from ..colors import GRAY, PURPLE, SIMULATION, THEORY
from ._cases import WithSpeed, speed_slider

_ILLNESSES = 10
_SHOWN_RUNS = 3


class Caution(WithSpeed):
    """How far above the threshold an epidemic really lasts, at each speed of switching."""

    def __init__(self, model: Switching | None = None) -> None:
        model = karate_or(model, 0.3)
        self._duration = _ILLNESSES * illness(model)
        self._runs = int(np.clip(12_000 // len(model.nodes), 8, 300))
        high = 200 / self._duration
        low = high / 10**2.4  # a whole number of the slider's steps
        self._infections = np.geomspace(low, high, 14)
        course = Plot(
            Axis("time t", 0, self._duration),
            Axis("fraction infected x", 0, 1),
            "At this infection rate",
        )
        self._single = Line(course, "three single runs", GRAY, width=1)
        self._mean = Line(course, f"mean of {self._runs} runs", SIMULATION, width=3)
        scan = Plot(
            Axis("infection rate β", low, high, log=True),
            Axis(f"fraction infected after t = {0.75 * self._duration:.3g}", 0, 1),
            "At every infection rate",
        )
        self._late = Points(scan, "simulations", SIMULATION)
        self._threshold = Rule(scan, "threshold", THEORY)
        Rule(scan, "averaged threshold", PURPLE, "dashed").at(x=model.fast_threshold())
        self._here = Cursor(scan, "your β")
        super().__init__(
            "When is the threshold too cautious?",
            model,
            {
                "speed": speed_slider(0.01, 10),
                "infection": log_slider("infection rate β", model.infection, low, high),
            },
            [course, scan],
            jobs=[
                Job(self._simulate, [self._single, self._mean]),
                Job(self._scan, [self._late], depends=["speed"]),
            ],
        )

    def draw(self) -> str:
        model, infection = self.model, self.value("infection")
        threshold = model.threshold()
        self._threshold.at(x=threshold)
        self._here.at(x=infection)
        opening = f"β = {infection:.3g} and the threshold is {threshold:.3g}"
        if model.growth_rate() < 0:
            return f"{opening}: the epidemic must die out in the end."
        return f"{opening}: the theory does not promise an end."

    async def _simulate(self, task: Task) -> None:
        runs = await task.run(self.model.simulate, self._duration, self._runs, 1.0, seed=1)
        self._single.set(runs.time, runs.prevalence[:_SHOWN_RUNS])
        self._mean.set(runs.time, runs.mean)
        alive = np.count_nonzero(runs.prevalence[:, -1])
        task.say(
            f"At t = {self._duration:.3g}, there are still cases in {alive} of {self._runs} runs."
        )

    async def _scan(self, task: Task) -> None:
        model, size = self.model, (self._duration, self._runs, 1.0)
        await task.scan(
            self._late,
            self._infections,
            lambda at: model.replace(infection=at).simulate(*size, seed=1).endemic_level(),
        )
