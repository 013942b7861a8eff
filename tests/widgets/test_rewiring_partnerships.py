import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import rewiring_partnerships as explore
from tests.widgets.reading import click, drawn, press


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
    assert drawn(explorer, "wₛᵢ would pass 1")["x"].tolist() == pytest.approx([20, 50])
    si, ss = (cells for _, cells in drawn(explorer, "phase").groupby("plot", sort=False))
    for cells, strength, needed in (
        (si, si["x"], (si["y"] + np.hypot(si["y"], si["y"] - 2)) / 2),
        (ss, ss["x"], 1 + ss["y"] ** 2 / 4),
    ):
        bistable = (cells["y"] > 2) & (strength < needed)
        assert (cells["value"] == np.where(strength < cells["y"], 2, bistable)).all()
        assert set(cells["value"]) == {0, 1, 2}


def test_figures_2_and_4():
    explorer = explore.TwoControls().set("Fig. 2")
    assert explorer._preset.label == "Fig. 2: SI at its limit"
    levels = drawn(explorer, "stable")["y"].to_numpy()
    assert levels[[0, -1]] == pytest.approx([0.857143, 0.765564], abs=1e-6)
    stable = drawn(explorer.set("Fig. 4"), "stable")
    assert stable["x"][stable["y"] > 0].min() == pytest.approx(0.037736, abs=1e-6)
    assert stable["x"][stable["y"] == 0].max() == pytest.approx(0.071429, abs=1e-6)


def test_a_click_chooses_the_advice_under_it():
    explorer = explore.TwoControls()
    click(explorer.plots[0], 1.6, 3.02)
    assert explorer.model == ew.Rewiring(300, 4, 0.75, 1, 0.5, 0.8, 0.5, 1000)
    click(explorer.plots[1], 4, 3)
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
    assert explore.RoundTrip(town).summary.startswith(f"wₛₛ starts at {chance:.3f}")


def test_advice_that_can_go_no_higher_is_not_called_a_strength_of_one():
    explorer = explore.TwoControls(ew.Rewiring(40, 4, 1, 1, 0.1, 1, 1, 30)).set(advice="SI")
    assert explorer.summary.startswith("SI control takes wₛᵢ from 1 to 1 (it can go no higher).")


def test_a_figure_replaces_the_students_town_and_its_runs_follow_the_map():
    explorer = explore.TwoControls(ew.Rewiring(40, 4, 1, 3, 0.1, 0.5, 0.5, 30))
    assert "settles at 76.6%" in explorer.set("Fig. 2").summary
    assert "every outbreak dies out" in explorer.set("Fig. 3, w = 0.05").summary
    assert drawn(explorer, "simulated runs").query("x == 10")["y"].max() < 0.15


def test_the_link_shares_are_drawn_and_the_followed_link_keeps_one_end():
    explorer = explore.ChangingPartners().set(rewiring_rate=3)
    x = drawn(explorer, "SI")["x"].to_numpy()
    weights = {"SS": (1 - x) ** 2 / 0.3, "SI": 2 * x * (1 - x) / 0.6, "II": x**2 / 0.3}
    for name, weight in weights.items():
        assert drawn(explorer, name)["y"].tolist() == pytest.approx(weight / sum(weights.values()))
    now, before = (
        set(map(tuple, drawn(explorer, name)[["x", "y"]].to_numpy()))
        for name in ("one link to follow", "where it was")
    )
    assert (len(now), len(before), len(now & before)) == (2, 2, 1)
    assert np.linalg.norm(np.subtract(*now)) > 0.9 * np.ptp(drawn(explorer, "II link")["x"])


def test_the_answers_to_the_predictions():
    assert explore.predict_wave().answer == 0.81
    assert explore.predict_relaxing().answer == pytest.approx(0.5 / 7)
    assert explore.predict_other_advice().answer == "even 1 is not enough"
    assert explore.predict_speed().answer == "it takes over the town"


def test_only_a_mix_of_advice_ends_the_epidemic():
    campaign = explore.Campaign().set(shares=(0, 1, 0))
    assert "every outbreak dies out" in campaign.summary
    assert "optimum" not in campaign.board.scores
    press(campaign, "Show the rivals")
    for name, (si, ss, ii), illness in [
        ("no plan", (0.25, 0.25, 0.25), 0.74),
        ("all on SI", (1, 0.25, 0.25), 0.42),
        ("all on SS", (0.25, 1 / 32, 0.25), 0.68),
        ("equal shares", (0.5, 0.125, 0.125), 0.46),
    ]:
        town = ew.Rewiring(200, 4, 1, 1, ss, si, ii, 100)
        assert campaign.board.plans[name].link_shares(0.4) == pytest.approx(town.link_shares(0.4))
        assert campaign.board.scores[name].mean == pytest.approx(illness, abs=0.035)
        theory = town.pair_approximation(20, 0.75, points=41).prevalence
        assert drawn(campaign, name, "Mean")["y"].tolist() == pytest.approx(theory, abs=0.09)
    best = campaign.board.plans["optimum"]
    assert best.break_si / best.break_ss == pytest.approx(8, rel=0.03)
    assert best.break_si > 0.85
    assert campaign.board.scores["optimum"].mean == pytest.approx(0.11, abs=0.03)
    assert drawn(campaign, "optimum", "Mean")["y"].iloc[-1] < 0.02
