"""Simulations close in on the class equations as the population grows."""

from __future__ import annotations

import numpy as np

from ...models.activity_classes import ActivityClasses
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Task, log_slider
from ..colors import GRAY, SIMULATION, THEORY
from ..parts._words import decimals
from . import _cases
from ._cases import FLU, POINTS, TWITTER

_SIZES = np.array([100, 300, 1_000, 3_000, 10_000])
_SIZE_AXIS = 70, 8e5
_RUNS_A_SIZE = 24
_RUNS_SHOWN, _RUNS_AT_ONCE = 12, 2
_MOST_NODES_SHOWN = 2_200_000  # in all those runs together


class LargePopulation(Explorer):
    """Single runs against `mean_field`, and the root mean square of their gap at each n."""

    def __init__(self, model: ActivityClasses | None = None) -> None:
        model = _cases.flu_or(model, n=1000)
        self._duration = 60 * _cases.time_unit(model)
        self._course = _cases.course_plot(self._duration, "At this population size")
        self._runs = Line(self._course, "single runs", SIMULATION, width=1.2, opacity=0.7)
        self._theory = Line(self._course, "class equations", THEORY, "dashed", 3)
        sizes = Plot(
            Axis("population n", *_SIZE_AXIS, log=True),
            Axis("typical gap in x", 3e-4, 1, log=True),
            "At every size",
        )
        self._gaps = Points(sizes, "runs against equations", SIMULATION)
        self._yours = Points(sizes, "the runs shown", SIMULATION, "diamond", 130, hollow=True)
        self._slope = Line(sizes, "slope of 1/√n", GRAY, "dashed", 1.5)
        self._here = Cursor(sizes, "your n")
        super().__init__(
            "How large must a population be for chance to stop mattering?",
            model,
            {
                "n": log_slider("population n", model.n, 100, 10**5.8, 100),
                "infection": _cases.infection_slider(model),
            },
            [self._course, sizes],
            jobs=[
                Job(self._simulate, [self._runs, self._yours]),
                Job(self._scan, [self._gaps, self._slope], depends=["infection"]),
            ],
            presets=_cases.case_presets(
                model,
                {
                    name: {"model": case, "n": case.n, "infection": case.infection}
                    for name, case in {"Flu on a campus": FLU, "Twitter trend": TWITTER}.items()
                },
            ),
        )

    @property
    def model(self) -> ActivityClasses:
        """The model at the chosen size and infection."""
        return self.base.replace(n=round(self.value("n")), infection=self.value("infection"))

    def draw(self) -> str:
        model = self.model
        _cases.name_time(model, self._course)
        self._curve = model.mean_field(self._duration, points=POINTS)
        self._theory.set(self._curve.time, self._curve.prevalence)
        self._here.at(x=model.n)
        if not (level := model.endemic()):
            return "In the equations, the epidemic dies out."
        return f"The equations settle at {level:.1%} infected."

    def _gap(self, prevalence: np.ndarray) -> float:
        return float(np.sqrt(np.mean((prevalence - self._curve.prevalence) ** 2)))

    async def _simulate(self, task: Task) -> None:
        model = self.model
        async for runs in _cases.simulations(task, model, self._duration):
            self._runs.set(runs.time, runs.prevalence)
        curves = runs.prevalence
        # A large population begins with too few runs to say what is typical.
        wanted = min(_RUNS_SHOWN, _MOST_NODES_SHOWN // model.n)
        for done in task.track(range(len(curves), wanted, _RUNS_AT_ONCE)):
            count = min(_RUNS_AT_ONCE, wanted - done)
            runs = await task.run(
                model.simulate, self._duration, count, seed=1 + done, points=POINTS
            )
            curves = np.vstack([curves, runs.prevalence])
            self._runs.set(runs.time, curves)
        self._yours.set(model.n, self._gap(curves))
        dead = np.count_nonzero(curves[:, -1] == 0)
        these = f"these {len(curves)} runs are" if len(curves) > 1 else "this run is"
        task.say(
            f"With n = {model.n:,}, {these} typically {decimals(100 * self._gap(curves), 1)} "
            "percentage points away from them"
            + (f", and {dead} of {len(curves)} died out." if dead else ".")
        )

    async def _scan(self, task: Task) -> None:
        model, size = self.model, (self._duration, _RUNS_A_SIZE)
        gaps = await task.scan(
            self._gaps,
            _SIZES,
            lambda n: self._gap(
                model.replace(n=n).simulate(*size, seed=1, points=POINTS).prevalence
            ),
        )
        ends = np.array(_SIZE_AXIS)
        self._slope.set(ends, gaps[-1] * np.sqrt(_SIZES[-1] / ends))
