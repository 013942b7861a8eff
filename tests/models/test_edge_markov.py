import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

import epiwidgets as ew
from tests.exact import assert_agrees, changed, expected_value, sis_moves

HALF = ew.LinkProcess.on_off(1, 1)
TRIANGLE = {
    (0, 1): ew.LinkProcess([[0, 3, 0.5], [0, 0, 1], [0.8, 0, 0]], active=[1]),
    (2, 1): ew.LinkProcess.on_off(0.4, 0.7),
    (0, 2): ew.LinkProcess.heavy_tailed(200, 100, gap_decades=0, contact_decades=0.5),
}
INFECTION, RECOVERY = [0.7, 3.0, 1.4], [1.5, 0.3, 0.8]


def exact_prevalence(first, links, infection, recovery, time):
    def moves(state):
        sick, phases = state
        present = [e for e, phase in zip(links, phases, strict=True) if phase in links[e].active]
        for after, rate in sis_moves(sick, present, infection, recovery):
            yield (after, phases), rate
        for index, process in enumerate(links.values()):
            for phase, rate in enumerate(process.rates[phases[index]]):
                yield (sick, changed(phases, index, phase)), rate

    laws = [expm(99 * (p.rates - np.diag(p.rates.sum(axis=1))))[0] for p in links.values()]
    start = {
        (first, phases): math.prod(law[phase] for law, phase in zip(laws, phases, strict=True))
        for phases in itertools.product(*(range(len(law)) for law in laws))
    }
    return expected_value(start, moves, lambda state: np.mean(state[0]), time)


def test_two_links_that_each_switch_alone():
    process = ew.LinkProcess.on_off(1, 2)
    exact = exact_prevalence((1, 1, 1), {(0, 1): process, (1, 2): process}, [1.5] * 3, [1] * 3, 2)
    assert exact == pytest.approx(0.222944, abs=5e-7)
    runs = ew.EdgeMarkovSIS(nx.path_graph(3), process, 1.5, 1).simulate(
        2, 400_000, 1.0, 1, points=2
    )
    assert_agrees(runs.prevalence[:, -1], exact)


def test_links_with_many_states_match_the_master_equation():
    model = ew.EdgeMarkovSIS(nx.complete_graph(3), TRIANGLE, INFECTION, RECOVERY)
    exact = exact_prevalence((0, 1, 0), TRIANGLE, INFECTION, RECOVERY, 2)
    for same in (model, model.to_switching()):
        assert_agrees(same.simulate(2, 50_000, [1], seed=2, points=2).prevalence[:, -1], exact)


def test_the_karate_club_has_the_same_average_as_when_it_switches():
    model = ew.EdgeMarkovSIS.karate(1, 1)
    assert 1 / model.threshold() == pytest.approx(0.533459, abs=5e-7)
    together = ew.SwitchingSIS.karate(1, 1).averaged_adjacency()
    assert model.averaged_adjacency().toarray() == pytest.approx(together.toarray())
    assert pickle.loads(pickle.dumps(model)) == model


@given(st.floats(0.01, 10), st.floats(0.01, 10), st.floats(0, 5))
def test_the_averaged_network_is_never_more_cautious_than_the_proven_bound(on, off, infection):
    model = ew.EdgeMarkovSIS(nx.star_graph(3), ew.LinkProcess.on_off(on, off), infection, 1)
    assert model.growth_rate() <= model.to_switching().growth_rate() + 1e-12


def test_the_averaged_growth_rate_is_no_bound():
    link = ew.LinkProcess.on_off(0.01, 0.09)
    model = ew.EdgeMarkovSIS(nx.path_graph(2), link, 2, 1)
    assert model.growth_rate() == pytest.approx(-0.8)
    early, late = (exact_prevalence((1, 1), {(0, 1): link}, [2, 2], [1, 1], t) for t in (20, 21))
    # Two cases or one, with the link on; the same with it off.
    chain = [[-2.09, 2, 0.09, 0], [2, -3.09, 0, 0.09], [0.01, 0, -2.01, 2], [0, 0.01, 0, -1.01]]
    slowest = np.linalg.eigvals(chain).real.max()
    assert math.log(late / early) == pytest.approx(slowest, abs=1e-3)
    assert slowest == pytest.approx(-0.526, abs=5e-4)


@pytest.mark.parametrize(
    ("infection", "tau", "holds"), [(0.007, -0.240681, True), (0.009, -0.316582, False)]
)
def test_the_certificate_on_a_complete_graph(infection, tau, holds):
    model = ew.EdgeMarkovSIS(nx.complete_graph(200), HALF, infection, 1)
    certificate = model.certificate()
    assert certificate.tau == pytest.approx(tau, abs=5e-7)
    assert certificate.holds is holds
    assert certificate.growth_rate == pytest.approx(model.growth_rate())


def test_the_certified_threshold_is_where_the_certificate_gives_out():
    model = ew.EdgeMarkovSIS(nx.complete_graph(200), HALF, 1, 1)
    limit = model.certified_threshold()
    assert 0.007 < limit < 0.009
    assert model.replace(infection=limit).certificate().holds
    assert not model.replace(infection=limit * 1.00001).certificate().holds
    club = ew.EdgeMarkovSIS.karate(1, 1)
    assert club.certified_threshold() > ew.StaticSIS.karate(1, 1).threshold()
    assert club.replace(infection=club.certified_threshold()).certificate().holds
    assert model.replace(links=ew.LinkProcess.on_off(0, 1)).certified_threshold() == math.inf
    assert model.replace(recovery=0).certified_threshold() == 0


def test_the_certificate_is_silent_on_the_chapters_own_example():
    infection = ew.SwitchingSIS.karate(1, 0.05).threshold()
    for model in (
        ew.EdgeMarkovSIS.karate(infection, 0.05),
        ew.EdgeMarkovSIS.karate(0.8 * infection, 0.06),
    ):
        certificate = model.certificate()
        assert (certificate.holds, certificate.tau) == (False, None)
        assert model.growth_rate() < 0
        assert "silent" in repr(certificate)


def test_the_certificate_follows_proposition_2_for_uneven_rates():
    rng, n = np.random.default_rng(1), 80
    graph = nx.complete_graph(n)
    kinds = [ew.LinkProcess.on_off(on, 1) for on in (0, 0.5, 1)]
    links = {link: kinds[rng.integers(3)] for link in graph.edges}
    beta, delta = rng.uniform(0.02, 0.03, n), rng.uniform(1, 1.2, n)
    model = ew.EdgeMarkovSIS(graph, links, beta, delta)
    mean, b = model.averaged_adjacency().toarray(), beta.max()
    d = (np.outer(beta, beta) * mean * (1 - mean)).sum(axis=1).max()
    s = np.linspace(0, 2, 400_001)
    kappa = n * np.exp(s / b) * ((b * s + d) / d) ** (-(b * s + d) / b**2)
    worst = np.linalg.eigvals(beta[:, None] * np.sign(mean) - np.diag(delta)).real.max()
    c = worst - np.interp(-1, -kappa, s)
    inside = (kappa < 1) & (s <= delta.min() + (abs(c) - c) / 2)
    tau = np.max(-(s + c * kappa)[inside] / (1 - kappa[inside]))
    assert model.certificate().tau == pytest.approx(tau, abs=1e-8)


def test_the_certificate_without_fluctuations_or_without_danger():
    safe = ew.EdgeMarkovSIS.karate(0.14, 1).certificate()
    assert (safe.holds, safe.tau) == (True, math.inf)
    steady = ew.EdgeMarkovSIS(nx.path_graph(2), ew.LinkProcess.on_off(1, 0), 2, 1).certificate()
    assert (steady.holds, steady.tau) == (False, 0)
    assert ew.EdgeMarkovSIS(nx.empty_graph(1), {}, 2, 1).certificate().holds
    assert not ew.EdgeMarkovSIS(nx.path_graph(2), HALF, 0, 0).certificate().holds


def test_a_link_that_may_be_stuck_on_counts_as_on_in_the_certificate():
    stuck = ew.EdgeMarkovSIS(nx.complete_graph(200), ew.LinkProcess.on_off(0, 0), 0.007, 1)
    assert stuck.growth_rate() < 0
    assert not stuck.certificate().holds


def test_links_that_never_appear_carry_nothing():
    for graph in (nx.path_graph(2), nx.empty_graph(2)):
        model = ew.EdgeMarkovSIS(graph, ew.LinkProcess.on_off(0, 1), 50, 0.1)
        assert (model.growth_rate(), model.threshold()) == (-0.1, math.inf)
        assert model.simulate(5, 20, [0], seed=1).prevalence.max() == 0.5


@pytest.mark.parametrize(
    ("links", "message"),
    [
        (0.5, "LinkProcess.on_off"),
        ({(0, 1): HALF}, r"lacks \[\(1, 2\)\]"),
        ({(0, 1): HALF, (1, 2): HALF, (0, 2): HALF}, r"names \(0, 2\)"),
        ({(0, 1): HALF, (1, 2): (1, 1)}, r"links\[\(1, 2\)\] must be"),
        ({(0, 1): HALF, (1, 2): HALF, (2, 1): TRIANGLE[2, 1]}, "which are one link"),
    ],
)
def test_bad_links_are_explained(links, message):
    with pytest.raises(ew.InputError, match=message):
        ew.EdgeMarkovSIS(nx.path_graph(3), links, 1, 1)


def test_the_karate_club_has_too_many_configurations_to_list():
    with pytest.raises(ew.InputError, match=r"78 links have about 10\^23.5 joint states"):
        ew.EdgeMarkovSIS.karate(1, 1).to_switching()
