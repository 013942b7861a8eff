"""The exercises of lesson 10."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._pictures import BLUE, GRAY, GREEN, PURPLE
from ..control.term import Term
from ..data._school import school
from ..models.disease import Disease
from ..models.replay import Replay
from ._build import Build
from ._exercise import Exercise
from ._step import Step

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _reproduction(growth: float, latent: float, infectious: float) -> float:
    return (1 + growth * latent) * (1 + growth * infectious)


_DOUBLING = Exercise(
    name="doubling",
    title="From the news to the vaccine",
    question="""
        A new disease doubles every <<doubling>> days. Its latent period is <<latent>> days on
        average, and its infectious period <<infectious>> days. What share of a well-mixed town must
        be immune to stop it from growing? Give a number between 0 and 1.""",
    numbers={"doubling": (5, 4, 6, 7), "latent": (3, 2, 4), "infectious": (5, 6, 7)},
    expected=lambda doubling, latent, infectious: (
        1 - 1 / _reproduction(math.log(2) / doubling, latent, infectious)
    ),
    mistakes={
        "That leaves out the latent period, and so vaccinates too few.": (
            lambda doubling, latent, infectious: (
                1 - 1 / _reproduction(math.log(2) / doubling, 0, infectious)
            )
        ),
        "The growth rate is not one over the doubling time: solve $e^{gt} = 2$.": (
            lambda doubling, latent, infectious: (
                1 - 1 / _reproduction(1 / doubling, latent, infectious)
            )
        ),
        "That is $R_0$. One step is left, from lesson 9.": lambda doubling, latent, infectious: (
            _reproduction(math.log(2) / doubling, latent, infectious)
        ),
        "That adds the two periods into one. Each has a factor of its own.": (
            lambda doubling, latent, infectious: (
                1 - 1 / _reproduction(math.log(2) / doubling, 0, latent + infectious)
            )
        ),
    },
    hints=(
        "Go from the doubling time to $g$, from $g$ to $R_0$, and on from there.",
        "With a share $h$ immune, a case infects $R_0 (1 - h)$ others.",
    ),
    explanation=r"""
        The growth rate is $g = \ln 2 / <<doubling>>$ a day, so
        $R_0 = (1 + <<latent>> g)(1 + <<infectious>> g)$, and the share is $1 - 1/R_0$. Whoever
        forgets the latent period finds too low an $R_0$, and orders too few doses.""",
    solution="""
        import math

        growth = math.log(2) / <<doubling>>
        reproduction = (1 + growth * <<latent>>) * (1 + growth * <<infectious>>)
        answer = 1 - 1 / reproduction""",
)

_WAITING = Exercise(
    name="waiting",
    title="The price of waiting",
    question="""
        Cases double every <<doubling>> days. Under a measure they would halve every <<halving>>
        days, and it is to stay until they are down to ten a day. The mayor waits <<wait>> days
        before starting it. By how many days does that make the measure *longer*?""",
    numbers={"doubling": (4, 3, 5), "halving": (9, 7, 11, 13), "wait": (6, 8, 10)},
    expected=lambda doubling, halving, wait: wait * halving / doubling,
    mistakes={
        "That would be so if cases fell as fast as they rose.": lambda doubling, halving, wait: (
            wait
        ),
        "That is upside down: a slow fall makes waiting dearer.": (
            lambda doubling, halving, wait: wait * doubling / halving
        ),
        "That is how much later it ends. It also starts later.": (
            lambda doubling, halving, wait: wait + wait * halving / doubling
        ),
    },
    hints=("How many doublings fit into the wait? What undoes each of them?",),
    explanation="""
        The wait adds <<wait>>/<<doubling>> doublings, and each takes <<halving>> days to undo. So
        a mayor who waits in order to spare people the measure gives them more of it.""",
    solution="answer = <<wait>> / <<doubling>> * <<halving>>",
)

_JUST_ENOUGH = Exercise(
    name="just_enough",
    title="No overshoot",
    question="""
        A disease has $R_0 = <<reproduction>>$. A measure starts with the first cases, cuts
        transmission by a share $c$, and stays until the outbreak is over. Which $c$ makes the
        outbreak end exactly at the herd-immunity threshold, so that no second wave can follow?
        Give a number between 0 and 1.""",
    numbers={"reproduction": (2.5, 1.6, 1.8, 2.2, 2.8, 3.2)},
    expected=lambda reproduction: 1 - math.log(reproduction) / (reproduction - 1),
    mistakes={
        "That cut prevents the outbreak. Nobody becomes immune, so it can start when you stop.": (
            lambda reproduction: 1 - 1 / reproduction
        ),
        "That is the share of transmission that remains, $1 - c$.": (
            lambda reproduction: math.log(reproduction) / (reproduction - 1)
        ),
        "That is the reproduction number under the measure. Which cut gives it?": (
            lambda reproduction: reproduction * math.log(reproduction) / (reproduction - 1)
        ),
    },
    hints=(
        "The final size $z$ of lesson 9 solves $1 - z = e^{-Rz}$. Here you know $z$, and want $R$.",
        "The threshold belongs to normal life, and the final size to life under the measure.",
    ),
    explanation=r"""
        Put $z = 1 - 1/R_0$ and $R = (1 - c) R_0$ into $1 - z = e^{-Rz}$. That gives
        $\ln R_0 = (1 - c)(R_0 - 1)$. For the town's flu, with $R_0 = 2$, the cut is 31%: try 30%
        in the explorer. The curve is flat and long, and half the town still falls ill.""",
    solution="""
        import math

        answer = 1 - math.log(<<reproduction>>) / (<<reproduction>> - 1)""",
)

# One class's last eight days: its new cases, whether it was at home (x), and today's right order.
_Diary = tuple[str, str, bool]


def _orders(diaries: Mapping[str, _Diary], trigger: int, close: Callable[..., Any]) -> Any:
    cases = np.array([[int(count) for count in new] for new, _, _ in diaries.values()])
    closed = np.array([[day == "x" for day in home] for _, home, _ in diaries.values()])
    return close(cases.T, closed.T, trigger)


def _step(title: str, advice: str, diaries: Mapping[str, _Diary], trigger: int = 2) -> Step:
    return Step(
        title,
        partial(_orders, diaries, trigger),
        lambda: [order for _, _, order in diaries.values()],
        advice=advice,
        x=list(diaries),
        ylabel="today: 1 is closed, 0 is open",
    )


def _against_simple_rules(ax: Axes, close: Callable[..., Any]) -> None:
    flu = Disease(latent=48, immunity=math.inf)
    term = Term(Replay(school(), "1h", 0.08, 1 / 72, disease=flu))
    policies: dict[str, dict[str, Any]] = {
        "do nothing": {},
        "your rule": {"close": lambda cases, closed: close(cases, closed, 2)},
        "close the school at once": {"close": lambda cases, closed: True},
        "vaccinate at once": {"vaccinate": lambda cases, closed: True},
    }
    looks = (":", GRAY), ("-", BLUE), ("--", PURPLE), ("-.", GREEN)  # the game's colors
    for (name, policy), (dash, color) in zip(policies.items(), looks, strict=True):
        played = term.play(**policy, runs=100, seed=1)
        so_far = played.new_cases.sum(axis=2).cumsum(axis=1).mean(axis=0)
        score = f"{played.cases.mean():.0f} cases, {played.days_lost.mean():,.0f} days lost"
        ax.plot(so_far, dash, color=color, label=f"{name}: {score}")
    ax.set(xlabel="day", ylabel="cases so far", title="Means of 100 outbreaks")


_CLOSING = Build(
    name="closing",
    title="When to close a class",
    question="""
        Finish `close`. It gets two arrays with a row for each day so far, yesterday last, and a
        column for each class: `cases` counts the new cases, and `closed` says whether the class
        was at home. It returns a list with True for each class that stays at home today.

        1. A class that was open yesterday closes if it had at least `trigger` new cases in the
           last three days together.
        2. Once closed, it stays at home for at least four days in a row.
        3. After that it reopens, as soon as it has had no new case for two days.""",
    scaffold="""
        def close(cases, closed, trigger=2):
            orders = []
            for new, home in zip(cases.T, closed.T, strict=True):  # one class at a time
                days_home = 0  # in a row, up to yesterday
                for was_home in home:
                    days_home = ...
                if days_home == 0:
                    stays_home = ...
                elif ...:
                    stays_home = True
                else:
                    stays_home = ...
                orders.append(stays_home)
            return orders""",
    steps=[
        _step(
            "An open class",
            "These are the latest days' cases. Add up the last three, and compare with `trigger`.",
            {
                "no case": ("00000000", "........", False),
                "0, 0, 1": ("00000001", "........", False),
                "0, 0, 2": ("00000002", "........", True),
                "0, 0, 3": ("00000003", "........", True),
                "1, 0, 1": ("00000101", "........", True),
                "1, 0, 0, 1": ("00001001", "........", False),
            },
        ),
        _step(
            "Another trigger",
            "Here `trigger` is 3.",
            {"2 cases": ("00000011", "........", False), "3 cases": ("00000111", "........", True)},
            trigger=3,
        ),
        _step(
            "Four days at home",
            "A class with no new case stays at home for exactly four days.",
            {
                "home 1 day": ("00002000", ".......x", True),
                "home 3 days": ("00002000", ".....xxx", True),
                "home 4 days": ("00020000", "....xxxx", False),
            },
        ),
        _step(
            "Reopening",
            "These have been at home for five days. One case in the last two keeps them there.",
            {
                "case yesterday": ("00200001", "...xxxxx", True),
                "2 days ago": ("00200010", "...xxxxx", True),
                "on both days": ("00200011", "...xxxxx", True),
                "3 days ago": ("00200200", "...xxxxx", False),
            },
        ),
        _step(
            "A second closure",
            "These were closed before. Only the present closure counts.",
            {
                "just back": ("00200000", "...xxxx.", False),
                "open again": ("00000001", "xxxx....", False),
                "2 new cases": ("00000200", "xxxx....", True),
                "home again": ("00000200", "xxxx..xx", True),
            },
        ),
    ],
    mistakes={
        "Cases from more than three days ago no longer count.": ("new[-3:].sum()", "new.sum()"),
        "Count all of the last three days, not only one or two.": ("new[-3:]", "new[-2:]"),
        "Exactly `trigger` cases are enough.": (">= trigger", "> trigger"),
        "More than `trigger` cases close a class too.": (">= trigger", "== trigger"),
        "Use `trigger`, which is not always 2.": (">= trigger", ">= 2"),
        "After four days at home the class may return.": ("days_home < 4", "days_home <= 4"),
        "At home, a single new case keeps the class closed.": ("() > 0", "() >= trigger"),
        "More than one new case keeps the class closed too.": ("() > 0", "() == 1"),
        "A class that was at school yesterday has 0 days at home in a row.": (
            "days_home + 1 if was_home else 0",
            "home[-4:].sum()",
        ),
        "Reopening needs two days without a case, not just one.": ("new[-2:]", "new[-1:]"),
        "A day at school sets the count of days at home back to 0.": (
            "if was_home else 0",
            "if was_home else days_home",
        ),
    },
    hints=[
        "`new[-1]` is yesterday's count, and a slice such as `new[-5:]` holds the last five days.",
        "Go through a diary by hand: home, home, school, home. What should `days_home` be after "
        "each day?",
    ],
    explanation="""
        The rule closes on little evidence and reopens on more. The four days at home give those
        who were exposed the time to show it. Without them the class would return just as its next
        generation became infectious: a rebound in small.""",
    solution="""
        def close(cases, closed, trigger=2):
            orders = []
            for new, home in zip(cases.T, closed.T, strict=True):  # one class at a time
                days_home = 0  # in a row, up to yesterday
                for was_home in home:
                    days_home = days_home + 1 if was_home else 0
                if days_home == 0:
                    stays_home = new[-3:].sum() >= trigger
                elif days_home < 4:
                    stays_home = True
                else:
                    stays_home = new[-2:].sum() > 0
                orders.append(stays_home)
            return orders


        answer = close""",
    draw=_against_simple_rules,
)

_EDITION_2 = (_DOUBLING, _WAITING, _JUST_ENOUGH, _CLOSING)
