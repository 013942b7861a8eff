"""The student forecasts each report by eye, against the moment equations."""

from __future__ import annotations

import numpy as np

from ...models.activity_classes import ActivityClasses
from .. import Axis, Cursor, Explorer, Job, Line, Plot, Points, Rule, Task, slider
from ..colors import GRAY, PURPLE, SIMULATION, THEORY
from . import _cases

_REPORTS, _GIVEN = 9, 3
_STEP = 0.005


class ForecastByHand(Explorer):
    """Place the next report by eye, and compare your misses with those of `forecast`."""

    def __init__(self, model: ActivityClasses | None = None) -> None:
        model = _cases.flu_or(model, infection=0.32)
        self._window = window = 7 * _cases.time_unit(model)
        self._time = window * np.arange(_REPORTS)
        self._observed = self._predicted = np.empty(0)
        self._guesses = np.full(_REPORTS, np.nan)
        end = self._time[-1] + window / 2
        course = _cases.course_plot(end, "Click to place your forecast", height=320)
        self._top = 1 if model.endemic() > 0.55 else 0.6
        course.y.set(0, self._top)
        course.on_click(lambda _, y: self._place(y))
        misses = Plot(Axis("time t", 0, end), Axis("report − forecast"), "Misses", height=320)
        _cases.name_time(model, course, misses)
        Rule(misses, "", GRAY, width=1).at(y=0)
        self._trend = Line(course, "", SIMULATION, width=1.5)
        self._reports = Points(course, "reports", SIMULATION, size=40)
        self._yours, self._theirs = (
            [Points(plot, *look, 90, hollow=True) for plot in (course, misses)]
            for look in [("you", PURPLE, "square"), ("the equations", THEORY, "diamond")]
        )
        self._next = Points(course, "your next forecast", PURPLE, "square", 90)
        self._due = Cursor(course, "")
        until = slider(
            "reports known up to time", self._time[_GIVEN - 1], 0, self._time[-1], window
        )
        until.disabled = True  # a report is revealed only for a forecast
        super().__init__(
            "Can you forecast better than the equations?",
            model,
            {
                "until": until,
                "guess": slider("your next forecast", 0, 0, self._top, _STEP, percent=True),
            },
            [course, misses],
            jobs=[Job(self._simulate, depends=[])],
            buttons={"Reveal the next report": self._reveal, "Start over": self._start_over},
        )

    @property
    def _known(self) -> int:
        return int(np.searchsorted(self._time, self.value("until") + self._window / 2))

    def draw(self) -> str:
        if not self._observed.size:
            return "Simulating the epidemic that you will forecast."
        known = self._known
        self._guesses[known:] = np.nan  # going back is a new try
        time, observed = self._time[:known], self._observed[:known]
        guesses, predicted = self._guesses[:known], self._predicted[:known]
        self._trend.set(time, observed)
        self._reports.set(time, observed)
        reach = 1.2 * np.nanmax(abs(np.r_[0.03, observed - guesses, observed - predicted]))
        self.plots[1].y.set(-reach, reach)
        for (placed, missed), forecasts in (self._yours, guesses), (self._theirs, predicted):
            made = np.isfinite(forecasts)
            placed.set(time[made], forecasts[made])
            missed.set(time[made], (observed - forecasts)[made])
        due = self._time[known : known + 1]
        self._next.set(due, np.full(due.size, self.value("guess")))
        self._due.at(x=due)
        report = "latest report" if due.size else "last report"
        sentence = f"The {report}, for t = {time[-1]:g}, says {observed[-1]:.1%}."
        if (played := np.isfinite(guesses)).any():
            yours, theirs = (
                100 * abs(observed - each)[played].mean() for each in (guesses, predicted)
            )
            sentence += (
                f" On average you have missed by {yours:.1f} percentage points, and the "
                f"equations by {theirs:.1f} on the same reports."
            )
        return sentence + (f" What will it say at t = {due[0]:g}?" if due.size else "")

    def _place(self, guess: float, **settings: float) -> None:
        """Put the student's marker on the nearest stop of its slider."""
        guess = round(_STEP * round(guess / _STEP), 3)
        self.move(guess=min(max(guess, 0), self._top), **settings)

    def _reveal(self) -> None:
        if self._observed.size and (known := self._known) < _REPORTS:
            self._guesses[known] = self.value("guess")
            self._place(self._observed[known], until=self._time[known])

    def _start_over(self) -> None:
        if self._observed.size:
            self._place(self._observed[_GIVEN - 1], until=self._time[_GIVEN - 1])

    async def _simulate(self, task: Task) -> None:
        model = self.model
        run = await task.run(model.simulate, self._time[-1], seed=1, points=_REPORTS)
        self._predicted = np.append(np.nan, model.forecast(run.mean, self._window).predicted[:-1])
        self._observed = run.mean
        if not self.value("guess"):
            self._place(run.mean[self._known - 1])
        self.refresh(jobs=False)
