"""Each kernel against the chain on all joint states, with stages, weights and a change together."""

import itertools
import math
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import epiwidgets as ew
from epiwidgets.models._on_graphs import tables
from tests import joint_chain
from tests.exact import changed

WEIGHTS = {(0, 1): 2, (1, 2): 1, (0, 2): 0.5, (2, 3): 1}
STEPS = [{(0, 1)}, {(1, 2), (0, 2)}, set(), {(2, 3)}]
PATH = [(0, 1), (1, 2)]
SEIRS, STAGED = ew.Disease(2, 4), ew.Disease(2, math.inf, 2)
DISEASES = pytest.mark.parametrize(
    "disease", ["SIS", "SIR", ew.Disease(2, 3, 2), ew.Disease(stages=2)], ids=str
)
RUNS = 40_000


def weighted(weights):
    graph = nx.empty_graph(4)
    graph.add_weighted_edges_from((*link, weight) for link, weight in weights.items())
    return graph


def static(disease):
    return ew.Static(weighted(WEIGHTS), 0.8, 1, disease=disease, weight="weight")


def recorded(steps):
    rows = [(step, pair) for step, pairs in enumerate(steps) for pair in pairs]
    return ew.Contacts(*zip(*rows, strict=True), nodes=range(4))


def replay(disease):
    return ew.Replay(recorded(STEPS), 1, 0.7, 0.2, disease=disease)


def steady(weights):
    return SimpleNamespace(start={0: 1}, present=lambda _: weights, moves=lambda *_: ())


def going_on(links):
    return SimpleNamespace(**vars(links) | {"start": None})


REFERENCE = [
    (static("SIR"), 0, 0.049112, 0.521342, 1.281819, 1.026409),
    (static(SEIRS), 0.107077, 0.071026, 0.239295, 1.177345, 0.287162),
    (static(STAGED), 0.115288, 0.080051, 0.365034, 1.241493, 0.288250),
    (replay("SIR"), 0, 0.148059, 0.654463, 2.210090, 0.093036),
    (replay(SEIRS), 0.092776, 0.236581, 0.203835, 2.472064, 0.099563),
    (replay(STAGED), 0.008779, 0.230996, 0.539137, 2.115646, 0.134968),
]


@pytest.mark.parametrize("row", REFERENCE, ids=lambda r: f"{type(r[0]).__name__}-{r[0].disease}")
def test_reference_values(row):
    model, *expected, growth = row
    if isinstance(model, ew.Static):
        duration, exact = 3, joint_chain.in_continuous_time([(0, model, steady(WEIGHTS))], [0], 3)
        assert model.threshold() == pytest.approx(0.394787, abs=1e-6)
    else:
        duration = 10
        exact = joint_chain.in_steps({0: model}, lambda _, t, __: [(STEPS[t % 4], 1)], [0], 10)
    found = [exact[name] for name in ("exposed", "prevalence", "recovered", "cases")]
    assert found == pytest.approx(expected, abs=1e-6)
    assert model.growth_rate() == pytest.approx(growth, abs=1e-6)
    joint_chain.assert_runs_agree(model.simulate(duration, RUNS, [0], seed=1), exact)


def test_reference_values_with_a_change():
    model = static("SIR")
    later = model.replace(infection=0.2, immune={3})
    eras = [(0, model, steady(WEIGHTS)), (1, later, steady(WEIGHTS))]
    exact = joint_chain.in_continuous_time(eras, [0], 3)
    found = [exact[name] for name in ("prevalence", "recovered", "cases")]
    assert found == pytest.approx([0.035869, 0.484072, 1.079762], abs=1e-6)
    joint_chain.assert_runs_agree(model.simulate(3, RUNS, [0], 1, changes={1: later}), exact)


@DISEASES
@pytest.mark.parametrize("copies", [1, 6_000], ids=["alone", "in a crowd"])
def test_static_with_weights_and_changes_between_recorded_times(disease, copies):
    others = {(0, 1): 0.3, (0, 3): 3, (1, 2): 1, (0, 2): 1}

    def models(copies):
        def graph(weights):
            return nx.disjoint_union_all([weighted(weights)] * copies)

        rates = np.tile([[0.8, 2, 1.2, 0.5], [1, 0.4, 0.7, 2]], copies)
        first = ew.Static(graph(WEIGHTS), *rates, disease=disease, weight="weight")
        second = first.replace(immune=np.tile([False, True, False, False], copies), recovery=0.5)
        return first, second, first.replace(graph=graph(others))

    links = steady(WEIGHTS), steady(WEIGHTS), steady(others)
    eras = list(zip((0, 0.7, 1.3), models(1), links, strict=True))
    exact = joint_chain.in_continuous_time(eras, [0], 2.5)
    first, second, third = models(copies)
    runs = first.simulate(
        2.5, max(RUNS // copies, 30), range(0, 4 * copies, 4), 1, points=2,
        changes={1.3: third, 0.7: second},
    )  # fmt: skip
    joint_chain.assert_runs_agree(runs, exact, copies)


def test_drawing_blindly_and_from_lists_take_turns_without_changing_the_law(monkeypatch):
    """Long enough for many rounds, at a level where the kernel keeps switching between the two."""

    def runs():
        model = ew.Static(nx.karate_club_graph(), 0.3, 1, disease=ew.Disease(0.1, 0.2))
        return model.simulate(25, 4_000, 0.3, seed=1, points=2)

    mixed = runs()
    monkeypatch.setattr(tables, "_MOST_BLIND", 0)
    listed = runs()
    assert (mixed.cases != listed.cases).any()
    for one, other in ((mixed.cases, listed.cases), (mixed.prevalence, listed.prevalence)):
        error = np.sqrt((one.var(axis=0) + other.var(axis=0)) / len(one))
        assert np.all(abs(one.mean(axis=0) - other.mean(axis=0)) <= 4 * error + 1e-12)


def chains(processes, present):
    """Links that follow independent chains. `present` takes a tuple of their states."""

    def moves(states, _):
        for index, (state, rates) in enumerate(zip(states, processes, strict=True)):
            for target in np.flatnonzero(rates[state]):
                yield changed(states, index, target), rates[state][target]

    def law(rates):
        generator = np.array(rates) - np.diag(np.sum(rates, axis=1))
        equations = np.vstack([generator.T, np.ones(len(rates))])
        return np.linalg.lstsq(equations, np.eye(len(rates) + 1)[-1])[0]

    joint = itertools.product(*(enumerate(law(rates)) for rates in processes))
    start = {tuple(s for s, _ in each): math.prod(p for _, p in each) for each in joint}
    return SimpleNamespace(start=start, moves=moves, present=lambda s: dict.fromkeys(present(s), 1))


def path(links=PATH):
    graph = nx.empty_graph(3)
    graph.add_edges_from(links)
    return graph


TWO, THREE = [[0, 0.5], [0.3, 0]], [[0, 0.6, 0], [0, 0, 0.3], [0.4, 0.1, 0]]


def switching(rates):
    graphs = [PATH, [], [(0, 2)]][: len(rates)]
    model = ew.Switching([path(each) for each in graphs], rates, [2, 3, 1], 0.5)
    return model, chains([rates], lambda states: graphs[states[0]])


def blinking(rates):
    processes = [rates, np.transpose(rates)]
    links = {link: ew.LinkProcess(each, [0]) for link, each in zip(PATH, processes, strict=True)}
    model = ew.EdgeMarkov(path(), links, [2, 3, 1], 0.5)
    return model, chains(processes, lambda s: [link for i, link in enumerate(PATH) if not s[i]])


def cutting(back):
    model = ew.LinkCutting(path(), [2, 3, 1], 0.5, [3, 1, 2], back)

    def moves(there, nodes):
        for index, link in enumerate(PATH):
            cut = sum(model.cutting[end] for end in link if nodes[end][0] == "I")
            yield changed(there, index, not there[index]), cut if there[index] else back

    def present(there):
        return {link: 1 for index, link in enumerate(PATH) if there[index]}

    return model, SimpleNamespace(start={(True, True): 1}, moves=moves, present=present)


@pytest.mark.parametrize("disease", ["SIS", ew.Disease(0.5, 1, 2)], ids=str)
@pytest.mark.parametrize(
    ("kind", "before", "after"),
    [
        (switching, TWO, THREE),
        (switching, THREE, TWO),
        (blinking, TWO, THREE),
        (blinking, THREE, TWO),
        (cutting, 0.2, 0.4),
    ],
)
def test_links_go_on_over_a_change_unless_their_process_changes(kind, before, after, disease):
    (first, links), (third, new_links) = kind(before), kind(after)
    first, third = first.replace(disease=disease), third.replace(disease=disease)
    second = first.replace(infection=6, immune={0})
    eras = [(0, first, links), (0.8, second, going_on(links)), (1.9, third, new_links)]
    exact = joint_chain.in_continuous_time(eras, [0], 2.5)
    runs = first.simulate(2.5, RUNS, [0], 2, points=4, changes={0.8: second, 1.9: third})
    joint_chain.assert_runs_agree(runs, exact)


@DISEASES
def test_a_recording_goes_on_at_its_own_phase(disease):
    others = [{(0, 3)}, {(1, 3), (1, 2)}, {(0, 2)}]
    first = replay(disease).replace(infection=[0.7, 0.9, 0.5, 0.6], recovery=[0.1, 0.2, 0.5, 0.3])
    changes = {2: first.replace(immune={0, 3}), 7: first.replace(contacts=recorded(others))}

    def contacts(_, step, __):
        return [(STEPS[step % 4] if step < 7 else others[step % 3], 1)]

    exact = joint_chain.in_steps({0: first} | changes, contacts, [0], 10)
    joint_chain.assert_runs_agree(first.simulate(10, RUNS, [0], 1, changes=changes), exact)


def calls(model, _, nodes):
    ill = np.array([state[0] == "I" for state in nodes])
    active = model.activity * np.where(ill, model.adaptation, 1)
    admits = np.where(ill, model.acceptance, 1)
    options = []
    for node in range(3):
        made = [({(node, other)}, active[node] * admits[other] / 2) for other in {0, 1, 2} - {node}]
        options.append([*made, (set(), 1 - sum(chance for _, chance in made))])
    for outcome in itertools.product(*options):
        pairs = {tuple(sorted(pair)) for made, _ in outcome for pair in made}
        yield pairs, math.prod(chance for _, chance in outcome)


@DISEASES
@pytest.mark.parametrize(
    ("model", "change"),
    [
        (ew.ActivityDriven([0.9, 0.5, 0.2], 1, 0.8, 0.2), {"immune": {0}, "activity": [0, 1, 0.6]}),
        (ew.Distancing([0.9, 0.5, 0.2], 1, 0.8, 0.2, 0.5), {"acceptance": [0.2, 0.5, 0.9]}),
    ],
    ids=["activity", "distancing"],
)
def test_activity_driven_contacts(model, change, disease):
    model = model.replace(disease=disease)
    changes = {3: model.replace(**change)}
    exact = joint_chain.in_steps({0: model} | changes, calls, [0], 7)
    joint_chain.assert_runs_agree(model.simulate(7, RUNS, [0], 1, changes=changes), exact)
