"""SIS on recorded contacts, played over and over."""

import math
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ... import _checks
from ..._checks import ByNode, Floats, Seed, brief
from ..._errors import InputError
from ...data.contacts import Contacts
from .._numerics.log_radius import log_spectral_radius
from .._running import current_stop
from ..base import Initial
from ..kernels._common import Batch
from ..kernels._replay import Recording, run_replay, through_period
from ..results import History
from ._summaries import Summarizable

_LOG_LARGEST = 700.0  # beyond exp(±700) a threshold is infinite or 0 in floating point


class Replay(Summarizable):
    """SIS on recorded contacts, cut into steps of length `step` and repeated without end.

    In each step node i catches the disease from each infected contact with probability
    `infection[i]`, and if it was infected recovers with probability `recovery[i]`. Each is a
    number, an array in node order, or a dict by node. Nodes marked True in `immune` never fall
    ill. `step` is in the unit of the contacts' times, while durations count steps.

    The growth rate is log ρ(∏ₜ(I − D + BAₜ)) divided by the `period`, where Aₜ is step t's
    adjacency matrix and B and D hold the probabilities on their diagonals (Valdano, Ferreri,
    Poletto and Colizza, Phys. Rev. X 5, 021005). It is a proven upper bound: below
    `threshold()` the epidemic is certain to die out.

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
    """The number of steps in the recording, empty ones included."""
    _starts: np.ndarray
    _pairs: np.ndarray

    _in_steps = True

    def __init__(
        self,
        contacts: Contacts,
        step: float,
        infection: ByNode,
        recovery: ByNode,
        immune: ArrayLike | None = None,
    ) -> None:
        if not isinstance(contacts, Contacts):
            raise InputError(
                f"contacts must come from read_contacts, Contacts or datasets, not be "
                f"{brief(contacts)}"
            )
        step = _checks.number("step", step, above=True)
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
        """The growth of a small outbreak per step, averaged over a period: an upper bound."""
        if not self._unprotected().any():
            return float(self._log_stay().max())
        with np.errstate(divide="ignore"):
            return self._growth(self._recording(), np.log(self._by_node(self.infection)))

    def threshold(self) -> float:
        """The uniform `infection` at which `growth_rate()` is 0, even if above 1; inf if none."""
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

    def history(self, duration: int, initial: Initial = 0.01, seed: Seed = None) -> History:
        """One run, with every node's state and every step's contacts."""
        batch = self._batch(self._time_grid(duration, None), 1, initial, seed, filmed=True)
        self._fill(self._simulator(), batch)
        times = len(batch.time)
        links = np.split(self._pairs, self._starts[1 : times + 1])
        return self._history(batch, (links[step % self.period] for step in range(times)))

    def _by_node(self, value: float | Floats) -> Floats:
        return np.full(len(self.nodes), value)

    def _log_stay(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log1p(-self._by_node(self.recovery))

    def _recording(self) -> Recording:
        """The contacts that can transmit. Immune nodes need no other treatment."""
        kept = self._unprotected()[self._pairs].all(axis=1)
        return Recording(np.append(0, kept.cumsum())[self._starts], self._pairs[kept])

    def _growth(self, recording: Recording, log_infection: Floats) -> float:
        log_stay, stop = self._log_stay(), current_stop()

        def product(level: Floats) -> Floats:
            stop.check()
            return through_period(recording, log_infection, log_stay, level)

        return log_spectral_radius(product, self._unprotected()) / self.period

    def _simulator(self) -> Callable[[Batch], None]:
        rules = self._recording(), self._by_node(self.infection), self._by_node(self.recovery)
        return lambda batch: run_replay(batch, *rules)

    def _contacts_within(self, window: int, rng: np.random.Generator) -> np.ndarray:
        return self._pairs[: self._starts[min(window, self.period)]]
