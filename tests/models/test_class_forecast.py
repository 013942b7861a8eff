"""Forecasts and fits of ActivityClasses."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import epiwidgets as ew

FLU, TWITTER = ew.ActivityClasses.flu(), ew.ActivityClasses.twitter()


@pytest.mark.parametrize(
    ("model", "period", "errors"),
    [
        (FLU, 1, [1.16, 1.27, 1.01]),
        (FLU, 7, [4.60, 4.80, 4.33]),
        (TWITTER, 1, [1.73, 3.81, 0.64]),
        (TWITTER, 7, [6.44, 9.65, 2.91]),
    ],
)
def test_the_printed_sign_does_worse_and_the_corrected_one_better(model, period, errors):
    observed = model.mean_field(56, points=57).prevalence[::period]
    found = [100 * model.forecast(observed, period, gain).relative_error() for gain in (0, -1, 1)]
    assert found == pytest.approx(errors, abs=0.005)


def test_each_window_starts_at_its_observation_and_sees_no_later_one():
    observed = [0.01, 0.05, 0.2, 0.3]
    whole, early = FLU.forecast(observed, 7), FLU.forecast(observed[:2], 7)
    assert whole.curves[:, 0] == pytest.approx(observed)
    assert whole.time[:, -1] == pytest.approx([7, 14, 21, 28])
    assert np.array_equal(whole.predicted[:2], early.predicted)


def test_one_class_is_forecast_exactly_across_gaps():
    model = ew.ActivityClasses([2], [1], 0.25, 0.2)
    truth, kept = model.mean_field(20, points=21), [0, 1, 2, 5, 6, 13, 14]
    forecast = model.forecast(ew.Trajectory(100 + truth.time[kept], truth.prevalence[kept]))
    assert forecast.predicted == pytest.approx(truth.prevalence[[*kept[1:], 15]], rel=1e-7)


def test_a_period_thins_a_series_and_waits_out_its_gaps():
    time = np.array([0, 1, 2, 3, 4, 5, 8, 9, 11]) / 10
    forecast = FLU.forecast(ew.Trajectory(time, time / 2), period=0.3)
    assert forecast.observed == pytest.approx([0, 0.15, 0.4, 0.55])
    assert forecast.time[:, -1] == pytest.approx([0.3, 0.8, 1.1, 1.4])


def test_a_series_on_one_half_leaves_the_closure_alone():
    forecast = FLU.forecast([0.5] * 5 + [0.48, 0.52], 7, gain=100)
    assert np.all(forecast.closure == FLU.moment(2))
    assert forecast.predicted == pytest.approx(0.5, abs=0.01)


def test_no_cases_are_forecast_from_none():
    forecast = FLU.forecast([0, 0, 0], 1)
    assert not forecast.curves.any()
    with pytest.raises(ew.InputError, match="above 0"):
        forecast.relative_error()


@example(FLU, [2e-311], 30, 0.0)
@given(
    st.sampled_from([FLU, TWITTER]),
    st.lists(st.floats(0, 1), min_size=1, max_size=6),
    st.sampled_from([0.01, 1, 30, 1000]),
    st.floats(-1000, 1000),
)
def test_any_data_and_gain_give_fractions(model, observed, period, gain):
    forecast = model.forecast(observed, period, gain)
    assert np.all((forecast.curves >= 0) & (forecast.curves <= 1))
    assert np.all(forecast.closure >= model.activity[0] ** 2)
    assert np.all(forecast.closure <= model.activity[-1] ** 2)


@pytest.mark.parametrize(
    ("infection", "recovery", "initial", "unit"),
    [(0.6, 0.2, 0.003, 1), (0.1, 0.2, 0.7, 1), (0.9, 0.05, 0.01, 86_400), (0.3, 0.25, 1e-4, 1)],
)
def test_a_fit_recovers_the_rates_from_uneven_times(infection, recovery, initial, unit):
    truth = FLU.replace(activity=FLU.activity / unit, infection=infection, recovery=recovery / unit)
    duration = min(15 / abs(truth.growth_rate()), 400 * unit)
    curve, kept = truth.mean_field(duration, initial, points=31), [0, 1, 4, 5, 9, 12, 16, 22, 30]
    start = truth.replace(infection=0, recovery=5)
    fit = start.fit(curve.prevalence[kept], time=1978 + curve.time[kept])
    found = fit.model.infection, fit.model.recovery * unit, fit.initial
    assert found == pytest.approx((infection, recovery, initial), rel=1e-3)
    assert fit.curve.prevalence == pytest.approx(curve.prevalence[kept], abs=1e-6)


def test_a_fit_of_one_class_matches_a_logistic_regression():
    def logistic(time, infection, recovery, initial):
        growth = 2 * infection - recovery
        level = growth / (2 * infection)
        return level / (1 + (level / initial - 1) * np.exp(-growth * time))

    time = np.arange(30.0)
    observed = logistic(time, 0.3, 0.2, 0.05) + np.random.default_rng(1).normal(0, 0.01, 30)
    best, covariance = curve_fit(logistic, time, observed, [0.3, 0.2, 0.05])
    fit = ew.ActivityClasses([1], [1], 0.9, 0.9).fit(observed, time)
    assert [fit.model.infection, fit.model.recovery, fit.initial] == pytest.approx(best, rel=1e-4)
    errors = np.sqrt(np.diag(covariance))[:2]
    assert [fit.infection_error, fit.recovery_error] == pytest.approx(errors, rel=1e-2)
    assert fit.residual == pytest.approx(np.sqrt(np.mean((observed - logistic(time, *best)) ** 2)))


def test_a_fit_says_when_the_activities_cannot_explain_the_data():
    fast = FLU.replace(activity=20 * FLU.activity).mean_field(2, points=10)
    assert "activities may be too low" in repr(FLU.fit(fast))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FLU.forecast([0.1, np.nan, 0.2], 1), r"observed\[1\] is nan.*gaps"),
        (lambda: FLU.forecast([3, 8, 26], 1), "counts"),
        (lambda: FLU.forecast([], 1), "observed"),
        (lambda: FLU.forecast([0.1, 0.2]), "period"),
        (lambda: FLU.forecast([0.1, 0.2], 0), "period"),
        (lambda: FLU.forecast([0.1, 0.2], 1, gain=np.inf), "gain"),
        (lambda: FLU.forecast(np.zeros(200_000), 1), "number of observations"),
        (lambda: FLU.fit([0.1, 0.2, 0.3, 0.4]), "time="),
        (lambda: FLU.fit(FLU.mean_field(5), time=[1]), "its own times"),
        (lambda: FLU.fit([0.1, 0.2, 0.3], [0, 1, 2]), "at least 4"),
        (lambda: FLU.fit([0.1, 0.2, 0.3, 0.4], [0, 1, 2]), "time has 3"),
        (lambda: FLU.fit([0.1, 0.2, 0.3, 0.4], [0, 1, 1, 2]), r"time\[2\]"),
        (lambda: FLU.fit([0.1, 0.2, 0.3, 0.4], np.arange(4).astype("M8[D]")), "dates"),
        (lambda: FLU.fit([0.5] * 5, range(5)), "stays at 0.5"),
        (lambda: FLU.replace(activity=np.zeros(59)).fit(FLU.mean_field(5)), "activity is 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ew.InputError, match=message):
        call()
