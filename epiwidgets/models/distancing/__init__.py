"""An epidemic on an activity-driven network whose infected nodes keep their distance."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import ByNode, Floats
from .._in_steps.population import ActivityModel
from .._running import current_stop
from ..disease import Disease
from ..results import Trajectory
from ._exact_chain import transition_matrix

Form = Literal["corrected", "relaxed", "paper"]

_FORMS = ("corrected", "relaxed", "paper")
_MOST_TABULATED_NODES = 5_000  # 200 MB of link chances
_MOST_STEPS = 10_000
_THEORY = "the bound of Distancing"


class Distancing(ActivityModel):
    """The adaptive model of Ogura, Preciado and Masuda: activity-driven contacts, with distancing.

    The growth rate is the log of `decay_bound()`. It is a proven upper bound at any size:
    below `threshold()` the epidemic is certain to die out exponentially fast.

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
    adaptation : float, array or dict, default 1
        χ: while a node is infectious it stays home more, and its activity is multiplied by this.
        One number, an array in node order, or a dict by node; 1 means no distancing.
    acceptance : float, array or dict, default 1
        π: the probability that an infectious node lets a caller in. Given likewise.
    disease : "SIS", "SIR" or Disease, default "SIS"
        What follows an infection. Its times count steps. The bounds refuse a latent period or
        several stages, and the exact chain covers only SIS.

    Examples
    --------
    >>> model = Distancing([1] + [0.05] * 5, 1, 0.3, 0.9, acceptance=[0.01] + [1] * 5)
    >>> round(model.exact_decay(), 4), round(model.decay_bound(), 4)
    (0.2406, 0.2829)
    """

    adaptation: float | Floats
    acceptance: float | Floats

    def __init__(
        self,
        activity: ArrayLike,
        m: int,
        infection: float,
        recovery: float,
        adaptation: ByNode = 1.0,
        acceptance: ByNode = 1.0,
        disease: str | Disease = "SIS",
    ) -> None:
        self._keep_population(activity, m, infection, recovery)
        self._keep_disease(disease)
        self._keep(
            adaptation=_checks.by_node("adaptation", adaptation, self.nodes, 0, 1),
            acceptance=_checks.by_node("acceptance", acceptance, self.nodes, 0, 1),
        )

    def growth_rate(self) -> float:
        bound = self.decay_bound()
        return math.log(bound) if bound else -math.inf

    def threshold(self) -> float:
        self._require_one_stage(_THEORY)
        reach = self._reach(self.kappa())
        return self.recovery / reach if reach else math.inf

    def decay_bound(self, form: Form = "corrected") -> float:
        """1 − δ + β·m̄·n·κ, with m̄ = m/(n − 1): a ceiling on the long-run factor per step.

        "corrected" is a proven bound. So is "relaxed", which counts a mutual call twice, and
        which `allocate` minimizes. "paper" is Theorem 3.3 as printed in the manuscript: it
        equals "corrected" when all nodes share one acceptance, and otherwise need not be a bound.

        Parameters
        ----------
        form : {"corrected", "relaxed", "paper"}, default "corrected"
            Which of the three forms.

        Returns
        -------
        float
            Below 1, the epidemic dies out.

        Examples
        --------
        >>> model = Distancing([1] + [0.05] * 5, 1, 0.3, 0.9, acceptance=[0.01] + [1] * 5)
        >>> [round(model.decay_bound(form), 4) for form in ("corrected", "relaxed", "paper")]
        [0.2829, 0.2837, 0.182]
        """
        self._require_one_stage(_THEORY)
        return 1 - self.recovery + self.infection * self._reach(self.kappa(form))

    def kappa(self, form: Form = "corrected") -> float:
        """κ, the leading eigenvalue of `bound_matrix(form)`: the part that behavior changes.

        Parameters
        ----------
        form : {"corrected", "relaxed", "paper"}, default "corrected"
            Which form of the bound: see `decay_bound`.

        Returns
        -------
        float

        Examples
        --------
        >>> round(Distancing([0.1] * 50, 2, 0.5, 0.5, 0.5, 0.25).kappa("relaxed"), 6)
        0.075
        """
        (a, b), (c, d) = self.bound_matrix(form)
        return float(a + d + math.hypot(a - d, 2 * math.sqrt(b) * math.sqrt(c))) / 2

    def bound_matrix(self, form: Form = "corrected") -> Floats:
        """The 2×2 matrix whose eigenvalues, times m̄·n, are the nonzero ones of `link_chances`.

        It is [[⟨χa⟩, ⟨χa²⟩], [⟨u⟩, ⟨ua⟩]], where ⟨·⟩ is the mean over nodes, and u is
        π(1 − m̄χa) in the corrected form and π in the relaxed one. The paper's form has πa in
        place of the last factor a of the second column, and u = 1 − m̄χa.

        Parameters
        ----------
        form : {"corrected", "relaxed", "paper"}, default "corrected"
            Which form of the bound: see `decay_bound`.

        Returns
        -------
        ndarray
            2 × 2.

        Examples
        --------
        >>> Distancing([0.25, 0.75], 1, 0.5, 0.5).bound_matrix("relaxed").tolist()
        [[0.5, 0.3125], [1.0, 0.5]]
        """
        catching, passing = self._link_factors(form)
        return passing @ catching.T / len(self.nodes)

    def link_chances(self, form: Form = "corrected") -> Floats:
        """Entry (i, j): the chance that susceptible i and infected j are linked in a step.

        Off the diagonal the corrected form is exact. The diagonal follows the same formula,
        as in the bound, although no node is linked to itself.

        Parameters
        ----------
        form : {"corrected", "relaxed", "paper"}, default "corrected"
            Which form of the bound: see `decay_bound`.

        Returns
        -------
        ndarray
            n × n, for at most 5,000 nodes.

        Examples
        --------
        >>> Distancing([1, 0], 1, 0.5, 0.5, acceptance=[1, 0.25]).link_chances().tolist()
        [[1.0, 0.25], [1.0, 0.0]]
        """
        _checks.within_limit(
            "the number of nodes in a table of all pairs",
            len(self.nodes),
            _MOST_TABULATED_NODES,
            "use bound_matrix(), which serves any size",
        )
        catching, passing = self._link_factors(form)
        return self._pick_chance * catching.T @ passing

    def bound_without_distancing(self) -> float:
        """The decay bound if nobody distanced (Corollary 3.5), which the correction leaves as is.

        For m much smaller than n it tends to 1 − δ + βm(⟨a⟩ + √⟨a²⟩).

        Returns
        -------
        float
            A factor per step.

        Examples
        --------
        >>> round(Distancing([0.1] * 1000, 2, 0.5, 0.5, 0.3, 0.3).bound_without_distancing(), 3)
        0.7
        """
        return self.replace(adaptation=1.0, acceptance=1.0).decay_bound()

    def prevalence_bound(self, duration: int, form: Form = "corrected") -> Trajectory:
        """A ceiling on the expected prevalence at each step, when all start infected.

        This iterates p ← (1 − δ)p + β·`link_chances(form)`·p (Proposition 3.2), with each
        probability cut off at 1. As in `decay_bound`, the paper's form need not be a ceiling.

        Parameters
        ----------
        duration : int
            The number of steps.
        form : {"corrected", "relaxed", "paper"}, default "corrected"
            Which form of the bound: see `decay_bound`.

        Returns
        -------
        Trajectory

        Examples
        --------
        >>> Distancing([0.1] * 2, 1, 0.5, 0.5).prevalence_bound(2).prevalence.round(4).tolist()
        [1.0, 0.69, 0.4761]
        """
        self._require_one_stage(_THEORY)
        prevalence = np.empty(_steps(duration) + 1)
        catching, passing = self._link_factors(form)
        chances = np.ones(len(self.nodes))
        for step in range(len(prevalence)):
            current_stop().check()
            prevalence[step] = chances.mean()
            exposure = self._pick_chance * (passing @ chances) @ catching
            chances = np.minimum((1 - self.recovery) * chances + self.infection * exposure, 1)
        return Trajectory(np.arange(len(prevalence), dtype=float), prevalence)

    def exact_decay(self) -> float:
        """The true long-run factor per step, from the chain of all 2ⁿ states; for n ≤ 10.

        Returns
        -------
        float
            A factor per step.

        Examples
        --------
        >>> round(Distancing([0.5] * 4, 1, infection=0, recovery=0.25).exact_decay(), 6)
        0.75
        """
        among_outbreaks = transition_matrix(self)[1:, 1:]
        return min(float(np.abs(np.linalg.eigvals(among_outbreaks)).max()), 1.0)

    def exact_prevalence(self, duration: int) -> Trajectory:
        """The true expected prevalence at each step, when all start infected; for n ≤ 10.

        Parameters
        ----------
        duration : int
            The number of steps.

        Returns
        -------
        Trajectory

        Examples
        --------
        >>> Distancing([0.5] * 4, 1, 0, 0.5).exact_prevalence(2).prevalence.round(6).tolist()
        [1.0, 0.5, 0.25]
        """
        steps = _steps(duration)
        matrix = transition_matrix(self)
        expected = np.bitwise_count(np.arange(len(matrix))) / len(self.nodes)  # by first state
        prevalence = np.empty(steps + 1)
        for step in range(steps + 1):
            prevalence[step] = expected[-1]
            expected = matrix @ expected
        return Trajectory(np.arange(steps + 1.0), prevalence)

    @property
    def _pick_chance(self) -> float:
        """m̄: the chance that an active node picks a given other."""
        return self.m / (len(self.nodes) - 1)

    def _reach(self, kappa: float) -> float:
        return kappa * self._pick_chance * len(self.nodes)

    def _link_factors(self, form: Form) -> tuple[Floats, Floats]:
        """Two 2×n arrays, with `link_chances` = m̄ · catching.T @ passing.

        The first rows are for the infected node calling, the second for its being called on.
        """
        _checks.choice("form", form, _FORMS)
        adaptation, acceptance = self._distancing()
        goes_out = adaptation * self.activity
        not_calling = 1 - self._pick_chance * goes_out
        if form == "paper":  # the caller's acceptance, where the model has the host's
            calls, admits = acceptance * self.activity, not_calling
        else:
            calls = self.activity
            admits = acceptance * not_calling if form == "corrected" else acceptance
        return np.stack([np.ones_like(calls), calls]), np.stack([goes_out, admits])

    def _distancing(self) -> tuple[Floats, Floats]:
        n = len(self.nodes)
        return np.full(n, self.adaptation), np.full(n, self.acceptance)


def _steps(duration: int) -> int:
    return _checks.whole("duration (in steps)", duration, 0, _MOST_STEPS)
