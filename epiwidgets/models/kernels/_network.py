"""Exact continuous-time SIS on a graph whose links may come and go.

Only infected nodes act. Each makes attempts at a constant rate: to recover, to infect
along a link, or to cut one. An attempt that cannot succeed changes nothing, which keeps the
process exact (thinning).
"""

from typing import Any, NamedTuple

import numpy as np

from ._common import INFECTED, SUSCEPTIBLE, Batch, helper, kernel, prefetch, record, stopped
from ._links import Links, at, present
from ._random import (
    below,
    exponential,
    random_bits,
    scaled,
    seed_infection,
    start_stream,
    uniform,
    waiting_time,
)

_STRETCH = 32  # recorded times
_ROUND = 64  # attempts that are scouted together
_CROWD = 4096  # what fewer infected nodes touch stays in the processor's cache


class Nodes(NamedTuple):
    """The graph in compressed rows, and what each node does while infected, `squeezed`.

    Indices are unsigned, which spares numba's test for a negative one at each use. `neighbors`
    and `links` end with a spare entry, for an isolated last node to aim at.
    """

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


class _Run(NamedTuple):
    """The working arrays of one run."""

    dice: np.ndarray  # random numbers that aim the attempts: three each, so they can be foreseen
    rng: np.ndarray  # for all other chance
    state: np.ndarray
    timers: np.ndarray  # see `present`
    listed: np.ndarray  # each group's infected nodes, from `Nodes.group_starts` on
    members: np.ndarray  # by group: how many they are
    room: np.ndarray  # by group: 0, or as many as they can become during this round
    running: np.ndarray  # by group: the rate of attempts, summed over the groups so far


@helper
def _total_rate(nodes: Nodes, run: _Run) -> float:
    """The rate of all attempts. This also brings `run.running` up to date."""
    total = 0.0
    for group in range(len(run.members)):
        total += run.members[group] * nodes.group_rate[group]
        run.running[group] = total
    return total


@helper
def _infect(nodes: Nodes, run: _Run, node: int) -> None:
    group = at(nodes.group, node)
    run.listed[nodes.group_starts[group] + run.members[group]] = node
    run.members[group] += 1
    run.state[node] = INFECTED


@helper
def _roll(dice: np.ndarray, run: _Run, total: float) -> tuple[Any, int, np.uint64]:
    """The group that makes the next attempt, a place in it, and bits that choose a neighbor.

    The place may be vacant: it is drawn from the group's room, which events do not change.
    """
    draw, place, side = uniform(dice) * total, random_bits(dice), random_bits(dice)
    passed = 0
    for earlier in range(len(run.running) - 1):  # counting has no branch to mispredict
        passed += run.running[earlier] <= draw
    group = np.uint32(passed)
    return group, scaled(place, max(run.room[group], run.members[group])), side


@helper
def _aim(nodes: Nodes, node: Any, side: np.uint64) -> tuple[int, Any]:
    """One of a node's entries in `neighbors`, and how many it has."""
    start = nodes.starts[node]
    degree = np.uint32(nodes.starts[node + 1] - start)
    return start + scaled(side, degree), degree


@helper
def _scout(nodes: Nodes, links: Links, run: _Run, total: float, notes: np.ndarray) -> None:
    """Start fetching what the coming round will probably touch. A wrong guess only costs time.

    Each attempt follows a trail through several large arrays. When a whole round is taken
    through one array at a time, the waits for memory overlap.
    """
    dice, sides, found = notes[0], notes[1], notes[2]
    for word in range(len(run.dice)):
        dice[word] = run.dice[word]
    for ahead in range(_ROUND):
        group, place, sides[ahead] = _roll(dice, run, total)
        found[ahead] = min(nodes.group_starts[group] + place, len(run.listed) - 1)
        prefetch(run.listed, found[ahead])
    for ahead in range(_ROUND):
        found[ahead] = run.listed[found[ahead]]
        prefetch(nodes.starts, found[ahead])
    for ahead in range(_ROUND):
        found[ahead] = _aim(nodes, np.uint32(found[ahead]), sides[ahead])[0]
        prefetch(nodes.neighbors, found[ahead])
        if links.timers:
            prefetch(nodes.links, found[ahead])
    for ahead in range(_ROUND if links.timers else 0):
        link = nodes.links[found[ahead]]
        if links.timers > 1:
            prefetch(run.timers, run.timers.shape[1] * link)
        else:
            prefetch(links.active, links.stride * link)


@helper
def _attempt(batch: Batch, nodes: Nodes, links: Links, run: _Run, total: float, now: float) -> int:
    """Make one attempt, and return the change in the number infected."""
    rng, listed, members, timers = run.rng, run.listed, run.members, run.timers
    group, place, side = _roll(run.dice, run, total)
    if place >= members[group]:
        if not members[group]:  # rounding can run on to an empty last group
            return 0
        place = below(rng, members[group])
    slot = nodes.group_starts[group] + place
    node = listed[slot]
    entry, degree = _aim(nodes, node, side)
    other = nodes.neighbors[entry]
    draw = uniform(rng) * nodes.group_rate[group] - at(nodes.recovery, node)
    if draw < 0:
        run.state[node] = SUSCEPTIBLE
        members[group] -= 1
        listed[slot] = listed[nodes.group_starts[group] + members[group]]
        return -1
    if run.state[other] == SUSCEPTIBLE and draw < degree * at(nodes.infection, other):
        if links.timers == 0 or present(rng, batch, links, nodes.links[entry], now, timers):
            _infect(nodes, run, other)
            return 1
    elif len(links.reconnecting):
        draw -= degree * at(nodes.reach, node)
        link = nodes.links[entry]
        if 0 <= draw < degree * at(nodes.cutting, node) and timers[link, 0] <= now:
            timers[link, 0] = now + waiting_time(rng, at(links.reconnecting, link))
    return 0


@kernel
def run_network(batch: Batch, nodes: Nodes, links: Links, filmed: np.ndarray) -> None:
    """Fill the batch. `filmed` (times × links) has rows only when one run is filmed."""
    groups = len(nodes.group_rate)
    run = _Run(
        dice=np.empty(4, np.uint64),
        rng=np.empty(4, np.uint64),
        state=np.empty(batch.n, np.int8),
        timers=np.empty((links.timers, 2 if len(links.origin) else 1)),
        listed=np.zeros(batch.n, np.uint32),
        members=np.empty(groups, np.uint32),
        room=np.empty(groups, np.uint32),
        running=np.empty(groups),
    )
    first_cases = np.empty(batch.seeds, np.int32)
    notes = np.empty((3, _ROUND), np.uint64)
    # A test for the next recorded time would be mispredicted at almost every event. So events
    # are tallied by the time that first shows them, and recorded a stretch at a time.
    last = len(batch.time) - 1
    stretch = 1 if len(batch.states) else _STRETCH
    times_a_unit = last / batch.time[last]
    change = np.empty(last + 1, np.int64)
    for number in range(batch.first, batch.last):
        start_stream(run.rng, batch, 2 * number)
        start_stream(run.dice, batch, 2 * number + 1)
        run.state[:] = SUSCEPTIBLE
        run.members[:] = 0
        run.timers[:] = -1
        change[:] = 0
        shown = infected = seed_infection(run.rng, batch, run.state, first_cases)
        for case in range(infected):
            _infect(nodes, run, first_cases[case])
        total = _total_rate(nodes, run)
        mean_wait, attempts = 1 / total, 0
        now = exponential(run.rng) * mean_wait
        for first in range(0, last + 1, stretch):
            end = min(first + stretch, last + 1)
            until = batch.time[end - 1]
            while now < until:
                if attempts % _ROUND == 0:
                    if stopped(batch):
                        return
                    for group in range(groups):
                        run.room[group] = run.members[group] + _ROUND if infected > _CROWD else 0
                    if infected > _CROWD:
                        _scout(nodes, links, run, total, notes)
                attempts += 1
                step = _attempt(batch, nodes, links, run, total, now)
                if step:
                    if nodes.rekindled and infected + step == 0:
                        _infect(nodes, run, below(run.rng, batch.n))
                        step = 0
                    infected += step
                    change[np.uint32(min(max(int(now * times_a_unit) + 1, first), end - 1))] += step
                    total = _total_rate(nodes, run)
                    mean_wait = 1 / total
                now += exponential(run.rng) * mean_wait
            for index in range(first, end):
                shown += change[index]
                record(batch, number, index, shown, run.state)
            if len(filmed):
                for link in range(filmed.shape[1]):
                    filmed[first, link] = present(run.rng, batch, links, link, until, run.timers)
