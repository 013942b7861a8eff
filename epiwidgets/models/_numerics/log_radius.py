"""The spectral radius of a matrix with no negative entry, of whatever magnitude."""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import linalg

from ..._checks import Floats
from .perron import leading_eigenvalue

LogProduct = Callable[[Floats], Floats]  # log(v) → log(Mv), with −∞ for 0

_ROUNDS = 12  # of power iteration, before each change of tactics
_ROUNDING = 1e-13  # relative to the size of the logarithms
_WELL_SCALED = 0.5  # the least share of the largest row sum at which to trust an eigenvalue


def log_spectral_radius(product: LogProduct, support: np.ndarray) -> float:
    """log ρ(M), where M is 0 outside the rows and columns that are True in `support`.

    Power iteration settles most cases in a few rounds. Where the leading eigenvalues lie close
    together it still finds the scale of each row, and Arnoldi's method finishes the job.
    """
    level, rounds, previous = np.where(support, 0.0, -np.inf), 0, math.inf
    while True:
        image = product(level)
        alive = np.isfinite(image)
        if not alive.any():
            return -math.inf
        if np.array_equal(alive, np.isfinite(level)):  # no more rows are dying out
            rounds += 1
            gain = image[alive] - level[alive]
            top = float(gain.max())  # an upper bound (Collatz and Wielandt)
            slack = _ROUNDING * (1 + abs(top) - level[alive].min())
            if previous - top < slack:
                leading = np.flatnonzero(alive)[gain > top - slack]
                if _least_gain(product, level, leading) > top - 2 * slack:
                    return top
            if rounds % _ROUNDS == 0:
                share = _rescaled_radius(product, level, alive, top)
                if share > _WELL_SCALED:
                    return top + math.log(share)
            previous = top
        if rounds > _ROUNDS:  # undamped, the iteration would circle forever on a periodic matrix
            image = (image + level) / 2
        level = image - image.max()


def _least_gain(product: LogProduct, level: Floats, rows: np.ndarray) -> float:
    """A lower bound on log ρ: the least that these rows gain without any help from the others."""
    alone = np.full(len(level), -np.inf)
    alone[rows] = level[rows]
    return float((product(alone)[rows] - level[rows]).min())


def _rescaled_radius(product: LogProduct, level: Floats, alive: np.ndarray, top: float) -> float:
    """ρ(M)/exp(top), from the similar matrix whose rows are measured in units of exp(level)."""

    def rescaled(positive: Floats) -> Floats:
        shifted = level.copy()
        shifted[alive] += np.log(positive)
        return np.exp(product(shifted)[alive] - level[alive] - top)

    size = int(alive.sum())
    row_sums = rescaled(np.ones(size))

    def signed(vector: Floats) -> Floats:
        lift = 2 * np.abs(vector).max() or 1.0  # a negative entry has no logarithm
        return lift * (rescaled(1 + vector.ravel() / lift) - row_sums)

    return leading_eigenvalue(linalg.LinearOperator((size, size), signed, dtype=float))
