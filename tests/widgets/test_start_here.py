import networkx as nx
import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import start_here
from epiwidgets.widgets.start_here import ContactOrder, Outbreak, ThresholdHunt, ThresholdTheory
from tests.widgets.reading import drawn


def test_the_movie_shows_the_run_that_a_student_can_compute():
    explorer = Outbreak().set(run=3)
    history = explorer.model.history(20, initial=0.1, seed=3)
    player = explorer._movie.player
    player.rewind.click()
    for _ in range(9):
        player.step.click()
    places = explorer._movie.network.positions[history.infected[9]]
    np.testing.assert_array_equal(drawn(explorer, "infected")[["x", "y"]], places)
    np.testing.assert_array_equal(drawn(explorer, "one simulated run").y, history.prevalence)


def test_each_trial_leaves_a_point():
    trials = drawn(ThresholdHunt().set(infection=0.1).set(infection=0.6), "your trials")
    assert trials.x.tolist() == [0.4, 0.1, 0.6]
    assert trials.y.iloc[1] < 0.001 < trials.y.iloc[0] < trials.y.iloc[2]


def test_the_ceiling_is_right_and_holds_on_a_students_network():
    explorer = ThresholdTheory(ew.StaticSIS(nx.star_graph(16), 0.2, 1))
    ceiling, mean = drawn(explorer, "ceiling exp(gt)"), drawn(explorer, "mean of simulations")
    np.testing.assert_allclose(ceiling.y, np.exp(-0.2 * ceiling.x))
    assert (mean.y <= np.exp(-0.2 * mean.x)).all()


@pytest.mark.parametrize(
    ("network", "lifts_off"), [("everyone linked (200 nodes)", 1.25), ("ring (200 nodes)", 2.5)]
)
def test_where_the_lesson_says_that_the_points_lift_off(network, lifts_off):
    late = drawn(ThresholdTheory().set(network=network), "simulations")
    assert late.x[late.y > 0.1].min() == lifts_off


def test_in_runs_ten_times_as_long_the_ring_waits_until_three_times_its_threshold():
    ring = ew.Static(nx.cycle_graph(200), 1, 1)
    below, above = (
        ring.replace(infection=multiple * ring.threshold()).simulate(200, 20, 1.0, seed=1)
        for multiple in (2.75, 3.25)
    )
    assert below.endemic_level() < 0.03
    assert above.endemic_level() > 0.15


def test_both_orders_agree_with_their_formulas():
    explorer = ContactOrder().set(infection=0.5)
    np.testing.assert_allclose(drawn(explorer, "simulations").y, [1.75, 1.5], atol=0.03)
    for order, chances in ("A meets B first", [1, 0.5, 0.25]), ("B meets C first", [1, 0.5, 0]):
        curve = drawn(explorer, order, "After both days")
        np.testing.assert_allclose(
            np.interp([0, 0.5, 1], curve.x, curve.y), [1, sum(chances), np.count_nonzero(chances)]
        )
        bubbles = drawn(explorer, "chance infected", order)
        assert bubbles[bubbles.x == 2].value.tolist() == chances
    assert "β² = 0.25" in explorer.summary


def test_half_of_the_runs_last_at_the_rate_that_answers_the_hunt():
    bet = start_here.predict_survival()
    runs = bet.explorer.model.replace(infection=bet.answer).simulate(20, 2000, 1.0, seed=7)
    assert np.mean(runs.prevalence[:, -1] > 0) == pytest.approx(0.5, abs=0.1)


def test_the_answers_are_those_that_the_explanations_give():
    assert start_here.predict_ring().answer == "It all but dies out"
    assert start_here.predict_swap().answer == 1.7


def test_a_small_infection_rate_is_not_called_zero():
    slow = ew.StaticSIS(nx.complete_graph(12), 0.004, 0.01)
    assert ThresholdHunt(slow).summary.startswith("With β = 0.004 ")


def test_a_chance_above_one_is_not_drawn():
    assert ContactOrder().set(infection=2).to_frame().empty
