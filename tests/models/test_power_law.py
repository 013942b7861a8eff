import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import epiwidgets as ew

LAW = ew.PowerLaw(2.2, 0.001)


def test_moments_of_the_papers_law():
    assert LAW.moment(0) == 1
    assert LAW.moment(1) == pytest.approx(0.00449400, rel=2e-6)
    assert LAW.moment(2) == pytest.approx(0.000375377, rel=2e-6)


def test_an_activity_of_a_tenth_cuts_off_more_than_the_paper_says():
    assert 1 - LAW.moment(0, below=0.1) == pytest.approx(0.00373, abs=5e-6)


@pytest.mark.parametrize("gamma", [0, 1, 2, 2 + 1e-12, 3, 3.5])
@pytest.mark.parametrize("k", [1, 2])
def test_moments_match_integration_also_where_the_usual_formula_divides_by_zero(gamma, k):
    total = integrate.quad(lambda a: a**-gamma, 0.01, 1)[0]
    part = integrate.quad(lambda a: a ** (k - gamma), 0.01, 0.4)[0]
    assert ew.PowerLaw(gamma, 0.01).moment(k, below=0.4) == pytest.approx(part / total, rel=1e-8)


@given(st.floats(0, 20), st.floats(1e-12, 0.99), st.floats(0, 1))
def test_quantile_inverts_the_distribution(gamma, minimum, share):
    law = ew.PowerLaw(gamma, minimum)
    assert minimum <= law.quantile(share) <= 1
    assert law.moment(0, below=law.quantile(share)) == pytest.approx(share, abs=1e-9)


def test_samples_follow_the_law_and_the_seed():
    sample = LAW.sample(20_000, seed=1)
    assert stats.kstest(sample, stats.truncpareto(1.2, 1000, scale=0.001).cdf).pvalue > 0.01
    assert np.array_equal(sample, LAW.sample(20_000, seed=1))
    assert not np.array_equal(sample, LAW.sample(20_000, seed=2))


def test_a_typical_population_has_nearly_the_laws_moments():
    assert np.mean(LAW.typical(100_000) ** 2) == pytest.approx(LAW.moment(2), rel=1e-3)


def test_a_minimum_of_one_makes_everyone_always_active():
    law = ew.PowerLaw(2.2, 1)
    assert law.sample(3, seed=0).tolist() == [1, 1, 1]
    assert (law.moment(2), law.moment(2, below=0.5)) == (1, 0)


def test_it_is_a_value():
    assert pickle.loads(pickle.dumps(LAW)) == LAW != LAW.replace(gamma=3)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: ew.PowerLaw(-2.2, 0.001), "gamma"),
        (lambda: ew.PowerLaw(2.2, 0), "minimum"),
        (lambda: ew.PowerLaw(2.2, 2), "minimum"),
        (lambda: LAW.sample(0), "n must"),
        (lambda: LAW.sample(1e12), "n must"),
        (lambda: LAW.moment(float("nan")), "k must"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(ew.InputError, match=name):
        call()
