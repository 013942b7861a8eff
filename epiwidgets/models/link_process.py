"""The private life of one link."""

from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats, brief
from .._errors import InputError
from .._value import Value
from ._chain import Chain, transition_rates


class LinkProcess(Value):
    """A Markov chain that makes a link present while it is in one of the `active` states.

    Entry (k, l) of `rates` is the rate from state k to state l; the diagonal is ignored.
    `active` lists state indices. The chain starts in its `stationary_law()`.

    >>> LinkProcess.on_off(on=1, off=3).presence()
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
            _is_active=np.isin(np.arange(len(rates)), list(states)),
        )

    @classmethod
    def on_off(cls, on: float, off: float) -> Self:
        """A link that appears at rate `on` and vanishes at rate `off`. State 0 is active."""
        return cls([[0, _checks.number("off", off)], [_checks.number("on", on), 0]], [0])

    def stationary_law(self) -> Floats:
        """The share of time spent in each state.

        If that depends on the first state, each is taken as equally likely to be first.
        """
        return self._chain.law

    def presence(self) -> float:
        """The share of time for which the link is present."""
        return min(float(self._chain.law @ self._is_active), 1.0)
