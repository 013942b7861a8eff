"""SIS in continuous time among classes of equally active nodes (Zino, Rizzo and Porfiri, 2016)."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError
from ..activity_driven import ActivityDriven
from ..base import _MOST_NODES, Initial, Model
from ..kernels._classes import run_classes
from ..kernels._common import Batch
from ..results import Trajectory
from . import _bounds, _equations, _fit, _forecast
from ._equations import Classes, ClassTrajectory, MomentTrajectory
from ._fit import Fit
from ._forecast import Forecast

_MOST_CLASSES = 1_000  # the stiff solver factors a dense matrix of this size
_FASTEST_RATE = 1e12
_LARGEST_POPULATION = 1e12


class ActivityClasses(Model):
    """SIS in continuous time among classes of equally active nodes.

    A node activates at the rate of its class and contacts one of all `n` nodes, for an instant.
    Nodes are numbered class by class. Simulation is exact, at O(log classes) an event.

    The growth rate is β(⟨a⟩ + √⟨a²⟩) − δ. It is exact as n grows, and a proven upper bound for
    any n that the shares divide into whole nodes. The theory uses `shares`, and simulation the
    rounded `sizes`.

    Parameters
    ----------
    activity : array
        a, for each class: the contacts that a node starts per unit of time.
    shares : array
        The fraction of the nodes in each class. They add up to 1.
    infection : float
        β, the probability that a contact between an infected and a susceptible node infects.
    recovery : float
        δ, the rate at which an infected node recovers, per unit of time.
    n : int
        The number of nodes.

    Attributes
    ----------
    sizes : ndarray
        The number of nodes in each class.

    Examples
    --------
    >>> model = ActivityClasses([0.2, 2.0], [0.9, 0.1], infection=0.4, recovery=0.1, n=1000)
    >>> round(model.threshold(), 4), round(model.endemic(), 3)
    (0.0961, 0.648)
    >>> round(model.simulate(100, runs=20, seed=1).endemic_level(), 2)
    0.65
    """

    activity: Floats
    shares: Floats
    infection: float
    recovery: float
    n: int
    sizes: np.ndarray
    _classes: Classes

    def __init__(
        self,
        activity: ArrayLike,
        shares: ArrayLike,
        infection: float,
        recovery: float,
        n: int = 10_000,
    ) -> None:
        shares = _checks.array("shares", _checks.in_order("shares", shares, like=activity))
        activity = _checks.array("activity", activity, 0, _FASTEST_RATE)
        _checks.within_limit(
            "the number of classes", len(activity), _MOST_CLASSES, "group similar activities"
        )
        if len(shares) != len(activity):
            raise InputError(
                f"shares has {len(shares):,} values and activity has {len(activity):,}: "
                "give one of each for every class"
            )
        if abs(shares.sum() - 1) > 1e-6:
            raise InputError(
                f"shares must add up to 1, not {shares.sum():.7g}: divide them by their sum"
            )
        n = _checks.whole("n", n, 1, _LARGEST_POPULATION)
        infection = _checks.probability("infection", infection)
        recovery = _checks.number("recovery", recovery, 0, _FASTEST_RATE)
        classes = Classes(activity, shares / shares.sum(), infection, recovery)
        # Rounding the running total keeps a fair sample of classes too rare for a node each.
        ends = np.rint(np.cumsum(classes.shares) * n).astype(np.int64)
        self._keep(
            activity=activity,
            shares=shares,
            infection=infection,
            recovery=recovery,
            n=n,
            nodes=range(n),
            sizes=np.diff(ends, prepend=0),
            _classes=classes,
        )

    @classmethod
    def flu(cls) -> Self:
        """The paper's flu on a campus. Time is in days.

        The classes are a reconstruction that matches the paper's ⟨a⟩ and ⟨a²⟩ to 0.2%.

        Returns
        -------
        ActivityClasses
            30,896 people in 59 classes.

        Examples
        --------
        >>> round(ActivityClasses.flu().endemic(), 4)
        0.4944
        """
        return cls._case_study(0.12, 2.09, infection=0.430, recovery=0.138, n=30_896)

    @classmethod
    def twitter(cls) -> Self:
        """The paper's trend on Twitter, reconstructed like `flu()`. Time is in minutes.

        Returns
        -------
        ActivityClasses
            531,788 users in 59 classes.

        Examples
        --------
        >>> ActivityClasses.twitter().n
        531788
        """
        return cls._case_study(0.2, 2.10, infection=0.332, recovery=0.0997, n=531_788)

    @classmethod
    def _case_study(cls, least: float, gamma: float, **rest: Any) -> Self:
        activity = least + 0.1 * np.arange(59)
        return cls(activity, activity**-gamma / np.sum(activity**-gamma), **rest)

    def moment(self, k: float) -> float:
        """⟨aᵏ⟩, the mean over nodes of activity to the power k.

        Parameters
        ----------
        k : float
            The power, at least 0.

        Returns
        -------
        float
            In the unit of activity, to the power k.

        Examples
        --------
        >>> round(ActivityClasses.flu().moment(2), 3)
        0.381
        """
        highest = 300 / math.log10(max(self.activity.max(), 1.1))
        return float(self._classes.shares @ self.activity ** _checks.number("k", k, 0, highest))

    def growth_rate(self) -> float:
        """The growth rate of a small outbreak, β(⟨a⟩ + √⟨a²⟩) − δ.

        Returns
        -------
        float
            Per unit of time.

        Examples
        --------
        >>> round(ActivityClasses.flu().growth_rate(), 2)
        0.26
        """
        return self._classes.growth_rate

    def threshold(self) -> float:
        """The `infection` at which the growth rate is 0, δ / (⟨a⟩ + √⟨a²⟩).

        Returns
        -------
        float
            It may exceed 1, and is infinite if nobody is ever active.

        Examples
        --------
        >>> round(ActivityClasses.flu().threshold(), 2)
        0.15
        """
        return self.recovery / self._classes.reach if self._classes.reach else math.inf

    def mean_field(
        self, duration: float, initial: Initial = 0.01, *, points: int | None = None
    ) -> ClassTrajectory:
        """The limit of the simulation as n grows: one equation for each class, the paper's (1).

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        initial : float or list
            The fraction infected at first in every class, or a list of nodes.
        points : int, optional
            How many evenly spaced times to record; 201 by default.

        Returns
        -------
        ClassTrajectory
            A `Trajectory` that also has `by_class`.

        Examples
        --------
        >>> ActivityClasses.flu().mean_field(20)
        <Trajectory to t = 20, ending at 0.3196>
        """
        start: ArrayLike
        if isinstance(initial, numbers.Real) and not isinstance(initial, numbers.Integral):
            start = _checks.probability("initial", initial)
        else:
            self._check_size()
            pool, cases = self._first_cases(initial)
            listed = np.diff(np.searchsorted(pool, np.cumsum(self.sizes)), prepend=0)
            start = listed / np.maximum(self.sizes, 1) if cases == len(pool) else cases / self.n
        return _equations.by_class(self._classes, start, self._time_grid(duration, points))

    def moment_equations(
        self,
        duration: float,
        initial: float = 0.01,
        *,
        order: int | None = None,
        points: int | None = None,
    ) -> MomentTrajectory:
        """Solve the equations for x₁, x₂, …, the paper's (2).

        xⱼ is the mean over nodes of activityʲ⁻¹ × infected.

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        initial : float
            The fraction infected at first, in every class.
        order : int, optional
            How many equations. With one for each class (the default) they equal `mean_field`. With
            fewer, the missing moment is found by taking the fraction infected to be a polynomial in
            activity, of degree `order` − 1.
        points : int, optional
            How many evenly spaced times to record; 201 by default.

        Returns
        -------
        MomentTrajectory
            A `Trajectory` that also has x₁, x₂, … as rows of `moments`.

        Examples
        --------
        >>> ActivityClasses.flu().moment_equations(20, order=3).moments[:, -1].round(2)
        array([0.32, 0.15, 0.26])
        """
        return _equations.by_moment(
            self._classes, *self._start_and_grid(initial, duration, points), order
        )

    def endemic(self) -> float:
        """The level at which `mean_field` comes to rest.

        Returns
        -------
        float
            The fraction infected; 0 up to the threshold.

        Examples
        --------
        >>> round(ActivityClasses.flu().endemic(), 2)
        0.49
        """
        return _equations.endemic_level(self._classes)

    def endemic_bounds(self) -> tuple[float, float]:
        """(low, high) around `endemic()`, in closed form: the paper's (3). They meet at ½.

        Returns
        -------
        (float, float)
            The lower and the upper bound on the fraction infected.

        Examples
        --------
        >>> [round(bound, 4) for bound in ActivityClasses.flu().endemic_bounds()]
        [0.4815, 0.4965]
        """
        return _bounds.at_rest(self._classes)

    def transient_bounds(
        self, duration: float, initial: float = 0.01, *, points: int | None = None
    ) -> tuple[Trajectory, Trajectory]:
        """(low, high) around `mean_field`, from two equations each: the paper's (4).

        Each curve is a proven bound only until it first reaches ½, and for a start below ½.
        `combined_bounds` hold at all times.

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        initial : float
            The fraction infected at first, in every class.
        points : int, optional
            How many evenly spaced times to record; 201 by default.

        Returns
        -------
        (Trajectory, Trajectory)
            The lower and the upper bound on the fraction infected.

        Examples
        --------
        >>> ActivityClasses.flu().transient_bounds(10)
        (<Trajectory to t = 10, ending at 0.07337>, <Trajectory to t = 10, ending at 0.09014>)
        """
        return _bounds.two_equations(
            self._classes, *self._start_and_grid(initial, duration, points)
        )

    def combined_bounds(
        self, duration: float, initial: float = 0.01, *, points: int | None = None
    ) -> tuple[Trajectory, Trajectory]:
        """(low, high) around `mean_field`, proven for all times and any start.

        They begin as `transient_bounds`. Above the threshold they end within `endemic_bounds`,
        unless `initial` is 0.

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        initial : float
            The fraction infected at first, in every class.
        points : int, optional
            How many evenly spaced times to record; 201 by default.

        Returns
        -------
        (Trajectory, Trajectory)
            The lower and the upper bound on the fraction infected.

        Examples
        --------
        >>> ActivityClasses.flu().combined_bounds(300)[1]
        <Trajectory to t = 300, ending at 0.4965>
        """
        return _bounds.combined(self._classes, *self._start_and_grid(initial, duration, points))

    def forecast(self, observed: Any, period: float | None = None, gain: float = 1.0) -> Forecast:
        """Forecast one window ahead from each observation, by the paper's (6) and (7).

        Two moment equations are closed by x₃ = C·x₁, with C = ⟨a²⟩ at first. An observation X
        multiplies C by 1 − gain·(X − forecast)/(1 − 2X), unless X is within 0.025 of ½, and C
        stays between the least and the greatest a². Within a window, x₂ is held at 0 or above.

        Parameters
        ----------
        observed : list or Series
            Fractions infected, `period` apart; or a series with `time` and `prevalence`, gaps and
            all.
        period : float, optional
            A window's length, in the unit of time of the rates. In a series, a window ends at the
            first observation at least this much later, or by default at the next one.
        gain : float
            How strongly a miss corrects C. 0 keeps C constant, and a negative gain gives the rule
            with the sign that the manuscript prints.

        Returns
        -------
        Forecast
            `predicted` holds the forecasts, and `plot()` draws them.

        Examples
        --------
        >>> ActivityClasses.flu().forecast([0.01, 0.045, 0.16], period=7).predicted.round(2)
        array([0.04, 0.19, 0.38])
        """
        return _forecast.forecast(self._classes, observed, period, gain)

    def fit(self, observed: Any, time: ArrayLike | None = None) -> Fit[Self]:
        """Fit `infection`, `recovery` and the start of `mean_field` to data, by least squares.

        The classes are taken as known, in the data's unit of time. The model's present rates play
        no part.

        Parameters
        ----------
        observed : Series or list
            A series with `time` and `prevalence`, or a list of fractions infected.
        time : array, optional
            The times of such a list, which may be uneven.

        Returns
        -------
        Fit
            The fitted `model`, its `curve`, and the standard errors of the rates.

        Examples
        --------
        >>> truth = ActivityClasses.flu().replace(infection=0.6).mean_field(40, points=9)
        >>> round(ActivityClasses.flu().fit(truth).model.infection, 3)
        0.6
        """
        return _fit.fit(self, self._classes, observed, time)

    def step_model(self, step: float = 1.0, m: int | None = None) -> ActivityDriven:
        """The model in steps that makes as many contacts (the paper's note 29).

        A node is active with probability activity·step/m, and recovers with probability
        1 − exp(−recovery·step). The two models agree as `step` shrinks.

        Parameters
        ----------
        step : float
            A step's length, in the unit of time of the rates.
        m : int, optional
            An active node's contacts; by default the fewest that keep each probability within 1.

        Returns
        -------
        ActivityDriven
            The same nodes, in the same order.

        Examples
        --------
        >>> steps = ActivityClasses.flu().step_model(step=1)
        >>> steps.m, round(steps.recovery, 4)
        (6, 0.1289)
        """
        step = _checks.number("step", step, 0, _FASTEST_RATE, above=True)
        self._check_size()
        contacts = np.repeat(self.activity * step, self.sizes)
        fewest = max(1, math.ceil(contacts.max() - 1e-9))
        if fewest >= self.n:
            raise InputError(
                f"step={step:g} needs {fewest:,} distinct others for a node to contact, "
                f"but n is {self.n:,}: shorten the step, or raise n"
            )
        m = fewest if m is None else _checks.whole(f"m (for step={step:g})", m, fewest, self.n - 1)
        recovery = -math.expm1(-self.recovery * step)
        return ActivityDriven(np.minimum(contacts / m, 1), m, self.infection, recovery)

    def _start_and_grid(
        self, initial: float, duration: float, points: int | None
    ) -> tuple[float, Floats]:
        return _checks.probability("initial", initial), self._time_grid(duration, points)

    def _check_size(self) -> None:
        _checks.within_limit("the number of nodes", self.n, _MOST_NODES, "lower n")

    def _check_change(self, name: str, other: Any) -> None:
        super()._check_change(name, other)
        if not np.array_equal(other.sizes, self.sizes):
            raise InputError(
                f"{name} has other shares, but a node keeps its class: change the classes' "
                "activity instead"
            )

    def _link_timers(self) -> int:
        return 2 * len(self.sizes)

    def _risk(self, batch: Batch) -> Floats:
        """Nodes of one class are alike, and share their risk, but for those named to start ill."""
        sizes, named = self.sizes[self.sizes > 0], np.zeros(self.n, bool)
        named[batch.pool] = batch.seeds == len(batch.pool)
        firsts = np.cumsum(sizes) - sizes
        certain = np.add.reduceat(named, firsts, dtype=np.int64)
        others = (batch.times_ill[firsts] / batch.last - certain) / np.maximum(sizes - certain, 1)
        return np.where(named, 1.0, np.repeat(others, sizes))

    def _simulator(self) -> Callable[[Batch], None]:
        return lambda batch: run_classes(
            batch, self.activity, self.sizes, self.infection, self.recovery
        )
