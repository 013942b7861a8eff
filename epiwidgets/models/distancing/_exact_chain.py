"""The exact Markov chain of a small distancing population.

A state is a number whose bit i says whether node i is infected.

New infections are not independent: a caller who picks one target has a pick fewer for the
next. So the susceptible nodes are visited in turn, while keeping the joint law of who has
fallen ill so far and how many picks each infected node has left. That only adds and multiplies
probabilities, so an impossible move gets exactly 0.
"""

import math
from functools import reduce
from itertools import combinations, product

import numpy as np

from ... import _checks
from ..._checks import Floats
from .._in_steps.population import ActivityModel
from .._running import current_stop

MOST_NODES = 10


def transition_matrix(model: ActivityModel) -> Floats:
    """Entry (s, t) is the probability that state s is followed by state t."""
    model._require_sis("the exact chain")
    n = len(model.nodes)
    _checks.within_limit(
        "the number of nodes in an exact chain",
        n,
        MOST_NODES,
        "use decay_bound(), or simulate() and the runs' decay_rate()",
    )
    matrix = np.zeros((2**n, 2**n))
    matrix[0, 0] = 1
    for size in range(1, n + 1):  # all states with equally many infected are handled at once
        sick = np.array(list(combinations(range(n), size)))
        well = np.array([[node for node in range(n) if node not in row] for row in sick], int)
        stays = np.where(_subsets(size), 1 - model.recovery, model.recovery).prod(axis=1)
        still_sick, newly_sick = 2**sick @ _subsets(size).T, 2**well @ _subsets(n - size).T
        before = (2**sick).sum(axis=1)[:, None, None]
        after = newly_sick[:, :, None] + still_sick[:, None, :]
        matrix[before, after] = _new_infections(model, sick, well)[:, :, None] * stays
    return matrix


def _subsets(size: int) -> np.ndarray:
    """Rows of 0s and 1s that count up in binary."""
    return np.array(list(product((0, 1), repeat=size)), int)


def _new_infections(model: ActivityModel, sick: np.ndarray, well: np.ndarray) -> Floats:
    """By state, the probability that each of the `_subsets` of its `well` nodes falls ill."""
    states, size = sick.shape
    patterns = _subsets(size)  # which of the infected nodes pick the node being visited
    escape = _escape_chances(model, sick, well, patterns)
    law = _picks_at_first(model, sick)[:, None]  # states × outcomes so far × picks left, by node
    for visited, left in enumerate(range(well.shape[1], 0, -1)):
        current_stop().check()
        # With r picks left for `left` nodes, the next is picked with probability r / left.
        picking = np.arange(left + 1) / left
        kept = (slice(None, -1), slice(1, None))
        weights = (1 - picking[:-1], picking[1:])
        following = np.zeros((states, law.shape[1], 2, left**size))
        for pattern, escapes in zip(patterns, escape[:, visited].T, strict=True):
            share = law[:, :, *(kept[picked] for picked in pattern)]
            share = share * reduce(np.multiply.outer, [weights[picked] for picked in pattern])
            share = share.reshape(states, law.shape[1], -1)
            following[:, :, 0] += share * escapes[:, None, None]
            following[:, :, 1] += share * (1 - escapes[:, None, None])
        law = following.reshape(states, -1, *[left] * size)
    return law.reshape(states, -1)


def _picks_at_first(model: ActivityModel, sick: np.ndarray) -> Floats:
    """By state, the joint law of how many susceptible nodes each infected node picks."""
    n, m, (states, size) = len(model.nodes), model.m, sick.shape
    counts = np.arange(n - size + 1)
    ways = [math.comb(n - size, k) * math.comb(size - 1, m - k) if k <= m else 0 for k in counts]
    active = (model.activity * model.adaptation)[:, None]
    by_node = active * ways / math.comb(n - 1, m) + (1 - active) * (counts == 0)
    law = np.ones((states, 1))
    for nodes in sick.T:
        law = (law[:, :, None] * by_node[nodes][:, None, :]).reshape(states, -1)
    return law.reshape(states, *[len(counts)] * size)


def _escape_chances(
    model: ActivityModel, sick: np.ndarray, well: np.ndarray, patterns: np.ndarray
) -> Floats:
    """States × well nodes × patterns: the chance to stay well when so picked."""
    n, size = len(model.nodes), sick.shape[1]
    # A visit to an infected node adds no risk if that node has made the link already.
    risk = model.infection * np.broadcast_to(model.acceptance, n)[sick][:, None] * (1 - patterns)
    rounds = [np.isin(range(size), picks) for picks in combinations(range(n - 1), model.m)]
    safe_round = np.mean([(1 - risk * visits).prod(axis=2) for visits in rounds], axis=0)
    own_calls = 1 - model.activity[well][:, :, None] * (1 - safe_round[:, None, :])
    return own_calls * (1 - model.infection) ** patterns.sum(axis=1)
