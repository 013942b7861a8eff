"""What the step models on an activity-driven network have in common."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats, Seed
from ..._errors import InputError
from ..base import Initial, Model
from ..kernels._activity import Population, run_activity
from ..kernels._common import Batch
from ..results import History

_MOST_CONTACTS_A_STEP = 10_000_000
_MOST_FILMED_CONTACTS = 5_000_000
_MOST_BLOCKS = 4096


class ActivityModel(Model):
    """Each step, node i is active with probability `activity[i]` and picks `m` others."""

    activity: Floats
    m: int
    infection: float
    recovery: float
    adaptation: float | Floats = 1.0
    acceptance: float | Floats = 1.0

    _in_steps = True

    def _keep_population(
        self, activity: ArrayLike, m: int, infection: float, recovery: float
    ) -> None:
        activity = _checks.array("activity", activity, 0, 1)
        if len(activity) < 2:
            raise InputError("activity has one value: a network needs at least two nodes")
        self._keep(
            activity=activity,
            nodes=range(len(activity)),
            m=_checks.whole("m", m, 1, len(activity) - 1),
            infection=_checks.probability("infection", infection),
            recovery=_checks.probability("recovery", recovery),
        )

    def _distancing(self) -> tuple[Floats, Floats]:
        """Adaptation and acceptance by node, as fresh arrays. Empty where nobody distances."""
        return np.empty(0), np.empty(0)

    def history(self, duration: int, initial: Initial = 0.01, seed: Seed = None) -> History:
        """One run, with every node's state and every contact, as rows (caller, called)."""
        batch = self._batch(self._time_grid(duration, None), 1, initial, seed, filmed=True)
        contacts = self._film(batch)
        steps, pairs = contacts[:, 0], contacts[:, 1:]
        return self._history(batch, np.split(pairs, np.searchsorted(steps, batch.time[1:])))

    def _film(self, batch: Batch) -> np.ndarray:
        """Fill a batch of one run, and return its contacts as rows (step, caller, called)."""
        _checks.within_limit(
            "the expected number of contacts",
            self.m * self.activity.sum() * len(batch.time),
            _MOST_FILMED_CONTACTS,
            "record fewer steps",
        )
        simulator, made = self._simulator(filming=True), []
        self._fill(lambda portion: made.append(simulator(portion)), batch)
        return made[-1]

    @cached_property
    def _ranking(self) -> tuple[np.ndarray, Floats, int, Floats, Floats]:
        """The first five fields of a `Population`."""
        ranked = np.argsort(-self.activity, kind="stable").astype(np.int32)
        bits = (len(ranked) // _MOST_BLOCKS).bit_length()
        highest = self.activity[ranked[:: 2**bits]]
        with np.errstate(divide="ignore"):
            return ranked, self.activity[ranked], bits, highest, np.log1p(-highest)

    def _simulator(self, filming: bool = False) -> Callable[[Batch], np.ndarray]:
        _checks.within_limit(
            "the expected number of contacts in a step",
            self.m * self.activity.sum(),
            _MOST_CONTACTS_A_STEP,
            "lower m, the activities or the number of nodes",
        )
        people = Population(*self._ranking, self.m, *self._distancing(), self._immune_nodes())
        return lambda batch: run_activity(batch, people, self.infection, self.recovery, filming)
