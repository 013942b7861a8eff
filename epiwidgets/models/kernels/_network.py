"""Exact continuous-time epidemics on a graph whose links may come and go.

A node makes attempts at a constant rate: to progress in its illness, to infect along a link,
or to cut one. An attempt that cannot succeed changes nothing, which keeps the process exact
(thinning). Attempts are drawn among the nodes that can act, which are kept in lists. While
those are a good part of a small graph, it is cheaper to draw blindly among all nodes.
"""

from typing import NamedTuple

import numpy as np

from ._blind import ROUND, Hand, Tickets, deal, play
from ._common import (
    INFECTED,
    SUSCEPTIBLE,
    Batch,
    Whole,
    helper,
    kernel,
    log_transmission,
    lookup,
    must_end,
    prefetch,
)
from ._course import (
    CONTACT,
    INFECTIOUS,
    PROGRESS,
    Course,
    begin_run,
    end_run,
    kind_of,
    record_kinds,
)
from ._links import CUT, STEADY, Links, LinkState, present
from ._random import (
    below,
    exponential,
    fraction,
    random_bits,
    scaled,
    split_mix,
    start_stream,
    uniform,
    waiting_time,
)
from ._tally import STRETCH, Stretch, happen, row_at

_CROWD = 4096  # what fewer listed nodes touch stays in the processor's cache
_CACHED_ENTRIES = 2**17  # and so does a plain graph with no more directed links than this
# Drawing blindly begins when it would waste fewer than 4 attempts in 5, and ends at 7 in 8.
_BLIND_FROM, _BLIND_UNTIL = 1 / 5, 1 / 8
_NOBODY = -1
UNLISTED = -1


class Nodes(NamedTuple):
    """The graph in compressed rows, and the nodes' rates as `compact` arrays.

    Indices are unsigned, which spares numba's test for a negative one at each use. `neighbors`
    and `links` end with a spare entry, for an isolated last node to aim at.
    """

    starts: np.ndarray
    neighbors: np.ndarray
    links: np.ndarray  # the link that leads to each entry of `neighbors`
    odds: np.ndarray  # the entries' weights, cumulative up to 1 in each row; empty without weights
    strength: np.ndarray  # by node: the sum of its weights; likewise
    infection: np.ndarray  # 0 for an immune node
    progress: np.ndarray  # the rate of leaving an infectious stage
    cutting: np.ndarray
    reach: np.ndarray  # the largest infection rate among a node's neighbors
    group: np.ndarray  # infectious nodes of one group make attempts at nearly the same total rate
    infectious_groups: int  # the groups after these each hold the nodes of another kind
    group_of_kind: np.ndarray  # or UNLISTED, for a kind that never acts
    group_starts: np.ndarray  # where each group's nodes are listed, and where the last one ends
    group_rate: np.ndarray  # the largest total rate in each group
    keeps_alive: bool = False  # whether a random node falls ill as the last case recovers


class _Run(NamedTuple):
    """The working arrays of one run."""

    aims: np.ndarray  # random numbers that aim the attempts: three each, so they can be foreseen
    rng: np.ndarray  # for the nodes' other chance
    state: np.ndarray
    listed: np.ndarray  # each group's nodes, from `Nodes.group_starts` on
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
def _list(nodes: Nodes, run: _Run, node: Whole, kind: Whole) -> None:
    group = lookup(nodes.group, node) if kind == INFECTIOUS else nodes.group_of_kind[kind]
    if group != UNLISTED:
        run.listed[nodes.group_starts[group] + run.members[group]] = node
        run.members[group] += 1


@helper
def _choose(aims: np.ndarray, run: _Run, total: float) -> tuple[Whole, int, np.uint64]:
    """The group that makes the next attempt, a place in it, and bits that choose a neighbor.

    The place may be vacant: it is drawn from the group's room, which events do not change.
    """
    draw, place, side = uniform(aims) * total, random_bits(aims), random_bits(aims)
    passed = 0
    for earlier in range(len(run.running) - 1):  # counting has no branch to mispredict
        passed += run.running[earlier] <= draw
    group = np.uint32(passed)
    return group, scaled(place, max(run.room[group], run.members[group])), side


@helper
def _aim(nodes: Nodes, node: Whole, side: np.uint64) -> tuple[Whole, float]:
    """One of a node's entries in `neighbors`, in proportion to weight, and their total weight."""
    entry = np.int64(nodes.starts[node])
    degree = np.int64(nodes.starts[node + 1]) - entry
    if not len(nodes.odds):
        return entry + scaled(side, degree), float(degree)
    draw = fraction(side)
    while degree > 1:
        half = degree >> 1
        entry += half * (nodes.odds[entry + half - 1] <= draw)
        degree -= half
    return entry, nodes.strength[node]


@helper
def _fetch_ahead(
    nodes: Nodes, links: Links, run: _Run, known: LinkState, total: float, notes: np.ndarray
) -> None:
    """In a crowd, fetch what the coming round will probably touch. A wrong guess only costs time.

    Each attempt follows a trail through several large arrays. When a whole round is taken
    through one array at a time, the waits for memory overlap.
    """
    listed = 0
    for group in range(len(run.members)):
        listed += run.members[group]
    for group in range(len(run.members)):
        run.room[group] = run.members[group] + ROUND if listed > _CROWD else 0
    only_neighbors = links.mode == STEADY and not len(nodes.odds)
    if listed <= _CROWD or (only_neighbors and len(nodes.neighbors) <= _CACHED_ENTRIES):
        return
    aims, sides, found = notes[:4], notes[4 : 4 + ROUND], notes[4 + ROUND :]
    for word in range(len(run.aims)):
        aims[word] = run.aims[word]
    for ahead in range(ROUND):
        group, place, sides[ahead] = _choose(aims, run, total)
        found[ahead] = min(nodes.group_starts[group] + place, len(run.listed) - 1)
        prefetch(run.listed, found[ahead])
    for ahead in range(ROUND):
        found[ahead] = run.listed[found[ahead]]
        prefetch(nodes.starts, found[ahead])
    for ahead in range(ROUND):
        found[ahead] = _aim(nodes, np.uint32(found[ahead]), sides[ahead])[0]
        prefetch(nodes.neighbors, found[ahead])
        if links.mode != STEADY:
            prefetch(nodes.links, found[ahead])
    for ahead in range(ROUND):
        other = nodes.neighbors[found[ahead]]
        prefetch(run.state, other)
        prefetch(nodes.group, other if len(nodes.group) > 1 else 0)
    for ahead in range(ROUND if links.shared or links.timers else 0):
        link = nodes.links[found[ahead]]
        if links.shared:
            prefetch(links.active, links.stride * link)
        else:
            prefetch(known.timers, link if links.mode == CUT else 2 * link)


@helper
def _listed_attempt(
    batch: Batch, nodes: Nodes, links: Links, run: _Run, known: LinkState, total: float, now: float
) -> tuple[Whole, Whole]:
    """Who acts, and on whom: on itself if it progresses, which takes it off its list."""
    rng, listed, members = run.rng, run.listed, run.members
    group, place, side = _choose(run.aims, run, total)
    if place >= members[group]:
        if not members[group]:  # rounding can run on to an empty last group
            return _NOBODY, _NOBODY
        place = below(rng, members[group])
    slot = nodes.group_starts[group] + place
    node = listed[slot]
    entry, strength = _aim(nodes, node, side)
    other = nodes.neighbors[np.uint32(entry)]
    draw = uniform(rng) * nodes.group_rate[group] - lookup(nodes.progress, node)
    if (draw < 0) | (group >= nodes.infectious_groups):
        members[group] -= 1
        listed[slot] = listed[nodes.group_starts[group] + members[group]]
        return np.int64(node), np.int64(node)
    if run.state[other] <= SUSCEPTIBLE and draw < strength * lookup(nodes.infection, other):
        if links.mode == STEADY or present(batch, links, known, nodes.links[entry], now):
            return np.int64(node), np.int64(other)
    elif links.mode == CUT:
        draw -= strength * lookup(nodes.reach, node)
        link = nodes.links[entry]
        if 0 <= draw < strength * lookup(nodes.cutting, node) and known.timers[link] <= now:
            known.timers[link] = now + waiting_time(rng, lookup(links.reconnecting, link))
    return _NOBODY, _NOBODY


@helper
def _keep_alive(batch: Batch, run: _Run, tally: np.ndarray, recovered: int) -> Whole:
    """If no case is left, infect a random node and return it. Otherwise return `recovered`."""
    for group in range(len(run.members)):
        if run.members[group]:
            return recovered
    node = np.int64(batch.pool[below(run.rng, len(batch.pool))])
    run.state[node] = INFECTED
    tally[INFECTIOUS] += 1
    return node


@helper
def _list_all(course: Course, nodes: Nodes, run: _Run) -> float:
    """Make the lists anew, which drawing blindly has not kept up. Returns their total rate."""
    for group in range(len(run.members)):
        run.members[group] = 0
    for node in range(len(run.state)):
        _list(nodes, run, node, kind_of(course, run.state[node]))
    return _total_rate(nodes, run)


@kernel
def run_network(
    batch: Batch, course: Course, nodes: Nodes, tickets: Tickets, links: Links, filmed: np.ndarray
) -> None:
    """Fill the batch. `filmed` (the era's times × links) has rows only to film links."""
    groups = len(nodes.group_rate)
    run = _Run(
        aims=np.empty(4, np.uint64),
        rng=np.empty(4, np.uint64),
        state=np.empty(batch.n, np.int8),
        listed=np.empty(np.int64(nodes.group_starts[groups]), np.uint32),
        members=np.empty(groups, np.uint32),
        room=np.empty(groups, np.uint32),
        running=np.empty(groups),
    )
    for slot in range(len(run.listed)):  # fetching ahead may read a vacant one
        run.listed[slot] = 0
    known = LinkState(
        np.empty(4, np.uint64), np.empty(1, np.uint64), np.empty(links.timers), np.empty(2)
    )
    hand = Hand(tickets, np.empty(ROUND, np.uint64), np.empty(ROUND + 1))
    state, found = run.state, np.empty(batch.n, np.uint32)
    notes, tallies = np.empty(4 + 2 * ROUND, np.uint64), np.empty((STRETCH + 1, 4), np.int64)
    shown, times_a_unit = tallies[STRETCH], (len(batch.time) - 1) / batch.time[-1]
    zero = np.int64(0)  # helpers would be compiled a second time for a literal
    for number in range(batch.first, batch.last):
        start_stream(run.rng, batch, 3 * number)
        start_stream(run.aims, batch, 3 * number + 1)
        start_stream(known.rng, batch, 3 * number + 2)
        known.key[0], known.last_seen[0] = split_mix(batch.link_key, -1 - number), -1.0
        for timer in range(links.timers):
            kept = batch.link_key != batch.key
            known.timers[timer] = batch.carried_links[number - batch.first, timer] if kept else -1
        for cell in range(tallies.size):
            tallies[cell >> 2, cell & 3] = 0
        for group in range(groups):
            run.members[group] = 0
        for case in range(begin_run(run.rng, batch, number, state, found)):
            shown[kind_of(course, state[found[case]])] += 1
            _list(nodes, run, np.int64(found[case]), kind_of(course, state[found[case]]))
        total, cases = _total_rate(nodes, run), batch.cases[number]
        blind, rounds, acted = False, zero, zero
        now, place, first = batch.start, zero + ROUND, batch.begin  # the pending attempt's
        while True:
            end = first + (1 if len(batch.states) else STRETCH)
            end = end if end < batch.end else batch.end
            until = batch.time[end - 1] if first < end else batch.until  # then to the era's end
            stretch = Stretch(first, end - 1 - first, until, times_a_unit, tallies)
            while now < until:
                if place == ROUND:  # no attempt is pending, so the way of drawing can change
                    if must_end(batch, float(rounds * ROUND), now):
                        return
                    if not blind:
                        blind = total > _BLIND_FROM * tickets.rate
                    elif acted < _BLIND_UNTIL * ROUND:
                        blind, total = False, _list_all(course, nodes, run)
                    now += exponential(run.rng) / (tickets.rate if blind else total)
                    if blind:
                        deal(hand, run.aims, run.rng, now)
                    else:
                        _fetch_ahead(nodes, links, run, known, total, notes)
                    place, rounds, acted = zero, rounds + 1, zero
                if blind:
                    progress = place, cases, acted
                    place, cases, acted = play(batch, course, hand, state, stretch, progress)
                    now = hand.time[place]
                mean_wait = 1 / total
                while not blind and place < ROUND and now < until:
                    actor, node = _listed_attempt(batch, nodes, links, run, known, total, now)
                    if node != _NOBODY:
                        tally = stretch.tallies[row_at(stretch, now)]
                        if happen(
                            course, state, tally, PROGRESS if actor == node else CONTACT, node
                        ):
                            log_transmission(batch, cases, now, actor, node)
                            cases += 1
                        elif nodes.keeps_alive:
                            node = _keep_alive(batch, run, tally, node)
                        _list(nodes, run, node, kind_of(course, state[np.uint32(node)]))
                        total = _total_rate(nodes, run)
                        mean_wait = 1 / total
                    place += 1
                    if place < ROUND:
                        now += exponential(run.rng) * mean_wait
            if first == end:
                break
            for index in range(first, end):
                for kind in range(4):
                    shown[kind] += tallies[index - first, kind]
                    tallies[index - first, kind] = 0
                record_kinds(batch, number, index, shown, state)
            for link in range(filmed.shape[1]):
                there = present(batch, links, known, np.uint32(link), until)
                filmed[first - batch.begin, link] = there
            first = end
        end_run(batch, number, state, cases)
        for timer in range(0 if batch.final else links.timers):
            batch.carried_links[number - batch.first, timer] = known.timers[timer]
