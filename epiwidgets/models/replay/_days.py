"""Runs of a Replay that pause every night, so that each can be steered in its own way."""

from __future__ import annotations

import numpy as np

from ..._checks import Seed
from ..._errors import InputError
from ...data._seconds import DAY
from .._nodes import Initial
from ..kernels._common import SUSCEPTIBLE
from ..kernels._course import LATENT, RECOVERED, WELL
from . import Replay


def steps_a_day(model: Replay) -> int:
    steps = round(DAY / model.step)
    if not np.isclose(steps * model.step, DAY):
        raise InputError(
            f"a day must be a whole number of steps, but step is {model.step:g} seconds: "
            "use one such as '1h', on contacts that are timed in seconds"
        )
    return steps


class Days:
    """Many runs, a day at a time, of a disease that leaves lasting immunity.

    A day's random numbers depend only on the seed and the date, so no later day can alter it.
    """

    def __init__(self, model: Replay, runs: int, initial: Initial, seed: Seed) -> None:
        self._steps, self._period = steps_a_day(model), model.period
        self._busy = np.diff(model._starts) > 0
        self._together = model._simulator()
        self._apart = model.replace(infection=0)._simulator()
        self._kind = model._illness._course.kind
        self._immune = np.flatnonzero(self._kind == RECOVERED)[0]
        # Only the states are wanted, so the kernel gets no times to record.
        self._batch = model._batch(np.zeros(1), runs, initial, seed)._replace(end=0, final=False)
        self.states = np.zeros((runs, len(model.nodes)), np.int8)
        self._protected = np.zeros(self.states.shape, bool)
        self._together(self._batch._replace(carried=self.states))
        self.today = 0

    @property
    def has_contacts(self) -> bool:
        """Whether anyone meets today."""
        return bool(self._busy[self._todays_steps() % self._period].any())

    @property
    def fallen_ill(self) -> np.ndarray:
        """Runs × nodes: who is infectious, or has been."""
        kinds = self._kinds()
        return np.asarray((kinds != WELL) & (kinds != LATENT) & ~self._protected)

    @property
    def over(self) -> np.ndarray:
        """By run: whether nobody is infected any more."""
        return np.asarray(np.isin(self._kinds(), [WELL, RECOVERED]).all(axis=1))

    def follow(self, other: Days) -> None:
        """Put every run where the other's single run stands."""
        self.states[:], self.today = other.states, other.today

    def protect(self, who: np.ndarray) -> None:
        """Make immune those in a mask, runs × nodes, who are still susceptible."""
        who = who & (self.states == SUSCEPTIBLE)
        self.states[who] = self._immune
        self._protected |= who

    def advance(self, absent: np.ndarray) -> None:
        """Live through today. Those in a mask, runs × nodes, meet nobody."""
        steps = self._todays_steps()
        keys = np.random.SeedSequence([int(self._batch.key), self.today]).generate_state(2, "u8")
        day = self._batch._replace(resumed=True, begin=int(steps[0]), until=steps[-1] + 1.0)
        # The present and the absent live the day separately. To each, the others are immune.
        for simulator, who, key in zip(
            (self._together, self._apart), (~absent, absent), keys, strict=True
        ):
            if who.any():
                states = np.where(who, self.states, self._immune).astype(np.int8)
                simulator(day._replace(key=key, carried=states))
                np.copyto(self.states, states, where=who)
        self.today += 1

    def _kinds(self) -> np.ndarray:
        return self._kind[self.states.view(np.uint8)]

    def _todays_steps(self) -> np.ndarray:
        return self.today * self._steps + np.arange(self._steps)
