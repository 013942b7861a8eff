"""Where the fast-rewiring equation comes to rest, for many settings at once.

In the odds u = x/(1 − x), the equilibria other than 0 are the positive roots of

    δ·w_SS·w_SI·u² − (kβ − 2δ)·w_SS·w_II·u + (δ·w_SI − kβ·w_SS)·w_II.

This is Wu et al.'s cubic (17) with the root 0 taken out. Unlike the cubic's, its leading
coefficient never changes sign, and every positive root is a prevalence below 1.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError

_ROUNDING = 1e-14  # a relative difference this small means that two rates are equal


@dataclass(frozen=True)
class Equilibrium:
    """A prevalence at which the mean field rests. It is stable if small changes fade."""

    prevalence: float
    stable: bool

    def __repr__(self) -> str:
        return f"<{'stable' if self.stable else 'unstable'} at {self.prevalence:.6g}>"


@dataclass(frozen=True, eq=False, repr=False)
class PhaseDiagram:
    """The fate of an epidemic in each of many settings. The arrays have one shape."""

    phase: NDArray[np.str_]
    """"extinct", "bistable" or "endemic"."""
    level: Floats
    """The prevalence at which a large outbreak settles: 0 where extinct."""
    tipping: Floats
    """An outbreak smaller than this dies out: 0 where endemic, and 1 where extinct."""

    def follow(self, initial: float, imported: float = 0.001) -> Floats:
        """The prevalence of one population that lives through a list of settings in turn.

        It settles in each before the next begins. Visitors then bring its prevalence up to
        `imported`, if it is lower, so that a disease that has died out can return.
        """
        if self.level.ndim != 1:
            raise InputError(
                f"follow needs a list of settings, but this diagram has shape {self.level.shape}: "
                "give phase_diagram one-dimensional values"
            )
        levels = [_checks.probability("initial", initial)]
        imported = _checks.probability("imported", imported)
        for level, tipping in zip(self.level, self.tipping, strict=True):
            levels.append(level if max(levels[-1], imported) > tipping else 0.0)
        return np.array(levels[1:])

    def __repr__(self) -> str:
        names, counts = np.unique(self.phase, return_counts=True)
        listed = ", ".join(f"{count:,} {name}" for name, count in zip(names, counts, strict=True))
        return f"<PhaseDiagram: {listed}>"


def require_fast_limit(ss: ArrayLike, si: ArrayLike, ii: ArrayLike) -> None:
    """Refuse settings in which the share of SI links depends on the starting graph for ever."""
    if np.any(np.equal(si, 0) & (np.equal(ss, 0) | np.equal(ii, 0))):
        raise InputError(
            "break_si=0 with break_ss=0 or break_ii=0 freezes the network as it happens to start, "
            "so there is no fast-rewiring limit: make one of them positive, or use simulate() "
            "or pair_approximation()"
        )


def _difference(one: Floats, other: Floats) -> Floats:
    return np.where(np.abs(one - other) <= _ROUNDING * other, 0.0, one - other)


def _roots(
    spreading: ArrayLike, recovery: ArrayLike, ss: ArrayLike, si: ArrayLike, ii: ArrayLike
) -> tuple[Floats, Floats]:
    """The lower and upper equilibria above 0, each 0 where it is absent. `spreading` is kβ."""
    require_fast_limit(ss, si, ii)
    spreading, recovery, ss, si, ii = np.broadcast_arrays(spreading, recovery, ss, si, ii)
    if np.any((recovery == 0) & ((spreading == 0) | (ss == 0) | (ii == 0))):
        raise InputError(
            "with recovery=0 and no way for the disease to spread, every prevalence is an "
            "equilibrium: make recovery positive"
        )
    # Only ratios matter, and scaling keeps the products below within range.
    spreading, recovery = np.array([spreading, recovery]) / np.maximum(spreading, recovery)
    ss, si, ii = np.array([ss, si, ii]) / np.max([ss, si, ii], axis=0)
    square = recovery * ss * si
    linear = _difference(spreading, 2 * recovery) * ss * ii
    constant = _difference(recovery * si, spreading * ss) * ii
    with np.errstate(invalid="ignore", divide="ignore"):
        # The quadratic formula in the form that never subtracts nearly equal numbers.
        gap = _difference(linear**2, np.maximum(4 * square * constant, 0))
        half = (np.abs(linear) + np.sqrt(gap - np.minimum(4 * square * constant, 0))) / 2
        near = np.abs(constant) / (np.abs(constant) + half)
        far = half / (half + square)
    two = (linear > 0) & (gap >= 0) & (half > 0)
    upper = np.where(two, far, np.where(constant < 0, near, 0.0))
    return np.where(two & (constant > 0), np.where(gap > 0, near, far), 0.0), upper


def diagram(*setting: ArrayLike) -> PhaseDiagram:
    lower, upper = _roots(*setting)
    extinct = lower == upper  # no root, or the two have just met and neither is stable
    return PhaseDiagram(
        np.where(extinct, "extinct", np.where(lower > 0, "bistable", "endemic")),
        np.where(extinct, 0.0, upper),
        np.where(extinct, 1.0, lower),
    )


def equilibria(*setting: float) -> tuple[Equilibrium, ...]:
    lower, upper = map(float, _roots(*setting))
    found = [Equilibrium(0.0, stable=lower > 0 or upper == 0)]
    if lower > 0:
        found.append(Equilibrium(lower, stable=False))
    if upper > lower:
        found.append(Equilibrium(upper, stable=True))
    return tuple(found)


def bistable_si(ratio: float, ss: float, ii: float) -> tuple[float, float]:
    """From where the constant term vanishes to where the discriminant does; `ratio` is kβ/δ."""
    return ratio * ss, (ratio * ss + math.hypot(ratio * ss, (ratio - 2) * math.sqrt(ss * ii))) / 2


def bistable_ss(ratio: float, si: float, ii: float) -> tuple[float, float]:
    """Likewise for w_SS, where the discriminant gives the lower end."""
    return si / (ratio + (ratio - 2) * (ratio - 2) * ii / (4 * si)), si / ratio
