"""Liu, Perra, Karsai and Vespignani's formulas for immunizing an infinite population."""

import math

import numpy as np
from scipy.optimize import brentq

from .. import _checks
from .._checks import Floats, brief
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

    >>> theory = ImmunizationTheory(PowerLaw(gamma=2.2, minimum=0.001), m=3)
    >>> round(theory.critical_ratio(), 4), round(theory.critical_ratio("targeted", 0.01), 4)
    (0.3766, 1.0353)
    >>> round(theory.critical_fraction(0.81, "random"), 4)
    0.5351
    """

    law: PowerLaw
    m: int

    def __init__(self, law: PowerLaw, m: int) -> None:
        if not isinstance(law, PowerLaw):
            raise InputError(
                f"law must be a PowerLaw, not {brief(law)}: for a list of activities, "
                "use ActivityDriven with immunize and critical_fraction"
            )
        self._keep(law=law, m=_checks.whole("m", m))

    def critical_ratio(
        self, strategy: str = "random", fraction: float = 0.0, window: int | None = None
    ) -> float:
        """ξ after immunizing, with arguments as in `immunize`. Without any, nobody is immune."""
        ease = self._ease(strategy, fraction, window)
        return 1 / ease if ease else math.inf

    def immunized(self, strategy: str, fraction: float, window: int | None = None) -> float:
        """The fraction of nodes made immune, which differs from `fraction` if that is of probes."""
        spared = self._spared(strategy, fraction, window)[0]
        return max(1 - spared, 0.0) if strategy == "egocentric" else float(fraction)

    def critical_fraction(self, ratio: float, strategy: str, window: int | None = None) -> float:
        """The fraction of nodes made immune when ξ reaches `ratio`; nan if it never does."""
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
        return (psi1 + math.sqrt(psi0 * psi2)) / (2 * self.law.moment(1))

    def _spared(self, strategy: str, fraction: float, window: int | None) -> list[float]:
        """Ψ₀, Ψ₁ and Ψ₂."""
        law, fraction = self.law, _checks.probability("fraction", fraction)
        if _checks.choice("strategy", strategy, _STRATEGIES) == "egocentric":
            window = _check_window(window)
            if fraction and window:
                return self._unnamed(fraction, window)
            fraction = 0.0
        if strategy == "targeted" and 0 < fraction < 1 and law.minimum < 1:
            return [law.moment(k, below=law.quantile(1 - fraction)) for k in range(3)]
        return [(1 - fraction) * law.moment(k) for k in range(3)]

    def _unnamed(self, probes: float, window: int) -> list[float]:
        mean = self.law.moment(1)
        always_named = (1 / probes - mean) / self.m  # the integrand has a kink at this activity
        activity, weights = _quadrature(self.law, min(always_named, 1.0))
        escape = np.maximum(1 - probes * (self.m * activity + mean), 0) ** window
        return [float(weights @ (escape * activity**k)) for k in range(3)]


def _quadrature(law: PowerLaw, top: float) -> tuple[Floats, Floats]:
    """Activities up to `top` and their probabilities: Gauss's rule, on panels even in log(a)."""
    width = math.log(max(top / law.minimum, 1))
    places = (np.arange(_PANELS)[:, None] + (1 + _POINTS) / 2).ravel() * (width / _PANELS)
    weights = np.tile(_WEIGHTS, _PANELS) * np.exp((1 - law.gamma) * places)
    return law.minimum * np.exp(places), weights * (law.moment(0, max(top, 0)) / weights.sum())
