"""The kernels' random numbers, against the laws that they should follow."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from epiwidgets.models.kernels import _random

exponential, skipped, scaled = _random.exponential, _random.skipped, _random.scaled


@numba.njit
def exponentials(rng, count):
    return np.array([exponential(rng) for _ in range(count)])


@numba.njit
def gaps(rng, log_miss, count):
    return np.array([skipped(rng, log_miss) for _ in range(count)])


@numba.njit
def whole(bits, count):
    return scaled(bits, count)


def stream():
    return np.random.default_rng(1).integers(2**64, size=4, dtype=np.uint64)


def test_the_layers_of_the_ziggurat_have_equal_areas():
    areas = _random._WIDTH[1:-1] * np.diff(_random._FLOOR[1:])
    lowest = _random._WIDTH[0] * _random._FLOOR[1]
    assert areas == pytest.approx(lowest, rel=1e-9)


def test_exponential_numbers_follow_their_law_far_into_the_tail():
    draws = exponentials(stream(), 10_000_000)
    edges = np.r_[np.linspace(0, 7, 1401), np.linspace(7.25, 12, 20), np.inf]
    expected = -len(draws) * np.diff(np.exp(-edges))
    assert stats.chisquare(np.histogram(draws, edges)[0], expected).pvalue > 0.001


def test_skips_are_geometric():
    counts = np.bincount(np.minimum(gaps(stream(), np.log(0.7), 1_000_000), 20))
    expected = 1_000_000 * np.r_[0.3 * 0.7 ** np.arange(20), 0.7**20]
    assert stats.chisquare(counts, expected).pvalue > 0.001
    assert gaps(stream(), -np.inf, 100).max() == 0
    assert gaps(stream(), 0.0, 100).min() > 10**12


@given(st.integers(0, 2**64 - 1), st.integers(0, 2**32 - 1))
def test_bits_are_scaled_without_rounding(bits, count):
    assert whole(np.uint64(bits), count) == bits * count >> 64
