"""Attempts that are drawn among all nodes and links of a small graph, whoever is ill.

Many are wasted, but none waits for the one before, and no list has to be kept.
"""

from typing import NamedTuple

import numpy as np

from ._common import Batch, Whole, helper, log_transmission
from ._course import Course, kind_of
from ._random import fraction, next_bits, next_exponential, scaled
from ._tally import Stretch, happen, row_at

ROUND = 64  # attempts that are prepared together


class Tickets(NamedTuple):
    """All attempts that can ever be made, in parts of equal rate."""

    rate: float = np.inf  # of all together
    source: np.ndarray = np.empty(0, np.uint16)
    target: np.ndarray = np.empty(0, np.uint16)  # the source itself, for it to progress
    chance: np.ndarray = np.empty(0)  # by ticket and the source's kind, flattened: that it acts


class Hand(NamedTuple):
    """A round of attempts."""

    tickets: Tickets
    bits: np.ndarray  # they choose a ticket, and what is left of them meets its chance
    time: np.ndarray  # with a spare entry, which repeats the last


@helper
def deal(hand: Hand, aims: np.ndarray, rng: np.ndarray, now: float) -> None:
    """Draw a round of attempts, the first at `now`."""
    words = aims[0], aims[1], aims[2], aims[3]
    for place in range(ROUND):
        hand.bits[place], words = next_bits(words)
    aims[0], aims[1], aims[2], aims[3] = words
    mean_wait, words = 1 / hand.tickets.rate, (rng[0], rng[1], rng[2], rng[3])
    for place in range(ROUND):
        hand.time[place] = now
        wait, words = next_exponential(words)
        now += wait * mean_wait
    rng[0], rng[1], rng[2], rng[3] = words
    hand.time[ROUND] = hand.time[ROUND - 1]


@helper
def play(
    batch: Batch,
    course: Course,
    hand: Hand,
    state: np.ndarray,
    stretch: Stretch,
    progress: tuple[Whole, Whole, Whole],
) -> tuple[Whole, Whole, Whole]:
    """Make the attempts that fall within the stretch. No branch depends on a state.

    `progress`, which is returned updated, is the place in the hand, the run's number of cases,
    and how many of this round's sources did act.
    """
    (place, cases, acted), tickets = progress, hand.tickets
    count = len(tickets.source)
    while place < ROUND:
        now, bits = hand.time[np.uint32(place)], hand.bits[np.uint32(place)]
        if not now < stretch.until:
            break
        ticket = scaled(bits, count)
        source, target = np.int64(tickets.source[ticket]), np.int64(tickets.target[ticket])
        chance = tickets.chance[np.uint32(4 * ticket + kind_of(course, state[source]))]
        acts = fraction(bits * np.uint64(count)) < chance
        event = np.int64(acts) + np.int64(acts & (source == target))  # from NOTHING to PROGRESS
        caught = happen(course, state, stretch.tallies[row_at(stretch, now)], event, target)
        if len(batch.log) and caught:
            log_transmission(batch, cases, now, source, target)
        place, cases, acted = place + 1, cases + caught, acted + acts
    return place, cases, acted
