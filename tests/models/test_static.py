import math
import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import epiwidgets as ew
from tests.exact import assert_agrees, expected_value, sis_moves

PAW = [(0, 1), (1, 2), (2, 0), (2, 3)]
INFECTION, RECOVERY = [0.4, 2.0, 0.9, 3.0], [1.5, 0.3, 1.0, 0.6]


def exact_prevalence(start, links, infection, recovery, time):
    return expected_value(
        {start: 1}, lambda sick: sis_moves(sick, links, infection, recovery), np.mean, time
    )


def test_the_karate_clubs_weights_are_ignored():
    model = ew.StaticSIS(nx.karate_club_graph(), 0.3, 1)
    assert model == ew.StaticSIS.karate(0.3, 1)
    assert 1 / model.threshold() == pytest.approx(6.725698, abs=5e-7)
    assert model.growth_rate() == pytest.approx(0.3 * 6.725698 - 1, abs=2e-7)


def test_a_path_of_three_matches_its_master_equation():
    exact = exact_prevalence((1, 1, 1), [(0, 1), (1, 2)], [1.5] * 3, [1] * 3, 2)
    assert exact == pytest.approx(0.410515, abs=5e-7)
    runs = ew.StaticSIS(nx.path_graph(3), 1.5, 1).simulate(2, 100_000, 1.0, seed=1, points=2)
    assert_agrees(runs.prevalence[:, -1], exact)


def test_rates_by_node_match_the_master_equation():
    model = ew.StaticSIS(nx.Graph(PAW), INFECTION, RECOVERY)
    runs = model.simulate(2, 100_000, [0], seed=2, points=3)
    for time, column in zip(runs.time, runs.prevalence.T, strict=True):
        assert_agrees(column, exact_prevalence((1, 0, 0, 0), PAW, INFECTION, RECOVERY, time))


def test_the_karate_club_keeps_between_eight_and_nine_cases():
    runs = ew.StaticSIS.karate(0.3, 1).simulate(10, 20_000, 1.0, seed=3, points=2)
    assert 34 * runs.mean[-1] == pytest.approx(8.6, abs=0.1)


def test_the_endemic_level_of_a_large_regular_graph():
    model = ew.StaticSIS(nx.random_regular_graph(10, 10_000, seed=1), 0.2, 1)
    assert model.threshold() == pytest.approx(0.1)
    assert model.simulate(40, 24, 0.1, seed=4).endemic_level() == pytest.approx(0.470, abs=0.003)


def test_the_metastable_level_matches_the_chain_that_is_rekindled():
    def moves(sick):
        for after, rate in sis_moves(sick, PAW, INFECTION, RECOVERY):
            if any(after):
                yield after, rate
            else:
                yield from ((tuple(row), rate / 4) for row in np.eye(4, dtype=int))

    model = ew.StaticSIS(nx.Graph(PAW), INFECTION, RECOVERY)
    levels = [model.metastable_level(2000, 2, seed) for seed in range(20)]
    assert_agrees(levels, expected_value({(1, 1, 1, 1): 1}, moves, sum, 100) - 1)
    assert model.replace(infection=0).metastable_level(seed=1) == 0


def test_every_spelling_of_a_graph_and_its_rates_gives_one_model():
    graph = nx.Graph(PAW)
    model = ew.StaticSIS(graph, INFECTION, RECOVERY)
    adjacency = nx.to_numpy_array(graph)
    for spelling in (adjacency, adjacency.tolist(), sparse.coo_matrix(3 * adjacency + np.eye(4))):
        assert ew.StaticSIS(spelling, dict(reversed(list(enumerate(INFECTION)))), RECOVERY) == model
    assert pickle.loads(pickle.dumps(model)) == model
    assert nx.utils.graphs_equal(model.graph, graph)


def test_degenerate_settings_give_their_limits():
    alone = ew.StaticSIS(nx.empty_graph(3), 1, [1, 2, 3])
    assert (alone.growth_rate(), alone.threshold()) == (-1, math.inf)
    incurable = ew.StaticSIS(nx.path_graph(2), 0.5, 0)
    assert (incurable.growth_rate(), incurable.threshold()) == (pytest.approx(0.5), 0)
    assert incurable.replace(infection=0).simulate(5, initial=[0]).mean[-1] == 0.5


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.DiGraph([(0, 1)]), "to_undirected"),
        (nx.Graph(), "no nodes"),
        ([[0, 1], [0, 0]], "symmetric"),
        ([[0, -1], [-1, 0]], "write 1 for a link"),
        ("karate", "networkx graph or a square"),
    ],
)
def test_a_bad_graph_is_explained(graph, message):
    with pytest.raises(ew.InputError, match=message):
        ew.StaticSIS(graph, 1, 1)
