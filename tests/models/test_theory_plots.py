"""The pictures of a fit, a forecast and a phase diagram show the numbers that they hold."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import epiwidgets as ew

FLU = ew.ActivityClasses.flu()
TOWN = ew.Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200)


@pytest.fixture
def ax():
    return Figure().subplots()


def test_a_fit_is_drawn_at_the_times_of_its_data(ax):
    truth = FLU.mean_field(40, points=5)
    assert FLU.fit(truth.prevalence, 100 + truth.time).plot(ax) is ax
    points = np.column_stack([100 + truth.time, truth.prevalence])
    assert np.array_equal(ax.collections[0].get_offsets(), points)
    assert ax.lines[0].get_xydata()[::50] == pytest.approx(points, abs=1e-5)


def test_each_forecast_runs_from_its_observation_to_its_prediction(ax):
    forecast = FLU.forecast([0.01, 0.045, 0.16], period=7)
    strokes = forecast.plot(ax).lines[0].get_xydata().reshape(3, -1, 2)
    assert strokes[:, 0].tolist() == [[0, 0.01], [7, 0.045], [14, 0.16]]
    assert strokes[:, -2, 1].tolist() == forecast.predicted.tolist()
    assert np.isnan(strokes[:, -1]).all()


def test_a_list_of_settings_shows_each_branch_only_where_it_exists(ax):
    TOWN.phase_diagram(break_ss=[0.5, 0.02, 0.04]).plot(ax)
    assert ax.lines[0].get_xdata().tolist() == [0.02, 0.04, 0.5]
    wanted = [[np.nan, 0.771, 6 / 7], [0, 0, np.nan], [np.nan, 0.620, np.nan]]
    drawn = np.array([line.get_ydata() for line in ax.lines])
    assert drawn == pytest.approx(np.array(wanted), abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("turned", [False, True])
def test_a_grid_puts_each_phase_where_its_setting_is(ax, turned):
    ss, si = np.meshgrid([0.5, 0.02, 0.04], [0.5, 0.01], indexing="ij" if turned else "xy")
    TOWN.phase_diagram(break_ss=ss, break_si=si).plot(ax)
    ranks = ax.collections[0].get_array()
    assert (ranks.T if turned else ranks).tolist() == [[2, 2, 2], [0, 1, 2]]
    assert ax.get_xlabel() == ("break_si" if turned else "break_ss")


@pytest.mark.parametrize(
    "values", [{}, {"break_ss": [[0.1, 0.2], [0.3, 0.4]], "break_si": [0.1, 0.2]}]
)
def test_what_is_neither_list_nor_grid_is_refused(ax, values):
    with pytest.raises(ew.InputError, match="give phase_diagram a"):
        TOWN.phase_diagram(**values).plot(ax)
