import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epiwidgets as ew

LAW = ew.PowerLaw(2.2, 0.001)
THEORY = ew.ImmunizationTheory(LAW, 3)


@pytest.mark.parametrize(
    ("arguments", "ratio", "immunized"),
    [
        (("random", 0), 0.376561, 0),
        (("random", 0.1), 0.376561 / 0.9, 0.1),
        (("targeted", 1 - LAW.moment(0, below=0.1)), 0.800433, 0.00373082),
        (("targeted", 0.01), 1.035327, 0.01),
        (("egocentric", 0.05, 10), 0.489640, 0.00865039),
        (("egocentric", 0.05, 100), 1.016815, 0.0733461),
    ],
)
def test_reference_values(arguments, ratio, immunized):
    assert THEORY.critical_ratio(*arguments) == pytest.approx(ratio, rel=2e-6)
    assert THEORY.immunized(*arguments) == pytest.approx(immunized, rel=2e-6)


def test_reference_critical_fractions():
    assert THEORY.critical_fraction(0.81, "random") == pytest.approx(0.535110, rel=2e-6)
    assert THEORY.critical_fraction(0.81, "targeted") == pytest.approx(0.00391078, rel=2e-6)
    found = THEORY.critical_fraction(1.016815, "egocentric", 100)
    assert found == pytest.approx(0.0733461, rel=2e-6)


@pytest.mark.parametrize(("probes", "window"), [(1.0, 1), (0.6, 3), (0.3, 1000)])
def test_the_chance_of_being_named_is_clipped_at_one(probes, window):
    a = LAW.typical(1_000_000)
    spared = np.clip(1 - probes * (3 * a + a.mean()), 0, 1) ** window
    psi = [np.mean(spared * a**k) for k in range(3)]
    ratio = 2 * a.mean() / (psi[1] + math.sqrt(psi[0] * psi[2]))
    assert THEORY.critical_ratio("egocentric", probes, window) == pytest.approx(ratio, rel=1e-5)


# With half the nodes as probes, the formula can immunize everyone, and all strategies tie.
@given(st.floats(0, 4), st.floats(1e-4, 0.5), st.floats(0.001, 0.49))
def test_at_equal_cost_targeted_is_best_and_random_is_worst(gamma, minimum, probes):
    theory = ew.ImmunizationTheory(ew.PowerLaw(gamma, minimum), 1)
    cost = theory.immunized("egocentric", probes, 2)
    assert (
        theory.critical_ratio()
        < theory.critical_ratio("random", cost)
        < theory.critical_ratio("egocentric", probes, 2)
        < theory.critical_ratio("targeted", cost)
    )


def test_a_list_of_activities_serves_as_a_law():
    model = ew.ActivityDriven(LAW.sample(1000, seed=1), 3, 0.5, 0.01)
    theory = ew.ImmunizationTheory(model.activity, 3)
    assert theory.critical_ratio() == pytest.approx(model.critical_ratio())
    targeted = ew.immunize(model, "targeted", 0.02)
    assert theory.critical_ratio("targeted", 0.02) == pytest.approx(targeted.critical_ratio())
    large = ew.ImmunizationTheory(LAW.typical(200_000), 3)
    assert large.critical_ratio("egocentric", 0.05, 10) == pytest.approx(0.489640, rel=1e-4)


def test_extremes():
    assert THEORY.critical_fraction(0.3, "targeted") == 0
    assert math.isnan(THEORY.critical_fraction(5, "egocentric", 1))
    assert THEORY.critical_ratio("targeted", 1) == THEORY.critical_ratio("random", 1) == math.inf
    assert THEORY.immunized("egocentric", 0.5, 0) == 0


def test_when_all_are_alike_no_strategy_beats_chance():
    alike = ew.ImmunizationTheory(ew.PowerLaw(2, 1), 1)
    for strategy in ("random", "targeted", "egocentric"):
        assert alike.critical_fraction(4, strategy, 5) == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ew.ImmunizationTheory("steep", 3), "a PowerLaw"),
        (lambda: ew.ImmunizationTheory([0, 0], 3), "only zeros"),
        (lambda: THEORY.critical_ratio("egocentric", 0.1), "window"),
        (lambda: THEORY.critical_fraction(0.1, "best"), "strategy"),
        (lambda: THEORY.critical_fraction(-1, "random"), "ratio"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ew.InputError, match=message):
        call()
