import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import epiwidgets as ew
from epiwidgets.widgets import cutting_links as explore
from epiwidgets.widgets._slides import current_explorers
from epiwidgets.widgets.cutting_links._cases import town

CLUB_EIGENVALUE = 6.725698


def test_each_link_is_drawn_as_present_or_cut_and_a_strong_reaction_cuts_fewer():
    explorer = explore.CuttingClub()
    assert len(explorer._present.x) + len(explorer._cut.x) == 3 * 78
    weak = explorer._share.y.mean()
    explorer.set(cutting=8)
    assert "ends with 0 infected" in explorer.summary
    assert 0 < explorer._share.y.mean() < weak
    assert not explorer.set(cutting=0)._share.y.any()


def test_fig_8_the_level_passes_one_along_the_line_19():
    prediction = explore.predict_factor()
    assert prediction.answer == 3
    explorer = prediction.explorer
    line, contour = explorer._line, explorer._contour
    assert line.x == pytest.approx((1 + line.y / 3) / CLUB_EIGENVALUE)
    assert contour.x == pytest.approx(line.x, rel=0.1)
    assert f"passes 1 at β = {contour.x[-1]:.2f}" in explorer.summary
    blue, orange = np.isfinite(explorer._fading.value), np.isfinite(explorer._levels.value)
    assert (blue != orange).all()
    share = explorer._levels.x / line.x[:, None]
    assert blue[share < 0.8].all()
    assert orange[share > 1.25].all()


def test_the_theory_is_far_too_cautious_when_links_are_slow_to_return():
    prediction = explore.predict_slow_return()
    assert prediction.answer == "Well above the theory's"
    explorer = prediction.explorer
    assert f"{explorer.model.threshold():.2f}" in prediction.question
    assert explorer._points.x.max() == pytest.approx(2 * explorer.model.threshold(), rel=0.01)
    assert explorer._points.y.max() < 1
    assert explorer.set(cutting=0).summary.startswith("Without cutting, the threshold is 0.149.")


def test_fig_9_pays_the_central_members():
    prediction = explore.predict_paid_in_full()
    assert prediction.answer == 16
    explorer = prediction.explorer
    assert np.log(explorer._best_slope.y[-1]) / 12 == pytest.approx(-0.182288, abs=2e-6)
    assert np.log(explorer._equal_slope.y[-1]) / 12 == pytest.approx(-0.100194, abs=1e-6)
    assert explorer._shades.value.sum() == pytest.approx(17)
    assert (explorer._best_mean.y <= explorer._best_slope.y).all()
    assert explorer._best_mean.y[-1] < explorer._equal_mean.y[-1]


def town_growth(cutting):
    """From the two inequalities of the lesson, written out link by link."""
    graph = explore._cases.town().graph
    rows = {key: row for row, key in enumerate([*graph, *graph.to_directed().edges])}
    matrix = -np.eye(len(rows))
    for key, row in rows.items():
        i = key[0] if isinstance(key, tuple) else key
        matrix[row, [rows[h, i] for h in graph[i]]] += 0.6
        if isinstance(key, tuple):
            matrix[row, row] -= cutting[i] + 2
            matrix[row, rows[i]] += 2
    return np.linalg.eigvals(matrix).real.max()


def test_sick_pay_has_stakes_and_the_choir_is_the_place_for_it():
    explorer = explore.SickPay()
    plans, scores = explorer.board.plans, explorer.board.scores
    cutting = np.full(39, 0.5)
    cutting[[9, 19, 29]] = 8
    assert plans["your plan"].growth_rate == pytest.approx(town_growth(cutting))
    assert np.flatnonzero(explorer._shades.value).tolist() == [9, 19, 29]
    assert explorer.board._rows["no plan"].curve.y[-1] > 0.2
    told = {"no plan": 0.265, "your plan": 0.18, "equal shares": 0.15, "best plan": 0.06}
    assert {name: scores[name].mean for name in told} == pytest.approx(told, abs=0.015)
    assert scores["by degree"].mean == pytest.approx(scores["best plan"].mean, abs=0.02)
    explorer.set(shown="best plan", paid=[0, 1, 2, 3, 4, 6])
    assert explorer._shades.value[:9].sum() == pytest.approx(6, abs=0.01)
    assert scores["your plan"].mean == pytest.approx(0.07, abs=0.015)


def test_the_towns_curve_runs_from_no_pay_to_full_pay():
    prediction = explore.predict_next_unit()
    best = prediction.explorer._frontier.y
    assert best[[0, -1]] == pytest.approx([town_growth([rate] * 39) for rate in (0.5, 8)])
    assert f"by {best[0] - best[1]:.2f}" in prediction.question
    assert 0 < prediction.answer < (best[0] - best[1]) / 3
    ring, points = prediction.explorer._next, prediction.explorer._gains
    assert ring.y == pytest.approx([prediction.answer], abs=0.005)
    assert ring.y == pytest.approx(np.interp(ring.x, points.x, points.y), abs=0.015)


def test_the_towns_map_keeps_its_people_apart_and_the_choir_in_the_middle():
    places = explore.CuttingClub(town()).plots[0].positions
    assert pdist(places).min() > 0.17  # the width of a marker
    from_middle = np.hypot(*places.T)
    assert from_middle[:9].max() < from_middle[9:].min()


def test_returns_diminish():
    explorer = explore.NextUnit()
    gains, best = explorer._gains.y, explorer._frontier.y
    assert (np.diff(gains) < 0).all()
    for rule in explorer._rules.values():
        assert (best[1:-1] < rule.y[1:-1]).all()
        assert best[[0, -1]] == pytest.approx(rule.y[[0, -1]])
    assert float(explorer.set(budget=17).summary.split()[-1].rstrip(".")) < gains[0] / 10


def test_fig_10_the_plans_agree_on_hubs_and_differ_on_a_bridge():
    explorer = explore.ThreePlans()
    money = np.array([shades.value for shades in explorer._maps])
    assert money.sum(axis=1) == pytest.approx(17)
    assert money[:, [0, 32, 33]] == pytest.approx(1, abs=1e-3)
    assert money[:, 11] == pytest.approx(0, abs=1e-3)
    assert money[:, 19] == pytest.approx([0, 0, 1], abs=0.1)
    assert "degree 17. They get 1.0 when" in explorer.set(node=33).summary


@pytest.mark.parametrize("name", current_explorers(explore))
def test_a_model_with_names_and_uneven_rates(name):
    back = {("a", "b"): 1, ("b", "c"): 0.5}
    graph = nx.Graph(list(back))
    graph.add_node("alone")
    model = ew.LinkCuttingSIS(graph, [1, 2, 1, 1], [2, 3, 1, 2], [0, 1, 2, 1], back)
    explorer = getattr(explore, name)(model)
    assert "cannot be shown" not in explorer.summary
    assert explorer.model == model
    for figure in (each for each in explorer.presets if each.startswith("Fig")):
        assert len(explorer.set(figure).model.nodes) == 34


def test_the_club_in_another_order_gives_each_member_the_same_money():
    club = ew.LinkCuttingSIS.karate(0.18, 1, 0.5, 2)
    backward = nx.empty_graph(range(33, -1, -1))
    backward.add_edges_from(club.graph.edges)
    usual, reordered = (
        explore.ThreePlans(model).to_frame().groupby(["plot", "node"]).value.sum().to_dict()
        for model in (club, club.replace(graph=backward))
    )
    assert reordered == pytest.approx(usual, abs=0.02)


def test_the_table_calls_nodes_by_their_names_which_stay_text(tmp_path):
    explorer = explore.CuttingPlan(ew.LinkCuttingSIS(nx.path_graph(["=a", "b", "c"]), 1, 1, 1, 1))
    assert explorer.to_frame().node.dropna().tolist() == ["=a", "b", "c"]
    explorer.save_csv(tmp_path / "plan.csv")
    assert ",=a" not in (tmp_path / "plan.csv").read_text("utf-8-sig")


def test_the_opening_view_of_a_bet_is_the_one_that_it_asks_about():
    explorer = explore.predict_slow_return().explorer
    asked = explorer.model
    assert explorer.set(reconnecting=2).set("Opening view").model == asked
