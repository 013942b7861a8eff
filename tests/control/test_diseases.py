"""Plans and immunization with diseases, weights and immune nodes: each is covered, or refused."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import minimize

import epiwidgets as ew
from epiwidgets import Disease, InputError, Lever
from epiwidgets.control import _search

KITE = nx.lollipop_graph(3, 2)
WEIGHTED = nx.Graph()
WEIGHTED.add_weighted_edges_from([(0, 1, 2), (1, 2, 1), (0, 2, 0.5), (2, 3, 1), (3, 4, 4)])
CONTACTS = ew.Contacts([0, 1, 1, 3, 9, 9], [(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (0, 4)])
RECOVERY = [0.1, 0.15, 0.1, 0.2, 0.12]
MODELS = {
    "weighted": ew.Static(WEIGHTED, 0.7, RECOVERY, weight="weight"),
    "switching": ew.Switching([KITE, nx.star_graph(4)], [[0, 2], [0.3, 0]], 0.7, RECOVERY),
    "blinking": ew.EdgeMarkov(KITE, ew.LinkProcess.on_off(1, 2), 0.7, RECOVERY),
    "recording": ew.Replay(CONTACTS, 1, 0.7, RECOVERY),
}
CUTTING = ew.LinkCutting(KITE, 0.7, RECOVERY, 0.5, 1)
VACCINE = {"infection": Lever(0.07)}
BOTH = VACCINE | {"recovery": Lever(0.3)}


def assert_optimal(model, levers):
    def growth(money):
        spending = dict(zip(levers, np.clip(money, 0, 1).reshape(-1, 5), strict=True))
        return ew.spend(model, spending, **levers).growth_rate

    size, left = 5 * len(levers), {"type": "ineq", "fun": lambda money: 1.5 - money.sum()}
    found = minimize(growth, np.full(size, 0.1), bounds=[(0, 1)] * size, constraints=left, tol=1e-8)
    plan = ew.allocate(model, 1.5, **levers)
    assert plan.growth_rate - plan.gap <= found.fun <= plan.growth_rate + 1e-5
    assert plan.gap < 3e-5
    assert plan.model == model.replace(**{name: getattr(plan.model, name) for name in levers})
    return plan


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("disease", "levers"),
    [(Disease(latent=2, immunity=4), BOTH), (Disease(3, math.inf, stages=2), VACCINE)],
    ids=["latent", "stages"],
)
def test_the_plan_for_a_disease_is_slsqps_by_either_method(name, disease, levers, monkeypatch):
    model = MODELS[name].replace(disease=disease, immune={1})
    plan = assert_optimal(model, levers)
    assert not any(money[1] for money in plan.spending.values())
    monkeypatch.setattr(_search.Search, "_rows_of_program", lambda search: None)
    other = ew.allocate(model, 1.5, **levers)
    assert -plan.gap <= other.growth_rate - plan.growth_rate <= other.gap


def test_link_cutting_covers_immunity_and_immune_nodes():
    assert_optimal(CUTTING.replace(disease="SIR", immune={1}), VACCINE | {"cutting": Lever(3)})


@pytest.mark.parametrize("model", [*MODELS.values(), CUTTING], ids=[*MODELS, "cutting"])
def test_with_everyone_immune_nothing_is_bought(model):
    plan = ew.allocate(model.replace(immune=set(range(5))), 1, **BOTH)
    assert (plan.cost, plan.gap) == (0, 0)


@pytest.mark.parametrize("name", MODELS)
def test_recovery_with_stages_can_be_bought_but_not_optimized(name):
    model = MODELS[name].replace(disease=Disease(stages=2))
    with pytest.raises(InputError, match=r"stages=2.*covers the infection lever"):
        ew.allocate(model, 1, **BOTH)
    assert ew.rule_of_thumb(model, "equal", 1, **BOTH).growth_rate < model.growth_rate()


def test_a_recovery_that_would_skip_a_stage_is_refused():
    model = MODELS["recording"].replace(disease=Disease(stages=4))
    with pytest.raises(InputError, match=r"below 0\.25"):
        ew.spend(model, {"recovery": 1}, recovery=Lever(0.3))


def test_a_disease_that_the_theory_does_not_cover_is_refused():
    crowd, slow = ew.Distancing([0.5, 0.2, 0.1], 1, 0.5, 0.3), Disease(latent=2)
    for model, levers in (CUTTING, VACCINE), (crowd, {"acceptance": Lever(0.1)}):
        for goal in {"budget": 1}, {"target": 0}:
            with pytest.raises(InputError, match="covers only"):
                ew.allocate(model.replace(disease=slow), **goal, **levers)
    with pytest.raises(InputError, match="covers only"):
        ew.critical_fraction(CUTTING.replace(disease=slow), "targeted")


def test_targeting_on_graphs_goes_by_expected_degree():
    def first(model):
        return ew.immunize(model, "targeted", 0.2).immune.nonzero()[0].tolist()

    assert first(MODELS["weighted"].replace(weight=None)) == first(CUTTING) == [2]
    assert first(MODELS["weighted"]) == [3]
    assert first(MODELS["switching"].replace(rates=[[0, 0.1], [2, 0]])) == [2]
    assert first(MODELS["switching"]) == [0]
    rare, usual = ew.LinkProcess.on_off(1, 9), ew.LinkProcess.on_off(9, 1)
    links = {link: usual if link == (3, 4) else rare for link in KITE.edges}
    assert first(MODELS["blinking"].replace(links=links)) == [3]


@pytest.mark.parametrize("model", [MODELS["weighted"], MODELS["blinking"], CUTTING], ids=type)
def test_a_probe_on_a_graph_names_each_neighbor_equally_often(model):
    named = sum(ew.immunize(model, "egocentric", 0.2, seed=seed).immune for seed in range(1000))
    chances = [sum(1 / KITE.degree[probe] for probe in KITE[node]) / 5 for node in KITE]
    assert named / 1000 == pytest.approx(chances, abs=0.05)


@pytest.mark.parametrize("strategy", ["random", "targeted", "egocentric"])
@pytest.mark.parametrize("disease", ["SIS", Disease(latent=2, stages=2)], ids=["SIS", "stages"])
def test_the_critical_fraction_on_a_graph_is_the_first_that_is_enough(strategy, disease):
    model = ew.Static.karate(0.25, 1).replace(disease=disease, immune={5})
    links = nx.to_numpy_array(model.graph, weight=None)
    for count in range(35):
        well = ~ew.immunize(model, strategy, count / 34, seed=3).immune
        if 0.25 * np.linalg.eigvalsh(links[well][:, well]).max() < 1:
            break
    assert 0 < count < 34
    assert ew.critical_fraction(model, strategy, seed=3) == (33 - well.sum()) / 34


@pytest.mark.parametrize("kind", [ew.Static, ew.Switching, ew.EdgeMarkov, ew.LinkCutting])
def test_immunized_nodes_never_fall_ill_and_their_number_stops_the_growth(kind):
    model = kind.karate(3, 1)
    model.simulate(1, seed=1)  # whatever this leaves cached must not reach the copy
    protected = ew.immunize(model, "targeted", fraction := ew.critical_fraction(model, "targeted"))
    assert protected == model.replace(immune=protected.immune)
    assert (
        protected.growth_rate()
        < 0
        <= ew.immunize(model, "targeted", fraction - 1 / 34).growth_rate()
    )
    assert not protected.simulate(5, 20, initial=1.0, seed=1).risk[protected.immune].any()
