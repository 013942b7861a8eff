"""What a step does to the nodes, whatever brings them into contact.

Nodes that progress are found by drawing the gap to the next one, so the others cost nothing.
"""

from typing import NamedTuple

import numpy as np

from ._common import SUSCEPTIBLE, Batch, Whole, helper, lookup
from ._course import (
    CONTACT,
    INFECTIOUS,
    LATENT,
    PROGRESS,
    RECOVERED,
    WELL,
    Course,
    begin_run,
    kind_of,
    record_kinds,
    state_after,
)
from ._random import skipped, start_stream, uniform

_CAUGHT = 127  # a state that no disease has


class Chances(NamedTuple):
    """The chances in one step. Arrays by node are `compact`."""

    infection: np.ndarray  # by node, for each contact; 0 for an immune node
    log_stay: np.ndarray  # by kind: log(1 - the highest chance to progress)
    pace: np.ndarray  # by node: an infectious node's chance to progress, as a share of the highest


class Lists(NamedTuple):
    """The nodes of one run. The list for WELL holds those who catch the disease in this step."""

    state: np.ndarray
    listed: np.ndarray  # a row for each kind, with room for all nodes and a spare place
    members: np.ndarray  # by kind: how many are listed


@helper
def _list(course: Course, nodes: Lists, node: Whole) -> None:
    kind = kind_of(course, nodes.state[node])
    if kind != WELL:
        nodes.listed[kind, nodes.members[kind]] = node
        nodes.members[kind] += 1


@helper
def begin_steps(rng: np.ndarray, batch: Batch, course: Course, run: int, nodes: Lists) -> None:
    start_stream(rng, batch, run)
    for kind in range(4):
        nodes.members[kind] = 0
    found = begin_run(rng, batch, run, nodes.state, nodes.listed[INFECTIOUS])
    if batch.resumed:  # sorting them in place is safe, since writing never overtakes reading
        for case in range(found):
            _list(course, nodes, nodes.listed[INFECTIOUS, case])
    else:
        nodes.members[INFECTIOUS] = found


@helper
def record_step(batch: Batch, run: int, step: int, nodes: Lists, filming: bool) -> bool:
    """Record the state at the start of a step. Returns whether that step is still to be taken."""
    if step < batch.end:
        record_kinds(batch, run, step, nodes.members, nodes.state)
    ill = nodes.members[INFECTIOUS] + nodes.members[LATENT]
    if not (ill or nodes.members[RECOVERED] or filming):
        batch.done[run] = batch.end  # all that is left to record is the 0 that is there
        return False
    return step < batch.until


@helper
def is_infectious(course: Course, nodes: Lists, node: Whole) -> bool:
    return bool(np.uint8(nodes.state[np.uint32(node)] - 1) < course.stages)


@helper
def expose(rng: np.ndarray, chances: Chances, nodes: Lists, node: Whole) -> None:
    """Give a node one chance to catch the disease. It is not infectious until the step ends."""
    node = np.uint32(node)
    old, count = nodes.state[node], nodes.members[WELL]
    # Used as a number: a branch on it would be a coin toss.
    caught = (old <= SUSCEPTIBLE) & (uniform(rng) < lookup(chances.infection, node))
    nodes.state[node] = old ^ ((old ^ _CAUGHT) & -np.int8(caught))
    nodes.listed[WELL, np.uint32(count)] = node
    nodes.members[WELL] = count + caught


@helper
def end_step(rng: np.ndarray, course: Course, chances: Chances, nodes: Lists) -> int:
    """Let nodes progress, and those who caught the disease fall ill. Returns their number."""
    state, listed, members = nodes
    # Later kinds go first, and each list downwards, so that no node is drawn twice.
    for kind in range(RECOVERED, LATENT + 1):
        slot = members[kind]
        while slot > 0:
            slot -= 1 + skipped(rng, chances.log_stay[kind])
            if slot < 0:
                break
            node = np.uint32(listed[kind, slot])
            if kind == INFECTIOUS and len(chances.pace) > 1 and uniform(rng) >= chances.pace[node]:
                continue
            state[node] = state_after(course, PROGRESS, state[node])
            members[kind] -= 1
            listed[kind, slot] = listed[kind, np.uint32(members[kind])]
            _list(course, nodes, node)
    cases, members[WELL] = members[WELL], 0
    first = state_after(course, CONTACT, SUSCEPTIBLE)
    kind = kind_of(course, first)
    for case in range(cases):
        node = np.uint32(listed[WELL, case])
        state[node], listed[kind, np.uint32(members[kind] + case)] = first, node
    members[kind] += cases
    return cases
