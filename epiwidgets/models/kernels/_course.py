"""The course of a disease as a table, and how the nodes' states begin, pass on and are recorded."""

from typing import NamedTuple

import numpy as np

from ._common import SUSCEPTIBLE, Batch, Whole, helper, record
from ._random import seed_infection

# A state is one signed byte. Up to 0 a node is susceptible, and from 1 to `stages` infectious.
SUSCEPTIBLE_AGAIN = -1  # so SUSCEPTIBLE is left to those who were never ill

# The kinds of state. A node passes through them downwards, skipping any that the disease lacks.
RECOVERED, INFECTIOUS, LATENT, WELL = 0, 1, 2, 3

# What can happen to a node.
NOTHING, CONTACT, PROGRESS = 0, 1, 2


class Course(NamedTuple):
    """A disease, as the kernels run it. Tables by state have an entry for each byte."""

    stages: int
    only_infectious: bool  # whether it has neither a latent nor a recovered state
    after: np.ndarray  # by what happens and by state, flattened: the next state
    kind: np.ndarray  # by state
    leaving: np.ndarray  # by kind: the rate of progress. For INFECTIOUS, as a multiple of recovery


@helper
def kind_of(course: Course, state: Whole) -> Whole:
    return course.kind[np.uint8(state)]


@helper
def state_after(course: Course, event: Whole, state: Whole) -> Whole:
    return course.after[np.uint32(256 * event + np.uint8(state))]


@helper
def begin_run(rng: np.ndarray, batch: Batch, run: int, state: np.ndarray, found: np.ndarray) -> int:
    """Set the era's first states. List those not susceptible in `found`, and return their count."""
    count = 0
    for node in range(batch.n):
        state[node] = SUSCEPTIBLE
    if not batch.resumed:
        return seed_infection(rng, batch, state, found)
    for node in range(batch.n):
        state[node] = batch.carried[run - batch.first, node]
        found[count] = node
        count += state[node] > SUSCEPTIBLE
    return count


@helper
def end_run(batch: Batch, run: int, state: np.ndarray, cases: int) -> None:
    """Hand the states to the next era, or after the last one count who was ever ill."""
    batch.cases[run] = cases
    if batch.final:
        for node in range(batch.n):
            batch.times_ill[node] += state[node] != SUSCEPTIBLE
    else:
        for node in range(batch.n):
            batch.carried[run - batch.first, node] = state[node]


@helper
def record_kinds(batch: Batch, run: int, index: int, counts: np.ndarray, state: np.ndarray) -> None:
    """Store the number of nodes of each kind at `batch.time[index]`."""
    record(batch, run, index, counts[INFECTIOUS], state)
    if len(batch.exposed):
        batch.exposed[run, index] = counts[LATENT] / batch.n
    if len(batch.recovered):
        batch.recovered[run, index] = counts[RECOVERED] / batch.n
