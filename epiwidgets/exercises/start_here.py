"""The exercises of lesson 0."""

import networkx as nx
import numpy as np

from ..models.static import StaticSIS
from ._exercise import Exercise


def _best_to_remove() -> list[int]:
    club = nx.karate_club_graph()
    rests = {member: nx.restricted_view(club, [member], []) for member in club}
    return sorted(club, key=lambda member: -StaticSIS(rests[member], 1, 1).threshold())[:3]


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
        expected=lambda matrix, beta, delta: StaticSIS(matrix, beta, delta).growth_rate(),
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
