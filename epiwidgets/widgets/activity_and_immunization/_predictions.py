"""The bets of lesson 1."""

from __future__ import annotations

from ...control.immunization import critical_fraction, immunize
from .. import Prediction, slider
from . import _study
from ._race import MessageRace, Race
from ._threshold import Threshold


def predict_takeoff() -> Prediction:
    """Guess the spreading ratio at the threshold."""
    return Prediction(
        """With $R = 1$, an average node just replaces itself. In our population, with its
        power law of activities, above which $R$ can a disease last?""",
        slider(_study.RATIO, 0, 0, 1.5, 0.05),
        Threshold(),
        answer=lambda it: round(it.model.critical_ratio(), 2),
        explanation="""
            A disease can last although the average node infects far fewer than one other, because
            it is not average nodes that catch it. Share the activity out evenly, and the threshold
            moves to 1.

            SIS settles at a steady level, while SIR makes one wave and runs out of people. Yet both
            lift off at the same place. (SIR's corner is rounder, because it also counts the first
            cases and the short chains that they start.)""",
        axis=_study.RATIO,
    )


def predict_doses() -> Prediction:
    """Guess what a few targeted doses do."""

    def late(race: Race) -> float:
        protected = immunize(race.model, "targeted", race.value("fraction"))
        return round(
            protected.simulate(_study.duration_of(protected), 8, seed=1).endemic_level(), 3
        )

    return Prediction(
        """At $R = 0.81$, about 16% of our 5,000 nodes are infected in the long run. You give your
        50 doses to the most active. What share is infected in the long run now?""",
        slider("late prevalence", 0.16, 0, 0.16, 0.005, percent=True),
        Race(),
        answer=late,
        explanation="""
            Fifty targeted doses end the epidemic: they lift the threshold above 0.81. Fifty random
            doses do next to nothing.

            The egocentric strategy is made of random choices alone, yet it removes about 40% of the
            epidemic, averaged over many draws of probes. (The one draw that you see is luckier.) A
            node is named only if it is *met*, and busy nodes are met most often. Its points stop
            short on the right because, in ten steps, most probes meet nobody.""",
    )


def predict_messages() -> Prediction:
    """Guess how many doses the real messages call for."""
    return Prediction(
        """You immunize the most active students first. What share of all students must you
        immunize to bring the growth rate below zero?""",
        slider("fraction immunized f", 0, 0, 0.6, 0.01, percent=True),
        MessageRace(),
        answer=lambda race: round(critical_fraction(race.model, "targeted"), 2),
        explanation="""
            The ranking survives, but the bargain does not: doses for 1% hardly show. Mostly the
            larger $R$ is to blame, since at 2.5 even our power law needs 14%. The students'
            activities would need 16%. The rest comes from what activities leave out: who writes to
            whom, and when.

            The prevalence never settles, either. It swells in the busy weeks, and fades with the
            traffic.""",
        axis="fraction immunized f",
    )
