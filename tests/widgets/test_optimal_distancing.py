import math
import re

import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import optimal_distancing as explore
from epiwidgets.widgets.optimal_distancing._cases import paper_case
from tests.widgets.reading import drawn

LEVERS = {"adaptation": ew.Lever(0.8, 0.2, 0.01), "acceptance": ew.Lever(0.2, 0.8, 0.01)}


def test_two_habits_nearly_tie_and_half_of_each_is_worse():
    explorer = explore.TwoHabits()
    home = explorer._here.y[0]
    assert home < 1 < explorer._bound.y[-1]
    assert explorer._without.y[-1] == pytest.approx(0.19, abs=0.01)
    assert explorer._chosen.y == pytest.approx(explorer._swapped.y, abs=0.02)
    left = explorer._chosen.y[-1]
    assert (explorer._chosen.y < explorer._swapped.y)[10:].all()
    assert explorer.set(adaptation=1, acceptance=0.2)._here.y[0] == pytest.approx(home)
    explorer.set(adaptation=0.6, acceptance=0.6)
    assert explorer._chosen.y[-1] > 2 * left
    assert "may persist" in explorer.summary


@pytest.mark.parametrize("figures", ["Figs. 4{0} and 5{0}", "Figs. 6{0} and 7{0}"])
def test_the_gap_grows_with_contacts_and_infection(figures):
    explorer = explore.BoundGap().set(figures.format("a"))
    few = explorer._gaps.value[:, 0]  # the column with the least noise
    low, high = explorer._factors._bars.y[-3:-1]  # four standard errors apart
    assert np.abs(few).max() < high - low < 0.01
    many = explorer.set(figures.format("c"))._gaps.value[:, 0]
    assert many[-1] > max(0.04, 3 * many[0])
    corrected, printed = (explorer._bounds[form].y for form in ("corrected", "paper"))
    assert printed == pytest.approx(corrected, abs=0.01)
    low, high = explorer._factors._bars.y[::3], explorer._factors._bars.y[1::3]
    assert (
        explorer._factors.y - (high - low) < np.interp(explorer._factors.x, [0, 1], corrected)
    ).all()


def test_the_first_view_shows_the_gap_and_keeps_the_bound_on_its_plot():
    explorer = explore.BoundGap()
    bound, factor, error = map(float, re.findall(r"0\.\d+", explorer.summary)[-3:])
    assert bound - factor > 2 * error
    corrected = explorer.set(infection=1)._bounds["corrected"]
    assert not explorer.plots[0].y._excludes(corrected.y)


def test_the_counterexample_replaces_the_students_model():
    explorer = explore.BreakTheBound(ew.Distancing([0.1, 0.2, 0.6], 2, 0.5, 0.4))
    assert "0.241 and the printed bound is 0.182" in explorer.set("A counterexample").summary


def test_a_disease_that_never_spreads_or_lasts_leaves_no_gap():
    explorer = explore.BoundGap(ew.Distancing([0, 0], 1, 0.5, 0.5))
    assert explorer._error() is None
    assert explorer._factors.y == pytest.approx(1 - explorer._factors.x, abs=0.08)


def test_the_student_breaks_and_mends_the_bound():
    explorer = explore.BreakTheBound()
    assert drawn(explorer, "printed bound", "Long run").x.min() == 1
    assert "holds" in explorer.set(hub_acceptance=0.35).summary
    assert "broken" in explorer.set(hub_acceptance=0.34).summary
    assert explorer._bounds["corrected"].hidden
    explorer.set("The bound mended")
    assert all(number in explorer.summary for number in ("0.241", "0.182", "0.283"))
    exact = explorer._prevalence.y
    assert explorer._ceilings["paper"].y[-1] < exact[-1]
    assert (exact <= explorer._ceilings["corrected"].y).all()
    assert explorer._exact.y[0] == pytest.approx(0.2406, abs=1e-4)


def test_too_many_nodes_for_the_exact_chain():
    town = ew.Distancing([0.1] * 40, 2, 0.3, 0.5)
    assert "above the limit of 10" in explore.BreakTheBound(town).summary
    paired = explore.PairedHabits(town)
    assert paired._error() is None
    assert "exact" not in paired.summary


def test_overlap_moves_the_printed_bound_and_the_truth_apart():
    explorer = explore.PairedHabits()
    assert (np.diff(explorer._bounds["paper"].y) > 0).all()
    assert (np.diff(explorer._bounds["corrected"].y) < 0).all()
    assert explorer._exact.y[[0, -1]] == pytest.approx([0.6087, 0.5459], abs=5e-5)


def test_price_of_decay():
    explorer = explore.PriceOfDecay()
    assert explorer._cheapest.y == pytest.approx([1], abs=1e-5)
    optimal, equal = explorer._optimal, explorer._rules["equal"]
    assert np.interp(explorer._cheapest.x, optimal.x, optimal.y) == pytest.approx([1], abs=1e-3)
    assert (np.diff(np.diff(optimal.y) / np.diff(optimal.x)) > 0).all()
    assert ew.rule_of_thumb(explorer.model, "equal", 0.4 * 250, **LEVERS).growth_rate > 0
    assert (optimal.y <= np.interp(optimal.x, equal.x, equal.y) + 1e-9).all()
    assert "No budget" in explorer.set(target=0.94).summary
    curve = explorer.set("Fig. 8")._yours
    assert curve.y == pytest.approx(0.5 * (1 / curve.x - 1))


def test_only_the_sound_plan_pays_the_quiet_to_refuse_visits():
    explorer = explore.WhoIsPaid()
    printed, sound = (explorer._panels[form].paid for form in ("paper", "relaxed"))
    for paid in printed, sound:
        assert sum(points.y.sum() for points in paid.values()) == pytest.approx(62.5)
        assert paid["adaptation"].y[:125].sum() < 0.01
    assert printed["acceptance"].y[:125].sum() < 1
    assert sound["acceptance"].y.min() > 0.1


def test_spending_in_fig_9_depends_on_the_floor_and_hardly_on_m():
    explorer = explore.WhoIsPaid()

    def door(m, lowest):
        explorer.set(f"Fig. 9: m = {m}, π ≥ {lowest}")
        return explorer._panels["paper"].paid["acceptance"].y

    few = door(2, 0.2)
    assert few[0] < 0.01
    assert few[-1] > 0.6
    assert few == pytest.approx(door(50, 0.2), abs=0.01)
    assert few.sum() / 62.5 > door(2, 0.7).sum() / 31.25 > door(2, 0.9).sum() / 18.75


@pytest.mark.parametrize(
    ("m", "recovery", "target", "missed"), [(10, 0.05, 0.975, True), (50, 0.16, 0.98, False)]
)
def test_the_printed_plan_misses_its_target_unless_the_bound_is_slack(m, recovery, target, missed):
    plan = ew.allocate(paper_case(2, m, recovery), target=math.log(target), form="paper", **LEVERS)
    assert plan.model.decay_bound() > target + 0.005
    runs = plan.model.simulate(400, 10_000, 1.0, seed=2)
    excess = (runs.decay_rate() - math.log(target)) / runs.decay_error()
    assert (excess if missed else -excess) > 3


def test_a_narrow_break_is_shown_with_enough_digits_to_see_it():
    summary = explore.BreakTheBound().set(hub_acceptance=0.34).summary
    exact, printed = map(float, re.findall(r"0\.\d+", summary))
    assert "you have broken it" in summary
    assert printed < exact


def test_the_village_draws_the_meetings_of_the_sick_and_the_healthy():
    explorer = explore.TwoRoutes()
    history = explorer.model.history(40, 0.25, 1)
    ill = history.infected[10]
    mixed = sum(ill[i] != ill[j] for i, j in history.links[10])
    assert drawn(explorer, "sick meets healthy").x.count() == 9 * mixed > 0
    assert "meet the healthy 0 times" in explorer.set(adaptation=0, acceptance=0).summary


def test_the_best_plan_beats_the_rules_and_doors_alone_do_little():
    explorer = explore.PayTheTown()
    for name, ill in {
        "no plan": 0.35,
        "your plan": 0.315,
        "equal shares": 0.245,
        "by activity": 0.06,
        "best plan": 0.032,
    }.items():
        assert drawn(explorer, name).query("x >= 100").y.mean() == pytest.approx(ill, abs=0.012)
    doors = explorer.plan.model
    busiest = doors.activity >= np.sort(doors.activity)[-60]
    level = (1 + (50 / 60) / 0.9 * (0.1**-0.01 - 1)) ** -100
    assert doors.acceptance == pytest.approx(np.where(busiest, level, 1))
    home = explorer.set(home=1).plan.model
    assert home.decay_bound("paper") == pytest.approx(doors.decay_bound("paper"))
    assert explorer.board.scores["your plan"].mean == pytest.approx(0.07, abs=0.012)
    assert explorer.set(stayers=10).summary.startswith("41 is unspent")


def test_the_answers_to_the_predictions():
    assert explore.predict_habits().answer == "One habit, strictly"
    assert explore.predict_hub().answer == pytest.approx(0.240588, rel=1e-5)
