"""Large populations take other paths through the kernels than the tiny, exactly solved cases."""

import networkx as nx
import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.models._in_steps.population import _MOST_BLOCKS
from epiwidgets.models.kernels._network import _CROWD
from tests.exact import assert_agrees, changed, expected_value, sis_moves

PATH, COPIES = [(0, 1), (1, 2)], 4_000
INFECTION, RECOVERY, CUTTING = [0.7, 3.0, 1.4], [1.5, 0.3, 0.8], [0, 2.5, 0.6]


def copies(model):
    """Many separate paths of three nodes, and a last node with no link."""
    graph = nx.disjoint_union_all([nx.Graph(PATH)] * COPIES + [nx.empty_graph(1)])
    return model(graph, *(np.resize(rate, len(graph)) for rate in (INFECTION, RECOVERY)))


@pytest.mark.parametrize(
    ("model", "leaving", "returning"),
    [
        (ew.StaticSIS, lambda sick, link: 0, 0),
        (
            lambda graph, *rates: ew.LinkCuttingSIS(
                graph, *rates, np.resize(CUTTING, len(graph)), 2
            ),
            lambda sick, link: sum(CUTTING[end] * sick[end] for end in link),
            2,
        ),
        (
            lambda graph, *rates: ew.EdgeMarkovSIS(graph, ew.LinkProcess.on_off(2, 2), *rates),
            lambda sick, link: 2,
            2,
        ),
    ],
    ids=["static", "cutting", "blinking"],
)
def test_many_copies_of_a_path_match_its_master_equation(model, leaving, returning):
    def moves(state):
        sick, present = state
        links = [link for link, there in zip(PATH, present, strict=True) if there]
        for after, rate in sis_moves(sick, links, INFECTION, RECOVERY):
            yield (after, present), rate
        for index, link in enumerate(PATH):
            rate = leaving(sick, link) if present[index] else returning
            yield (sick, changed(present, index, not present[index])), rate

    crowd = copies(model)
    firsts = [(1, 1), (1, 0), (0, 1), (0, 0)] if isinstance(crowd, ew.EdgeMarkovSIS) else [(1, 1)]
    start = {((1, 1, 1), present): 1 / len(firsts) for present in firsts}
    exact = COPIES * expected_value(start, moves, lambda state: sum(state[0]), 1)
    cases = crowd.simulate(1, 200, 1.0, seed=1, points=2).prevalence[:, -1] * len(crowd.nodes)
    assert cases.min() > _CROWD
    assert_agrees(cases, exact + np.exp(-RECOVERY[0]))


def test_each_node_of_a_crowd_is_as_active_as_it_should_be():
    """The levels change inside blocks of the ranking, where the draws are thinned the most."""
    sizes, levels = [3, 30, 3 * _MOST_BLOCKS + 2, 5], [1, 0.3, 0.001, 0]
    order = np.random.default_rng(1).permutation(sum(sizes))
    activity = np.repeat(levels, sizes)[order]
    steps = ew.ActivityDriven(activity, 1, 0, 0).history(1_000, seed=1).links[:-1]
    for size, level in zip(sizes, levels, strict=True):
        assert_agrees([(activity[step[:, 0]] == level).sum() for step in steps], size * level)
