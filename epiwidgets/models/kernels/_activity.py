"""Step-by-step epidemics on an activity-driven network, with or without distancing.

A step costs nothing for an idle node: the active ones are found by drawing the gap to the next.
"""

from typing import Any, NamedTuple

import numpy as np

from ._common import Batch, helper, kernel, must_end, prefetch
from ._course import INFECTIOUS, Course, end_run
from ._random import fraction, next_bits, next_exponential, scaled, start_stream, uniform
from ._steps import Chances, Lists, begin_steps, end_step, expose, is_infectious, record_step


class Population(NamedTuple):
    """Who is active how often, and how they behave while infected."""

    ranked: np.ndarray  # nodes from most to least active
    activity: np.ndarray  # in that order
    block_bits: int  # the ranking is cut into blocks of 2**block_bits, few enough to stay in cache
    highest: np.ndarray  # by block: the highest activity
    mean_gap: np.ndarray  # by block: -1 / log(1 - highest), or huge
    m: int
    adaptation: np.ndarray  # by node; this and `acceptance` are empty without distancing
    acceptance: np.ndarray


@helper
def _find_active(rng: np.ndarray, people: Population, active: np.ndarray) -> int:
    """Skip down the ranking at the last block's highest activity, then thin to the true one."""
    n, candidates, bits = len(people.ranked), np.uint32(0), np.uint32(people.block_bits)
    gap, words = next_exponential((rng[0], rng[1], rng[2], rng[3]))
    rank = int(min(gap * people.mean_gap[0], n))
    while rank < n:
        active[candidates] = rank
        candidates += np.uint32(1)
        prefetch(people.activity, rank)
        prefetch(people.ranked, rank)
        gap, words = next_exponential(words)
        rank += 1 + int(min(gap * people.mean_gap[np.uint32(rank) >> bits], n))
    count, bound = 0, people.activity[0]
    for candidate in range(candidates):
        place = np.uint32(active[np.uint32(candidate)])
        active[np.uint32(count)] = people.ranked[place]
        draw, words = next_bits(words)
        count += fraction(draw) * bound < people.activity[place]
        bound = people.highest[place >> bits]
    rng[0], rng[1], rng[2], rng[3] = words
    return count


@helper
def _pick_others(
    rng: np.ndarray, callers: np.ndarray, picks: np.ndarray, taken: np.ndarray
) -> None:
    """Fill each caller's row of `picks` with distinct other nodes (Floyd's sampling).

    `taken` is working space, all false before and after.
    """
    others, m = len(taken) - 1, picks.shape[1]
    words = rng[0], rng[1], rng[2], rng[3]
    for caller in range(len(callers)):
        row, node = np.uint32(caller), callers[np.uint32(caller)]
        for slot in range(m):
            top = others - m + slot
            bits, words = next_bits(words)
            other = scaled(bits, top + 1)
            if taken[other]:
                other = top
            taken[np.uint32(other)] = True
            picks[row, np.uint32(slot)] = other + (other >= node)
        for slot in range(m):
            other = picks[row, np.uint32(slot)]
            taken[np.uint32(other - (other > node))] = False
    rng[0], rng[1], rng[2], rng[3] = words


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
    batch: Batch, course: Course, chances: Chances, people: Population, filming: bool
) -> np.ndarray:
    """Fill the batch. When filming, return each contact made as a row (step, caller, called)."""
    n, m = batch.n, people.m
    distancing = len(people.adaptation) > 0
    rng, spare = np.empty(4, np.uint64), np.empty(4, np.uint64)
    nodes = Lists(np.empty(n, np.int8), np.empty((4, n + 1), np.int32), np.empty(4, np.int64))
    active = np.empty(n, np.int32)
    picks = np.empty((0, m), np.int32)
    exposed = np.empty(1, np.int32)  # for each contact that can transmit, its other end
    row_of = np.full(n, -1, np.int32)  # where a node that has already called keeps its picks
    taken = np.zeros(n, np.bool_)
    film: list[Any] = [(0, 0, 0) for _ in range(0)]
    for run in range(batch.first, batch.last):
        begin_steps(rng, batch, course, run, nodes)
        start_stream(spare, batch, -1 - run)
        step, events, cases = batch.begin, 0, batch.cases[run]
        while record_step(batch, run, step, nodes, filming) and not must_end(batch, events, step):
            # With no one infectious, only a film needs contacts. It must not disturb the run.
            spreading = nodes.members[INFECTIOUS] > 0
            meeting = rng if spreading else spare
            callers = _find_active(meeting, people, active) if spreading or filming else 0
            if callers > len(picks):
                picks = np.empty((min(2 * callers, n), m), np.int32)
                exposed = np.empty(picks.size + 1, np.int32)
            _pick_others(meeting, active[:callers], picks, taken)
            for row in range(callers if distancing else 0):
                _expect(people, active[row], picks[row])
            count = 0
            for row in range(callers):
                node = active[row]
                ill = is_infectious(course, nodes, node)
                if distancing and ill and uniform(rng) >= people.adaptation[node]:
                    continue
                row_of[np.uint32(node)] = row
                for slot in range(m):
                    other = picks[np.uint32(row), np.uint32(slot)]
                    other_ill = is_infectious(course, nodes, other)
                    if distancing and other_ill and uniform(rng) >= people.acceptance[other]:
                        picks[row, slot] = -1
                        continue
                    if filming:
                        film.append((step, np.int64(node), np.int64(other)))
                    # A pair counts once, even if each chose the other.
                    if row_of[np.uint32(other)] < 0 or not _holds(picks[row_of[other]], node):
                        exposed[np.uint32(count)] = node ^ ((node ^ other) & -np.int32(ill))
                        count += ill != other_ill
            for row in range(callers):
                row_of[np.uint32(active[row])] = -1
            for contact in range(count):
                expose(rng, chances, nodes, exposed[contact])
            cases += end_step(rng, course, chances, nodes)
            step, events = step + 1, events + callers * m
        end_run(batch, run, nodes.state, cases)
    contacts = np.empty((len(film), 3), np.int64)
    for row, contact in enumerate(film):
        contacts[row, 0], contacts[row, 1], contacts[row, 2] = contact
    return contacts
