import math

import networkx as nx
import numpy as np
import pytest
from scipy.special import lambertw

import epiwidgets as ew
from epiwidgets.widgets import herd_immunity as explore

from .reading import click, drawn, press


def final_size(r0, vaccinated=0):
    """The solution of z = (1 − v)(1 − exp(−R₀z))."""
    r0, left = np.asarray(r0), 1 - np.asarray(vaccinated)
    return np.nan_to_num(left + lambertw(-r0 * left * np.exp(-r0 * left)).real / r0)


def test_the_tree_shows_each_transmission_of_the_first_generations():
    explorer = explore.FamilyTree().set(run=2, count=True)
    history = explorer.model.history(1000, 5 / 2000, seed=2, points=2)
    log, generations = history.transmissions, [np.flatnonzero(history.infected[0])]
    for _ in range(2):
        generations.append(log.target[log.source.isin(generations[-1])])
    counts = list(map(len, generations))
    filled = drawn(explorer, "case, with all whom it infected")
    assert [(filled.y == height).sum() for height in (2, 1)] == counts[:2]
    assert len(drawn(explorer, "case, not followed further")) == counts[2] > 0
    assert drawn(explorer, "who infected whom").y.notna().sum() == 2 * sum(counts[1:])
    assert f"{sum(counts[1:]) / sum(counts[:2]):.2f} each" in explorer.summary
    last = max(np.flatnonzero(log.target.isin(np.concatenate(generations[1:]))))
    assert f"ill, {(5 + last + 1) / 2000:.0%} of the town" in explorer.summary


def test_many_trees_average_close_to_the_reproduction_number():
    explorer, sources, caused = explore.FamilyTree(), 0, 0
    for run in range(1, 21):
        sources += len(drawn(explorer.set(run=run), "case, with all whom it infected"))
        caused += drawn(explorer, "who infected whom").y.notna().sum() / 2
    assert caused / sources == pytest.approx(2, abs=0.3)  # two and a half standard errors


def test_the_wave_overshoots_the_threshold_and_ends_on_the_final_size_curve():
    prediction = explore.predict_wave()
    assert prediction.answer == round(float(final_size(2)), 2)
    explorer = prediction.explorer
    spent, ill = drawn(explorer, "vaccinated or ever infected"), drawn(explorer, "ill now")
    assert spent.y.iloc[ill.y.argmax()] == pytest.approx(0.5, abs=0.06)
    explorer.set(r0=3, vaccinated=0.25)
    curve, size = drawn(explorer, "final size, in theory"), final_size(3, 0.25)
    clear = curve[abs(curve.x - 2 / 3) > 0.05]  # at the threshold, the luck of the doses counts
    assert clear.y.to_numpy() == pytest.approx(final_size(3, clear.x), abs=0.015)
    assert drawn(explorer, "simulations").y.item() == pytest.approx(size, abs=0.02)
    spent = drawn(explorer, "vaccinated or ever infected").y.to_numpy()
    assert spent[[0, -1]] == pytest.approx([0.26, 0.25 + size], abs=0.02)
    threshold = drawn(explorer, "herd-immunity threshold", "Mean").y.dropna().to_numpy()
    assert threshold == pytest.approx(2 / 3)
    size = drawn(explorer, "simulations").y.item()
    assert f"by {100 * (size + 0.25 - 2 / 3):.0f} points" in explorer.summary


def test_single_cases_give_two_humps_and_meet_the_curves():
    prediction = explore.predict_first_case()
    assert prediction.answer.startswith("Some")
    explorer = prediction.explorer
    bars = drawn(explorer, "simulations").dropna(subset="y")
    assert bars.y.sum() == 400
    assert not bars.x.between(0.1, 0.7).any()
    for stages, gap in ((1, (0.2, 0.3)), (20, (0, 0.03))):
        explorer.set(stages=stages)
        size, chance = drawn(explorer, "size, in theory"), drawn(explorer, "chance, in theory")
        assert size.y.to_numpy() == pytest.approx(final_size(size.x.to_numpy()), abs=0.01)
        at_2 = np.interp(2, chance.x, chance.y)
        assert gap[0] < final_size(2) - at_2 < gap[1]
        assert drawn(explorer, "simulated chance").y.item() == pytest.approx(at_2, abs=0.1)
        assert drawn(explorer, "simulated size").y.item() == pytest.approx(final_size(2), abs=0.01)


def test_a_town_beyond_the_usual_range_stays_on_the_plot():
    explorer = explore.FirstCase(
        ew.Static(nx.random_regular_graph(10, 300, 1), 1.5, 1, disease="SIR")
    )
    r0 = drawn(explorer, "simulated size").x.item()
    assert r0 == pytest.approx(9 * 1.5 / 2.5)
    assert r0 <= drawn(explorer, "size, in theory").x.max() == explorer.plots[1].x.scale.max


def test_hubs_help_a_weak_disease_and_hinder_a_strong_one():
    prediction = explore.predict_two_towns()
    assert prediction.answer == "Under 75%"
    explorer, found = prediction.explorer, {}
    assert "R₀ = 2.0" in explorer.summary
    assert "R₀ = 4.0" in explorer.summary
    for town in ("even town", "town with hubs"):
        degrees, curve = drawn(explorer, town), drawn(explorer, f"{town}, in theory")
        assert np.nansum(degrees.x * degrees.y) == 2 * explorer.model.graph.number_of_edges()
        points = drawn(explorer, f"{town}, simulated")
        found[town], clear = points.y.to_numpy(), points[points.x > 0.14]
        assert clear.y.to_numpy() == pytest.approx(np.interp(clear.x, curve.x, curve.y), abs=0.03)
    even = drawn(explorer, "even town, in theory").query("x > 0.14")
    assert even.y.to_numpy() == pytest.approx(final_size(10 * even.x / (1 + even.x)), abs=0.01)
    difference = found["town with hubs"] - found["even town"]
    assert difference[1] > 0.05
    assert difference[4] < -0.05


def test_the_village_is_best_protected_at_its_bridges():
    explorer = explore.Doses()
    scores = explorer.board.scores
    names = ["no plan", "at random", "named friends", "most links", "by search"]
    assert [scores[name].mean for name in names] == pytest.approx(
        [15.5, 12.3, 11.5, 10.5, 7.5], abs=0.7
    )
    for name in ("at random", "named friends"):
        assert {plan.immune.sum() for plan in explorer.board.plans[name]} == {3}
    click(explorer.plots[0], *explorer.plots[0].positions[5])
    assert np.flatnonzero(explorer.model.immune).tolist() == [5]
    press(explorer, "Give up: show the search's plan")
    assert set(explorer.value("picked")) == {13, 18, 38}
    hamlets = nx.restricted_view(explorer.base.graph, [13, 18, 38], [])
    assert sorted(map(len, nx.connected_components(hamlets))) == [11, 12, 14]


def test_a_plan_is_scored_by_its_mean_number_of_cases():
    # On a path of three with T = 1/2: 1.75 cases from an end, and 2 from the middle.
    explorer = explore.Doses(ew.Static(nx.path_graph(3), 1, 1)).set(doses=1, picked=(0,))
    for name, exact in {"no plan": 5.5 / 3, "your plan": 1.5, "by search": 1}.items():
        score = explorer.board.scores[name]
        assert math.isclose(score.mean, exact, abs_tol=2 * score.error)
