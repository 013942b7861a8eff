"""Links that come and go. A link's history is drawn only when someone looks at it."""

from typing import Any, NamedTuple

import numpy as np

from ._common import Batch, helper, stopped
from ._random import uniform, waiting_time


class Links(NamedTuple):
    """When links are present. All follow one Markov chain, or each its own, or none.

    The states of all kinds of chain are numbered in one sequence. `moves` lists, for each
    state, the states that can follow; rows past the states list where a chain starts.
    """

    reconnecting: np.ndarray  # by link, squeezed; empty if nobody cuts
    timers: int  # the number of chains, or of links that can be cut
    stride: int  # a link is present while active[stride * link + state]
    active: np.ndarray
    origin: np.ndarray  # by chain, squeezed: the row of `moves` that gives its first state
    memory: np.ndarray  # likewise: after this long, its past no longer shows in a float
    leaving: np.ndarray  # by state: the rate of leaving it
    move_starts: np.ndarray
    moves: np.ndarray
    move_odds: np.ndarray  # cumulative within each row


def squeezed(values: np.ndarray) -> np.ndarray:
    """One value in place of many equal ones. On a large graph, time goes to fetching memory."""
    return values[:1].copy() if (values == values[:1]).all() else values


@helper
def at(values: np.ndarray, index: int) -> Any:
    return values[index if len(values) > 1 else 0]


@helper
def _next_state(rng: np.ndarray, links: Links, row: int) -> int:
    move, last = links.move_starts[row], links.move_starts[row + 1] - 1
    if move < last:
        draw = uniform(rng)
        while move < last and links.move_odds[move] <= draw:
            move += 1
    return links.moves[move]


@helper
def present(
    rng: np.ndarray, batch: Batch, links: Links, link: int, now: float, timers: np.ndarray
) -> bool:
    """Whether a link is there. A timer holds when it is restored, or a next jump and a state."""
    if len(links.origin) == 0:
        return links.timers == 0 or timers[link, 0] <= now
    chain = link if links.timers > 1 else 0
    due, state = timers[chain, 0], int(timers[chain, 1])
    # Unseen so far, or for longer than it remembers, a chain is in its stationary law.
    if state < 0 or now - due > at(links.memory, chain):
        state = _next_state(rng, links, at(links.origin, chain))
        due = now + waiting_time(rng, links.leaving[state])
    while due < now and not stopped(batch):
        state = _next_state(rng, links, state)
        due += waiting_time(rng, links.leaving[state])
    timers[chain, 0], timers[chain, 1] = due, state
    return links.active[links.stride * link + state]
