"""One check of a function that a student builds: exact, or by its statistics."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import rel_entr

from .. import _checks
from .._checks import Floats
from .._errors import InputError
from ._answers import kind, matches, plain, plain_like, shown
from ._student_code import RETURNS_NOTHING, Endless, Watched

# The chance that a right simulator fails one random step. A Build has at most MOST_STEPS.
FALSE_ALARM = 1e-5
MOST_STEPS = 9
_SAME = 5  # standard errors, within which two simulators are taken to be alike


class Outcome(NamedTuple):
    """What a function did in a step."""

    values: Any
    """Plain: what was measured, or its mean over the runs, or the name of an error."""
    error: Any = 0.0
    """The standard error of each mean."""
    trouble: str = ""
    """Why nothing could be measured."""
    drew: bool = True
    """Whether it took any random number from the generator that it was given."""


@dataclass(frozen=True)
class Step:
    """One check in a `Build`: something to measure on the student's function, and its right value.

    Parameters
    ----------
    title : str
        What this step tries, such as "Recovery alone".
    measure : callable
        ``measure(function)`` calls the student's function, and returns a number, a list or a
        matrix. With `runs` it is ``measure(function, rng)``, and makes one random run.
    expected : callable
        Takes nothing, and returns the right value. With `runs` that is the exact mean, which must
        come from a formula or a master equation, and never from a simulation.
    runs : int, optional
        Judge the mean of this many runs. A right function fails less than once in 100,000 tries,
        by Hoeffding's bound. A mean may be off by at most about ``2.7 * high / sqrt(runs)``.
    high : float
        With `runs`: each value of a right run lies between 0 and this.
    tolerance : float
        Without `runs`: the relative error that a number may have.
    margin : float
        An absolute error that is allowed too: for values near 0, or a mean that is approximate.
    advice : str
        What to look at, if the step fails in a way that is none of the listed mistakes.
    x : list, optional
        Where the values lie on the picture's horizontal axis: numbers, or a label for each. With
        `x` the rows of a matrix are drawn as curves, and without it as a map.
    xlabel, ylabel : str
        The picture's axes.

    Examples
    --------
    >>> step = Step("A fair coin", lambda toss, rng: toss(rng), lambda: 0.5, runs=1000)
    >>> step.runs
    1000
    """

    title: str
    measure: Callable[..., Any]
    expected: Callable[[], Any]
    _: KW_ONLY
    runs: int | None = None
    high: float = 1.0
    tolerance: float = 0.01
    margin: float = 0.0
    advice: str = ""
    x: Sequence[Any] | None = None
    xlabel: str = ""
    ylabel: str = ""

    def __post_init__(self) -> None:
        if not (callable(self.measure) and callable(self.expected)):
            raise InputError(
                f"measure and expected of step {self.title!r} must be functions, such as "
                "lambda function: function(3), and lambda: 0.25"
            )
        if self.runs is not None:
            object.__setattr__(self, "runs", _checks.whole("runs", self.runs, 100))
        _checks.number("high", self.high, above=True)
        _checks.number("tolerance", self.tolerance)
        _checks.number("margin", self.margin)

    @cached_property
    def _right(self) -> Any:
        right = plain(self.expected())
        if self.x is not None and len(self.x) != np.shape(np.atleast_1d(right))[-1]:
            raise InputError(f"step {self.title!r} needs one x for each of its expected values")
        return right

    @cached_property
    def _band(self) -> tuple[Floats, Floats]:
        """The least and the greatest mean that pass.

        For n runs with values in [0, 1] and mean p, the chance of a mean beyond q is at most
        exp(−n·KL(q‖p)), whatever their distribution (Hoeffding's inequality in its Chernoff form).
        The chance of a false alarm is shared among both sides of all values.
        """
        right = np.array(self._right, dtype=float) / self.high
        if not np.all((right > -1e-9) & (right < 1 + 1e-9)):
            raise InputError(
                f"step {self.title!r} expects means outside 0 to {self.high:g}: "
                "set high to the largest value that one run can give"
            )
        limit = math.log(2 * right.size / FALSE_ALARM) / (self.runs or 1)
        edges = []
        for side in (-1, 1):
            inner = mean = np.clip(right + side * self.margin / self.high, 0, 1)
            outer = np.full_like(right, side > 0)
            for _ in range(50):
                middle = (inner + outer) / 2
                passes = rel_entr(middle, mean) + rel_entr(1 - middle, 1 - mean) <= limit
                inner, outer = np.where(passes, middle, inner), np.where(passes, outer, middle)
            edges.append((outer + side * 1e-9) * self.high)
        return edges[0], edges[1]

    def _numbers(self, values: Any) -> Floats | None:
        """Plain values as an array, if they are numbers in the right shape."""
        try:
            given, right = np.array(values), np.array(self._right)
        except ValueError:
            return None
        fits = given.shape == right.shape and {given.dtype.kind, right.dtype.kind} <= set("fb")
        return given.astype(float) if fits else None

    def _passes(self, values: Any) -> bool:
        if not self.runs:
            return matches(values, self._right, self.tolerance, self.margin)
        means = self._numbers(values)
        return means is not None and not self._misses(means).any()

    def _misses(self, numbers: Floats) -> NDArray[np.bool_]:
        """Which of these numbers, in the right shape, are wrong."""
        if self.runs:
            low, high = self._band
            return ~((low <= numbers) & (numbers <= high))
        agree = np.vectorize(lambda a, b: matches(float(a), float(b), self.tolerance, self.margin))
        return ~agree(numbers, self._right)

    def _try(self, function: Callable[..., Any], seed: int, runs: int | None = None) -> Outcome:
        watched, right = Watched(function), self._right
        try:
            with watched.time_limit():
                if not self.runs:
                    measured = plain_like(self.measure(watched), right)
                    nothing = watched.result is None and not self._passes(measured)
                    return Outcome(measured, trouble=RETURNS_NOTHING if nothing else "")
                rng, runs = np.random.default_rng(seed), runs or self.runs
                sample = np.empty((runs, *np.shape(right)))
                for run in range(runs):
                    values = np.asarray(self.measure(watched, rng), dtype=float)
                    sample[run] = values.reshape(sample.shape[1:])
                    if not np.isfinite(values).all():
                        raise ValueError("a result is not a finite number")
        except (Exception, Endless) as error:
            return Outcome(f"<{type(error).__name__}>", trouble=watched.explain(error))
        drew = rng.bit_generator.state != np.random.default_rng(seed).bit_generator.state
        return Outcome(plain(sample.mean(axis=0)), sample.std(axis=0) / math.sqrt(runs), drew=drew)

    def _distance(self, one: Outcome, other: Outcome) -> float:
        """How unlike two outcomes are. Up to 1, they could be those of one function."""
        if not self.runs or one.trouble or other.trouble:
            return 0 if matches(one.values, other.values, self.tolerance, self.margin) else math.inf
        # An event that is too rare to have been seen shows no spread, but is still uncertain.
        error = np.sqrt(one.error**2 + other.error**2 + (2 * self.high / self.runs) ** 2)
        return float(np.max(np.abs(np.subtract(one.values, other.values)) / error)) / _SAME

    def _difference(self, outcome: Outcome) -> str:
        """Where a failed outcome departs from the right one."""
        if self.runs:
            means, right = np.ravel(outcome.values), np.ravel(self._right)
            low, high = map(np.ravel, self._band)
            worst = int(np.argmax(np.maximum(low - means, means - high)))
            said = (
                f"Over {self.runs:,} runs your mean{self._place([worst])} is {means[worst]:.3g}, "
                f"and the exact one is {right[worst]:.3g}: too far apart to be chance."
            )
            if not outcome.drew and np.all(outcome.error < 1e-12):
                said += " Every run gave the same result: use the `rng` given, and set no seed."
            return said
        given, right, path = outcome.values, self._right, []
        while isinstance(right, list) and kind(given) == kind(right):
            pairs = enumerate(zip(given, right, strict=True))
            path.append(next(i for i, p in pairs if not matches(*p, self.tolerance, self.margin)))
            given, right = given[path[-1]], right[path[-1]]
        due = kind(right) if kind(given) != kind(right) else f"`{shown(right)}`"
        return f"Your result{self._place(path)} is `{shown(given)}`, and should be {due}."

    def _place(self, path: list[int]) -> str:
        if not path or not isinstance(self._right, list):
            return ""
        if self.x is None or isinstance(self._right[0], list):
            return f" at position `{path}`"
        x = self.x[path[0]]
        if isinstance(x, str):
            return f" for {self.xlabel} “{x}”" if self.xlabel else f" for “{x}”"
        return f" at {self.xlabel or 'x'} = {x:.3g}"
