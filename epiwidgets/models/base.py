"""What every model can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from .. import _checks
from .._checks import Floats, Seed, brief
from .._errors import InputError
from .._value import Value
from ._eras import Era, Simulator, divide, in_turn
from ._nodes import Initial as Initial
from ._nodes import first_cases
from ._running import run_batches
from .disease import Disease
from .kernels._common import MOST_EVENTS, Batch
from .kernels._course import INFECTIOUS, LATENT, RECOVERED, WELL
from .results import History, Runs

Changes = Mapping[float, "Model"] | None
# Fills a filmed batch, and then gives the links at each time of its era.
Camera = tuple[Simulator, Callable[[], Iterable[np.ndarray]]]

_POINTS = 201
_MOST_NODES = 5_000_000
_MOST_RECORDS = 25_000_000  # 200 MB of prevalence
_MOST_CHANGES = 10_000
_FIRST_LOG, _LONGEST_LOG = 100_000, 5_000_000  # transmissions
# Before its pace is judged, a run may take a second, and as long as one large outbreak needs.
_PATIENCE, _PATIENCE_BY_SIZE = 3e7, 200


class Model(Value, ABC):
    """An epidemic and the contacts that carry it, as an immutable, picklable value.

    Continuous-time models are simulated exactly. Step models (`ActivityDriven`, `Distancing`,
    `Replay`) update all nodes at once: a pair counts once in a step, and a node that recovers at
    a step's end cannot be reinfected in it. Immune nodes keep their contacts, and count in the
    prevalence's denominator.

    Attributes
    ----------
    nodes : sequence
        The nodes, in the order that arrays by node follow.

    Examples
    --------
    >>> import epiwidgets as ew
    >>> model = ew.Static.karate(infection=0.3, recovery=1)
    >>> isinstance(model, Model), model.replace(infection=0.1).growth_rate() < 0
    (True, True)
    """

    infection: Any
    recovery: Any
    nodes: Sequence[Hashable]
    immune: np.ndarray | None = None

    _illness = Disease()  # `disease` as a Disease, even where it was given by name
    _less_work = "lower the rates"  # advice for a run that would take too long
    _in_steps = False  # whether time is a count of steps

    @abstractmethod
    def growth_rate(self) -> float:
        """The exponential growth rate of a small outbreak, in the model's linear theory.

        It allows for a latent period, stages, weights and immune nodes. Immunity after illness
        does not enter it, since a small outbreak leaves nearly everyone susceptible.

        Returns
        -------
        float
            Per unit of time; in a step model, the log of the factor per step. The model's class
            says whether it is a proven bound or an approximation. It is never a forecast.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> round(ew.Static.karate(infection=0.3, recovery=1).growth_rate(), 4)
        1.0177
        """

    @abstractmethod
    def threshold(self) -> float:
        """The uniform `infection` at which `growth_rate()` is 0.

        Returns
        -------
        float
            In the unit of `infection`, even if that is a probability and this is above 1.
            Infinite if there is none.

        Examples
        --------
        >>> import epiwidgets as ew
        >>> round(ew.Static.karate(infection=0.3, recovery=1).threshold(), 4)
        0.1487
        """

    @abstractmethod
    def _simulator(self) -> Simulator:
        """A function that fills a batch by calling the kernel. Threads share it."""

    def _camera(self, frames: range) -> Camera:
        """As `_simulator`, for a model that has a `history`."""
        raise NotImplementedError

    def _link_count(self) -> int:
        return 0

    def _link_timers(self) -> int:
        """How many numbers a run carries over a change, beside the states of its nodes."""
        return 0

    def _same_links(self, other: Self) -> bool:
        """Whether the links keep their states at a change to the other model."""
        return False

    def _check_change(self, name: str, other: Any) -> None:
        if type(other) is not type(self):
            raise InputError(
                f"{name} must be another {type(self).__name__}, such as "
                f"model.replace(infection=...), not {brief(other)}"
            )
        if other.nodes != self.nodes:
            raise InputError(
                f"{name} has the nodes {brief(other.nodes)}, but needs the model's own, in their "
                f"order: {brief(self.nodes)}. To take a node out, remove only its links"
            )
        if other._illness != self._illness:
            raise InputError(
                f"{name} has {other._illness!r}, but a run keeps its disease, {self._illness!r}: "
                "change only the rates, the contacts or who is immune"
            )

    def simulate(
        self,
        duration: float,
        runs: int = 1,
        initial: Initial = 0.01,
        seed: Seed = None,
        *,
        points: int | None = None,
        threads: int | None = None,
        changes: Changes = None,
    ) -> Runs:
        """Simulate independent epidemics.

        Parameters
        ----------
        duration : float
            In the unit of time that the rates use. In a step model, a number of steps.
        runs : int, default 1
            How many epidemics.
        initial : float or list, default 0.01
            Who is infectious at first: a list of nodes, or a fraction of all nodes, drawn afresh
            for each run among those not immune.
        seed : int or numpy.random.Generator, optional
            One seed gives one result, whatever the number of threads.
        points : int, optional
            How many evenly spaced times to record, 201 by default. A step model records every
            step instead.
        threads : int, optional
            By default one for each core, up to 8.
        changes : dict, optional
            From a time to the model that holds from then on: one of the same class, nodes and
            disease. Every node keeps its state, and one made immune while ill finishes its
            illness. Links keep their states if their graph and process are unchanged, and
            otherwise start as in a new run. In a step model, the change at t governs the step
            from t to t + 1. With one seed, a change alters nothing before its time.

        Returns
        -------
        Runs

        Examples
        --------
        >>> import epiwidgets as ew
        >>> model = ew.Static.karate(infection=0.5, recovery=1)
        >>> lockdown = model.replace(infection=0.05)
        >>> runs = model.simulate(40, runs=200, initial=0.5, seed=1, changes={20: lockdown})
        >>> runs.mean[[100, 200]].round(1)
        array([0.5, 0. ])
        """
        if threads is not None:
            threads = _checks.whole("threads", threads)
        batch = self._batch(self._time_grid(duration, points), runs, initial, seed)
        eras = self._eras(batch.time, changes)
        simulator = self._in_turn(eras, [era.model._simulator() for era in eras])
        return self._fill(simulator, batch, threads)

    def _time_grid(self, duration: float, points: int | None) -> Floats:
        if not self._in_steps:
            points = _checks.whole("points", _POINTS if points is None else points, 2, 1e6)
            return np.linspace(0, _checks.number("duration", duration), points)
        if points is not None:
            raise InputError(
                f"points={brief(points)} does not apply: {type(self).__name__} records every step"
            )
        return np.arange(_checks.whole("duration (in steps)", duration, 0, 1e7) + 1.0)

    def _eras(self, time: Floats, changes: Any) -> list[Era[Self]]:
        if not isinstance(changes, Mapping | None):
            raise InputError(
                "changes must map each time to the model that holds from then on, as in "
                f"{{20: model.replace(infection=0.1)}}, not be {brief(changes)}"
            )
        changes = changes or {}
        _checks.within_limit("the number of changes", len(changes), _MOST_CHANGES, "merge some")
        timed = {}
        for when, model in changes.items():
            self._check_change(f"changes[{brief(when)}]", model)
            if self._in_steps:
                timed[float(_checks.whole("each time in changes (in steps)", when, 0))] = model
            else:
                timed[_checks.number("each time in changes", when)] = model
        models = [(0.0, self)]
        for start in sorted(timed):
            if start <= time[-1] and timed[start] != models[-1][1]:
                models.append((start, timed[start]))
        return divide(time, models, type(self)._same_links)

    def _in_turn(self, eras: Sequence[Era[Self]], simulators: Sequence[Simulator]) -> Simulator:
        return in_turn(eras, simulators, max(era.model._link_timers() for era in eras))

    def _first_cases(self, initial: Initial) -> tuple[np.ndarray, int]:
        return first_cases(initial, self.nodes, self.immune)

    def _batch(
        self, time: Floats, runs: int, initial: Initial, seed: Seed, *, filmed: bool = False
    ) -> Batch:
        """Everything for a single era."""
        n, runs, disease = len(self.nodes), _checks.whole("runs", runs), self._illness
        _checks.within_limit("the number of nodes", n, _MOST_NODES, "simulate a smaller population")
        _checks.within_limit(
            "nodes × recorded times" if filmed else "runs × recorded times",
            (n if filmed else runs) * len(time),
            _MOST_RECORDS,
            "record fewer times, or simulate in portions",
        )
        pool, seeds = self._first_cases(initial)
        key = _checks.generator(seed).integers(2**64, dtype=np.uint64)
        return Batch(
            first=0,
            last=runs,
            key=key,
            link_key=key,
            n=n,
            time=time,
            start=0.0,
            until=float(time[-1]),
            begin=0,
            end=len(time),
            resumed=False,
            final=True,
            carried=np.empty((0, n), np.int8),
            carried_links=np.empty((0, 0)),
            pool=pool,
            seeds=seeds,
            prevalence=np.zeros((runs, len(time))),
            exposed=np.zeros((runs if disease.latent else 0, len(time))),
            recovered=np.zeros((runs if disease.immunity else 0, len(time))),
            cases=np.zeros(runs, np.int64),
            times_ill=np.zeros(n, np.int64),
            states=np.zeros((len(time) if filmed else 0, n), np.int8),
            log=np.empty((_FIRST_LOG if filmed and not self._in_steps else 0, 3)),
            done=np.zeros(runs, np.int64),
            patience=_PATIENCE + _PATIENCE_BY_SIZE * (n * disease.stages + self._link_count()),
            refused=np.zeros(1, np.int64),
            stop=np.zeros(1, np.int64),
        )

    def _fill(self, simulator: Simulator, batch: Batch, threads: int | None = None) -> Runs:
        run_batches(simulator, batch, threads)
        if batch.refused[0]:
            raise InputError(
                f"duration={batch.time[-1]:g} is too long for an epidemic that does not end early: "
                f"at its pace the events in a run would pass the limit of {MOST_EVENTS:,.0f}. "
                f"Shorten it, or {self._less_work}"
            )
        return Runs(
            batch.time,
            batch.prevalence,
            batch.n,
            batch.recovered if len(batch.recovered) else None,
            exposed=batch.exposed if len(batch.exposed) else None,
            cases=batch.cases,
            risk=self._risk(batch),
        )

    def _risk(self, batch: Batch) -> Floats:
        return batch.times_ill / batch.last

    def _film(self, time: Floats, initial: Initial, seed: Seed, changes: Changes) -> History:
        """The body of every `history`."""
        batch = self._batch(time, 1, initial, seed, filmed=True)
        eras = self._eras(time, changes)
        simulators, films = zip(*(era.model._camera(era.frames) for era in eras), strict=True)
        self._fill(self._in_turn(eras, simulators), batch)
        cases = int(batch.cases[0])
        if 0 < len(batch.log) < cases <= _LONGEST_LOG:  # the same run again, with room for all
            batch = batch._replace(log=np.empty((cases, 3)), cases=np.zeros(1, np.int64))
            self._fill(self._in_turn(eras, simulators), batch)
        kinds = self._illness._course.kind[batch.states.view(np.uint8)]
        immune = kinds == RECOVERED
        for era in eras:
            if era.model.immune is not None:
                frames = slice(era.frames.start, era.frames.stop)
                immune[frames] |= era.model.immune & (kinds[frames] == WELL)
        return History(
            time,
            self.nodes,
            kinds == INFECTIOUS,
            immune,
            tuple(links for film in films for links in film()),
            exposed=kinds == LATENT if self._illness.latent else None,
            _log=batch.log[:cases].copy() if 0 < len(batch.log) >= cases else None,
            _key=int(batch.key) if self._in_steps else None,
        )
