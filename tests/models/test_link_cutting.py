import math
import pickle

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import expm

import epiwidgets as ew
from tests.exact import assert_agrees, changed, expected_value, sis_moves

RECONNECTING = {(0, 1): 0.5, (2, 1): 3.0, (0, 2): 0.0}
INFECTION, RECOVERY, CUTTING = [0.7, 3.0, 1.4], [1.5, 0.3, 0.8], [0, 2.5, 0.6]
TRIANGLE = ew.LinkCuttingSIS(nx.complete_graph(3), INFECTION, RECOVERY, CUTTING, RECONNECTING)


def exact(first, infection, recovery, cutting, reconnecting, observe, time):
    def moves(state):
        sick, present = state
        links = [link for link, there in zip(reconnecting, present, strict=True) if there]
        for after, rate in sis_moves(sick, links, infection, recovery):
            yield (after, present), rate
        for index, (link, back) in enumerate(reconnecting.items()):
            rate = sum(cutting[end] * sick[end] for end in link) if present[index] else back
            yield (sick, changed(present, index, not present[index])), rate

    return expected_value({(first, (True,) * len(reconnecting)): 1}, moves, observe, time)


def prevalence(state):
    return np.mean(state[0])


def test_a_path_of_three_matches_its_master_equation():
    value = exact((1, 1, 1), [1.5] * 3, [1] * 3, [1] * 3, {(0, 1): 2, (1, 2): 2}, prevalence, 2)
    assert value == pytest.approx(0.309118, abs=5e-7)
    runs = ew.LinkCuttingSIS(nx.path_graph(3), 1.5, 1, 1, 2).simulate(2, 100_000, 1.0, 1, points=2)
    assert_agrees(runs.prevalence[:, -1], value)


def test_uneven_rates_match_the_master_equation():
    value = exact((0, 1, 0), INFECTION, RECOVERY, CUTTING, RECONNECTING, prevalence, 2)
    assert_agrees(TRIANGLE.simulate(2, 100_000, [1], seed=2, points=2).prevalence[:, -1], value)


def test_a_history_shows_links_being_cut():
    histories = [TRIANGLE.history(1, [1], seed, points=2) for seed in range(400)]
    assert {len(history.links[0]) for history in histories} == {3}
    value = exact((0, 1, 0), INFECTION, RECOVERY, CUTTING, RECONNECTING, lambda s: sum(s[1]), 1)
    assert_agrees([len(history.links[1]) for history in histories], value)


def test_the_matrix_is_that_of_proposition_3_with_q_in_the_cutting_term():
    pairs = [(i, j) for i in range(3) for j in range(3) if i != j]
    row = {pair: 3 + index for index, pair in enumerate(pairs)}
    expected = np.diag([-delta for delta in RECOVERY] + [0] * 6)
    for (i, j), q in row.items():
        back = RECONNECTING.get((i, j), RECONNECTING.get((j, i)))
        expected[q, i], expected[q, q] = back, -RECOVERY[i] - CUTTING[i] - back
        for k in {0, 1, 2} - {i}:
            expected[[i, q], row[k, i]] = INFECTION[i]
    assert TRIANGLE.matrix().toarray() == pytest.approx(expected)
    # Before anyone else is infected, the linear equations are exact: a test of (17) itself.
    alone = TRIANGLE.replace(infection=0).matrix().toarray()
    start = np.array([0, 1, 0] + [i == 1 for i, _ in pairs])
    value = exact(
        (0, 1, 0), [0] * 3, RECOVERY, CUTTING, RECONNECTING, lambda s: s[0][1] * s[1][0], 1
    )
    assert (expm(alone) @ start)[row[1, 0]] == pytest.approx(value)
    printed = alone.copy()
    printed[row[1, 0], [1, row[1, 0]]] += -CUTTING[1], CUTTING[1]  # −φp in place of −φq
    assert (expm(printed) @ start)[row[1, 0]] < 0


@pytest.mark.parametrize("time", [0.1, 1, 5])
def test_the_linear_equations_bound_the_true_prevalence(time):
    start = np.array([0, 1, 0, 0, 0, 1, 1, 0, 0])
    bound = (expm(time * TRIANGLE.matrix().toarray()) @ start)[:3].mean()
    assert exact((0, 1, 0), INFECTION, RECOVERY, CUTTING, RECONNECTING, prevalence, time) < bound


def test_the_threshold_is_19():
    model = ew.LinkCuttingSIS.karate(0.18, recovery=1, cutting=1, reconnecting=2)
    assert model.effective_cutting() == pytest.approx(1 / 3)
    assert model.threshold() == pytest.approx(0.198245, abs=5e-7)
    assert model.threshold() == pytest.approx((1 + 1 / 3) / 6.725698)
    at_threshold = model.replace(infection=model.threshold()).matrix().toarray()
    assert np.linalg.eigvals(at_threshold).real.max() == pytest.approx(0, abs=1e-12)


def test_without_cutting_it_is_the_static_model():
    rates = np.random.default_rng(1).uniform(0.1, 1, (2, 34))
    static, model = ew.StaticSIS.karate(*rates), ew.LinkCuttingSIS.karate(*rates, cutting=0)
    assert model.growth_rate() == pytest.approx(static.growth_rate())
    assert model.threshold() == pytest.approx(static.threshold())


@pytest.mark.parametrize("cutting", [0, 2, 4])
def test_on_the_line_19_the_epidemic_keeps_about_one_case(cutting):
    model = ew.LinkCuttingSIS.karate(1, 1, cutting)
    below, on, above = (
        model.replace(infection=factor * model.threshold()).metastable_level(1000, seed=1)
        for factor in (0.5, 1, 2)
    )
    assert below < 0.6 < on < 2 < 4 < above


def test_a_hub_too_large_for_the_matrix_still_has_a_growth_rate():
    model = ew.LinkCuttingSIS(nx.star_graph(10_000), 0.02, np.ones(10_001), 1, 2)
    assert model.threshold() == pytest.approx((1 + 1 / 3) / 100)
    assert model.growth_rate() == pytest.approx(np.linalg.eigvals([[-1, 2], [2, -2]]).max())
    with pytest.raises(ew.InputError, match="squared degrees"):
        model.matrix()


def test_degenerate_settings_give_their_limits():
    alone = ew.LinkCuttingSIS(nx.empty_graph(2), 1, 1, 1, {})
    assert (alone.growth_rate(), alone.threshold()) == (-1, math.inf)
    assert alone.simulate(50, initial=1.0, seed=1).mean[-1] == 0
    chronic = ew.LinkCuttingSIS(nx.path_graph(2), 1, 0, 3, 0)
    assert (chronic.growth_rate(), chronic.threshold()) == (0, 0)
    assert chronic.effective_cutting() == math.inf


def test_it_is_a_value_and_explains_bad_input():
    assert pickle.loads(pickle.dumps(TRIANGLE)) == TRIANGLE
    with pytest.raises(ew.InputError, match=r"cutting runs from 0 to 2\.5"):
        TRIANGLE.effective_cutting()
    with pytest.raises(ew.InputError, match=r"reconnecting \(unless a dict by link\) must be"):
        TRIANGLE.replace(reconnecting=[1, 2, 3])
