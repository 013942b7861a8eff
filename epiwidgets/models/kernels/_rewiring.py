"""SIS on a graph whose links are moved, one end at a time.

Both processes are a sequence of updates. In the exact one, every node and link makes attempts
at a constant rate, and an attempt that cannot succeed changes nothing (uniformization). So the
updates come at one steady pace. Recording draws no random number, and so never changes a run.
"""

from typing import NamedTuple

import numpy as np

from ._common import (
    INFECTED,
    SUSCEPTIBLE,
    Batch,
    Whole,
    helper,
    kernel,
    log_transmission,
    must_end,
    prefetch,
    record,
    stopped,
)
from ._course import SUSCEPTIBLE_AGAIN, begin_run, end_run
from ._moving_graph import (
    AHEAD,
    MovingGraph,
    draw_regular,
    expect_move,
    list_neighbors,
    move_end,
    random_neighbor,
    restore,
)
from ._random import below, exponential, start_stream, uniform


class Rules(NamedTuple):
    """What an update does."""

    degree: int
    contact: bool  # the paper's contact process, in which time counts updates
    pace: float  # updates in a unit of time
    epidemic: float  # the chance that an update concerns the disease, not a link
    infection: float
    recovery: float
    breaking: np.ndarray  # the chance that a link breaks, by its number of infected ends


@helper
def _gap(rng: np.ndarray, rules: Rules) -> float:
    return 1.0 if rules.contact else exponential(rng)


@helper
def _attempt(
    rules: Rules, graph: MovingGraph, state: np.ndarray, draw: float, end: int
) -> tuple[int, Whole, Whole]:
    """Let a node recover, or a link transmit: the change in the number infected, source, target."""
    if draw * (rules.recovery + rules.infection * rules.degree / 2) < rules.recovery:
        node = end // rules.degree  # any node, whatever its degree is now
        was_infected = state[node] == INFECTED
        state[node] += was_infected * (SUSCEPTIBLE_AGAIN - INFECTED)
        return -int(was_infected), node, node
    one, other = np.int64(graph.ends[end]), np.int64(graph.ends[end ^ 1])
    one_ill = state[one] == INFECTED
    if one_ill == (state[other] == INFECTED):
        return 0, one, other
    state[one] = state[other] = INFECTED
    target = one + one_ill * (other - one)
    return 1, one + other - target, target


@helper
def _breaks(rules: Rules, graph: MovingGraph, state: np.ndarray, draw: float, end: int) -> bool:
    one, other = state[graph.ends[end]] == INFECTED, state[graph.ends[end ^ 1]] == INFECTED
    return draw < rules.breaking[np.uint8(one) + np.uint8(other)]


@helper
def _contact(
    rng: np.ndarray,
    rules: Rules,
    graph: MovingGraph,
    state: np.ndarray,
    sick: np.ndarray,
    infected: int,
) -> int:
    """Let an infected node recover or infect. Returns the change in the number infected."""
    place = below(rng, infected)
    node = sick[place]
    spreading = rules.infection * graph.degree[node]
    if uniform(rng) * (spreading + rules.recovery) < rules.recovery:
        state[node] = SUSCEPTIBLE_AGAIN
        sick[place] = sick[infected - 1]
        return -1
    if spreading > 0:
        other = random_neighbor(rng, graph, node)
        if state[other] <= SUSCEPTIBLE:
            state[other] = INFECTED
            sick[infected] = other
            return 1
    return 0


@kernel
def run_rewiring(batch: Batch, rules: Rules, graph: MovingGraph, filmed: np.ndarray) -> None:
    """Fill the batch. `filmed` (the era's times × link ends) has rows only in a film."""
    n, ends = batch.n, len(graph.ends)
    rng = np.empty(4, np.uint64)
    state = np.empty(n, np.int8)
    sick = np.empty(n, np.int32)  # kept up by the contact process alone
    # A ring of the coming updates: a link end, a stranger to try, and a number in [0, 1).
    chosen, strangers, draws = np.empty(AHEAD, np.int64), np.empty(AHEAD, np.int64), np.empty(AHEAD)
    for run in range(batch.first, batch.last):
        start_stream(rng, batch, run)
        if batch.link_key == batch.key:
            draw_regular(rng, batch, graph, rules.degree, sick, chosen)
        else:
            restore(graph, batch.carried_links[run - batch.first])
        list_neighbors(graph)
        infected, cases = begin_run(rng, batch, run, state, sick), batch.cases[run]
        for place in range(AHEAD):
            chosen[place], strangers[place] = below(rng, ends), below(rng, n)
            draws[place] = uniform(rng)
        place, due = 0, _gap(rng, rules)  # the next update's time, in mean gaps between updates
        for index in range(batch.begin, batch.end + 1):  # and then to the era's end
            until = batch.time[index] if index < batch.end else batch.until
            until = (until - batch.start) * rules.pace
            while due <= until and (infected or len(batch.states)):
                if must_end(batch, due, batch.start + due / rules.pace):
                    return
                now, due = due, due + _gap(rng, rules)
                end, stranger, draw = chosen[place], strangers[place], draws[place]
                chosen[place], strangers[place] = below(rng, ends), below(rng, n)
                draws[place] = uniform(rng)
                prefetch(graph.ends, chosen[place])
                place, soon = (place + 1) & (AHEAD - 1), (place + AHEAD // 2) & (AHEAD - 1)
                likely = _breaks(rules, graph, state, draws[soon], chosen[soon])
                expect_move(graph, chosen[soon], strangers[soon], likely)
                if uniform(rng) >= rules.epidemic:
                    if _breaks(rules, graph, state, draw, end):
                        move_end(rng, graph, end, stranger)
                elif not rules.contact:
                    change, source, target = _attempt(rules, graph, state, draw, end)
                    if len(batch.log) and change > 0:
                        log_transmission(
                            batch, cases, batch.start + now / rules.pace, source, target
                        )
                    infected, cases = infected + change, cases + (change > 0)
                elif infected:
                    change = _contact(rng, rules, graph, state, sick, infected)
                    infected, cases = infected + change, cases + (change > 0)
            if stopped(batch):
                return
            if index < batch.end:
                record(batch, run, index, infected, state)
                for end in range(ends if len(filmed) else 0):
                    filmed[index - batch.begin, end] = graph.ends[end]
        end_run(batch, run, state, cases)
        for end in range(0 if batch.final else ends):
            batch.carried_links[run - batch.first, end] = graph.ends[end]
