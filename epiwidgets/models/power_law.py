"""The heavy-tailed law from which activities are drawn."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from .. import _checks
from .._checks import Floats, Seed
from .._value import Value

_STEEPEST = 20
_LEAST_MINIMUM = 1e-12
_MOST_SAMPLES = 25_000_000


class PowerLaw(Value):
    """Activities from `minimum` to 1, with a density proportional to a^(−gamma).

    Parameters
    ----------
    gamma : float
        The exponent, from 0 to 20. The lower it is, the more very active nodes there are.
    minimum : float
        The least activity: a probability of being active in a step, above 0.

    Examples
    --------
    >>> law = PowerLaw(gamma=2.2, minimum=0.001)
    >>> round(law.moment(1), 6)
    0.004494
    >>> law.sample(1000, seed=1).shape
    (1000,)
    """

    gamma: float
    minimum: float

    def __init__(self, gamma: float, minimum: float) -> None:
        self._keep(
            gamma=_checks.number("gamma", gamma, 0, _STEEPEST),
            minimum=_checks.number("minimum", minimum, _LEAST_MINIMUM, 1),
        )

    def moment(self, k: float, below: float = 1.0) -> float:
        """The mean of activity to the power k.

        Parameters
        ----------
        k : float
            The power, at least 0.
        below : float
            Activities above this count as 0.

        Returns
        -------
        float
            ⟨aᵏ⟩.

        Examples
        --------
        >>> round(PowerLaw(2, 0.01).moment(2), 4)
        0.01
        """
        k, below = _checks.number("k", k), _checks.probability("below", below)
        if below < self.minimum:
            return 0.0
        if self.minimum == 1:
            return 1.0
        return self._integral(k, below) / self._integral(0, 1)

    def quantile(self, share: float) -> float:
        """The activity that a given share of the nodes do not exceed.

        Parameters
        ----------
        share : float
            From 0 to 1; 0.5 gives the median.

        Returns
        -------
        float
            An activity.

        Examples
        --------
        >>> round(PowerLaw(2, 0.01).quantile(0.5), 4)
        0.0198
        """
        return float(self._quantiles(_checks.probability("share", share)))

    def sample(self, n: int, seed: Seed = None) -> Floats:
        """Draw independent activities. Their moments scatter widely around the law's.

        Parameters
        ----------
        n : int
            How many activities.
        seed : int or numpy Generator, optional
            One seed gives one result.

        Returns
        -------
        ndarray
            `n` activities.

        Examples
        --------
        >>> PowerLaw(2, 0.01).sample(100, seed=1).shape
        (100,)
        """
        n = _checks.whole("n", n, 1, _MOST_SAMPLES)
        return self._quantiles(_checks.generator(seed).random(n))

    def typical(self, n: int) -> Floats:
        """The activities at the quantiles (i + ½)/n: a sample without the luck.

        Parameters
        ----------
        n : int
            How many activities.

        Returns
        -------
        ndarray
            `n` activities, ascending.

        Examples
        --------
        >>> PowerLaw(2, 0.01).typical(3).round(3)
        array([0.012, 0.02 , 0.057])
        """
        n = _checks.whole("n", n, 1, _MOST_SAMPLES)
        return self._quantiles((np.arange(n) + 0.5) / n)

    def _integral(self, k: float, top: float) -> float:
        """∫ a^(k − gamma) da from `minimum` to `top`, in a form that holds at gamma = k + 1."""
        power, width = k + 1 - self.gamma, math.log(top / self.minimum)
        larger_end = top if power > 0 else self.minimum
        return float(larger_end**power * width * exprel(-abs(power) * width))

    def _quantiles(self, shares: ArrayLike) -> Floats:
        power, width = 1 - self.gamma, -math.log(self.minimum)
        if power == 0:
            rise = np.multiply(shares, width)
        else:
            with np.errstate(divide="ignore"):  # the very top of a steep law; clipped below
                rise = np.log1p(np.multiply(shares, math.expm1(power * width))) / power
        return np.minimum(self.minimum * np.exp(rise), 1.0)
