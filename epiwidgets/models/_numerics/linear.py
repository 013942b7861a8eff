"""The linear theory of SIS on a network: one sparse matrix, and its leading eigenvalue."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from ..._checks import Floats
from ..._errors import InputError
from .perron import factors_cheaply, leading_eigenvalue

MOST_ENTRIES = 10_000_000
_STIFF = 20  # times the fastest rate of infection
_MOST_SPEED = 1e11  # leaves five digits of the epidemic's rates


@dataclass(frozen=True)
class Linearization:
    """How a model's matrix depends on its rates. Each row belongs to one node, and

        matrix = diag(infection[owner]) @ contact + fixed - diag(Σ rate[owner] * rows)

    where the sum is over the rates in `drains`. Entries off the diagonal are never negative.
    """

    owner: np.ndarray
    contact: sparse.csr_array
    fixed: sparse.csr_array
    drains: Mapping[str, Floats]  # a rate's name → 1 on the rows that it is taken from, else 0

    def without_infection(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        drain = sum(rates[name][self.owner] * rows for name, rows in self.drains.items())
        index = np.arange(len(self.owner) + 1, dtype=np.int32)
        return self.fixed - sparse.csr_array((drain, index[:-1], index), shape=self.fixed.shape)

    def matrix(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        return self._spread(rates) + self.without_infection(rates)

    def growth_rate(self, rates: Mapping[str, Floats]) -> float:
        """The leading eigenvalue of `matrix(rates)`."""
        matrix, floor = self.matrix(rates), 0.0 - float(rates["recovery"].min())
        infecting = rates["infection"][self.owner] * self.contact.sum(axis=1)
        if not infecting.any():
            return floor
        self._check_speed(max(infecting.max(), rates["recovery"].max()))
        fastest = -matrix.diagonal().min()
        if fastest + floor <= _STIFF * infecting.max() or factors_cheaply(matrix):
            return leading_eigenvalue(matrix)
        # Fast rates stretch the spectrum and stall Arnoldi's method. They act within single
        # nodes, so they can be solved for exactly.
        spread, loss = self._spread(rates), -self.without_infection(rates)
        identity = sparse.eye_array(len(self.owner))
        return growth_from_offspring(
            lambda growth: leading_eigenvalue(spread, loss + growth * identity),
            floor,
            spread.sum(axis=0).max(),
            1e-12 * infecting.max() + 2e-15 * fastest,
        )

    def threshold(self, rates: Mapping[str, Floats]) -> float:
        """The uniform infection rate at which the leading eigenvalue is 0."""
        if not self.contact.count_nonzero():
            return math.inf
        if not rates["recovery"].all():
            return 0.0
        self._check_speed(rates["recovery"].min())
        # One over the number of cases that a case causes at unit infection rate.
        return 1 / leading_eigenvalue(self.contact, -self.without_infection(rates))

    def _spread(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        spread = self.contact.astype(float)
        spread.data *= np.repeat(rates["infection"][self.owner], np.diff(spread.indptr))
        return spread

    def _check_speed(self, epidemic_rate: float) -> None:
        if (fastest := -self.fixed.diagonal().min()) > _MOST_SPEED * epidemic_rate:
            raise InputError(
                f"rates reach {fastest:g}, over {_MOST_SPEED:g} times the epidemic's own rate of "
                f"{epidemic_rate:g}, which would be lost in rounding: slow the switching down, "
                "or use fast_threshold()"
            )


def on_weights(adjacency: sparse.csr_array) -> Linearization:
    """BA − D, for a fixed network whose links may have weights."""
    n = adjacency.shape[0]
    return Linearization(
        np.arange(n), adjacency, sparse.csr_array((n, n)), {"recovery": np.ones(n)}
    )


def growth_from_offspring(
    offspring: Callable[[float], float], floor: float, most: float, precision: float
) -> float:
    """The growth rate g that solves the Euler–Lotka equation, offspring(g) = 1.

    `offspring(g)` counts the cases that a case causes, discounting by exp(−g·delay).
    The root lies at most `most` above `floor`, and is found to within `precision`.
    """

    @cache
    def excess(growth: float) -> float:
        return 1 / max(offspring(growth), 1e-100) - 1  # nearly linear, so the search is short

    low, high = floor + precision, floor + precision + 2 * most
    if excess(low) >= 0:
        return floor
    return float(brentq(excess, low, high, xtol=precision, rtol=1e-12))
