import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epiwidgets as ew
from tests.exact import assert_agrees

LAW = ew.PowerLaw(2.2, 0.001)
LARGE = ew.ActivityDriven(LAW.typical(100_000), 3, 0.5, 0.01).at_ratio(0.81)
SMALL = ew.ActivityDriven(ew.PowerLaw(2.2, 0.01).sample(200, seed=0), 2, 0.6, 0.05)
STRATEGIES = ["random", "targeted", "egocentric"]


def test_targeted_takes_the_most_active_and_breaks_ties_by_node_order():
    model = ew.ActivityDriven([0.2, 0.5, 0.2, 0.1, 0.2], 1, 0.5, 0.1)
    assert ew.immunize(model, "targeted", 0.55).immune.tolist() == [1, 1, 1, 0, 0]
    assert model.immune is None


def test_present_immunity_stays():
    model = ew.ActivityDriven([0.2, 0.5, 0.2, 0.1], 1, 0.5, 0.1, [False, False, False, True])
    assert ew.immunize(model, "targeted", 0.25).immune.tolist() == [0, 1, 0, 1]


def test_random_takes_an_exact_number_and_favors_nobody():
    masks = np.array([ew.immunize(SMALL, "random", 0.1, seed=seed).immune for seed in range(500)])
    assert set(masks.sum(axis=1)) == {20}
    assert_agrees(masks[:, SMALL.activity.argmax()], 0.1)


def test_on_a_replay_targeted_ranks_by_busy_steps_not_by_contacts():
    pairs = [("hub", 1), ("hub", 2), ("hub", 3), (1, "steady"), (2, "steady"), (3, "steady")]
    model = ew.Replay(ew.Contacts([0, 0, 0, 1, 2, 3], pairs), 1, 0.5, 0.1)
    assert model.nodes[ew.immunize(model, "targeted", 0.2).immune.argmax()] == "steady"


def test_on_a_replay_probes_watch_only_the_start():
    model = ew.Replay(ew.Contacts([0, 2], [(0, 1), (2, 3)]), 1, 0.5, 0.1)
    counts = [ew.immunize(model, "egocentric", 1.0, window).immune.sum() for window in range(5)]
    assert counts == [0, 2, 2, 4, 4]


def test_a_probe_names_one_node_and_favors_none_for_meeting_it_often():
    model = ew.Replay(ew.Contacts(range(10), [(0, 1)] * 9 + [(0, 2)]), 1, 0.5, 0.1)
    masks = np.array(
        [ew.immunize(model, "egocentric", 1.0, 10, seed).immune for seed in range(400)]
    )
    assert masks[:, 0].all()
    assert (masks[:, 1] != masks[:, 2]).all()
    assert_agrees(masks[:, 1], 0.5)


def unnamed_under_the_rule(a, m, probes, window):
    """Each node's chance that no probe names it, in a large population.

    A probe with K contacts besides this node names it with probability 1/(K + 1) = ∫ z^K dz.
    """
    z, weights = np.polynomial.legendre.leggauss(60)
    z, weights = (z + 1) / 2, weights / 2
    calls = 1 + a[:, None] * (z**m - 1)
    called = np.exp(window * m * a.mean() * (z - 1))
    by_called = weights @ ((calls**window).mean(axis=0) * called)
    by_caller = weights @ (a @ calls ** (window - 1) / a.sum() * z ** (m - 1) * called)
    outgoing = (1 - a + a * (1 - probes * by_called) ** m) ** window
    return outgoing * math.exp(-window * m * a.mean() * probes * by_caller)


@pytest.mark.parametrize(("window", "rule"), [(10, 0.0074), (100, 0.034)])
def test_the_egocentric_rule_matches_its_own_theory_and_falls_short_of_the_formula(window, rule):
    masks = [ew.immunize(LARGE, "egocentric", 0.05, window, seed).immune for seed in range(10)]
    immunized = np.mean(masks, axis=1)
    assert_agrees(immunized, 1 - unnamed_under_the_rule(LARGE.activity, 3, 0.05, window).mean())
    assert immunized.mean() == pytest.approx(rule, rel=0.05)
    assert immunized.max() < ew.ImmunizationTheory(LAW, 3).immunized("egocentric", 0.05, window)


@given(st.sampled_from(STRATEGIES), st.floats(0, 1), st.floats(0, 1), st.integers(0, 100))
def test_with_one_seed_a_larger_fraction_immunizes_the_same_nodes_and_more(name, a, b, seed):
    fewer, more = (ew.immunize(SMALL, name, share, 20, seed) for share in sorted([a, b]))
    assert (fewer.immune <= more.immune).all()
    assert fewer.growth_rate() >= more.growth_rate()


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("replayed", [False, True])
def test_critical_fraction_matches_adding_one_node_at_a_time(strategy, replayed):
    model = SMALL
    if replayed:
        rng = np.random.default_rng(1)
        pairs = (200 * rng.random((600, 2)) ** 2).astype(int)
        model = ew.Replay(ew.Contacts(rng.integers(20, size=600), pairs, range(200)), 1, 0.2, 0.1)
    tried = (ew.immunize(model, strategy, count / 200, 20, seed=3) for count in range(201))
    first = next(protected for protected in tried if protected.growth_rate() < 0)
    assert ew.critical_fraction(model, strategy, 20, seed=3) == first.immune.mean() > 0


def test_critical_fractions_of_a_large_population_approach_the_formulas():
    assert ew.critical_fraction(LARGE, "targeted") == pytest.approx(0.00391078, abs=1e-5)
    assert_agrees([ew.critical_fraction(LARGE, "random", seed=s) for s in range(12)], 0.535110)


@pytest.mark.parametrize("doses", [0, 1, 30])
def test_the_probes_needed_for_a_number_of_doses(doses):
    probes = ew.probes_needed(SMALL, doses / 200, 20, seed=1)
    assert ew.immunize(SMALL, "egocentric", probes, 20, seed=1).immune.sum() == doses
    if doses:
        one_fewer = ew.immunize(SMALL, "egocentric", probes - 1 / 200, 20, seed=1)
        assert one_fewer.immune.sum() == doses - 1


def test_no_number_of_probes_names_more_than_the_hub_and_one_leaf_of_a_star():
    contacts = ew.Contacts([0] * 9, [(0, leaf) for leaf in range(1, 10)])
    star = ew.Replay(contacts, 1, 0.5, 0.1)
    assert ew.probes_needed(star, 0.1, window=1, seed=1) == 0.1
    assert 0.2 <= ew.probes_needed(star, 0.2, window=1, seed=1) <= 1
    assert math.isnan(ew.probes_needed(star, 0.3, window=1, seed=1))


@pytest.mark.parametrize(
    ("name", "value"), [("model", "flu"), ("fraction", 50), ("window", None), ("window", -1)]
)
def test_probes_needed_names_a_bad_argument(name, value):
    with pytest.raises(ew.InputError, match=name):
        ew.probes_needed(**{"model": SMALL, "fraction": 0.1, "window": 5, name: value})


def test_the_new_model_is_the_value_that_replace_gives():
    protected = ew.immunize(SMALL, "random", 0.1, seed=1)
    assert protected == SMALL.replace(immune=protected.immune)
    assert not protected.immune.flags.writeable


def test_critical_fraction_at_the_extremes():
    assert ew.critical_fraction(SMALL.replace(infection=0.01), "random") == 0
    assert math.isnan(ew.critical_fraction(SMALL, "egocentric", window=0))
    assert math.isnan(ew.critical_fraction(SMALL.replace(recovery=0), "targeted"))


def test_critical_fraction_does_not_count_those_already_immune():
    needed = ew.critical_fraction(SMALL, "targeted")
    started = ew.immunize(SMALL, "targeted", 0.005)
    assert ew.critical_fraction(started, "targeted") == pytest.approx(needed - 0.005)


def test_immunizing_does_not_load_the_optimizer():
    code = "import sys, epiwidgets as ew; ew.immunize, ew.ImmunizationTheory; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "epiwidgets.control.immunization" in loaded
    assert "cvxpy" not in loaded


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SMALL, "hubs", 0.1), "strategy must be one of"),
        ((SMALL, "random", 10), "fraction"),
        ((SMALL, "egocentric", 0.1), "window=10"),
        ((SMALL, "egocentric", 0.1, 2.5), "window"),
        ((LARGE, "egocentric", 0.1, 10**6), "fewer steps"),
        ((ew.ActivityClasses.flu(), "random", 0.1), "ActivityDriven or Replay"),
    ],
)
def test_bad_input_is_explained(arguments, message):
    with pytest.raises(ew.InputError, match=message):
        ew.immunize(*arguments)
