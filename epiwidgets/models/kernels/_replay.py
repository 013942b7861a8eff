"""Step-by-step epidemics on recorded contacts that repeat, and their linear theory."""

from typing import NamedTuple

import numpy as np

from ._common import Batch, helper, kernel, must_end
from ._course import INFECTIOUS, Course, end_run
from ._steps import Chances, Lists, begin_steps, end_step, expose, is_infectious, record_step


class Recording(NamedTuple):
    """The contacts of step t are `pairs[starts[t] : starts[t + 1]]`."""

    starts: np.ndarray
    pairs: np.ndarray


@kernel
def run_replay(batch: Batch, course: Course, chances: Chances, recording: Recording) -> None:
    """Fill the batch."""
    starts, pairs = recording
    n, period = batch.n, len(starts) - 1
    rng, filming = np.empty(4, np.uint64), len(batch.states) > 0
    nodes = Lists(np.empty(n, np.int8), np.empty((4, n + 1), np.int32), np.empty(4, np.int64))
    for run in range(batch.first, batch.last):
        begin_steps(rng, batch, course, run, nodes)
        step, phase, events, cases = batch.begin, batch.begin % period, 0, batch.cases[run]
        while record_step(batch, run, step, nodes, filming) and not must_end(batch, events, step):
            if nodes.members[INFECTIOUS]:
                for row in range(starts[phase], starts[phase + 1]):
                    one, other = pairs[row, 0], pairs[row, 1]
                    ill = is_infectious(course, nodes, one)
                    if ill != is_infectious(course, nodes, other):
                        expose(rng, chances, nodes, other if ill else one)
                events += starts[phase + 1] - starts[phase]
            cases += end_step(rng, course, chances, nodes)
            step, phase = step + 1, phase + 1 if phase + 1 < period else 0
        end_run(batch, run, nodes.state, cases)


@helper
def _log_sum(one: float, other: float) -> float:
    low, high = min(one, other), max(one, other)
    return high + np.log1p(np.exp(low - high)) if low > high - 40 else high


@helper
def _age(level: np.ndarray, node: int, aging: np.ndarray, pace: int, steps: int) -> None:
    """Let a node's stages pass through `steps` steps without a contact."""
    stages = level.shape[1]
    if stages == 1:
        if steps:  # 0 × −∞ is no number
            level[node, 0] += steps * aging[pace, 0, 0, 0]
        return
    power = 0
    while steps:
        for stage in range(stages - 1 if steps & 1 else -1, -1, -1):  # each needs the earlier ones
            total = -np.inf
            for earlier in range(stage + 1):
                total = _log_sum(total, aging[pace, power, stage, earlier] + level[node, earlier])
            level[node, stage] = total
        steps, power = steps >> 1, power + 1


@kernel
def through_period(
    recording: Recording,
    log_infection: np.ndarray,
    aging: np.ndarray,
    pace: np.ndarray,
    latent_stages: int,
    start: np.ndarray,
) -> np.ndarray:
    """log(∏ₜMₜ · exp(start)), at a cost that idle nodes do not add to. In SIS, Mₜ = I − D + BAₜ.

    `start` is nodes × stages. `aging[pace[i], p]` is the logarithm of the matrix that takes node
    i's stages through 2ᵖ steps. Logarithms, because in a long recording nodes drift further apart
    than floats can span.
    """
    starts, pairs = recording
    steps = len(starts) - 1
    level = start.copy()
    infectious = np.empty(len(level))  # at the start of this step
    as_of = np.zeros(len(level), np.int64)  # the step at whose start `level` holds
    for step in range(steps):
        for row in range(starts[step], starts[step + 1]):
            for side in range(2):
                node = pairs[row, side]
                if as_of[node] <= step:
                    _age(level, node, aging, pace[node], step - as_of[node])
                    total = level[node, latent_stages]
                    for stage in range(latent_stages + 1, level.shape[1]):
                        total = _log_sum(total, level[node, stage])
                    _age(level, node, aging, pace[node], 1)
                    infectious[node], as_of[node] = total, step + 1
            for side in range(2):
                node, source = pairs[row, side], pairs[row, 1 - side]
                level[node, 0] = _log_sum(level[node, 0], log_infection[node] + infectious[source])
    for node in range(len(level)):
        _age(level, node, aging, pace[node], steps - as_of[node])
    return level
