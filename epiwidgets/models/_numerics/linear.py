"""The linear theory of an epidemic on a network: one sparse matrix, and its leading eigenvalue."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError
from .perron import factors_cheaply, leading_eigenvalue

MOST_ENTRIES = 10_000_000
MOST_STAGED_ENTRIES = 25_000_000
_STIFF = 20  # times the fastest rate of infection
_MOST_SPEED = 1e11  # leaves five digits of the epidemic's rates


@dataclass(frozen=True)
class Linearization:
    """How a model's matrix depends on its rates. Each row belongs to one node, and

        matrix = diag(infection[owner]) @ contact + fixed - diag(Σ rate[owner] * rows)

    where the sum is over the rates in `drains`. With several stages, recovery also moves cases
    on to the next one, which adds diag(recovery[owner]) @ onward.
    Entries off the diagonal are never negative.
    """

    owner: np.ndarray
    contact: sparse.csr_array
    fixed: sparse.csr_array
    drains: Mapping[str, Floats]  # a rate's name → the multiple of it that each row loses
    onward: sparse.csr_array | None = None
    stages: int = 1
    latent_exit: float = math.inf  # the rate of leaving a latent stage

    def among(self, nodes: np.ndarray) -> Self:
        """The theory of SIS with only the rows of these nodes, a mask."""
        rows = np.flatnonzero(nodes[self.owner])
        return replace(
            self,
            owner=self.owner[rows],
            contact=in_order(self.contact[rows][:, rows]),
            fixed=in_order(self.fixed[rows][:, rows]),
            drains={name: drained[rows] for name, drained in self.drains.items()},
        )

    def in_stages(self, latent: float, stages: int) -> Self:
        """From the theory of SIS, that with a block of rows for each stage of a `Disease`."""
        infectious = np.repeat([0.0, 1.0] if latent else [1.0], stages)
        if (blocks := len(infectious)) == 1 or not (size := len(self.owner)):
            return self
        _checks.within_limit(
            "the number of entries in the matrix",
            stages * self.contact.nnz + blocks * (self.fixed.nnz + 2 * size),
            MOST_STAGED_ENTRIES,
            "use fewer stages, or simulate()",
        )
        latent_exit = stages / latent if latent else math.inf
        exits, same = np.where(infectious, 0, latent_exit), sparse.eye_array(size)
        catching = np.outer(np.eye(blocks)[0], infectious)
        ripening = np.diag(exits[:-1], -1) - np.diag(exits)
        return replace(
            self,
            owner=np.tile(self.owner, blocks),
            contact=_blocks(catching, self.contact),
            fixed=in_order(_blocks(np.eye(blocks), self.fixed) + _blocks(ripening, same)),
            drains={"recovery": np.kron(stages * infectious, self.drains["recovery"])},
            onward=_blocks(np.diag(stages * infectious[:-1], -1), same) if stages > 1 else None,
            stages=stages,
            latent_exit=latent_exit,
        )

    def without_infection(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        drain = sum(rates[name][self.owner] * rows for name, rows in self.drains.items())
        index = np.arange(len(self.owner) + 1, dtype=np.int32)
        steady = self.fixed - sparse.csr_array((drain, index[:-1], index), shape=self.fixed.shape)
        if self.onward is not None:
            steady += self._by_row(rates["recovery"], self.onward)
        return in_order(steady)

    def matrix(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        return in_order(self._spread(rates) + self.without_infection(rates))

    def growth_rate(self, rates: Mapping[str, Floats]) -> float:
        """The leading eigenvalue of `matrix(rates)`."""
        if not len(self.owner):  # everyone is immune
            return 0.0 - float(rates["recovery"].min())
        matrix, recovery = self.matrix(rates), rates["recovery"][self.owner]
        floor = 0.0 - min(self.stages * float(recovery.min()), self.latent_exit)
        infecting = rates["infection"][self.owner] * self.contact.sum(axis=1)
        if not infecting.any():
            return floor
        self._check_speed(max(infecting.max(), recovery.max()))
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
            spread.sum(axis=0).max() - (floor if self._staged else 0),
            1e-12 * infecting.max() + 2e-15 * fastest,
        )

    def threshold(self, rates: Mapping[str, Floats]) -> float:
        """The uniform infection rate at which the leading eigenvalue is 0."""
        if not self.contact.count_nonzero():
            return math.inf
        if not (slowest := rates["recovery"][self.owner].min()):
            return 0.0
        self._check_speed(slowest)
        # One over the number of cases that a case causes at unit infection rate.
        return 1 / leading_eigenvalue(self.contact, -self.without_infection(rates))

    @property
    def _staged(self) -> bool:
        return self.stages > 1 or self.latent_exit < math.inf

    def _spread(self, rates: Mapping[str, Floats]) -> sparse.csr_array:
        return self._by_row(rates["infection"], self.contact)

    def _by_row(self, rate: Floats, matrix: sparse.csr_array) -> sparse.csr_array:
        scaled = matrix.astype(float)
        scaled.data *= np.repeat(rate[self.owner], np.diff(scaled.indptr))
        return scaled

    def _check_speed(self, epidemic_rate: float) -> None:
        if (fastest := -self.fixed.diagonal().min()) > _MOST_SPEED * epidemic_rate:
            raise InputError(
                f"rates reach {fastest:g}, over {_MOST_SPEED:g} times the epidemic's own rate of "
                f"{epidemic_rate:g}, which would be lost in rounding: slow the switching down, "
                "or use fast_threshold()"
            )


def in_order(matrix: sparse.csr_array) -> sparse.csr_array:
    """The same matrix, with each row's entries sorted. Some SciPy routines silently rely on it."""
    matrix.has_canonical_format = matrix.has_sorted_indices = False
    matrix.sum_duplicates()
    return matrix


def _blocks(pattern: Floats, block: sparse.sparray) -> sparse.csr_array:
    return in_order(sparse.csr_array(sparse.kron(sparse.coo_array(pattern), block, "csr")))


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

    # Approach the floor with care: with many stages, the offspring there is beyond any float.
    high, low = precision + 2 * most, max(most / 4, precision)
    while excess(floor + low) >= 0:
        if low <= precision:
            return floor
        high, low = low, max(low / 8, precision)
    return float(brentq(excess, floor + low, floor + high, xtol=precision, rtol=1e-12))
