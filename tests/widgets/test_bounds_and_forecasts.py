"""What the explorers of lesson 2 draw, and the claims that the lesson makes about it."""

import re

import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import bounds_and_forecasts as explore
from epiwidgets.widgets.bounds_and_forecasts import _steps
from tests.widgets.reading import click, drawn, press

FLU, TWITTER = ew.ActivityClasses.flu(), ew.ActivityClasses.twitter()


def test_the_gap_to_the_equations_falls_like_one_over_root_n():
    explorer = explore.LargePopulation()
    curve = drawn(explorer, "class equations").set_index("x").y
    assert curve[[10, 20]].tolist() == pytest.approx([0.083302, 0.319555], abs=1e-6)
    gaps = drawn(explorer, "runs against equations").query("x >= 1000")
    assert np.polyfit(np.log(gaps.x), np.log(gaps.y), 1)[0] == pytest.approx(-0.5, abs=0.1)
    ends = drawn(explorer.set(n=100), "single runs").query("x == x.max()").y
    assert 0 < (ends == 0).sum() < len(ends)
    assert f"{(ends == 0).sum()} of {len(ends)} died out" in explorer.summary


def test_a_hundred_times_the_people_show_a_tenth_of_the_scatter():
    explorer, gaps = explore.LargePopulation(), []
    for n in 1000, 100_000:
        assert "these 12 runs" in explorer.set(n=n).summary
        gaps.append(float(re.search(r"typically (\d+\.\d+) ", explorer.summary)[1]))
        point = drawn(explorer, "the runs shown")
        assert [point.x.item(), 100 * point.y.item()] == pytest.approx([n, gaps[-1]], rel=0.05)
    assert 6 < gaps[0] / gaps[1] < 16


def test_daily_steps_settle_six_points_low_and_short_ones_agree(monkeypatch):
    monkeypatch.setattr(_steps, "_PAPERS_RUNS", 40)  # enough to keep chance well under a point
    explorer = explore.StepLength()
    late = drawn(explorer, "in steps", "The gaps, magnified").query("x > 45").y
    assert late.mean() == pytest.approx(-0.06, abs=0.005)
    press(explorer.set("Fig. 1(a): flu"), "Average 40 runs of each")
    for series in "in steps", "continuous time":
        assert drawn(explorer, series, "The gaps, magnified").y.abs().max() < 0.01


def test_the_button_averages_as_many_runs_as_the_paper():
    explorer = explore.StepLength(FLU.replace(n=1000))
    press(explorer, f"Average {_steps._PAPERS_RUNS} runs of each")
    assert explorer.set("Opening view").summary.count("Means of") == 1
    assert "Means of 200 runs" in explorer.summary
    assert "Means of 60 runs" in explorer.set(step=0.5).summary


def test_one_moment_equation_is_too_slow_and_two_are_close():
    explorer = explore.FewEquations()
    classes = drawn(explorer.set(time=10), "classes")
    assert classes.y.is_monotonic_increasing
    assert FLU.shares @ classes.y == pytest.approx(0.083302, abs=1e-6)
    full = drawn(explorer, "class equations").y.to_numpy()
    assert np.all(drawn(explorer, "moment equations").y <= full + 1e-9)
    assert abs(drawn(explorer.set(order=2), "moment equations").y - full).max() < 0.005


def test_the_pretended_line_has_the_true_x_and_y():
    explorer = explore.FewEquations().set(order=2)
    line, true = drawn(explorer, "what the closure pretends"), drawn(explorer, "classes").y
    assert np.diff(line.y, 2) == pytest.approx(0, abs=1e-9)
    pretended = np.interp(FLU.activity, line.x, line.y)
    for weights in FLU.shares, FLU.shares * FLU.activity:
        assert weights @ pretended == pytest.approx(weights @ true)


def test_the_rival_forecasts_too_high_while_its_closure_creeps_up():
    game = explore.ForecastByHand().set(until=56)
    assert np.all(drawn(game, "the equations", "Misses").query("x > 21").y < -0.015)
    model = game.model
    learned = model.forecast(drawn(game, "reports").y.to_numpy(), 7).closure
    infected = model.shares * model.mean_field(56).by_class[:, -1]
    true = np.average(model.activity**2, weights=infected)
    assert [learned[0], learned[-1], true] == pytest.approx([0.4, 0.6, 0.7], abs=0.04)


def test_the_endemic_bounds_pinch_shut_at_one_half():
    explorer = explore.EndemicBounds().set("Fig. 2(a): flu")
    band = drawn(explorer, "bounds").query("y_high > 0")
    pinch = band.loc[(band.y_high - band.y).idxmin()]
    assert [pinch.x, pinch.y, pinch.y_high] == pytest.approx([0.138 / 0.316486, 0.5, 0.5], abs=1e-5)
    even = drawn(explorer, "if all were equally active").query("x > 0")
    logistic = np.maximum(1 - 0.138 / (2 * 0.316486 * even.x), 0)
    assert even.y.tolist() == pytest.approx(logistic.tolist(), abs=1e-5)
    assert "between 48.1% and 49.7%" in explorer.summary
    assert drawn(explorer, "simulation").y.iloc[-1] == pytest.approx(0.4944, abs=0.01)


def test_an_escape_past_one_half_is_marked_and_combining_mends_it():
    explorer = explore.TransientBounds()
    at_ten = drawn(explorer, "bounds").set_index("x").loc[10]
    assert [at_ten.y, at_ten.y_high] == pytest.approx([0.073372, 0.090144], abs=1e-6)
    assert drawn(explorer, "on the wrong side").empty
    scale = explorer.plots[1].y.scale
    for name, bound in ("upper", 0.090144), ("lower", 0.073372):
        margin = drawn(explorer, name).set_index("x").y
        assert margin[10] == pytest.approx(bound - 0.083302, abs=2e-6)
        assert margin.between(scale.min, scale.max).all()
    assert drawn(explorer.set("Racing past ½"), "on the wrong side").y.min() < -0.005
    assert drawn(explorer.set(combined=True), "on the wrong side").empty
    # The opening of a large run is drawn first, and the whole must continue it.
    opening = explorer.model.simulate(4, initial=0.2, seed=1, points=13).mean
    assert drawn(explorer, "simulation").y[:13].tolist() == opening.tolist()


def test_the_desk_reveals_one_report_at_a_time_and_the_printed_sign_loses():
    desk = explore.ForecastDesk()
    press(desk, "Start over")
    assert drawn(desk, "reports").x.tolist() == [0]
    promised = drawn(desk, "forecasts").y.item()
    press(desk, "Reveal the next report")
    assert drawn(desk, "reports").x.tolist() == [0, 4]
    assert drawn(desk, "forecasts").y.iloc[0] == promised
    desk.set(until=56)
    yours, constant, printed = (
        drawn(desk, rule, "The miss at each report").y.abs().mean()
        for rule in ("your gain", "constant C", "printed sign")
    )
    assert yours < constant < printed


def test_the_desk_takes_a_series_with_gaps_and_overshoots_after_a_peak():
    days, in_bed = np.array([4, 5, 6, 7, 9, 10, 12]), np.array([225, 298, 258, 233, 128, 68, 14])
    model = FLU.replace(activity=10 * FLU.activity, infection=0.38, recovery=1.4)
    desk = explore.ForecastDesk(model, ew.Series(days, in_bed / 763))
    assert np.all(drawn(desk, "your gain", "The miss at each report").query("x > 1").y < 0)
    desk.set(until=3)
    press(desk, "Reveal the next report")
    assert drawn(desk, "reports").x.tolist() == [0, 1, 2, 3, 5]
    with pytest.raises(ew.InputError, match="read_series"):
        explore.ForecastDesk(model, [0.1, 0.2])


@pytest.mark.parametrize("name", [name for name in explore.__all__ if name[0].isupper()])
def test_a_model_on_another_scale_of_time_gets_its_own_axes(name):
    in_seconds = ew.ActivityClasses([2e-6, 2e-5], [0.9, 0.1], 0.4, 1e-6, n=300)
    explorer = getattr(explore, name)(in_seconds)
    assert explorer.model == in_seconds
    assert "cannot be shown" not in explorer.summary
    assert explorer.to_frame().x.max() > 1e6


def test_a_tiny_gap_is_not_called_zero():
    assert "off by less than 0.01 percentage" in explore.FewEquations().set(order=4).summary
    assert "more than 0.1 percentage" in explore.TransientBounds().set(infection=0.05).summary


def test_a_forecast_by_hand_is_placed_before_the_equations_show_theirs():
    game = explore.ForecastByHand()
    latest = drawn(game, "reports").y.iloc[-1]
    assert drawn(game, "your next forecast").y.item() == pytest.approx(latest, abs=0.0025)
    click(game.plots[0], 21, 0.3)
    assert drawn(game, "your next forecast")[["x", "y"]].values.tolist() == [[21, 0.3]]
    assert drawn(game, "the equations").x.max() == drawn(game, "reports").x.max() == 14
    press(game, "Reveal the next report")
    reports = drawn(game, "reports").y.to_numpy()
    assert reports == pytest.approx(game.model.mean_field(21, points=4).prevalence, abs=0.04)
    assert drawn(game, "you", "Misses").y.tolist() == pytest.approx([reports[3] - 0.3])
    theirs = reports[1:] - game.model.forecast(reports, 7).predicted[:-1]
    assert drawn(game, "the equations", "Misses").y.tolist() == pytest.approx(theirs)
    assert f"by {100 * (0.3 - reports[3]):.1f} percentage points" in game.summary
    assert f"equations by {100 * abs(theirs[-1]):.1f} on" in game.summary
    assert game.controls["until"].disabled  # no peeking
    press(game, "Start over")
    assert drawn(game, "you").empty
    assert drawn(game, "reports").x.max() == 14
    press(game.set(until=56), "Reveal the next report")
    assert game.summary.startswith("The last report, for t = 56,")


def test_the_answers_to_the_predictions():
    assert explore.predict_scatter().answer == "100,000 people"
    assert explore.predict_shortcut().answer == "it rises too slowly"
    level = explore.predict_level()
    assert level.answer == "it settles higher"
    assert level.explorer._preset.value == "Opening view"
    assert level.explorer.set("Fig. 2(b): Twitter").set("Opening view").model.infection == 0.8
    uneven = level.explorer.model
    even = uneven.replace(activity=[0.316486], shares=[1])
    low, high = (each.simulate(80, seed=1).mean[100:].mean() for each in (uneven, even))
    assert low == pytest.approx(0.70, abs=0.015)
    assert high > low + 0.015


def test_the_school_opens_on_day_five_with_its_fitted_curve():
    bet = explore.predict_school()
    desk = bet.explorer
    assert (763 * drawn(desk, "reports").y).round().tolist() == [3, 8, 26, 76, 225, 298]
    assert {plot.x.label for plot in desk.plots} == {"time t (days)"}
    fitted = drawn(desk, "fitted curve")
    assert 763 * np.interp([4, 5], fitted.x, fitted.y) == pytest.approx([225, 298], abs=10)
    assert 763 * np.interp([7, 13], fitted.x, fitted.y) == pytest.approx([330, 330], abs=10)
    assert f"{bet.answer:.0f} of 763" in desk.set(until=10).summary
    assert np.all(drawn(desk.set(until=13), "your gain", "The miss").query("x > 5").y < 0)
    assert drawn(desk.set(gain=10), "your gain", "What the").y.max() > 1900
