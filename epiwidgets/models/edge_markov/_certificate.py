"""The safety margin that turns the averaged network into a proof (Proposition 2)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from ..._checks import Floats

_TRIAL_POINTS = 200


@dataclass(frozen=True, repr=False)
class Certificate:
    """The outcome of a test that can prove extinction, but never persistence. True if it holds.

    Attributes
    ----------
    holds : bool
        Whether `growth_rate < tau`. Then the epidemic dies out exponentially fast, almost surely.
    tau : float or None
        The growth rate below which the averaged network can be trusted. None where the interval on
        which it is defined is empty, so that the test says nothing. Infinite where the epidemic
        would die out even with all links present all the time.
    growth_rate : float
        That of the averaged network.
    fluctuation : float
        κ⁻¹(1): the scale on which a snapshot's growth rate can exceed the averaged one.
    """

    holds: bool
    tau: float | None
    growth_rate: float
    fluctuation: float

    def __bool__(self) -> bool:
        return bool(self.holds)

    def __repr__(self) -> str:
        if self.tau is None:
            return "<Certificate: silent, since the links fluctuate too much to define τ>"
        verdict, sign = ("holds", "<") if self.holds else ("silent", "≥")
        return (
            f"<Certificate: {verdict}, since g = {self.growth_rate:.4g} {sign} τ = {self.tau:.4g}>"
        )


def certify(
    averaged: float, worst: float, variance: float, infection: Floats, recovery: Floats
) -> Certificate:
    """Judge the growth rate of the averaged network against `worst`, that with all links present.

    `variance` is the chapter's Δ, and `lowest` and `excess` below are its κ⁻¹(1) and c.
    """
    jump, log_n = float(infection.max()), math.log(len(infection))

    def log_kappa(s: Floats | float) -> Floats:
        u = jump * s / variance
        return log_n - variance / jump**2 * ((1 + u) * np.log1p(u) - u)

    lowest = 0.0
    if variance:  # Bernstein's inequality is weaker than κ, so it brackets the root
        beyond = 2 * (jump * log_n + math.sqrt(2 * variance * log_n))
        lowest = brentq(log_kappa, 0, beyond, xtol=1e-15 * beyond)
    excess = worst - lowest
    width = float(recovery.min()) + max(-excess, 0) - lowest

    def margin(share: Floats | float) -> Floats:
        s = lowest + share * width
        kappa = np.exp(log_kappa(s))
        return (s + excess * kappa) / np.maximum(1 - kappa, np.finfo(float).eps)

    tau: float | None
    if worst < 0:
        tau = math.inf
    elif width <= 0:
        tau = None
    elif not variance:
        tau = 0.0
    else:
        shares = np.geomspace(1e-9, 1, _TRIAL_POINTS)
        best = int(margin(shares).argmin())
        around = shares[max(best - 1, 0)], shares[min(best + 1, _TRIAL_POINTS - 1)]
        refined = minimize_scalar(margin, bounds=around, options={"xatol": 1e-9 * around[1]})
        tau = -float(min(refined.fun, margin(shares[best])))
    return Certificate(tau is not None and averaged < tau, tau, averaged, lowest)
