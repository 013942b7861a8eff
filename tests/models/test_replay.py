import itertools
import math
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

import epiwidgets as ew
from tests import real_files
from tests.exact import assert_agrees

STEPS = [[(0, 1), (1, 2), (0, 3)], [], [(2, 3), (0, 2)]]


def replay(steps, infection, recovery, immune=None, n=None):
    rows = [(time, pair) for time, pairs in enumerate(steps) for pair in pairs]
    times, pairs = zip(*rows, strict=True)
    contacts = ew.Contacts(times, pairs, range(n or np.max(pairs) + 1))
    return ew.Replay(contacts, 1, infection, recovery, immune)


def dense_growth(steps, infection, recovery, immune):
    n = len(immune)
    product = np.diag(1.0 * ~immune)
    for pairs in steps:
        adjacency = np.zeros((n, n))
        for i, j in pairs:
            adjacency[i, j] = adjacency[j, i] = 1
        product = (np.diag(1 - recovery) + (infection * ~immune)[:, None] * adjacency) @ product
    # Block by block, since rounding splits the repeated eigenvalues of a reducible matrix.
    count, block = connected_components(product > 0, connection="strong")
    blocks = (product[np.ix_(block == k, block == k)] for k in range(count))
    radius = max(np.abs(np.linalg.eigvals(part)).max() for part in blocks)
    return math.log(radius) / len(steps) if radius else -math.inf


def exact_law(infection, recovery, immune, start, duration):
    law = {start: 1.0}
    for step in range(duration):
        following = Counter()
        for state, chance in law.items():
            exposures = np.zeros(4)
            for i, j in STEPS[step % len(STEPS)]:
                exposures[[i, j]] += state[j], state[i]
            ill = np.where(state, 1 - recovery, (1 - (1 - infection) ** exposures) * ~immune)
            for target in itertools.product((0, 1), repeat=4):
                following[target] += chance * np.where(target, ill, 1 - ill).prod()
        law = following
    return law


@pytest.mark.parametrize(
    ("infection", "recovery", "immune"),
    [
        (0.6, 0.2, [False] * 4),
        (0.6, 0.2, [False, False, True, False]),
        ([0.1, 0.9, 0.5, 0.3], [0.3, 0.05, 0.6, 0.1], [False] * 4),
        ([1, 0.9, 0.5, 0], [0.3, 0, 1, 0.1], [False] * 4),
    ],
    ids=["uniform", "immune", "by node", "extremes"],
)
def test_simulation_matches_the_exact_chain_over_several_periods(infection, recovery, immune):
    runs = replay(STEPS, infection, recovery, immune).simulate(7, 100_000, initial=[0], seed=1)
    law = exact_law(np.array(infection), np.array(recovery), np.array(immune), (1, 0, 0, 0), 7)
    for count in range(5):
        exact = sum(chance for state, chance in law.items() if sum(state) == count)
        assert_agrees(runs.prevalence[:, -1] == count / 4, exact)


def test_history_shows_that_order_matters_and_that_the_recording_repeats():
    history = replay([[(1, 2)], [(0, 1)]], 1, 0).history(3, initial=[0], seed=0)
    assert history.infected.sum(axis=1).tolist() == [1, 1, 2, 3]
    assert [links.tolist() for links in history.links] == [[[1, 2]], [[0, 1]]] * 2
    assert len(replay(STEPS, 1, 0).history(1, initial=[0]).links[1]) == 0


def test_a_pair_counts_once_in_a_step():
    contacts = ew.Contacts([0, 3, 7], [("a", "b"), ("b", "a"), ("a", "b")])
    model = ew.Replay(contacts, 10, 0.5, 0.25)
    assert (model.period, model.mean_degree) == (1, 1)
    assert (model.threshold(), model.critical_ratio()) == pytest.approx((0.25, 1))


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.sampled_from([1e-5, 0.1, 0.9, 1, None]), st.integers(1, 6))
def test_growth_rate_matches_the_dense_product(seed, recovery, period):
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 9)
    pairs = list(itertools.combinations(range(n), 2))
    steps = [rng.choice(pairs, rng.integers(1, n)).tolist() for _ in range(period)]
    immune = np.append(False, rng.random(n - 1) < 0.15)
    infection = rng.random(n) * (rng.random(n) < 0.9) * (recovery or 1)
    recovery = np.full(n, recovery or rng.choice([0, 0.3, 0.5, 1, 1], n), float)
    model = replay(steps, infection, recovery, immune, n)
    exact = dense_growth(steps, infection, recovery, immune)
    assert model.growth_rate() == pytest.approx(exact, rel=1e-8, abs=1e-11)
    if 0 < (threshold := model.threshold()) < math.inf:
        assert dense_growth(steps, threshold, recovery, immune) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("recovery", [1e-4, 0.5, 1])
def test_a_long_path_whose_leading_eigenvalues_nearly_tie(recovery):
    model = replay([[(node, node + 1) for node in range(149)]], 0.5, recovery)
    assert model.threshold() == pytest.approx(recovery / (2 * math.cos(math.pi / 151)), rel=1e-7)


def test_two_separate_groups_that_nearly_tie():
    model = replay([[(0, 1), (2, 3)]], [0.5, 0.5, 0.500001, 0.500001], 0.2)
    assert model.growth_rate() == pytest.approx(math.log(1.300001), rel=1e-10)


def test_groups_that_drift_further_apart_than_floats_can_span():
    # The first pair gains 1.5^6000 and then loses 0.5^3000, while the second does the reverse.
    model = replay([[(0, 1)]] * 3000 + [[(2, 3)]] * 6000, 1, 0.5)
    assert model.growth_rate() == pytest.approx((2 * math.log(1.5) + math.log(0.5)) / 3)
    assert model.threshold() == pytest.approx(math.sqrt(2) - 0.5)


def test_a_threshold_far_above_one():
    model = replay([[(0, 1)]] + [[]] * 98 + [[(0, 1)]], 0.5, 0.5)
    assert model.threshold() == pytest.approx(2.0**49, rel=1e-9)
    assert replay([[(0, 1)]] + [[]] * 5000 + [[(0, 1)]], 0.5, 0.5).threshold() == math.inf


@pytest.mark.parametrize(
    ("changes", "growth", "threshold"),
    [
        ({"recovery": 1}, -math.inf, math.inf),  # nobody stays ill through the empty step
        ({"recovery": 0, "infection": 0}, 0, 0),
        ({"immune": [True] * 4}, math.log(0.5), math.inf),
        ({"immune": [True, False, True, False]}, math.log(0.5), math.inf),
        (
            {"immune": [True, False, True, False], "recovery": [0, 0.5, 0, 1]},
            -math.log(2),
            math.inf,
        ),
    ],
)
def test_degenerate_settings_give_their_limits(changes, growth, threshold):
    model = replay(STEPS, 0.5, 0.5).replace(**changes)
    assert (model.growth_rate(), model.threshold()) == pytest.approx((growth, threshold))


def test_the_growth_rate_bounds_the_exact_decay():
    rates = np.array(0.3), np.array(0.4), np.zeros(4, bool)
    early, late = (
        sum(p * sum(state) for state, p in exact_law(*rates, (1, 1, 1, 1), steps).items())
        for steps in (30, 33)
    )
    assert math.log(late / early) / 3 < replay(STEPS, 0.3, 0.4).growth_rate() < 0


def test_on_the_messages_the_threshold_matches_a_plain_power_iteration():
    model = ew.Replay(ew.datasets.messages(), 86_400, 0.5, 0.05)
    threshold, (starts, pairs) = model.threshold(), model.contacts.binned(86_400)
    chance = np.ones(len(model.nodes))
    for _ in range(30):
        chance /= chance.sum()
        for today in np.split(pairs, starts[1:-1]):
            met = np.bincount(today.ravel(), chance[today[:, ::-1].ravel()], len(chance))
            chance = 0.95 * chance + threshold * met
    assert chance.sum() == pytest.approx(1, rel=1e-7)


@real_files.needed
@pytest.mark.parametrize(
    ("name", "period", "thresholds"),
    [
        ("workplace_InVS_tij.dat.zip", 275, [0.0333026, 0.333426]),
        ("hospital_lyon_contacts.dat.gz", 97, [0.00467200, 0.0428020]),
    ],
)
def test_thresholds_of_real_recordings(name, period, thresholds):
    model = ew.Replay(ew.read_contacts(real_files.FOLDER / name), 3600, 0.1, 0.1)
    assert model.period == period
    found = [model.replace(recovery=recovery).threshold() for recovery in (0.01, 0.1)]
    assert found == pytest.approx(thresholds, rel=2e-6)


def test_it_is_a_value_whose_rates_can_be_given_by_name():
    contacts = ew.Contacts([0, 5], [("Bo", "Ann"), ("Bo", "Cy")])
    model = ew.Replay(contacts, 5, {"Cy": 0.3, "Ann": 0.1, "Bo": 0.2}, 0.1)
    assert model.infection.tolist() == [0.1, 0.2, 0.3]
    assert model.activity.tolist() == [0.5, 1, 0.5]
    assert pickle.loads(pickle.dumps(model)) == model != model.replace(step=10)


@pytest.mark.parametrize(
    "changes",
    [
        {"contacts": "contacts.csv"},
        {"step": 0},
        {"step": 1e-9},
        {"infection": 1.5},
        {"recovery": [0.1, 0.2]},
        {"immune": [1]},
    ],
)
def test_bad_input_is_named(changes):
    with pytest.raises(ew.InputError, match=next(iter(changes))):
        replay(STEPS, 0.5, 0.5).replace(**changes)
