"""Forecasts that meet their data one window at a time."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._checks import brief
from ..._errors import InputError
from ...data.series import Series
from ...models.activity_classes import ActivityClasses
from ...models.activity_classes._fit import Fit
from ...models.activity_classes._forecast import Forecast, is_series
from .. import Axis, Explorer, Job, Line, Plot, Points, Task, slider
from ..colors import GRAY, GREEN, PURPLE, SIMULATION, THEORY
from ..parts._own_model import own_or
from . import _cases
from ._cases import FLU, TWITTER

_SIMULATED_REPORTS = 57
_MOST_REPORTS = 500  # three forecasts of more would not follow a slider


class ForecastDesk(Explorer):
    """`forecast` on the reports so far, with the chosen gain and with none.

    On simulated reports it also tries the gain −1, which is the rule as the manuscript prints it.

    Parameters
    ----------
    model : ActivityClasses or Fit, optional
        Your own, in place of the lesson's. Of a `Fit`, the fitted curve is drawn too.
    observed : Series, optional
        Reports of your own, 4 to 500 of them, in place of one simulated run.
    unit : str
        The unit of their times, such as "days", for the axes.

    Examples
    --------
    >>> ForecastDesk().set(gain=0)  # doctest: +SKIP
    """

    def __init__(
        self, model: ActivityClasses | Fit | None = None, observed: Any = None, *, unit: str = ""
    ) -> None:
        fit = None
        if isinstance(model, Fit):
            fit, model = model, model.model
        model = own_or(model, ActivityClasses, lambda: TWITTER)
        self._own = None if observed is None else _from_time_zero(observed)
        self._simulated: dict[Any, Series] = {}
        self._time = time = (
            self._own.time if self._own else _cases.time_unit(model) * np.arange(_SIMULATED_REPORTS)
        )
        spacing = float(np.median(np.diff(time)))
        self._build_plots(time[-1])
        if unit:
            for plot in self._course, self._misses, self._closures:
                plot.x.widget.label += f" ({unit})"
        self._fitted_peak = 0.0
        counts = self._own.prevalence * model.n if self._own else None
        self._counts = counts is not None and np.allclose(counts, counts.round(), rtol=0)
        if fit:
            curve = model.mean_field(time[-1], fit.initial)
            fitted = Line(self._course, "fitted curve", GREEN, "dash_dotted")
            fitted.set(curve.time, curve.prevalence)
            self._fitted_peak = curve.prevalence.max()
        window, until = (spacing, time[-1]) if self._own else (4 * spacing, 32 * spacing)
        super().__init__(
            "How many will be infected at the next report?",
            model,
            {
                "until": slider("reports known up to time", until, 0, time[-1], spacing),
                "window": slider("window T", window, spacing, len(time) // 4 * spacing, spacing),
                "gain": slider("gain κ", 1, -2, 10, 0.25),
            },
            [self._course, self._misses, self._closures],
            jobs=[] if self._own else [Job(self._simulate, depends=[])],
            presets=None if self._own else _cases.case_presets(model, _PRESETS),
            buttons={
                "Reveal the next report": self._reveal,
                "Start over": lambda: self.move(until=0),
            },
        )

    def _build_plots(self, end: float) -> None:
        self._course = _cases.course_plot(end, "Reports and forecasts", wide=True, height=240)
        self._curves = Line(self._course, "", THEORY, "dashed")
        self._predicted = Points(self._course, "forecasts", THEORY, "diamond", 70, hollow=True)
        self._reports = Points(self._course, "reports", SIMULATION, size=36)
        self._misses = Plot(
            Axis("time t", 0, end),
            Axis("report − forecast"),
            "The miss at each report",
            height=190,
        )
        self._closures = Plot(
            Axis("time t", 0, end), Axis("C", 0), "What the forecaster learns", height=190
        )
        self._rivals = {0: ("constant C", GRAY, "dotted")}
        if not self._own:
            self._rivals[-1] = ("printed sign", PURPLE, "dash_dotted")
        styles = [*self._rivals.values(), ("your gain", THEORY, "solid")]
        self._rules = [
            [Line(plot, *style) for plot in (self._misses, self._closures)] for style in styles
        ]

    def draw(self) -> str:
        model, window = self.model, self.value("window")
        plots = self._course, self._misses, self._closures
        if not self._own:
            _cases.name_time(model, *plots)
        if not (data := self._own or self._simulated.get(model)):
            for series in (series for plot in plots for series in plot.series):
                series.clear()
            return "Simulating the epidemic that you will forecast."
        known = data.time <= self.value("until") * (1 + 1e-9)
        so_far = Series(data.time[known], data.prevalence[known])
        gains = *self._rivals, self.value("gain")
        forecasts = [model.forecast(so_far, window, gain) for gain in gains]
        misses = [np.append(0, each.observed[1:] - each.predicted[:-1]) for each in forecasts]
        least = 0.02 * (data.prevalence.max() or 1)  # or the first tiny misses would fill the plot
        self._misses.y.set(min(1.1 * np.min(misses), -least), max(1.1 * np.max(misses), least))
        for (miss, closure), forecast, missed in zip(self._rules, forecasts, misses, strict=True):
            miss.set(forecast.time[:, 0], missed)
            closure.set(forecast.time[:, [0, -1]].ravel(), forecast.closure.repeat(2))
        yours = forecasts[-1]
        self._due = yours.time[-1, -1]
        gaps = np.full((len(yours.time), 1), np.nan)
        every = 1 if len(yours.time) <= 14 else 5  # short windows need few points
        self._curves.set(
            *(np.hstack([part[:, ::every], gaps]).ravel() for part in (yours.time, yours.curves))
        )
        self._predicted.set(yours.time[:, -1], yours.predicted)
        self._reports.set(yours.time[:, 0], yours.observed)
        for plot in plots:
            plot.x.set(0, data.time[-1] + window)
        top = max(1.3 * data.prevalence.max(), 1.05 * max(yours.curves.max(), self._fitted_peak))
        self._course.y.set(0, min(top, 1) or 1)
        return (
            f"The report for t = {yours.time[-1, 0]:g} says {yours.observed[-1]:.1%}"
            + (f", or {yours.observed[-1] * model.n:,.0f} of {model.n:,}" if self._counts else "")
            + f". The forecast for t = {self._due:g} is {yours.predicted[-1]:.1%}."
            + _scores(*forecasts)
        )

    def _reveal(self) -> None:
        if self._own or self.model in self._simulated:
            later = self._time[self._time >= self._due * (1 - 1e-9)]
            self.move(until=later[0] if later.size else self._time[-1])

    async def _simulate(self, task: Task) -> None:
        if (model := self.model) not in self._simulated:
            run = await task.run(model.simulate, self._time[-1], seed=1, points=len(self._time))
            self._simulated[model] = Series(run.time, run.mean)
            self.refresh(jobs=False)


def _scores(*forecasts: Forecast) -> str:
    *rivals, yours = forecasts
    if not yours.observed[1:].any():
        return ""
    named = zip([yours, *rivals], ["your gain", "constant C", "the printed sign"], strict=False)
    errors = ", ".join(f"{each.relative_error():.1%} with {name}" for each, name in named)
    return f" Mean relative error so far: {errors}."


def _from_time_zero(observed: Any) -> Series:
    if not is_series(observed):
        raise InputError(f"observed must be a Series, as from read_series, not {brief(observed)}")
    series = Series(observed.time, observed.prevalence)
    if not 4 <= len(series) <= _MOST_REPORTS:
        raise InputError(
            f"observed has {len(series):,} values, and the desk takes 4 to {_MOST_REPORTS}: "
            "call model.forecast for other lengths"
        )
    return Series(series.time - series.time[0], series.prevalence)


_PRESETS = {
    name: {"model": model, "window": window, "gain": gain, "until": _SIMULATED_REPORTS - 1}
    for name, model, window, gain in [
        ("Fig. 4(a): flu, daily", FLU, 1, 0),
        ("Fig. 4(b): flu, weekly", FLU, 7, 0),
        ("Fig. 4(c): daily, learning", FLU, 1, 1),
        ("Fig. 4(d): weekly, learning", FLU, 7, 1),
        ("Twitter, every minute", TWITTER, 1, 1),
    ]
}
