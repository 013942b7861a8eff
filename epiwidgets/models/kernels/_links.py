"""Links that come and go. A link's history is drawn only when someone looks at it."""

import math
from typing import NamedTuple

import numpy as np

from ._common import Batch, Whole, helper, lookup, must_end
from ._random import fraction, split_mix, uniform, waiting_time

# How links behave.
STEADY = 0  # always present
CUT = 1  # present unless cut. A link's timer holds when it is restored
TWO_STATES = 2  # by chains of at most two states, which need no timer
CHAINS = 3  # by any chains. A chain's timer holds its next jump and its state

_POISSON = np.cumsum([math.exp(-1) / math.factorial(count) for count in range(20)])
_POISSON[-1] = 2  # ends every search
_LAST_BLOCK = 2.0**62


class Links(NamedTuple):
    """When links are present. All follow one Markov chain, or each its own, or none.

    The states of all kinds of chain are numbered in one sequence. `moves` lists, for each
    state, the states that can follow; rows past the states list where a chain starts.
    Arrays by link or by chain are `compact`.
    """

    mode: int = STEADY
    shared: bool = False  # whether one chain rules all links
    timers: int = 0  # how many values they hold in all
    reconnecting: np.ndarray = np.empty(0)  # by link
    stride: int = 0  # a link is present while active[stride * link + state]
    active: np.ndarray = np.empty(0, bool)
    origin: np.ndarray = np.empty(0, np.int32)  # by chain: the row of `moves` for its first state
    memory: np.ndarray = np.empty(0)  # by chain: after this long unseen, its past is forgotten
    leaving: np.ndarray = np.empty(0)  # by row of `moves`: the rate of leaving, or of all states
    move_starts: np.ndarray = np.empty(0, np.int32)
    moves: np.ndarray = np.empty(0, np.int32)
    move_odds: np.ndarray = np.empty(0)  # cumulative within each row


class LinkState(NamedTuple):
    """What one run knows of its links."""

    rng: np.ndarray  # apart from the epidemic's, so that filming the links does not disturb it
    key: np.ndarray  # its one entry fixes the whole history of all chains of two states
    timers: np.ndarray
    last_seen: np.ndarray  # of a shared chain of two states: until when it surely stays, and where


@helper
def _next_state(links: Links, row: Whole, draw: float) -> Whole:
    move, last = links.move_starts[row], links.move_starts[row + 1] - 1
    while move < last - 1 and links.move_odds[move] <= draw:
        move += 1
    return np.int64(links.moves[move + ((move < last) & (links.move_odds[move] <= draw))])


@helper
def _last_renewal(key: np.uint64, time: float) -> tuple[float, float]:
    """The uniform mark of the last point before `time`, in a Poisson process of rate 1.

    A chain of two states is drawn afresh from its stationary law at the sum of its two rates.
    The points in each unit of time follow from `key` alone, so any time can be looked up, in
    any order, and nothing is stored. Also returns a time before which no further point comes.
    """
    block = np.int64(time) if time < _LAST_BLOCK else np.float64(time).view(np.int64)
    within, soonest = time - np.floor(time), 1.0
    while True:
        block_key = split_mix(key, block)
        draw, count, latest = fraction(block_key), 0, -1.0
        while _POISSON[count] <= draw:
            count += 1
            point = fraction(split_mix(block_key, count))
            latest = max(latest, point if point <= within else -1.0)
            soonest = min(soonest, point if point > within else 1.0)
        if latest >= 0:
            mark = fraction(split_mix(block_key, -1 - np.int64(latest * 2.0**53)))
            return mark, (np.floor(time) + soonest) * (1 - 1e-15)  # rounded down
        block, within = block - 1, 1.0


@helper
def present(batch: Batch, links: Links, known: LinkState, link: Whole, now: float) -> bool:
    """Whether a link is there, unless links are STEADY. `now` must never go back."""
    rng, timers = known.rng, known.timers
    if links.mode == CUT:
        return timers[link] <= now
    chain = 0 if links.shared else np.int64(link)
    origin = np.int64(lookup(links.origin, chain))
    if links.mode == TWO_STATES:
        time, seen = now * links.leaving[origin], known.last_seen
        if not (links.shared and time < seen[0]):
            draw, seen[0] = _last_renewal(split_mix(known.key[0], chain), time)
            seen[1] = state = _next_state(links, origin, draw)
            return links.active[links.stride * link + state]
        return links.active[links.stride * link + np.int64(seen[1])]
    due, state, jumps = timers[2 * chain], np.int64(timers[2 * chain + 1]), 0.0
    # Unseen so far, or for longer than it remembers, a chain is in its stationary law.
    if state < 0 and links.shared:
        due, state = batch.start, origin  # it has one history, whenever it is first seen
    if state < 0 or now - due > lookup(links.memory, chain):
        due, state = now, origin
    while state == origin or (due < now and not must_end(batch, jumps, due)):
        state = _next_state(links, state, uniform(rng))
        due += waiting_time(rng, links.leaving[state])
        jumps += 1
    timers[2 * chain], timers[2 * chain + 1] = due, state
    return links.active[links.stride * link + state]
