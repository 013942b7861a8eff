"""Each formula of lesson 9, against simulation on networks as large and random as it assumes."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.special import lambertw

import epiwidgets as ew

N = 5_000


def with_hubs(n, seed=1):
    """Linked at random, given that nine in ten have 4 links and the rest 24."""
    return nx.Graph(nx.configuration_model([4] * (9 * n // 10) + [24] * (n // 10), seed=seed))


@pytest.fixture(scope="module")
def hubs():
    return ew.Static(with_hubs(N), 0.6, 2, disease="SIR")


@pytest.fixture(scope="module")
def even():
    return ew.Static(nx.gnm_random_graph(N, 5 * N, seed=1), 0.5, 2, disease="SIR")


def lasting(**course):
    return ew.Disease(immunity=math.inf, **course)


def sizes(model, runs, first=1):
    n = len(model.nodes)
    return (model.simulate(1000, runs, first / n, seed=1, points=2).cases + first) / n


def error(chance, runs):
    """Four standard errors of a share."""
    return 4 * math.sqrt(chance * (1 - chance) / runs)


@pytest.mark.parametrize(
    "disease", ["SIR", lasting(stages=4), lasting(latent=1, stages=2)], ids=str
)
def test_transmissibility_is_the_risk_of_a_cases_only_neighbor(disease):
    pair = ew.Static(nx.path_graph(2), 1.5, 2, disease=disease)
    risk = pair.simulate(1000, 40_000, [0], seed=1, points=2).risk[1]
    assert ew.OutbreakTheory(pair).transmissibility == pytest.approx(risk, abs=error(risk, 40_000))


def test_an_illness_of_fixed_length_transmits_with_one_minus_an_exponential():
    pair = ew.Static(nx.path_graph(2), 1.5, 2, disease=lasting(stages=50))
    assert ew.OutbreakTheory(pair).transmissibility == pytest.approx(1 - math.exp(-0.75), abs=0.003)


def test_three_links_each_have_a_closed_form():
    # With T = 3/4, u = (1/4 + 3u/4)² has the root 1/9, and z = 1 − (1/3)³.
    theory = ew.OutbreakTheory(ew.Static(nx.petersen_graph(), 3, 1, disease="SIR"))
    assert theory.final_size == pytest.approx(26 / 27)
    # With β = 3δ, a case infects none, one or both of two with chances 1/7, 3/14 and 9/14, so
    # q = 2/9. The first infects 0 to 3 of three with chances 14, 18, 27 and 81 in 140.
    ends = np.polyval(np.array([81, 27, 18, 14]) / 140, 2 / 9)
    assert theory.chance == pytest.approx(1 - ends, abs=1e-6)


def test_r0_is_counted_on_the_trees(hubs):
    # Not the first cases, who were not reached along a link. The disease is weak, so that
    # nearly everyone stays susceptible.
    model, sources, cases = hubs.replace(infection=0.1), 0, 0
    for seed in range(400):
        log = model.history(1000, 20 / N, seed=seed, points=2).transmissions
        sources, cases = sources + len(log), cases + log.source.isin(log.target).sum()
    theory = ew.OutbreakTheory(model)
    assert theory.reproduction_number == pytest.approx(cases / sources, abs=0.04)
    assert theory.excess_degree == pytest.approx(11, rel=0.01)  # where the mean degree is 6


@pytest.mark.parametrize(
    ("disease", "immune"),
    [
        pytest.param("SIR", None, id="SIR"),
        pytest.param(lasting(stages=2, latent=0.5), None, id="stages"),
        pytest.param("SIR", ("random", 0.2), id="random"),
        pytest.param("SIR", ("targeted", 0.02), id="targeted"),
    ],
)
def test_the_size_and_chance_of_a_large_outbreak(hubs, disease, immune):
    model = hubs.replace(disease=disease)
    model = ew.immunize(model, *immune, seed=1) if immune else model
    theory, found = ew.OutbreakTheory(model), sizes(model, 2000)
    assert theory.final_size == pytest.approx(found[found > 0.05].mean(), abs=0.01)
    assert theory.chance == pytest.approx(np.mean(found > 0.05), abs=error(theory.chance, 2000))
    assert np.mean((found > 0.02) & (found < 0.7 * theory.final_size)) < 0.005  # tiny or huge


def test_the_chance_equals_the_size_only_if_illnesses_are_equally_long(even):
    varied, equal = (ew.OutbreakTheory(even.replace(disease=lasting(stages=k))) for k in (1, 50))
    assert varied.final_size - varied.chance > 0.2
    assert 0 < equal.final_size - equal.chance < 0.01
    found = sizes(equal.model.replace(graph=nx.gnm_random_graph(500, 2500, seed=1)), 1000)
    assert np.mean(found > 0.2) == pytest.approx(equal.final_size, abs=error(0.84, 1000))


def test_percolation_gives_the_final_size(hubs):
    theory, rng = ew.OutbreakTheory(hubs), np.random.default_rng(1)
    links, largest = np.array(hubs.graph.edges), []
    for _ in range(20):
        kept = nx.Graph(links[rng.random(len(links)) < theory.transmissibility].tolist())
        largest.append(max(map(len, nx.connected_components(kept))) / N)
    assert theory.final_size == pytest.approx(np.mean(largest), abs=0.015)


@pytest.mark.parametrize(("r0", "vaccinated"), [(1.5, 0), (2, 0), (3, 0), (2, 0.25)])
def test_the_final_size_equation_of_an_even_town(even, r0, vaccinated):
    model = ew.immunize(ew.OutbreakTheory(even).model_with(r0), "random", vaccinated, seed=1)
    left = 1 - vaccinated
    solution = left + lambertw(-r0 * left * math.exp(-r0 * left)).real / r0
    found = sizes(model, 200)
    assert solution == pytest.approx(found[found > 0.1].mean(), abs=0.015)
    assert solution == pytest.approx(ew.OutbreakTheory(model).final_size, abs=0.015)


def test_many_weak_links_give_the_textbook_chance():
    theory = ew.OutbreakTheory(ew.Static(nx.complete_graph(300), 1, 1, disease="SIR"))
    model = theory.model_with(2.5)
    assert ew.OutbreakTheory(model).chance == pytest.approx(1 - 1 / 2.5, abs=0.005)
    assert np.mean(sizes(model, 1000) > 0.3) == pytest.approx(0.6, abs=error(0.6, 1000))


def test_large_outbreaks_end_at_the_herd_immunity_threshold(hubs):
    threshold = ew.OutbreakTheory(hubs).herd_immunity_threshold
    below, above = (ew.immunize(hubs, "random", threshold + d, seed=1) for d in (-0.1, 0.1))
    assert np.median(sizes(below, 100, first=25)) > 0.05
    assert np.median(sizes(above, 100, first=25)) < 0.025
    assert ew.OutbreakTheory(above).final_size == ew.OutbreakTheory(above).chance == 0


def test_an_epidemic_reaches_herd_immunity_sooner_where_there_are_hubs(hubs):
    history = hubs.history(20, 25 / N, seed=1)
    spent = history.infected | history.immune
    at_the_peak = spent[history.prevalence.argmax()]
    assert ew.OutbreakTheory(hubs.replace(immune=at_the_peak)).reproduction_number < 1.1
    assert at_the_peak.mean() < ew.OutbreakTheory(hubs).herd_immunity_threshold / 2


def test_the_early_growth_rate_follows_from_r0_and_is_under_the_ceiling(even):
    model = even.replace(infection=0.35)
    rate = (0.35 + 2) * (ew.OutbreakTheory(model).reproduction_number - 1)
    early = model.simulate(1.5, 40_000, 1 / N, seed=1, points=4).mean
    assert rate == pytest.approx(np.log(early[3] / early[1]), abs=0.05)
    assert rate < model.growth_rate() - 0.5


def test_r0_is_the_spreading_ratio_over_its_threshold():
    model = ew.ActivityDriven([0.02] * 9000 + [0.6] * 1000, 1, 0.5, 0.2, disease="SIR")
    sources = cases = 0
    for seed in range(12):
        log = model.history(100, 0.002, seed=seed).transmissions
        early = log.source.isin(log.target)
        sources, cases = sources + len(log), cases + early.sum()
    assert model.infection / model.threshold() == pytest.approx(cases / sources, abs=0.1)


def test_a_named_friend_is_a_better_choice_than_a_random_person(hubs):
    asked = ew.probes_needed(hubs, 0.1, seed=1)
    plans = [("random", 0.1), ("egocentric", asked), ("targeted", 0.1)]
    found = [sizes(ew.immunize(hubs, *plan, seed=1), 50, first=25).mean() for plan in plans]
    assert np.all(np.diff(found) < -0.05)


@pytest.mark.parametrize("stages", [1, 5])
def test_model_with_gives_the_reproduction_number_asked_for(hubs, stages):
    theory = ew.OutbreakTheory(hubs.replace(disease=lasting(stages=stages)))
    for wanted in (0, 0.5, 3):
        found = ew.OutbreakTheory(theory.model_with(wanted)).reproduction_number
        assert found == pytest.approx(wanted)
    with pytest.raises(ew.InputError, match="below its excess degree"):
        theory.model_with(12)


@pytest.mark.parametrize(
    "changes",
    [{"graph": nx.empty_graph(34)}, {"infection": 0}, {"immune": set(range(34))}],
    ids=["no links", "no infection", "all immune"],
)
def test_nothing_spreads(changes):
    theory = ew.OutbreakTheory(ew.Static.karate(1, 1).replace(disease="SIR", **changes))
    assert theory.reproduction_number == theory.herd_immunity_threshold == 0
    assert theory.final_size == theory.chance == 0


def test_an_overwhelming_disease_reaches_everyone():
    theory = ew.OutbreakTheory(ew.Static(nx.petersen_graph(), 1e30, 1, disease="SIR"))
    assert (theory.final_size, theory.chance) == pytest.approx((1, 1))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"disease": "SIS"}, "lasting immunity"),
        ({"disease": ew.Disease(immunity=5)}, "lasting immunity"),
        ({"graph": nx.karate_club_graph(), "weight": "weight"}, "not cover weights"),
        ({"infection": np.linspace(0, 1, 34)}, "one infection rate"),
        ({"recovery": 0}, "above 0"),
    ],
)
def test_what_the_theory_does_not_cover_is_refused(changes, message):
    model = ew.Static(nx.karate_club_graph(), 1, 1, disease="SIR")
    with pytest.raises(ew.InputError, match=message):
        ew.OutbreakTheory(model.replace(**changes))
    with pytest.raises(ew.InputError, match="must be a Static"):
        ew.OutbreakTheory(model.graph)
