"""Continuous time beside the model that moves in steps."""

from __future__ import annotations

import math

import numpy as np

from ...models.activity_classes import ActivityClasses
from .. import Axis, Explorer, Job, Line, Plot, Rule, Task, log_slider
from ..colors import GREEN, SIMULATION, THEORY
from . import _cases
from ._cases import FLU, POINTS, TWITTER

_PAPERS_RUNS = 200
_FIRST_PORTIONS = 5  # with fewer, luck in the take-off looks like a gap
_LONGEST_LINE = 300


class StepLength(Explorer):
    """`simulate` and `step_model(step).simulate`, both against `mean_field`."""

    def __init__(self, model: ActivityClasses | None = None) -> None:
        model = _cases.flu_or(model)
        unit = _cases.time_unit(model)
        self._duration = 60 * unit
        self._course = _cases.course_plot(self._duration, "Three versions of one epidemic")
        self._gaps = Plot(
            Axis("time t", 0, self._duration),
            Axis("simulation − equations", -0.2, 0.05),
            "The gaps, magnified",
        )
        plots = self._course, self._gaps
        self._exact = [Line(plot, "continuous time", SIMULATION) for plot in plots]
        self._stepped = [Line(plot, "in steps", GREEN, "dash_dotted", 2.5) for plot in plots]
        self._theory = Line(self._course, "class equations", THEORY, "dashed")
        Rule(self._gaps, "", THEORY, "dashed").at(y=0)
        averaging = Job(
            self._simulate,
            [*self._exact, *self._stepped],
            button=f"Average {_PAPERS_RUNS} runs of each",
            preview=True,
        )
        super().__init__(
            "Does it matter how long a time step is?",
            model,
            {"step": log_slider("step length Δt", unit, 10**-1.3 * unit, 10**0.3 * unit)},
            plots,
            jobs=[averaging],
            presets=_cases.case_presets(
                model,
                {
                    "Fig. 1(a): flu": {"model": FLU, "step": 10**-1.3},
                    "Fig. 1(b): Twitter": {"model": TWITTER, "step": 0.1},
                },
            ),
        )

    def draw(self) -> str:
        model = self.model
        _cases.name_time(model, self._course, self._gaps)
        self._curve = model.mean_field(self._duration, points=POINTS)
        self._theory.set(self._curve.time, self._curve.prevalence)
        return (
            f"At t = {self._duration:g}, the equations have "
            f"{self._curve.prevalence[-1]:.1%} infected."
        )

    def _show(self, lines: list[Line], time: np.ndarray, mean: np.ndarray) -> None:
        kept = slice(None, None, math.ceil(len(time) / _LONGEST_LINE))
        time, mean = time[kept], mean[kept]
        lines[0].set(time, mean)
        lines[1].set(time, mean - np.interp(time, self._curve.time, self._curve.prevalence))

    async def _simulate(self, task: Task) -> None:
        model = self.model
        if task.asked:
            portion = 4 if _cases.runs_for(model) > 1 else 1
            await self._average(task, _PAPERS_RUNS // portion, portion, [])
            return
        async for runs in _cases.simulations(task, model, self._duration):
            self._show(self._exact, runs.time, runs.mean)
        portion = _cases.runs_for(model)
        await self._average(task, _FIRST_PORTIONS if portion > 1 else 1, portion, [runs.mean])

    async def _average(self, task: Task, portions: int, runs: int, exact: list[np.ndarray]) -> None:
        """Stream the means of both models. `exact` holds the portions already simulated."""
        model, step, stepped = self.model, self.value("step"), []
        in_steps = await task.run(model.step_model, step)
        for seed in task.track(range(1, portions + 1)):
            if len(exact) < seed:
                more = await task.run(
                    model.simulate, self._duration, runs, seed=seed, points=POINTS
                )
                exact.append(more.mean)
                self._show(self._exact, more.time, np.mean(exact, axis=0))
            more = await task.run(in_steps.simulate, round(self._duration / step), runs, seed=seed)
            stepped.append(more.mean)
            self._show(self._stepped, step * more.time, np.mean(stepped, axis=0))
            task.say(
                f"{f'Means of {seed * runs} runs' if seed * runs > 1 else 'Single runs'} give "
                f"{np.mean(exact, axis=0)[-1]:.1%} in continuous time, and "
                f"{np.mean(stepped, axis=0)[-1]:.1%} in steps of {step:.2g}."
            )
