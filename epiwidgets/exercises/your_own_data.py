"""The exercises of lesson 8."""

from datetime import date

import numpy as np

from ..data.contacts import Contacts
from ..models.replay import Replay
from ._exercise import Exercise

_RECORDINGS = (
    ([0, 0, 1, 3], [(0, 1), (1, 2), (0, 1), (0, 2)]),
    ([0, 1, 1, 4], [(0, 1), (0, 1), (1, 0), (2, 3)]),
    ([0, 2, 3, 3, 5], [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2)]),
)


def _matrices(steps: list[int], pairs: list[tuple[int, int]]) -> np.ndarray:
    stack = np.zeros((max(steps) + 1, np.max(pairs) + 1, np.max(pairs) + 1))
    for step, (i, j) in zip(steps, pairs, strict=True):
        stack[step, i, j] = stack[step, j, i] = 1
    return stack


def _replay(stack: np.ndarray, infection: float, recovery: float) -> Replay:
    found = np.argwhere(stack)
    return Replay(Contacts(found[:, 0], found[:, 1:]), 1, infection, recovery)


def _busy(steps: list[int], pairs: list[tuple[int, int]]) -> np.ndarray:
    return _matrices(steps, pairs).any(axis=2).sum(axis=0)


_EXERCISES = (
    Exercise(
        name="diary",
        title="A diary from London",
        question=r"""
            A colleague in London sends the text below, with her dates written day first. Read it
            with `ew.read_contacts(text)`, and follow the advice in the error. How many days pass
            between the first contact and the last?

            ```python
            text = b"who;whom;when\nAnn;Bo;01/03/2025\nBo;Cy;<<day>>/04/2025"
            ```""",
        numbers={"day": (9, 5, 6, 7, 8, 10, 11, 12)},
        expected=lambda day: 30 + day,
        tolerance=0,
        mistakes={
            "That reads the month first. In London, 01/03 is the first of March.": (
                lambda day: (date(2025, day, 4) - date(2025, 1, 3)).days
            ),
            "That is in seconds, and a day has 86,400 of them.": lambda day: 86_400 * (30 + day),
        },
        hints=(
            "Pass `dayfirst=True`.",
            "`contacts.time` holds the times in ascending order. For dates, they are in seconds.",
        ),
        explanation="""
            Neither date has a number above 12, so the file alone cannot say which comes first.
            The wrong guess would stretch the recording to several times its length, and
            change every threshold.""",
        solution=r"""
            import epiwidgets as ew

            text = b"who;whom;when\nAnn;Bo;01/03/2025\nBo;Cy;<<day>>/04/2025"
            diary = ew.read_contacts(text, dayfirst=True)
            answer = (diary.time[-1] - diary.time[0]) / 86_400""",
    ),
    Exercise(
        name="units",
        title="From days to steps",
        question=r"""
            An illness lasts <<days>> days on average, and you cut your recording into steps of
            <<hours>> hours. Which recovery chance $\delta$ should the replay have?""",
        numbers={"days": (5, 3, 4, 7, 10), "hours": (6, 2, 3, 4, 8)},
        expected=lambda days, hours: 1 / (days * 24 / hours),
        mistakes={
            "That is the chance per day, and a step is shorter.": lambda days, hours: 1 / days,
            "That is the chance per hour, and a step is longer.": lambda days, hours: 1 / days / 24,
            r"That is the length of the illness in steps, $1/\delta$.": (
                lambda days, hours: 24 * days / hours
            ),
        },
        hints=("How many steps does the illness last?", r"An illness lasts $1/\delta$ steps."),
        explanation=r"""
            The illness lasts $<<days>> \times 24 / <<hours>>$ steps, and $\delta$ is one over
            that. Whenever you change the step, you must change $\delta$ with it.""",
        solution="answer = <<hours>> / (24 * <<days>>)",
    ),
    Exercise(
        name="weekly",
        title="A regular date",
        question=r"""
            Two people meet in one step out of every <<period>>, and meet nobody else. With
            $\delta = <<recovery>>$, what is the threshold of the replay? Try it by hand.""",
        numbers={"period": (7, 4, 5, 6), "recovery": (0.08, 0.06, 0.07, 0.09)},
        expected=lambda period, recovery: (1 - recovery) ** (1 - period) - (1 - recovery),
        mistakes={
            "That is the aggregated threshold, as if they met in every step.": (
                lambda period, recovery: recovery
            ),
            "That is the averaged threshold. Multiply the steps' factors instead of adding them.": (
                lambda period, recovery: period * recovery
            ),
            "The meeting is itself one of the <<period>> steps.": (
                lambda period, recovery: (1 - recovery) ** -period - (1 - recovery)
            ),
        },
        hints=(
            r"By symmetry both have the same $p$. A step without a meeting multiplies it by "
            r"$1 - \delta$, and one with a meeting by $1 - \delta + \beta$.",
            "At the threshold, the product over all <<period>> steps is 1.",
        ),
        explanation=r"""
            With $T = <<period>>$, the threshold solves $(1-\delta)^{T-1}(1-\delta+\beta) = 1$.
            It lies above the averaged network's $T\delta$, which lets a share of the contact
            happen in every step, and so lets the infection go back and forth.""",
        solution="""
            stay = 1 - <<recovery>>
            answer = 1 / stay ** (<<period>> - 1) - stay""",
    ),
    Exercise(
        name="activity",
        title="Measure activity",
        question="""
            Write `activity(steps, pairs)`. Contact number `c` joins the two nodes `pairs[c]` in
            step `steps[c]`; both nodes and steps are numbered from 0, and the recording ends with
            its last contact. Return a list with each node's share of steps in which it has a
            contact.""",
        cases=_RECORDINGS,
        expected=lambda steps, pairs: Contacts(steps, pairs).activity(1),
        mistakes={
            "Steps without any contact count too.": (
                lambda steps, pairs: _busy(steps, pairs) / len(set(steps))
            ),
            "Steps are numbered from 0, so there is one more than the largest number.": (
                lambda steps, pairs: _busy(steps, pairs) / max(steps)
            ),
            "Several contacts in one step make only one busy step.": (
                lambda steps, pairs: np.bincount(np.ravel(pairs)) / (max(steps) + 1)
            ),
        },
        hints=(
            "For each node, collect the *set* of steps in which it appears, at either end.",
            "The recording has `max(steps) + 1` steps.",
        ),
        explanation="""
            A set counts each step once, however many contacts it holds. This is what
            `contacts.activity(step)` computes, and what targeted immunization ranks by.""",
        solution="""
            def activity(steps, pairs):
                busy = [set() for _ in range(max(map(max, pairs)) + 1)]
                for step, pair in zip(steps, pairs):
                    for node in pair:
                        busy[node].add(step)
                return [len(own) / (max(steps) + 1) for own in busy]


            answer = activity""",
    ),
    Exercise(
        name="product",
        title="Your own replay",
        question="""
            Write `growth_rate(matrices, infection, recovery)` with NumPy alone. `matrices` holds
            the adjacency matrix of each step, in order. Return the growth rate per step of the
            replay.""",
        cases=tuple(
            (_matrices(*recording), *rates)
            for recording, rates in zip(
                _RECORDINGS, [(0.8, 0.1), (0.5, 0.4), (0.9, 0.5)], strict=True
            )
        ),
        expected=lambda stack, beta, delta: _replay(stack, beta, delta).growth_rate(),
        mistakes={
            "That is the growth over the whole recording: divide by the number of steps.": (
                lambda stack, beta, delta: _replay(stack, beta, delta).growth_rate() * len(stack)
            ),
            "That is the factor per step. The growth rate is its logarithm.": (
                lambda stack, beta, delta: np.exp(_replay(stack, beta, delta).growth_rate())
            ),
            "`*` multiplies entry by entry, and loses every contact. Use `@`.": (
                lambda stack, beta, delta: np.log(1 - delta)
            ),
            "That averages the matrices, and so forgets their order. Multiply them.": (
                lambda stack, beta, delta: _replay(stack, beta, delta).averaged().growth_rate()
            ),
        },
        hints=(
            r"Start from the identity, and multiply from the left by $(1-\delta)I + \beta A_t$.",
            "The product is not symmetric, so use `np.abs(np.linalg.eigvals(product)).max()`.",
        ),
        explanation="""
            This is fine for a few steps. Over thousands, the product overflows or vanishes, so
            the package never forms it: it carries one vector through the steps, in logarithms.""",
        solution="""
            import numpy as np


            def growth_rate(matrices, infection, recovery):
                identity = product = np.eye(len(matrices[0]))
                for adjacency in matrices:
                    product = ((1 - recovery) * identity + infection * adjacency) @ product
                return np.log(np.abs(np.linalg.eigvals(product)).max()) / len(matrices)


            answer = growth_rate""",
    ),
)
