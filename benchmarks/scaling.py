"""Each simulator at 1,000, 10,000 and 100,000 nodes."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import networkx as nx
import numpy as np

import epiwidgets as ew

from ._measure import Row, check, shown, side_by_side

_SIZES = (1_000, 10_000, 100_000)


def _graph(n: int, degree: int = 10, seed: int = 1) -> nx.Graph:
    return nx.gnm_random_graph(n, n * degree // 2, seed=seed)


def _activity(n: int) -> np.ndarray:
    return np.resize(ew.PowerLaw(2.2, 1e-3).typical(_SIZES[0]), n)


def _weighted(n: int) -> ew.Static:
    links = nx.to_scipy_sparse_array(_graph(n)).astype(float)
    links.data = np.random.default_rng(1).random(links.nnz)
    return ew.Static(links + links.T, 0.3, 1, disease=ew.Disease(1, 1, 2), weight="weight")


def _replay(n: int) -> ew.Replay:
    rng = np.random.default_rng(1)
    contacts = ew.Contacts(rng.integers(100, size=10 * n), rng.integers(n, size=(10 * n, 2)))
    return ew.Replay(contacts, 1, 0.5, 0.05)


# name → the model for n nodes, and how long to run it
_CASES: dict[str, tuple[Callable[[int], ew.Model], int]] = {
    "Static": (lambda n: ew.Static(_graph(n), 0.2, 1), 20),
    "Switching": (
        lambda n: ew.Switching([_graph(n, 8), _graph(n, 8, 2)], [[0, 1], [1, 0]], 0.3, 1),
        20,
    ),
    "EdgeMarkov": (
        lambda n: ew.EdgeMarkov(_graph(n), ew.LinkProcess.on_off(1, 1), 0.4, 1),
        20,
    ),
    "LinkCutting": (lambda n: ew.LinkCutting(_graph(n), 0.4, 1, 1, 2), 20),
    "Static, with weights and stages": (_weighted, 20),
    "ActivityDriven": (lambda n: ew.ActivityDriven(_activity(n), 3, 0.5, 0.01), 1_000),
    "Distancing": (lambda n: ew.Distancing(_activity(n), 3, 0.5, 0.01, 0.9, 0.8), 1_000),
    "Replay": (_replay, 500),
    "ActivityClasses": (lambda n: ew.ActivityClasses.twitter().replace(n=n), 100),
    "Rewiring": (lambda n: ew.Rewiring(n, 10, 0.3, 1, 0.5, 0.5, 0.5, 2), 10),
}


def _peak_bytes(work: Callable[[], ew.Runs]) -> int:
    """Numba's arrays are traced like NumPy's."""
    work()  # the first call builds tables that the model keeps
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def measure() -> Iterator[Row]:
    for name, (build, duration) in _CASES.items():
        works = [
            partial(build(n).simulate, duration, initial=0.1, seed=1, threads=1) for n in _SIZES
        ]
        peaks = [_peak_bytes(work) for work in works]
        seconds, runs = zip(*side_by_side(works), strict=True)
        levels = [each.endemic_level() for each in runs]
        check(f"{name}: the late prevalence at ten times the size", levels[2], levels[1], 0.03)
        for small, large in pairwise(range(len(_SIZES))):
            time, memory = seconds[large] / seconds[small], peaks[large] / peaks[small]
            yield Row(
                f"`{name}`, {_SIZES[small]:,} to {_SIZES[large]:,} nodes",
                f"{time:.1f}× the time ({shown(seconds[large])}), {memory:.1f}× the memory",
                "15×, 10×",
                time <= 15 and memory <= 10,
            )
