"""Exact continuous-time SIS on a graph whose links may come and go.

Only infected nodes act. Each makes attempts at a constant rate: to recover, to infect
along a link, or to cut one. An attempt that cannot succeed changes nothing, which keeps the
process exact (thinning). A link's own history is drawn only when someone looks at it.
"""

from typing import Any, NamedTuple

import numpy as np

from ._common import (
    INFECTED,
    SUSCEPTIBLE,
    Batch,
    below,
    helper,
    kernel,
    record,
    seed_infection,
    start_stream,
    stopped,
    uniform,
    waiting_time,
)

_STRETCH = 32  # recorded times


class Nodes(NamedTuple):
    """The graph in compressed rows, and what each node does while infected, `squeezed`."""

    starts: np.ndarray
    neighbors: np.ndarray
    links: np.ndarray  # the link that leads to each entry of `neighbors`
    infection: np.ndarray
    recovery: np.ndarray
    cutting: np.ndarray
    reach: np.ndarray  # the largest infection rate among a node's neighbors
    group: np.ndarray  # nodes of one group make attempts at nearly the same total rate
    group_starts: np.ndarray  # where each group's infected nodes are listed
    group_rate: np.ndarray  # the largest total rate in each group
    rekindled: bool = False  # whether a random node falls ill as the last case recovers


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
def _at(values: np.ndarray, index: int) -> Any:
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
def _present(
    rng: np.ndarray, batch: Batch, links: Links, link: int, now: float, timers: np.ndarray
) -> bool:
    """Whether a link is there. A timer holds when it is restored, or a next jump and a state."""
    if len(links.origin) == 0:
        return links.timers == 0 or timers[link, 0] <= now
    chain = link if links.timers > 1 else 0
    due, state = timers[chain, 0], int(timers[chain, 1])
    # Unseen so far, or for longer than it remembers, a chain is in its stationary law.
    if state < 0 or now - due > _at(links.memory, chain):
        state = _next_state(rng, links, _at(links.origin, chain))
        due = now + waiting_time(rng, links.leaving[state])
    while due < now and not stopped(batch):
        state = _next_state(rng, links, state)
        due += waiting_time(rng, links.leaving[state])
    timers[chain, 0], timers[chain, 1] = due, state
    return links.active[links.stride * link + state]


@helper
def _total_rate(nodes: Nodes, members: np.ndarray, running: np.ndarray) -> float:
    """The rate of all attempts. `running` gets its running sum over the groups."""
    total = 0.0
    for group in range(len(members)):
        total += members[group] * nodes.group_rate[group]
        running[group] = total
    return total


@helper
def _enlist(nodes: Nodes, node: int, listed: np.ndarray, members: np.ndarray) -> None:
    group = _at(nodes.group, node)
    listed[nodes.group_starts[group] + members[group]] = node
    members[group] += 1


@kernel
def run_network(batch: Batch, nodes: Nodes, links: Links, filmed: np.ndarray) -> None:
    """Fill the batch. `filmed` (times × links) has rows only when one run is filmed."""
    rng = np.empty(4, np.uint64)
    state = np.empty(batch.n, np.int8)
    first_cases = np.empty(batch.seeds, np.int32)
    listed = np.empty(batch.n, np.int32)
    members = np.empty(len(nodes.group_rate), np.int64)
    running = np.empty(len(members))
    timers = np.empty((links.timers, 2 if len(links.origin) else 1))
    # A test for the next recorded time would be mispredicted at almost every event. So events
    # are tallied by the time that first shows them, and recorded a stretch at a time.
    last = len(batch.time) - 1
    stretch = 1 if len(batch.states) else _STRETCH
    times_a_unit = last / batch.time[last]
    change = np.empty(last + 1, np.int64)
    for run in range(batch.first, batch.last):
        start_stream(rng, batch, run)
        state[:] = SUSCEPTIBLE
        members[:] = 0
        timers[:] = -1
        infected = seed_infection(rng, batch, state, first_cases)
        for case in range(infected):
            _enlist(nodes, first_cases[case], listed, members)
        total = _total_rate(nodes, members, running)
        now = waiting_time(rng, total)
        change[:] = 0
        shown = infected
        for first in range(0, last + 1, stretch):
            end = min(first + stretch, last + 1)
            until = batch.time[end - 1]
            while now < until:
                if stopped(batch):
                    return
                before = infected
                draw, group = uniform(rng) * total, 0
                for earlier in range(len(members) - 1):  # counting has no branch to mispredict
                    group += running[earlier] <= draw
                if members[group]:  # rounding can run on to an empty last group
                    slot = nodes.group_starts[group] + below(rng, members[group])
                    node = listed[slot]
                    start = nodes.starts[node]
                    degree = nodes.starts[node + 1] - start
                    draw = uniform(rng) * nodes.group_rate[group] - _at(nodes.recovery, node)
                    if draw < 0:
                        state[node] = SUSCEPTIBLE
                        members[group] -= 1
                        listed[slot] = listed[nodes.group_starts[group] + members[group]]
                        infected -= 1
                        if nodes.rekindled and not infected:
                            node, infected = below(rng, batch.n), 1
                            state[node] = INFECTED
                            _enlist(nodes, node, listed, members)
                        total = _total_rate(nodes, members, running)
                    elif draw < degree * _at(nodes.reach, node):
                        entry = start + below(rng, degree)
                        other = nodes.neighbors[entry]
                        if (
                            state[other] == SUSCEPTIBLE
                            and draw < degree * _at(nodes.infection, other)
                            and (
                                links.timers == 0
                                or _present(rng, batch, links, nodes.links[entry], now, timers)
                            )
                        ):
                            state[other] = INFECTED
                            _enlist(nodes, other, listed, members)
                            infected += 1
                            total = _total_rate(nodes, members, running)
                    elif draw < degree * (_at(nodes.reach, node) + _at(nodes.cutting, node)):
                        link = nodes.links[start + below(rng, degree)]
                        if timers[link, 0] <= now:
                            timers[link, 0] = now + waiting_time(rng, _at(links.reconnecting, link))
                change[min(max(int(now * times_a_unit) + 1, first), end - 1)] += infected - before
                now += waiting_time(rng, total)
            for index in range(first, end):
                shown += change[index]
                record(batch, run, index, shown, state)
            if len(filmed):
                for link in range(filmed.shape[1]):
                    filmed[first, link] = _present(rng, batch, links, link, until, timers)
