"""What the landscapes share: their interface, Arnoldi's method, and the charge for inexactness."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..._checks import Floats
from ...models._running import current_stop
from .._efforts import Tangent

ROUNDING = 8 * float(np.finfo(float).eps)
_MOST_BASIS = 80
_MOST_NUMBERS = 20_000_000  # in a basis
_MOST_RESTARTS = 30


class OutOfTime(Exception):
    """The seconds or the products that were allowed are used up."""


class Clock:
    """Ends a search on Cancel, at the deadline, or after a number of matrix products."""

    def __init__(self, seconds: float) -> None:
        self.deadline, self.products = time.monotonic() + seconds, float("inf")

    def left(self) -> float:
        current_stop().check()
        return self.deadline - time.monotonic()

    def tick(self) -> None:
        self.products -= 1
        if self.left() <= 0 or self.products < 0:
            raise OutOfTime


class Survey(NamedTuple):
    """The smoothed growth rate at one point."""

    value: float
    slope: Floats  # how fast it falls with each effort
    plain: float  # the growth rate of the model itself, as far as the eigenvectors tell


class Landscape(ABC):
    """Where clusters tie for the lead the growth rate has a kink, at which slopes mislead.

    So a matrix is surveyed with a little `mixing` added: a term b·aᵀ that links every row to
    every other. That keeps its leading eigenvalue convex in the efforts, and makes it smooth.
    If b and a are eigenvectors the term only adds a constant. `recenter` moves them toward that,
    as in a method of multipliers, so the mixing need not vanish for the optimum to be exact.
    """

    @abstractmethod
    def survey(self, effort: Floats, mixing: float, precision: float) -> Survey:
        """`mixing`, and the `precision` of the eigenvectors' equations, are growth rates."""

    @abstractmethod
    def tangent(self) -> Tangent:
        """A plane under the growth rate at the last survey, which holds however rough that was."""

    @abstractmethod
    def recenter(self) -> None:
        """Take the last survey's eigenvectors for b and a."""


def perron_vector(
    product: Callable[[Floats], Floats], start: Floats, precision: float, clock: Clock
) -> Floats:
    """The rightmost eigenvector, of length 1, to within a residual if that can be had.

    SciPy's ARPACK makes 20 products before it looks at the residual, and fails where it does not
    converge. Here the start is often nearly right, and a rough answer is still of use.
    """
    vector = start / np.linalg.norm(start)
    most = min(_MOST_BASIS, max(_MOST_NUMBERS // len(start), 10), len(start))
    basis = np.empty((most + 1, len(start)))
    for _ in range(_MOST_RESTARTS):
        basis[0], small, look = vector, np.zeros((most + 1, most)), 1
        for size in range(1, most + 1):
            clock.tick()
            known, image = basis[:size], product(basis[size - 1])
            reach = rest = np.linalg.norm(image)
            # Take out the last two first, which hold most of it. Whatever cancels much magnifies
            # the rounding, and calls for another pass.
            for first in max(size - 2, 0), 0, 0:
                overlap = known[first:] @ image
                image -= overlap @ known[first:]
                small[first:size, size - 1] += overlap
                before, rest = rest, np.linalg.norm(image)
                if not first and rest > 0.7 * before:
                    break
            enough = max(precision, ROUNDING * reach)
            if size in (look, most) or rest <= enough:
                values, vectors = np.linalg.eig(small[:size, :size])
                mix, look = vectors[:, values.real.argmax()], size + 2 + size // 4
                if (done := rest * abs(mix[-1]) <= enough) or size == most:
                    break
            small[size, size - 1], basis[size] = rest, image / rest
        vector = mix.real @ known
        vector /= np.copysign(np.linalg.norm(vector), vector.sum())
        if done:
            break
    return vector


class Leeway:
    """How far the logarithms y of a leading eigenvector can differ, whatever is bought.

    A lower bound on an eigenvalue takes a flow that balances at each row. Inexact eigenvectors
    leave a surplus, which costs surplus·y for a y that is not known. But y[j] − y[i] is at most
    `lengths[i, j]`, and a surplus sums to 0 in each strong component, so that cost has a limit.
    """

    def __init__(self, lengths: sparse.csr_array, roots: np.ndarray, rows: np.ndarray) -> None:
        """`roots` has one index in each strong component, and `rows` those that will be charged."""
        self.above, self.below = (
            csgraph.dijkstra(each, indices=roots, min_only=True)[rows]
            for each in (lengths, lengths.T)
        )

    def charge(self, inflow: Floats, outflow: Floats, level: Floats) -> float:
        """The most that (outflow − inflow)·(y − level) can be."""
        surplus = outflow - inflow
        worst = np.where(surplus > 0, self.above, -self.below) - level
        noise = ROUNDING * (inflow + outflow) @ (self.above + self.below + np.abs(level))
        return float(surplus @ worst + noise)


def roots_of(component: np.ndarray, weight: Floats) -> np.ndarray:
    """The heaviest index in each component."""
    order = np.argsort(-weight, kind="stable")
    return order[np.unique(component[order], return_index=True)[1]]
