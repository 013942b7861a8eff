"""Labels, weights, spans and subclasses keep their meaning, and no work is without end."""

import datetime
import io
import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import epiwidgets as ew
from epiwidgets.models import base

CLUB = nx.karate_club_graph()


def test_a_matrix_keeps_its_labels():
    table, recovery = nx.to_pandas_adjacency(nx.path_graph([2, 0, 1])), {0: 10, 1: 1, 2: 1}
    from_file = pd.read_csv(io.StringIO(table.to_csv()), index_col=0)
    for spelling in (table, table[[0, 1, 2]], from_file):
        assert ew.Static(spelling, 1, recovery).threshold() == pytest.approx(np.sqrt(5))
    assert ew.Static(pd.DataFrame(1 - np.eye(2), columns=["a", "b"]), 1, 1).nodes == ("a", "b")
    with pytest.raises(ew.InputError, match="same labels"):
        ew.Static(pd.DataFrame(1 - np.eye(2), ["a", "b"], ["a", "c"]), 1, 1)
    with pytest.raises(ew.InputError, match="repeats a label"):
        ew.Static(pd.DataFrame(1 - np.eye(2), ["a", "a"], ["a", "a"]), 1, 1)


def test_other_tables_go_by_label_too():
    graphs = [nx.path_graph("ab"), nx.path_graph("cb")]
    rates = pd.DataFrame([[1, 0], [0, 3]], ["day", "night"], ["night", "day"])
    model = ew.Switching(map(nx.to_pandas_adjacency, graphs), rates, 1, 1)
    assert model == ew.Switching(graphs, [[0, 1], [3, 0]], 1, 1)
    activity = pd.Series([0.1, 0.5, 0.9]).sort_values(ascending=False)
    assert ew.ActivityDriven(activity, 1, 1, 1).activity.tolist() == [0.1, 0.5, 0.9]


def test_two_links_that_pass_for_a_matrix_bring_a_warning():
    with pytest.warns(UserWarning, match=r"If these are two links, pass nx.Graph\(graph\)"):
        assert len(ew.Static([(0, 1), (1, 2)], 1, 1).nodes) == 2
    assert ew.Static([(0, 1), (1, 0)], 1, 1).threshold() == pytest.approx(1)


def test_weights_are_used_or_said_to_be_ignored():
    averaged = ew.EdgeMarkov.karate(0.3, 1).averaged_adjacency()
    with pytest.warns(UserWarning, match='weight="weight"') as caught:
        assert ew.Static(averaged, 0.3, 1).threshold() == pytest.approx(0.1487, abs=1e-4)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="1 links of weight 0"):
        ew.LinkCutting(nx.Graph([(0, 1, {"weight": 0})]), 1, 1, 1, 1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        weighted = ew.Static(averaged, 0.3, 1, weight="weight")
        assert weighted.replace(weight=None) == ew.Static(averaged > 0, 0.3, 1)
        assert ew.Static(CLUB, 1, 1).threshold() == pytest.approx(1 / 6.725698)
    assert weighted.threshold() == pytest.approx(1.8746, abs=1e-4)
    assert pickle.loads(pickle.dumps(weighted)) == weighted != weighted.replace(weight=None)
    assert ew.Static(weighted.graph, 0.3, 1, weight="weight") == weighted


def test_parallel_links_add_up_and_a_weight_of_zero_is_no_link():
    graph = nx.MultiGraph([(0, 1, {"hours": 1}), (1, 0, {"hours": 3}), (1, 2, {"hours": 0})])
    model = ew.Static(graph, 1, 1, weight="hours")
    assert list(model.graph.edges(data="hours")) == [(0, 1, 4)]
    assert model.threshold() == pytest.approx(0.25)
    assert model.simulate(9, 200, [1], seed=1).risk[2] == 0


@pytest.mark.parametrize(
    ("graph", "weight", "message"),
    [
        ([[0, 0.01], [5, 0]], None, r"symmetric.*0\.01.*5"),
        ([[0, 0.01], [5, 0]], "weight", "symmetric"),
        ([[0, 1], [1, 0]], "hours", "must be 'weight' for a matrix"),
        (CLUB, "hours", r"every link.*\['weight'\]"),
        (CLUB, True, "name a link attribute"),
        (nx.Graph([(0, 1, {"w": -1})]), "w", r"link \(0, 1\).*-1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_weights_are_named(graph, weight, message):
    with pytest.raises(ew.InputError, match=message):
        ew.Static(graph, 1, 1, weight=weight)


def test_matrices_come_and_go_with_sorted_indices():
    given = sparse.csr_array(([1.0] * 4, [2, 1, 0, 0], [0, 2, 3, 4]), shape=(3, 3))
    assert ew.Static(given, 1, 1).threshold() == pytest.approx(2**-0.5)
    assert given.indices.tolist() == [2, 1, 0, 0]  # the user's own is left alone
    staged = ew.Switching.karate(1, 1).replace(disease=ew.Disease(1, 0, 2), immune={3})
    for model in (staged, ew.EdgeMarkov.karate(1, 1), ew.LinkCutting.karate(1, 1)):
        linear = model._linearization()
        for matrix in (model.matrix(), linear.contact, linear.fixed):
            rows = np.split(matrix.indices, matrix.indptr[1:-1])
            assert all((np.diff(row) > 0).all() for row in rows)


@pytest.mark.parametrize("step", [3600, "1h", datetime.timedelta(hours=1), np.timedelta64(60, "m")])
def test_a_step_may_be_a_length_of_time(step):
    times = pd.Series(pd.to_datetime(["2004-06-01 10:00", "2004-06-01 12:00"]))
    assert ew.Replay(ew.Contacts(times, [(1, 2), (2, 3)]), step, 0.5, 0.1).period == 3


def test_a_month_between_two_dates_has_all_its_hours():
    june = ew.datasets.messages().between("2004-06-01", "2004-07-01")
    assert ew.Replay(june, "1h", 0.5, 0.1).period == 720


def test_summaries_keep_the_span_the_disease_and_who_is_immune():
    contacts = ew.Contacts([3, 4, 5, 10], [(0, 1), (1, 2), (2, 3), (3, 4)])
    model = ew.Replay(contacts.observed(0, 150), 1, 0.5, 0.1, {0, 3}, ew.Disease(2, 5))
    assert model != model.replace(contacts=contacts)
    assert model.averaged().averaged_adjacency()[1, 2] == pytest.approx(1 / 150)
    assert model.activity_driven().mean_degree == pytest.approx(8 / 5 / 150)
    for summary in (model.aggregated(), model.averaged(), model.activity_driven()):
        assert summary.disease == model.disease
        assert summary.simulate(1, initial=1.0).mean[0] == 0.6


class Ring(ew.Static):
    def __init__(self, size, rate):
        super().__init__(nx.cycle_graph(size), rate, 1)


class Star(ew.Static):
    def __init__(self, infection, leaves=3):
        super().__init__(nx.star_graph(leaves), infection, 1)


@pytest.mark.parametrize("kind", [Ring, lambda size, rate: Star(rate, size)], ids=["ring", "star"])
def test_a_subclass_with_its_own_arguments_is_still_a_value(kind):
    model = kind(5, 0.1)
    assert len({model, kind(5, 0.1), kind(50, 0.1), kind(5, 0.9)}) == 3
    assert model.replace(infection=0.9) == kind(5, 0.9) != model
    assert pickle.loads(pickle.dumps(model)) == model
    assert "infection=0.1" in repr(model)


CYCLE = 1e13 * np.roll(np.eye(3), 1, axis=1)
STUCK = np.pad(CYCLE, (0, 1))  # with a second closed class, it never forgets its start


@pytest.mark.parametrize(
    ("model", "duration"),
    [
        (ew.Static(CLUB, 3, 1), 1e12),
        (ew.LinkCutting.karate(3, 1), 1e12),
        (ew.Switching([CLUB] * 4, STUCK, 3, 1), 10),
        (ew.ActivityClasses.flu(), 1e9),
        (ew.Rewiring(100, 10, 1, 1, 0.5, 0.5, 0.5, 2), 1e12),
        (ew.ActivityDriven(np.ones(2_000), 50, 1, 0.1), 10**7),
        (ew.Replay(ew.Contacts([0] * 19_900, list(nx.complete_graph(200).edges)), 1, 1, 0), 10**7),
    ],
    ids=lambda value: type(value).__name__,
)
def test_work_without_end_is_refused(model, duration, monkeypatch):
    monkeypatch.setattr(base, "_PATIENCE", 1e4)
    with pytest.raises(ew.InputError, match=r"duration=.*limit of 100,000,000,000"):
        model.simulate(duration, 2 if model._in_steps else 8, initial=0.5, seed=1)


def test_a_long_duration_is_spared_if_the_epidemic_ends_early():
    for model in (
        ew.Static(CLUB, 0.16, 1),
        ew.Static(CLUB, 3, 1, disease="SIR"),
        ew.ActivityClasses.flu().replace(infection=0.1),
        ew.Rewiring(100, 10, 0.05, 1, 0.5, 0.5, 0.5, 2),
    ):
        assert model.simulate(1e12, 3, initial=0.5, seed=1).mean[-1] == 0


def test_a_mean_field_without_end_is_refused():
    model = ew.ActivityDriven(ew.PowerLaw(2.2, 1e-3).sample(20_000, seed=1), 3, 0.5, 0.01)
    with pytest.raises(ew.InputError, match=r"steps × classes.*limit"):
        model.mean_field(10**7)
    assert model.replace(infection=0.1, recovery=0.5).mean_field(5 * 10**6).prevalence[-1] == 0


MET = ew.read_contacts(b"t,i,j\n0,Ann,Bo\n1,Bo,Cy")
FLU = ew.Replay(MET, 1, 0.5, 0.1, disease=ew.Disease(latent=2))


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        (lambda: ew.Static(MET, 1, 1), r"2 pairs>: pass its \.aggregate\(\), or use Replay$"),
        (lambda: ew.Static("links.csv", 1, 1), "read_network reads a file"),
        (lambda: ew.Replay(CLUB, 1, 1, 1), "call read_contacts.*use Static"),
        (lambda: ew.Disease(latent="2d"), "model's unit of time"),
        (lambda: ew.Disease(immunity=datetime.timedelta(90)), "model's unit of time"),
        (lambda: ew.sweep(FLU, {"latent": [1, 2]}, 5), "give a new Disease as disease$"),
        (lambda: ew.Static(CLUB, 1, 1).replace(weights="w"), "it has graph, .*, weight$"),
        (lambda: FLU.simulate(5, initial=2), r"initial=\['Ann'\] .*, or initial=2 / 3 for 2 of"),
        (lambda: FLU.simulate(5, initial=1157), r"initial=\['Ann'\] for that one node$"),
        (lambda: ew.immunize(FLU, 0.1, "targeted"), "strategy must be one of"),
    ],
)
def test_a_newcomers_slip_is_told_what_would_work(slip, advice):
    with pytest.raises(ew.InputError, match=advice):
        slip()


def test_runs_that_are_over_still_say_how_many_fell_ill():
    sure = ew.Replay(MET, 1, infection=1, recovery=1, disease="SIR")
    assert "2.0 cases a run" in repr(sure.simulate(5, runs=3, initial=["Ann"]))
