"""Step-by-step epidemics on an activity-driven network, with or without distancing.

A step costs nothing for an idle node: both the active and the recovering nodes are found by
drawing the gap to the next one.
"""

from typing import Any, NamedTuple

import numpy as np

from ._common import (
    INFECTED,
    REMOVED,
    SUSCEPTIBLE,
    Batch,
    helper,
    kernel,
    prefetch,
    record,
    stopped,
)
from ._random import below, seed_infection, skipped, start_stream, uniform

CAUGHT = 3  # infected during this step, so not yet infectious


class Population(NamedTuple):
    """Who is active how often, and how they behave while infected."""

    ranked: np.ndarray  # nodes from most to least active
    activity: np.ndarray  # in that order
    block_bits: int  # the ranking is cut into blocks of 2**block_bits, few enough to stay in cache
    highest: np.ndarray  # by block: the highest activity
    log_idle: np.ndarray  # by block: log(1 - highest)
    m: int
    adaptation: np.ndarray  # by node; this and `acceptance` are empty without distancing
    acceptance: np.ndarray
    immune: np.ndarray  # node numbers


@helper
def expose(
    rng: np.ndarray, infection: float, node: int, state: np.ndarray, sick: np.ndarray, count: int
) -> int:
    """Give a node one chance to catch the disease. Returns the new length of `sick`."""
    if state[node] != SUSCEPTIBLE:
        return count
    caught = uniform(rng) < infection  # used as a number: a branch on it would be a coin toss
    state[node] = CAUGHT * caught
    sick[count] = node
    return count + caught


@helper
def end_step(
    rng: np.ndarray,
    log_stay: float,
    pace: np.ndarray,
    recovered_state: int,
    state: np.ndarray,
    sick: np.ndarray,
    infectious: int,
    count: int,
) -> int:
    """Let the first `infectious` of `sick` recover, and the rest turn infectious.

    `log_stay` is log(1 - the highest recovery), and `pace` each node's recovery as a share of
    the highest. It is empty where all are alike.
    """
    for slot in range(infectious, count):
        state[sick[slot]] = INFECTED
    slot = infectious - 1 - skipped(rng, log_stay)
    while slot >= 0:  # downwards, so that a node moved into a gap is never drawn again
        if len(pace) == 0 or uniform(rng) < pace[sick[slot]]:
            state[sick[slot]] = recovered_state
            count -= 1
            sick[slot] = sick[count]
        slot -= 1 + skipped(rng, log_stay)
    return count


@helper
def _find_active(rng: np.ndarray, people: Population, active: np.ndarray) -> int:
    """Skip down the ranking at the last block's highest activity, then thin to the true one."""
    candidates, rank = 0, skipped(rng, people.log_idle[0])
    while rank < len(people.ranked):
        active[candidates] = rank
        candidates += 1
        prefetch(people.activity, rank)
        prefetch(people.ranked, rank)
        rank += 1 + skipped(rng, people.log_idle[rank >> people.block_bits])
    count, bound = 0, people.activity[0]
    for candidate in range(candidates):
        rank = active[candidate]
        active[count] = people.ranked[rank]
        count += uniform(rng) * bound < people.activity[rank]
        bound = people.highest[rank >> people.block_bits]
    return count


@helper
def _pick_others(rng: np.ndarray, node: int, picks: np.ndarray, taken: np.ndarray) -> None:
    """Fill `picks` with distinct nodes other than `node` (Floyd's sampling).

    `taken` is working space, all false before and after.
    """
    others = len(taken) - 1
    for slot in range(len(picks)):
        top = others - len(picks) + slot
        other = below(rng, top + 1)
        picks[slot] = top if taken[other] else other
        taken[picks[slot]] = True
    for slot in range(len(picks)):
        taken[picks[slot]] = False
        picks[slot] += picks[slot] >= node


@helper
def _expect(people: Population, node: int, picks: np.ndarray) -> None:
    """Start fetching the habits of a caller and of those it calls."""
    prefetch(people.adaptation, node)
    for slot in range(len(picks)):
        prefetch(people.acceptance, picks[slot])


@helper
def _holds(picks: np.ndarray, node: int) -> bool:
    for other in picks:  # noqa: SIM110 (numba has no any() over a generator)
        if other == node:
            return True
    return False


@kernel
def run_activity(
    batch: Batch, people: Population, infection: float, recovery: float, filming: bool
) -> np.ndarray:
    """Fill the batch. When filming, return each contact made as a row (step, caller, called)."""
    n, m = batch.n, people.m
    distancing = len(people.adaptation) > 0
    for_good = len(batch.recovered) > 0
    log_stay, pace = np.log1p(-recovery), np.empty(0)
    rng = np.empty(4, np.uint64)
    state = np.empty(n, np.int8)
    sick = np.empty(n, np.int32)
    active = np.empty(n, np.int32)
    picks = np.empty((0, m), np.int32)
    row_of = np.full(n, -1, np.int32)  # where a node that has already called keeps its picks
    taken = np.zeros(n, np.bool_)
    film: list[Any] = [(0, 0, 0) for _ in range(0)]
    for run in range(batch.first, batch.last):
        start_stream(rng, batch, run)
        state[:] = SUSCEPTIBLE
        for node in people.immune:
            state[node] = REMOVED
        infected = seed_infection(rng, batch, state, sick)
        removed = 0
        record(batch, run, 0, infected, state)
        for step in range(1, len(batch.time)):
            if stopped(batch):
                break
            if infected == 0 and not (filming or for_good):
                batch.done[run] = len(batch.time)
                break
            callers = _find_active(rng, people, active) if infected or filming else 0
            if callers > len(picks):
                picks = np.empty((min(2 * callers, n), m), np.int32)
            for row in range(callers):
                _pick_others(rng, active[row], picks[row], taken)
                if distancing:
                    _expect(people, active[row], picks[row])
            count = infected
            for row in range(callers):
                node = active[row]
                ill = state[node] == INFECTED
                if distancing and ill and uniform(rng) >= people.adaptation[node]:
                    continue
                row_of[node] = row
                for slot in range(m):
                    other = picks[row, slot]
                    other_ill = state[other] == INFECTED
                    if distancing and other_ill and uniform(rng) >= people.acceptance[other]:
                        picks[row, slot] = -1
                        continue
                    if filming:
                        film.append((step - 1, np.int64(node), np.int64(other)))
                    # A pair counts once, even if each chose the other.
                    if ill != other_ill and not (
                        row_of[other] >= 0 and _holds(picks[row_of[other]], node)
                    ):
                        count = expose(rng, infection, other if ill else node, state, sick, count)
            for row in range(callers):
                row_of[active[row]] = -1
            after = REMOVED if for_good else SUSCEPTIBLE
            infected = end_step(rng, log_stay, pace, after, state, sick, infected, count)
            removed += count - infected
            record(batch, run, step, infected, state)
            if for_good:
                batch.recovered[run, step] = removed / n
    contacts = np.empty((len(film), 3), np.int64)
    for row, contact in enumerate(film):
        contacts[row, 0], contacts[row, 1], contacts[row, 2] = contact
    return contacts
