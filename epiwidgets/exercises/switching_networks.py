"""The exercises of lesson 4."""

import math
from functools import cache
from typing import Any

from scipy.optimize import brentq

from ..control.allocation import allocate
from ..control.levers import Lever
from ..control.plans import rule_of_thumb
from ..models.switching import SwitchingSIS
from ._exercise import Exercise


def _least_growth(budget: float) -> float:
    """Below a budget of 1, the ends of the chain get nothing."""
    return (4 / (budget + 3) if budget >= 1 else math.sqrt(2 / (1 + budget))) - 1


def _club() -> tuple[SwitchingSIS, dict[str, Any]]:
    club = SwitchingSIS.karate(0, 0.05)
    infection = club.threshold()
    vaccine, antidote = Lever(0.8 * infection, 0.5, 0.1), Lever(0.06, 0.5, 0.1)
    return club.replace(infection=infection), {"infection": vaccine, "recovery": antidote}


@cache
def _least_cost(growth: float) -> float:
    club, levers = _club()
    return allocate(club, target=growth, **levers).cost


@cache
def _cost_by_rule(rule: str, growth: float) -> float:
    club, levers = _club()
    return brentq(
        lambda budget: rule_of_thumb(club, rule, budget, **levers).growth_rate - growth,
        0,
        len(club.nodes),
        xtol=1e-3,
    )


_EXERCISES = (
    Exercise(
        name="average",
        title="Very fast switching",
        question=r"""
            Everyone in a team has <<degree>> links. All the links appear together at rate
            <<on>> and vanish together at rate <<off>>, and $\delta = 1$. If both switching rates
            were multiplied by a million, what would the threshold $\beta_c$ be?""",
        numbers={"degree": (4, 3, 5, 6, 8), "on": (0.5, 0.4, 0.25), "off": (2, 1.5, 3)},
        expected=lambda degree, on, off: (on + off) / (on * degree),
        mistakes={
            "That is the slow limit, which the worst layout sets.": (
                lambda degree, on, off: 1 / degree
            ),
            "That uses the share of time for which the links are *absent*.": (
                lambda degree, on, off: (on + off) / (off * degree)
            ),
            "A share of time compares the time on with the *whole* cycle, on and off.": (
                lambda degree, on, off: off / (on * degree)
            ),
        },
        hints=(
            "The links stay for 1/<<off>> on average, and stay away for 1/<<on>>.",
            r"In the averaged network each link counts as its share of time, so $\lambda_{\max}$ "
            "is that share times the degree.",
        ),
        explanation=r"""
            The links are present for the share $<<on>>/(<<on>> + <<off>>)$ of the time. Fast
            switching leaves only the averaged network, whose $\lambda_{\max}$ is <<degree>> times
            that share, and $\beta_c = \delta/\lambda_{\max}$.""",
        solution="""
            share = <<on>> / (<<on>> + <<off>>)
            answer = 1 / (share * <<degree>>)""",
    ),
    Exercise(
        name="two_layouts",
        title="The threshold at any speed",
        question=r"""
            Everyone has <<degree>> links, which appear together at rate <<on>> and vanish
            together at rate <<off>>, with $\delta = 1$. This time nothing is sped up. All nodes
            are alike, so two unknowns are enough: the chance that the links are present and a
            given node is ill, and the chance that they are absent and it is ill. Write down their
            2×2 matrix, and find $\beta_c$.""",
        numbers={"degree": (5, 3, 4, 6, 8), "on": (0.5, 0.4, 0.25), "off": (3, 2, 4)},
        expected=lambda degree, on, off: (1 + on + off) / ((1 + on) * degree),
        mistakes={
            "That is the averaged network's threshold, which holds only for fast switching.": (
                lambda degree, on, off: (on + off) / (on * degree)
            ),
            "That is the threshold when the links are always there.": (
                lambda degree, on, off: 1 / degree
            ),
            "The rates are swapped: the layout with links is *left* at the vanishing rate.": (
                lambda degree, on, off: (1 + on + off) / ((1 + off) * degree)
            ),
            "The cases that outlast a spell without links come back: keep the entries off the "
            "diagonal.": lambda degree, on, off: (1 + off) / degree,
        },
        hints=(
            r"The row for links present is $(<<degree>>\beta - 1 - <<off>>,\ <<on>>)$. Write "
            "the row for links absent in the same way.",
            "At the threshold an eigenvalue is 0, so the determinant is 0.",
        ),
        explanation=r"""
            The rows are $(<<degree>>\beta - 1 - <<off>>,\ <<on>>)$ and
            $(<<off>>,\ -1 - <<on>>)$. Setting the determinant to 0 gives
            $<<degree>>\beta = (1 + <<on>> + <<off>>)/(1 + <<on>>)$. The ones in this fraction are
            $\delta$: slow switching leaves only them, and fast switching drowns them out. These
            are the two limits that you saw in the explorer.""",
        solution="""
            import networkx as nx

            import epiwidgets as ew

            layouts = [nx.complete_graph(<<degree>> + 1), nx.empty_graph(<<degree>> + 1)]
            rates = [[0, <<off>>], [<<on>>, 0]]
            answer = ew.SwitchingSIS(layouts, rates, infection=0, recovery=1).threshold()""",
    ),
    Exercise(
        name="posynomials",
        title="Spot the posynomials",
        question=r"""
            The unknowns $u$ and $v$ are positive. Which of these are posynomials? Answer with a
            list of four truth values, such as `[True, True, True, True]`.

            1. $3u^{-2}\sqrt{v} + 5$
            2. $u - 0.1\,v$
            3. $(u + v)^2/u$
            4. $u/(u + v)$""",
        expected=lambda: [True, False, True, False],
        mistakes={
            "Look at the first again: exponents may be negative, or fractions.": (
                lambda: [False, False, True, False]
            ),
            "Look at the second again: every coefficient must be positive.": (
                lambda: [True, True, True, False]
            ),
            "Multiply out the third.": lambda: [True, False, False, False],
            "Look at the fourth again: you may divide by a monomial, but not by a sum.": (
                lambda: [True, False, True, True]
            ),
        },
        hints=(
            "Try to write each as a sum of terms of the form (positive number) × $u$ to a power "
            "× $v$ to a power.",
        ),
        explanation=r"""
            The first is a sum of two monomials, and the third is $u + 2v + v^2/u$. The second
            has a negative coefficient. The fourth is not constant, yet stays below 1 for all $u$
            and $v$, while a posynomial that is not constant grows without limit somewhere.""",
        solution="answer = [True, False, True, False]",
    ),
    Exercise(
        name="program",
        title="Your own geometric program",
        question=r"""
            Three people form the fixed chain 0–1–2, with $\delta = 1$. Each has the infection
            rate 1, and lowering it to $\beta_i$ costs $1/\beta_i - 1$. Write
            `least_growth(budget)`, which returns the least growth rate $g$ that the budget can
            buy. Use cvxpy as in the two-person example, not `ew.allocate`.""",
        cases=((0.2,), (3.0,), (9.0,)),
        expected=_least_growth,
        mistakes={
            r"That is $\lambda_{\max}(BA)$: subtract $\delta$.": (
                lambda budget: _least_growth(budget) + 1
            ),
            "With a small budget, your program pays for the middle person by *raising* the others' "
            "rates. Add the limit `beta <= 1`.": lambda budget: 4 / (budget + 3) - 1,
            "That is what equal shares reach. Give each person an unknown rate of their own.": (
                lambda budget: math.sqrt(2) / (1 + budget / 3) - 1
            ),
            "That would be right for a triangle, but 0 and 2 are not linked.": (
                lambda budget: 2 / (1 + budget / 3) - 1
            ),
        },
        hints=(
            "There is one constraint for each row of $BA$. That of person 1 is "
            "`beta[1] * (v[0] + v[2]) <= bound * v[1]`.",
            "A posynomial cannot hold the three −1s of the costs, so move them across: "
            "`cp.sum(beta**-1) <= budget + 3`.",
        ),
        explanation=r"""
            You can check the solver by hand. The two ends are alike, so
            $\lambda_{\max}^2 = 2\beta_0\beta_1$, and the budget fixes the sum
            $2/\beta_0 + 1/\beta_1$. The product of two numbers with a fixed sum is largest when
            they are equal, so the best plan has $\beta_1 = \beta_0/2$, and
            $\lambda_{\max} = 4/(\text{budget} + 3)$. Below a budget of 1 that would need
            $\beta_0 > 1$, and all the money goes to the middle.""",
        solution="""
            import cvxpy as cp


            def least_growth(budget):
                beta, v = cp.Variable(3, pos=True), cp.Variable(3, pos=True)
                bound = cp.Variable(pos=True)
                constraints = [
                    beta[0] * v[1] <= bound * v[0],
                    beta[1] * (v[0] + v[2]) <= bound * v[1],
                    beta[2] * v[1] <= bound * v[2],
                    cp.sum(beta**-1) <= budget + 3,
                    beta <= 1,
                ]
                cp.Problem(cp.Minimize(bound), constraints).solve(gp=True)
                return bound.value - 1


            answer = least_growth""",
    ),
    Exercise(
        name="saving",
        title="What the optimizer saves",
        question=r"""
            The club's doctor wants a growth rate of $<<growth>>$, with the `club` and the
            `levers` of section 7. How many more units of budget does that take with equal shares
            than with the best plan?""",
        numbers={"growth": (-0.01, -0.008, -0.009, -0.011, -0.012, -0.013, -0.014)},
        expected=lambda growth: _cost_by_rule("equal", growth) - _least_cost(growth),
        tolerance=0.02,
        mistakes={
            "That is the cost of the best plan. Now find the cost with equal shares.": _least_cost,
            "That is the cost with equal shares. Subtract the cost of the best plan.": (
                lambda growth: _cost_by_rule("equal", growth)
            ),
            "That is the ratio of the two costs. Give their difference.": (
                lambda growth: _cost_by_rule("equal", growth) / _least_cost(growth)
            ),
            "That compares the best plan with shares by degree.": (
                lambda growth: _cost_by_rule("degree", growth) - _least_cost(growth)
            ),
        },
        hints=(
            "`ew.allocate(club, target=..., **levers).cost` is the least cost.",
            "`ew.rule_of_thumb` takes only a budget. Try budgets until its growth rate is right, "
            "or let `scipy.optimize.brentq` do the trying.",
        ),
        explanation="""
            Equal shares need several times the money, because most of it goes to members who
            add little to the leading eigenvalue.""",
        solution="""
            from scipy.optimize import brentq

            import epiwidgets as ew

            club = ew.SwitchingSIS.karate(infection=0, recovery=0.05)
            club = club.replace(infection=club.threshold())
            levers = {
                "infection": ew.Lever(best=0.8 * club.infection, price=0.5, shape=0.1),
                "recovery": ew.Lever(best=0.06, price=0.5, shape=0.1, pole=0.12),
            }
            target = <<growth>>


            def shortfall(budget):
                return ew.rule_of_thumb(club, "equal", budget, **levers).growth_rate - target


            answer = brentq(shortfall, 0, 34) - ew.allocate(club, target=target, **levers).cost""",
    ),
)
