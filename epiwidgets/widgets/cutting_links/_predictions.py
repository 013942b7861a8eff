"""The lesson's bets."""

from __future__ import annotations

import numpy as np

from .. import Prediction, slider
from ._cases import TOWN_RISE, best_plan, town
from ._next_unit import NextUnit
from ._plan import CuttingPlan
from ._threshold import ThresholdLine


def predict_factor() -> Prediction:
    """Guess what twice the cutting does to the threshold."""
    return Prediction(
        "In the karate club, with $\\delta = 1$ and $\\psi = 2$, cutting at $\\varphi = 3$ doubles "
        "the threshold. By what factor will $\\varphi = 6$ multiply it, against no cutting at all?",
        slider("factor", 2, 2, 6, 0.1),
        ThresholdLine().set(cutting=6),
        answer=lambda it: round(it.model.threshold() / it.model.replace(cutting=0).threshold(), 1),
        explanation=(
            "The diamonds lie close to a straight line: each unit of cutting *adds* the same "
            "amount to the threshold. Cutting faster shortens the time for which a link is open "
            "during an illness, and the disease must make up for it in proportion."
        ),
    )


def predict_slow_return() -> Prediction:
    """Guess how the theory fares when links are slow to return."""
    choices = ["Well below the theory's", "Within a quarter of it", "Well above the theory's"]

    def answer(it: ThresholdLine) -> str:
        passed = it._points.x[it._points.y >= 1]
        ratio = passed.min(initial=np.inf) / it.model.threshold()
        return choices[int(ratio > 0.75) + int(ratio > 1.25)]

    return Prediction(
        "Now people are very slow to reconnect: $\\psi = 0.05$, with $\\varphi = 1$. The theory "
        "puts the club's threshold at 0.29. Where will the experiment put it?",
        choices,
        ThresholdLine().set("Slow to reconnect"),
        answer=answer,
        explanation=(
            "A link now stays cut for twenty illnesses, so a new case has already lost most of its "
            "links to earlier ones, while the theory hands them all back. The level stays below 1 "
            "at twice the theory's threshold. The guarantee holds, but it is far too cautious."
        ),
    )


def predict_next_unit() -> Prediction:
    """Guess what a later unit of money buys."""

    def gain(it: NextUnit, unit: int) -> float:
        less, more = (best_plan(it.model, float(sum_), TOWN_RISE) for sum_ in (unit - 1, unit))
        return less.growth_rate - more.growth_rate

    explorer = NextUnit(town(), TOWN_RISE).set(budget=8)
    first = gain(explorer, 1)
    return Prediction(
        f"Spent in the best way, the town's first unit of money lowers $g$ by {first:.2f}. By how "
        "much will the ninth lower it?",
        slider("fall in g per unit", 0.6, 0, 0.6, 0.01),
        explorer,
        answer=round(gain(explorer, 9), 2),
        explanation=(
            "The first units go where the disease grows fastest. But a link that is already cut "
            "quickly has little left to give, and nobody can be paid more than in full. After a "
            "dozen units, only people who hardly matter to $g$ are left to pay. Equal shares need "
            "the whole 39 to get as far, because they never pick the bargains first."
        ),
        axis="fall in g per unit",
    )


def predict_paid_in_full() -> Prediction:
    """Guess how evenly the best plan spreads its money."""
    return Prediction(
        "A budget of 17 could pay all 34 members half, or 17 of them in full. How many will the "
        "best plan pay in full?",
        slider("members paid in full", 0, 0, 17, 1),
        CuttingPlan(),
        answer=lambda it: int(np.sum(it._shades.value > 0.99)),
        explanation=(
            "A member who is central both falls ill more often and threatens more people, so a cut "
            "there is worth several on the rim. And this sick pay is weak: even in full, it leaves "
            "the central members the most dangerous ones."
        ),
    )
