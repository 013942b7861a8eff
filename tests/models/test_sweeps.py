import multiprocessing
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import epiwidgets as ew
from epiwidgets.models._running import Cancelled, Stop, supervised

MODEL = ew.ActivityDriven([0.05, 0.2] * 100, 2, 0.5, 0.1)
GRID = {"infection": np.array([0.05, 0.5, 0.9]), "disease": ["SIS", "SIR"]}


def table(executor=None, seed=1):
    return ew.sweep(MODEL, GRID, duration=150, runs=6, initial=0.1, seed=seed, executor=executor)


def test_a_row_for_each_combination_with_the_last_parameter_fastest():
    found = table()
    assert found.infection.tolist() == [0.05, 0.05, 0.5, 0.5, 0.9, 0.9]
    assert found.disease.tolist() == ["SIS", "SIR"] * 3
    assert found.survival.tolist() == [0, 0, 1, 0, 1, 0]
    assert (found.recovered > 0).tolist() == [False, True] * 3
    endemic = found.iloc[2]
    assert endemic.low < endemic["median"] < endemic.high
    assert endemic.endemic_level == pytest.approx(MODEL.mean_field(150).prevalence[-1], abs=0.02)
    assert not found.equals(table(seed=2))


def test_equal_points_get_independent_runs():
    found = ew.sweep(MODEL, {"m": [2, 2]}, duration=50, initial=0.1, seed=1)
    assert found.endemic_level[0] != found.endemic_level[1]
    assert "recovered" not in found


def test_any_model_and_labels_for_bulky_values():
    graphs = {"empty": nx.empty_graph(4), "path": nx.path_graph(4)}
    model = ew.StaticSIS(graphs["path"], 50, 0)
    found = ew.sweep(model, {"graph": graphs}, duration=10, initial=iter([0]), seed=1)
    assert found.set_index("graph").endemic_level.to_dict() == {"empty": 0.25, "path": 1}


@pytest.mark.parametrize(
    "pool",
    [
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ],
    ids=["threads", "processes"],
)
def test_an_executor_gives_the_serial_result(pool):
    with pool() as executor:
        pd.testing.assert_frame_equal(table(executor), table(), check_exact=True)


def test_a_dask_cluster_gives_the_serial_result(tmp_path):
    distributed = pytest.importorskip("distributed")
    serial = table()
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        # Without a dashboard the scheduler still serves its health check, by default to everyone.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    )
    with cluster, distributed.Client(cluster) as client:
        pd.testing.assert_frame_equal(table(client.get_executor()), serial, check_exact=True)
        with pytest.raises(ew.InputError, match="get_executor"):
            table(client)


@pytest.mark.parametrize("elsewhere", [False, True])
def test_stopping_ends_the_work_under_way(elsewhere):
    endless = ew.ActivityDriven([1.0] * 50_000, 20, 0.5, 0.1)  # days of work
    stop = Stop()
    threading.Timer(0.3, stop.set).start()
    with ThreadPoolExecutor(1) as pool, supervised(stop), pytest.raises(Cancelled):
        ew.sweep(endless, {"m": [20] * 20}, 10**6, executor=pool if elsewhere else None)


def test_a_bad_value_is_refused_before_any_work():
    pool = ThreadPoolExecutor(1)
    pool.shutdown()  # submitting would now raise a RuntimeError
    with pytest.raises(ew.InputError, match=r"infection.*1\.5"):
        ew.sweep(MODEL, {"infection": [0.5, 1.5]}, 10, executor=pool)


def test_an_error_in_a_worker_reaches_the_caller():
    with ThreadPoolExecutor(1) as pool, pytest.raises(ew.InputError, match="duration"):
        ew.sweep(MODEL, GRID, duration=-1, executor=pool)


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({}, "grid must map"),
        ([0.1, 0.2], "grid must map"),
        ({"infection": 0.1}, "non-empty list"),
        ({"infection": []}, "non-empty list"),
        ({"disease": "SIR"}, "non-empty list"),
        ({"beta": [0.1]}, "no parameter 'beta'"),
        ({"m": range(10**12)}, "grid points"),
    ],
)
def test_bad_grids_are_explained(grid, message):
    with pytest.raises(ew.InputError, match=message):
        ew.sweep(MODEL, grid, 10)


def test_the_columns_summarize_the_runs_of_each_point():
    """Isolated nodes fade independently, so the late prevalence is binomial."""
    model = ew.ActivityDriven([0.0] * 400, 1, 0, 0.5)
    row = ew.sweep(model, {"m": [1]}, duration=1, runs=20_000, initial=1.0, seed=1).iloc[0]
    expected = stats.binom(400, 0.5).ppf([0.025, 0.5, 0.975]) / 400
    assert [row.low, row["median"], row.high] == pytest.approx(expected, abs=1.01 / 400)
    assert row.cases == 0


def test_cases_are_counted_and_a_latent_case_is_a_survivor():
    model = ew.Replay(ew.Contacts([0, 0], [(0, 1), (0, 2)]), 1, 1, 1)
    found = ew.sweep(model, {"disease": ["SIS", ew.Disease(1, 1)]}, duration=1, initial=[0])
    assert (found.cases.tolist(), found.survival.tolist()) == ([2, 2], [1, 1])
