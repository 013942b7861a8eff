"""Finite Markov chains in continuous time, which decide when links are present."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import expm
from scipy.sparse.csgraph import connected_components

from ... import _checks
from ..._checks import Floats
from ..._errors import InputError
from .._nodes import labeled_square
from ..kernels._common import compact
from ..kernels._links import CHAINS, TWO_STATES, Links

MOST_STATES = 1024
_FEW_STATES = 128
_SHARED_JUMPS = 1000  # a chain that rules all links is followed unseen for at least so many
_FORGOTTEN = 40  # exp(-40) is lost in rounding


def transition_rates(given: Any) -> Floats:
    """A square matrix of rates, with whatever was on its diagonal replaced by 0."""
    if sparse.issparse(given):
        _check_states(max(given.shape))
        given = given.toarray()
    entries = labeled_square("rates", given)[1]
    try:
        rates = np.array(entries, float)
    except (TypeError, ValueError):
        rates = np.empty(0)
    if rates.ndim != 2 or rates.shape[0] != rates.shape[1]:
        raise InputError(
            "rates must be a square matrix whose entry (k, l) is the rate from k to l, "
            f"not {_checks.brief(given)}"
        )
    _check_states(len(rates))
    np.fill_diagonal(rates, 0)
    return _checks.array("rates", rates, ndim=2)


def _check_states(count: int) -> None:
    _checks.within_limit("the number of states in rates", count, MOST_STATES, "merge some states")


class Chain:
    """The long-run behavior of the chain with these rates, which need not be irreducible."""

    def __init__(self, rates: Floats) -> None:
        self.rates = rates
        self.leaving = rates.sum(axis=1)
        self.generator = rates - np.diag(self.leaving)

    @cached_property
    def class_laws(self) -> Floats:
        """A row for each closed class of states: the stationary law within it."""
        if np.count_nonzero(self.rates) == self.rates.size - len(self.rates):
            return _irreducible_law(self.rates.copy())[None]
        count, label = connected_components(self.rates > 0, connection="strong")
        source, target = label[np.argwhere(self.rates).T]
        closed = np.setdiff1d(np.arange(count), source[source != target])
        laws = np.zeros((len(closed), len(label)))
        for law, members in zip(laws, label == closed[:, None], strict=True):
            law[members] = _irreducible_law(self.rates[np.ix_(members, members)])
        return laws

    @cached_property
    def law(self) -> Floats:
        """The stationary law. If there are several, the one reached from a uniform start."""
        recurrent = self.class_laws > 0
        rates, mass = self.rates.copy(), np.full(len(self.rates), 1 / len(self.rates))
        for state in np.flatnonzero(~recurrent.any(axis=0)) if len(recurrent) > 1 else ():
            rates[state, state] = 0  # pass on all that enters this state, and close it
            onward = rates[state] / rates[state].sum()
            mass += mass[state] * onward
            rates += np.outer(rates[:, state], onward)
            rates[:, state] = 0
        shares = recurrent @ mass
        law = (shares / shares.sum()) @ self.class_laws
        law.flags.writeable = False
        return law

    @cached_property
    def memory(self) -> float:
        """A time after which the law is stationary to the last digit, from any first state.

        By Doeblin's argument: what all rows of a transition matrix share, the past cannot affect.
        """
        if len(self.rates) == 2 and self.leaving.any():
            return _FORGOTTEN / float(self.leaving.sum())
        if len(self.class_laws) == 1 and 2 < len(self.rates) <= _FEW_STATES:
            time = 1 / float(self.leaving.max())
            step = expm(self.generator * time)
            for _ in range(64):
                if step.min(axis=0).sum() > 1 - math.exp(-_FORGOTTEN / 4):
                    return 4 * time
                time, step = 2 * time, step @ step
                step /= step.sum(axis=1, keepdims=True)
        return math.inf


def _irreducible_law(rates: Floats) -> Floats:
    """By Grassmann, Taksar and Heyman's elimination, which never subtracts.

    So the result stays accurate when the rates span many orders of magnitude.
    """
    for last in range(len(rates) - 1, 0, -1):
        rates[:last, last] /= rates[last, :last].sum()
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    law = np.ones(len(rates))
    for state in range(1, len(rates)):
        law[state] = law[:state] @ rates[:state, state]
        law[: state + 1] /= law[: state + 1].sum()
    return law


def chained_links(kinds: Sequence[Chain], kind: np.ndarray, stride: int, active: Any) -> Links:
    """The kernel's tables. `kind` has an entry for each link's chain, or one for a shared chain."""
    sizes = np.array([len(each.rates) for each in kinds])
    firsts = np.cumsum(sizes) - sizes
    rows = [(first, row) for first, each in zip(firsts, kinds, strict=True) for row in each.rates]
    rows += [(first, each.law) for first, each in zip(firsts, kinds, strict=True)]
    moves = [first + row.nonzero()[0] for first, row in rows]
    memory = np.array([each.memory for each in kinds])
    if stride:  # so that a film, which sees every jump, is nearly always of the same history
        pace = kinds[0].law @ kinds[0].leaving
        memory = np.maximum(memory, _SHARED_JUMPS / pace if pace > 1e-300 else math.inf)
    simple = sizes.max() <= 2
    return Links(
        mode=TWO_STATES if simple else CHAINS,
        shared=stride > 0,
        timers=0 if simple else 2 * len(kind),
        stride=stride,
        active=np.array(active, bool).ravel(),
        origin=compact((sizes.sum() + kind).astype(np.int32)),
        memory=compact(memory[kind]),
        leaving=np.concatenate([*(each.leaving for each in kinds), [e.rates.sum() for e in kinds]]),
        move_starts=np.cumsum([0, *map(len, moves)], dtype=np.int32),
        moves=np.concatenate(moves).astype(np.int32),
        move_odds=np.concatenate([row[row > 0].cumsum() / row.sum() for _, row in rows]),
    )
