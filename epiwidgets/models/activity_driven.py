"""SIS and SIR on an activity-driven network (Liu, Perra, Karsai and Vespignani)."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats
from ._in_steps.immunizable import Immunizable
from ._in_steps.population import ActivityModel
from ._running import current_stop
from .base import Initial
from .kernels._mean_field import advance_classes
from .results import Trajectory

_MOST_EXACT_CLASSES = 400
_CLASS_WIDTH = 0.02  # in log(activity); pooling lowers ⟨a²⟩ by at most a quarter of its square
_STEPS_BETWEEN_CHECKS = 20_000


class ActivityDriven(ActivityModel, Immunizable):
    """An epidemic on a network that is drawn anew at every step.

    Node i is active with probability `activity[i]`, and then contacts `m` distinct others at
    random. A contact between an infected and a susceptible node transmits with probability
    `infection`. At the end of the step an infected node recovers with probability `recovery`:
    for good if `disease` is "SIR". Nodes marked True in `immune` keep their contacts but never
    fall ill.

    With Ψₖ the mean over all nodes of aᵏ·[not immune], a small outbreak is multiplied each step
    by 1 − δ + βm(Ψ₁ + √(Ψ₀Ψ₂)), in SIS and SIR alike. The growth rate is the logarithm of that.
    It is a mean-field approximation, good when even the most active nodes are many.

    >>> model = ActivityDriven([0.1] * 1000, m=2, infection=0.5, recovery=0.1)
    >>> round(model.threshold(), 4), round(model.critical_ratio(), 4)
    (0.25, 1.0)
    >>> model.simulate(200, runs=10, seed=1).prevalence.shape
    (10, 201)
    """

    disease: str

    def __init__(
        self,
        activity: ArrayLike,
        m: int,
        infection: float,
        recovery: float,
        immune: ArrayLike | None = None,
        disease: str = "SIS",
    ) -> None:
        self._keep_population(activity, m, infection, recovery)
        self._keep_immune(immune)
        self._keep(disease=_checks.choice("disease", disease, ("SIS", "SIR")))

    @property
    def mean_degree(self) -> float:
        """⟨k⟩ = 2m⟨a⟩, the mean number of contacts that a node makes or receives in one step."""
        return float(2 * self.m * self.activity.mean())

    def growth_rate(self) -> float:
        """The logarithm of the factor by which a small outbreak grows each step."""
        change = self.infection * self._reach() - self.recovery
        return math.log1p(change) if change > -1 else -math.inf

    def threshold(self) -> float:
        """The `infection` at which `growth_rate()` is 0, even if above 1; infinite if none."""
        reach = self._reach()
        return self.recovery / reach if reach else math.inf

    def mean_field(self, duration: int, initial: Initial = 0.01) -> Trajectory:
        """The epidemic in a very large population with these activities, class by class.

        With x the prevalence and θ the mean of activity × chance of being infected, a
        susceptible node of activity a escapes a step with probability
        (1 − a + a(1 − βx)ᵐ)·exp(−βmθ). To first order that is the paper's 1 − βm(ax + θ), which
        unlike this one can turn negative. Where there are over 400 distinct activities, those
        within 2% of each other share a class.

        >>> model = ActivityDriven([0.1] * 1000, m=2, infection=0.5, recovery=0.1)
        >>> model.mean_field(200)
        <Trajectory to t = 200, ending at 0.4522>
        """
        time, n = self._time_grid(duration, None), len(self.nodes)
        pool, seeds = self._first_cases(initial)
        cases = seeds if isinstance(initial, Iterable) else min(initial * n, len(pool))
        group = self._classes()
        activity = np.bincount(group, self.activity) / np.bincount(group)
        infected = np.bincount(group[pool], minlength=len(activity)) * (
            cases / n / (len(pool) or 1)
        )
        susceptible = np.maximum(np.bincount(group, self._unprotected()) / n - infected, 0)
        prevalence, for_good = np.zeros(len(time)), self._recovers_for_good()
        rules = self.m, self.infection, self.recovery, for_good
        for start in range(0, len(time), _STEPS_BETWEEN_CHECKS):
            current_stop().check()
            portion = prevalence[start : start + _STEPS_BETWEEN_CHECKS]
            advance_classes(activity, susceptible, infected, *rules, portion)
        if not for_good:
            return Trajectory(time, prevalence)
        recovered = self.recovery * (prevalence.cumsum() - prevalence)
        return Trajectory(time, prevalence, recovered=recovered)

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

    def _recovers_for_good(self) -> bool:
        return self.disease == "SIR"

    def _contacts_within(self, window: int, rng: np.random.Generator) -> np.ndarray:
        return self._film(self._batch(self._time_grid(window, None), 1, [], rng))[:, 1:]
