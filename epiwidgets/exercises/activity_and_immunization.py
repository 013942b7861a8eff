"""The exercises of lesson 1."""

import math

import numpy as np

from ..models.activity_driven import ActivityDriven
from ..models.power_law import PowerLaw
from ._exercise import Exercise

_QUIET = 0.01  # the activity of everyone but the hubs


def _two_groups(hubs: int, busy: float) -> np.ndarray:
    return np.repeat([busy, _QUIET], [hubs, 100 - hubs])


def _threshold(hubs: int, busy: float, m: int) -> float:
    return ActivityDriven(_two_groups(hubs, busy), m, 0, 0.05).threshold()


def _hubs_share(hubs: int, busy: float) -> float:
    activity = _two_groups(hubs, busy)
    contacts = np.add.outer(activity, activity)  # either end of a pair may be the caller
    return contacts[:hubs].sum() / contacts.sum()


def _ratio(mean: float, psi0: float, psi1: float, psi2: float) -> float:
    return 2 * mean / (psi1 + math.sqrt(psi0 * psi2))


def _psi(activity: np.ndarray, immune: np.ndarray) -> list[float]:
    return [float(np.mean(activity**k * ~immune)) for k in range(3)]


def _doses(gamma: float, ratio: float) -> int:
    activity = PowerLaw(gamma, 0.001).typical(10_000)  # ascending
    # Entry j of each is for the j + 1 least active nodes, the others being immune.
    psi0, psi1, psi2 = (np.cumsum(activity**k) / len(activity) for k in range(3))
    return int(np.sum(2 * activity.mean() / (psi1 + np.sqrt(psi0 * psi2)) <= ratio))


_FIVE = np.array([0.02, 0.5, 0.1, 0.04, 0.3])

_EXERCISES = (
    Exercise(
        name="hubs",
        title="A few busy people",
        question=r"""
            In a large population, <<hubs>>% have activity <<busy>> and the rest have activity
            0.01. An active node makes $m = <<m>>$ contacts, and $\delta = 0.05$. What is the
            threshold $\beta_c$?""",
        numbers={"hubs": (5, 2, 4, 8, 10), "busy": (0.6, 0.4, 0.5, 0.8), "m": (2, 3, 4)},
        expected=_threshold,
        mistakes={
            r"That treats everyone as average: $\langle a^2\rangle$ is the mean of the squares, "
            "not the square of the mean.": (
                lambda hubs, busy, m: 0.05 / (2 * m * _two_groups(hubs, busy).mean())
            ),
            r"That is $\xi$, the threshold of the ratio $R$. The question asks for $\beta_c$.": (
                lambda hubs, busy, m: (
                    _threshold(hubs, busy, m) * 2 * m * _two_groups(hubs, busy).mean() / 0.05
                )
            ),
            "Each activation makes $m$ contacts, not one.": (
                lambda hubs, busy, m: _threshold(hubs, busy, 1)
            ),
            r"Take the square root of $\langle a^2\rangle$.": (
                lambda hubs, busy, m: 0.05 / (m * np.mean((a := _two_groups(hubs, busy)) + a**2))
            ),
        },
        hints=(
            r"Find $\langle a\rangle$ and $\langle a^2\rangle$, weighting each group by its share.",
            r"$\beta_c = \delta \big/ m\big(\langle a\rangle + \sqrt{\langle a^2\rangle}\big)$.",
        ),
        explanation=r"""
            Squaring makes the quiet majority all but vanish from $\langle a^2\rangle$, so the
            busy few set the threshold nearly alone.""",
        solution="""
            share = <<hubs>> / 100
            mean = share * <<busy>> + (1 - share) * 0.01
            mean_square = share * <<busy>>**2 + (1 - share) * 0.01**2
            answer = 0.05 / (<<m>> * (mean + mean_square**0.5))""",
    ),
    Exercise(
        name="herd",
        title="Herd immunity",
        question=r"""
            With nobody immune, a population has the threshold $\xi = <<critical>>$. A disease
            with $R = <<ratio>>$ arrives. What fraction must be immunized at random to stop it?
            Give a number between 0 and 1.""",
        numbers={"critical": (0.45, 0.3, 0.35, 0.4, 0.5), "ratio": (1.5, 1.2, 1.6, 1.8, 2.2)},
        expected=lambda critical, ratio: 1 - critical / ratio,
        mistakes={
            r"That is the classic $1 - 1/R$, which holds only if all are equally active.": (
                lambda critical, ratio: 1 - 1 / ratio
            ),
            "That is the fraction that may stay unprotected.": (
                lambda critical, ratio: critical / ratio
            ),
            "That is a percentage: divide by 100.": (
                lambda critical, ratio: 100 * (1 - critical / ratio)
            ),
        },
        hints=(
            r"Random immunization multiplies $\Psi_0$, $\Psi_1$ and $\Psi_2$ by $1 - f$.",
            r"Solve $\xi / (1 - f) = R$.",
        ),
        explanation=r"""
            The threshold rises to $\xi/(1-f)$, which reaches $R$ at $f = 1 - \xi/R$. Since
            $\xi < 1$, uneven activity calls for more doses than the classic $1 - 1/R$.""",
        solution="answer = 1 - <<critical>> / <<ratio>>",
    ),
    Exercise(
        name="friends",
        title="Whom does a probe name?",
        question="""
            In another large population, <<hubs>>% are hubs with activity <<busy>>, and the rest
            have activity 0.01. Pick one contact at random from a long recording, and then one of
            its two ends. What is the chance that you have picked a hub?""",
        numbers={"hubs": (5, 2, 4, 8, 10), "busy": (0.6, 0.4, 0.5, 0.8)},
        expected=_hubs_share,
        mistakes={
            "That is the chance for a random *node*. Hubs take part in more contacts.": (
                lambda hubs, busy: hubs / 100
            ),
            "That is the chance that the *caller* is a hub. Half the time you pick the other "
            "end.": lambda hubs, busy: hubs * busy / _two_groups(hubs, busy).sum(),
            "A hub can also be the one who is called.": (
                lambda hubs, busy: hubs * busy / _two_groups(hubs, busy).sum() / 2
            ),
        },
        hints=(
            "Treat the two ends apart: the caller, and the node that is called.",
            "Callers turn up in proportion to their activity, while the called are chosen blindly.",
        ),
        explanation=r"""
            The caller is a hub with a chance equal to the hubs' share of all activity, and the
            called node with a chance equal to their share of the nodes. The answer is the mean of
            the two. It is far above <<hubs>>%, which is why asking for a contact finds hubs.""",
        solution="""
            share = <<hubs>> / 100
            mean = share * <<busy>> + (1 - share) * 0.01
            answer = (share * <<busy>> / mean + share) / 2""",
    ),
    Exercise(
        name="ratio",
        title="Your own threshold",
        question=r"""
            Write `critical_ratio(activity, immune)` with NumPy alone. It gets an array of
            activities and an array of `True` and `False`, and returns $\xi$.""",
        cases=(
            (_FIVE, np.zeros(5, bool)),
            (_FIVE, _FIVE > 0.4),
            (_FIVE, _FIVE < 0.05),
        ),
        expected=lambda a, immune: ActivityDriven(a, 1, 0, 0.1, immune).critical_ratio(),
        mistakes={
            r"The immune still count in $n$: each $\Psi$ is a mean over *all* nodes.": (
                lambda a, immune: _ratio(a.mean(), *(np.mean(a[~immune] ** k) for k in range(3)))
            ),
            r"The immune still make contacts, so the $\langle a\rangle$ on top must include "
            "them.": lambda a, immune: _ratio(np.mean(a * ~immune), *_psi(a, immune)),
            r"$\Psi_0$ is missing under the root: the immune also soak up contacts.": (
                lambda a, immune: _ratio(a.mean(), 1, *_psi(a, immune)[1:])
            ),
        },
        hints=(
            "`activity * ~immune` is the activity, with 0 for each immune node.",
            r"$\xi = 2\langle a\rangle \big/ \big(\Psi_1 + \sqrt{\Psi_0\Psi_2}\big)$.",
        ),
        explanation="""
            An immune node adds 0 to each of the three sums, but still counts when we divide by
            the number of nodes.""",
        solution="""
            import numpy as np


            def critical_ratio(activity, immune):
                psi0, psi1, psi2 = (np.mean(activity**power * ~immune) for power in (0, 1, 2))
                return 2 * activity.mean() / (psi1 + np.sqrt(psi0 * psi2))


            answer = critical_ratio""",
    ),
    Exercise(
        name="doses",
        title="Order the vaccine",
        question=r"""
            A town has the activities `ew.PowerLaw(<<gamma>>, 0.001).typical(10_000)`, with
            $m = 3$ and $\delta = 0.005$. A disease with $R = <<ratio>>$ is on its way, and you
            know everyone's activity. What is the smallest number of doses that stops it?""",
        numbers={"gamma": (2.4, 2.1, 2.3, 2.5), "ratio": (1.2, 1.0, 1.1, 1.3, 1.4)},
        expected=_doses,
        tolerance=0.001,
        mistakes={
            "That is the fraction. How many people is it?": (
                lambda gamma, ratio: _doses(gamma, ratio) / 10_000
            ),
            "With that many, the growth rate is still just above 0.": (
                lambda gamma, ratio: _doses(gamma, ratio) - 1
            ),
            "That is enough, but you can spare one.": lambda gamma, ratio: _doses(gamma, ratio) + 1,
        },
        hints=(
            "Build an `ew.ActivityDriven` with any infection, and set $R$ with `.at_ratio(...)`.",
            '`ew.critical_fraction(model, "targeted")` returns a fraction of all nodes.',
        ),
        explanation="""
            Knowing everyone's activity, you immunize from the most active downward until the
            growth rate turns negative. Try `"random"` too, to see what that knowledge is worth.""",
        solution="""
            import epiwidgets as ew

            people = ew.PowerLaw(<<gamma>>, 0.001).typical(10_000)
            town = ew.ActivityDriven(people, m=3, infection=0, recovery=0.005).at_ratio(<<ratio>>)
            answer = round(10_000 * ew.critical_fraction(town, "targeted"))""",
    ),
)
