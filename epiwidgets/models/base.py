"""What every model can do."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Floats, Seed, brief
from .._errors import InputError
from .._value import Value
from ._running import run_batches
from .kernels._common import INFECTED, REMOVED, Batch
from .results import History, Runs

Initial = float | Iterable[Hashable]

_POINTS = 201
_MOST_NODES = 5_000_000
_MOST_RECORDS = 25_000_000  # 200 MB of prevalence


class Model(Value, ABC):
    """An epidemic and the contacts that carry it, as an immutable value."""

    infection: Any
    recovery: Any
    nodes: Sequence[Hashable]
    """The nodes, in the order that arrays by node follow."""

    _in_steps = False  # whether time is a count of steps

    @abstractmethod
    def growth_rate(self) -> float:
        """The exponential growth rate of a small outbreak, in the model's linear theory."""

    @abstractmethod
    def threshold(self) -> float:
        """The uniform `infection` at which `growth_rate()` is 0; infinite if there is none."""

    @abstractmethod
    def _simulator(self) -> Callable[[Batch], object]:
        """A function that fills a batch by calling the kernel. Threads share it."""

    def _immune_nodes(self) -> np.ndarray:
        return np.empty(0, np.int32)

    def _recovers_for_good(self) -> bool:
        return False

    def simulate(
        self,
        duration: float,
        runs: int = 1,
        initial: Initial = 0.01,
        seed: Seed = None,
        *,
        points: int | None = None,
        threads: int | None = None,
    ) -> Runs:
        """Simulate independent epidemics.

        `duration` is a time, or a number of steps in a step model. `initial` is a list of
        nodes, or a fraction of all nodes, drawn afresh for each run among those not immune.
        A step model records every step; the others record `points` evenly spaced times
        (201 by default). One `seed` gives one result, whatever the number of `threads`.
        """
        if threads is not None:
            threads = _checks.whole("threads", threads)
        batch = self._batch(self._time_grid(duration, points), runs, initial, seed)
        return self._fill(self._simulator(), batch, threads)

    def _time_grid(self, duration: float, points: int | None) -> Floats:
        if not self._in_steps:
            points = _checks.whole("points", _POINTS if points is None else points, 2, 1e6)
            return np.linspace(0, _checks.number("duration", duration), points)
        if points is not None:
            raise InputError(
                f"points={brief(points)} does not apply: {type(self).__name__} records every step"
            )
        return np.arange(_checks.whole("duration (in steps)", duration, 0, 1e7) + 1.0)

    def _batch(
        self, time: Floats, runs: int, initial: Initial, seed: Seed, *, filmed: bool = False
    ) -> Batch:
        n, runs = len(self.nodes), _checks.whole("runs", runs)
        _checks.within_limit("the number of nodes", n, _MOST_NODES, "simulate a smaller population")
        _checks.within_limit(
            "nodes × recorded times" if filmed else "runs × recorded times",
            (n if filmed else runs) * len(time),
            _MOST_RECORDS,
            "record fewer times, or simulate in portions",
        )
        pool, seeds = self._first_cases(initial)
        return Batch(
            first=0,
            last=runs,
            key=_checks.generator(seed).integers(2**64, dtype=np.uint64),
            n=n,
            time=time,
            pool=pool,
            seeds=seeds,
            prevalence=np.zeros((runs, len(time))),
            recovered=np.zeros((runs if self._recovers_for_good() else 0, len(time))),
            states=np.zeros((len(time) if filmed else 0, n), np.int8),
            done=np.zeros(runs, np.int64),
            stop=np.zeros(1, np.int64),
        )

    def _fill(
        self, simulator: Callable[[Batch], object], batch: Batch, threads: int | None = None
    ) -> Runs:
        run_batches(simulator, batch, threads)
        recovered = batch.recovered if len(batch.recovered) else None
        return Runs(batch.time, batch.prevalence, batch.n, recovered)

    def _history(self, batch: Batch, links: Iterable[np.ndarray]) -> History:
        """The record of a filmed batch that has been filled."""
        infected, immune = batch.states == INFECTED, batch.states == REMOVED
        return History(batch.time, self.nodes, infected, immune, tuple(links))

    def _first_cases(self, initial: Any) -> tuple[np.ndarray, int]:
        """The nodes that may start infected, and how many of them do."""
        n, immune = len(self.nodes), self._immune_nodes()
        if getattr(initial, "ndim", None) == 0:
            initial = initial.item()
        if isinstance(initial, numbers.Integral):
            raise InputError(
                f"initial={initial} is ambiguous: write initial=[{initial}] for that one node, or "
                f"a fraction such as initial={min(int(initial) / n, 1.0)!r} for that many nodes"
            )
        if isinstance(initial, str) or not isinstance(initial, Iterable):
            share = _checks.probability("initial (a fraction, or else a list of nodes)", initial)
            pool = np.delete(np.arange(n, dtype=np.int32), immune)
            return pool, min(max(round(share * n), int(share > 0)), len(pool))
        position = {node: index for index, node in enumerate(self.nodes)}
        listed = list(initial)
        if strangers := [
            node
            for node in listed
            if isinstance(node, bool | np.bool_)  # a mask would pass for nodes 0 and 1
            or not isinstance(node, Hashable)
            or node not in position
        ]:
            raise InputError(
                f"initial names {brief(strangers)}, but the nodes are {brief(list(self.nodes))}"
            )
        pool = np.unique(np.array([position[node] for node in listed], np.int32))
        if protected := [self.nodes[index] for index in np.intersect1d(pool, immune)]:
            raise InputError(f"initial names {brief(protected)}, which are immune: choose others")
        return pool, len(pool)
