"""The link chain of `Rewiring`, and its two sets of differential equations."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from ..._checks import Floats
from ..._errors import InputError
from .._numerics.ode import solve
from ..results import History, Trajectory
from ._phases import require_fast_limit

_EDGE = 1e-9  # added to denominators that can vanish
_SCARCE = 1e-6  # a susceptible fraction that is as good as none
_FARTHEST = 50.0  # log odds beyond this act as 0 or 1; adding it keeps the solver's state from 0


class Breaking(NamedTuple):
    """The chance that a reviewed link breaks, by its type."""

    ss: float
    si: float
    ii: float


@dataclass(frozen=True, eq=False, repr=False)
class PairTrajectory(Trajectory):
    """The fraction infected over time, and the mix of links.

    Attributes
    ----------
    link_shares : ndarray
        Times × 3: the shares of SS, SI and II links.
    """

    link_shares: Floats


@dataclass(frozen=True, eq=False, repr=False)
class RewiringHistory(History):
    """One run in full. Each link keeps its row in `links` as its ends move."""

    @property
    def link_types(self) -> np.ndarray:
        """Times × links: 0 for SS, 1 for SI and 2 for II, which counts the infected ends."""
        frames = zip(self.infected, self.links, strict=True)
        return np.array([sick[links].sum(axis=1, dtype=np.int8) for sick, links in frames])

    @property
    def link_shares(self) -> Floats:
        """Times × 3: the shares of SS, SI and II links."""
        frames = zip(self.infected, self.links, strict=True)  # a change may alter their number
        return np.array([np.bincount(s[e].sum(axis=1), minlength=3) / len(e) for s, e in frames])


def _well_mixed(x: float | Floats) -> Floats:
    return np.stack([(1 - x) ** 2, 2 * x * (1 - x), x**2], axis=-1)


def link_chain(w: Breaking, x: float) -> Floats:
    after_breaking = np.array([[1 - x, x, 0], [(1 - x) / 2, 1 / 2, x / 2], [0, 1 - x, x]])
    return np.eye(3) + np.diag(w) @ (after_breaking - np.eye(3))


def link_shares(w: Breaking, x: Floats) -> Floats:
    mixed = _well_mixed(x)
    if min(w) > 0:
        weights = mixed * (min(w) / np.array(w))
        return weights / weights.sum(axis=-1, keepdims=True)
    if w.count(0) > 1:
        raise InputError(
            f"with break_ss={w.ss:g}, break_si={w.si:g} and break_ii={w.ii:g}, two types of link "
            "never break, so their shares depend on the start: let at most one probability be 0"
        )
    # The type that never breaks collects every link, provided that it can occur.
    return np.where(((x > 0) & (x < 1))[..., None], np.equal(w, 0), mixed)


def mean_field(
    spreading: float, recovery: float, w: Breaking, start: float, time: Floats
) -> Trajectory:
    """`spreading` is kβ."""
    require_fast_limit(*w)
    if start == 0 or w.ss == 0 or w.ii == 0:
        return Trajectory(time, start * np.exp(-recovery * time))
    over_ss, over_ii = w.si / w.ss, w.si / w.ii

    # In the log of the odds, a solver can follow x as close to 0 or 1 as it goes.
    def slope(state: Floats, _: float) -> float:
        odds = math.exp(min(max(float(state[0]) - _FARTHEST, -_FARTHEST), _FARTHEST))
        s, x = 1 / (1 + odds), odds / (1 + odds)
        crowding = over_ss * s + (2 + over_ii * odds) * x
        return (spreading / (crowding + _EDGE) - recovery) / (s + _EDGE)

    first = _FARTHEST + special.logit(min(start, 1 - _EDGE))
    prevalence = special.expit(solve(slope, [first], time)[0] - _FARTHEST)
    return Trajectory(time, np.where(time > 0, prevalence, start))


def pair_approximation(
    degree: int,
    infection: float,
    recovery: float,
    w: Breaking,
    rewiring_rate: float,
    start: float,
    time: Floats,
) -> PairTrajectory:
    leave_ss, leave_si, leave_ii = (rewiring_rate * chance for chance in w)

    def slope(state: Floats, _: float) -> tuple[float, float, float]:
        x, si, ii = state.tolist()
        s, ss = 1 - x, 1 - si - ii
        # The other infected partners of an SI link's susceptible end: k·SI/(2s), smooth at s = 0.
        others = degree * si * s / (2 * (s * s + _SCARCE**2))
        to_si = (2 * infection * others + leave_ss * x) * ss + (2 * recovery + leave_ii * s) * ii
        to_ii = (infection * (1 + others) + leave_si * x / 2) * si
        return (
            infection * degree / 2 * si - recovery * x,
            to_si - to_ii - (recovery + leave_si * s / 2) * si,
            to_ii - (2 * recovery + leave_ii * s) * ii,
        )

    x, si, ii = solve(slope, [start, *_well_mixed(start)[1:]], time).clip(0, 1)
    return PairTrajectory(time, x, link_shares=np.column_stack([(1 - si - ii).clip(0, 1), si, ii]))
