"""The bounds on the endemic level, which pinch together at one half."""

from __future__ import annotations

import numpy as np

from ...models.activity_classes import ActivityClasses
from .. import Axis, Band, Cursor, Explorer, Job, Line, Plot, Rule, Task, slider
from ..colors import GREEN, ORANGE, SIMULATION, THEORY
from . import _cases
from ._cases import FLU, TWITTER


def evened_out(model: ActivityClasses) -> ActivityClasses:
    return model.replace(activity=[model.moment(1)], shares=[1])


class EndemicBounds(Explorer):
    """`endemic_bounds` around `endemic` at every infection, and a simulation at one."""

    def __init__(self, model: ActivityClasses | None = None) -> None:
        model = _cases.flu_or(model, infection=0.35)
        unit = _cases.time_unit(model)
        self._duration = 80 * unit
        self._scanned: ActivityClasses | None = None
        scan = Plot(Axis("infection chance β", 0, 1), Axis("endemic level", 0, 1), "At every β")
        self._intervals = Band(scan, "bounds", ORANGE, 0.35)
        self._levels = Line(scan, "class equations", THEORY, "dashed")
        self._even = Line(scan, "if all were equally active", GREEN, "dash_dotted")
        self._here = Cursor(scan, "your β")
        self._course = _cases.course_plot(self._duration, "At your β")
        self._interval = Band(self._course, "bounds on the endemic level", ORANGE, 0.35)
        self._edges = Rule(self._course, "", ORANGE, width=1)
        self._mean = Line(self._course, "simulation", SIMULATION)
        super().__init__(
            "How well can we know the endemic level without solving anything?",
            model,
            {
                "infection": _cases.infection_slider(model),
                "recovery": slider(
                    "recovery rate δ", model.recovery, 0.02 / unit, 0.3 / unit, 0.002 / unit
                ),
            },
            [scan, self._course],
            jobs=[Job(self._simulate, [self._mean])],
            presets=_cases.case_presets(
                model,
                {
                    name: {"model": case, "infection": case.infection, "recovery": case.recovery}
                    for name, case in {"Fig. 2(a): flu": FLU, "Fig. 2(b): Twitter": TWITTER}.items()
                },
            ),
        )

    def draw(self) -> str:
        model = self.model
        _cases.name_time(model, self._course)
        if (family := model.replace(infection=0)) != self._scanned:
            self._scan(family)
        low, high = model.endemic_bounds()
        self._here.at(x=model.infection)
        self._interval.set([0, self._duration], low, high)
        self._edges.at(y=[low, high])
        if not high:
            return "This is below the threshold: the endemic level is 0."
        return (
            f"β⟨a⟩ = {model.infection * model.moment(1):.3g} and δ = {model.recovery:.3g}, so the "
            f"level lies between {low:.1%} and {high:.1%}. The class equations give "
            f"{model.endemic():.1%}."
        )

    def _scan(self, family: ActivityClasses) -> None:
        # The bounds jump at the threshold and meet where β⟨a⟩ = δ, so both must be on the grid.
        threshold, mean = family.threshold(), family.moment(1)
        corners = [threshold * 0.999, threshold * 1.001, family.recovery / mean if mean else 1]
        infections = np.union1d(np.linspace(0, 1, 61), np.minimum(corners, 1))
        models = [family.replace(infection=infection) for infection in infections]
        self._intervals.set(infections, *np.transpose([each.endemic_bounds() for each in models]))
        self._levels.set(infections, [each.endemic() for each in models])
        self._even.set(infections, [evened_out(each).endemic() for each in models])
        self._scanned = family

    async def _simulate(self, task: Task) -> None:
        async for runs in _cases.simulations(task, self.model, self._duration):
            self._mean.set(runs.time, runs.mean)
