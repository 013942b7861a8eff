"""The lesson's bets."""

from __future__ import annotations

from .. import Prediction, slider
from ._averaging import AveragedNetwork
from ._margin import SafetyMargin
from ._plan import BlinkingPlan
from ._tails import HeavyTails


def predict_ceiling() -> Prediction:
    """Guess what blinking does to the ceiling of a fixed network."""
    choices = ["No, never", "Yes, if links are slow", "Yes, if links are fast", "Yes, at any speed"]

    def answer(it: AveragedNetwork) -> str:
        slow, *_, fast = it._rates.y > it.model.growth_rate()
        return choices[int(slow) + 2 * int(fast)]

    return Prediction(
        "Each link of the club is present 3% of the time, everyone starts infected, and the "
        "averaged network gives $g = -0.5$. On a fixed network, the mean prevalence could never "
        "rise above $e^{gt}$. Can it, now that the links blink?",
        choices,
        AveragedNetwork(),
        answer=answer,
        explanation=(
            "At first the slow network does *better* than the ceiling, because most members have "
            "no link at all and simply recover. Then the curve bends, and breaks through. A few "
            "members happen to be linked, stay linked, and keep reinfecting each other at the "
            "full rate $\\beta$. Soon they are all that is left of the epidemic, and they know "
            "nothing of averages. It is rare, strong, slow links that fool the average most. "
            "Fast links act like a fixed network, and fade a little faster than $g$ for lesson 0's "
            "reason: the theory counts infections of people who are already ill."
        ),
    )


def predict_bursts() -> Prediction:
    """Guess what heavy-tailed gaps do to an outbreak."""
    choices = ["Larger", "About the same", "Smaller"]

    def answer(it: HeavyTails) -> str:
        plain, heavy = (curve.y[-10:].mean() for curve in it._curves)
        return choices[0 if heavy > 1.1 * plain else 2 if heavy < 0.9 * plain else 1]

    return Prediction(
        "A disease is well established in the club. Keep each link's mean contact and mean gap, "
        "and make the gaps heavy-tailed. What will the outbreak be?",
        choices,
        HeavyTails(),
        answer=answer,
        explanation=(
            "A burst spends many contacts on one friend, who can only be infected once at a time, "
            "and a link in a long silence reaches nobody. Bursty links act like slow ones. So slow "
            "links cut both ways: they hold back a large epidemic, and they shelter the last "
            "cases of a dying one."
        ),
    )


def predict_reach() -> Prediction:
    """Guess how far the certificate reaches in a crowd."""
    return Prediction(
        "In a crowd of 200, every pair has a link that is present half the time. Pretending that "
        "all links are always present proves extinction up to 50% of the averaged threshold. Up to "
        "what share of that threshold will the certificate prove it?",
        slider("β / averaged threshold", 0.5, 0.5, 1, 0.01, percent=True),
        SafetyMargin(),
        answer=lambda it: round(it.model.certified_threshold() / it.model.threshold(), 2),
        explanation=(
            "Each person has about 100 links at any moment, so the snapshots all look alike, and a "
            "modest margin will do. In the crowd of 20 the proof reaches 53%, hardly more than "
            "pretending does. The club's links are so rare that a few chance contacts outweigh the "
            "whole average: its snapshots lie far above $g$, and the proof reaches only 9%."
        ),
        axis="β / averaged threshold",
    )


def predict_split() -> Prediction:
    """Guess how the best plan divides its money."""
    return Prediction(
        "Vaccine and antidote have the same price, and each improves its rate by 20%. How much of "
        "a budget of 17 will the best plan spend on antidote?",
        slider("spent on antidote", 0, 0, 17, 0.1),
        BlinkingPlan(),
        answer=lambda it: round(float(it._plan.spending["recovery"].sum()), 1),
        explanation=(
            "Write $g$ as a gain from infection minus a loss from recovery. The averaged network "
            "puts the gain at only 0.035, against a loss of 0.05, and a fifth of the larger number "
            "is the better buy. Vaccine still goes to the best-linked members."
        ),
    )
