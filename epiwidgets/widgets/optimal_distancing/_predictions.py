"""The lesson's three bets."""

from __future__ import annotations

from .. import Prediction, slider
from ._decision import PayTheTown
from ._habits import TwoHabits, habits_trial
from ._testing import BreakTheBound


def predict_habits() -> Prediction:
    """Guess whether to keep to one habit, or to mix the two."""
    explorer = TwoHabits()
    both = explorer.model.replace(adaptation=0.6, acceptance=0.6)
    ill = explorer._chosen.y[-1], habits_trial(both).mean[-1]
    choices = ["One habit, strictly", "Some of each", "It makes no difference"]
    return Prediction(
        r"""In a town of 250, a few of them very active, the sick could skip four outings in five,
        and open the door as usual ($\chi = 0.2$, $\pi = 1$). Or they could split the same caution
        between the two habits ($\chi = \pi = 0.6$). Which leaves fewer ill after 100 steps?""",
        choices,
        explorer,
        answer=choices[0 if ill[1] > 1.2 * ill[0] else 1 if ill[0] > 1.2 * ill[1] else 2],
        explanation=f"""One habit leaves {ill[0]:.1%} ill, and some of each {ill[1]:.1%}: set χ
        and π to 0.6 to see it. The two routes feed each other. A busy node falls ill on one
        outing and spreads the disease on the next, to quiet nodes whom other busy nodes then
        visit. Nearly closing one route breaks that loop.""",
    )


def predict_hub() -> Prediction:
    """Guess what the hub's refusals are worth."""
    explorer = BreakTheBound()
    six = explorer.model
    return Prediction(
        f"""While the hub lets everyone in, the exact decay factor is {six.exact_decay():.3f}. What
        is it if the hub, when ill, refuses 99 visitors in 100?""",
        slider("factor per step α", 0, 0, 0.3, 0.01),
        explorer,
        answer=six.replace(acceptance=[0.01] + [1] * 5).exact_decay(),
        explanation="""The exact factor hardly moves, because the hub has hardly any visitors to
        refuse. Yet the printed bound falls steeply, and below an acceptance of about 0.34 it is
        *under* the truth.""",
        axis="factor per step α",
        hold_answer=True,
    )


def predict_doors() -> Prediction:
    """Guess what paying the most active to refuse visits achieves."""
    explorer = PayTheTown()
    home = explorer.set(home=1).board.scores["your plan"].mean
    scores = explorer.set(explorer.presets[0]).board.scores
    return Prediction(
        f"""Left alone, {scores["no plan"].mean:.0%} of the town are ill in steps 100 to 200. Spend
        the whole budget on keeping the 60 most active at home when they are sick, and
        {home:.0%} are. What share is ill if the same 60 are paid to refuse visits instead?""",
        slider("share ill", 0, 0, 0.4, 0.01, percent=True),
        explorer,
        answer=round(scores["your plan"].mean, 2),
        explanation="""The printed bound gives these two plans the same score. But callers pick
        their hosts at random, so a quiet person is called on as often as a busy one, and the other
        190 doors stay open. Outings are concentrated in a few people. Visitors are not.""",
    )
