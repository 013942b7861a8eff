import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid

import epiwidgets as ew
from tests.exact import assert_agrees


def test_an_on_off_link_has_exponential_spells():
    link, times = ew.LinkProcess.on_off(on=0.5, off=2), np.array([0, 0.3, 4])
    assert link.stationary_law() == pytest.approx([0.2, 0.8])
    assert link.contact_survival(times) == pytest.approx(np.exp(-2 * times))
    assert link.gap_survival(times) == pytest.approx(np.exp(-0.5 * times))
    assert ew.LinkProcess.heavy_tailed(0.5, 2, gap_decades=0) == link


def test_a_contact_in_two_stages_has_erlangs_law():
    link = ew.LinkProcess([[0, 3, 0], [0, 0, 3], [1, 0, 0]], active=[0, 1])
    times = np.array([0.1, 1, 2])
    assert link.contact_survival(times) == pytest.approx((1 + 3 * times) * np.exp(-3 * times))


@given(
    st.floats(0.01, 100), st.floats(0.01, 100), st.floats(0, 8), st.floats(0, 8), st.floats(0, 3)
)
def test_heavy_tails_leave_the_presence_alone(on, off, gaps, contacts, exponent):
    link = ew.LinkProcess.heavy_tailed(on, off, gaps, contacts, exponent)
    assert link.presence() == pytest.approx(on / (on + off))
    assert (link.mean_gap(), link.mean_contact()) == pytest.approx((1 / on, 1 / off))


@pytest.mark.parametrize("exponent", [0.7, 1.5])
def test_heavy_tails_keep_their_mean_and_fall_as_a_power(exponent):
    link = ew.LinkProcess.heavy_tailed(0.1, 1, gap_decades=6, exponent=exponent)
    shortest = 1 / link.rates[1].sum()
    times = shortest * np.geomspace(1e-6, 1e8, 300)
    assert trapezoid(times * link.gap_survival(times), np.log(times)) == pytest.approx(10, rel=1e-5)
    early, late = link.gap_survival([30 * shortest, 3000 * shortest])
    assert np.log10(early / late) / 2 == pytest.approx(exponent, abs=0.02)


def test_a_sample_follows_the_laws_of_its_spells():
    link = ew.LinkProcess.heavy_tailed(1, 2, gap_decades=2, contact_decades=1)
    starts, ends = link.sample(15_000, seed=1).T
    assert_agrees(ends - starts > 0.4, link.contact_survival(0.4)[0])
    assert_agrees(starts[1:] - ends[:-1] > 3, link.gap_survival(3)[0])


def test_a_link_that_never_changes():
    always, never = ew.LinkProcess.on_off(1, 0), ew.LinkProcess([[0]], [])
    assert (always.presence(), never.presence()) == (1, 0)
    assert always.sample(5).tolist() == [[0, 5]]
    assert never.sample(5).shape == (0, 2)
    with pytest.raises(ew.InputError, match="stops switching"):
        always.gap_survival([1])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ew.LinkProcess([[0, 1], [1, 0]], 0), r"such as \[0\]"),
        (lambda: ew.LinkProcess([[0, 1], [1, 0]], [2]), "from 0 to 1, not 2"),
        (lambda: ew.LinkProcess([[0, 1], [1, 0]], [True, False]), "whole number"),
        (lambda: ew.LinkProcess(np.ones((1025, 1025)), [0]), "limit of 1,024"),
        (lambda: ew.LinkProcess.on_off(-1, 1), "on must be"),
        (lambda: ew.LinkProcess.heavy_tailed(1, 1, gap_decades=9), "gap_decades must be"),
        (lambda: ew.LinkProcess.on_off(1, 1).sample(1e9), "shorter duration"),
    ],
)
def test_bad_input_is_explained(build, message):
    with pytest.raises(ew.InputError, match=message):
        build()
