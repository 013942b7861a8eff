"""Epidemics on an activity-driven network (Liu, Perra, Karsai and Vespignani)."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from .. import _checks
from .._checks import Floats
from ._in_steps.population import ActivityModel
from ._in_steps.ratio import RatioModel
from ._nodes import Immune
from ._numerics.perron import leading_eigenvalue
from ._running import current_stop
from .base import Initial
from .disease import Disease
from .kernels._common import INFECTED, SUSCEPTIBLE
from .kernels._course import INFECTIOUS, LATENT, RECOVERED, WELL
from .kernels._mean_field import advance_classes
from .results import Trajectory

_MOST_EXACT_CLASSES = 400
_CLASS_WIDTH = 0.02  # in log(activity); pooling lowers ⟨a²⟩ by at most a quarter of its square
_STEPS_BETWEEN_CHECKS = 20_000
_MOST_UPDATES = 1e9  # of one class in one stage, by `mean_field`


class ActivityDriven(ActivityModel, RatioModel):
    """An epidemic on a network that is drawn anew at every step.

    With Ψₖ the mean over all nodes of aᵏ·[not immune], a small outbreak is multiplied each step
    by 1 − δ + βm(Ψ₁ + √(Ψ₀Ψ₂)), in SIS and SIR alike. The growth rate is the logarithm of that.
    A latent period or several stages change it, but not the threshold. It is a mean-field
    approximation, good when even the most active nodes are many.

    Parameters
    ----------
    activity : array_like
        For each node, the probability that it is active in a step. The nodes are 0 to n − 1.
    m : int
        How many distinct others an active node contacts, at random.
    infection : float
        The probability that a step's contact with an infectious node transmits.
    recovery : float
        The probability of recovering at the end of a step: one over the mean number of steps for
        which a node is infectious.
    immune : set or array of bool, optional
        The nodes that cannot catch the disease, as a set or as a mask in node order.
    disease : "SIS", "SIR" or Disease, default "SIS"
        What follows an infection. Its times count steps.

    Examples
    --------
    >>> model = ActivityDriven([0.1] * 1000, m=2, infection=0.5, recovery=0.1)
    >>> round(model.threshold(), 4), round(model.critical_ratio(), 4)
    (0.25, 1.0)
    >>> model.simulate(200, runs=10, seed=1).prevalence.shape
    (10, 201)
    """

    def __init__(
        self,
        activity: ArrayLike,
        m: int,
        infection: float,
        recovery: float,
        immune: Immune = None,
        disease: str | Disease = "SIS",
    ) -> None:
        self._keep_population(activity, m, infection, recovery)
        self._keep_immune(immune)
        self._keep_disease(disease)

    @property
    def mean_degree(self) -> float:
        """⟨k⟩ = 2m⟨a⟩, the mean number of contacts that a node makes or receives in one step."""
        return float(2 * self.m * self.activity.mean())

    def growth_rate(self) -> float:
        spread, illness = self.infection * self._reach(), self._illness
        exits = np.minimum(illness._exits(self.recovery), 1)
        if spread and len(exits) > 1:
            change = np.diag(exits[:-1], -1) - np.diag(exits)
            change[0, illness._latent_stages :] += spread
            gain = leading_eigenvalue(sparse.csr_array(change))
        else:
            gain = spread - float(exits.min())
        return math.log1p(gain) if gain > -1 else -math.inf

    def threshold(self) -> float:
        reach = self._reach()  # stages do not matter, since every step's contacts are alike
        return self.recovery / reach if reach else math.inf

    def mean_field(self, duration: int, initial: Initial = 0.01) -> Trajectory:
        """The epidemic in a very large population with these activities, class by class.

        With x the prevalence and θ the mean of activity × chance of being infected, a
        susceptible node of activity a escapes a step with probability
        (1 − a + a(1 − βx)ᵐ)·exp(−βmθ). To first order that is the paper's 1 − βm(ax + θ), which
        unlike this one can turn negative. Where there are over 400 distinct activities, those
        within 2% of each other share a class.

        Parameters
        ----------
        duration : int
            The number of steps.
        initial : float or list, default 0.01
            Who is infectious at first: a fraction of all nodes, or a list of nodes.

        Returns
        -------
        Trajectory
            With `exposed` and `recovered` if the disease has them.

        Examples
        --------
        >>> model = ActivityDriven([0.1] * 1000, m=2, infection=0.5, recovery=0.1)
        >>> model.mean_field(200)
        <Trajectory to t = 200, ending at 0.4522>
        """
        time, n = self._time_grid(duration, None), len(self.nodes)
        pool, seeds = self._first_cases(initial)
        cases = seeds if isinstance(initial, Iterable) else min(initial * n, len(pool))
        group = self._classes()
        activity = np.bincount(group, self.activity) / np.bincount(group)
        illness, course = self._illness, self._illness._course
        states = 1 + int(np.count_nonzero(course.kind != WELL))
        if illness.immunity < math.inf and seeds and self.growth_rate() >= 0:  # it may never end
            _checks.within_limit(
                "steps × classes of activity × stages",
                (len(time) - 1) * len(activity) * (states - 1),
                _MOST_UPDATES,
                "shorten the duration",
            )
        shares = np.zeros((states, len(activity)))
        shares[INFECTED] = np.bincount(group[pool], minlength=len(activity))
        shares[INFECTED] *= cases / n / (len(pool) or 1)
        at_risk = np.bincount(group, self._unprotected()) / n
        shares[SUSCEPTIBLE] = np.maximum(at_risk - shares[INFECTED], 0)
        totals = np.zeros((len(time), 3))
        for start in range(0, len(time), _STEPS_BETWEEN_CHECKS):
            current_stop().check()
            portion = totals[start : start + _STEPS_BETWEEN_CHECKS]
            advance_classes(
                course, activity, shares, self.m, self.infection, self.recovery, portion
            )
        return Trajectory(
            time,
            totals[:, INFECTIOUS].copy(),
            recovered=totals[:, RECOVERED].copy() if illness.immunity else None,
            exposed=totals[:, LATENT].copy() if illness.latent else None,
        )

    def _reach(self) -> float:
        """m(Ψ₁ + √(Ψ₀Ψ₂)): the contacts a step of a typical case with nodes that can fall ill."""
        activity = self.activity[self._unprotected()]
        total = activity.sum() + math.sqrt(len(activity) * np.square(activity).sum())
        return float(self.m * total / len(self.nodes))

    def _classes(self) -> np.ndarray:
        """The number of each node's class."""
        levels: Floats = self.activity
        if len(np.unique(levels)) > _MOST_EXACT_CLASSES:
            with np.errstate(divide="ignore"):  # idle nodes form a class of their own, at −∞
                levels = np.floor(np.log(levels) / _CLASS_WIDTH)
        return np.unique(levels, return_inverse=True)[1]

    def _contacts_within(self, window: int, rng: np.random.Generator) -> np.ndarray:
        batch = self._batch(self._time_grid(window, None), 1, [], rng)
        simulator, links = self._camera(range(len(batch.time)))
        self._fill(simulator, batch)
        return np.concatenate(list(links()))
