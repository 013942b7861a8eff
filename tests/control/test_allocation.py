import math
import re

import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize

import epiwidgets as ew
from epiwidgets import InputError, Lever, SolverError
from epiwidgets.control import _programs, _search, _solving

BETA = ew.SwitchingSIS.karate(0, 0.05).threshold()
CLUB = ew.SwitchingSIS.karate(BETA, 0.05)
STATIC = ew.StaticSIS(nx.karate_club_graph(), BETA, 0.05)
MEDICINES = {"infection": Lever(0.8 * BETA, 0.5, 0.1), "recovery": Lever(0.06, 0.5, 0.1, 0.12)}
HABITS = {"adaptation": Lever(0.8, 0.2, 0.01), "acceptance": Lever(0.2, 0.8, 0.01)}
KITE = nx.lollipop_graph(3, 2)
QUANTILES = (np.arange(250) + 0.5) / 250
UNIFORM = 0.01 * QUANTILES
POWER_LAW = (1e-3**-1.8 + QUANTILES * (1 - 1e-3**-1.8)) ** (-1 / 1.8)


def assert_consistent(plan, model, levers):
    assert plan.growth_rate == plan.model.growth_rate()
    for name, lever in levers.items():
        start, value = getattr(model, name), getattr(plan.model, name)
        assert np.all(value >= np.minimum(start, lever.best))
        assert np.all(value <= np.maximum(start, lever.best))
        assert plan.spending[name] == pytest.approx(lever.cost(value, start), abs=1e-9)
    assert plan.cost == pytest.approx(np.sum(list(plan.spending.values())))


@pytest.mark.parametrize(
    ("model", "levers", "least"),
    [
        (CLUB, MEDICINES, -0.0207024),
        (ew.EdgeMarkovSIS.karate(BETA, 0.05), MEDICINES, -0.0299988),
        (
            ew.LinkCuttingSIS(nx.karate_club_graph(), 0.18, 1, 0.5, 2),
            {"cutting": Lever(1.5, 1, 1, 150)},
            -0.182288,
        ),
    ],
)
def test_the_karate_reference_values_by_budget_and_by_target(model, levers, least):
    plan = ew.allocate(model, budget=17, **levers)
    assert plan.growth_rate == pytest.approx(least, rel=3e-6)
    assert 17 - 1e-9 <= plan.cost <= 17
    assert_consistent(plan, model, levers)
    cheapest = ew.allocate(model, target=least, **levers)
    assert cheapest.growth_rate <= least
    assert cheapest.cost == pytest.approx(17, abs=1e-3)
    assert_consistent(cheapest, model, levers)


def test_a_budget_too_small_to_stop_the_epidemic_gives_the_least_positive_rate():
    plan = ew.allocate(STATIC, 17, **MEDICINES)
    assert plan.growth_rate == pytest.approx(0.297705, abs=1e-6)
    transplanted = ew.spend(CLUB, plan.spending, **MEDICINES)
    assert transplanted.growth_rate == pytest.approx(-0.0173, abs=5e-5)


def test_the_constraint_after_equation_8_needs_the_pole_in_its_denominator():
    model = ew.allocate(CLUB, 17, **MEDICINES).model
    values, vectors = np.linalg.eig(model.matrix().toarray())
    v = np.abs(vectors[:, values.real.argmax()]).reshape(8, 34)
    shifted, leaving = 0.12 - model.recovery, model.rates.sum(axis=1)[:, None]
    layouts = np.array([nx.to_numpy_array(graph, range(34)) for graph in model.graphs])
    infections = model.infection * np.einsum("lij,lj->li", layouts, v)
    numerator = model.rates.T @ v + infections + (shifted - values.real.max()) * v
    assert numerator / ((0.12 + leaving) * v) == pytest.approx(1)
    assert (numerator / ((shifted + leaving) * v)).min() > 1


@pytest.mark.parametrize(
    ("activity", "relaxed", "paper", "corrected"),
    [
        (UNIFORM, 0.00831516, 0.00767917, 0.00846254),
        (POWER_LAW, 0.00413707, 0.00334151, 0.00425959),
    ],
)
def test_the_distancing_reference_values(activity, relaxed, paper, corrected):
    model = ew.Distancing(activity, 2, 0.8, 0.5)
    sound = ew.allocate(model, 62.5, **HABITS)
    assert sound.model.kappa("relaxed") == pytest.approx(relaxed, rel=3e-6)
    assert_consistent(sound, model, HABITS)
    printed = ew.allocate(model, 62.5, form="paper", **HABITS)
    assert printed.model.kappa("paper") == pytest.approx(paper, rel=3e-6)
    assert printed.model.kappa() == pytest.approx(corrected, rel=1e-4)

    cheapest = ew.allocate(model, target=sound.growth_rate, **HABITS)
    assert cheapest.growth_rate <= sound.growth_rate
    assert cheapest.cost == pytest.approx(62.5, rel=1e-4)
    promise = math.log(printed.model.decay_bound("paper"))
    cheapest = ew.allocate(model, target=promise, form="paper", **HABITS)
    assert math.log(cheapest.model.decay_bound("paper")) <= promise < cheapest.growth_rate
    assert cheapest.cost == pytest.approx(62.5, rel=1e-4)


RATES = {"infection": [0.5, 0.9, 0.7, 1.1, 0.4], "recovery": [1, 0.6, 0, 1.2, 0.9]}
STEEP = {"infection": Lever(0.2, 1, 2), "recovery": Lever(2, 0.7, 0.5, 3)}
CROWD = ew.Distancing([0.9, 0.5, 0.3, 0.1, 0], 2, 0.4, 0.6, [1, 0.9, 1, 0.8, 1], 0.9)
MIXED = {"adaptation": Lever(0.3, 1, 0.04), "acceptance": Lever(0.1, 0.7, 1.5)}


@pytest.mark.parametrize(
    ("model", "levers", "form"),
    [
        (ew.StaticSIS(KITE, **RATES), STEEP, None),
        (ew.SwitchingSIS([KITE, nx.star_graph(4)], [[0, 2], [0.3, 0]], **RATES), STEEP, None),
        (ew.EdgeMarkovSIS(KITE, ew.LinkProcess.on_off(1, 2), **RATES), STEEP, None),
        (
            ew.LinkCuttingSIS(KITE, **RATES, cutting=0, reconnecting=1),
            STEEP | {"cutting": Lever(4, 0.3)},
            None,
        ),
        (CROWD, MIXED, "relaxed"),
        (CROWD, MIXED, "paper"),
    ],
)
def test_the_optimum_agrees_with_slsqp_on_the_eigenvalue(model, levers, form):
    def objective(bought):
        if form:
            return bought.decay_bound(form)
        return np.linalg.eigvals(bought.matrix().toarray()).real.max()

    def at(money):
        spending = dict(zip(levers, money.reshape(-1, 5), strict=True))
        return objective(ew.spend(model, spending, **levers).model)

    search = minimize(
        at,
        np.full(5 * len(levers), 0.1),
        method="SLSQP",
        bounds=[(0, lever.price) for lever in levers.values() for _ in range(5)],
        constraints={"type": "ineq", "fun": lambda money: 2 - money.sum()},
        tol=1e-9,
    )
    plan = ew.allocate(model, 2, form=form, **levers)
    assert objective(plan.model) == pytest.approx(search.fun, abs=2e-6)


@pytest.mark.parametrize(("time", "money"), [(1e-4, 1), (1e3, 1), (1, 1e-6), (1e3, 1e9)])
def test_the_units_of_time_and_money_do_not_matter(time, money):
    model = ew.SwitchingSIS(CLUB.graphs, time * CLUB.rates, time * BETA, time * 0.05)
    levers = {
        name: Lever(time * lever.best, money * lever.price, 0.1)
        for name, lever in MEDICINES.items()
    }
    plan = ew.allocate(model, 17 * money, **levers)
    assert plan.growth_rate / time == pytest.approx(-0.0207024, abs=1e-7)


def test_fast_switching_gives_the_averaged_optimum_until_it_is_refused():
    plan = ew.allocate(CLUB.replace(rates=1e4 * CLUB.rates), 17, **MEDICINES)
    assert plan.growth_rate == pytest.approx(-0.0299988, abs=2e-5)
    with pytest.raises(InputError, match="lose the disease in rounding"):
        ew.allocate(CLUB.replace(rates=1e6 * CLUB.rates), 17, **MEDICINES)


def test_budgets_of_nothing_of_next_to_nothing_and_of_more_than_enough():
    assert ew.allocate(CLUB, 0, **MEDICINES).model == CLUB
    crumb = ew.allocate(STATIC, 1e-6, **MEDICINES)
    assert crumb.cost <= 1e-6
    assert crumb.growth_rate < ew.rule_of_thumb(STATIC, "equal", 1e-6, **MEDICINES).growth_rate
    rich = ew.allocate(CLUB, 1000, **MEDICINES)
    assert (rich.cost, rich.growth_rate) == pytest.approx((34, -0.0230628), abs=1e-7)


def test_disconnected_named_and_isolated_nodes():
    graph = nx.Graph([("a", "b"), ("b", "c"), ("c", "a"), ("x", "y")])
    graph.add_node("hermit")
    model, vaccine = ew.StaticSIS(graph, 1, 1), Lever(0.1, price=9)  # it costs 1/β − 1
    plan = ew.allocate(model, target=-0.5, infection=vaccine)
    assert plan.spending["infection"] == pytest.approx([3, 3, 3, 1, 1, 0], abs=1e-2)
    assert ew.allocate(model, 11, infection=vaccine).growth_rate == pytest.approx(-0.5, abs=1e-6)
    assert ew.allocate(model, 1000, infection=vaccine).cost == 45


def test_without_links_the_slowest_to_recover_get_the_antidotes():
    model = ew.StaticSIS(nx.empty_graph(3), 1, [1, 1, 3])
    antidote = Lever(2.5, price=1.5, pole=1e12)  # a straight line
    plan = ew.allocate(model, 1, infection=Lever(0.5), recovery=antidote)
    assert plan.model.recovery == pytest.approx([1.5, 1.5, 3])
    assert ew.allocate(model, 1, infection=Lever(0.5)).cost == 0


def test_a_layout_that_never_returns_still_counts():
    model = ew.SwitchingSIS([nx.complete_graph(3), nx.empty_graph(3)], [[0, 0.1], [0, 0]], 1, 1)
    plan = ew.allocate(model, 3, infection=Lever(0.1, price=9))
    assert plan.growth_rate == pytest.approx(2 * 0.5 - 1 - 0.1, abs=1e-6)


@pytest.mark.parametrize("form", ["relaxed", "paper"])
def test_distancing_with_nothing_to_gain_or_with_every_pair_linked(form):
    for model in CROWD.replace(infection=0, recovery=1), CROWD.replace(activity=np.zeros(5)):
        assert ew.allocate(model, 1, form=form, **MIXED).cost == 0
    for model in ew.Distancing([1, 1, 1], 2, 0.3, 0.5), CROWD.replace(adaptation=0):
        plan = ew.allocate(model, 1, form=form, acceptance=Lever(0.1))
        equal = ew.rule_of_thumb(model, "equal", 1, acceptance=Lever(0.1))
        assert plan.model.decay_bound(form) <= equal.model.decay_bound(form) + 1e-6


def test_a_target_that_is_already_met_costs_nothing():
    assert ew.allocate(CLUB, target=0.001, **MEDICINES).model == CLUB


@pytest.mark.parametrize(("model", "levers"), [(STATIC, MEDICINES), (CROWD, MIXED)])
def test_an_unreachable_target_names_one_that_can_be_reached(model, levers):
    with pytest.raises(InputError, match="target=-5 is out of reach") as refusal:
        ew.allocate(model, target=-5, **levers)
    reachable = float(re.search(r"down to (\S+)\. ", str(refusal.value))[1])
    least = ew.allocate(model, 1000, **levers).growth_rate
    assert reachable == pytest.approx(least, rel=1e-5)
    for target in reachable, least:
        assert ew.allocate(model, target=target, **levers).growth_rate <= target


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.floats(0.01, 0.99), st.floats(-4, 3), st.floats(-2, 1.5))
def test_no_random_plan_beats_the_optimum(seed, share, log_scale, log_shape):
    random, scale = np.random.default_rng(seed), 10**log_scale
    infection, recovery, cutting = scale * random.uniform(0.5, 2, (3, 6))
    graph = nx.gnp_random_graph(6, 0.4, seed)
    model = ew.LinkCuttingSIS(graph, infection, recovery, cutting, scale)
    bests = {"infection": 0.5, "recovery": 2, "cutting": 5}
    levers = {name: Lever(best * scale, shape=10**log_shape) for name, best in bests.items()}
    guess = ew.spend(model, {name: share * random.random(6) for name in levers}, **levers)
    plan = ew.allocate(model, guess.cost, **levers)
    assert plan.cost <= guess.cost
    assert plan.growth_rate <= guess.growth_rate + 1e-6 * scale
    assert_consistent(plan, model, levers)
    cheapest = ew.allocate(model, target=guess.growth_rate, **levers)
    assert cheapest.growth_rate <= guess.growth_rate
    assert cheapest.cost <= guess.cost * (1 + 1e-5)


def test_a_failure_is_retried_and_the_last_resort_works(monkeypatch):
    solve = cp.Problem.solve

    def without_clarabel(problem, solver, **options):
        if solver == "CLARABEL":
            raise cp.SolverError
        return solve(problem, solver=solver, **options)

    model = ew.StaticSIS(KITE, **RATES)
    expected = ew.allocate(model, 2, **STEEP).growth_rate
    monkeypatch.setattr(cp.Problem, "solve", without_clarabel)
    assert ew.allocate(model, 2, **STEEP).growth_rate == pytest.approx(expected, abs=1e-5)
    monkeypatch.setattr(_search, "_TRIAL", 0)
    assert ew.allocate(model, 2, **STEEP).growth_rate == pytest.approx(expected, abs=1e-5)
    monkeypatch.setattr(_solving, "WAYS", _solving.WAYS[:2])
    with pytest.raises(SolverError, match=r"CLARABEL stalled; the gradient .*; CLARABEL stalled"):
        ew.allocate(model, 2, **STEEP)


@pytest.mark.parametrize("goal", [{"budget": 17}, {"target": 0.3}])
def test_a_wrong_answer_from_the_solver_is_not_passed_on(monkeypatch, goal):
    solution = _programs.Purchases.solution

    def shuffled(purchases):
        return {name: np.roll(money, 5) for name, money in solution(purchases).items()}

    monkeypatch.setattr(_programs.Purchases, "solution", shuffled)
    monkeypatch.setattr(_solving, "WAYS", _solving.WAYS[:1])
    assert ew.allocate(STATIC, **goal, **MEDICINES).gap < 1e-6
    monkeypatch.setattr(_search, "_TRIAL", 0)
    with pytest.raises(SolverError, match=r"fell short.*a gap of"):
        ew.allocate(STATIC, **goal, **MEDICINES)


def test_the_time_limit():
    with pytest.raises(SolverError, match=r"time_limit=0\.001"):
        ew.allocate(CLUB, 17, time_limit=0.001, **MEDICINES)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (STATIC, MEDICINES, "not neither"),
        (STATIC, MEDICINES | {"budget": 1, "target": 0}, "not both"),
        (STATIC, MEDICINES | {"budget": -1}, "budget must be"),
        (STATIC, MEDICINES | {"target": np.nan}, "target must be"),
        (STATIC, MEDICINES | {"budget": 1, "time_limit": 0}, "time_limit must be"),
        (STATIC, MEDICINES | {"budget": 1, "form": "paper"}, "Distancing only"),
        (STATIC, {"budget": 1}, "no lever"),
        (STATIC, {"budget": 1, "cutting": Lever(1)}, "not a lever of Static: pass infection="),
        (STATIC, {"budget": 1, "infection": 0.01}, "must be a Lever"),
        (STATIC, {"budget": 1, "infection": Lever(1)}, "worse at every node: give a value below"),
        (STATIC, {"budget": 1, "recovery": Lever(0.01)}, "give a value above 0.05"),
        (STATIC, {"budget": 1, "infection": Lever(0.01, pole=1)}, "pole=1 does not apply"),
        (CROWD, {"budget": 1, "infection": Lever(0.1)}, "not a lever of Distancing"),
        (CROWD, MIXED | {"budget": 1, "form": "corrected"}, "'relaxed', 'paper'"),
        (KITE, MEDICINES | {"budget": 1}, "model must be"),
    ],
)
def test_bad_input(model, arguments, message):
    with pytest.raises(InputError, match=message):
        ew.allocate(model, **arguments)


@pytest.mark.parametrize("form", ["relaxed", "paper"])
@pytest.mark.parametrize("name", ["adaptation", "acceptance"])
def test_a_program_may_have_a_single_term_or_a_single_buyer(form, name, monkeypatch):
    monkeypatch.setattr(_search, "_TRIAL", 0)
    lone = ew.Distancing([0.9, 0, 0], 2, 0.4, 0.6)
    plan = ew.allocate(lone, 0.5, form=form, **{name: Lever(0.1)})
    equal = ew.rule_of_thumb(lone, "equal", 0.5, **{name: Lever(0.1)})
    assert plan.model.decay_bound(form) <= equal.model.decay_bound(form) + 1e-6
    pair = ew.StaticSIS(nx.path_graph(2), [1, 0.1], 1)
    assert ew.allocate(pair, target=-0.8, infection=Lever(0.1)).cost == pytest.approx(1 / 6, 1e-4)
