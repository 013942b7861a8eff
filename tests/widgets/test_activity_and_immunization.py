import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import activity_and_immunization as explore
from epiwidgets.widgets.activity_and_immunization import _survey
from tests.widgets.reading import drawn, press

TWO_GROUPS = ew.ActivityDriven(np.repeat([0.3, 0.02], [50, 450]), 2, 0.4, 0.1)


@pytest.fixture
def opened():
    made = []

    def open_one(kind, *arguments):
        made.append(kind(*arguments))
        return made[-1]

    yield open_one
    for explorer in made:
        explorer.close()


def test_flicker_adds_up_the_contacts_that_it_has_shown(opened):
    explorer = opened(explore.Flicker)
    history, seen = explorer.model.history(60, initial=0.1, seed=1), set()
    for step in range(12):
        explorer._movie.player.frame.value = step
        seen |= {frozenset(pair) for pair in history.links[step].tolist()}
        assert len(drawn(explorer, "active", "This step")) == len(history.links[step]) / 2
        assert len(drawn(explorer, "", f"Added up so far: {len(seen)} links")) == 9 * len(seen)


def test_no_contact_passes_through_a_third_node(opened):
    explorer = opened(explore.Flicker)
    bows = drawn(explorer, "", "This step")[["x", "y"]].to_numpy().reshape(-1, 9, 2)
    from_center = np.linalg.norm(bows, axis=2)
    assert from_center[:, [0, -1]] == pytest.approx(1)  # the nodes are on a ring
    assert from_center[:, 1:-1].max() < 0.9


def test_sis_and_sir_lift_off_together_and_follow_their_theories(opened):
    explorer = opened(explore.Threshold).set("Fig. 4")
    assert drawn(explorer, "threshold ξ", "At every R").x.tolist() == pytest.approx(
        [0.38] * 2, 0.01
    )
    for name in ("SIS: infected late", "SIR: ever infected"):
        runs, theory = (drawn(explorer, name + end, "At every R") for end in ("", ": mean field"))
        assert runs.y[runs.x < 0.3].max() < 0.03 < runs.y[runs.x > 0.6].min()
        assert runs.y.tolist() == pytest.approx(np.interp(runs.x, theory.x, theory.y), abs=0.05)


def test_even_activity_moves_the_threshold_to_one_at_the_same_number_of_contacts(opened):
    explorer = opened(explore.Threshold, TWO_GROUPS).set(evenness=1)
    assert drawn(explorer, "threshold ξ", "At every R").x.tolist() == pytest.approx([1, 1])
    assert explorer.model.activity == pytest.approx(0.048)
    assert explorer.model.infection == pytest.approx(0.4)


def test_a_small_outbreak_is_not_lost_on_the_floor_of_its_plot(opened):
    explorer = opened(explore.Threshold).set("Just above the threshold")
    assert drawn(explorer, "SIS simulated", "At your R").y.max() / explorer._height.scale.max > 0.2
    assert "too small to see" in explorer.summary
    assert "one wave" in explorer.set("Fig. 4").summary


def test_the_slider_stops_where_infection_reaches_one(opened):
    explorer = opened(explore.Threshold, TWO_GROUPS.replace(recovery=0.25))
    explorer.set(ratio=explorer.controls["ratio"].max)
    assert 0.98 < explorer.model.infection <= 1
    assert "no probability" in explorer.set(ratio=1.0).summary
    with pytest.raises(ew.InputError, match="recovery above 0"):
        explore.Threshold(TWO_GROUPS.replace(recovery=0))


def left_at(explorer, fraction):
    points = [drawn(explorer, name, "At every f") for name in ("random", "egocentric", "targeted")]
    return [each.y[np.isclose(each.x, fraction, rtol=0.01)].item() for each in points]


def test_one_percent_of_doses_in_the_papers_race(opened):
    bet = opened(explore.predict_doses)
    assert bet.answer < 0.002
    explorer = opened(lambda: bet.explorer).set("Fig. 2D")
    random, egocentric, targeted = left_at(explorer, 0.01)
    assert targeted < 0.01 < egocentric < 0.5 < 0.9 < random
    probes = ew.probes_needed(explorer.model, 0.01, window=10, seed=1)
    asked = ew.immunize(explorer.model, "egocentric", probes, window=10, seed=1).critical_ratio()
    assert f"0.38 (random), {asked:.2f} (egocentric), 1.03 (targeted)" in explorer.summary
    assert "the probes can name only" in explorer.set(fraction=0.5).summary


def test_a_race_below_the_threshold_says_so(opened):
    explorer = opened(explore.Race, TWO_GROUPS.at_ratio(0.2))
    assert "hardly an epidemic" in explorer.summary
    press(explorer, "Run at the paper's size")
    assert explorer.summary.endswith("hardly an epidemic to stop.")
    assert drawn(explorer, "random", "At every f").empty


def test_the_ranking_holds_on_the_messages(opened):
    bet = opened(explore.predict_messages)
    assert bet.answer == 0.23
    explorer = opened(lambda: bet.explorer).set("Fig. 3")
    assert explorer.model.spreading_ratio == pytest.approx(2.5)
    random, egocentric, targeted = left_at(explorer, 0.2)
    assert targeted < 0.05 < egocentric < random
    assert min(left_at(explorer, 0.01)) > 0.85


def test_the_formula_names_more_nodes_than_there_are_probes_and_the_rule_never_does(opened):
    explorer = opened(explore.Probes)
    formula, rule = (drawn(explorer, name, "Doses given") for name in ("formula", "simulated rule"))
    assert np.interp(100, formula.x, formula.y) == pytest.approx(0.0733, abs=0.001)
    assert rule.y.max() < 0.05
    assert rule.y[rule.x == 10].item() == pytest.approx(0.00865, rel=0.2)


@pytest.mark.parametrize("probes", [0.01, 0.05, 0.2])
def test_the_egocentric_formula_stays_inside_its_plots(opened, probes):
    for line in opened(explore.Probes).set(probes=probes)._formulas:
        assert line.y.max() <= line.plot.y.scale.max


def test_the_map_is_colored_only_below_the_critical_curve(opened):
    explorer = opened(explore.PhaseDiagram)
    cells = drawn(explorer, "late fraction infected", "Click a point")
    curve = drawn(explorer, "critical curve (formula)", "Click a point")
    excess = cells.x / np.interp(cells.y, curve.y, curve.x)
    assert cells.value[excess < 0.9].max() < 0.005
    assert cells.value[excess > 1.3].min() > 0.03

    explorer._clicked(0.404, 0.01004)
    assert explorer.model.spreading_ratio == pytest.approx(0.4)
    assert explorer.model.immune.sum() == 50
    assert "dies out" in explorer.summary
    assert explorer.to_frame().query("series == 'late fraction infected'").value.tolist() == (
        cells.value.tolist()
    )


def test_a_large_cross_section_keeps_its_own_theory_until_it_is_cleared(opened, monkeypatch):
    size = _survey.Size(nodes=2000, rounds=1, runs=1)
    monkeypatch.setattr(_survey, "FIGURES_4_TO_7", size)
    explorer = opened(explore.PhaseDiagram, TWO_GROUPS).set("Fig. 7 (egocentric)")

    def shown():
        return drawn(explorer, "immunized: threshold", "Across the map, at that height").x.iloc[0]

    large = ew.immunize(_survey.enlarged(TWO_GROUPS, size), "egocentric", 0.05, 10, seed=1)
    press(explorer, "Cross-section at the paper's size")
    explorer.set(ratio=1.0)
    assert shown() == pytest.approx(large.critical_ratio())
    assert shown() != pytest.approx(explorer.model.critical_ratio())
    explorer.set(fraction=0.1)
    assert shown() == pytest.approx(explorer.model.critical_ratio())


def test_the_papers_size_runs_once_on_request(opened, monkeypatch):
    monkeypatch.setattr(_survey, "FIGURES_4_TO_7", _survey.Size(nodes=1200, rounds=2, runs=3))
    explorer = opened(explore.Threshold, TWO_GROUPS)
    asked, simulated = [], _survey.simulated

    def noting(model, size, seed):
        asked.append((len(model.nodes), size.runs, seed))
        return simulated(model, size, seed)

    monkeypatch.setattr(_survey, "simulated", noting)
    press(explorer, "Run at the paper's size")
    assert asked == [(1500, 3, seed) for seed in range(48)]
    assert "The right plot has 6 of 6 runs a point." in explorer.summary
    explorer.set(evenness=0.5)
    assert asked[-1][0] == 500


def test_a_formula_that_immunizes_everyone_has_no_threshold(opened):
    busy = ew.ActivityDriven(np.repeat([0.9, 0.3], [20, 80]), 3, 0.1, 0.2)
    explorer = opened(explore.PhaseDiagram, busy).set(strategy="egocentric", fraction=1)
    assert "(formula: no threshold)" in explorer.summary


def test_the_dashed_curve_follows_the_mean_field_equation(opened):
    explorer = opened(explore.Threshold, TWO_GROUPS.replace(infection=0.08, recovery=0.02))
    a, p, levels = TWO_GROUPS.activity, np.full(500, 0.01), []
    for _ in range(1001):
        levels.append(p.mean())
        p = 0.98 * p + (1 - p) * 0.08 * 2 * (a * p.mean() + (a * p).mean())
    curve = drawn(explorer, "SIS: mean field", "At your R")
    assert curve.y.tolist() == pytest.approx(np.take(levels, curve.x.astype(int)), abs=0.005)


def test_the_village_ranks_the_strategies_and_scores_the_students_choice(opened):
    village = opened(explore.Village)
    scores = village.board.scores
    means = [scores[name].mean for name in ("targeted", "egocentric", "random", "no plan")]
    assert means == sorted(means)
    assert means[0] < 0.1 < 0.2 < means[-1]
    order = np.argsort(village.model.activity).tolist()
    village.set(picked=order[-3:])
    assert scores["your plan"] == scores["targeted"]
    village.set(picked=order[:3])
    expected = village.model.simulate(200, 1000, 0.25, seed=99).prevalence.mean()
    assert drawn(village, "your plan").x.max() == pytest.approx(expected, abs=0.025)


def test_the_village_shows_only_what_is_known(opened):
    village = opened(explore.Village)
    calls = np.concatenate(village.model.history(10, seed=1).links[:10]).tolist()
    seen = {(caller, called) for caller, called in calls if caller % 5 == 0 or called % 5 == 0}
    assert len(drawn(village, "contact, from the caller")) == 12 * len(seen)  # a bow, an arrow
    assert drawn(village, "activity a").empty
    village.set(knowledge="everyone's activity")
    assert drawn(village, "activity a").value.tolist() == village.model.activity.tolist()
    assert drawn(village, "contact, from the caller").empty
    assert (
        set(village.set(knowledge="nothing").to_frame().series) & {"probe", "activity a"} == set()
    )


def test_the_villages_legend_names_only_what_is_known():
    village = explore.Village()
    for knowledge, keys in {
        "whom the probes met": {"probe", "activity unknown"},
        "everyone's activity": {"activity a"},
        "nothing": {"activity unknown"},
    }.items():
        legend = village.set(knowledge=knowledge).plots[0]._legend.value
        assert {key for key in ("probe", "activity unknown", "activity a") if key in legend} == keys
