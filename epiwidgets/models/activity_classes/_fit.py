"""Least-squares estimates of infection and recovery from an observed series."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from scipy import optimize

from ... import _pictures
from ..._checks import Floats, brief
from ..._errors import InputError
from .._running import progress
from ..base import Model
from ..results import Trajectory
from ._equations import Classes, by_class
from ._forecast import is_series, observations, plot_observed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_M = TypeVar("_M", bound=Model)

_FEWEST_OBSERVATIONS = 4  # three unknowns, and one more to judge the noise
_STARTS = 3
_LEAST_INITIAL = 1e-12
_FASTEST = 1e6  # recoveries per node over the whole series


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Generic[_M]):
    """The rates and the start whose class equations pass closest to a series.

    Attributes
    ----------
    model : ActivityClasses
        The same classes, with the fitted `infection` and `recovery`.
    initial : float
        The fitted fraction infected at the first observation.
    curve : Trajectory
        The fitted curve, at the observed times.
    residual : float
        The root mean square of observed − fitted.
    infection_error, recovery_error : float
        Standard errors, if the model is right and the noise is independent and of one size. So they
        understate the uncertainty from one random epidemic. Both are infinite where the series
        cannot tell the rates apart.
    observed : ndarray
        The fractions infected that were fitted. None in a fit that release 1.0.0 stored.
    """

    model: _M
    initial: float
    curve: Trajectory
    residual: float
    infection_error: float
    recovery_error: float
    observed: Floats | None = None

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the fitted curve through the observations.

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
        >>> fit = ActivityClasses.flu().fit([0.01, 0.1, 0.3, 0.45, 0.5], time=[0, 10, 20, 30, 40])
        >>> ax = fit.plot()
        """
        time = self.curve.time
        model: Any = self.model  # naming its class would make the imports a circle
        smooth = model.mean_field(time[-1] - time[0], self.initial)
        ax = _pictures.axes(ax, "time", "infected", percent=True)
        color = _pictures.unused(ax, _pictures.THEORY)
        ax.plot(time[0] + smooth.time, smooth.prevalence, color=color, label="fitted")
        if self.observed is not None:
            plot_observed(ax, time, self.observed)
        return _pictures.finish(ax)

    def __repr__(self) -> str:
        capped = "; infection is at its limit, so the activities may be too low or the data too few"
        return (
            f"<Fit: infection {self.model.infection:.3g} ± {self.infection_error:.2g}, "
            f"recovery {self.model.recovery:.3g} ± {self.recovery_error:.2g}, "
            f"residual {self.residual:.2g}{capped if self.model.infection > 0.999 else ''}>"
        )


def fit(model: _M, classes: Classes, observed: Any, time: Any) -> Fit[_M]:
    times, values = _usable(classes, observed, time)
    span, peak = times[-1] - times[0], values.max()
    # In these units the search is the same whatever the unit of time or the outbreak's size.
    unit = np.array([1 / (classes.reach * span), 1 / span])

    def misses(guess: Floats) -> Floats:
        infection, recovery = guess[:2] * unit
        trial = replace(classes, infection=infection, recovery=recovery)
        return (by_class(trial, math.exp(guess[2]), times - times[0]).prevalence - values) / peak

    def slopes(guess: Floats) -> Floats:
        # The default differences are too fine to rise above the solver's own error.
        return optimize.approx_fprime(guess, misses, 1e-6 * (1 + abs(guess)))

    low = np.array([0, 0, math.log(_LEAST_INITIAL)])
    high = np.array([1 / unit[0], _FASTEST, 0])
    guesses = sorted(
        np.clip(_first_guesses(values), low, high), key=lambda guess: np.sum(misses(guess) ** 2)
    )
    results = []
    with progress("Fitting", _STARTS) as bar:
        for guess in guesses[:_STARTS]:
            results.append(optimize.least_squares(misses, guess, slopes, (low, high)))
            bar.update()
    best = min(results, key=lambda result: result.cost)
    errors = _standard_errors(best.jac, best.fun)[:2] * unit
    infection, recovery = best.x[:2] * unit
    return Fit(
        model.replace(infection=min(infection, 1.0), recovery=recovery),
        math.exp(best.x[2]),
        Trajectory(times, (values + peak * best.fun).clip(0, 1)),
        float(peak * np.sqrt(np.mean(best.fun**2))),
        infection_error=float(errors[0]),
        recovery_error=float(errors[1]),
        observed=values,
    )


def _usable(classes: Classes, observed: Any, time: Any) -> tuple[Floats, Floats]:
    if is_series(observed) != (time is None):
        raise InputError(
            f"time is {brief(time)}: give either a series, which has its own times, "
            "or a list of fractions infected with time= a list of their times"
        )
    times, values = observations(observed, time)
    if len(values) < _FEWEST_OBSERVATIONS:
        raise InputError(
            f"observed has {len(values)} values: a fit needs at least {_FEWEST_OBSERVATIONS}"
        )
    if np.ptp(values) == 0:
        raise InputError(
            f"observed stays at {values[0]:g}, which says nothing of how fast the disease moves: "
            "give a series that rises or falls"
        )
    if classes.reach == 0:
        raise InputError("activity is 0 for everyone, so infection has no effect: raise it")
    return times, values


def _first_guesses(values: Floats) -> Floats:
    """Slow and fast epidemics that rise or fall. The model's own rates may be far off."""
    first = math.log(max(values[0], values[values > 0].min() / 2))
    level = min(max(values[-1], 0.01), 0.99)
    return np.array(
        [
            [speed, speed * ratio, first]
            for speed, ratio in itertools.product([1, 3, 10, 30, 100], [1 - level, 0.5, 3])
        ]
    )


def _standard_errors(jacobian: Floats, misses: Floats) -> Floats:
    _, sizes, directions = np.linalg.svd(jacobian, full_matrices=False)
    if sizes[-1] <= 1e-10 * sizes[0]:
        return np.full(len(sizes), math.inf)
    noise = math.sqrt(misses @ misses / (len(misses) - len(sizes)))
    return noise * np.linalg.norm(directions / sizes[:, None], axis=0)
