"""What the step models on an activity-driven network have in common."""

from collections.abc import Callable, Collection
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError
from ..base import Camera
from ..kernels._activity import Population, run_activity
from ..kernels._common import Batch
from .model import StepModel

_MOST_CONTACTS_A_STEP = 10_000_000
_MOST_FILMED_CONTACTS = 5_000_000
_MOST_BLOCKS = 4096


class ActivityModel(StepModel):
    """Each step, node i is active with probability `activity[i]` and picks `m` others."""

    activity: Floats
    m: int
    infection: float
    recovery: float
    adaptation: float | Floats = 1.0
    acceptance: float | Floats = 1.0

    def _keep_population(
        self, activity: ArrayLike, m: int, infection: float, recovery: float
    ) -> None:
        labels = getattr(activity, "index", None)  # a pandas Series may hold the nodes out of order
        if isinstance(labels, Collection) and set(labels) == set(range(len(labels))):
            activity = _checks.by_node("activity", activity, range(len(labels)), 0, 1)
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

    def _camera(self, frames: range) -> Camera:
        _checks.within_limit(
            "the expected number of contacts",
            self.m * self.activity.sum() * frames.stop,
            _MOST_FILMED_CONTACTS,
            "record fewer steps",
        )
        simulator, made = self._simulator(filming=True), list[np.ndarray]()

        def links() -> list[np.ndarray]:
            steps, pairs = made[-1][:, 0], made[-1][:, 1:]
            return np.split(pairs, np.searchsorted(steps, frames))[1:]

        return lambda batch: made.append(simulator(batch)), links

    @cached_property
    def _ranking(self) -> tuple[np.ndarray, Floats, int, Floats, Floats]:
        """The first five fields of a `Population`."""
        ranked = np.argsort(-self.activity, kind="stable").astype(np.int32)
        bits = (len(ranked) // _MOST_BLOCKS).bit_length()
        highest = self.activity[ranked[:: 2**bits]]
        with np.errstate(divide="ignore"):
            mean_gap = -1 / np.minimum(np.log1p(-highest), -1e-300)
        return ranked, self.activity[ranked], bits, highest, mean_gap

    def _simulator(self, filming: bool = False) -> Callable[[Batch], np.ndarray]:
        _checks.within_limit(
            "the expected number of contacts in a step",
            self.m * self.activity.sum(),
            _MOST_CONTACTS_A_STEP,
            "lower m, the activities or the number of nodes",
        )
        people = Population(*self._ranking, self.m, *self._distancing())
        course, chances = self._illness._course, self._chances()
        return lambda batch: run_activity(batch, course, chances, people, filming)
