import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epiwidgets import InputError, Lever


@pytest.mark.parametrize("shape", [0.01, 0.1, 1, 10, 50])
def test_the_curves_are_those_of_the_paper(shape):
    beta, delta = np.linspace(0.04, 0.05, 7), np.linspace(0.05, 0.06, 7)
    f, g = beta**-shape, (0.12 - delta) ** -shape
    vaccine, antidote = Lever(0.04, 0.5, shape), Lever(0.06, 0.5, shape)
    assert vaccine.cost(beta, 0.05) == pytest.approx(0.5 * (f - f[-1]) / (f[0] - f[-1]), rel=1e-9)
    assert antidote.cost(delta, 0.05) == pytest.approx(0.5 * (g - g[0]) / (g[-1] - g[0]), rel=1e-9)


def test_extreme_curves_reach_their_limits():
    assert Lever(2, pole=1e15).cost(1.25, start=1) == pytest.approx(0.25)
    assert Lever(0.01, shape=1e-14).cost(0.1, start=1) == pytest.approx(0.5)
    assert Lever(1e-6, shape=1000).value(0.5, start=1) == pytest.approx(1e-6 * 2**0.001)


@given(
    st.floats(1e-4, 1e3),
    st.floats(0, 0.99) | st.floats(1.01, 1e3),
    st.floats(0.01, 50),
    st.floats(0, 1),
)
def test_value_undoes_cost_and_stays_within_the_limits(best, ratio, shape, share):
    lever, start = Lever(best, 3, shape), ratio * best
    value = lever.value(3 * share, start)
    assert min(start, best) <= value <= max(start, best)
    assert lever.cost(value, start) == pytest.approx(3 * share, abs=1e-9)
    assert (lever.value(0, start), lever.value(3, start)) == (start, best)


def test_a_node_at_best_costs_nothing():
    assert Lever(0.5).cost([0.5, 0.5], start=[0.5, 1]).tolist() == [0, 1]


def test_a_lever_is_a_value():
    lever = Lever(0.5, pole=2)
    assert pickle.loads(pickle.dumps(lever)) == lever != lever.replace(price=2)
    assert repr(Lever(0.5)) == "Lever(best=0.5, price=1, shape=1)"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Lever(0), "best must be above 0"),
        (lambda: Lever(-1), "best must be"),
        (lambda: Lever(np.nan), "best must be"),
        (lambda: Lever(1, price=0), "price must be"),
        (lambda: Lever(1, shape=0), "shape must be"),
        (lambda: Lever(1, pole=1), "pole must lie above best=1"),
        (lambda: Lever(1).cost(3, start=2), "between start=2 and best=1, not at 3"),
        (lambda: Lever(1).cost([1, 1], start=[2, 2, 2]), "2 values and start has 3"),
        (lambda: Lever(1).value(1.1, start=2), "price, 1"),
        (lambda: Lever(1).value("all", start=2), "spending must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
