"""The exercises of lesson 8."""

from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np

from ..data import datasets
from ..data.contacts import Contacts
from ..models.replay import Replay
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step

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


def _trial(
    title: str, rows: list[tuple[int, int, int]], period: int, recovery: float, advice: str
) -> Step:
    """Each row is a contact: its step and its two nodes."""
    table, chances = np.array(rows), [0.2, 0.5, 0.9]
    steps, pairs, n = table[:, 0], table[:, 1:], int(table[:, 1:].max()) + 1

    def expected() -> list[float]:
        contacts = Contacts(steps, pairs, range(n)).observed(0, period)
        return [Replay(contacts, 1, chance, recovery).growth_rate() for chance in chances]

    return Step(
        title,
        lambda f: [f(steps, pairs, n, period, beta, recovery) for beta in chances],
        expected,
        tolerance=1e-4,
        advice=advice,
        x=chances,
        xlabel="infection chance β",
        ylabel="growth rate g",
    )


def _on_the_messages(ax: Any, growth_rate: Callable[..., float]) -> None:
    contacts = datasets.messages().core(30)
    replay, chances = Replay(contacts, "1 day", 0.1, 0.1), np.linspace(0, 0.6, 13)
    steps = ((contacts.time - contacts.span[0]) // replay.step).astype(int)
    models = [replay.replace(infection=chance) for chance in chances]
    yours = [growth_rate(steps, contacts.pairs, 30, replay.period, beta, 0.1) for beta in chances]
    ax.plot(chances, [model.growth_rate() for model in models], label="epiwidgets")
    ax.plot(chances, yours, "o", label="yours")
    ax.axhline(0, color="gray", linewidth=0.8)
    ax.set(xlabel="infection chance β", ylabel="growth rate g", title="The 30 busiest students")


_PRODUCT = Build(
    name="product",
    title="Build the replay's growth rate",
    question=r"""
        Finish `growth_rate`, which returns $g$ for a recording of `n` nodes and `period` steps.
        Contact number `c` joins the two nodes `pairs[c]` in step `steps[c]`, all counted from 0.
        Over thousands of steps $P$ would overflow, so the loop divides it by its largest entry
        each time. Keep account of what has been divided out.""",
    scaffold="""
        def growth_rate(steps, pairs, n, period, infection, recovery):
            product, log_scale = np.eye(n), 0.0  # P is exp(log_scale) * product
            for t in range(period):
                A = np.zeros((n, n))
                for i, j in pairs[steps == t]:
                    A[i, j] = A[j, i] = ...
                step_matrix = ...
                product = ...
                largest = product.max()
                product = product / largest
                log_scale += ...
            leading = np.abs(np.linalg.eigvals(product)).max()
            return ...""",
    steps=[
        _trial(
            "Two people, one step",
            [(0, 0, 1)],
            1,
            0.3,
            r"With one step, $g = \ln(1 - \delta + \beta)$. Check `step_matrix` and the last line.",
        ),
        _trial(
            "A burst, then quiet steps",
            [(0, 0, 1), (0, 1, 0), (0, 0, 1)],
            4,
            0.3,
            "Several contacts in a step are one meeting, and $g$ is a rate per step.",
        ),
        _trial(
            "The order matters",
            [(0, 0, 1), (1, 2, 3), (2, 1, 2), (3, 0, 1), (4, 0, 3), (5, 1, 2), (5, 0, 2)],
            6,
            0.2,
            "Multiply the steps' matrices in the order in which they happen.",
        ),
        _trial(
            "Two thousand steps",
            [(t, t % 3, (t + 1) % 3) for t in range(2_000)],
            2_000,
            0.05,
            "`log_scale` must add up logarithms: the scale itself is too large for a computer.",
        ),
    ],
    mistakes={
        "A burst is one meeting: an entry of `A` is never above 1.": (
            "A[j, i] = 1",
            "A[j, i] = A[i, j] + 1",
        ),
        "`*` multiplies entry by entry, and loses every contact. Use `@`.": (
            "step_matrix @ product",
            "step_matrix * product",
        ),
        "`product` must keep the steps so far: multiply it by the new one.": (
            "step_matrix @ product",
            "step_matrix",
        ),
        r"$1 - \delta$ belongs on the diagonal only.": (
            "(1 - recovery) * np.eye(n)",
            "(1 - recovery)",
        ),
        "What has been divided out is part of the growth: count `log_scale` too.": (
            "(log_scale + np.log(leading))",
            "np.log(leading)",
        ),
        "What is left in `product` is part of the growth: count `leading` too.": (
            "(log_scale + np.log(leading))",
            "log_scale",
        ),
        "That is the growth over the whole recording, and $g$ is per step.": (" / period", ""),
        "`log_scale` adds up logarithms.": ("np.log(largest)", "largest"),
        "The order of the steps matters: do not sort them.": (
            "in range(period)",
            "in sorted(range(period), key=lambda t: pairs[steps == t].tolist())",
        ),
        "People recover in steps without a contact, too.": (
            "in range(period)",
            "in np.unique(steps)",
        ),
        "That averages the matrices, and so forgets their order. Multiply them.": (
            "(log_scale + np.log(leading)) / period",
            "np.log(1 - recovery + infection * np.linalg.eigvalsh(sum("
            "np.eye(n)[[i]].T * np.eye(n)[j] + np.eye(n)[[j]].T * np.eye(n)[i] "
            "for _, i, j in set(zip(steps, *np.sort(pairs).T))) / period)[-1])",
        ),
    },
    hints=[
        "`np.eye(n)` is $I$, and `@` multiplies matrices.",
        "Dividing a matrix by a number divides its eigenvalues by that number. So how does "
        r"$\ln\lambda_{\max}(P)$ follow from `leading` and `log_scale`?",
    ],
    explanation="""
        Swapping two steps can change $g$, though playing them all backward does not: that only
        transposes $P$. The package never forms $P$, which has $n^2$ entries. It carries one
        vector through the meetings, again and again, until its growth settles.""",
    solution="""
        import numpy as np


        def growth_rate(steps, pairs, n, period, infection, recovery):
            product, log_scale = np.eye(n), 0.0
            for t in range(period):
                A = np.zeros((n, n))
                for i, j in pairs[steps == t]:
                    A[i, j] = A[j, i] = 1
                step_matrix = (1 - recovery) * np.eye(n) + infection * A
                product = step_matrix @ product
                largest = product.max()
                product = product / largest
                log_scale += np.log(largest)
            leading = np.abs(np.linalg.eigvals(product)).max()
            return (log_scale + np.log(leading)) / period


        answer = growth_rate""",
    draw=_on_the_messages,
)


def _regulars(days: int, start: str, end: str) -> np.ndarray:
    return np.rint(21 * datasets.messages().between(start, end).activity("1 day")) >= days


def _both(days: int) -> tuple[np.ndarray, np.ndarray]:
    return _regulars(days, "2004-04-29", "2004-05-20"), _regulars(days, "2004-05-20", "2004-06-10")


_REGULARS = Exercise(
    name="regulars",
    title="Who stays busy?",
    question="""
        Call a student a *regular* of a period if they have a meeting on at least <<days>> of its 21
        days. What fraction of the regulars of `unseen` were regulars of `seen` too? A replay's
        `.activity` gives each node's share of steps with a meeting, in the same order for both.""",
    numbers={"days": (10, 6, 7, 8, 9, 11, 12)},
    expected=lambda days: np.all(_both(days), axis=0).sum() / _both(days)[1].sum(),
    mistakes={
        "That is a fraction of the regulars of `seen`. Divide by those of `unseen`.": (
            lambda days: np.all(_both(days), axis=0).sum() / _both(days)[0].sum()
        ),
        "That is a fraction of all students. Divide by the regulars of `unseen`.": (
            lambda days: np.all(_both(days), axis=0).mean()
        ),
    },
    hints=(
        "Comparing an array with a number gives an array of True and False, and `&` combines two.",
        "An activity is a share of the 21 days. To be safe from rounding, compare it with a "
        "number halfway between two whole days.",
    ),
    explanation="""
        The others were not yet regulars when the plan was made. However well a plan is fitted to
        the past, it can find them only by spreading its doses, or by being made again.""",
    solution="""
        import epiwidgets as ew

        messages = ew.datasets.messages()
        enough = (<<days>> - 0.5) / 21
        before = messages.between("2004-04-29", "2004-05-20").activity("1 day") > enough
        after = messages.between("2004-05-20", "2004-06-10").activity("1 day") > enough
        answer = (before & after).sum() / after.sum()""",
)

_EDITION_2 = (
    corrected(
        "units",
        mistakes={
            r"That turns a rate into a chance. In a replay, an illness lasts $1/\delta$ steps.": (
                lambda days, hours: (  # with shorter steps it is as good as right
                    -np.expm1(-hours / (24 * days)) if 24 * days / hours <= 40 else np.nan
                )
            ),
        },
    ),
    corrected(
        "weekly",
        hints=(
            "By symmetry both have the same $p$. By what does a step with a meeting multiply it, "
            "and by what a step without one?",
            "At the threshold, one playing leaves $p$ as it was.",
        ),
    ),
    _PRODUCT,
    _REGULARS,
    corrected(
        "diary",
        hints=(
            "The error names the option that settles how dates are read.",
            "`contacts.time` holds the times in ascending order. For dates, they are in seconds.",
        ),
    ),
)
