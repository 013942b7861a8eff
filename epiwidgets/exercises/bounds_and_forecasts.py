"""The exercises of lesson 2."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from ..models.activity_classes import ActivityClasses
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step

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


_TIMES = np.linspace(0, 20, 11)


def _solves(title: str, model: ActivityClasses, start: float, advice: str) -> Step:
    rates = model.infection, model.recovery
    return Step(
        title,
        lambda solve: solve(
            np.array(model.activity), np.array(model.shares), *rates, start, _TIMES
        ),
        lambda: model.mean_field(_TIMES[-1], start, points=len(_TIMES)).prevalence,
        advice=advice,
        x=_TIMES.tolist(),
        xlabel="time",
        ylabel="fraction infected",
    )


def _on_campus(ax: Any, solve: Callable[..., Any]) -> None:
    flu, days = ActivityClasses.flu(), np.linspace(0, 60, 21)
    ours, run = flu.mean_field(60), flu.simulate(60, seed=1)
    yours = solve(flu.activity, flu.shares, flu.infection, flu.recovery, 0.01, days)
    ax.plot(ours.time, ours.prevalence, label="epiwidgets")
    ax.plot(days, yours, "o", label="yours")
    ax.plot(run.time, run.mean, color="gray", linewidth=1, label=f"one run of {flu.n:,} people")
    ax.set(xlabel="day", ylabel="fraction infected", title="Flu on the campus")


_CURVE = Build(
    name="curve",
    title="Solve the class equations",
    question="""
        Finish `solve_classes`, which returns the prevalence $x$ at each of `times`. The arrays
        `activity` and `shares` have one entry for each class, and at time 0 the fraction `start`
        of every class is infected.""",
    scaffold="""
        import numpy as np
        from scipy.integrate import solve_ivp


        def solve_classes(activity, shares, infection, recovery, start, times):
            def slopes(t, p):  # p has one entry for each class
                x = ...
                y = ...
                falling_ill = ...
                recovering = ...
                return falling_ill - recovering

            first = np.full(..., ...)  # p at time 0
            solution = solve_ivp(slopes, (0, times[-1]), first, t_eval=times, rtol=1e-8)
            p = solution.y  # a row for each class, a column for each time
            return ...""",
    steps=[
        _solves(
            "Recovery alone",
            ActivityClasses(*_TWO, 0, 0.15),
            0.6,
            "With β = 0, the curve should fall from `start` like $e^{-\\delta t}$.",
        ),
        _solves(
            "Everyone alike",
            ActivityClasses([0.7], [1], 0.4, 0.15),
            0.05,
            "With one class, $x = p$ and $y = a\\,p$. Check `falling_ill`.",
        ),
        _solves(
            "Three unequal classes",
            ActivityClasses(*_THREE, 0.15, 0.1),
            0.02,
            "Does each class use its own $p_i$? And how do $x$, $y$ and the result weight them?",
        ),
    ],
    mistakes={
        "That counts only the contacts that a node makes. It is also contacted by others.": (
            "(activity * x + y)",
            "(activity * x)",
        ),
        "Only the susceptible can fall ill.": ("(1 - p) * ", ""),
        "Being contacted does not depend on one's own activity.": (
            "(activity * x + y)",
            "activity * (x + y)",
        ),
        "The classes differ in size: $x$ and $y$ weight each by its share.": (
            "x = shares @ p",
            "x = p.mean()",
            "shares @ (activity * p)",
            "(activity * p).mean()",
        ),
        "In $y$, each class's own activity multiplies its own $p_i$, before the sum.": (
            "shares @ (activity * p)",
            "(shares @ activity) * x",
        ),
        "The slopes are right, but the prevalence weights each class by its share.": (
            "return shares @ p",
            "return p.mean(axis=0)",
        ),
        "`start` is a fraction of each class, whatever the class's size.": (
            "np.full(len(shares), start)",
            "start * shares",
        ),
    },
    hints=[
        "For two arrays, `u * v` multiplies entry by entry, and `u @ v` also adds the products.",
        "`x` and `y` are single numbers. `falling_ill`, `recovering` and `first` are arrays with "
        "an entry for each class, and the result has an entry for each time.",
    ],
    explanation="""
        The classes feel each other only through two sums. That is why the work grows with the
        number of classes, and not with its square or with the number of people.""",
    solution="""
        import numpy as np
        from scipy.integrate import solve_ivp


        def solve_classes(activity, shares, infection, recovery, start, times):
            def slopes(t, p):
                x = shares @ p
                y = shares @ (activity * p)
                falling_ill = infection * (1 - p) * (activity * x + y)
                recovering = recovery * p
                return falling_ill - recovering

            first = np.full(len(shares), start)
            solution = solve_ivp(slopes, (0, times[-1]), first, t_eval=times, rtol=1e-8)
            p = solution.y
            return shares @ p


        answer = solve_classes""",
    draw=_on_campus,
)


def _busiest(reach: Callable[[float], float], infection: float, recovery: float) -> float:
    """The activity of the busy tenth at which β · reach = δ."""
    return brentq(lambda busy: infection * reach(busy) - recovery, 0, 100)


_BUSY_TENTH = Exercise(
    name="busy_tenth",
    title="The busy tenth",
    question=r"""
        Nine people in ten have activity 0.2 a day, and the rest are much busier. A disease has
        $\beta = <<infection>>$ and $\delta = <<recovery>>$ a day. How active can the busy tenth
        be before small outbreaks start to grow?""",
    numbers={"infection": (0.2, 0.15, 0.18, 0.22), "recovery": (0.5, 0.45, 0.55, 0.6)},
    expected=lambda infection, recovery: _busiest(
        lambda busy: 1 / _two_classes(busy, 1).threshold(), infection, recovery
    ),
    mistakes={
        r"That gives everyone the mean activity: $\langle a^2\rangle$ is more than "
        r"$\langle a\rangle^2$.": lambda infection, recovery: _busiest(
            lambda busy: 0.36 + 0.2 * busy, infection, recovery
        ),
        r"Take the square root of $\langle a^2\rangle$.": lambda infection, recovery: _busiest(
            lambda busy: 0.216 + 0.1 * busy + 0.1 * busy**2, infection, recovery
        ),
        "The classes differ in size: weight each by its share.": lambda infection, recovery: (
            _busiest(lambda busy: 0.1 + busy / 2 + (0.02 + busy**2 / 2) ** 0.5, infection, recovery)
        ),
    },
    hints=(
        "Write the growth rate as a function of the unknown activity.",
        "`scipy.optimize.brentq(f, low, high)` finds where `f` is zero. Or try values by hand.",
    ),
    explanation=r"""
        Nearly all of $\langle a^2\rangle$ comes from the busy tenth, so it is they who set the
        threshold.""",
    solution="""
        from scipy.optimize import brentq


        def growth(busy):
            mean = 0.9 * 0.2 + 0.1 * busy
            mean_square = 0.9 * 0.2**2 + 0.1 * busy**2
            return <<infection>> * (mean + mean_square**0.5) - <<recovery>>


        answer = brentq(growth, 0, 100)""",
)

_EDITION_2 = (
    _CURVE,
    _BUSY_TENTH,
    corrected(
        "half",
        hints=(
            "You know nothing about $y$. Is there an equation in which that does not matter here?",
            "At rest, $dx/dt = 0$.",
        ),
    ),
    "rates",
)
