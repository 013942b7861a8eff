"""The simulators against their peers, each on one thread."""

import math
import time
from collections.abc import Iterator

import EoN
import networkx as nx
import numpy as np

import epiwidgets as ew

from ._measure import Row, check, faster, side_by_side, timed, within


def measure() -> Iterator[Row]:
    regular = nx.random_regular_graph(10, 10_000, seed=1)
    hubs = nx.barabasi_albert_graph(10_000, 3, seed=1)
    yield _against_eon("10-regular graph", ew.Static(regular, 0.2, 1), 20, 1, 0.1, 100)
    yield _against_eon("Barabási–Albert graph", ew.Static(hubs, 0.25, 1), 20, 1, 0.1, 60)
    club = ew.Static(nx.karate_club_graph(), 0.3, 1)
    yield _against_eon("1,000 karate runs", club, 10, 1_000, 1.0, 60)
    yield _sir(regular)
    yield _seir(regular)
    yield _against_numpy()
    yield _two_threads(club)
    yield _distancing()
    yield _twitter()


def _against_eon(
    name: str, model: ew.Static, duration: float, runs: int, initial: float, target: float
) -> Row:
    graph, n = nx.Graph(model.graph), len(model.nodes)

    def theirs() -> float:
        ends = [
            EoN.fast_SIS(graph, model.infection, 1, rho=initial, tmax=duration)[2][-1]
            for _ in range(runs)
        ]
        return float(np.mean(ends)) / n

    model.simulate(1)
    (ours, result), (peer, level) = side_by_side(
        [lambda: model.simulate(duration, runs, initial, seed=1, threads=1), theirs]
    )
    check(f"{name}: the final prevalence", result.mean[-1], level, 0.04)
    return faster(f"SIS, {name}, against EoN `fast_SIS`", ours, peer, target)


def _sir(graph: nx.Graph) -> Row:
    model = ew.Static(graph, 0.3, 1, disease="SIR")
    model.simulate(1)
    (ours, result), (peer, (*_, recovered)) = side_by_side(
        [
            lambda: model.simulate(40, seed=1, threads=1),
            lambda: EoN.fast_SIR(graph, 0.3, 1, rho=0.01, tmax=40),
        ]
    )
    check("SIR: the final size", result.recovered[0, -1], recovered[-1] / len(graph), 0.03)
    return faster("SIR, 10-regular graph, against EoN `fast_SIR`", ours, peer, 80)


def _seir(graph: nx.Graph) -> Row:
    model = ew.Static(graph, 0.3, 1, disease=ew.Disease(latent=2, immunity=math.inf))
    alone = nx.DiGraph([("E", "I", {"rate": 0.5}), ("I", "R", {"rate": 1})])
    induced = nx.DiGraph([(("I", "S"), ("I", "E"), {"rate": 0.3})])
    first = {node: "S" if node % 100 else "I" for node in graph}
    model.simulate(1)
    (ours, result), (peer, (_, recovered)) = side_by_side(
        [
            lambda: model.simulate(100, seed=1, threads=1),
            lambda: EoN.Gillespie_simple_contagion(graph, alone, induced, first, ["R"], tmax=100),
        ],
        rounds=1,  # EoN takes many seconds
    )
    check("SEIR: the final size", result.recovered[0, -1], recovered[-1] / len(graph), 0.03)
    return faster("SEIR, the same graph, against EoN `Gillespie_simple_contagion`", ours, peer, 500)


def _numpy_loop(model: ew.ActivityDriven, steps: int) -> np.ndarray:
    """One vectorized pass a step. It skips the checks for repeated picks, which favors it."""
    rng, n = np.random.default_rng(1), len(model.nodes)
    infected = np.zeros(n, bool)
    infected[rng.choice(n, n // 100, replace=False)] = True
    prevalence = np.empty(steps)
    for step in range(steps):
        callers = np.repeat(np.flatnonzero(rng.random(n) < model.activity), model.m)
        called = (callers + rng.integers(1, n, len(callers))) % n
        passes = infected[callers] != infected[called]
        passes &= rng.random(len(callers)) < model.infection
        caught = np.where(infected[callers], called, callers)[passes]
        ill = np.flatnonzero(infected)
        infected[ill[rng.random(len(ill)) < model.recovery]] = False
        infected[caught] = True
        prevalence[step] = np.count_nonzero(infected) / n
    return prevalence


def _against_numpy() -> Row:
    model = ew.ActivityDriven(ew.PowerLaw(2.2, 1e-3).sample(10_000, seed=1), 3, 0.5, 0.01)
    model.simulate(1)
    (ours, result), (peer, prevalence) = side_by_side(
        [lambda: model.simulate(1_000, seed=1, threads=1), lambda: _numpy_loop(model, 1_000)]
    )
    check("activity-driven: the late level", result.endemic_level(), prevalence[750:].mean(), 0.02)
    return faster("Activity-driven SIS, against a NumPy loop", ours, peer, 15)


def _two_threads(model: ew.Static) -> Row:
    (one, first), (two, second) = side_by_side(
        [lambda k=k: model.simulate(10, 40_000, 1.0, 1, threads=k) for k in (1, 2)],
        rounds=15,  # on a shared machine the two cores change pace separately
        clock=time.perf_counter,
    )
    check("two threads: the difference", np.abs(first.prevalence - second.prevalence).max(), 0, 0)
    check("karate club: the number infected", 34 * second.mean[-1], 8.6, 0.1)
    return faster("40,000 karate runs, two threads against one (wall time)", two, one, 1.7)


def _distancing() -> Row:
    activity, adaptation, acceptance = np.random.default_rng(1).random((3, 250))
    model = ew.Distancing(activity / 100, 10, 0.8, 0.2, adaptation, acceptance)
    # The paper follows its runs until fewer than 0.1 nodes are infected on average.
    steps = math.ceil(math.log(0.1 / 250) / model.growth_rate())
    model.simulate(1)
    seconds, runs = timed(lambda: model.simulate(steps, 10_000, 1.0, seed=1, threads=1))
    check("distancing: the decay", math.exp(runs.decay_rate()), model.decay_bound() - 0.005, 0.01)
    return within(f"Distancing, 10,000 runs of 250 nodes, m = 10, {steps} steps", seconds, 1)


def _twitter() -> Row:
    model = ew.ActivityClasses.twitter()
    model.simulate(1)
    seconds, runs = timed(lambda: model.simulate(40, seed=1, threads=1))
    check("Twitter: the final prevalence", runs.mean[-1], model.endemic(), 0.005)
    return Row("The Twitter case, 531,788 nodes, one run to t = 40", f"{seconds * 1000:.0f} ms")
