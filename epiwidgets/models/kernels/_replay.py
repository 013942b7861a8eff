"""Step-by-step SIS on recorded contacts that repeat, and its linear theory."""

from typing import NamedTuple

import numpy as np

from ._activity import end_step, expose
from ._common import INFECTED, SUSCEPTIBLE, Batch, helper, kernel, record, stopped
from ._random import seed_infection, start_stream


class Recording(NamedTuple):
    """The contacts of step t are `pairs[starts[t] : starts[t + 1]]`. None has an immune node."""

    starts: np.ndarray
    pairs: np.ndarray


@kernel
def run_replay(
    batch: Batch, recording: Recording, infection: np.ndarray, recovery: np.ndarray
) -> None:
    """Fill the batch. The two probabilities are by node."""
    starts, pairs = recording
    fastest = recovery.max()
    log_stay = np.log1p(-fastest)
    pace = np.empty(batch.n if recovery.min() < fastest else 0)
    for node in range(len(pace)):
        pace[node] = recovery[node] / fastest
    rng = np.empty(4, np.uint64)
    state = np.empty(batch.n, np.int8)
    sick = np.empty(batch.n, np.int32)
    for run in range(batch.first, batch.last):
        start_stream(rng, batch, run)
        state[:] = SUSCEPTIBLE
        infected = seed_infection(rng, batch, state, sick)
        record(batch, run, 0, infected, state)
        phase = 0
        for step in range(1, len(batch.time)):
            if stopped(batch):
                return
            if infected == 0:
                batch.done[run] = len(batch.time)
                break
            count = infected
            for row in range(starts[phase], starts[phase + 1]):
                one, other = pairs[row, 0], pairs[row, 1]
                ill = state[one] == INFECTED
                if ill != (state[other] == INFECTED):
                    node = other if ill else one
                    count = expose(rng, infection[node], node, state, sick, count)
            infected = end_step(rng, log_stay, pace, SUSCEPTIBLE, state, sick, infected, count)
            record(batch, run, step, infected, state)
            phase = phase + 1 if phase + 2 < len(starts) else 0


@helper
def _log_sum(one: float, other: float) -> float:
    low, high = min(one, other), max(one, other)
    return high + np.log1p(np.exp(low - high)) if low > high - 40 else high


@helper
def _decayed(level: float, log_stay: float, steps: int) -> float:
    return level + steps * log_stay if steps else level  # 0 × −∞ is no number


@kernel
def through_period(
    recording: Recording, log_infection: np.ndarray, log_stay: np.ndarray, start: np.ndarray
) -> np.ndarray:
    """log(∏ₜ(I − D + BAₜ) · exp(start)), at a cost that idle nodes do not add to.

    Logarithms, because in a long recording nodes drift further apart than floats can span.
    """
    starts, pairs = recording
    steps = len(starts) - 1
    level, before = start.copy(), start.copy()
    as_of = np.zeros(len(level), np.int64)  # the step at whose start `level` holds
    for step in range(steps):
        for row in range(starts[step], starts[step + 1]):
            for side in range(2):
                node = pairs[row, side]
                if as_of[node] <= step:
                    before[node] = _decayed(level[node], log_stay[node], step - as_of[node])
                    level[node] = before[node] + log_stay[node]
                    as_of[node] = step + 1
            for side in range(2):
                node, source = pairs[row, side], pairs[row, 1 - side]
                level[node] = _log_sum(level[node], log_infection[node] + before[source])
    for node in range(len(level)):
        level[node] = _decayed(level[node], log_stay[node], steps - as_of[node])
    return level
