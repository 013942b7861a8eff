import itertools
import math
import pickle
from collections import Counter
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epiwidgets as ew
from epiwidgets.models._running import Cancelled, Stop, supervised
from tests.exact import assert_agrees, step_law

LAW = ew.PowerLaw(2.2, 0.001)


def network_law(activity, m):
    """The chance of each set of links in one step."""
    n, law = len(activity), Counter()
    options = [
        [((), 1 - a)]
        + [
            (picks, a / math.comb(n - 1, m))
            for picks in itertools.combinations(set(range(n)) - {node}, m)
        ]
        for node, a in enumerate(activity)
    ]
    for outcome in itertools.product(*options):
        links = {frozenset((i, j)) for i, (picks, _) in enumerate(outcome) for j in picks}
        law[frozenset(links)] += math.prod(chance for _, chance in outcome)
    return {links: chance for links, chance in law.items() if chance}


def exact_law(model, start, steps):
    networks = network_law(model.activity, model.m)
    after = 2 if model.disease == "SIR" else 0

    @cache
    def moves(state):
        total = Counter()
        for links, chance in networks.items():
            for target, odds in step_law(state, links, model.infection, model.recovery, after):
                total[target] += chance * odds
        return total

    law = {start: 1.0}
    for _ in range(steps):
        following = Counter()
        for state, chance in law.items():
            for target, odds in moves(state).items():
                following[target] += chance * odds
        law = following
    return law


@pytest.mark.parametrize("disease", ["SIS", "SIR"])
@pytest.mark.parametrize(
    ("activity", "m", "start"),
    [
        ([0.2, 0.9, 0.0, 0.5], 1, (1, 0, 0, 0)),
        ([0.2, 0.9, 0.1, 0.5], 2, (0, 2, 1, 0)),
        ([1.0, 0.8, 1.0], 2, (1, 1, 0)),
    ],
    ids=["plain", "immune", "mutual picks"],
)
def test_simulation_matches_the_exact_chain(activity, m, start, disease):
    immune = np.equal(start, 2)
    model = ew.ActivityDriven(activity, m, 0.45, 0.3, immune, disease)
    runs = model.simulate(3, 100_000, initial=np.flatnonzero(np.equal(start, 1)), seed=1)
    law = exact_law(model, start, 3)
    cases = np.rint(runs.prevalence[:, -1] * len(start))
    for count in range(len(start) + 1):
        assert_agrees(cases == count, sum(p for state, p in law.items() if state.count(1) == count))
    if disease == "SIR":
        removed = sum(p * state.count(2) for state, p in law.items())
        assert_agrees(runs.recovered[:, -1] * len(start), removed - immune.sum())
    else:
        assert runs.recovered is None


def test_two_nodes_that_pick_each_other_have_one_chance_to_transmit():
    runs = ew.ActivityDriven([1, 1], 1, 0.5, 0).simulate(1, 20_000, initial=[0], seed=2)
    assert_agrees(runs.prevalence[:, 1] == 1, 0.5)


def test_history_shows_each_node_active_at_its_rate_with_distinct_picks():
    activity = np.array([0.0, 0.05, 1.0, 0.3, 0.6])
    history = ew.ActivityDriven(activity, 2, 0.5, 0.1).history(4000, initial=0.0, seed=3)
    calls = np.array([np.bincount(links[:, 0], minlength=5) for links in history.links[:-1]])
    assert set(calls.ravel()) == {0, 2}
    for node, rate in enumerate(activity):
        assert_agrees(calls[:, node] / 2, rate)
    assert all(len(set(map(tuple, links))) == len(links) for links in history.links)
    assert all((links[:, 0] != links[:, 1]).all() for links in history.links)


def test_one_seed_gives_one_result_on_any_number_of_threads():
    model = ew.ActivityDriven(LAW.typical(500), 3, 0.5, 0.01)
    one, three = (model.simulate(200, 7, seed=4, threads=count).prevalence for count in (1, 3))
    assert np.array_equal(one, three)
    assert not np.array_equal(one[0], one[1])


@given(st.integers(0, 10**6), st.floats(0.01, 1), st.floats(0.01, 0.99))
def test_growth_rate_is_that_of_the_node_by_node_matrix(seed, infection, recovery):
    rng = np.random.default_rng(seed)
    activity, immune = rng.random(12), rng.random(12) < 0.3
    model = ew.ActivityDriven(activity, 2, infection, recovery, immune)
    contacts = 2 * np.add.outer(activity, activity) / 12 * np.outer(~immune, ~immune)
    reach = np.linalg.eigvalsh(contacts)[-1]
    assert math.exp(model.growth_rate()) == pytest.approx(1 - recovery + infection * reach)
    assert model.threshold() == pytest.approx(recovery / reach)
    assert model.replace(disease="SIR").threshold() == model.threshold()


def test_critical_ratio_of_the_papers_population():
    model = ew.ActivityDriven(LAW.typical(1_000_000), 3, 0.5, 0.01)
    assert model.critical_ratio() == pytest.approx(0.376561, rel=1e-5)
    assert model.threshold() / model.recovery == pytest.approx(14, abs=0.05)
    assert model.at_ratio(model.critical_ratio()).growth_rate() == pytest.approx(0, abs=1e-15)


def test_drawn_populations_scatter_around_the_laws_critical_ratio():
    rng = np.random.default_rng(5)
    models = (ew.ActivityDriven(LAW.sample(10_000, rng), 3, 0.5, 0.01) for _ in range(1000))
    ratios = [model.critical_ratio() for model in models]
    assert np.quantile(ratios, [0.025, 0.975]) == pytest.approx([0.32, 0.46], abs=0.01)


def test_a_ratio_that_needs_an_infection_above_one_is_refused():
    model = ew.ActivityDriven([0.01] * 10, 2, 0.5, 0.1)
    assert model.spreading_ratio == pytest.approx(0.2)
    assert model.at_ratio(0.4).infection == pytest.approx(1)
    with pytest.raises(ew.InputError, match=r"ratio=0\.8 needs infection=2.*within 0\.4"):
        model.at_ratio(0.8)
    with pytest.raises(ew.InputError, match="set infection"):
        model.replace(recovery=0).at_ratio(1)


@pytest.mark.parametrize("disease", ["SIS", "SIR"])
def test_mean_field_is_the_limit_of_large_populations_even_with_large_probabilities(disease):
    activity = np.repeat([0.05, 0.3, 1.0], [60_000, 30_000, 10_000])
    model = ew.ActivityDriven(activity, 3, 0.8, 0.4, np.arange(100_000) % 5 == 0, disease)
    theory, runs = model.mean_field(8, initial=0.1), model.simulate(8, 20, initial=0.1, seed=6)
    for step in (0, 1, 3, 8):
        assert_agrees(runs.prevalence[:, step], theory.prevalence[step])
    if disease == "SIR":
        assert_agrees(runs.recovered[:, -1], theory.recovered[-1])


def test_mean_field_follows_the_papers_class_equation_when_probabilities_are_small():
    a = LAW.sample(3000, seed=7)
    model = ew.ActivityDriven(a, 3, 5e-4, 2e-6)  # the two differ by terms of order βx
    p = np.full(3000, 0.1)
    for _ in range(25_000):
        p += -2e-6 * p + 5e-4 * 3 * (1 - p) * (a * p.mean() + a @ p / 3000)
    assert p.mean() > 0.12
    assert model.mean_field(25_000, 0.1).prevalence[-1] == pytest.approx(p.mean(), rel=2e-4)


def test_mean_field_grows_at_the_growth_rate():
    model = ew.ActivityDriven(np.append(LAW.typical(5000), 0), 3, 0.3, 0.01)
    curve = model.mean_field(1000, initial=1e-20).prevalence
    assert math.log(curve[-1] / curve[-2]) == pytest.approx(model.growth_rate(), rel=1e-3)


def test_mean_field_starts_from_the_listed_nodes():
    model = ew.ActivityDriven([0.9] + [0.01] * 99, 1, 0.5, 0.1)
    hub, other = (model.mean_field(1, initial=[node]).prevalence for node in (0, 1))
    assert hub[0] == other[0] == pytest.approx(0.01)
    assert hub[1] > 0.013 > 0.01 > other[1]


def test_mean_field_can_be_cancelled():
    stop = Stop()
    stop.set()
    with supervised(stop), pytest.raises(Cancelled):
        ew.ActivityDriven([0.5, 0.5], 1, 0.5, 0.1).mean_field(10)


@pytest.mark.parametrize(
    ("changes", "growth", "threshold", "last"),
    [
        ({"infection": 0, "recovery": 1}, -math.inf, 0.5, 0),
        ({"infection": 1, "recovery": 0}, math.log(3), 0, 1),
        ({"activity": [0] * 4, "recovery": 0}, 0, math.inf, 0.5),
        ({"immune": [True] * 4}, math.log(0.5), math.inf, 0),
    ],
)
def test_degenerate_settings_give_their_limits(changes, growth, threshold, last):
    model = ew.ActivityDriven([1] * 4, 1, 0.5, 0.5).replace(**changes)
    assert (model.growth_rate(), model.threshold()) == pytest.approx((growth, threshold))
    assert model.simulate(100, initial=0.5, seed=8).mean[-1] == last
    assert model.mean_field(100, initial=0.5).prevalence[-1] == pytest.approx(last)


def test_it_is_a_value_that_keeps_its_own_copy_of_the_mask():
    mask = np.array([True, False, False])
    model = ew.ActivityDriven([0.1, 0.2, 0.3], 1, 0.5, 0.1, mask, "SIR")
    mask[1] = True
    assert model.immune.tolist() == [True, False, False]
    assert pickle.loads(pickle.dumps(model)) == model
    assert model.replace(immune={2: False, 1: False, 0: True}) == model


@pytest.mark.parametrize(
    "changes",
    [
        {"activity": [0.5, 1.5, 0.1]},
        {"activity": [0.5]},
        {"m": 3},
        {"m": 1.5},
        {"infection": 1.2},
        {"recovery": -0.1},
        {"immune": [0, 1, 2]},
        {"immune": [True]},
        {"immune": [[True], [True, False]]},
        {"disease": "SEIR"},
    ],
)
def test_bad_input_is_named(changes):
    with pytest.raises(ew.InputError, match=f"^{next(iter(changes))} "):
        ew.ActivityDriven([0.1, 0.2, 0.3], 1, 0.5, 0.1).replace(**changes)
