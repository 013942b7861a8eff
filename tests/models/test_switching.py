import pickle

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag, expm

import epiwidgets as ew
from tests.exact import assert_agrees, expected_value, sis_moves

LINKS = [[(0, 1), (1, 2)], [(2, 3)], [(0, 3), (0, 2), (0, 1)]]
RATES = np.array([[0, 2.0, 0.3], [0, 0, 0.7], [1.1, 0.2, 0]])
INFECTION, RECOVERY = [0.4, 2.0, 0.9, 3.0], [1.5, 0.3, 1.0, 0.6]


def small(rates=RATES):
    return ew.SwitchingSIS([nx.Graph(each) for each in LINKS], rates, INFECTION, RECOVERY)


def generator(rates):
    return rates - np.diag(rates.sum(axis=1))


def exact_prevalence(first, links, rates, infection, recovery, time):
    def moves(state):
        sick, now = state
        for after, rate in sis_moves(sick, links[now], infection, recovery):
            yield (after, now), rate
        for following, rate in enumerate(rates[now]):
            yield (sick, following), rate

    law = expm(generator(rates) * 300 / rates.max()).mean(axis=0)
    start = {(first, now): share for now, share in enumerate(law)}
    return expected_value(start, moves, lambda state: np.mean(state[0]), time)


def test_the_karate_club_splits_along_its_fiedler_vector():
    first, second = ew.SwitchingSIS.karate_clusters()
    assert first == (0, 1, 3, 4, 5, 6, 7, 10, 11, 12, 13, 16, 17, 19, 21)
    assert sorted(first + second) == list(range(34))
    sizes = [len(graph.edges) for graph in ew.SwitchingSIS.karate(1, 1).graphs]
    assert sizes == [78, 68, 50, 38, 28, 40, 10, 0]


@pytest.mark.parametrize(
    ("recovery", "threshold"), [(0.05, 0.0653388), (0.5, 0.227291), (1, 0.325438), (2, 0.503279)]
)
def test_the_karate_thresholds(recovery, threshold):
    assert ew.SwitchingSIS.karate(1, recovery).threshold() == pytest.approx(threshold, rel=2e-6)


def test_the_threshold_moves_from_the_slow_limit_to_the_fast_one():
    model = ew.SwitchingSIS.karate(1, 1)
    assert 1 / model.slow_threshold() == pytest.approx(6.725698, abs=5e-7)
    assert 1 / model.fast_threshold() == pytest.approx(0.533459, abs=5e-7)
    thresholds = [model.replace(rates=model.rates * 10.0**k).threshold() for k in range(-8, 9, 2)]
    assert thresholds == sorted(thresholds)
    assert thresholds[0] == pytest.approx(model.slow_threshold(), rel=1e-6)
    assert thresholds[-1] == pytest.approx(model.fast_threshold(), rel=1e-6)


def test_the_matrix_is_that_of_proposition_1():
    model = small()
    adjacencies = [nx.to_numpy_array(graph, nodelist=range(4)) for graph in model.graphs]
    blocks = [np.diag(INFECTION) @ each - np.diag(RECOVERY) for each in adjacencies]
    expected = np.kron(generator(RATES).T, np.eye(4)) + block_diag(*blocks)
    assert model.matrix().toarray() == pytest.approx(expected)
    law = expm(100 * generator(RATES))[0]
    assert model.stationary_law() == pytest.approx(law)
    assert model.averaged_adjacency().toarray() == pytest.approx(np.tensordot(law, adjacencies, 1))


def test_two_links_that_switch_together():
    links, rates = [[(0, 1), (1, 2)], []], np.array([[0, 2.0], [1, 0]])
    exact = exact_prevalence((1, 1, 1), links, rates, [1.5] * 3, [1] * 3, 2)
    assert exact == pytest.approx(0.225493, abs=5e-7)
    model = ew.SwitchingSIS([nx.Graph(each) for each in links], rates, 1.5, 1)
    assert_agrees(model.simulate(2, 100_000, 1.0, seed=1, points=2).prevalence[:, -1], exact)


@pytest.mark.parametrize(
    "rates",
    [RATES, 100 * RATES, 1e7 * RATES, np.array([[0, 0, 0], [1, 0, 3.0], [0, 0, 0]])],
    ids=["moderate", "fast", "too fast to follow", "two traps"],
)
def test_the_simulator_matches_the_master_equation(rates):
    runs = small(rates).simulate(2, 60_000, [1], seed=2, points=2)
    exact = exact_prevalence((0, 1, 0, 0), LINKS, rates, INFECTION, RECOVERY, 2)
    assert_agrees(runs.prevalence[:, -1], exact)


def test_a_history_shows_whole_configurations_in_their_stationary_shares():
    model = small()
    history = model.history(30_000, [0], seed=3, points=5000)
    shown = [sorted(map(tuple, links.tolist())) for links in history.links]
    assert all(links in map(sorted, LINKS) for links in shown)
    for links, share in zip(LINKS, model.stationary_law(), strict=True):
        assert_agrees([each == sorted(links) for each in shown], share)


@pytest.mark.parametrize("rates", [np.zeros((3, 3)), np.array([[0, 0, 0], [1, 0, 3.0], [0, 0, 0]])])
def test_a_network_that_gets_trapped_is_judged_by_its_worst_trap(rates):
    model = small(rates)
    assert model.stationary_law() == pytest.approx(expm(100 * generator(rates)).mean(axis=0))
    assert small(1e8 * rates).threshold() == pytest.approx(model.fast_threshold())
    assert small(1e-9 * rates).threshold() == pytest.approx(model.slow_threshold())


def test_the_stationary_law_keeps_its_tiny_entries():
    ladder = np.diag([1e-9] * 4, 1) + np.diag([1.0] * 4, -1)
    law = ew.SwitchingSIS([nx.path_graph(2)] * 5, ladder, 1, 1).stationary_law()
    assert law[1:] / law[:-1] == pytest.approx([1e-9] * 4, rel=1e-12, abs=0)


def test_it_is_a_value_that_ignores_the_diagonal():
    assert small(generator(RATES)) == small() == pickle.loads(pickle.dumps(small()))
    named = ew.SwitchingSIS([nx.Graph(["ba"]), nx.Graph(["cb"])], [[0, 1], [1, 0]], 1, 1)
    assert named.nodes == ("b", "a", "c")
    assert [list(graph.edges) for graph in named.graphs] == [[("b", "a")], [("b", "c")]]


@pytest.mark.parametrize(
    ("graphs", "rates", "message"),
    [
        (nx.path_graph(2), [[0]], "graphs must be a list"),
        ([], [[0]], "graphs has no nodes"),
        ([np.zeros((2, 2)), np.zeros((3, 3))], np.ones((2, 2)), r"graphs\[0\] has 2 rows"),
        ([nx.path_graph(2)] * 3, np.ones((2, 2)), "there are 3 graphs"),
        ([nx.path_graph(2)] * 2, [1, 2], "square matrix"),
        ([nx.path_graph(2)] * 2, [[0, -1], [1, 0]], r"rates\[0, 1\] is -1"),
    ],
)
def test_bad_input_is_explained(graphs, rates, message):
    with pytest.raises(ew.InputError, match=message):
        ew.SwitchingSIS(graphs, rates, 1, 1)


def test_switching_that_would_drown_the_epidemic_in_rounding_is_refused():
    for ask in (ew.SwitchingSIS.growth_rate, ew.SwitchingSIS.threshold):
        with pytest.raises(ew.InputError, match="fast_threshold"):
            ask(small(1e15 * RATES))
