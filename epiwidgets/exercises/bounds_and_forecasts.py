"""The exercises of lesson 2."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..models.activity_classes import ActivityClasses
from ._exercise import Exercise

_DAYS = 0, 4, 8, 16, 20, 40


def _two_classes(busy: float, recovery: float) -> ActivityClasses:
    return ActivityClasses([0.2, busy], [0.9, 0.1], 0.5, recovery)


def _slopes(
    infected: np.ndarray, activity: np.ndarray, shares: np.ndarray, beta: float, delta: float
) -> np.ndarray:
    """Class by class: a pair of nodes meets at the sum of their activities, over n."""
    meetings = np.add.outer(activity, activity) @ (shares * infected)
    return beta * (1 - infected) * meetings - delta * infected


@cache  # a whole class is marked against the same few fits
def _fitted(reports: tuple[float, ...], days: Sequence[int] = _DAYS) -> tuple[float, float]:
    model = ActivityClasses.flu().fit(reports, days).model
    return model.infection, model.recovery


def _updated(closure: float, forecast: float, report: float, gain: float) -> float:
    return closure * (1 + gain * (forecast - report) / (1 - 2 * report))


_TWO = np.array([0.2, 2.0]), np.array([0.9, 0.1])
_THREE = np.array([0.5, 1.0, 4.0]), np.array([0.6, 0.3, 0.1])
_REPORTS = (
    (0.02, 0.048, 0.118, 0.296, 0.343, 0.382),
    (0.02, 0.061, 0.181, 0.506, 0.589, 0.658),
    (0.02, 0.045, 0.106, 0.241, 0.273, 0.298),
    (0.02, 0.049, 0.125, 0.331, 0.389, 0.442),
    (0.02, 0.041, 0.092, 0.283, 0.373, 0.514),
)

_EXERCISES = (
    Exercise(
        name="threshold",
        title="The busy tenth",
        question=r"""
            Nine people in ten have activity 0.2 a day, and the rest have activity <<busy>>. The
            recovery rate is $\delta = <<recovery>>$ a day. What is the threshold $\beta_c$?""",
        numbers={"busy": (3, 2, 4, 5, 6), "recovery": (0.25, 0.1, 0.15, 0.2, 0.3, 0.4)},
        expected=lambda busy, recovery: _two_classes(busy, recovery).threshold(),
        mistakes={
            r"That gives everyone the mean activity: $\langle a^2\rangle$ is more than "
            r"$\langle a\rangle^2$.": lambda busy, recovery: recovery / (0.36 + 0.2 * busy),
            r"Take the square root of $\langle a^2\rangle$.": (
                lambda busy, recovery: recovery / (0.216 + 0.1 * busy + 0.1 * busy**2)
            ),
            "The classes differ in size: weight each by its share.": lambda busy, recovery: (
                _two_classes(busy, recovery).replace(shares=[0.5, 0.5]).threshold()
            ),
        },
        hints=(
            r"$\beta_c = \delta / (\langle a\rangle + \sqrt{\langle a^2\rangle})$.",
            r"$\langle a^2\rangle = 0.9 \times 0.2^2 + 0.1 \times <<busy>>^2$.",
        ),
        explanation=r"""
            Nearly all of $\langle a^2\rangle$ comes from the busy tenth, so it is they who set
            the threshold.""",
        solution="""
            mean = 0.9 * 0.2 + 0.1 * <<busy>>
            mean_square = 0.9 * 0.2**2 + 0.1 * <<busy>> ** 2
            answer = <<recovery>> / (mean + mean_square**0.5)""",
    ),
    Exercise(
        name="half",
        title="Exactly half",
        question=r"""
            All that you know of a town is that the mean activity is <<mean>> a day, and that an
            illness lasts <<days>> days on average. For which $\beta$ does the epidemic settle
            with exactly half of the town infected?""",
        numbers={"mean": (0.8, 0.5, 0.6, 0.7, 0.9, 1.2), "days": (5, 4, 6, 7, 8, 10)},
        expected=lambda mean, days: 1 / (days * mean),
        mistakes={
            r"The recovery rate $\delta$ is one over the length of an illness.": (
                lambda mean, days: days / mean
            ),
            "That is the threshold if all are equally active, where the level is still 0.": (
                lambda mean, days: 1 / (2 * days * mean)
            ),
        },
        hints=(
            r"Put $x = \tfrac12$ in the first moment equation. What becomes of $y$?",
            r"At rest, $\beta\langle a\rangle - \delta$ must then be zero.",
        ),
        explanation=r"""
            At $x = \tfrac12$ the term in $y$ vanishes, so the epidemic rests there exactly when
            $\beta\langle a\rangle = \delta$, however the activity is spread.""",
        solution="answer = (1 / <<days>>) / <<mean>>",
    ),
    Exercise(
        name="slopes",
        title="Your own class equations",
        question=r"""
            Write `slopes(p, activity, shares, infection, recovery)`, which returns the array of
            all $dp_i/dt$. The first three arguments are NumPy arrays with one entry for each
            class.""",
        cases=(
            (np.array([0.1, 0.5]), *_TWO, 0.4, 0.1),
            (np.array([0.3, 0.2, 0.9]), *_THREE, 0.7, 0.5),
        ),
        expected=_slopes,
        mistakes={
            "That counts only the contacts that a node makes. It is also contacted by others.": (
                lambda p, a, s, beta, delta: beta * (1 - p) * a * (s @ p) - delta * p
            ),
            r"Only the susceptible can be infected: a factor $1 - p_i$ is missing.": (
                lambda p, a, s, beta, delta: beta * (a * (s @ p) + s @ (a * p)) - delta * p
            ),
            "The classes differ in size: $x$ and $y$ weight each by its share.": (
                lambda p, a, s, beta, delta: _slopes(p, a, np.full(len(s), 1 / len(s)), beta, delta)
            ),
        },
        hints=("First compute the two numbers $x$ and $y$.", "`shares @ p` is $x$."),
        explanation="""
            The classes feel each other only through two sums. That is why the work grows with
            the number of classes, and not with its square.""",
        solution="""
            def slopes(p, activity, shares, infection, recovery):
                x, y = shares @ p, shares @ (activity * p)
                return infection * (1 - p) * (activity * x + y) - recovery * p


            answer = slopes""",
    ),
    Exercise(
        name="update",
        title="One turn at the desk",
        question=r"""
            With $C = 0.8$ you forecast $\hat x = <<forecast>>$, and the report says
            $X = <<report>>$. What is the next $C$, with gain $\kappa = 2$? Decide first whether
            it should rise or fall.""",
        numbers={"forecast": (0.24, 0.2, 0.22, 0.26), "report": (0.3, 0.29, 0.31, 0.32)},
        expected=lambda forecast, report: _updated(0.8, forecast, report, 2),
        mistakes={
            "That is the printed sign. The forecast was too low and $X$ is below ½, so the brake "
            "$C$ must be eased.": lambda forecast, report: _updated(0.8, forecast, report, -2),
            "The denominator uses the report $X$, not the forecast.": (
                lambda forecast, report: _updated(0.8, report, forecast, -2)
            ),
            "Divide the miss by $1 - 2X$.": (
                lambda forecast, report: 0.8 * (1 - 2 * (report - forecast))
            ),
            "The gain is 2, not 1.": lambda forecast, report: _updated(0.8, forecast, report, 1),
        },
        hints=(
            "Below ½, a smaller $C$ means a larger $y$, and so faster growth.",
            r"Multiply $C$ by $1 - \kappa\,(X - \hat x)/(1 - 2X)$.",
        ),
        explanation="""
            The epidemic outran the forecast, so $C$ falls, and the next forecast climbs
            faster.""",
        solution="answer = 0.8 * (1 - 2 * (<<report>> - <<forecast>>) / (1 - 2 * <<report>>))",
    ),
    Exercise(
        name="rates",
        title="Read the rates from the reports",
        question=r"""
            Another disease goes round the campus of `ew.ActivityClasses.flu()`. Reports on days
            0, 4, 8, 16, 20 and 40 give these fractions infected; the report of day 12 was lost.

            `<<reports>>`

            Find `[infection, recovery]`.""",
        numbers={"reports": _REPORTS},
        expected=_fitted,
        tolerance=0.03,
        mistakes={
            "The reports are not evenly spaced: give the real days as `time`.": (
                lambda reports: _fitted(reports, range(0, 24, 4))
            ),
            "Those are the right rates. Now put infection first.": (
                lambda reports: _fitted(reports)[::-1]
            ),
        },
        hints=(
            "`fit` takes the fractions, and their times as `time=`.",
            "The fitted rates are in `fit.model`.",
        ),
        explanation=r"""
            The early reports fix the growth rate $g$, and the late ones fix the ratio
            $\beta/\delta$. It takes both to find two rates.""",
        solution="""
            import epiwidgets as ew

            fit = ew.ActivityClasses.flu().fit(<<reports>>, time=[0, 4, 8, 16, 20, 40])
            answer = [fit.model.infection, fit.model.recovery]""",
    ),
)
