"""The exercises of lesson 6."""

from functools import cache

import networkx as nx
from scipy.optimize import brentq

from ..control.allocation import allocate
from ..control.levers import Lever
from ..control.plans import rule_of_thumb
from ..models.link_cutting import LinkCuttingSIS
from ._exercise import Exercise

_LEVER = Lever(best=1.5, price=1, shape=1, pole=150)


def _growth(eigenvalue: int, beta: float, delta: float, phi: float, psi: float) -> float:
    return LinkCuttingSIS(nx.complete_graph(eigenvalue + 1), beta, delta, phi, psi).growth_rate()


@cache
def _price(target: float, rule: str = "") -> float:
    club = LinkCuttingSIS.karate(0.18, 1, 0.5, 2)
    if not rule:
        return allocate(club, target=target, cutting=_LEVER).cost
    return brentq(
        lambda budget: rule_of_thumb(club, rule, budget, cutting=_LEVER).growth_rate - target, 0, 34
    )


_EXERCISES = (
    Exercise(
        name="enough",
        title="Just enough cutting",
        question=r"""
            Everyone in a village has <<degree>> links. A disease arrives with
            $\beta = <<infection>>$ and $\delta = 1$, and cut links return at rate
            $\psi = <<back>>$. Above which cutting rate $\varphi$ must the epidemic die out?""",
        numbers={
            "degree": (6, 5, 7, 8),
            "infection": (0.3, 0.25, 0.35, 0.45),
            "back": (3, 1.5, 2, 4, 5),
        },
        expected=lambda degree, infection, back: (infection * degree - 1) * (1 + back),
        mistakes={
            r"That is the effective cutting rate $\omega$: one step is left.": (
                lambda degree, infection, back: infection * degree - 1
            ),
            r"A cut stops mattering when the link returns *or* the node recovers: use "
            r"$\delta + \psi$.": lambda degree, infection, back: (infection * degree - 1) * back,
            r"The threshold grows by the factor $1 + \omega$, not $\omega$.": (
                lambda degree, infection, back: infection * degree * (1 + back)
            ),
        },
        hints=(
            r"If every node has $k$ links, then $\lambda_{\max} = k$.",
            r"Set $\beta = \delta(1 + \omega)/\lambda_{\max}$, and solve for $\omega$ first.",
        ),
        explanation=r"""
            The threshold reaches $\beta$ when $\omega = \beta k/\delta - 1$, and
            $\varphi = \omega\,(\delta + \psi)$.""",
        solution="answer = (<<infection>> * <<degree>> - 1) * (1 + <<back>>)",
    ),
    Exercise(
        name="ceiling",
        title="Stay away for good",
        question=r"""
            With $\delta = <<recovery>>$, $\varphi = <<cutting>>$ and $\psi = <<back>>$, you cannot
            persuade anyone to cut sooner, but you can persuade them to stay apart for longer. By
            what factor, at most, can that multiply today's threshold $\beta_c$?""",
        numbers={"recovery": (0.5, 0.25, 0.4, 0.8), "cutting": (2, 1.5, 3, 4), "back": (3, 2, 5)},
        expected=lambda recovery, cutting, back: (
            (recovery + cutting) / recovery * (recovery + back) / (recovery + back + cutting)
        ),
        mistakes={
            "That compares with no cutting at all. Compare with today's threshold.": (
                lambda recovery, cutting, back: 1 + cutting / recovery
            ),
            "That is what today's cutting already achieves.": (
                lambda recovery, cutting, back: 1 + cutting / (recovery + back)
            ),
            r"That is the ratio of the two $\omega$. The threshold goes with $1 + \omega$.": (
                lambda recovery, cutting, back: (recovery + back) / recovery
            ),
        },
        hints=(
            r"The best that you can hope for is $\psi = 0$.",
            r"Work out $1 + \omega$ for $\psi = 0$ and for $\psi = <<back>>$, and divide.",
        ),
        explanation=r"""
            Even with $\psi = 0$, the effective cutting rate is only $\varphi/\delta$: a link still
            carries infection until it is first cut. Cutting sooner has no such ceiling.""",
        solution="""
            delta, phi, psi = <<recovery>>, <<cutting>>, <<back>>
            answer = (1 + phi / delta) / (1 + phi / (delta + psi))""",
    ),
    Exercise(
        name="growth",
        title="Two equations",
        question=r"""
            Write `growth_rate(eigenvalue, beta, delta, phi, psi)` with NumPy alone, from the pair
            of equations in step 3 of section 3. `eigenvalue` is $\lambda_{\max}$, and every node
            has the same rates.""",
        cases=((4, 0.5, 1.0, 1.0, 2.0), (7, 0.1, 0.5, 3.0, 0.2), (2, 1.5, 2.0, 0.5, 5.0)),
        expected=_growth,
        mistakes={
            "That leaves out the cutting.": lambda top, beta, delta, phi, psi: beta * top - delta,
            "That has the right sign, but it is exact only at the threshold. Find the eigenvalues "
            "of the 2×2 matrix.": lambda top, beta, delta, phi, psi: (
                beta * top / (1 + phi / (delta + psi)) - delta
            ),
            "That is the smaller of the two eigenvalues.": lambda top, beta, delta, phi, psi: (
                beta * top - 2 * delta - phi - psi - _growth(top, beta, delta, phi, psi)
            ),
        },
        hints=(
            "Write the right-hand sides as a 2×2 matrix times the vector $(p, q)$.",
            "The matrix is not symmetric, so use `np.linalg.eigvals(...).real.max()`.",
        ),
        explanation="""
            With equal rates, the matrix of 190 rows has the same leading eigenvalue as this one
            of two.""",
        solution="""
            import numpy as np


            def growth_rate(eigenvalue, beta, delta, phi, psi):
                spread = beta * eigenvalue
                matrix = [[-delta, spread], [psi, spread - delta - phi - psi]]
                return np.linalg.eigvals(matrix).real.max()


            answer = growth_rate""",
    ),
    Exercise(
        name="price",
        title="The price of a target",
        question=r"""
            The health board wants a growth rate of $g = <<target>>$ in the club of section 4, with
            the same `lever`. What is the least budget that achieves it?""",
        numbers={"target": (-0.1, -0.06, -0.08, -0.12, -0.14, -0.16)},
        expected=_price,
        mistakes={
            "That is what equal shares would cost. The best plan is far cheaper.": (
                lambda target: _price(target, "equal")
            ),
            "That is what spending by degree would cost. The best plan is cheaper still.": (
                lambda target: _price(target, "degree")
            ),
        },
        hints=(
            "You can read a rough answer from the explorer of section 5.",
            "`ew.allocate` takes `target=` in place of a budget. Look at the plan's `cost`.",
        ),
        explanation="""
            The cheapest plan for a target and the best plan for a budget lie on the same curve:
            one reads it across, and the other up.""",
        solution="""
            import epiwidgets as ew

            club = ew.LinkCuttingSIS.karate(infection=0.18, recovery=1, cutting=0.5, reconnecting=2)
            lever = ew.Lever(best=1.5, price=1, shape=1, pole=150)
            answer = ew.allocate(club, target=<<target>>, cutting=lever).cost""",
    ),
)
