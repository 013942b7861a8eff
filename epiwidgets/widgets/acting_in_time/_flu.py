"""The lesson's made-up flu, in a school and in a town, and its runs counted in days."""

from __future__ import annotations

import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Floats, brief
from ..._errors import InputError
from ...data._school import school
from ...data._seconds import DAY
from ...models._for_planning import disease
from ...models.activity_driven import ActivityDriven
from ...models.disease import Disease
from ...models.replay import Replay

Place = ActivityDriven | Replay

_FLU, _RECOVERY = Disease(latent=48, immunity=math.inf), 1 / 72
_NODES_IN_ALL_RUNS = 160_000  # with 20 first cases, a mean of fewer runs is visibly lucky
_MOST_RUNS = 100


@cache
def school_flu() -> Replay:
    return Replay(school(), "1h", 0.08, _RECOVERY, disease=_FLU)


@cache
def town_flu() -> ActivityDriven:
    """20,000 people who mix at random, with R₀ = 2.

    A run's cost is in its contacts, so they are about as few as lets R₀ reach 3.
    """
    town = ActivityDriven(np.full(20_000, 0.025), 1, 0.1, _RECOVERY, disease=_FLU)
    return town.replace(infection=2 * town.threshold())


def own_or_town(model: Any) -> Place:
    if model is None:
        return town_flu()
    if not isinstance(model, Place):
        raise InputError(f"model must be an ActivityDriven or a Replay, not {brief(model)}")
    return lasting(model)


def lasting(model: Any) -> Any:
    """The model, with a disease that nobody gets twice."""
    if disease(model).immunity == math.inf:
        return model
    return model.replace(disease=disease(model).replace(immunity=math.inf))


def day_length(model: Place) -> float:
    """In steps. Without a recording, a step is taken to be an hour."""
    return DAY / model.step if isinstance(model, Replay) else 24


def days_off(model: Replay, days: int) -> np.ndarray:
    """For each day, whether nobody meets."""
    starts, _ = model.contacts.binned(model.step)
    steps = np.arange(round(days * day_length(model))) % model.period
    return np.asarray(~np.diff(starts)[steps].reshape(days, -1).any(axis=1))


def as_band(days: np.ndarray, top: float) -> tuple[Floats, float, Floats]:
    """The arguments of a `Band` that covers the days in a mask."""
    return np.arange(len(days) + 1.0).repeat(2)[1:-1], 0, top * days.repeat(2).astype(float)


class Course(NamedTuple):
    """The mean of some runs, twice a day."""

    days: Floats
    infectious: Floats
    ever: Floats
    totals: Floats  # the last `ever` of each run


def runs_of(model: Place) -> int:
    return min(math.ceil(_NODES_IN_ALL_RUNS / len(model.nodes)), _MOST_RUNS)


@lru_cache(maxsize=16)  # the lesson's explorers share several
def course(model: Place, days: int, *changes: tuple[float, Place]) -> Course:
    """From one case in a thousand, or four if that is more. The times of changes are in days."""
    n, steps = len(model.nodes), day_length(model)
    runs = model.simulate(
        round(days * steps),
        runs=runs_of(model),
        initial=min(max(0.001, 4 / n), 1.0),
        seed=1,
        changes={round(day * steps): then for day, then in changes},
    )
    states = [each for each in (runs.exposed, runs.prevalence, runs.recovered) if each is not None]
    kept = slice(None, None, math.ceil(steps / 2))
    ever = np.sum(states, 0)
    return Course(runs.time[kept] / steps, runs.mean[kept], ever.mean(axis=0)[kept], ever[:, -1])
