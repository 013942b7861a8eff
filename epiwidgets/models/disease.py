"""The course of an illness, whatever contacts carry it."""

from __future__ import annotations

import math
import numbers
from datetime import timedelta
from functools import cached_property
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Floats, brief
from .._errors import InputError
from .._value import Value
from .kernels._common import INFECTED, SUSCEPTIBLE
from .kernels._course import (
    CONTACT,
    INFECTIOUS,
    LATENT,
    PROGRESS,
    RECOVERED,
    SUSCEPTIBLE_AGAIN,
    WELL,
    Course,
)

_MOST_STAGES = 50  # all states must fit in a signed byte
_SHORTEST = 1e-100  # sums of rates must stay finite


class Disease(Value):
    """What follows an infection: susceptible → exposed → infectious → recovered → susceptible.

    The model that carries the disease sets how easily it passes, with `infection`, and how long
    a case is infectious, 1 / `recovery` on average. Wherever a disease is asked for, "SIS"
    stands for `Disease()` and "SIR" for `Disease(immunity=math.inf)`, and each equals its name.

    First cases start as infectious. In a step model a node makes at most one move in a step,
    so no stage can last less than a step on average.

    Parameters
    ----------
    latent : float, default 0
        The mean time from being infected to being infectious, in the model's unit of time:
        steps, in a step model. With 0 there is no exposed state.
    immunity : float, default 0
        The mean time for which a recovered node cannot be infected, in the same unit. With 0
        there is no recovered state, and with `math.inf` it is never left.
    stages : int, default 1
        The latent and the infectious period each consist of this many equal stages, at most 50.
        Their means stay the same, while their spread falls as 1 / √`stages`.

    Examples
    --------
    >>> import math, epiwidgets as ew
    >>> flu = Disease(latent=1, immunity=math.inf, stages=2)
    >>> model = ew.Static.karate(infection=0.3, recovery=1)
    >>> round(model.growth_rate(), 3), round(model.replace(disease=flu).growth_rate(), 3)
    (1.018, 0.448)
    """

    latent: float
    immunity: float
    stages: int

    def __init__(self, latent: float = 0, immunity: float = 0, stages: int = 1) -> None:
        for_good = isinstance(immunity, numbers.Real) and immunity == math.inf
        self._keep(
            latent=_period("latent", latent),
            immunity=math.inf if for_good else _period("immunity (unless math.inf)", immunity),
            stages=_checks.whole("stages", stages, 1, _MOST_STAGES),
        )

    @property
    def _name(self) -> str | None:
        return {0.0: "SIS", math.inf: "SIR"}.get(self.immunity) if self._one_stage else None

    def __eq__(self, other: object) -> bool:
        return self._name == other if isinstance(other, str) else super().__eq__(other)

    def __hash__(self) -> int:
        return hash(self._name) if self._name else super().__hash__()

    @property
    def _latent_stages(self) -> int:
        return self.stages if self.latent else 0

    @property
    def _one_stage(self) -> bool:
        """Whether an illness is a single stage. Then its linear theory is that of SIS."""
        return self.stages == 1 and not self.latent

    def _exits(self, recovery: float | Floats) -> Floats:
        """The rate of leaving each latent, then each infectious stage, along a new last axis."""
        exits = np.multiply.outer(recovery, np.full(self._latent_stages + self.stages, self.stages))
        exits[..., : self._latent_stages] = self._course.leaving[LATENT]
        return exits

    @cached_property
    def _course(self) -> Course:
        """The states from 1 on are the infectious stages, the latent ones, and the recovered."""
        infectious = list(range(INFECTED, INFECTED + self.stages))
        latent = [infectious[-1] + 1 + stage for stage in range(self._latent_stages)]
        recovered = [len(infectious + latent) + 1] if self.immunity else []
        cycle = [*latent, *infectious, *recovered, SUSCEPTIBLE_AGAIN]
        after = np.tile(np.arange(256).astype(np.int8), (3, 1))
        after[CONTACT, [SUSCEPTIBLE, SUSCEPTIBLE_AGAIN]] = cycle[0]
        after[PROGRESS, cycle[:-1]] = cycle[1:]
        kind, leaving = np.full(256, WELL, np.uint8), np.zeros(4)
        kind[infectious], kind[latent], kind[recovered] = INFECTIOUS, LATENT, RECOVERED
        leaving[INFECTIOUS] = self.stages
        leaving[LATENT] = self.stages / self.latent if self.latent else 0
        leaving[RECOVERED] = 1 / self.immunity if self.immunity else 0
        return Course(self.stages, not latent + recovered, after.ravel(), kind, leaving)


_NAMED = {"SIS": Disease, "SIR": lambda: Disease(immunity=math.inf)}


def as_disease(given: Any) -> Disease:
    if isinstance(given, Disease):
        return given
    if not isinstance(given, str) or given not in _NAMED:
        raise InputError(
            f"disease must be 'SIS', 'SIR' or a Disease, not {brief(given)}: "
            "SEIR, for one, is Disease(latent=2, immunity=math.inf)"
        )
    return _NAMED[given]()


def _period(name: str, value: Any) -> float:
    if isinstance(value, str | timedelta | np.timedelta64):
        raise InputError(
            f"{name} must be a number, not {brief(value)}. It counts in the model's unit of time: "
            "with a step of '1h', two days are 48"
        )
    length = _checks.number(name, value)
    return _checks.number(name, length, _SHORTEST) if length else 0.0
