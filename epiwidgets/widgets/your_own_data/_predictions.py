"""The bets of lesson 8. They are about the students' messages, whatever else has been loaded."""

from __future__ import annotations

import math

from .. import Prediction
from ._decision import PlanAhead
from ._thresholds import Shuffle, Thresholds


def predict_summary() -> Prediction:
    """Guess which summary of a recording comes closest to its threshold."""
    explorer = Thresholds()
    *summaries, replay = explorer._ladder.values()
    choices = ["The aggregated network", "The averaged network", "The activity-driven model"]
    misses = [abs(math.log(threshold / replay)) for threshold in summaries]
    return Prediction(
        f"""For the messages, with an illness of ten days, the replay's threshold is {replay:.2f}.
        Which summary misses it by the smallest factor?""",
        choices,
        explorer,
        answer=choices[misses.index(min(misses))],
        explanation=r"""The aggregated network turns one message into a daily meeting, so it is
        far too fearful. The other two err on the dangerous side. The activity-driven model sends
        each message to a random partner, whereas real ones go mostly to students who are busy
        themselves. The averaged network knows who writes to whom, but spreads two hectic months
        over half a year. Lower $\delta$, and the replay moves toward it: a long illness feels only
        the average, as with the fast switching of lesson 4.""",
    )


def predict_shuffle() -> Prediction:
    """Guess what shuffling the days does to the threshold."""
    explorer = Shuffle()
    recorded, shuffled, _ = explorer._ladder.values()
    choices = ["It falls", "It stays within a tenth of that", "It rises"]
    return Prediction(
        f"""The threshold of the whole recording is {recorded:.2f}. Shuffle its days like a pack of
        cards, so that each day keeps its meetings. What happens to the threshold?""",
        choices,
        explorer,
        answer=choices[sum(shuffled > edge * recorded for edge in (0.9, 1.1))],
        explanation="""A run of busy days lets each generation of cases infect the next before it
        recovers. Scatter those days among quiet ones, and the chains break: *the real order helps
        the disease*. Shuffling the stamps works the other way here. A friend can catch the disease
        only once in an evening, and dealt out over many days, the same messages make twice as many
        meetings: *the real bursts hinder it*.""",
    )


def predict_next_weeks() -> Prediction:
    """Guess how the plans fare on the three weeks that follow."""
    explorer = PlanAhead()
    rehearsal, hindsight, ahead = (
        dict(explorer.set(trial=trial).board.scores)
        for trial in ("rehearsal", "hindsight", "foresight")
    )
    rules = "equal shares", "by activity", "by degree"
    beaten_by = sum(ahead[rule].mean < ahead["best plan"].mean for rule in rules)
    choices = ["None of them", "One", "Two", "All three"]
    given = explorer.board.plans["best plan"].spending["infection"] > 1e-3
    activity = explorer._halves[1].activity
    return Prediction(
        f"""On the three weeks that it was made from, the best plan leaves
        {rehearsal["best plan"].mean:.1%} ill, against {rehearsal["no plan"].mean:.0%} with no plan.
        The three rules of thumb leave {min(rehearsal[rule].mean for rule in rules):.1%} or more.
        Everyone keeps their dose. How many of the rules beat it on the next three weeks?""",
        choices,
        explorer,
        answer=choices[beaten_by],
        explanation=f"""The best plan is **overfitted**: tailored to chains of meetings that will
        not recur. It stakes nearly all on {given.sum()} students, and the others turn out to have
        {activity[~given].sum() / activity.sum():.0%} of the next weeks' activity. Sharing by degree
        gives a little to everyone who has been seen, so it is less often caught out. The solver is
        not at fault: allowed to plan on the second half, it leaves only
        {hindsight["best plan"].mean:.1%} ill there. What it lacks is next month's data.""",
    )
