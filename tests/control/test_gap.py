"""The gradient method and the gap, against optimizers that share no code with them."""

import copy
import io
import math
import pickle
import re
import tracemalloc
from functools import reduce

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import minimize
from tqdm import tqdm

import epiwidgets as ew
from epiwidgets import InputError, Lever, SolverError
from epiwidgets.control import _search
from epiwidgets.control._efforts import Efforts
from epiwidgets.control._landscapes import base, landscape
from epiwidgets.control._landscapes.distancing import DistancingLandscape
from epiwidgets.control._market import Market
from epiwidgets.models import _running
from epiwidgets.models._running import Cancelled, Stop, supervised

FOUR = ew.Replay(ew.Contacts([0, 1, 1, 3], [(0, 1), (1, 2), (0, 2), (2, 3)]), 1, 0.7, 0.2)
VACCINE = Lever(0.07)
KARATE = ew.StaticSIS.karate(0.3, 1)


@pytest.fixture
def without_cvxpy(monkeypatch):
    monkeypatch.setattr(_search.Search, "_rows_of_program", lambda search: None)


def recording(seed):
    """Small, and often in pieces, with nodes that cannot catch it or are well again at once."""
    random = np.random.default_rng(seed)
    n, steps = 6, int(random.integers(2, 9))
    pairs = np.array([random.choice(3 if seed % 2 else n, 2, replace=False) for _ in range(10)])
    pairs[5:] += 3 * (seed % 2)
    contacts = ew.Contacts(random.integers(steps, size=10), pairs, nodes=range(n))
    infection, recovery = random.uniform(0.4, 0.9, n), random.uniform(0.1, 0.3, n)
    if seed % 3 == 0:
        infection[0], recovery[1] = 0, 1
    levers = {"infection": Lever(0.05, 1, random.uniform(0.2, 2))}
    if seed % 4 < 2:
        levers["recovery"] = Lever(0.5, 2, random.uniform(0.2, 2), pole=random.uniform(0.6, 1))
    immune = np.arange(n) == 5 if seed % 5 == 0 else None
    return ew.Replay(contacts, 1, infection, recovery, immune), levers


def network(seed):
    """Sparse, so in pieces, and with configurations that never return."""
    random, n = np.random.default_rng(seed), 7
    graphs = [nx.gnm_random_graph(n, 5, seed + shift) for shift in range(3)]
    rates = random.uniform(0.5, 2, n), random.uniform(0.8, 1, n)
    levers = {"infection": Lever(0.05, 1, random.uniform(0.2, 2)), "recovery": Lever(2, 2, 0.5)}
    if seed % 3 == 0:
        return ew.StaticSIS(graphs[0], *rates), levers
    if seed % 3 == 1:
        return ew.SwitchingSIS(graphs, [[0, 1, 0], [0, 0, 3], [0, 0.2, 0]], *rates), levers
    return ew.LinkCuttingSIS(graphs[0], *rates, 0.5, 1), levers | {"cutting": Lever(3)}


def crowd(seed):
    random = np.random.default_rng(seed)
    model = ew.Distancing(random.random(5) ** 2, 2, 0.5, 0.6, random.uniform(0.7, 1, 5))
    return model, {"adaptation": Lever(0.2, 1, 0.5), "acceptance": Lever(0.1, 2, 1.5)}


def least_by_slsqp(model, levers, budget):
    """Minimize g under P·v ≤ exp(g·period)·v, with P multiplied out densely. That has no kink."""
    n, (starts, pairs) = len(model.nodes), model.contacts.binned(1)
    links = np.zeros((model.period, n, n))
    links[np.repeat(np.arange(model.period), np.diff(starts)), *pairs.T] = 1
    links += links.transpose(0, 2, 1)
    kept = np.ones(n, bool) if model.immune is None else ~model.immune
    prices = np.repeat([lever.price for lever in levers.values()], n)

    def product(money):
        rates = {name: np.full(n, getattr(model, name)) for name in ("infection", "recovery")}
        for (name, lever), own in zip(levers.items(), money.reshape(-1, n), strict=True):
            bought = lever.value(np.clip(own, 0, lever.price), rates[name])
            rates[name] = (np.minimum if name == "infection" else np.maximum)(bought, rates[name])
        steps = np.diag(1 - rates["recovery"]) + rates["infection"][:, None] * links
        return reduce(np.matmul, steps[::-1][:, kept][:, :, kept])

    def room(x):
        v = np.exp(x[len(prices) : -1])
        gains = np.log(np.maximum(product(x[: len(prices)]) @ v / v, 1e-30))
        return np.append(x[-1] - gains / model.period, budget - x[: len(prices)].sum())

    start = np.r_[np.full(len(prices), budget / len(prices)), np.zeros(kept.sum()), 2]
    bounds = [(0, price) for price in prices] + [(-20, 20)] * int(kept.sum()) + [(None, None)]
    found = minimize(
        lambda x: x[-1],
        start,
        method="SLSQP",
        bounds=bounds,
        constraints={"type": "ineq", "fun": room},
        options={"ftol": 1e-10, "maxiter": 300},
    )
    money = found.x[: len(prices)]
    money *= min(1, budget / money.sum())
    return math.log(np.abs(np.linalg.eigvals(product(money))).max()) / model.period


def test_the_reference_recording_by_budget_and_by_target():
    plan = ew.allocate(FOUR, 1, infection=VACCINE)
    assert plan.growth_rate == pytest.approx(-0.106129, abs=1e-6)
    assert plan.growth_rate == plan.model.growth_rate()
    assert 0 < plan.gap < 2e-5
    assert plan.cost <= 1
    cheapest = ew.allocate(FOUR, target=-0.106129, infection=VACCINE)
    assert cheapest.growth_rate <= -0.106129
    assert cheapest.cost == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_on_recordings_the_optimum_is_slsqps_and_the_gap_covers_the_distance(seed):
    model, levers = recording(seed)
    plan, least = ew.allocate(model, 1.5, **levers), least_by_slsqp(model, levers, 1.5)
    assert plan.growth_rate - plan.gap <= least <= plan.growth_rate + 1e-5
    assert plan.gap < 3e-5
    assert plan.cost <= 1.5
    cheapest = ew.allocate(model, target=least + 0.01, **levers)
    assert least + 0.01 - 1e-5 < cheapest.growth_rate <= least + 0.01
    assert cheapest.growth_rate - cheapest.gap <= least_by_slsqp(model, levers, cheapest.cost)
    assert cheapest.gap < 3e-5


@pytest.mark.parametrize("case", [network, crowd])
@pytest.mark.parametrize("seed", range(6))
def test_the_gradient_method_and_cvxpy_lie_within_each_others_gaps(case, seed, monkeypatch):
    model, levers = case(seed)
    options = levers | ({"form": "paper"} if case is crowd and seed % 2 else {})
    monkeypatch.setattr(_search, "_TRIAL", 0)
    monkeypatch.setattr(_search.Search, "_by_gradient", lambda search, products: iter(()))
    theirs = ew.allocate(model, 2, **options)
    monkeypatch.undo()
    monkeypatch.setattr(_search.Search, "_rows_of_program", lambda search: None)
    ours = ew.allocate(model, 2, **options)
    assert -theirs.gap <= ours.growth_rate - theirs.growth_rate <= ours.gap
    assert ours.growth_rate == pytest.approx(
        theirs.growth_rate, abs=1e-4 if case is network else 1e-3
    )


@pytest.mark.parametrize("case", [recording, network, crowd])
@pytest.mark.parametrize("seed", range(6))
def test_a_tangent_lies_below_however_rough_its_eigenvectors(case, seed):
    model, levers = case(seed)
    market, random = Market(model, levers), np.random.default_rng(seed)
    efforts = Efforts(market, market.caps)
    surface = landscape(efforts, "corrected", model.growth_rate(), base.Clock(60))
    points = efforts.most * random.random((12, len(efforts.most))) ** 2
    growths = [market.outcome(efforts.spending(point))[1] for point in points]
    for index, (mixing, precision) in enumerate([(1, 1), (0.1, 0.01), (1e-3, 0.1), (1e-11, 1e-13)]):
        surface.survey(points[index], mixing, precision)
        tangent = surface.tangent()
        assert np.all(tangent.height - (points - tangent.at) @ tangent.slope <= growths)
        assert np.all([tangent.least(efforts.costs(p).sum()) for p in points] <= np.array(growths))
    if not isinstance(surface, DistancingLandscape):  # with good ones, it touches
        assert tangent.height == pytest.approx(growths[index], abs=1e-6)


@pytest.mark.parametrize("form", ["relaxed", "paper"])
@pytest.mark.parametrize("seed", range(3))
def test_the_gap_of_distancing_is_that_of_the_growth_rate_that_is_reported(form, seed):
    model, levers = crowd(seed)

    def growth(money):
        spending = dict(zip(levers, np.clip(money, 0, 1).reshape(2, 5), strict=True))
        return ew.spend(model, spending, **levers).growth_rate

    left = {"type": "ineq", "fun": lambda money: 1 - money.sum()}
    found = minimize(growth, np.full(10, 0.1), bounds=[(0, 1)] * 10, constraints=left, tol=1e-9)
    plan = ew.allocate(model, 1, form=form, **levers)
    assert 0 < plan.growth_rate - found.fun <= plan.gap < 0.2


@pytest.mark.parametrize("lever", [Lever(3e-4, 1e10, 4), Lever(1e-9, shape=2), Lever(1e-3, 1, 30)])
def test_a_steep_lever_is_not_overspent(lever):
    """Row i needs βᵢ = vᵢ/(Av)ᵢ, so the least cost is a search over v alone."""
    links = nx.to_numpy_array(nx.karate_club_graph(), weight=None)

    def factors(y):
        return np.maximum(0.3 * (links @ np.exp(y)) / np.exp(y), 1)

    def log_cost(y):
        return np.log(np.sum(factors(y) ** lever.shape - 1))

    found = minimize(log_cost, np.log(links.sum(axis=1)) / 2, method="SLSQP", tol=1e-10)
    enough = lever.cost(0.3 / factors(found.x), 0.3).sum()
    plan = ew.allocate(KARATE, target=0, infection=lever)
    assert plan.growth_rate <= 0
    assert 0.98 * enough <= plan.cost <= 1.002 * enough


def test_many_components_that_tie_beyond_the_size_of_a_program():
    """At growth rate −½ a node of a k-clique needs β = 1/(2k − 2), which costs 2k − 3."""
    sizes = [1] * 500 + [2] * 1000 + [3] * 600 + [5] * 300
    graph = nx.disjoint_union_all(map(nx.complete_graph, sizes))
    needed = np.repeat(np.maximum(2 * np.array(sizes) - 3, 0), sizes)
    model, vaccine = ew.StaticSIS(graph, 1, 1), Lever(0.1, price=9)
    plan = ew.allocate(model, needed.sum(), infection=vaccine)
    assert -0.5 - 1e-9 <= plan.growth_rate <= -0.5 + plan.gap < -0.4999
    assert plan.spending["infection"] == pytest.approx(needed, abs=0.01)


def test_weakly_linked_clusters_do_not_stall_the_gradient_method(without_cvxpy):
    model = ew.StaticSIS(nx.random_geometric_graph(2000, 0.04, seed=1), 0.25, 1)
    plan = ew.allocate(model, 100, infection=Lever(0.025))
    assert plan.growth_rate == pytest.approx(0.69927, abs=1e-4)
    assert plan.gap < 1e-4


def test_long_empty_stretches_take_no_memory_and_do_not_underflow():
    """Two rings that meet once a period, and drift apart by a factor of exp(2000) in between."""
    ring = np.array(nx.cycle_graph(100).edges)
    contacts = ew.Contacts([0] * 100 + [199_999] * 100, np.vstack([ring, ring + 100]))
    model = ew.Replay(contacts, 1, 0.8, np.repeat([0.01, 0.02], 100))
    ew.allocate(FOUR, 1, infection=VACCINE)  # or compiling would count
    tracemalloc.start()
    plan = ew.allocate(model, 100, infection=Lever(0.08, price=9))  # 1 halves a node's infection
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    least = math.log(0.99) + math.log1p(0.8 / 0.99) / 200_000
    assert least - 1e-12 <= plan.growth_rate <= least + plan.gap < least + 1e-9
    assert peak < 20e6  # nodes × steps would be 320 MB


def test_immune_nodes_get_nothing_from_any_plan():
    model = FOUR.replace(immune=[False, True, False, False])
    levers = {"infection": VACCINE, "recovery": Lever(0.4)}
    for plan in (
        ew.allocate(model, 2, **levers),
        ew.allocate(model, 100, **levers),
        ew.spend(model, {"infection": 0.5, "recovery": 0.5}, **levers),
        *(ew.rule_of_thumb(model, rule, 2, **levers) for rule in ("equal", "degree", "activity")),
    ):
        assert [money[1] for money in plan.spending.values()] == [0, 0]
        assert plan.cost >= 2 - 1e-9
        assert plan.model.immune[1]
    assert ew.allocate(FOUR.replace(immune=[True] * 4), 1, **levers).cost == 0


def test_rules_of_thumb_on_a_recording():
    def shares(rule):
        return ew.rule_of_thumb(FOUR, rule, 1, infection=VACCINE).spending["infection"]

    assert shares("degree") == pytest.approx(np.array([2, 2, 3, 1]) / 8)
    assert shares("activity") == pytest.approx(np.array([2, 2, 2, 1]) / 7)


def test_only_optimized_plans_have_a_gap_and_those_stored_without_one_still_load():
    assert ew.rule_of_thumb(FOUR, "equal", 1, infection=VACCINE).gap is None
    assert ew.spend(FOUR, {"infection": 0.1}, infection=VACCINE).gap is None
    for goal in {"budget": 0}, {"budget": 100}, {"target": 5}:
        assert ew.allocate(FOUR, **goal, infection=VACCINE).gap == 0
    plan = ew.allocate(FOUR, 1, infection=VACCINE)
    assert pickle.loads(pickle.dumps(plan)).gap == plan.gap
    del vars(old := copy.copy(plan))["gap"]
    assert pickle.loads(pickle.dumps(old)).gap is None


def test_what_is_not_convex_or_no_chance_is_refused():
    with pytest.raises(InputError, match=r"pole is 1\.2.*give pole=1"):
        ew.allocate(FOUR, 1, recovery=Lever(0.6))
    assert ew.allocate(FOUR, 1, recovery=Lever(0.6, pole=1)).gap < 2e-5
    with pytest.raises(InputError, match="chance in each step"):
        ew.spend(FOUR, {"recovery": 0.1}, recovery=Lever(2))


def test_running_out_of_time_says_how_close_it_came():
    with pytest.raises(SolverError, match=r"time_limit=1e-09.*rate of -0\.\d+ and a gap of 0\.\d+"):
        ew.allocate(FOUR, 1, time_limit=1e-9, infection=VACCINE)


def test_cancel_stops_the_gradient_method_at_its_next_product(monkeypatch):
    stop, tick, ticks = Stop(), base.Clock.tick, []

    def cancelling(clock):
        ticks.append(None)
        if len(ticks) == 10:
            stop.set()
        tick(clock)

    monkeypatch.setattr(base.Clock, "tick", cancelling)
    with supervised(stop), pytest.raises(Cancelled):
        ew.allocate(FOUR, 1, infection=VACCINE)
    assert len(ticks) == 10


def test_a_plot_shows_each_nodes_money_against_its_degree():
    from matplotlib.figure import Figure

    plan = ew.allocate(KARATE, 5, infection=Lever(0.03), recovery=Lever(2))
    ax = Figure().subplots()
    assert plan.plot(ax) is ax
    degrees = [degree for _, degree in nx.karate_club_graph().degree]
    for line, money in zip(ax.lines, plan.spending.values(), strict=True):
        assert line.get_xydata().tolist() == np.c_[degrees, money].tolist()
    assert len({(line.get_color()) for line in ax.lines}) == 2


def test_a_long_solve_shows_a_bar_that_fills(monkeypatch):
    shown = io.StringIO()
    eager = {"file": shown, "delay": 0, "mininterval": 0, "miniters": 0, "disable": False}
    monkeypatch.setattr(_running, "tqdm", lambda **options: tqdm(**options | eager))
    ew.allocate(FOUR, 1, infection=VACCINE)
    shares = [int(share) for share in re.findall(r"Optimizing: +(\d+)%", shown.getvalue())]
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 100)
