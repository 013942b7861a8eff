"""The exercises of lesson 1."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..models.activity_driven import ActivityDriven
from ..models.power_law import PowerLaw
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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


def _ill_next(a: np.ndarray, m: int, beta: float, delta: float, ill: np.ndarray) -> np.ndarray:
    """Each node's exact chance of being ill after one step."""
    n = len(ill)
    chances = (1 - delta) * ill
    for node in np.flatnonzero(~ill):
        passed_by = np.where(ill, 1 - beta * a * m / (n - 1), 1)  # by those whom it does not call
        escapes = [
            np.where(np.isin(range(n), called) & ill, 1 - beta, passed_by).prod()
            for called in itertools.combinations(np.delete(range(n), node), m)
        ]
        chances[node] = 1 - a[node] * np.mean(escapes) - (1 - a[node]) * passed_by.prod()
    return chances


def _trial(
    title: str, activity: list[float], rules: tuple[int, float, float], ill: list[int], advice: str
) -> Step:
    case = np.array(activity, float), *rules, np.array(ill, bool)
    return Step(
        title,
        lambda step, rng: step(*case, rng),
        lambda: _ill_next(*case),
        runs=1000,
        advice=advice,
        x=[f"node {node} ({'ill' if sick else 'healthy'})" for node, sick in enumerate(ill)],
        ylabel="chance of being ill after the step",
    )


def _in_a_town(ax: Axes, step: Callable[..., Any]) -> None:
    activity, rng = PowerLaw(2.2, 0.02).typical(200), np.random.default_rng(1)
    ours = ActivityDriven(activity, 2, 0.4, 0.05).simulate(100, runs=200, initial=0.1, seed=1)
    theirs = np.empty((10, 101))
    for run in theirs:
        ill = rng.permutation(200) < 20
        for time in range(101):
            run[time] = ill.mean()
            ill = np.asarray(step(activity, 2, 0.4, 0.05, ill, rng), bool)
    ax.plot(ours.time, ours.mean, label="epiwidgets, mean of 200 runs")
    ax.plot(range(0, 101, 5), theirs.mean(axis=0)[::5], "o", label="yours, mean of 10 runs")
    ax.set(xlabel="step t", ylabel="prevalence x", title="Your step, over and over, on 200 nodes")


_STEP = Build(
    name="step",
    title="One step of the model",
    question="""
        Fill the five gaps in `step`. `activity` holds each $a_i$, `infection` is $\\beta$,
        `recovery` is $\\delta$, and `ill` is `True` for each node that begins the step infected.
        Return such an array for the end of the step. `rng.random()` draws a number between 0 and 1,
        `rng.random(n)` draws `n` of them, and `rng.choice(items, k, replace=False)` draws `k`
        different items.""",
    scaffold="""
        def step(activity, m, infection, recovery, ill, rng):
            n, contacts = len(ill), set()
            active = ...  # an array: True for each node that makes contacts in this step
            for caller in np.flatnonzero(active):
                others = np.delete(np.arange(n), caller)
                for called in ...:
                    contacts.add((min(caller, called), max(caller, called)))  # a pair counts once
            after = ...  # a new array: True for each ill node that does not recover
            for one, other in sorted(contacts):
                for source, target in (one, other), (other, one):
                    if ...:  # the source infects the target
                        after[target] = ...
            return after""",
    steps=[
        _trial(
            "Nobody is active",
            [0, 0, 0, 0],
            (1, 0.9, 0.25),
            [1, 1, 0, 1],
            "Without contacts, the ill may recover and the healthy stay well.",
        ),
        Step(
            "Each recovers by their own luck",
            lambda step, rng: np.all(step(np.zeros(4), 1, 0.9, 0.3, np.ones(4, bool), rng)),
            lambda: 0.7**4,
            runs=300,
            advice="This is the chance that four patients all stay ill.",
            ylabel="chance that all four stay ill",
        ),
        _trial(
            "An ill node calls all three others",
            [1, 0, 0, 0],
            (3, 0.8, 0.0),
            [1, 0, 0, 0],
            "Each of the m contacts transmits with chance `infection`.",
        ),
        _trial(
            "A healthy node calls two of three",
            [0, 0.8, 0, 0],
            (2, 1.0, 0.0),
            [1, 0, 0, 0],
            "The caller can catch it too, but cannot pass it on within the same step.",
        ),
        _trial(
            "Two ill callers, who may recover",
            [0.5, 0.5, 0, 0],
            (3, 1.0, 0.6),
            [1, 1, 0, 0],
            "A node transmits throughout the step, and recovers only at its end.",
        ),
        _trial(
            "Three ill callers, one healthy node",
            [1, 1, 1, 0],
            (3, 0.5, 0.0),
            [1, 1, 1, 0],
            "Each contact is a chance of its own, and one success is enough.",
        ),
    ],
    mistakes={
        "`recovery` is the chance of getting well, not of staying ill.": (
            ">= recovery",
            "< recovery",
        ),
        "One draw decides for all the patients. Each needs a draw of their own.": (
            "rng.random(n) >= recovery",
            "rng.random() >= recovery",
        ),
        "One draw decides who is active. Each node needs a draw of its own.": (
            "rng.random(n) < activity",
            "rng.random() < activity",
        ),
        "An active node calls m *different* others.": (", replace=False", ""),
        "A contact transmits only with chance `infection`.": (" and rng.random() < infection", ""),
        "Who can infect is settled at the start of the step: look in `ill`, not in `after`.": (
            "ill[source]",
            "after[source]",
        ),
        "A node that began the step ill cannot catch it again, and so undo its recovery.": (
            " and not ill[target]",
            "",
        ),
        "A contact that fails must not undo an earlier one that succeeded.": (
            " and rng.random() < infection:\n                after[target] = True",
            ":\n                after[target] = rng.random() < infection",
        ),
    },
    hints=(
        "`rng.random() < 0.3` is `True` with chance 0.3, and the same works for whole arrays.",
        "On arrays of `True` and `False`, `&` means *and*.",
        "Three things must hold for an infection. Two are about how the step *began*.",
    ),
    explanation="""
        Every decision reads `ill`, and writes to `after`. So all nodes move at once, the order of
        the contacts within a step does not matter, and the disease crosses one link at most.""",
    solution="""
        import numpy as np


        def step(activity, m, infection, recovery, ill, rng):
            n, contacts = len(ill), set()
            active = rng.random(n) < activity
            for caller in np.flatnonzero(active):
                others = np.delete(np.arange(n), caller)
                for called in rng.choice(others, m, replace=False):
                    contacts.add((min(caller, called), max(caller, called)))
            after = ill & (rng.random(n) >= recovery)
            for one, other in sorted(contacts):
                for source, target in (one, other), (other, one):
                    if ill[source] and not ill[target] and rng.random() < infection:
                        after[target] = True
            return after


        answer = step""",
    draw=_in_a_town,
)

_EDITION_2 = (
    corrected(
        "hubs",
        hints=(
            r"Find $\langle a\rangle$ and $\langle a^2\rangle$, weighting each group by its share.",
            "At the threshold, a step multiplies a small outbreak by exactly 1.",
        ),
    ),
    _STEP,
    "friends",
    corrected(
        "doses",
        question=r"""
            A town has the activities `ew.PowerLaw(<<gamma>>, 0.001).typical(10_000)`, which come
            in rising order. A disease with $R = <<ratio>>$ is on its way. Plot $\xi$ against the
            number of targeted doses, from 0 to 1,000. What is the smallest number of doses that
            stops the disease?""",
        mistakes={
            r"That lifts $\xi$ to 1. It must pass this disease's $R$.": (
                lambda gamma, ratio: _doses(gamma, 1) if ratio > 1 else np.nan  # else no mistake
            ),
        },
        hints=(
            "With `k` doses, `activity[: 10_000 - k]` are the nodes that are not immune. The sums "
            "are still divided by 10,000.",
            "Draw your curve with `plt.plot`, and $R$ with `plt.axhline`. Then let Python find "
            "the first point above the line.",
        ),
        explanation=r"""
            Immunize from the most active downward until $\xi$ passes $R$. The curve is steepest
            at the start: the first doses are worth the most. For any model,
            `ew.critical_fraction(model, "targeted")` does this search.""",
        solution="""
            import numpy as np

            import epiwidgets as ew

            activity = ew.PowerLaw(<<gamma>>, 0.001).typical(10_000)


            def threshold(doses):
                rest = activity[: 10_000 - doses]
                psi0, psi1, psi2 = (np.sum(rest**power) / 10_000 for power in (0, 1, 2))
                return 2 * activity.mean() / (psi1 + np.sqrt(psi0 * psi2))


            curve = np.array([threshold(doses) for doses in range(1001)])  # plt.plot(curve)
            answer = np.flatnonzero(curve > <<ratio>>)[0]""",
    ),
    corrected(
        "herd",
        hints=(r"What do random doses do to each of $\Psi_0$, $\Psi_1$ and $\Psi_2$, on average?",),
    ),
)
