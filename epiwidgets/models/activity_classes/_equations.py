"""The large-population equations of `ActivityClasses`: by class, by moment, and at rest."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike
from scipy import linalg

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError
from .._numerics.ode import solve
from ..base import _MOST_RECORDS
from ..results import Trajectory

_MOST_NEWTON_STEPS = 200  # near the threshold, each only halves the distance


@dataclass(frozen=True, eq=False, repr=False)
class ClassTrajectory(Trajectory):
    """The fraction infected over time, overall and within each class.

    Attributes
    ----------
    by_class : ndarray
        The fraction infected, classes × times.
    """

    by_class: Floats


@dataclass(frozen=True, eq=False, repr=False)
class MomentTrajectory(Trajectory):
    """The fraction infected over time, plain and weighted by powers of activity.

    Attributes
    ----------
    moments : ndarray
        Moments × times. Row j is the mean over nodes of activityʲ × infected.
    """

    moments: Floats


@dataclass(frozen=True)
class Classes:
    """The numbers that the theory needs."""

    activity: Floats
    shares: Floats
    infection: float
    recovery: float

    @cached_property
    def mean(self) -> float:
        return float(self.shares @ self.activity)

    @cached_property
    def mean_square(self) -> float:
        return float(self.shares @ self.activity**2)

    @cached_property
    def least(self) -> float:
        return float(self.activity[self.shares > 0].min())

    @cached_property
    def most(self) -> float:
        return float(self.activity[self.shares > 0].max())

    @cached_property
    def reach(self) -> float:
        """New cases per case and unit of time, in a small outbreak where every contact infects."""
        return self.mean + math.sqrt(self.mean_square)

    @cached_property
    def growth_rate(self) -> float:
        return self.infection * self.reach - self.recovery

    @cached_property
    def surplus(self) -> float:
        """β⟨a⟩ − δ. Its sign says on which side of ½ the epidemic settles."""
        return self.infection * self.mean - self.recovery

    def first_slope(self, x1: float, x2: float) -> float:
        """The first moment equation."""
        return self.surplus * x1 + self.infection * x2 * (1 - 2 * x1)

    def second_slope(self, x1: float, x2: float, x3: float) -> float:
        """The second moment equation."""
        return self.infection * ((self.mean_square - x3) * x1 - x2 * x2) + self.surplus * x2


def by_class(classes: Classes, start: ArrayLike, time: Floats) -> ClassTrajectory:
    """Solve the class equations, Zino et al.'s (1)."""
    activity, shares = classes.activity, classes.shares
    _checks.within_limit(
        "classes × recorded times", len(shares) * len(time), _MOST_RECORDS, "record fewer points"
    )
    # Class i meets infection at rate β(aᵢx₁ + x₂): two weighted sums serve all classes.
    sums = np.array([shares, shares * activity])
    spread = classes.infection * np.column_stack([activity, np.ones_like(activity)])

    def slope(infected: Floats, _: float) -> Floats:
        return (1 - infected) * spread.dot(sums.dot(infected)) - classes.recovery * infected

    infected = solve(slope, np.full(len(shares), start), time).clip(0, 1)
    return ClassTrajectory(time, (shares @ infected).clip(0, 1), infected)


def by_moment(classes: Classes, start: float, time: Floats, order: int | None) -> MomentTrajectory:
    """Solve the first `order` moment equations, Zino et al.'s (2).

    Written in powers of activity they lose all their digits after a dozen or so. They are the
    class equations of the Gauss quadrature with `order` nodes, in other variables, so that is
    what is solved.
    """
    present = classes.shares > 0
    activity, group = np.unique(classes.activity[present], return_inverse=True)
    shares = np.bincount(group, classes.shares[present]).astype(float)
    order = len(activity) if order is None else _checks.whole("order", order, 1, len(activity))
    highest = 1 + int(300 / math.log10(max(classes.most, 1.1)))
    if order > highest:
        raise InputError(
            f"order={order} raises an activity of {classes.most:g} past the largest number: "
            f"choose an order of at most {highest}"
        )
    if order < len(activity):
        activity, shares = _quadrature(activity, shares, order)
    solved = by_class(Classes(activity, shares, classes.infection, classes.recovery), start, time)
    weights = shares * np.vander(activity, order, increasing=True).T
    return MomentTrajectory(time, solved.prevalence, weights @ solved.by_class)


def closure_shape(classes: Classes, infected: Floats, order: int) -> Polynomial:
    """What `order` moment equations take the fraction infected to be, against activity.

    The polynomial with the same first moments is the best fit, weighted by the shares.
    """
    fit = np.polyfit(classes.activity, infected, order - 1, w=np.sqrt(classes.shares))
    return Polynomial(fit[::-1])


def _quadrature(activity: Floats, shares: Floats, count: int) -> tuple[Floats, Floats]:
    """`count` classes with the same moments up to the power 2·count − 1 (Golub and Welsch)."""
    bordered = np.diag(np.r_[0, activity])
    bordered[0, 1:] = bordered[1:, 0] = np.sqrt(shares)
    nodes, vectors = linalg.eigh(linalg.hessenberg(bordered)[1 : count + 1, 1 : count + 1])
    return nodes.clip(0), vectors[0] ** 2


def endemic_level(classes: Classes) -> float:
    """The stable rest point of the class equations.

    At rest, (x₁, x₂) is a fixed point of an increasing, concave map. Newton's method from
    above therefore descends to the positive one, and never falls to the one at zero.
    """
    if classes.growth_rate <= 0:
        return 0.0
    if classes.recovery == 0:
        return 1.0
    activity = classes.activity / classes.mean  # so that x₁ and x₂ have one scale
    recovery = classes.recovery / (classes.infection * classes.mean)
    sums = np.array([classes.shares, classes.shares * activity])
    spread = np.column_stack([activity, np.ones_like(activity)])
    moments = np.ones(2)
    for _ in range(_MOST_NEWTON_STEPS):
        exposure = spread @ moments
        turnover = exposure + recovery
        jacobian = np.eye(2) - (sums * (recovery / turnover / turnover)) @ spread
        if np.linalg.det(jacobian) <= 0:  # within rounding of the threshold
            break
        lower = moments - np.linalg.solve(jacobian, moments - sums @ (exposure / turnover))
        if not 0 < lower[0] < moments[0]:
            break
        moments = lower
    return float(moments[0])
