"""Exact continuous-time SIS on counts of infected nodes by activity class.

Nodes of one class are interchangeable, so none is stored, and contacts that change nothing are
never drawn. The classes are the leaves of a binary tree of running sums: an event walks down
it once to find its class, and up once to mend the sums.
"""

import numpy as np

from ._common import Batch, helper, kernel, must_end
from ._random import start_stream, uniform, waiting_time

# The tree's columns: infected and susceptible nodes, counted and then weighted by activity.
ILL, WELL, ILL_ACTIVITY, WELL_ACTIVITY = 0, 1, 2, 3


@helper
def _infect(tree: np.ndarray, activity: np.ndarray, group: int, change: float) -> None:
    """Add `change` infected nodes to a class. Sums are redone, so rounding cannot build up."""
    row = len(tree) // 2 + group
    ill, well = tree[row, ILL] + change, tree[row, WELL] - change
    ill_activity, well_activity = ill * activity[group], well * activity[group]
    while row:
        tree[row, ILL], tree[row, WELL] = ill, well
        tree[row, ILL_ACTIVITY], tree[row, WELL_ACTIVITY] = ill_activity, well_activity
        sibling = np.uint64(row ^ 1)
        ill += tree[sibling, ILL]
        well += tree[sibling, WELL]
        ill_activity += tree[sibling, ILL_ACTIVITY]
        well_activity += tree[sibling, WELL_ACTIVITY]
        row >>= 1


@helper
def _draw_class(rng: np.ndarray, tree: np.ndarray, column: int) -> int:
    """A class, with a chance in proportion to its entry in `column`."""
    leaves, row = len(tree) // 2, 1
    draw = uniform(rng) * tree[1, column]
    while row < leaves:
        left, right = tree[np.uint64(2 * row), column], tree[np.uint64(2 * row + 1), column]
        turn = (draw >= left) & (right > 0)  # rounding must not lead into an empty branch
        draw -= left * turn
        row = 2 * row + turn
    return row - leaves


@kernel
def run_classes(
    batch: Batch, activity: np.ndarray, sizes: np.ndarray, infection: float, recovery: float
) -> None:
    """Fill the batch. Nodes are numbered class by class.

    A run carries each class's numbers of infected and of never infected nodes over a change.
    `times_ill` gets the count for a whole class, at the class's first node.
    """
    rng, who = np.empty(4, np.uint64), np.empty(4, np.uint64)  # `who` picks within a class
    classes, leaves = len(sizes), 1
    while leaves < len(sizes):
        leaves *= 2
    tree = np.zeros((2 * leaves, 4))
    listed = np.zeros(len(sizes))  # the first cases by class, when they leave nothing to chance
    drawn = batch.seeds
    if batch.seeds == len(batch.pool):
        drawn, group, end = 0, 0, sizes[0]
        for node in batch.pool:
            while node >= end:
                group += 1
                end += sizes[group]
            listed[group] += 1
    never = np.empty(len(sizes))
    per_pair = infection / batch.n
    for run in range(batch.first, batch.last):
        start_stream(rng, batch, run)
        start_stream(who, batch, -1 - run)
        for group in range(len(sizes)):
            tree[leaves + group, ILL], tree[leaves + group, WELL] = 0, sizes[group]
            ill = batch.carried_links[run - batch.first, group] if batch.resumed else listed[group]
            _infect(tree, activity, group, ill)
        for _ in range(0 if batch.resumed else drawn):
            _infect(tree, activity, _draw_class(rng, tree, WELL), 1.0)
        for group in range(classes):
            never[group] = tree[leaves + group, WELL]
            if batch.resumed:
                never[group] = batch.carried_links[run - batch.first, classes + group]
        now, index, events, cases = batch.start, batch.begin, 0, batch.cases[run]
        while not must_end(batch, events, now):
            recovering = recovery * tree[1, ILL]
            calling = per_pair * tree[1, WELL_ACTIVITY] * tree[1, ILL]  # a susceptible caller
            called = per_pair * tree[1, ILL_ACTIVITY] * tree[1, WELL]  # an infected caller
            total = recovering + calling + called
            now += waiting_time(rng, total)
            while index < batch.end and batch.time[index] <= now:
                batch.prevalence[run, index] = tree[1, ILL] / batch.n
                index += 1
                batch.done[run] = index
            if now >= batch.until:
                break
            draw = uniform(rng) * total
            caught, was_called = draw >= recovering, draw >= recovering + calling
            column = caught * WELL_ACTIVITY + was_called * (WELL - WELL_ACTIVITY)
            group = _draw_class(rng, tree, column)
            never[group] -= caught & (uniform(who) * tree[leaves + group, WELL] < never[group])
            _infect(tree, activity, group, 2.0 * caught - 1.0)
            events, cases = events + 1, cases + caught
        batch.cases[run], node = cases, 0
        for group in range(classes):
            if not batch.final:
                batch.carried_links[run - batch.first, group] = tree[leaves + group, ILL]
                batch.carried_links[run - batch.first, classes + group] = never[group]
            elif sizes[group]:
                batch.times_ill[node] += sizes[group] - int(never[group])
                node += sizes[group]
