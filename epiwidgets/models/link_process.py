"""The private life of one link."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from .. import _checks
from .._checks import Floats, Seed, brief
from .._errors import InputError
from .._value import Value
from ._numerics.chain import Chain, transition_rates
from ._running import current_stop

_SCALES_A_DECADE = 2
_MOST_DECADES = 8
_MOST_JUMPS = 1_000_000


class LinkProcess(Value):
    """A Markov chain that makes a link present while it is in one of the `active` states.

    The chain starts in its `stationary_law()`.

    Parameters
    ----------
    rates : square matrix
        Entry (k, l) is the rate from state k to state l, per unit of time. The diagonal is ignored.
    active : list of int
        The states in which the link is present, counted from 0.

    Examples
    --------
    >>> LinkProcess([[0, 3], [1, 0]], active=[0]).presence()
    0.25
    """

    rates: Floats
    active: tuple[int, ...]
    _chain: Chain
    _is_active: np.ndarray

    def __init__(self, rates: ArrayLike, active: Iterable[int]) -> None:
        rates = transition_rates(rates)
        if not isinstance(active, Iterable) or isinstance(active, str):
            raise InputError(f"active must list state indices, such as [0], not {brief(active)}")
        states = {_checks.whole("each of active", state, 0, len(rates) - 1) for state in active}
        self._keep(
            rates=rates,
            active=tuple(sorted(states)),
            _chain=Chain(rates),
            _is_active=np.array([state in states for state in range(len(rates))]),
        )

    @classmethod
    def on_off(cls, on: float, off: float) -> Self:
        """A link with two states, present and absent.

        Parameters
        ----------
        on, off : float
            The rates at which it appears and vanishes, per unit of time.

        Returns
        -------
        LinkProcess
            Its state 0 is the active one.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=3).presence()
        0.25
        """
        return cls([[0, _checks.number("off", off)], [_checks.number("on", on), 0]], [0])

    @classmethod
    def heavy_tailed(
        cls,
        on: float,
        off: float,
        gap_decades: float = 3.0,
        contact_decades: float = 0.0,
        exponent: float = 1.0,
    ) -> Self:
        """A link with the mean gap and mean contact of `on_off(on, off)`, but heavy tails.

        Each gap is exponential on one of several time scales, drawn afresh. Contacts are alike.

        Parameters
        ----------
        on, off : float
            One over the mean gap, and one over the mean contact.
        gap_decades, contact_decades : float
            How many powers of ten the scales span, up to 8. With 0, the spells are exponential.
        exponent : float
            A scale T is drawn with odds T^−exponent, so that the chance to outlast t falls roughly
            as t^−exponent across the scales.

        Returns
        -------
        LinkProcess
            It has a state for each scale.

        Examples
        --------
        >>> link = LinkProcess.heavy_tailed(on=0.1, off=1)
        >>> link.gap_survival([10, 200]).round(4)
        array([0.1236, 0.0059])
        >>> LinkProcess.on_off(on=0.1, off=1).gap_survival([10, 200]).round(4)
        array([0.3679, 0.    ])
        """
        exponent = _checks.number("exponent", exponent, 0, 10)
        gap_odds, gap_ends = _mixture("on", on, "gap_decades", gap_decades, exponent)
        odds, ends = _mixture("off", off, "contact_decades", contact_decades, exponent)
        count = len(ends)
        rates = np.zeros((count + len(gap_ends),) * 2)
        rates[:count, count:] = np.outer(ends, gap_odds)
        rates[count:, :count] = np.outer(gap_ends, odds)
        return cls(rates, range(count))

    def stationary_law(self) -> Floats:
        """The share of time spent in each state.

        If that depends on the first state, each is taken as equally likely to be first.

        Returns
        -------
        ndarray
            A share for each state.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=3).stationary_law()
        array([0.25, 0.75])
        """
        return self._chain.law

    def presence(self) -> float:
        """The share of time for which the link is present.

        Returns
        -------
        float
            From 0 to 1.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=3).presence()
        0.25
        """
        return min(float(self._chain.law @ self._is_active), 1.0)

    def mean_contact(self) -> float:
        """The mean length of a contact: an unbroken spell of presence.

        Returns
        -------
        float
            In the unit of time of the rates.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=4).mean_contact()
        0.25
        """
        return self._mean_spell(self._is_active)

    def mean_gap(self) -> float:
        """The mean time from the end of one contact to the start of the next.

        Returns
        -------
        float
            In the unit of time of the rates.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=3).mean_gap()
        1.0
        """
        return self._mean_spell(~self._is_active)

    def contact_survival(self, times: ArrayLike) -> Floats:
        """For each time, the share of contacts that last longer.

        Parameters
        ----------
        times : array
            Lengths of time, in the unit of the rates.

        Returns
        -------
        ndarray
            A share for each time.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=3).contact_survival([0, 1]).round(2)
        array([1.  , 0.05])
        """
        return self._survival(self._is_active, times)

    def gap_survival(self, times: ArrayLike) -> Floats:
        """For each time, the share of gaps between contacts that last longer.

        Parameters
        ----------
        times : array
            Lengths of time, in the unit of the rates.

        Returns
        -------
        ndarray
            A share for each time.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=3).gap_survival([0, 1]).round(2)
        array([1.  , 0.37])
        """
        return self._survival(~self._is_active, times)

    def sample(self, duration: float, seed: Seed = None) -> Floats:
        """Draw one history of the link.

        Parameters
        ----------
        duration : float
            How long, in the unit of time of the rates.
        seed : int or numpy Generator, optional
            One seed gives one result.

        Returns
        -------
        ndarray
            A row (start, end) for each contact.

        Examples
        --------
        >>> LinkProcess.on_off(on=1, off=0).sample(5, seed=1)
        array([[0., 5.]])
        """
        duration, rng = _checks.number("duration", duration), _checks.generator(seed)
        chain, stop = self._chain, current_stop()
        _checks.within_limit(
            "the expected number of jumps",
            duration * (chain.class_laws @ chain.leaving).max(),
            _MOST_JUMPS,
            "sample a shorter duration",
        )
        odds = self.rates.cumsum(axis=1)
        state, now = rng.choice(len(odds), p=chain.law), 0.0
        changes: list[float] = []  # the link is present after an odd number of them
        while now < duration:
            stop.check()
            if self._is_active[state] != len(changes) % 2:
                changes.append(now)
            if not (rate := odds[state, -1]):
                break
            now += rng.exponential() / rate
            state = odds[state].searchsorted(rng.random() * rate, "right")
        return np.reshape(changes + [duration] * (len(changes) % 2), (-1, 2))

    def _entering(self, inside: np.ndarray) -> Floats:
        """The rate at which spells begin in each of these states."""
        entering = (self._chain.law * ~inside) @ self.rates[:, inside]
        if not entering.any():
            raise InputError(
                f"with these rates and active={list(self.active)} the link stops switching, so "
                "its spells have no distribution: let it both enter and leave the active states"
            )
        return entering

    def _mean_spell(self, inside: np.ndarray) -> float:
        return float(self._chain.law[inside].sum() / self._entering(inside).sum())

    def _survival(self, inside: np.ndarray, times: ArrayLike) -> Floats:
        times, entering = _checks.array("times", np.atleast_1d(times)), self._entering(inside)
        staying = self._chain.generator[np.ix_(inside, inside)]
        left = [(entering @ expm(staying * time)).sum() for time in times]
        return np.clip(left / entering.sum(), 0, 1)

    def _highest_presence(self) -> float:
        """`presence()` in the closed class of states that has the most of it."""
        return min(float((self._chain.class_laws @ self._is_active).max()), 1.0)


def _mixture(
    rate_name: str, rate: float, name: str, decades: float, exponent: float
) -> tuple[Floats, Floats]:
    """The chances and rates of exponential durations whose overall mean is 1 / `rate`."""
    decades = _checks.number(name, decades, 0, _MOST_DECADES)
    scales = np.logspace(0, decades, math.ceil(_SCALES_A_DECADE * decades) + 1)
    chances = scales**-exponent / np.sum(scales**-exponent)
    return chances, _checks.number(rate_name, rate) * (chances @ scales) / scales
