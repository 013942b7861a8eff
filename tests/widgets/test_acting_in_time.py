"""Lesson 10: its formulas against simulation, its curves against equations, and its game."""

import math
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import epiwidgets as ew
from epiwidgets.exercises import Worksheet
from epiwidgets.widgets import acting_in_time as explore
from epiwidgets.widgets.acting_in_time._flu import school_flu

from ..exercises.notebooks import solved
from .reading import drawn, press

SHEET = Worksheet("10_acting_in_time", edition=2)


def seir(days, reproduction=lambda day: 2, latent=2, infectious=3):
    """The shares infectious and ever infected, in a large town."""

    def slope(day, state):
        s, e, x = state
        caught = reproduction(day) * s * x / infectious
        return -caught, caught - e / latent, e / latent - x / infectious

    s, _, x = solve_ivp(slope, (0, max(days)), [0.999, 0, 0.001], t_eval=days, max_step=0.25).y
    return x, 1 - s


def at(curve, day):
    return curve.y[curve.x == day].to_numpy()


def town(reproduction, latent, infectious, n):
    """Steps of an hour. Contacts are what takes time, so nearly every one transmits."""
    illness = ew.Disease(latent=24 * latent, immunity=math.inf)
    infection, recovery = 0.95, 1 / (24 * infectious)
    activity = reproduction * recovery / (2 * infection)
    return ew.ActivityDriven(np.full(n, activity), 1, infection, recovery, disease=illness)


def simulated_growth(model, first, last, initial):
    mean = model.simulate(24 * last, runs=8, initial=initial, seed=1).mean
    return math.log(mean[-1] / mean[24 * first]) / (last - first)


def test_the_share_to_vaccinate_belongs_to_a_disease_that_doubles_as_asked():
    reproduction = 1 / (1 - solved(SHEET, "doubling"))
    growth = simulated_growth(town(reproduction, 3, 5, 400_000), 6, 18, 0.0005)
    assert math.log(2) / growth == pytest.approx(5, rel=0.06)


def test_the_formula_for_growth_also_gives_the_decay_under_a_measure():
    growth = simulated_growth(town(0.6, 2, 3, 400_000), 6, 18, 0.004)
    assert (1 + 2 * growth) * (1 + 3 * growth) == pytest.approx(0.6, abs=0.03)


@pytest.mark.parametrize(("stages", "days"), [(1, 2 + 3), (4, 3.9)])
def test_the_generation_time_is_the_mean_time_to_pass_the_flu_on(stages, days):
    model = town(0.7, 2, 3, 16_000)
    model = model.replace(disease=model.disease.replace(stages=stages))
    trees = (model.history(24 * 60, 0.02, seed).transmissions for seed in range(4))
    hours = (links.time - links.source.map(links.set_index("target").time) for links in trees)
    gaps = pd.concat(hours).dropna() / 24
    assert gaps.mean() == pytest.approx(days, abs=4 * gaps.sem())


def test_regular_periods_speed_the_flu_up():
    plain = town(2, 2, 3, 200_000)
    regular = plain.replace(disease=plain.disease.replace(stages=4))
    slow, fast = (simulated_growth(model, 6, 14, 0.0005) for model in (plain, regular))
    assert slow == pytest.approx(1 / 6, rel=0.08)
    assert fast > 1.1 * slow


def test_waiting_lengthens_a_measure_as_the_exercise_says():
    normal, measure = (
        town((1 + 2 * g) * (1 + 5 * g), 2, 5, 300_000) for g in math.log(2) / np.array([4, -9])
    )

    def length(start):
        changes = {24 * start: measure}
        mean = normal.simulate(24 * 60, 12, 0.0002, seed=1, changes=changes).mean
        return np.flatnonzero(mean > 0.0002)[-1] / 24 - start

    assert length(14) - length(8) == pytest.approx(solved(SHEET, "waiting"), rel=0.12)


def test_the_cut_that_is_just_enough_ends_at_herd_immunity():
    model = town(2.5 * (1 - solved(SHEET, "just_enough")), 2, 5, 20_000)
    ever = model.simulate(24 * 300, runs=6, initial=0.002, seed=1).recovered[:, -1]
    assert ever.mean() == pytest.approx(1 - 1 / 2.5, abs=0.015)


def test_the_school_outbreak_is_the_models_own_history():
    explorer = explore.SchoolFlu().set(run=4, infection=0.1)
    run = school_flu().replace(infection=0.1).history(70 * 24, 4 / 300, seed=4)
    assert np.array_equal(drawn(explorer, "exposed").y, run.exposed.sum(axis=1))
    assert np.array_equal(drawn(explorer, "infectious").y, run.infected.sum(axis=1))
    cells = drawn(explorer, "infectious at noon")
    assert np.array_equal(cells[cells.y == 11].value, run.infected[12::24, :25].sum(axis=1))
    off = drawn(explorer, "no school")
    assert off.x[off.y_high > 0].tolist()[:6] == [5, 6, 6, 7, 12, 13]


def test_a_latent_period_slows_the_town_and_keeps_its_final_size():
    prediction = explore.predict_latent_period()
    assert prediction.answer == "It grows more slowly, and reaches as many"
    explorer = prediction.explorer
    assert "in 4.2 days, against 2.1" in explorer.summary
    theory = drawn(explorer, "theory: slope g, through day 7")
    assert np.log(at(theory, 12) / at(theory, 0)) == pytest.approx([4, 2], rel=0.01)
    simulated = drawn(explorer, "with a latent period", "The start")
    assert at(simulated, 18) == pytest.approx(at(theory, 18)[1], rel=0.2)
    for name in "no latent period", "with a latent period":
        assert drawn(explorer, name, "The whole").y.iloc[-1] == pytest.approx(0.797, abs=0.015)
    curve = drawn(explorer.set(latent=4, reproduction=2.5), "with a latent period", "The whole")
    assert np.abs(curve.y - seir(curve.x, lambda day: 2.5, latent=4)[1]).max() < 0.06


def test_the_school_falls_behind_its_theory_while_most_are_susceptible():
    explorer = explore.Speed().set("In the school")
    assert explorer.model.infection == pytest.approx(0.08, abs=0.002)
    ill, ever = (drawn(explorer, "with a latent period", plot) for plot in ("The s", "The whole"))
    theory = drawn(explorer, "theory: slope g, through day 7")
    assert at(ill, 14) < at(theory, 14)[1] / 2
    assert at(ever, 14) < 1 / 3


def test_a_week_earlier_divides_the_total_by_the_weeks_growth():
    prediction = explore.predict_a_week_earlier()
    assert prediction.answer == "A third as many"
    starts = {"your measure": 21, "the same, a week earlier": 14}
    later, earlier = (drawn(prediction.explorer, name, "The total").y.iloc[-1] for name in starts)
    exact = [
        seir([210], lambda day, start=start: 2 if day < start else 0.6)[1][0]
        for start in starts.values()
    ]
    # By day 21 the susceptible are a little scarcer, so the ratio is a tenth under exp(7 g).
    assert exact[0] / exact[1] == pytest.approx(0.9 * math.exp(7 / 6), rel=0.02)
    assert later / earlier == pytest.approx(exact[0] / exact[1], rel=0.15)
    city = explore.Measure(town(2, 2, 3, 400_000))  # with 20 first cases, luck moves both totals
    for name, ever in zip(starts, exact, strict=True):
        assert drawn(city, name, "The total").y.iloc[-1] == pytest.approx(ever, rel=0.2)


def test_a_mean_of_unlike_outbreaks_says_so():
    explorer = explore.Measure().set(start=28, weeks=4)
    assert "by luck" not in explorer.summary
    assert "by luck" in explorer.set(start=7).summary  # the flu survives it only in some runs


def test_the_rebound_and_the_flattened_curve_follow_the_equations():
    prediction = explore.predict_after_lifting()
    explorer = prediction.explorer
    _, ever = seir([56, 210], lambda day: 0.6 if 28 <= day < 56 else 2)
    assert prediction.answer == pytest.approx(ever[1], abs=0.03)
    assert ever[0] == pytest.approx(0.22, abs=0.04)
    ill = drawn(explorer, "your measure", "The curve").set_index("x").y
    assert ill[56] < 0.1 * ill[:56].max() < ill[80:].max() / 5
    assert drawn(explorer, "1 − 1/R₀").y.max() == pytest.approx(0.5)
    assert drawn(explorer, "the same, a week earlier", "The total").y.iloc[-1] > prediction.answer

    flat = drawn(explorer.set(start=7, cut=0.3, weeks=30), "your measure", "The curve")
    assert flat.y.max() == pytest.approx(
        seir(flat.x, lambda day: 1.4 + 0.6 * (day < 7))[0].max(), rel=0.15
    )
    mild, hard = (
        drawn(explorer.set(start=28, weeks=8, cut=cut), "your measure", "The total").y.iloc[-1]
        for cut in (0.4, 0.5)
    )
    assert 0.5 < mild < hard


def counts(game):
    return drawn(game, "new cases", "New cases").set_index(["x", "y"]).value.dropna()


def test_the_game_shows_only_the_past_and_never_changes_it():
    game = explore.HeadTeacher()
    before = counts(game)
    assert before.index.get_level_values("x").max() == 6.5
    assert before[:, 11].sum() == game.played.new_cases[0, :, 0].sum()
    moves = [
        lambda: press(game, "Close the school"),
        lambda: press(game, "Open the school"),
        lambda: setattr(game._vaccinate[3], "value", True),
        lambda: game.set(standing=1),
        lambda: game.set(standing=0),
    ]
    for move in moves:
        move()
        press(game, "Next 3 days")
        after = counts(game)
        assert len(after) == len(before) + 3 * 12
        assert after[before.index].equals(before)
        assert drawn(game, "your orders").empty
        before = after
    assert game.played.closed[0, 7:13].sum(axis=1).tolist() == [12, 12, 12, 0, 0, 0]
    assert drawn(game, "vaccinated")[["x", "y"]].to_numpy().tolist() == [[13, 8]]
    press(game, "Start again")
    assert game.summary.startswith("Morning of day 7")
    assert "60 of your 60 points" in game.summary


def test_the_verdict_reruns_the_orders_beside_the_simple_rules():
    game = explore.HeadTeacher().set(outbreak=2, standing=1)
    press(game, "To the end")
    term = ew.Term(school_flu())
    policies = {
        "your orders": {"close": lambda cases, _: cases[-3:].any(axis=0)},
        "do nothing": {},
        "close the school at once": {"close": lambda *_: True},
        "vaccinate at once": {"vaccinate": lambda *_: True},
    }
    for name, policy in policies.items():
        other = term.play(**policy, runs=100, seed=77, opening=2)
        [point] = drawn(game, name).itertuples()
        assert point.y == pytest.approx(other.cases.mean(), abs=0.5 * other.cases.std())
        assert point.x == pytest.approx(other.days_lost.mean(), abs=0.5 * other.days_lost.std())
    assert drawn(game, "your game").y.item() == counts(game).sum()
    assert game.summary.endswith("more than yours.")
    assert drawn(game.set(outbreak=3), "your orders").empty


def test_a_game_ends_with_its_outbreak_whichever_button_is_pressed():
    scores = []
    for button in "Next day", "To the end":
        game = explore.HeadTeacher().set(outbreak=4, standing=1)
        game._close[0].value = True
        while "is over" not in game.summary:
            press(game, button)
        scores.append((game.played.new_cases.shape, game.summary))
    assert scores[0] == scores[1]
    assert game.played.spent[0] < 60


def test_a_real_recording_takes_the_schools_place():
    contacts = ew.datasets.messages().between("2004-05-03", "2004-05-10").core(60)
    classes = {node: f"hall {place % 4}" for place, node in enumerate(contacts.nodes)}
    own = school_flu().replace(contacts=contacts, infection=0.2)
    assert "of the 60 pupils" in explore.SchoolFlu(own, classes).summary
    game = explore.HeadTeacher(own, classes)
    press(game, "Close the school")
    press(game, "Next day")
    assert "60 school days lost. 56 of your 60" in game.summary
    assert len(counts(game)) == 8 * 4


def test_the_built_rule_beats_plans_and_waiting_saves_next_to_no_school():
    term, rule = ew.Term(school_flu()), solved(SHEET, "closing")
    early, late = (term.play(partial(rule, trigger=k), runs=100, seed=2) for k in (2, 4))
    assert late.cases.mean() > 2 * early.cases.mean()
    assert late.days_lost.mean() > 0.85 * early.days_lost.mean()
    for plan in {"close": lambda *_: True}, {"vaccinate": lambda *_: True}:
        assert early.cases.mean() < 0.7 * term.play(**plan, runs=100, seed=2).cases.mean()
