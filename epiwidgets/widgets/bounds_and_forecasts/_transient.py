"""Bounds on the whole course of the epidemic, and the place where they stop being bounds."""

from __future__ import annotations

import numpy as np

from ...models.activity_classes import ActivityClasses
from .. import Axis, Band, Explorer, Job, Line, Plot, Points, Rule, Task, slider, switch
from ..colors import INK, ORANGE, SIMULATION, THEORY
from ..parts._words import decimals
from . import _cases
from ._cases import FLU, POINTS, TWITTER

_SOLVER_ERROR = 1e-6


class TransientBounds(Explorer):
    """`transient_bounds` or `combined_bounds` around `mean_field`, with each escape marked."""

    def __init__(self, model: ActivityClasses | None = None) -> None:
        model = _cases.flu_or(model)
        self._duration = 40 * _cases.time_unit(model)
        self._course = _cases.course_plot(self._duration, "The epidemic between its bounds")
        self._band = Band(self._course, "bounds", ORANGE, 0.35)
        self._mean = Line(self._course, "simulation", SIMULATION)
        self._theory = Line(self._course, "class equations", THEORY, "dashed")
        self._margins = Plot(
            Axis("time t", 0, self._duration),
            Axis("bound − class equations"),
            "The margins",
        )
        self._upper = Line(self._margins, "upper", ORANGE, width=2.5)
        self._lower = Line(self._margins, "lower", ORANGE, "dash_dotted", 2.5)
        Rule(self._margins, "", THEORY, "dashed").at(y=0)
        self._escapes = Points(self._margins, "on the wrong side", INK, "cross", 30)
        twitter = {"model": TWITTER, "infection": TWITTER.infection, "initial": 0.01}
        super().__init__(
            "Can two equations fence in the whole epidemic?",
            model,
            {
                "initial": slider("infected at first", 0.01, 0.01, 0.9, 0.01, percent=True),
                "infection": _cases.infection_slider(model),
                "combined": switch("combine the bounds"),
            },
            [self._course, self._margins],
            jobs=[Job(self._simulate, [self._mean], depends=["initial", "infection"])],
            presets=_cases.case_presets(
                model,
                {
                    "Fig. 3(a): flu": {"model": FLU, "infection": FLU.infection},
                    "Fig. 3(b): Twitter": twitter,
                    "Racing past ½": twitter | {"initial": 0.2, "infection": 0.8},
                },
            ),
        )

    def draw(self) -> str:
        model, initial = self.model, self.value("initial")
        _cases.name_time(model, self._course, self._margins)
        bounds = model.combined_bounds if self.value("combined") else model.transient_bounds
        low, high = (each.prevalence for each in bounds(self._duration, initial, points=POINTS))
        curve = model.mean_field(self._duration, initial, points=POINTS)
        time, truth = curve.time, curve.prevalence
        self._band.set(time, low, high)
        self._theory.set(time, truth)
        self._upper.set(time, high - truth)
        self._lower.set(time, low - truth)
        escape = np.where(high < truth, high - truth, np.maximum(low - truth, 0))
        wrong = abs(escape) > _SOLVER_ERROR
        self._escapes.set(time[wrong], escape[wrong])
        # An escape is small beside the widest margin, so it gets a close-up.
        reach = (
            4 * abs(escape).max() if wrong.any() else 1.1 * abs(np.array([low, high]) - truth).max()
        )
        self._margins.y.set(-max(reach, 1e-3), max(reach, 1e-3))
        self._margins.retitle("Close-up of the margins" if wrong.any() else "The margins")
        self._course.retitle(f"{_cases.name_of(model)} between its bounds")
        if wrong.any():
            return (
                f"From t = {time[wrong][0]:.2g}, when {truth[wrong][0]:.0%} are infected, the "
                f"epidemic escapes its bounds, by up to {decimals(100 * abs(escape).max(), 1)} "
                "percentage points."
            )
        width = 100 * (high - low).max()
        apart = f"{width:.1f}" if width >= 0.1 else "0.1"
        return (
            f"The bounds hold. At t = {time[-1]:g} they are {low[-1]:.1%} and {high[-1]:.1%}, "
            f"and they are never more than {apart} percentage points apart."
        )

    async def _simulate(self, task: Task) -> None:
        initial = self.value("initial")
        async for runs in _cases.simulations(task, self.model, self._duration, initial):
            self._mean.set(runs.time, runs.mean)
