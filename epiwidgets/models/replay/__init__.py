"""An epidemic on recorded contacts, played over and over."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from scipy.optimize import brentq

from ... import _checks
from ..._checks import ByNode, Floats, brief
from ..._errors import InputError
from ...data._seconds import Length, length
from ...data.contacts import Contacts
from .._nodes import Immune
from .._numerics.log_radius import log_spectral_radius
from .._running import current_stop
from ..base import Camera
from ..disease import Disease
from ..kernels._common import Batch
from ..kernels._replay import Recording, run_replay, through_period
from ._summaries import Summarizable

_MOST_AGING = 25_000_000  # 200 MB
_LOG_LARGEST = 700.0  # beyond exp(±700) a threshold is infinite or 0 in floating point


class Replay(Summarizable):
    """An epidemic on recorded contacts, cut into steps and repeated without end.

    For SIS the growth rate is log ρ(∏ₜ(I − D + BAₜ)) divided by the `period`, where Aₜ is step t's
    adjacency matrix and B and D hold the probabilities on their diagonals (Valdano, Ferreri,
    Poletto and Colizza, Phys. Rev. X 5, 021005). A `Disease` has a block of rows for each stage.
    It is a proven upper bound: below `threshold()` the epidemic is certain to die out.

    Parameters
    ----------
    contacts : Contacts
        The recording. Its whole `span` is repeated, quiet times included.
    step : float or length of time
        The length of a step, in the unit of the contacts' times. A length of time, such as "1h" or
        a timedelta, becomes seconds. Durations and the times of changes count steps.
    infection : float, array or dict
        The probability that a node catches the disease from each infectious contact in a step: one
        number, an array in node order, or a dict by node.
    recovery : float, array or dict
        The probability of recovering at the end of a step: one over the mean number of steps for
        which a node is infectious.
    immune : set or array of bool, optional
        The nodes that cannot catch the disease, as a set or as a mask in node order.
    disease : "SIS", "SIR" or Disease, default "SIS"
        What follows an infection. Its times count steps.

    Attributes
    ----------
    period : int
        The number of steps in the recording, empty ones included.

    Examples
    --------
    >>> contacts = Contacts([0, 10, 30], [("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Ann")])
    >>> model = Replay(contacts, step=10, infection=0.5, recovery=0.1)
    >>> model.period, round(model.threshold(), 3)
    (4, 0.21)
    >>> model.simulate(40, runs=10, initial=["Ann"], seed=1).prevalence.shape
    (10, 41)
    """

    contacts: Contacts
    step: float
    infection: float | Floats
    recovery: float | Floats
    period: int
    _starts: np.ndarray
    _pairs: np.ndarray

    def __init__(
        self,
        contacts: Contacts,
        step: Length,
        infection: ByNode,
        recovery: ByNode,
        immune: Immune = None,
        disease: str | Disease = "SIS",
    ) -> None:
        if not isinstance(contacts, Contacts):
            raise InputError(
                f"contacts must come from read_contacts, Contacts or datasets, not be "
                f"{brief(contacts)}: call read_contacts on a file or a table, or use Static for a "
                "graph without times"
            )
        step = length("step", step)
        starts, pairs = contacts.binned(step)
        self._keep(
            contacts=contacts,
            step=step,
            nodes=contacts.nodes,
            infection=_checks.by_node("infection", infection, contacts.nodes, 0, 1),
            recovery=_checks.by_node("recovery", recovery, contacts.nodes, 0, 1),
            period=len(starts) - 1,
            _starts=starts,
            _pairs=pairs,
        )
        self._keep_immune(immune)
        self._keep_disease(disease)

    @cached_property
    def activity(self) -> Floats:  # type: ignore[override]
        """For each node, the share of steps in which it has a contact."""
        activity = self.contacts.activity(self.step)
        activity.flags.writeable = False
        return activity

    @property
    def mean_degree(self) -> float:
        """⟨k⟩, the mean number of contacts that a node has in one step."""
        return 2 * len(self._pairs) / (len(self.nodes) * self.period)

    def growth_rate(self) -> float:
        with np.errstate(divide="ignore"):
            if not self._unprotected().any():
                return float(np.log1p(-np.min(self.recovery)))
            return self._growth(self._recording(), np.log(self._by_node(self.infection)))

    def threshold(self) -> float:
        recording = self._recording()
        if not len(recording.pairs):
            return math.inf
        slowest = self._by_node(self.recovery)[self._unprotected()].min()
        if not slowest:
            return 0.0

        @cache
        def growth(log_infection: float) -> float:
            return self._growth(recording, self._by_node(log_infection))

        # Start where the busiest node alone would replace itself, and stride until the sign flips.
        near = math.log(slowest * self.period / np.bincount(recording.pairs.ravel()).max())
        stride = -1.0 if growth(near) > 0 else 1.0
        while (growth(near + stride) > 0) == (stride < 0):
            near, stride = near + stride, 2 * stride
            if abs(near) > _LOG_LARGEST:
                return math.inf if stride > 0 else 0.0
        root = brentq(growth, near, near + stride, xtol=1e-10)
        return math.exp(root) if root < _LOG_LARGEST else math.inf

    def _rates(self) -> dict[str, Floats]:
        return {name: self._by_node(getattr(self, name)) for name in ("infection", "recovery")}

    def _recording(self) -> Recording:
        """The contacts that can transmit. Immune nodes need no other treatment."""
        kept = self._unprotected()[self._pairs].all(axis=1)
        return Recording(np.append(0, kept.cumsum())[self._starts], self._pairs[kept])

    def _growth(self, recording: Recording, log_infection: Floats) -> float:
        (aging, pace), stop = self._tables, current_stop()
        shape, latent = (len(self.nodes), aging.shape[-1]), self._illness._latent_stages

        def product(level: Floats) -> Floats:
            stop.check()
            start = level.reshape(shape)
            return through_period(recording, log_infection, aging, pace, latent, start).ravel()

        return log_spectral_radius(product, np.repeat(self._unprotected(), shape[1])) / self.period

    @cached_property
    def _tables(self) -> tuple[Floats, np.ndarray]:
        """The arguments `aging` and `pace` of `through_period`."""
        recoveries, pace = np.unique(self._by_node(self.recovery), return_inverse=True)
        exits = np.minimum(self._illness._exits(recoveries), 1)
        stages = exits.shape[1]
        shape = len(recoveries), self.period.bit_length() if stages > 1 else 1, stages, stages
        _checks.within_limit(
            "distinct recoveries × log₂(period) × stages²",
            math.prod(shape),
            _MOST_AGING,
            "use fewer stages, or round the recoveries",
        )
        aging, stage = np.full(shape, -np.inf), np.arange(stages)
        with np.errstate(divide="ignore"):
            aging[:, 0, stage, stage] = np.log1p(-exits)
            aging[:, 0, stage[1:], stage[:-1]] = np.log(exits[:, :-1])
        for power in range(1, shape[1]):
            half = aging[:, power - 1]
            for via in stage:
                paths = half[:, :, via, None] + half[:, None, via, :]
                np.logaddexp(aging[:, power], paths, out=aging[:, power])
        return aging, pace

    def _simulator(self) -> Callable[[Batch], None]:
        rules, at_first = (self._illness._course, self._chances()), self._recording()

        def fill(batch: Batch) -> None:
            recording = at_first
            if batch.resumed and self.immune is not None:  # an immune node may still be ill
                recording = Recording(self._starts.astype(np.int64), self._pairs.copy())
            run_replay(batch, *rules, recording)

        return fill

    def _camera(self, frames: range) -> Camera:
        @cache
        def links(phase: int) -> np.ndarray:
            return self._pairs[self._starts[phase] : self._starts[phase + 1]]

        return self._simulator(), lambda: (links(step % self.period) for step in frames)

    def _link_count(self) -> int:
        return len(self._pairs)

    def _contacts_within(self, window: int, rng: np.random.Generator) -> np.ndarray:
        return self._pairs[: self._starts[min(window, self.period)]]
