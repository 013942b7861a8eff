"""Spreads runs over threads, shows progress, and stops them on request."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from itertools import pairwise

import numba
import numpy as np
from tqdm import tqdm

from .._status_line import status_line
from .kernels._common import Batch

_QUIET_SECONDS = 3.0  # shorter work shows no bar
_MOST_THREADS = 8  # a shared server reports far more cores than one student may use
_MOST_WORKERS = 256  # for all callers together; they are started only as needed
_BATCHES_A_THREAD = 16  # runs differ in length, so hand them out in small portions


class Cancelled(Exception):
    """The work was stopped through its `Stop`."""


class Stop:
    """A switch that ends all simulation started under it, from any thread."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, np.int64)

    def set(self) -> None:
        self.flag[0] = 1

    def check(self) -> None:
        if self.flag[0]:
            raise Cancelled


_supervisor: ContextVar[Stop | None] = ContextVar("supervisor", default=None)


@contextmanager
def supervised(stop: Stop) -> Iterator[None]:
    """Within this block, work ends when `stop` is set, and the caller shows the progress."""
    token = _supervisor.set(stop)
    try:
        yield
    finally:
        _supervisor.reset(token)


@contextmanager
def progress(description: str, total: float) -> Iterator[tqdm]:
    """A bar that appears only on long work. Simulation inside the block shows no second one."""
    outer = _supervisor.get()
    silence = {"disable": True} if outer else {}  # False would override TQDM_DISABLE
    with (
        tqdm(
            desc=description,
            total=total,
            file=status_line(),
            delay=_QUIET_SECONDS,
            leave=False,
            bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
            **silence,
        ) as bar,
        supervised(outer or Stop()),
    ):
        yield bar


def current_stop() -> Stop:
    """The switch that governs this work. Long Python loops should `check()` it now and then."""
    return _supervisor.get() or Stop()


@cache
def _workers(process: int) -> ThreadPoolExecutor:
    """Kept, since starting a thread takes as long as a small simulation. A fork needs its own."""
    return ThreadPoolExecutor(_MOST_WORKERS, "epiwidgets")


def run_batches(work: Callable[[Batch], object], batch: Batch, threads: int | None) -> None:
    """Call `work` on portions of the batch until all its runs are filled.

    Even one run goes to another thread: Python cannot notice Ctrl-C inside compiled code.
    """
    work(batch._replace(last=0))  # compile now, or the bar would sit at 0% meanwhile
    runs = batch.last
    threads = min(threads or min(numba.config.NUMBA_NUM_THREADS, _MOST_THREADS), runs)  # type: ignore[attr-defined]
    portions = 1 if threads == 1 else min(runs, threads * _BATCHES_A_THREAD)
    edges = [runs * portion // portions for portion in range(portions + 1)]
    waiting = deque(pairwise(edges))

    def take_portions(stop: Stop) -> np.ndarray:
        own = batch._replace(times_ill=np.zeros_like(batch.times_ill), stop=stop.flag)
        while not (stop.flag[0] or batch.refused[0]):
            try:
                first, last = waiting.popleft()
            except IndexError:
                break
            work(own._replace(first=first, last=last))
        return own.times_ill

    with progress("Simulating", batch.prevalence.size) as bar:
        stop, workers = current_stop(), _workers(os.getpid())
        try:
            futures = [workers.submit(take_portions, stop) for _ in range(threads)]
            while wait(futures, timeout=0.1).not_done:
                bar.update(int(batch.done.sum()) - bar.n)
        except BaseException:
            stop.set()
            raise
    for future in futures:
        batch.times_ill[:] += future.result()
    stop.check()
