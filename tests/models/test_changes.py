"""What holds for every run: the past never changes, nodes are conserved, cases have a source."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import epiwidgets as ew
from epiwidgets.models import _eras, base
from tests.exact import assert_agrees

CLUB = nx.karate_club_graph()
ACTIVITY = np.linspace(0.1, 0.9, 34)
ANY_DISEASE = [
    ew.Static(CLUB, 0.2, 0.3, immune={5}, weight="weight"),
    ew.Switching.karate(3, 0.3),
    ew.Switching([CLUB, nx.cycle_graph(34)], [[0, 1], [2, 0]], 0.5, 0.3),
    ew.EdgeMarkov.karate(3, 0.3),
    ew.LinkCutting.karate(0.6, 0.3),
    ew.ActivityDriven(ACTIVITY, 2, 0.3, 0.2, immune={5}),
    ew.Distancing(ACTIVITY, 2, 0.4, 0.2, 0.9, 0.8),
    ew.Replay(ew.Contacts(range(78), list(CLUB.edges)), 20, 0.8, 0.2, immune={5}),
]
REWIRING = ew.Rewiring(34, 4, 0.6, 0.3, 0.2, 0.3, 0.2, 2)
CLASSES = ew.ActivityClasses([0.5, 2], [0.5, 0.5], 0.5, 0.3, n=34)


def each(models):
    return pytest.mark.parametrize("model", models, ids=lambda model: type(model).__name__)


diseases = st.builds(
    ew.Disease, st.sampled_from([0, 3]), st.sampled_from([0, 2, math.inf]), st.integers(1, 3)
)
seeds = st.integers(0, 10**6)
quick = settings(max_examples=12, deadline=None)


def carrying(model, disease):
    return model.replace(disease=disease) if hasattr(model, "disease") else model


def film(model, duration, seed, changes=None):
    """Recorded at every whole time."""
    points = {} if model._in_steps else {"points": duration + 1}
    return model.history(duration, [0, 33], seed, changes=changes, **points)


def action(model):
    has_immune = "immune" in model._arguments()
    more = {"immune": set(range(0, 34, 3))} if has_immune else {}
    return model.replace(infection=model.infection / 3, **more)


def assert_same_before(time, one, other):
    for name in ("infected", "immune", "exposed"):
        if getattr(one, name) is not None:
            np.testing.assert_array_equal(getattr(one, name)[:time], getattr(other, name)[:time])
    np.testing.assert_array_equal(one.infected[time], other.infected[time])
    for step in range(time):
        np.testing.assert_array_equal(one.links[step], other.links[step])
    ours, theirs = (t[t.time < time] for t in (one.transmissions, other.transmissions))
    assert ours.to_numpy().tolist() == theirs.to_numpy().tolist()


@each([*ANY_DISEASE, REWIRING])
@quick
@given(diseases, seeds, st.integers(1, 6), st.integers(1, 6))
def test_neither_a_later_change_nor_a_later_end_alters_the_past(model, disease, seed, first, gap):
    model = carrying(model, disease)
    acted, second = {first: action(model)}, first + gap
    whole = film(model, 14, seed, acted | {second: model})
    assert_same_before(first, whole, film(model, 14, seed))
    assert_same_before(first, whole, film(model, first, seed))
    assert_same_before(second, whole, film(model, 14, seed, acted))
    assert_same_before(second, whole, film(model, second, seed, acted))


@each([*ANY_DISEASE, REWIRING])
@quick
@given(diseases, seeds)
def test_a_history_is_the_first_run_and_its_nodes_are_conserved(model, disease, seed):
    model = carrying(model, disease)
    changes = {5: action(model)}
    history = film(model, 12, seed, changes)
    points = {} if model._in_steps else {"points": 121}  # recording more often changes nothing
    runs = model.simulate(12, 1, [0, 33], seed, changes=changes, **points)
    every = slice(None, None, 10 if points else 1)
    np.testing.assert_array_equal(runs.prevalence[0, every], history.prevalence)
    exposed = np.zeros_like(history.infected) if history.exposed is None else history.exposed
    assert (history.infected.astype(int) + exposed + history.immune).max() <= 1
    if runs.exposed is not None:
        np.testing.assert_array_equal(runs.exposed[0, every], exposed.mean(axis=1))
    targets = history.transmissions.target
    assert runs.cases.tolist() == [len(targets)]
    assert set(np.flatnonzero(runs.risk)) == {0, 33, *targets}
    if model._illness.immunity == math.inf:
        ever = runs.prevalence + runs.recovered + (0 if runs.exposed is None else runs.exposed)
        assert 34 * ever[0, -1] == pytest.approx(2 + len(targets))
        assert targets.is_unique


@each([*ANY_DISEASE, REWIRING])
@settings(max_examples=4, deadline=None)
@given(diseases, seeds)
def test_each_transmission_uses_a_present_link_from_an_infectious_node(model, disease, seed):
    model = carrying(model, disease)
    later = action(model)
    points = {} if model._in_steps else {"points": 6001}
    history = model.history(6, [0, 33], seed, changes={3: later}, **points)
    assert history.transmissions.time.is_monotonic_increasing
    unseen = 0
    for time, source, target in history.transmissions.itertuples(index=False):
        frame = np.searchsorted(history.time, time, "right") - 1
        frames = [frame] if model._in_steps else [frame, frame + 1]
        pairs = {frozenset(pair) for each in frames for pair in history.links[each].tolist()}
        unseen += not (history.infected[frames, source].any() and {source, target} in pairs)
        assert time < 3 or later.immune is None or not later.immune[target]
    assert unseen == 0


def test_of_several_infectious_contacts_each_is_as_likely_to_be_the_source():
    contacts = ew.Contacts([0] * 4, [("hub", leaf) for leaf in "abcd"])
    model = ew.Replay(contacts, 1, 1, 0)
    sources = [model.history(1, list("abc"), seed).transmissions.source[0] for seed in range(300)]
    assert set(sources) == set("abc")
    for leaf in "abc":
        assert_agrees([source == leaf for source in sources], 1 / 3)


@each([*ANY_DISEASE, REWIRING, CLASSES])
def test_a_change_that_changes_nothing_changes_no_law(model):
    model = carrying(model, ew.Disease(2, 3, 2))
    same = model.replace(infection=model.infection * (1 - 1e-12))  # an equal one would be skipped
    plain = model.simulate(8, 1500, [0, 33], seed=1)
    changed = model.simulate(8, 1500, [0, 33], seed=2, changes={0: same, 2: model, 5: same})
    assert_agrees(plain.cases - changed.cases, 0)
    assert_agrees(plain.prevalence[:, -1] - changed.prevalence[:, -1], 0)
    assert changed.risk[[0, 33]].tolist() == [1, 1]
    np.testing.assert_allclose(changed.risk, plain.risk, atol=4.5 * np.sqrt(0.5 / 1500))


@each([ANY_DISEASE[1], ANY_DISEASE[-1], REWIRING, CLASSES])
def test_neither_threads_nor_portions_alter_runs_with_changes(model, monkeypatch):
    def simulate(threads):
        return model.simulate(8, 50, 0.2, 1, threads=threads, changes={3: action(model)})

    one = simulate(1)
    monkeypatch.setattr(_eras, "_CARRIED_BYTES", 200)
    for other in (simulate(1), simulate(3)):
        for name in ("prevalence", "cases", "risk"):
            np.testing.assert_array_equal(getattr(one, name), getattr(other, name))


@each([REWIRING, CLASSES])
def test_the_models_that_stay_sis_obey_a_change(model):
    runs = model.simulate(4, 2000, 0.5, 1, points=5, changes={2: model.replace(infection=0)})
    assert_agrees(runs.prevalence[:, 4] - runs.prevalence[:, 2] * np.exp(-0.3 * 2), 0)
    np.testing.assert_array_equal(runs.cases, model.simulate(2, 2000, 0.5, 1).cases)


def test_risk_among_classes_is_that_of_the_same_rates_on_a_complete_graph():
    model = ew.ActivityClasses([0.5, 2], [0.5, 0.5], 0.8, 0.7, n=4)
    activity = np.repeat(model.activity, model.sizes)
    graph = ew.Static(np.add.outer(activity, activity) / 4, 0.8, 0.7, weight="weight")
    ours, theirs = (each.simulate(3, 40_000, [0], seed=1) for each in (model, graph))
    np.testing.assert_allclose(ours.risk, theirs.risk, atol=4 * np.sqrt(0.5 / 40_000))
    assert_agrees(ours.cases - theirs.cases, 0)


def test_a_node_made_immune_while_ill_finishes_its_illness():
    model = ew.Replay(ew.Contacts([0], [("a", "b")]), 1, 0, 0)
    changes = {1: model.replace(infection=1, recovery=1, immune={"a"})}
    history = model.history(4, ["a"], changes=changes)
    assert history.infected.tolist() == [[1, 0], [1, 0], [0, 1], [0, 0], [0, 0]]
    assert history.immune[:, 0].tolist() == [0, 0, 1, 1, 1]


def test_a_long_history_keeps_all_its_transmissions_up_to_a_limit(monkeypatch):
    model = ew.Static.karate(1, 1)
    whole = model.history(20, 0.5, seed=1)
    monkeypatch.setattr(base, "_FIRST_LOG", 10)
    again = pickle.loads(pickle.dumps(model.history(20, 0.5, seed=1)))
    assert again.transmissions.equals(whole.transmissions)
    monkeypatch.setattr(base, "_LONGEST_LOG", 20)
    with pytest.raises(ew.InputError, match="shorter duration"):
        _ = model.history(20, 0.5, seed=1).transmissions


def test_transmissions_name_nodes_of_any_kind():
    history = ew.Static(nx.grid_2d_graph(1, 2), 50, 0).history(1, [(0, 0)], seed=1)
    assert history.transmissions[["source", "target"]].to_numpy().tolist() == [[(0, 0), (0, 1)]]


STATIC, REPLAY = ANY_DISEASE[0], ANY_DISEASE[-1]


@pytest.mark.parametrize(
    ("model", "changes", "message"),
    [
        (STATIC, [(1, STATIC)], "must map each time"),
        (STATIC, {1: 0.5}, r"changes\[1\] must be another Static"),
        (STATIC, {1: ANY_DISEASE[1]}, "another Static"),
        (STATIC, {-1: STATIC}, "each time in changes.*-1"),
        (STATIC, {1: ew.Static(nx.path_graph(3), 1, 1)}, "needs the model's own"),
        (STATIC, {99: STATIC.replace(disease="SIR")}, "keeps its disease"),
        (REPLAY, {1.5: REPLAY}, r"in steps.*1\.5"),
        (CLASSES, {1: CLASSES.replace(shares=[0.2, 0.8])}, "keeps its class"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_changes_are_named(model, changes, message):
    with pytest.raises(ew.InputError, match=message):
        model.simulate(3, changes=changes)
