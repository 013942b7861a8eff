"""The lesson's four bets."""

from __future__ import annotations

from .. import Prediction, slider
from ._caution import Caution
from ._convexity import TwoPlans
from ._decision import ProtectTheClub
from ._threshold import BendingThreshold


def predict_threshold() -> Prediction:
    """Guess the threshold of the switching club."""
    explorer = BendingThreshold()
    slow, fast = explorer.model.slow_threshold(), explorer.model.fast_threshold()
    return Prediction(
        rf"""Take a short illness, with $\delta = 1$. In the *worst layout*, with every link
        present, the threshold would be $\beta_c = {slow:.2f}$. In the *averaged network*, where a
        link counts as the share of time that it is present, it would be {fast:.2f}. Where is it on
        the club that switches?""",
        slider("threshold βc", 0, 0, 2, 0.05),
        explorer,
        answer=lambda it: it.model.threshold(),
        explanation="""A cluster's meeting lasts about as long as this illness. That is time enough
        for cases to breed cases, and growth compounds, so in the mean a few long meetings outweigh
        all the quiet spells. Averaging spreads the contact thinly, and misses this.""",
        axis="threshold βc",
    )


def predict_slow_club() -> Prediction:
    """Guess what slow switching does to the illness."""
    explorer = Caution().set(speed=0.01)
    slow = explorer.model
    fast = slow.replace(rates=1000 * slow.rates)
    few, many = (model.simulate(200, 300, 1.0, seed=1).endemic_level() for model in (slow, fast))
    choices = ["Far more are ill", "About as many are ill", "Far fewer are ill"]
    return Prediction(
        rf"""Back to $\delta = 0.05$, with $\beta = 0.3$. At switching speed 10 the threshold is
        {fast.threshold():.3f}, and {many:.0%} of the club are ill in the long run. At speed 0.01
        the threshold is only {slow.threshold():.3f}. What does a simulation show there?""",
        choices,
        explorer,
        answer=choices[0 if few > 1.5 * many else 2 if few < many / 1.5 else 1],
        explanation=f"""Only {few:.0%} are ill. In the linear theory, one long meeting multiplies
        the cases without limit, and that rare windfall dominates the *mean*. The real club runs
        out of members at 34. A cluster then waits about 1,000 time units for its next meeting, and
        an illness lasts 20, so everyone recovers first. The theory is not wrong: $g < 0$
        guarantees an end, while $g > 0$ guarantees nothing.""",
    )


def predict_best_plan() -> Prediction:
    """Guess how much illness the best plan leaves."""
    explorer = ProtectTheClub()
    ill = {name: score.mean for name, score in explorer.board.scores.items()}
    return Prediction(
        f"""With no vaccine, {ill["no plan"]:.0%} of the club are ill in the second half of a run.
        Six doses, shared equally among all 34, leave {ill["equal shares"]:.0%}. What do the same
        six doses leave, if they are shared so as to make $g$ as low as it can be?""",
        slider("share ill", 0.5, 0, 0.5, 0.01, percent=True),
        explorer,
        answer=round(ill["best plan"], 2),
        explanation=f"""A dose protects more than the member who gets it: it also cuts the chains
        of infection that run through them. Sharing by degree uses that, and leaves
        {ill["by degree"]:.0%}. The best plan goes further. It gives nothing to half of
        the club, and it leaves the disease no refuge: neither cluster, nor any knot of friends.""",
    )


def predict_halfway() -> Prediction:
    """Guess how a compromise between two plans fares."""
    explorer = TwoPlans()
    end, middle = (explorer.model.replace(infection=b).growth_rate() for b in ([0.1, 0.9], 0.5))
    choices = ["Lower than −0.1", "Exactly −0.1", "Between −0.1 and 0", "Above 0"]
    return Prediction(
        r"""Two people are always linked, and $\delta = 0.4$. Plan A gives them the infection rates
        0.1 and 0.9, and plan B gives them 0.9 and 0.1. Both stop the epidemic, with $g = -0.1$.
        What is $g$ halfway between the two plans, at 0.5 and 0.5?""",
        choices,
        explorer,
        answer=choices[sum(middle > edge for edge in (end - 1e-9, end + 1e-9, 0))],
        explanation=r"""The disease must go there and back, so the rates multiply:
        $g = \sqrt{\beta_0\beta_1} - \delta$. That is $0.3 - 0.4$ at both ends, but $0.5 - 0.4$ in
        the middle. Halfway between the *logarithms* lie 0.3 and 0.3, and that plan works.""",
    )
