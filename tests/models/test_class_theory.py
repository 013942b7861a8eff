"""The equations of ActivityClasses, and the bounds on their solution."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import epiwidgets as ew

FLU, TWITTER = ew.ActivityClasses.flu(), ew.ActivityClasses.twitter()
THREE = ew.ActivityClasses([0.2, 1, 3], [0.7, 0.2, 0.1], 0.4, 0.2, n=100)


@st.composite
def models(draw):
    count = draw(st.integers(1, 5))
    activity = [draw(st.integers(0, 60)) / 10 for _ in range(count)]
    weights = np.array([draw(st.integers(1, 100)) for _ in range(count)])
    infection, recovery = (draw(st.integers(0, 20)) / 20 for _ in range(2))
    return ew.ActivityClasses(activity, weights / weights.sum(), infection, recovery)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (FLU, "0.316486 0.380640 0.147839 0.083302 0.319555 0.494430 0.481483 0.496514 "
              "0.073372 0.090144"),
        (TWITTER, "0.536070 0.781417 0.070209 0.206709 0.614816 0.698075 0.640947 1 "
                  "0.178686 0.226852"),
    ],
)  # fmt: skip
def test_reference_values(model, expected):
    found = [
        model.moment(1),
        model.moment(2),
        model.threshold(),
        *model.mean_field(20, points=3).prevalence[1:],
        model.endemic(),
        *model.endemic_bounds(),
        *(bound.prevalence[-1] for bound in model.transient_bounds(10)),
    ]
    assert found == pytest.approx([float(value) for value in expected.split()], abs=1e-6)


def test_the_reconstructed_classes_have_the_papers_moments():
    found = [model.moment(k) for model in (FLU, TWITTER) for k in (1, 2)]
    assert found == pytest.approx([0.317, 0.381, 0.536, 0.781], rel=0.002)


def test_the_growth_rate_is_the_leading_eigenvalue_and_the_early_slope():
    a, shares = FLU.activity, FLU.shares
    matrix = 0.43 * np.add.outer(a, a) * shares - 0.138 * np.eye(59)
    assert FLU.growth_rate() == pytest.approx(np.linalg.eigvals(matrix).real.max())
    x = FLU.mean_field(41, initial=1e-14, points=42).prevalence
    assert math.log(x[-1] / x[-2]) == pytest.approx(FLU.growth_rate(), rel=1e-6)
    assert FLU.replace(infection=FLU.threshold()).growth_rate() == pytest.approx(0, abs=1e-15)


def test_one_class_is_the_logistic_equation():
    model = ew.ActivityClasses([2], [1], 0.25, 0.2)
    curve = model.mean_field(20)
    exact = 0.8 / (1 + 79 * np.exp(-0.8 * curve.time))
    for found in (curve, model.moment_equations(20), *model.combined_bounds(20)):
        assert found.prevalence == pytest.approx(exact, abs=1e-8)
    assert (model.endemic(), *model.endemic_bounds()) == pytest.approx([0.8] * 3)


def test_listed_nodes_start_in_their_own_class():
    curve = THREE.mean_field(1, initial=[0, 95, 99])
    assert curve.by_class[:, 0] == pytest.approx([1 / 70, 0, 2 / 10])
    assert curve.prevalence[0] == pytest.approx(0.03)


@pytest.mark.parametrize(("model", "order"), [(THREE, 3), (FLU, 1), (FLU, 2), (FLU, 4)])
def test_moment_equations_match_the_equations_as_printed(model, order):
    """Close them by fitting a polynomial in activity to the known moments."""
    alpha = np.array([model.moment(k) for k in range(2 * order)])
    gram = alpha[np.add.outer(np.arange(order), np.arange(order))]
    closure = np.linalg.solve(gram, alpha[order:])

    def slope(_, known):
        x = np.append(known, closure @ known)
        gained = alpha[1 : order + 1] * x[0] + alpha[:order] * x[1] - x[0] * x[1:] - x[1] * known
        return model.infection * gained - model.recovery * known

    found = model.moment_equations(30, order=order)
    start = 0.01 * alpha[:order]
    expected = solve_ivp(slope, (0, 30), start, t_eval=found.time, rtol=1e-10, atol=1e-13).y
    assert found.moments == pytest.approx(expected, rel=1e-6)


def test_all_the_moment_equations_together_are_the_class_equations():
    curve, moments = FLU.mean_field(60), FLU.moment_equations(60).moments
    for power in (0, 1, 58):
        assert moments[power] == pytest.approx(FLU.shares * FLU.activity**power @ curve.by_class)


@settings(max_examples=60)
@given(models(), st.sampled_from([0.0, 0.001, 0.2, 0.49, 0.5, 0.8, 1.0]))
def test_bounds_hold_wherever_they_are_promised(model, initial):
    truth = model.mean_field(40, initial).prevalence
    low, high = (bound.prevalence for bound in model.combined_bounds(40, initial))
    assert np.all((low - 1e-7 <= truth) & (truth <= high + 1e-7))
    floor, ceiling = (bound.prevalence for bound in model.transient_bounds(40, initial))
    assert np.all((floor <= low + 1e-7)[np.maximum.accumulate(floor) < 0.5])
    assert np.all((high <= ceiling + 1e-7)[np.maximum.accumulate(ceiling) < 0.5])


@settings(max_examples=60)
@given(models())
def test_the_endemic_level_is_where_the_equations_rest(model):
    low, high = model.endemic_bounds()
    assert 0 <= low <= high <= 1
    assert low - 1e-12 <= model.endemic() <= high + 1e-12
    if abs(model.growth_rate()) > 1e-3:
        rest = model.mean_field(1e5, initial=0.3).prevalence[-1]
        assert model.endemic() == pytest.approx(rest, abs=1e-7)


@pytest.mark.parametrize("model", [FLU, TWITTER])
def test_combined_bounds_end_within_the_endemic_bounds(model):
    low, high = model.endemic_bounds()
    for bound in model.combined_bounds(2000):
        assert low - 1e-8 <= bound.prevalence[-1] <= high + 1e-8


def test_the_endemic_level_rises_from_zero_in_a_straight_line():
    levels = [FLU.replace(infection=FLU.threshold() * (1 + e)).endemic() for e in (0, 1e-9, 1e-6)]
    assert levels[0] < 1e-14
    assert levels[2] / levels[1] == pytest.approx(1000, rel=1e-3)
    assert FLU.replace(infection=0.1).endemic_bounds() == (0, 0)
    assert FLU.replace(activity=np.zeros(59)).threshold() == math.inf


def test_everything_meets_at_one_half():
    model = FLU.replace(recovery=FLU.infection * FLU.moment(1))
    assert (model.endemic(), *model.endemic_bounds()) == pytest.approx([0.5] * 3, abs=1e-12)
    for initial in (0.01, 0.5):
        for bound in (*model.transient_bounds(500, initial), *model.combined_bounds(500, initial)):
            assert bound.prevalence[-1] == pytest.approx(0.5, abs=1e-6)


def test_an_empty_class_does_not_widen_the_bounds():
    padded = THREE.replace(activity=[0.2, 1, 3, 0.01, 50], shares=[0.7, 0.2, 0.1, 0, 0])
    assert padded.endemic_bounds() == pytest.approx(THREE.endemic_bounds())


def test_the_printed_denominator_of_3b_gives_a_looser_bound():
    model = ew.ActivityClasses([0.9, 1.1], [0.5, 0.5], 0.2, 0.3)
    numerator = 0.2 * (1.1 + 1) - 0.3
    printed = min(0.2 / (0.2 + 0.3), numerator / (2 * 0.2 * 0.9))
    assert (model.endemic(), model.endemic_bounds()[1], printed) == pytest.approx(
        (0.2509, 0.2727, 0.3333), abs=1e-4
    )


def test_the_upper_curve_of_4_fails_past_one_half():
    truth = TWITTER.mean_field(6.65, 0.35).prevalence[-1]
    upper = TWITTER.transient_bounds(6.65, 0.35)[1].prevalence[-1]
    assert (truth, upper) == pytest.approx((0.600559, 0.599429), abs=1e-6)
    assert TWITTER.combined_bounds(6.65, 0.35)[1].prevalence[-1] > truth


def test_a_duration_beyond_the_solver_is_an_error_and_not_nan():
    with pytest.raises(ew.SolverError, match="duration"):
        FLU.mean_field(1e-200)
