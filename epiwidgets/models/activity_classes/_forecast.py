"""Forecasts from two moment equations, restarted at each observation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import _checks, _pictures
from ..._checks import Floats
from ..._errors import InputError
from .._numerics.ode import solve
from .._running import progress
from ._equations import Classes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BLIND_ZONE = 0.025  # this near ½ the error says nothing about C, and the update divides by 0
_POINTS_A_WINDOW = 21
_MOST_OBSERVATIONS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """One forecast from each observation. Window k starts at `observed[k]`.

    Attributes
    ----------
    observed : ndarray
        The fractions infected that were used.
    time : ndarray
        Windows × points: the times within each window, from its start to its end.
    curves : ndarray
        Windows × points: the fraction infected that is forecast for those times.
    closure : ndarray
        The constant C, in x₃ = C·x₁, that each window used.
    """

    observed: Floats
    time: Floats
    curves: Floats
    closure: Floats

    @property
    def predicted(self) -> Floats:
        """`predicted[k]` is the forecast of `observed[k + 1]`; the last lies beyond the data."""
        return self.curves[:, -1]

    def relative_error(self) -> float:
        """The mean of |predicted − observed| / observed, over the observations above zero.

        Returns
        -------
        float
            A fraction: 0.1 means 10% off.

        Examples
        --------
        >>> from epiwidgets import ActivityClasses
        >>> round(ActivityClasses.flu().forecast([0.01, 0.045, 0.16], period=7).relative_error(), 1)
        0.1
        """
        seen, predicted = self.observed[1:], self.predicted[:-1]
        if not seen.any():
            raise InputError("a relative error needs an observation above 0 after the first one")
        return float(np.mean(abs(predicted - seen)[seen > 0] / seen[seen > 0]))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the observations, and the forecast that starts from each.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes
            The axes drawn on.

        Examples
        --------
        >>> from epiwidgets import ActivityClasses
        >>> ax = ActivityClasses.flu().forecast([0.01, 0.045, 0.16], period=7).plot()
        """
        ax = _pictures.axes(ax, "time", "infected", percent=True)
        gaps = np.full(len(self.time), np.nan)  # each window is a stroke of its own
        time, curves = (np.column_stack([rows, gaps]).ravel() for rows in (self.time, self.curves))
        ax.plot(time, curves, color=_pictures.unused(ax, _pictures.THEORY), label="forecast")
        plot_observed(ax, self.time[:, 0], self.observed)
        return _pictures.finish(ax)

    def __repr__(self) -> str:
        return (
            f"<Forecast from {len(self.observed):,} observations: "
            f"{self.predicted[-1]:.4g} at t = {self.time[-1, -1]:g}>"
        )


def plot_observed(ax: Axes, time: Floats, values: Floats) -> None:
    ax.scatter(time, values, 16, _pictures.BLUE, label="observed", zorder=3)
    ax.set_xmargin(0.02)  # the first and last dots are whole


def is_series(observed: Any) -> bool:
    return hasattr(observed, "time") and hasattr(observed, "prevalence")


def observations(observed: Any, time: Any) -> tuple[Floats, Floats]:
    """Checked times and fractions infected, from a series or from two lists."""
    if is_series(observed):
        observed, time = observed.prevalence, observed.time
    values, time = _fractions(observed), _checks.in_order("time", time, like=observed)
    if np.asarray(time).dtype.kind in "mM":
        raise InputError("time holds dates or durations: give numbers, or use read_series")
    times = _checks.array("time", time, -np.inf)
    if len(times) != len(values):
        raise InputError(
            f"time has {len(times):,} values for {len(values):,} observations: give one for each"
        )
    if (wrong := np.flatnonzero(np.diff(times) <= 0) + 1).size:
        raise InputError(
            f"time must increase, but time[{wrong[0]}] is {times[wrong[0]]:g}, "
            f"after {times[wrong[0] - 1]:g}"
        )
    return times, values


def _fractions(observed: Any) -> Floats:
    try:
        values = _checks.array("observed", observed, 0, 1)
    except InputError as error:
        raise InputError(
            f"{error}. Give fractions infected, with no gaps: read_series makes them from "
            "counts or percentages, and leaves gaps out"
        ) from None
    _checks.within_limit(
        "the number of observations", len(values), _MOST_OBSERVATIONS, "thin the series"
    )
    return values


def _windows(observed: Any, period: float | None) -> tuple[Floats, Floats]:
    """The times at which windows start or end, and the observation at each start."""
    if not is_series(observed):
        values = _fractions(observed)
        period = _checks.number("period (the time between observations)", period, above=True)
        return np.arange(len(values) + 1, dtype=float) * period, values
    times, values = observations(observed, None)
    if period is None and len(times) > 1:
        return np.append(times, times[-1] + np.median(np.diff(times))), values
    period = _checks.number("period", period, above=True)
    used = [0]
    for index, time in enumerate(times):
        if time - times[used[-1]] >= period * (1 - 1e-6):  # times are often rounded
            used.append(index)
    return np.append(times[used], times[used[-1]] + period), values[used]


def forecast(classes: Classes, observed: Any, period: float | None, gain: float) -> Forecast:
    """Zino et al.'s (6), with the sign of their update (7) reversed."""
    edges, values = _windows(observed, period)
    gain = _checks.number("gain", gain, -np.inf)
    time = np.linspace(edges[:-1], edges[1:], _POINTS_A_WINDOW, axis=1)
    curves, closures = np.empty_like(time), np.empty(len(values))
    closure, weighted = classes.mean_square, values[0] * classes.mean

    def slope(state: Floats, _: float) -> tuple[float, float]:
        # With C far too large, x₂ would turn negative and then run off to −∞.
        x1, x2 = state.tolist()
        x1, x2 = min(max(x1, 0.0), 1.0), max(x2, 0.0)
        return classes.first_slope(x1, x2), classes.second_slope(x1, x2, closure * x1)

    with progress("Forecasting", len(values)) as bar:
        for window, seen in enumerate(values.tolist()):
            if window and abs(seen - 0.5) >= _BLIND_ZONE:
                miss = seen - float(curves[window - 1, -1])
                closure -= closure * gain * miss / (1 - 2 * seen)
                closure = min(max(closure, classes.least**2), classes.most**2)
            x1, x2 = solve(slope, [seen, weighted], time[window] - edges[window])
            curves[window], closures[window], weighted = x1.clip(0, 1), closure, max(x2[-1], 0)
            bar.update()
    return Forecast(values, time, curves, closures)
