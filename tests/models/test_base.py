"""What all models share: values, starting states, seeds, limits and stopping."""

import os
import pickle
import signal
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epiwidgets as ew
from epiwidgets.models._running import Cancelled, Stop, supervised

CLUB = nx.karate_club_graph()
MODELS = [
    ew.StaticSIS(CLUB, np.linspace(0.2, 0.4, 34), 1),
    ew.SwitchingSIS.karate(2, 0.5),
    ew.EdgeMarkovSIS.karate(2, 0.5),
    ew.LinkCuttingSIS(CLUB, 0.5, 1, 1, dict.fromkeys(CLUB.edges, 2.0)),
    ew.ActivityDriven(np.linspace(0.1, 0.9, 40), 2, 0.5, 0.1, immune=np.arange(40) < 3),
    ew.Distancing(np.linspace(0.1, 0.9, 40), 2, 0.5, 0.1, 0.9, np.linspace(0.5, 1, 40)),
    ew.Replay(ew.Contacts(range(78), list(CLUB.edges)), 40, 0.8, 0.1),
    ew.ActivityClasses([0.5, 2], [0.7, 0.3], 0.8, 0.2, n=60),
    ew.Rewiring(40, 4, 1, 1, 0.2, 0.3, 0.2, 2),
]
every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)


@every_model
def test_a_model_is_an_immutable_picklable_value(model):
    copy = pickle.loads(pickle.dumps(model))
    assert copy == model
    assert hash(copy) == hash(model)
    assert model.replace(infection=0.123) != model
    assert model.replace(infection=0.123).infection == 0.123
    assert len(repr(model)) < 250
    with pytest.raises(AttributeError, match="replace"):
        model.infection = 1
    arrays = [value for value in vars(copy).values() if isinstance(value, np.ndarray)]
    assert not any(array.flags.writeable for array in arrays)
    with pytest.raises(ValueError, match=r"'beta'.*infection"):
        model.replace(beta=1)


@every_model
def test_growth_is_zero_at_the_threshold(model):
    assert model.replace(infection=model.threshold()).growth_rate() == pytest.approx(0, abs=1e-8)


@every_model
def test_one_seed_gives_one_result_on_any_number_of_threads(model):
    one, three = (model.simulate(6, 70, 0.2, seed=4, threads=count) for count in (1, 3))
    np.testing.assert_array_equal(one.prevalence, three.prevalence)
    np.testing.assert_array_equal(one.prevalence[:5], model.simulate(6, 5, 0.2, seed=4).prevalence)
    assert (one.prevalence != model.simulate(6, 70, 0.2, seed=5).prevalence).any()
    assert (one.time[0], one.time[-1]) == (0, 6)


@every_model
def test_nobody_infected_stays_so(model):
    assert not model.simulate(5, 3, initial=0.0).prevalence.any()
    assert not model.simulate(5, 3, initial=[]).prevalence.any()


@given(st.floats(0, 1))
def test_a_fraction_is_rounded_to_at_least_one_node(share):
    start = MODELS[0].simulate(0, initial=share).prevalence[0, 0] * 34
    assert round(start) == max(round(34 * share), share > 0)


def test_first_cases_are_drawn_evenly_among_those_not_immune():
    model = ew.ActivityDriven([0.0] * 5, 1, 0, 0, immune=[True, False, False, False, False])
    starts = [model.history(0, 0.4, seed).infected[0] for seed in range(600)]
    np.testing.assert_allclose(np.mean(starts, axis=0), [0, 0.5, 0.5, 0.5, 0.5], atol=0.08)
    assert model.simulate(0, initial=1.0).mean[0] == 0.8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"initial": 5}, r"initial=\[5\].*initial=5 / 34"),
        ({"initial": np.array(5)}, "ambiguous"),
        ({"initial": 1.5}, r"initial.*1\.5"),
        ({"initial": [99]}, r"initial names \[99\]"),
        ({"initial": np.arange(34) < 2}, "a state for each node"),
        ({"initial": [True, False]}, "initial names"),
        ({"initial": np.r_[[0] * 24, [1] * 10]}, "a state for each node"),
        ({"initial": np.ones(34)}, "a state for each node"),
        ({"initial": {0: "I", 1: "S"}}, "a state for each node"),
        ({"runs": 0}, "runs.*0"),
        ({"runs": 10**9}, "runs × recorded times.*limit"),
        ({"duration": float("nan")}, "duration.*nan"),
        ({"seed": -1}, "seed.*-1"),
        ({"points": 1}, "points.*1"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ew.InputError, match=message):
        MODELS[0].simulate(**{"duration": 1} | arguments)


@pytest.mark.parametrize(
    "endless",
    [
        ew.StaticSIS(nx.complete_graph(200), 1, 1),
        ew.ActivityDriven(np.ones(2_000), 50, 1, 0.1),
        ew.ActivityClasses.twitter(),
        ew.Rewiring(500, 10, 1, 1, 0.5, 0.5, 0.5, 10),
    ],
    ids=lambda model: type(model).__name__,
)
def test_a_long_run_can_be_stopped_midway(endless):
    endless.simulate(0)
    stop = Stop()
    threading.Timer(0.3, stop.set).start()
    with supervised(stop), pytest.raises(Cancelled):
        endless.simulate(500_000, initial=0.5, seed=1)


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_long_work_shows_a_bar_and_ends_on_ctrl_c():
    script = """
import signal, networkx as nx, epiwidgets as ew
signal.signal(signal.SIGINT, signal.default_int_handler)
ew.StaticSIS(nx.complete_graph(200), 1, 1).simulate(1e6, initial=1.0)"""
    loud = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, env=loud) as run:
        try:
            assert b"Simulating" in run.stderr.read(12)
            run.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in run.communicate(timeout=60)[1]
        finally:
            run.kill()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="forks")
def test_a_forked_process_does_not_wait_for_its_parents_threads():
    script = """
import multiprocessing, epiwidgets as ew
model = ew.StaticSIS.karate(0.3, 1)
here = model.simulate(5, 4, 1.0, 1)
with multiprocessing.get_context("fork").Pool(1) as pool:
    there = pool.apply_async(model.simulate, (5, 4, 1.0, 1)).get(60)
assert (here.prevalence == there.prevalence).all()"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_precompiling_covers_every_kernel_and_every_use_of_it():
    script = """
import importlib, pickle, pkgutil, sys, epiwidgets as ew
from epiwidgets.models import kernels
from epiwidgets.models._precompile import precompile

def signatures():
    names = [found.name for found in pkgutil.iter_modules(kernels.__path__, kernels.__name__ + ".")]
    members = [vars(importlib.import_module(name)) for name in names]
    return {name: len(value.signatures) for each in members for name, value in each.items()
            if getattr(value, "targetoptions", {}).get("nogil")}

precompile()
before = signatures()
assert set(before.values()) == {1}, before
for model in pickle.load(sys.stdin.buffer):
    model.simulate(2, initial=[model.nodes[-1]]), model.simulate(2, 3), model.threshold()
    hasattr(model, "history") and model.history(2)
    hasattr(model, "mean_field") and model.mean_field(2)
    isinstance(model, ew.Replay) and ew.allocate(model, 0.5, infection=ew.Lever(0.01))
assert signatures() == before, signatures()"""
    subprocess.run([sys.executable, "-c", script], input=pickle.dumps(MODELS), check=True)
