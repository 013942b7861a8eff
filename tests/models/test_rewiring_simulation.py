import itertools
import math
import pickle
import threading
from collections import Counter, defaultdict
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import epiwidgets as ew
from epiwidgets.models._running import Cancelled, Stop, supervised
from tests.exact import assert_agrees, assert_risks_and_cases, changed, expected_value, sis_moves

BISTABLE = ew.Rewiring(200, 10, 0.7, 1, 0.04, 0.5, 0.5, 200)


def regular_graphs(n, degree):
    for links in itertools.combinations(itertools.combinations(range(n), 2), n * degree // 2):
        if set(Counter(itertools.chain(*links)).values()) == {degree}:
            yield frozenset(links)


def tiny_start(model, initial):
    graphs = list(regular_graphs(model.n, model.degree))
    sick = tuple(int(node in initial) for node in range(model.n))
    return {(sick, links): 1 / len(graphs) for links in graphs}


def neighbors(links, node):
    return [sum(link) - node for link in links if node in link]


def reviews(model, sick, links):
    """The graphs that can follow a review of each link, with their chances."""
    for link in links:
        chance = (model.break_ss, model.break_si, model.break_ii)[sick[link[0]] + sick[link[1]]]
        for keeper in link:
            strangers = set(range(model.n)) - {keeper, *neighbors(links, keeper)}
            for other in strangers:
                moved = links - {link} | {tuple(sorted((keeper, other)))}
                yield moved, chance / 2 / len(strangers)


def transitions(model, state):
    sick, links = state
    rates = [model.infection] * model.n, [model.recovery] * model.n
    for after, rate in sis_moves(sick, links, *rates):
        yield (after, links), rate
    for moved, chance in reviews(model, sick, links):
        yield (sick, moved), model.rewiring_rate * chance


def exact_mean(model, initial, observe, time):
    return expected_value(tiny_start(model, initial), partial(transitions, model), observe, time)


def contact_moves(model, alpha, sick, links):
    for moved, chance in reviews(model, sick, links):
        yield (sick, moved), (1 - alpha) * chance / len(links)
    for node in np.flatnonzero(sick):
        others = neighbors(links, node)
        weight = alpha / sum(sick) / (len(others) * model.infection + model.recovery)
        yield (changed(sick, node, 0), links), weight * model.recovery
        for other in others:
            yield (changed(sick, other, 1), links), weight * model.infection


@pytest.mark.parametrize(
    ("degree", "breaking"),
    [
        (1, (0.1, 0.9, 0.3)),
        (2, (0.05, 0.8, 0.3)),
        (2, (0.9, 0.1, 0.6)),
        (2, (0, 1, 0)),
        (3, (1, 1, 1)),
    ],
)
def test_simulation_matches_the_master_equation(degree, breaking):
    model = ew.Rewiring(4, degree, 1.5, 1, *breaking, 6)
    runs = model.simulate(1.5, runs=40_000, initial=[0, 1], seed=1, points=3)
    assert_agrees(runs.prevalence[:, -1], exact_mean(model, [0, 1], lambda s: np.mean(s[0]), 1.5))


def test_cases_and_risks_over_a_change_match_the_master_equation():
    before = ew.Rewiring(4, 2, 0.5, 0.2, 0, 1, 0, 6)  # it isolates the ill, which must last
    after = before.replace(infection=2, recovery=1, rewiring_rate=0.1)
    runs = before.simulate(1.5, 40_000, [0], seed=1, points=3, changes={0.9: after})
    eras = [(partial(transitions, before), 0.9), (partial(transitions, after), 0.6)]
    assert_risks_and_cases(runs, tiny_start(before, [0]), eras)


def test_filmed_links_match_the_master_equation():
    model = ew.Rewiring(4, 1, 1, 0.5, 0.1, 0.9, 0.3, 5)
    shares = [model.history(1, [0, 1], seed, points=2).link_shares[-1, 1] for seed in range(1000)]

    def share_of_si(state):
        return np.mean([state[0][i] != state[0][j] for i, j in state[1]])

    assert_agrees(shares, exact_mean(model, [0, 1], share_of_si, 1))


@pytest.mark.parametrize("degree", [1, 2])
def test_contact_process_matches_its_markov_chain(degree):
    model, alpha, updates = ew.Rewiring(4, degree, 1.5, 1, 0.1, 0.9, 0.4, 0), 0.3, 15
    law = tiny_start(model, [0, 1])
    for _ in range(updates):
        after = defaultdict(float, law)
        for state, weight in law.items():
            for target, chance in contact_moves(model, alpha, *state):
                after[target] += weight * chance
                after[state] -= weight * chance
        law = after
    runs = model.contact_process(updates, alpha, runs=40_000, initial=[0, 1], seed=2)
    assert runs.time.tolist() == list(range(updates + 1))
    assert_agrees(runs.prevalence[:, -1], sum(np.mean(s[0]) * p for s, p in law.items()))


@st.composite
def small_models(draw):
    n = draw(st.integers(2, 30))
    degree = draw(st.integers(1, n - 1).filter(lambda k: n * k % 2 == 0))
    rates = [draw(st.sampled_from([0, 0.3, 2])) for _ in range(2)]
    breaking = [draw(st.sampled_from([0, 0.01, 0.5, 1])) for _ in range(3)]
    return ew.Rewiring(n, degree, *rates, *breaking, draw(st.sampled_from([0, 3, 100])))


@given(small_models(), st.sampled_from([0.0, 0.3, 1.0]), st.integers(0, 99))
def test_the_graph_starts_regular_and_stays_simple(model, initial, seed):
    history = model.history(2, initial, seed, points=6)
    assert (np.bincount(history.links[0].ravel()) == model.degree).all()
    for links in history.links:
        assert (links[:, 0] != links[:, 1]).all()
        assert len(set(map(frozenset, links.tolist()))) == model.n * model.degree // 2
        assert set(links.ravel()) <= set(model.nodes)
    assert history.link_shares.sum(axis=1) == pytest.approx(1)
    runs = model.simulate(2, 1, initial, seed, points=6)
    assert history.prevalence.tolist() == runs.prevalence[0].tolist()


@given(small_models(), st.sampled_from([0.0, 0.3, 1.0]), st.sampled_from([0, 0.2, 1]))
def test_an_update_changes_at_most_one_node(model, initial, alpha):
    runs = model.contact_process(200, alpha, runs=3, initial=initial, seed=0)
    cases = np.rint(runs.prevalence * model.n)
    assert np.abs(np.diff(cases)).max() <= (alpha > 0 and initial > 0)
    assert 0 <= cases.min() <= cases.max() <= model.n


@given(st.integers(2, 12))
def test_a_complete_graph_has_nowhere_to_rewire(n):
    history = ew.Rewiring(n, n - 1, 1, 1, 1, 1, 1, 50).history(1, 0.5, seed=n, points=2)
    assert np.array_equal(*history.links)


def test_links_keep_moving_when_no_one_is_infected():
    history = BISTABLE.history(1, 0.0, seed=0, points=2)
    assert isinstance(history, ew.History)
    assert (history.links[0] != history.links[1]).any(axis=1).mean() > 0.99


def test_every_small_regular_graph_is_an_equally_likely_start():
    model = ew.Rewiring(6, 2, 0, 0, 0, 0, 0, 0)
    starts = (model.history(0, seed=seed, points=2).links[0] for seed in range(1400))
    seen = Counter(frozenset(map(tuple, np.sort(links).tolist())) for links in starts)
    assert set(seen) == set(regular_graphs(6, 2))
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_a_large_start_keeps_nothing_of_the_lattice():
    model = BISTABLE.replace(n=2000, degree=6)
    starts = (model.history(0, seed=seed, points=2).links[0].tolist() for seed in range(12))
    triangles = [sum(nx.triangles(nx.Graph(links)).values()) / 3 for links in starts]
    assert_agrees(triangles, 5**3 / 6)  # a random regular graph has (k − 1)³/6 on average


def test_without_rewiring_it_is_sis_on_a_random_regular_graph():
    runs = ew.Rewiring(10_000, 10, 0.2, 1, 1, 1, 1, 0).simulate(40, 24, 0.5, seed=0)
    assert runs.endemic_level() == pytest.approx(0.470, abs=0.005)


def test_link_shares_settle_where_the_chain_does():
    model = ew.Rewiring(2000, 4, 0, 0, 0.2, 0.9, 0.5, 10)
    shares = model.history(20, 0.4, seed=0, points=41).link_shares[10:].mean(axis=0)
    assert shares == pytest.approx(model.link_shares(0.4), abs=0.005)


@pytest.mark.parametrize(("rate", "level"), [(2, 0.845), (200, 0.84)])
def test_reference_levels(rate, level):
    runs = BISTABLE.replace(rewiring_rate=rate).simulate(20, 10, 0.9, seed=1)
    assert runs.endemic_level() == pytest.approx(level, abs=0.007)


def test_the_contact_process_is_not_the_exact_process():
    model = ew.Rewiring(200, 4, 7 / 4, 1, 0.5, 0.5, 0.5, 200)
    assert model.simulate(20, 10, 0.5, seed=1).endemic_level() == pytest.approx(0.854, abs=0.007)
    contact = model.contact_process(10**6, runs=10, initial=0.5, seed=1)
    assert contact.endemic_level() == pytest.approx(0.80, abs=0.01)


def test_one_seed_gives_one_result_on_any_number_of_threads():
    model = pickle.loads(pickle.dumps(BISTABLE.replace(rewiring_rate=5)))
    for call in (
        lambda threads: model.simulate(1, 7, 0.3, seed=3, threads=threads),
        lambda threads: model.contact_process(2000, 0.2, 7, 0.3, seed=3, threads=threads),
    ):
        assert np.array_equal(call(1).prevalence, call(3).prevalence)


@pytest.mark.parametrize("seed", range(3))
def test_a_run_does_not_depend_on_when_it_is_watched(seed):
    model = ew.Rewiring(50, 4, 0.6, 1, 0.1, 0.5, 0.1, 1)
    for call in (
        lambda end, points: model.simulate(end, 3, 0.3, seed, points=points),
        lambda end, points: model.contact_process(1000 * end, 0.2, 3, 0.3, seed, points=points),
    ):
        often = call(8, 129).prevalence
        assert np.array_equal(call(8, 2).prevalence, often[:, ::128])
        assert np.array_equal(call(4, 5).prevalence, often[:, :65:16])


def test_a_long_run_can_be_cancelled():
    stop = Stop()
    threading.Timer(0.1, stop.set).start()
    with supervised(stop), pytest.raises(Cancelled):
        BISTABLE.simulate(1e5, initial=0.9, points=2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BISTABLE.replace(n=201, degree=5), "half a link"),
        (lambda: BISTABLE.replace(degree=200), "degree must be a whole number from 1 to 199"),
        (lambda: BISTABLE.replace(break_si=1.5), "break_si .* not 1.5"),
        (lambda: BISTABLE.replace(rewiring_rate=math.inf), "rewiring_rate"),
        (lambda: BISTABLE.replace(n=10**6).simulate(1), "number of links"),
        (lambda: BISTABLE.replace(rewiring_rate=1e12).simulate(1), "pair_approximation"),
        (lambda: BISTABLE.replace(rewiring_rate=1e308).simulate(1), "events in a run"),
        (lambda: BISTABLE.history(1, points=20_000), "links × recorded times"),
        (lambda: BISTABLE.contact_process(10.5), "updates"),
        (lambda: BISTABLE.contact_process(10, alpha=2), "alpha"),
        (lambda: BISTABLE.contact_process(10, initial=5), "ambiguous"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ew.InputError, match=message):
        call()
