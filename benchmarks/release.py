"""Plain SIS and the first compilation, side by side with the first release.

Each version runs in a process of its own, with an empty numba cache. Needs git's history.
"""

import inspect
import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ._measure import Row, check, shown

_RELEASE = "3e5513e"
_ROOT = Path(__file__).parents[1]
_ROUNDS, _COMPILATIONS = 9, 3


def _worker() -> None:
    """For each name that it reads, prints the CPU time of that work, and its late prevalence."""
    import sys
    import time

    import networkx as nx
    import numpy as np

    import epiwidgets as ew
    from epiwidgets.models._precompile import precompile

    rng, regular = np.random.default_rng(1), nx.random_regular_graph(10, 10_000, seed=1)
    hubs, blinking = nx.barabasi_albert_graph(10_000, 3, seed=1), ew.LinkProcess.on_off(1, 1)
    activity, habits = ew.PowerLaw(2.2, 1e-3).sample(10_000, seed=1), rng.random((3, 250))
    contacts = ew.Contacts(rng.integers(100, size=10**5), rng.integers(10**4, size=(10**5, 2)))
    pair = [nx.gnm_random_graph(10_000, 40_000, seed=seed) for seed in (1, 2)]
    works = {
        "Static, 10-regular graph": (ew.StaticSIS(regular, 0.2, 1), 20, 1, 0.1),
        "Static, Barabási–Albert graph": (ew.StaticSIS(hubs, 0.25, 1), 20, 1, 0.1),
        "Static, 1,000 karate runs": (ew.StaticSIS.karate(0.3, 1), 10, 1_000, 1.0),
        "Switching, 1,000 karate runs": (ew.SwitchingSIS.karate(2, 0.5), 10, 1_000, 1.0),
        "Switching, two large graphs": (ew.SwitchingSIS(pair, 1 - np.eye(2), 0.3, 1), 20, 1, 0.1),
        "EdgeMarkov": (ew.EdgeMarkovSIS(regular, blinking, 0.4, 1), 20, 1, 0.1),
        "LinkCutting": (ew.LinkCuttingSIS(regular, 0.4, 1, 1, 2), 10, 1, 0.1),
        "ActivityDriven": (ew.ActivityDriven(activity, 3, 0.5, 0.01), 1_000, 1, 0.01),
        "Distancing": (ew.Distancing(habits[0] / 100, 10, 0.8, 0.2, *habits[1:]), 46, 1_000, 1.0),
        "Replay": (ew.Replay(contacts, 1, 0.5, 0.05), 500, 1, 0.1),
        "ActivityClasses": (ew.ActivityClasses.flu(), 100, 1, 0.01),
        "Rewiring": (ew.Rewiring(3_000, 10, 0.3, 1, 0.5, 0.5, 0.5, 2), 10, 1, 0.1),
    }
    print(*works, sep="|", flush=True)
    for line in sys.stdin:
        start, level = time.process_time(), 0.0
        if line.strip() in works:
            model, *arguments = works[line.strip()]
            for seed in range(3):
                level += model.simulate(*arguments, seed, threads=1).endemic_level() / 3
        else:
            precompile()
        print(time.process_time() - start, level, flush=True)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", _RELEASE, "epiwidgets"], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        compiling = []
        for last in [False] * (_COMPILATIONS - 1) + [True]:
            with _started(_ROOT) as ours, _started(folder) as theirs:
                names, _ = (_answer(worker).split("|") for worker in (ours, theirs))
                compiling += _turns([ours, theirs], "compile", 1)
                if last:
                    yield _compare("The first compilation", compiling, 1.5)
                    for name in names:
                        yield _compare(name, _turns([ours, theirs], name, _ROUNDS), 1.15)


@contextmanager
def _started(tree: Path | str) -> Iterator[subprocess.Popen[str]]:
    with (
        tempfile.TemporaryDirectory() as cache,
        subprocess.Popen(
            [sys.executable, "-X", "utf8", "-c", inspect.getsource(_worker) + "_worker()"],
            cwd=tree,
            env=os.environ | {"NUMBA_CACHE_DIR": cache},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        ) as worker,
    ):
        yield worker


def _answer(worker: subprocess.Popen[str]) -> str:
    assert worker.stdout
    return worker.stdout.readline().strip()


def _turns(workers: list[subprocess.Popen[str]], name: str, rounds: int) -> list[list[float]]:
    turns = []
    for worker in workers * rounds:
        print(name, file=worker.stdin, flush=True)
        turns.append([float(number) for number in _answer(worker).split()])
    return turns


def _compare(name: str, turns: list[list[float]], target: float) -> Row:
    check(f"{name}: the late prevalence", turns[0][1], turns[1][1], 0.02)
    now, then = ([seconds for seconds, _ in turns[side::2]] for side in (0, 1))
    ratio = statistics.median(ours / theirs for ours, theirs in zip(now, then, strict=True))
    measured = f"{ratio:.2f}× the time ({shown(statistics.median(now))})"
    return Row(name, measured, f"{target:g}×", ratio <= target)
