import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import rewiring_partnerships as explore
from tests.widgets.reading import drawn, press


def test_links_are_colored_by_the_health_of_their_ends():
    explorer = explore.ChangingPartners()
    sick = set(map(tuple, drawn(explorer, "infected")[["x", "y"]].to_numpy()))
    links = 0
    for kind, name in enumerate(["SS link", "SI link", "II link"]):
        ends = drawn(explorer, name)[["x", "y"]].to_numpy()
        assert set(np.reshape([tuple(end) in sick for end in ends], (-1, 2)).sum(axis=1)) == {kind}
        links += len(ends) // 2
    assert links == 80


def test_the_run_nears_the_theory_as_rewiring_speeds_up():
    explorer, gaps = explore.ChangingPartners(), []
    for rate in (1, 1000):
        points = explorer.set(rewiring_rate=rate, break_si=0.5)._seen[1]
        x, s = points.x, 1 - points.x
        gaps.append(np.abs(points.y - 4 * s * x / ((s**2 + x**2) / 0.3 + 4 * s * x)).mean())
    assert gaps[1] < 0.03 < gaps[0]


def test_trials_reveal_two_fates_and_belong_to_one_setting():
    explorer = explore.StartingSize().set(start=0.1)
    trials = drawn(explorer, "your runs").groupby("x")["y"]
    assert trials.max()[0.1] < 0.1
    assert trials.min()[0.55] > 0.7
    unadvised = drawn(explorer.set(break_ss=0.5), "your runs")
    assert set(unadvised["x"]) == {0.1}
    assert unadvised["y"].min() > 0.75


def test_a_round_trip_draws_a_loop():
    explorer = explore.RoundTrip().set(break_ss=0.02).set(break_ss=0.12)
    down, up = (drawn(explorer, f"on the way {way}") for way in ("down", "up"))
    assert down["x"][down["y"] > 0].min() == pytest.approx(0.038)
    assert up["x"][up["y"] > 0].min() == pytest.approx(0.072)
    press(explorer, "Start a new trip")
    assert drawn(explorer, "on the way up").empty


def test_the_experiments_do_not_give_away_their_result():
    for explorer in explore.StartingSize().set(start=0.1), explore.RoundTrip().set(break_ss=0.02):
        words = (repr(explorer) + explorer.to_frame().to_csv()).lower()
        assert not [word for word in ("bistab", "hysteresis", "tipping") if word in words]


def test_the_maps_show_the_papers_regions():
    explorer = explore.TwoControls().set("Fig. 1a")
    si, ss = (cells for _, cells in drawn(explorer, "phase").groupby("plot", sort=False))
    for cells, strength, needed in (
        (si, si["x"] / 0.05, (si["y"] + np.hypot(si["y"], si["y"] - 2)) / 2),
        (ss, 0.05 / ss["x"], 1 + ss["y"] ** 2 / 4),
    ):
        bistable = (cells["y"] > 2) & (strength < needed)
        assert (cells["value"] == np.where(strength < cells["y"], 2, bistable)).all()
        assert set(cells["value"]) == {0, 1, 2}


def test_figures_2_and_4():
    explorer = explore.TwoControls().set("Fig. 2")
    levels = drawn(explorer, "stable")["y"].to_numpy()
    assert levels[[0, -1]] == pytest.approx([0.857143, 0.765564], abs=1e-6)
    stable = drawn(explorer.set("Fig. 4"), "stable")
    assert stable["x"][stable["y"] > 0].min() == pytest.approx(0.037736, abs=1e-6)
    assert stable["x"][stable["y"] == 0].max() == pytest.approx(0.071429, abs=1e-6)


def test_a_click_chooses_the_advice_under_it():
    explorer = explore.TwoControls()
    explorer._choose(explorer._advice["SI"], 0.8, 3.02)
    assert explorer.model == ew.Rewiring(300, 4, 0.75, 1, 0.5, 0.8, 0.5, 1000)
    explorer._choose(explorer._advice["SS"], 0.125, 3)
    assert explorer.model == ew.Rewiring(300, 4, 0.75, 1, 0.125, 0.5, 0.5, 1000)


def test_the_mean_field_holds_only_at_fast_rewiring():
    explorer = explore.RewiringSpeed()
    ends = drawn(explorer, "run from 20%").set_index("x")["y"]
    assert ends[10] > 0.7
    assert ends[1000] < 0.05
    pairs = drawn(explorer, "pair equations", "At every rate")
    assert pairs[pairs["x"] == 10_000]["y"].tolist() == pytest.approx([0, 0.778], abs=0.005)


def test_the_contact_process_has_two_fates_only_at_small_alpha():
    explorer = explore.PaperExperiment()
    ends = drawn(explorer, "one run")
    assert ends["y"][ends["x"] < 0.4].max() == 0
    assert ends["y"][ends["x"] > 0.6].min() > 0.7
    assert drawn(explorer.set("Figs. 7 and 8, n = 100"), "one run")["y"].min() > 0.7
    assert drawn(explorer.set("Fig. 5, SI control"), "one run")["y"].max() == 0
    endemic = drawn(explorer.set("Fig. 6, SI control"), "one run")["y"].mean()
    assert endemic == pytest.approx(0.765564, rel=0.1)
    assert explorer.set(degree=20).model.infection == pytest.approx(0.35)


def test_the_caption_of_a_run_goes_with_it():
    explorer = explore.ChangingPartners()
    caption = explorer._movie.player._caption
    assert "of 40 infected" in caption.value
    explorer.jobs[0]._reset()
    assert caption.value == ""


@pytest.mark.parametrize("chance", [0.333, 1])
def test_a_trip_beyond_the_usual_range_starts_at_the_students_setting(chance):
    town = ew.Rewiring(40, 4, 1, 1, chance, 0.5, 0.5, 30)
    assert explore.RoundTrip(town).summary.startswith(f"w_SS starts at {chance:.3f}")


def test_advice_that_can_go_no_higher_is_not_called_a_strength_of_one():
    explorer = explore.TwoControls(ew.Rewiring(40, 4, 1, 1, 0.1, 1, 1, 30)).set(advice="SI")
    assert explorer.summary.startswith("SI control takes w_SI from 1 to 1 (it can go no higher).")


def test_a_figure_replaces_the_students_town_and_its_runs_follow_the_map():
    explorer = explore.TwoControls(ew.Rewiring(40, 4, 1, 3, 0.1, 0.5, 0.5, 30))
    assert "settles at 76.6%" in explorer.set("Fig. 2").summary
    assert "every outbreak dies out" in explorer.set("Fig. 3, w = 0.05").summary
    assert drawn(explorer, "simulated runs").query("x == 10")["y"].max() < 0.15
