import networkx as nx
import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.widgets import switching_networks as explore
from tests.widgets.reading import drawn


def test_the_film_opens_on_a_meeting_of_whole_classes():
    explorer = explore.SwitchingOutbreak()
    assert len(drawn(explorer, "link present")) // 2 in {28, 40, 68, 78}
    assert explorer.set(speed=10).model.rates.max() == 50


def test_fig_3_and_the_two_limits():
    explorer = explore.BendingThreshold().set("Fig. 3")
    curve = drawn(explorer, "switching", "At this speed")
    assert np.interp([0.05, 0.5, 1, 2], curve.x, curve.y) == pytest.approx(
        [0.0653388, 0.227291, 0.325438, 0.503279], rel=2e-3
    )
    explorer.set(recovery=0.5)
    club = ew.Switching.karate(0, 0.5)
    for point in drawn(explorer, "switching", "At this recovery")[::7].itertuples():
        exact = club.replace(rates=point.x * club.rates).threshold()
        assert point.y == pytest.approx(exact, rel=2e-3)
    for series, eigenvalue in ("worst layout", 6.725698), ("averaged network", 0.533459):
        limit = drawn(explorer, series, "At this recovery").y.to_numpy()
        assert limit == pytest.approx(0.5 / eigenvalue, rel=1e-5)


def test_a_network_without_a_threshold_is_refused():
    with pytest.raises(ew.InputError, match="must have a threshold"):
        explore.BendingThreshold(ew.Switching([nx.empty_graph(3)], [[0]], 1, 1))


def test_slow_switching_lowers_the_threshold_and_yet_the_epidemic():
    explorer = explore.Caution().set(speed=10)
    fast = drawn(explorer, "threshold").x.max()
    assert drawn(explorer, "simulations").y.max() == pytest.approx(0.8, abs=0.05)
    explorer.set(speed=0.01)
    assert round(fast / drawn(explorer, "threshold").x.max()) == 9
    assert drawn(explorer, "simulations").y.max() < 0.1


def test_fig_4():
    curve = drawn(explore.CostCurves().set("Fig. 4, s = 10"), "your shape", "Antidote")
    recovery = 0.05 * (1 + curve.y.to_numpy())
    cost = 0.5 * ((0.12 - recovery) ** -10 - 0.07**-10) / (0.06**-10 - 0.07**-10)
    assert curve.x.to_numpy() == pytest.approx(cost, abs=1e-12)


def test_the_clusters_stand_apart_and_their_bridges_are_marked():
    explorer = explore.SwitchingOutbreak()
    ends = drawn(explorer, "bridges").x.dropna().to_numpy().reshape(-1, 2)
    assert len(ends) == 10
    assert (ends.min(axis=1) < drawn(explorer, "cluster of 33").x.max()).all()
    assert (ends.max(axis=1) > drawn(explorer, "cluster of 0").x.min()).all()
    own = ew.Switching([nx.path_graph(34)], [[0]], 1, 1)
    assert drawn(explore.SwitchingOutbreak(own), "bridges").empty


def test_the_best_plan_averts_far_more_illness_than_the_rules_of_thumb():
    explorer = explore.ProtectTheClub()
    for name, ill in {
        "no plan": 0.645,
        "equal shares": 0.38,
        "by degree": 0.165,
        "best plan": 0.06,
    }.items():
        curve = drawn(explorer, name, "Mean of the runs").query("x >= 150")
        assert curve.y.mean() == pytest.approx(ill, abs=0.03)
        assert explorer.board.scores[name].mean == pytest.approx(curve.y.mean())
    assert not drawn(explorer, "dose", "The best plan").value.any()
    doses = drawn(explorer.set(reveal=True), "dose", "The best plan").value.to_numpy(float)
    assert doses.sum() == pytest.approx(6, abs=1e-3)
    assert (doses < 1e-3).sum() == 17


def test_the_students_doses_are_scored_and_the_hubs_are_not_the_best_six():
    explorer, ill = explore.ProtectTheClub(), []
    for picked in (33, 32, 2, 31, 23, 8), (33, 0, 32, 2, 1, 3), (33, 0, 32, 2, 1, 23):
        treated = explorer.set(vaccinated=picked).board.plans["your plan"].model
        assert treated.infection == pytest.approx(np.where(np.isin(range(34), picked), 0.025, 0.5))
        ill.append(explorer.board.scores["your plan"].mean)
    assert ill[0] > explorer.board.scores["by degree"].mean > ill[1] > ill[2] + 0.02


def test_the_regions_and_paths_of_two_plans():
    explorer = explore.TwoPlans().set(budget=6, way=0.25)
    for plot in "Ordinary", "Logarithmic":
        edge = drawn(explorer, "g < 0", plot).query("y_high < 1")
        assert (edge.x * edge.y_high).to_numpy(float) == pytest.approx(0.4**2)
        edge = drawn(explorer, "within the budget", plot)
        assert (1 / edge.x + 1 / edge.y).to_numpy() == pytest.approx(6 + 2)
        path = drawn(explorer, "mixing logarithms", plot)
        assert (path.x * path.y).to_numpy() == pytest.approx(0.09)
        path = drawn(explorer, "mixing rates", plot)
        assert (path.x + path.y).to_numpy() == pytest.approx(1)
        best = drawn(explorer, "best plan", plot)
        assert [best.x.item(), best.y.item()] == pytest.approx([0.25, 0.25], rel=1e-2)
    assert "β = 0.30 and 0.70, and g = 0.06." in explorer.summary
    with pytest.raises(ew.InputError, match="two linked nodes"):
        explore.TwoPlans(ew.Static(nx.path_graph(3), 1, 1))


def test_the_answers_to_the_predictions():
    assert explore.predict_threshold().answer == pytest.approx(0.325438, rel=1e-5)
    assert explore.predict_slow_club().answer == "Far fewer are ill"
    assert explore.predict_halfway().answer == "Above 0"


def test_the_game_by_call_and_by_keyboard():
    game = explore.BeatTheOptimizer().toggle("antidote", 33).toggle("vaccine", 33)
    game.set(member=0)._buttons["vaccine"].click()
    club, member = game.model, np.arange(34)
    treated = club.replace(
        infection=np.where(member == 0, 0.8, 1) * club.infection,
        recovery=np.where(member == 33, 0.06, 0.05),
    )
    assert drawn(game, "your plan", "Theory").x.item() == pytest.approx(treated.growth_rate())
    assert drawn(game, "spent", "Click to give a vaccine").query("value > 0").node.tolist() == [0]

    assert "No money is left" in game.set(budget=1).toggle("vaccine", 5).summary
    assert game.set(budget=0.5).plan.cost == 0.5
    game._restart.click()
    assert game.plan.cost == 0
    assert drawn(game, "your plan", "Simulation").y.tolist() == (
        drawn(game, "no spending", "Simulation").y.tolist()
    )


def test_one_cluster_stops_paying_after_its_two_hubs():
    game = explore.BeatTheOptimizer().toggle("vaccine", 32)
    hubs = game.toggle("antidote", 32).toggle("antidote", 33).plan.growth_rate
    assert game.toggle("vaccine", 23).plan.growth_rate == pytest.approx(hubs, abs=1e-4)
    assert game.toggle("vaccine", 0).plan.growth_rate < hubs - 1e-3


def test_whole_doses_come_close_to_the_optimizer():
    game = explore.BeatTheOptimizer()
    for node in 32, 0, 23, 8, 31:
        game.toggle("vaccine", node)
    game.toggle("antidote", 33).toggle("antidote", 32)
    assert game.summary == (
        "You have spent 4 of 4, for a growth rate of −0.0125. The optimizer reaches −0.0126."
    )


def test_table_1():
    explorer = explore.ComparePlans()
    theory = drawn(explorer, "theory").x.to_numpy()
    assert theory[[0, 2, 3]] == pytest.approx([-0.0123889, -0.0173, -0.0207024], abs=5e-5)
    assert (drawn(explorer, "simulations ± 2 standard errors").x.to_numpy() < theory).all()
    vaccines = drawn(explorer, "spent", "Vaccine").value.to_numpy(float)
    assert vaccines[[13, 19, 2, 8, 31]] == pytest.approx([0, 0, 0.5, 0.5, 0.5], abs=1e-3)
    vaccines = drawn(explorer.set("Table 1, static"), "spent", "Vaccine").value.to_numpy(float)
    assert vaccines[[13, 19]] == pytest.approx(0.5, abs=1e-3)
    assert vaccines.sum() == pytest.approx(14.2, abs=0.05)

    explorer.set("Worse disease, stronger doses")
    assert (drawn(explorer, "theory").x > 0).tolist() == [True, True, False, False]
    equal, degree, static, best = (
        drawn(explorer, name).y.iloc[-1]
        for name in ("equal shares", "by degree", "static plan", "best plan")
    )
    assert best < min(degree, static) <= max(degree, static) < equal / 1.5 < 0.1


@pytest.mark.parametrize("name", ["BendingThreshold", "CostCurves", "ComparePlans"])
def test_no_preset_names_a_figure_for_a_students_own_model(name):
    own = ew.Switching([nx.path_graph(3), nx.empty_graph(3)], [[0, 1], [1, 0]], 1, 1)
    presets = getattr(explore, name)(own).presets
    assert not [each for each in presets if each.startswith(("Fig", "Table"))]


@pytest.mark.parametrize(("guess", "off"), [(0.5, [False, False]), (1.5, [True, False])])
def test_the_legend_says_when_a_guess_is_off_its_plot(guess, off, monkeypatch):
    monkeypatch.setattr("epiwidgets.widgets.parts._prediction._guesses", {})
    plots = explore.predict_threshold().commit(guess).explorer.plots
    assert ["your guess (off this plot)" in plot._legend.value for plot in plots] == off
