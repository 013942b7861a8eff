"""The model as a value, its simulation, and its step model."""

import math
import pickle

import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.models._running import Cancelled, Stop, supervised
from tests.exact import assert_agrees, assert_risks_and_cases, changed, expected_value

FLU, TWITTER = ew.ActivityClasses.flu(), ew.ActivityClasses.twitter()
TINY = ew.ActivityClasses([0.3, 4, 9, 0, 1.5], [0.4, 0.2, 0, 0.2, 0.2], 0.7, 0.5, n=5)
TINY_ACTIVITY = [0.3, 0.3, 4, 0, 1.5]


def node_moves(sick, infection=0.7, recovery=0.5):
    """The paper's rules, node by node: each caller picks one of all five, itself included."""
    for caller, activity in enumerate(TINY_ACTIVITY):
        if sick[caller]:
            yield changed(sick, caller, 0), recovery
        for called in range(5):
            if sick[caller] != sick[called]:
                catcher = called if sick[caller] else caller
                yield changed(sick, catcher, 1), activity * infection / 5


@pytest.mark.parametrize(
    ("initial", "starts"),
    [
        ([2], [{2}]),
        ([0, 3], [{0, 3}]),
        (0.4, [{i, j} for i in range(5) for j in range(i)]),
        (1.0, [set(range(5))]),
    ],
)
def test_simulation_matches_the_exact_chain_of_nodes(initial, starts):
    law = {tuple(int(node in start) for node in range(5)): 1 / len(starts) for start in starts}
    runs = TINY.simulate(3, runs=40_000, initial=initial, seed=1, points=4)
    for time in (0, 1, 3):
        seen = runs.prevalence[:, time]
        assert_agrees(seen, expected_value(law, node_moves, np.mean, time))
        assert_agrees(seen == 0, expected_value(law, node_moves, lambda s: not any(s), time))


@pytest.mark.parametrize("first", [0, 2])  # node 0 shares its class with node 1
def test_cases_and_risks_over_a_change_match_the_exact_chain_of_nodes(first):
    def moves(*rates):
        return lambda state: [((sick,), rate) for sick, rate in node_moves(*state, *rates)]

    later = {1.2: TINY.replace(infection=0.3, recovery=1)}
    runs = TINY.simulate(3, 40_000, [first], seed=1, points=4, changes=later)
    start = {(changed((0,) * 5, first, 1),): 1}
    assert_risks_and_cases(runs, start, [(moves(), 1.2), (moves(0.3, 1), 1.8)])


def test_twitter_at_full_size_follows_the_equations():
    run = TWITTER.simulate(30, seed=1)
    assert abs(run.mean - TWITTER.mean_field(30).prevalence).max() < 0.01


def test_scatter_falls_with_the_square_root_of_n():
    small, large = (
        FLU.replace(n=n).simulate(20, runs=300, initial=0.1, seed=2).prevalence[:, -1].std()
        for n in (500, 8000)
    )
    assert small / large == pytest.approx(4, rel=0.2)


def test_one_seed_gives_one_result_on_any_number_of_threads():
    one, two = (FLU.replace(n=500).simulate(30, runs=9, seed=3, threads=k) for k in (1, 2))
    assert np.array_equal(one.prevalence, two.prevalence)
    assert len(np.unique(one.prevalence, axis=0)) == 9


def test_an_endless_run_can_be_stopped():
    stop = Stop()
    stop.set()
    with supervised(stop), pytest.raises(Cancelled):
        TWITTER.simulate(1e9)


@pytest.mark.parametrize(
    ("changes", "initial", "last"),
    [
        ({}, 0.0, 0),
        ({"recovery": 0}, 0.01, 1),
        ({"recovery": 0}, 1.0, 1),
        ({"infection": 0}, 1.0, 0),
        ({"infection": 0, "recovery": 0}, 0.25, 0.25),
        ({"activity": np.zeros(59)}, 0.5, 0),
        ({"n": 1, "infection": 0}, 0.5, 0),
    ],
)
def test_degenerate_settings_reach_their_limit(changes, initial, last):
    model = FLU.replace(n=200).replace(**changes)
    assert model.simulate(500, runs=3, initial=initial, seed=1).mean[-1] == last
    assert model.mean_field(500, initial).prevalence[-1] == pytest.approx(last, abs=1e-8)


def test_rounding_keeps_the_total_and_the_rare_classes():
    for n in (1, 7, 300, 30_896):
        sizes = FLU.replace(n=n).sizes
        assert sizes.sum() == n
        assert abs(sizes - n * FLU.shares).max() < 1
    sizes = FLU.replace(n=300).sizes
    assert sizes @ FLU.activity**2 / 300 == pytest.approx(FLU.moment(2), rel=0.1)


def test_it_is_a_value():
    assert pickle.loads(pickle.dumps(FLU)) == FLU != TWITTER
    assert hash(FLU.replace(n=FLU.n)) == hash(FLU)
    assert len(repr(FLU)) < 150


def test_the_step_model_makes_as_many_contacts():
    steps = FLU.step_model(0.5)
    assert steps.m == 3
    assert steps.m * steps.activity.sum() == pytest.approx(0.5 * FLU.sizes @ FLU.activity)
    assert (steps.infection, steps.recovery) == (0.43, pytest.approx(1 - math.exp(-0.069)))
    assert FLU.step_model(0.5, m=6).activity == pytest.approx(steps.activity / 2)


def test_the_step_model_closes_in_as_the_step_shrinks():
    def gap(step):
        runs = FLU.step_model(step).simulate(round(40 / step), runs=8, initial=0.05, seed=4)
        theory = FLU.mean_field(40, 0.05, points=len(runs.time))
        return abs(runs.mean - theory.prevalence).max()

    assert gap(2) > 0.03
    assert gap(0.1) < 0.006


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ew.ActivityClasses([1, 2], [1], 0.1, 0.1), "shares has 1 values"),
        (lambda: ew.ActivityClasses([1, 2], [3, 1], 0.1, 0.1), "add up to 1, not 4"),
        (lambda: ew.ActivityClasses([1, -2], [0.5, 0.5], 0.1, 0.1), r"activity\[1\] is -2"),
        (lambda: ew.ActivityClasses(np.ones(2000), np.ones(2000), 0.1, 0.1), "number of classes"),
        (lambda: FLU.replace(infection=1.5), "infection"),
        (lambda: FLU.replace(recovery=math.nan), "recovery"),
        (lambda: FLU.replace(n=0), "n must"),
        (lambda: FLU.replace(n=1e9).simulate(1), "number of nodes"),
        (lambda: FLU.replace(n=1e9).step_model(), "number of nodes"),
        (lambda: FLU.mean_field(10, initial=5), "ambiguous"),
        (lambda: FLU.mean_field(-1), "duration"),
        (lambda: FLU.transient_bounds(10, 1.5), "initial"),
        (lambda: FLU.moment_equations(10, order=60), "order"),
        (lambda: FLU.replace(activity=FLU.activity * 1e9).moment_equations(1), "order of at most"),
        (lambda: FLU.step_model(0), "step"),
        (lambda: FLU.step_model(1, m=2), "from 6"),
        (lambda: TINY.step_model(10), "shorten the step"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ew.InputError, match=message):
        call()
