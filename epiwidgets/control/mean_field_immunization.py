"""Liu, Perra, Karsai and Vespignani's formulas for immunizing an infinite population."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from .. import _checks
from .._checks import Floats
from .._errors import InputError
from .._value import Value
from ..models.power_law import PowerLaw
from .immunization import _STRATEGIES, _check_window

_PANELS = 64
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)


class ImmunizationTheory(Value):
    """The three strategies of `immunize` in an infinite population whose activities follow `law`.

    An epidemic persists when its spreading ratio R = 2mβ⟨a⟩/δ exceeds
    ξ = 2⟨a⟩/(Ψ₁ + √(Ψ₀Ψ₂)), where Ψₖ is the mean of aᵏ·[not immune]: a mean-field approximation.

    For the egocentric strategy the paper lets a node escape being named with probability
    (1 − w(ma + ⟨a⟩))^T, for a fraction w of probes and a window of T steps. That lets a probe name
    a node at every step, where the rule lets it name one in all. So the formula suits short
    windows only, as its authors say, and at long ones it immunizes far more nodes than the rule.

    Parameters
    ----------
    law : PowerLaw or array_like
        The law of the activities (chances per step), or a list of equally common ones.
    m : int
        The number of contacts that an active node makes in a step.

    Examples
    --------
    >>> theory = ImmunizationTheory(PowerLaw(gamma=2.2, minimum=0.001), m=3)
    >>> round(theory.critical_ratio(), 4), round(theory.critical_ratio("targeted", 0.01), 4)
    (0.3766, 1.0353)
    >>> round(theory.critical_fraction(0.81, "random"), 4)
    0.5351
    """

    law: PowerLaw | Floats
    m: int

    def __init__(self, law: PowerLaw | ArrayLike, m: int) -> None:
        if not isinstance(law, PowerLaw):
            law = np.sort(_checks.array("law (a PowerLaw, or else activities)", law, 0, 1))
            if not law.any():
                raise InputError("law holds only zeros: at least one activity must be above 0")
        self._keep(law=law, m=_checks.whole("m", m))

    def critical_ratio(
        self, strategy: str = "random", fraction: float = 0.0, window: int | None = None
    ) -> float:
        """ξ after immunizing. Without any argument, nobody is immune.

        Parameters
        ----------
        strategy : {"random", "targeted", "egocentric"}
            As in `immunize`.
        fraction : float
            The share of all nodes that are chosen, or that are probes.
        window : int, optional
            For "egocentric": the number of steps for which the probes are watched.

        Returns
        -------
        float
            The spreading ratio R above which the epidemic persists; inf if there is none.

        Examples
        --------
        >>> theory = ImmunizationTheory(PowerLaw(gamma=2.2, minimum=0.001), m=3)
        >>> round(theory.critical_ratio("targeted", 0.01), 4)
        1.0353
        """
        ease = self._ease(strategy, fraction, window)
        return 1 / ease if ease else math.inf

    def immunized(self, strategy: str, fraction: float, window: int | None = None) -> float:
        """The fraction of nodes made immune, which differs from `fraction` if that is of probes.

        Parameters
        ----------
        strategy : {"random", "targeted", "egocentric"}
            As in `immunize`.
        fraction : float
            The share of all nodes that are chosen, or that are probes.
        window : int, optional
            For "egocentric": the number of steps for which the probes are watched.

        Returns
        -------
        float
            A share of all nodes.

        Examples
        --------
        >>> theory = ImmunizationTheory(PowerLaw(gamma=2.2, minimum=0.001), m=3)
        >>> round(theory.immunized("egocentric", 0.05, window=10), 4)
        0.0087
        """
        spared = self._spared(strategy, fraction, window)[0]
        if strategy != "egocentric":
            return float(fraction)
        return max(1 - spared, 0.0) if fraction and window else 0.0

    def critical_fraction(self, ratio: float, strategy: str, window: int | None = None) -> float:
        """The fraction of nodes made immune when ξ reaches `ratio`.

        Parameters
        ----------
        ratio : float
            The spreading ratio R of the epidemic to stop.
        strategy : {"random", "targeted", "egocentric"}
            As in `immunize`.
        window : int, optional
            For "egocentric": the number of steps for which the probes are watched.

        Returns
        -------
        float
            A share of all nodes; nan if ξ never gets there.

        Examples
        --------
        >>> theory = ImmunizationTheory(PowerLaw(gamma=2.2, minimum=0.001), m=3)
        >>> round(theory.critical_fraction(0.81, "targeted"), 4)
        0.0039
        """
        ratio = _checks.number("ratio", ratio)

        def excess(fraction: float) -> float:
            return ratio * self._ease(strategy, fraction, window) - 1

        if excess(0) <= 0:
            return 0.0
        if excess(1) > 0:
            return math.nan
        return self.immunized(strategy, brentq(excess, 0, 1, xtol=1e-15), window)

    def _ease(self, strategy: str, fraction: float, window: int | None) -> float:
        """1/ξ, which stays finite when everyone is immune."""
        psi0, psi1, psi2 = self._spared(strategy, fraction, window)
        return (psi1 + math.sqrt(psi0 * psi2)) / (2 * self._mean)

    @cached_property
    def _mean(self) -> float:
        return self._spared("random", 0, None)[1]

    def _spared(self, strategy: str, fraction: float, window: int | None) -> list[float]:
        """Ψ₀, Ψ₁ and Ψ₂."""
        fraction = _checks.probability("fraction", fraction)
        if _checks.choice("strategy", strategy, _STRATEGIES) == "egocentric":
            activity, weights = self._unnamed(fraction, _check_window(window))
        elif strategy == "targeted":
            activity, weights = self._least_active(1 - fraction)
        else:
            activity, weights = self._least_active(1)
            weights *= 1 - fraction
        return [float(weights.sum()), float(weights @ activity), float(weights @ activity**2)]

    def _unnamed(self, probes: float, window: int) -> tuple[Floats, Floats]:
        share = 1.0
        if isinstance(self.law, PowerLaw) and probes and window:
            # From this activity on a node is named for certain: integrate only up to the kink.
            certain = (1 / probes - self._mean) / self.m
            share = min(self.law.moment(0, below=min(max(certain, 0), 1)), 1)
        activity, weights = self._least_active(share)
        escape = np.maximum(1 - probes * (self.m * activity + self._mean), 0)
        return activity, weights * escape**window

    def _least_active(self, share: float) -> tuple[Floats, Floats]:
        """Activities and their probabilities, for this share of the nodes."""
        law = self.law
        if not isinstance(law, PowerLaw):
            return law, np.clip(share * len(law) - np.arange(len(law)), 0, 1) / len(law)
        # Gauss's rule, on panels that are even in log(a).
        width = math.log(law.quantile(share) / law.minimum)
        places = (np.arange(_PANELS)[:, None] + (1 + _POINTS) / 2).ravel() * (width / _PANELS)
        weights = np.tile(_WEIGHTS, _PANELS) * np.exp((1 - law.gamma) * places)
        return law.minimum * np.exp(places), weights * (share / weights.sum())
