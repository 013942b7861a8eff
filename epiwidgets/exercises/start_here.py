"""The exercises of lesson 0."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from scipy.linalg import expm

from .._checks import Floats
from ..models.static import Static
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _best_to_remove() -> list[int]:
    club = nx.karate_club_graph()
    rests = {member: nx.restricted_view(club, [member], []) for member in club}
    return sorted(club, key=lambda member: -Static(rests[member], 1, 1).threshold())[:3]


_STAR = nx.to_numpy_array(nx.star_graph(4))
_PATH = nx.to_numpy_array(nx.path_graph(3))
_KITE = nx.to_numpy_array(nx.lollipop_graph(3, 1))

_EXERCISES = (
    Exercise(
        name="ring",
        title="Neighbors on a ring",
        question=r"""
            People sit in a large circle, and each is linked to the <<side>> nearest people on
            the left and the <<side>> nearest on the right. The recovery rate is
            $\delta = <<recovery>>$. What is the threshold $\beta_c$?""",
        numbers={"side": (3, 2, 4, 5, 6), "recovery": (0.9, 0.3, 0.6, 1.2, 1.5, 1.8)},
        expected=lambda side, recovery: recovery / (2 * side),
        mistakes={
            "Each person has neighbors on both sides: count them all.": (
                lambda side, recovery: recovery / side
            ),
            r"That is $1/\lambda_{\max}$, the threshold for $\delta = 1$.": (
                lambda side, recovery: 1 / (2 * side)
            ),
            "That is upside down: more links should *lower* the threshold.": (
                lambda side, recovery: 2 * side / recovery
            ),
        },
        hints=(
            "Multiply the adjacency matrix by a vector of ones. What comes out?",
            r"If every node has $k$ links, then $\lambda_{\max} = k$.",
        ),
        explanation=r"""
            Every row of $A$ holds $k = 2 \times <<side>>$ ones, so the vector of ones is an
            eigenvector with eigenvalue $k$. No eigenvalue exceeds the largest row sum, so
            $\lambda_{\max} = k$ and $\beta_c = \delta / k$.""",
        solution="answer = <<recovery>> / (2 * <<side>>)",
    ),
    Exercise(
        name="star",
        title="One hub",
        question=r"""
            A teacher is linked to each of <<pupils>> pupils, who have no links to each other.
            With $\delta = 1$, what is $\beta_c$? Work it out by hand, or build the network with
            `nx.star_graph(<<pupils>>)`.""",
        numbers={"pupils": (25, 16, 20, 28, 30, 36, 40, 49)},
        expected=lambda pupils: pupils**-0.5,
        mistakes={
            r"That uses the largest degree. $\lambda_{\max}$ is smaller, because the infection "
            "must also find its way back to the hub.": lambda pupils: 1 / pupils,
            r"That uses the mean degree. A hub makes $\lambda_{\max}$ much larger than that.": (
                lambda pupils: (pupils + 1) / (2 * pupils)
            ),
            r"That is $\lambda_{\max}$ itself: one step is left.": lambda pupils: pupils**0.5,
        },
        hints=(
            "By symmetry, the leading eigenvector has one value $u$ at the hub, and one value $v$ "
            "at every pupil.",
            r"The hub's row says $\lambda u = <<pupils>>\,v$. A pupil's row says $\lambda v = u$.",
        ),
        explanation=r"""
            Put $u$ at the hub and $v$ at each pupil. Then $\lambda u = <<pupils>>\,v$ and
            $\lambda v = u$, so $\lambda^2 = <<pupils>>$. The mean degree is below 2, yet one hub
            pulls the threshold down to $1/\sqrt{<<pupils>>}$.""",
        solution="answer = 1 / <<pupils>> ** 0.5",
    ),
    Exercise(
        name="order",
        title="Four days",
        question=r"""
            Only A is infected at first, and nobody recovers. On four days in a row the contacts
            are A–B, B–C, A–B and B–C. Each transmits with chance $\beta = <<chance>>$. What is
            the chance that C is infected at the end?""",
        numbers={"chance": (0.4, 0.2, 0.25, 0.3, 0.35, 0.45, 0.55, 0.6)},
        expected=lambda chance: chance**2 * (3 - 2 * chance),
        mistakes={
            "That covers only the first two days.": lambda chance: chance**2,
            "That ignores the order: if B falls ill on day 3, the contact of day 2 is past.": (
                lambda chance: (1 - (1 - chance) ** 2) ** 2
            ),
            "There are three routes, but they overlap, so their chances do not simply add.": (
                lambda chance: 3 * chance**2
            ),
            "That is a percentage: divide by 100.": (
                lambda chance: 100 * chance**2 * (3 - 2 * chance)
            ),
            "B can also escape on day 1 and fall ill on day 3.": (
                lambda chance: chance * (1 - (1 - chance) ** 2)
            ),
        },
        hints=(
            "Split by the day on which B falls ill: day 1, or day 3.",
            "If B falls ill on day 1, C faces two risky contacts. If on day 3, only one.",
        ),
        explanation=r"""
            With chance $\beta$, B falls ill on day 1, and C then fails to escape two contacts
            with chance $1 - (1-\beta)^2$. With chance $(1-\beta)\beta$, B falls ill on day 3,
            and only the last contact is left.""",
        solution="""
            chance = <<chance>>
            answer = chance * (1 - (1 - chance) ** 2) + (1 - chance) * chance * chance""",
    ),
    Exercise(
        name="growth",
        title="Your own growth rate",
        question="""
            Write `growth_rate(adjacency, infection, recovery)` with NumPy alone, after
            `import numpy as np`. `adjacency` is a symmetric array of zeros and ones, and the two
            rates are numbers.""",
        cases=((_PATH, 0.5, 1.0), (_STAR, 0.2, 0.7), (_KITE, 0.8, 0.5)),
        expected=lambda matrix, beta, delta: Static(matrix, beta, delta).growth_rate(),
        mistakes={
            "Recovery is missing: it takes its rate away from the growth.": (
                lambda matrix, beta, delta: beta * np.linalg.eigvalsh(matrix)[-1]
            ),
            "That uses the smallest eigenvalue: `eigvalsh` sorts upward.": (
                lambda matrix, beta, delta: beta * np.linalg.eigvalsh(matrix)[0] - delta
            ),
            "Subtracting a number from a matrix changes every entry. Recovery belongs only on "
            "the diagonal.": (
                lambda matrix, beta, delta: np.linalg.eigvalsh(beta * matrix - delta)[-1]
            ),
            "That is the threshold, not the growth rate.": (
                lambda matrix, beta, delta: delta / np.linalg.eigvalsh(matrix)[-1]
            ),
        },
        hints=(
            r"$g = \beta\lambda_{\max} - \delta$.",
            "`np.linalg.eigvalsh` returns the eigenvalues of a symmetric matrix.",
        ),
        explanation=r"""
            The eigenvalues of $\beta A - \delta I$ are those of $A$, multiplied by $\beta$ and
            lowered by $\delta$.""",
        solution="""
            import numpy as np


            def growth_rate(adjacency, infection, recovery):
                return infection * np.linalg.eigvalsh(adjacency).max() - recovery


            answer = growth_rate""",
    ),
    Exercise(
        name="vaccine",
        title="One dose",
        question="""
            A perfect vaccine takes a member out of the karate club's network, and you have one
            dose. Whose removal raises the threshold most? List the three best candidates by
            their numbers in the first picture (0 to 33), the best first.""",
        expected=_best_to_remove,
        tolerance=0,
        mistakes={
            "Those three have the most links, but it also matters where the links lead. "
            "Try every member.": lambda: [33, 0, 32],
            "Those are the right three. Now put the best first.": lambda: _best_to_remove()[::-1],
        },
        hints=(
            "`nx.restricted_view(club, [member], [])` is the club without one member.",
            "Compute `ew.StaticSIS(...).threshold()` for each of the 34, and sort.",
        ),
        explanation="""
            Member 2, with 10 links, does almost exactly as well as member 33 with 17, and better
            than member 0 with 16. The club has two tight groups, around 0 and 33, and member 2
            ties them together. Choosing well takes more than counting links, which is why
            lessons 4 to 7 hand the choice to an optimizer.""",
        solution="""
            import networkx as nx

            import epiwidgets as ew

            club = nx.karate_club_graph()


            def threshold_without(member):
                rest = nx.restricted_view(club, [member], [])
                return ew.StaticSIS(rest, infection=0.3, recovery=1).threshold()


            answer = sorted(club, key=threshold_without, reverse=True)[:3]""",
    ),
)

_TIMES = (0.25, 0.5, 1.0, 1.5)
_READINGS: dict[str, Callable[[Any], Any]] = {
    "prevalence": lambda share: share,
    "chance that all are ill": lambda share: np.greater(share, 0.99),
    "chance that anyone is ill": lambda share: np.greater(share, 0.01),
}


def _chances(links: Floats, beta: float, delta: float, start: list[int]) -> tuple[Floats, Floats]:
    """The prevalence in each state of a tiny network, and the state's exact chance at each time."""
    states = list(itertools.product((0, 1), repeat=len(start)))
    flows = np.zeros((len(states), len(states)))
    for (row, state), node in itertools.product(enumerate(states), range(len(start))):
        rate = delta if state[node] else beta * links[node] @ state
        flows[row, states.index((*state[:node], 1 - state[node], *state[node + 1 :]))] += rate
        flows[row, row] -= rate
    first = states.index(tuple(start))
    return np.mean(states, axis=1), np.array([expm(flows * time)[first] for time in _TIMES])


def _trial(
    title: str, graph: nx.Graph, rates: tuple[float, float], ill: list[int], label: str, advice: str
) -> Step:
    links, read = nx.to_numpy_array(graph), _READINGS[label]

    def exact() -> Floats:
        prevalence, chances = _chances(links, *rates, ill)
        return chances @ read(prevalence)

    return Step(
        title,
        lambda simulate, rng: read(simulate(links, *rates, np.array(ill, bool), _TIMES, rng)),
        exact,
        runs=1000,
        advice=advice,
        x=_TIMES,
        xlabel="time",
        ylabel=label,
    )


def _on_the_club(ax: Axes, simulate: Callable[..., Any]) -> None:
    club, times = nx.karate_club_graph(), np.linspace(0, 10, 21)
    ours = Static(club, 0.4, 1).simulate(10, runs=1000, initial=1.0, seed=1)
    links, rng = nx.to_numpy_array(club, weight=None), np.random.default_rng(1)
    theirs = [simulate(links, 0.4, 1.0, np.ones(34, bool), times, rng) for _ in range(40)]
    ax.plot(ours.time, ours.mean, label="epiwidgets, mean of 1,000 runs")
    ax.plot(times, np.mean(theirs, axis=0), "o", label="yours, mean of 40 runs")
    ax.set(xlabel="time t", ylabel="prevalence x", title="The karate club, with β = 0.4 and δ = 1")


_SIMULATOR = Build(
    name="simulator",
    title="Your own epidemic",
    question="""
        Fill the five gaps in `simulate`, which plays one run and returns the prevalence at each
        of the `times`. `adjacency` is $A$, `infection` is $\\beta$, `recovery` is $\\delta$, and
        `ill` is an array that is `True` for each infected node. Take all your luck from `rng`, a
        NumPy random generator: `rng.exponential(mean)` draws a wait, and
        `rng.choice(n, p=chances)` draws one of the numbers from 0 to `n - 1`.""",
    scaffold="""
        def simulate(adjacency, infection, recovery, ill, times, rng):
            ill, now, prevalence = ill.copy(), 0.0, []
            while ill.any() and now <= times[-1]:
                ill_neighbors = ...  # an array: how many each node has
                rates = ...  # an array: the rate at which each node changes its state
                total = rates.sum()
                if total == 0:  # nothing can happen any more
                    break
                now += ...  # the wait for the next event
                while len(prevalence) < len(times) and times[len(prevalence)] < now:
                    prevalence.append(ill.mean())  # note each of the times that we pass
                who = ...  # the node that it happens to
                ill[who] = ...
            return prevalence + [ill.mean()] * (len(times) - len(prevalence))""",
    steps=[
        _trial(
            "One patient recovers",
            nx.empty_graph(1),
            (0.5, 2.0),
            [1],
            "prevalence",
            "With nobody to infect, the only event is a recovery.",
        ),
        _trial(
            "Three ill neighbors, and no recovery",
            nx.star_graph(3),
            (0.5, 0.0),
            [0, 1, 1, 1],
            "chance that all are ill",
            "Look at the rate of the one healthy node, and at that of the three who are ill.",
        ),
        _trial(
            "Along a chain, with no recovery",
            nx.path_graph(4),
            (2.0, 0.0),
            [1, 0, 0, 0],
            "chance that all are ill",
            "Only a neighbor can infect you, and only one who is ill.",
        ),
        _trial(
            "Infection races recovery",
            nx.star_graph(3),
            (0.5, 2.0),
            [1, 0, 0, 0],
            "chance that anyone is ill",
            "The rates now differ between nodes: look at how you choose `who`.",
        ),
    ],
    mistakes={
        "`rng.exponential` takes the mean wait, which is not the rate.": ("(1 / total)", "(total)"),
        "That is the mean wait. Each wait must be drawn at random.": (
            "rng.exponential(1 / total)",
            "1 / total",
        ),
        "Every ill neighbor adds to the risk: count them.": (
            "adjacency @ ill",
            "adjacency @ ill > 0",
        ),
        "Count a node's ill neighbors, not all who are ill.": ("adjacency @ ill", "ill.sum()"),
        "Count only the neighbors who are ill.": ("adjacency @ ill", "adjacency.sum(axis=1)"),
        "An ill node can only recover, however many of its neighbors are ill.": (
            "np.where(ill, recovery, infection * ill_neighbors)",
            "recovery * ill + infection * ill_neighbors",
        ),
        "A node with a higher rate must be chosen more often.": (
            "p=rates / total",
            "p=(rates > 0) / (rates > 0).sum()",
        ),
        "The node with the highest rate is the likeliest to be next, but it is not sure to be.": (
            "rng.choice(len(ill), p=rates / total)",
            "rates.argmax()",
        ),
    },
    hints=(
        "Row $i$ of $A$ marks the neighbors of node $i$, and `True` counts as 1. Which product "
        "adds up the ill among them?",
        "`np.where(condition, a, b)` takes `a` where the condition holds, and `b` elsewhere.",
        "If events come at a rate of 4 a week, how long is the mean wait? And the chances for "
        "`rng.choice` must add up to 1.",
    ),
    explanation="""
        The first of many clocks rings at the sum of their rates, and each is the first in
        proportion to its own rate. The clocks have no memory, so after every event we may wind
        them all up afresh. Nothing is approximated: there is no time step.""",
    solution="""
        import numpy as np


        def simulate(adjacency, infection, recovery, ill, times, rng):
            ill, now, prevalence = ill.copy(), 0.0, []
            while ill.any() and now <= times[-1]:
                ill_neighbors = adjacency @ ill
                rates = np.where(ill, recovery, infection * ill_neighbors)
                total = rates.sum()
                if total == 0:
                    break
                now += rng.exponential(1 / total)
                while len(prevalence) < len(times) and times[len(prevalence)] < now:
                    prevalence.append(ill.mean())
                who = rng.choice(len(ill), p=rates / total)
                ill[who] = not ill[who]
            return prevalence + [ill.mean()] * (len(times) - len(prevalence))


        answer = simulate""",
    draw=_on_the_club,
)

# `eigvals` does not sort. It lists each piece's eigenvalues in turn, and the largest is in between.
_PIECES = nx.to_numpy_array(
    nx.disjoint_union_all([nx.path_graph(2), nx.lollipop_graph(4, 1), nx.path_graph(3)])
)

_EDITION_2 = (
    corrected(
        "ring",
        hints=(
            "Everyone is alike, so try a pattern in which everyone is equally likely to be ill.",
            "Multiply the adjacency matrix by a vector of ones. What comes out?",
        ),
    ),
    corrected(
        "growth",
        question="""
            Write `growth_rate(adjacency, infection, recovery)` with NumPy alone. `adjacency` is a
            symmetric array of zeros and ones, and the two rates are numbers. It must work on any
            network, even one that falls into several pieces.""",
        cases=((_PATH, 0.5, 1.0), (_STAR, 0.2, 0.7), (_KITE, 0.8, 0.5), (_PIECES, 0.3, 2.0)),
        mistakes={
            "`eigvals` and `eig` do not sort, so the first need not be the largest.": (
                lambda matrix, beta, delta: beta * abs(np.linalg.eigvals(matrix)[0]) - delta
            ),
            "That is the eigenvalue of the largest size, which may be a fast decay. Take the one "
            "that is furthest to the right.": lambda matrix, beta, delta: max(
                abs(beta * np.linalg.eigvalsh(matrix) - delta)
            ),
            r"That uses the mean degree, which is usually below $\lambda_{\max}$.": (
                lambda matrix, beta, delta: beta * matrix.sum(axis=1).mean() - delta
            ),
            r"That uses the largest degree, which is usually above $\lambda_{\max}$.": (
                lambda matrix, beta, delta: beta * matrix.sum(axis=1).max() - delta
            ),
        },
        hints=("`np.linalg.eigvalsh` returns the eigenvalues of a symmetric matrix.",),
    ),
    _SIMULATOR,
    # The best two differ in the fourth digit, so their order is not asked for.
    corrected(
        "vaccine",
        question="""
            A perfect vaccine takes a member out of the karate club's network, and you have one
            dose. For each member, compute the threshold of the club without them, and plot it
            against their degree. Which three candidates raise it most? List their numbers (0 to
            33) from the lowest number to the highest, as in `[4, 15, 20]`.""",
        expected=lambda: sorted(_best_to_remove()),
        mistakes={
            "Those three have the most links, but it also matters where the links lead. "
            "Try every member.": lambda: [0, 32, 33],
            "Those are the right three. Now put the best first.": None,
            "Those are the right three. Now list them from the lowest number up.": _best_to_remove,
        },
        hints=(
            "`nx.restricted_view(club, [member], [])` is the club without one member, and "
            "`club.degree[member]` is that member's degree.",
            "`plt.scatter(degrees, thresholds)` draws the points, and "
            "`plt.annotate(member, (degree, threshold))` names one of them.",
        ),
        solution="""
            import networkx as nx

            import epiwidgets as ew

            club = nx.karate_club_graph()


            def threshold_without(member):
                rest = nx.restricted_view(club, [member], [])
                return ew.Static(rest, infection=0.3, recovery=1).threshold()


            # To draw: plt.scatter([club.degree[m] for m in club], [*map(threshold_without, club)])
            answer = sorted(sorted(club, key=threshold_without)[-3:])""",
    ),
    corrected(
        "order",
        hints=(
            "On which days can B fall ill? Treat each in turn.",
            "For each of those days, how many risky contacts does C still have to escape?",
        ),
    ),
    corrected(
        "star",
        hints=(
            "By symmetry, the leading eigenvector has one value $u$ at the hub, and one value $v$ "
            "at every pupil.",
            r"Write out two rows of $Ap = \lambda p$: the hub's, and one pupil's.",
        ),
    ),
)
