"""What it costs to improve one rate at one node."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Floats, brief
from .._errors import InputError
from .._value import Value

_ROUNDING = 1e-9  # sums of small payments may overshoot a price by this share of it


class Lever(Value):
    """A way to move a node's rate from its present value toward `best`, and the cost of it.

    Going all the way costs `price` at each node. For a rate that is lowered from x₀ to x,

        cost = price · (x^−shape − x₀^−shape) / (best^−shape − x₀^−shape).

    For one that is raised, each value is replaced by its distance below `pole`, which is 2·best
    unless given. A small `shape` makes the curve nearly straight; a large one makes the first
    improvements cheap and the last ones dear. This is the curve of Ogura and Preciado's (9).

    Parameters
    ----------
    best : float
        The rate that the full price buys, in the rate's own unit; above 0.
    price : float
        What that costs at one node, in any unit of money; above 0.
    shape : float
        The exponent of the cost curve; above 0.
    pole : float, optional
        For a rate that is raised only: the rate, above `best`, that no money could buy.

    Examples
    --------
    >>> vaccine = Lever(best=0.1, price=3)
    >>> round(vaccine.cost(0.2, start=0.4), 6)
    1.0
    >>> vaccine.value([0, 1, 3], start=0.4).round(6)
    array([0.4, 0.2, 0.1])
    """

    best: float
    price: float
    shape: float
    pole: float | None

    def __init__(
        self, best: float, price: float = 1.0, shape: float = 1.0, pole: float | None = None
    ) -> None:
        best = _checks.number("best", best)
        if best == 0:
            raise InputError(
                "best must be above 0, not 0: the cost curve never reaches a rate of 0, "
                "so give a small rate, such as a thousandth of the present one"
            )
        if pole is not None and (pole := _checks.number("pole", pole)) <= best:
            raise InputError(
                f"pole must lie above best={best:g}, not at {pole:g}: it is the rate that no "
                "money could buy. Leave it out to get 2·best"
            )
        self._keep(
            best=best,
            price=_checks.number("price", price, above=True),
            shape=_checks.number("shape", shape, above=True),
            pole=pole,
        )

    def cost(self, value: ArrayLike, start: ArrayLike) -> Any:
        """What it costs to move a rate from `start` to `value`.

        Parameters
        ----------
        value, start : float or array_like
            The new rate, between `start` and `best`, and the present one.

        Returns
        -------
        float or ndarray
            The money, in the unit of `price`.

        Examples
        --------
        >>> Lever(best=0.1, price=3).cost([0.4, 0.2, 0.1], start=0.4).round(6)
        array([0., 1., 3.])
        """
        value, start = _paired("value", value, start)
        slack = _ROUNDING * np.maximum(start, self.best)
        low, high = np.minimum(start, self.best), np.maximum(start, self.best)
        if (outside := (value < low - slack) | (value > high + slack)).any():
            raise InputError(
                f"value must lie between start={start[outside][0]:g} and best={self.best:g}, "
                f"not at {value[outside][0]:g}"
            )
        return _plain(self._cost_of(self._effort(np.clip(value, low, high), start), start))

    def value(self, spending: ArrayLike, start: ArrayLike) -> Any:
        """The rate that `spending` buys, from `start`: the inverse of `cost`.

        Parameters
        ----------
        spending : float or array_like
            The money for one node, from 0 to `price`.
        start : float or array_like
            The present rate.

        Returns
        -------
        float or ndarray
            The new rate, in the unit of `start`.

        Examples
        --------
        >>> round(Lever(best=0.1, price=3).value(1, start=0.4), 6)
        0.2
        """
        spending, start = _paired("spending", spending, start)
        spending = self._affordable("spending", spending)
        effort = self._effort_for(spending, start)
        moved = np.where(
            start > self.best,
            np.maximum(start * np.exp(-effort), self.best),
            np.minimum(start - self._headroom(start) * np.expm1(-effort), self.best),
        )
        return _plain(np.where(spending == self.price, self.best, moved))

    def _affordable(self, name: str, spending: Floats) -> Floats:
        if spending.max() > self.price * (1 + _ROUNDING):
            raise InputError(
                f"{name} holds {spending.max():g}, but the most that one node can use is the "
                f"lever's price, {self.price:g}"
            )
        return np.minimum(spending, self.price)

    # Both kinds of lever shrink a distance: to 0, or to the pole. The *effort* is the logarithm
    # of the factor by which it shrinks, and the cost is proportional to exp(shape·effort) − 1.

    def _headroom(self, rate: Floats) -> Floats:
        return (self.pole or 2 * self.best) - np.minimum(rate, self.best)

    def _effort(self, value: Floats, start: Floats) -> Floats:
        distance = np.where(start > self.best, value, self._headroom(value))
        return np.log1p(np.abs(value - start) / distance)

    def _full_effort(self, start: Floats) -> Floats:
        return self._effort(np.full(start.shape, self.best), start)

    def _cost_of(self, effort: Floats, start: Floats) -> Floats:
        part, whole = self.shape * effort, self.shape * self._full_effort(start)
        # Written with negative exponents, so that a steep curve cannot overflow.
        share = np.exp(part - whole) * np.expm1(-part) / np.where(whole > 0, np.expm1(-whole), -1)
        return self.price * np.minimum(share, 1)

    def _effort_for(self, spending: Floats, start: Floats) -> Floats:
        whole = self.shape * self._full_effort(start)
        with np.errstate(divide="ignore"):  # log(0) is right here: no money, no effort
            growth = np.log(spending / self.price) + whole + np.log(-np.expm1(-whole))
        return np.logaddexp(0, growth) / self.shape


def _paired(name: str, values: Any, start: Any) -> tuple[Floats, Floats]:
    first, second = _numbers(name, values), _numbers("start", start)
    if first.ndim and second.ndim and first.shape != second.shape:
        raise InputError(
            f"{name} has {first.size:,} values and start has {second.size:,}: give as many of "
            f"each, or one number for either, not {brief(start)}"
        )
    first, second = np.broadcast_arrays(first, second)
    return first, second


def _numbers(name: str, values: Any) -> Floats:
    if np.iterable(values) and not isinstance(values, str):
        return _checks.array(name, values)
    return np.array(_checks.number(name, values))


def _plain(values: Floats) -> float | Floats:
    return values if values.ndim else float(values)
