"""The questions that lesson 3 asks before it shows the answer."""

from __future__ import annotations

import math

from .. import Prediction, slider
from ._advice import TwoControls
from ._memory import RoundTrip, StartingSize
from ._speed import RewiringSpeed
from ._town import DURATION, SS_LABEL


def predict_wave() -> Prediction:
    """Guess what becomes of a large wave of cases."""
    return Prediction(
        rf"""This town's $\beta = 1.75$ is below its threshold of 2.50. After a festival, 55% of its
        people are infected. How many will be at $t = {DURATION}$?""",
        slider(f"infected at t = {DURATION}", 0, 0, 1, 0.05, percent=True),
        StartingSize(),
        answer=lambda it: round(it.model.mean_field(DURATION, 0.55).prevalence[-1], 2),
        axis=f"fraction infected at t = {DURATION}",
        explanation="""
            We found the threshold by supposing that $x$ is tiny. It tells you whether a *small*
            outbreak grows, and promises nothing about a large one.""",
    )


def predict_relaxing() -> Prediction:
    """Guess how far the town can relax."""
    return Prediction(
        """The disease is well established. If you lower $w_{SS}$ step by step, it vanishes just
        below 0.038. Then the town wants to relax, and you raise $w_{SS}$ again. At what value does
        the disease come back?""",
        slider(SS_LABEL, 0.02, 0.02, 0.12, 0.002),
        RoundTrip(),
        answer=lambda it: it.model.bistable_range("break_ss")[1],
        axis=SS_LABEL,
        hold_answer=True,
        explanation=r"""
            Once the town is healthy, the visitors' few cases are a small outbreak. It grows only
            when $g > 0$, that is, when $w_{SS}$ passes $w_{SI}/(k\beta) = 0.5/7$.""",
    )


def predict_other_advice() -> Prediction:
    """Guess how far SI control must go."""
    less, more, never = "to 0.75 or less", "to between 0.75 and 1", "even 1 is not enough"

    def needed(explorer: TwoControls) -> str:
        ends = explorer.model.bistable_range("break_si")
        chance = ends[1] if ends else math.inf
        return never if chance > 1 else less if chance <= 0.75 else more

    return Prediction(
        r"""With $w = 0.5$ and $k\beta = 7$, SS control ended the established epidemic by taking
        $w_{SS}$ down to about 0.038. How far must SI control raise $w_{SI}$ to do the same?""",
        [less, more, never],
        TwoControls().set("Fig. 2"),
        answer=needed,
        explanation=r"""
            SI control runs out of road. A probability cannot pass 1, so its strength cannot pass
            $1/w$, which is 2 here. The mean field falls only from 85.7% to 76.6%. SS control
            reached a strength of 13, since $w_{SS}$ can be halved again and again.""",
    )


def predict_speed() -> Prediction:
    """Guess what an outbreak does at a moderate rewiring rate."""
    soon, late, stays = "it dies out as fast", "it dies out, but later", "it takes over the town"

    def outcome(explorer: RewiringSpeed) -> str:
        end = explorer.model.pair_approximation(DURATION, 0.2).prevalence[-1]
        return stays if end > 0.5 else late if end > 0.01 else soon

    return Prediction(
        """Take the town of section 2 with $w_{SS} = 0.04$. In the mean field, an outbreak of 20%
        dies out. What does it do at $r = 10$, when each link is reviewed ten times in one
        illness?""",
        [soon, late, stays],
        RewiringSpeed(),
        answer=outcome,
        explanation=r"""
            A newly infected person keeps all the links they had while healthy. Each now transmits
            at rate 1.75, breaks at rate $r\,w_{SI} = 5$, or is made safe by recovery at rate 1. It
            transmits first with chance $1.75/7.75$, nearly one in four, so the disease moves on
            before the sick are left alone.""",
    )
