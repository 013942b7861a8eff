"""The exercises of lesson 4."""

import math
from functools import cache
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import brentq

from ..control.allocation import allocate
from ..control.levers import Lever
from ..control.plans import rule_of_thumb
from ..models.static import Static
from ..models.switching import Switching
from ._build import Build
from ._exercise import Exercise
from ._step import Step


def _least_growth(budget: float) -> float:
    """Below a budget of 1, the ends of the chain get nothing."""
    return (4 / (budget + 3) if budget >= 1 else math.sqrt(2 / (1 + budget))) - 1


def _club() -> tuple[Switching, dict[str, Any]]:
    club = Switching.karate(0, 0.05)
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
            answer = ew.Switching(layouts, rates, infection=0, recovery=1).threshold()""",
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

            club = ew.Switching.karate(infection=0, recovery=0.05)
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

_PATH = np.array([[0.0, 1, 0], [1, 0, 1], [0, 1, 0]])
_ONE_LINK = np.array([[0.0, 0, 1], [0, 0, 0], [1, 0, 0]])
_INFECTION, _RECOVERY = np.array([0.5, 1.5, 2.5]), np.array([1.0, 2.0, 0.4])
_VACCINE = Lever(0.025, 1, 0.1)


def _busy_club() -> Switching:
    club = Switching.karate(0.5, 0.05)
    return club.replace(rates=10 * club.rates)


def _matrix_step(title: str, layouts: Any, rates: Any, advice: str, disease: float = 1) -> Step:
    given = layouts, np.array(rates, float), disease * _INFECTION, disease * _RECOVERY
    return Step(
        title, lambda build: build(*given), lambda: Switching(*given).matrix(), advice=advice
    )


def _draw_growth(ax: Any, build: Any) -> None:
    club, speeds = Switching.karate(0.3, 1), np.geomspace(0.01, 100, 33)
    layouts = [nx.to_numpy_array(graph, weight=None) for graph in club.graphs]
    ours = [club.replace(rates=speed * club.rates).growth_rate() for speed in speeds]
    matrices = [build(layouts, s * club.rates, np.full(34, 0.3), np.ones(34)) for s in speeds[::4]]
    ax.semilogx(speeds, ours, label="epiwidgets")
    ax.plot(speeds[::4], [np.linalg.eigvals(M).real.max() for M in matrices], "o", label="yours")
    ax.set(xlabel="switching speed", ylabel="growth rate g", title="The club, at β = 0.3 and δ = 1")


_MATRIX = Build(
    name="matrix",
    title="Build the block matrix",
    question=r"""
        Finish `block_matrix`, which returns $M$ for any number of layouts. `layouts` is a list of
        adjacency matrices, and `rates[h, k]` is the rate of switching *from* layout `h` *to* layout
        `k`, with zeros on its diagonal. `infection` and `recovery` hold a rate for each node.""",
    scaffold="""
        def block_matrix(layouts, rates, infection, recovery):
            B, D, identity = np.diag(infection), np.diag(recovery), np.eye(len(infection))
            rows = []
            for k, A in enumerate(layouts):  # the rows that say how p_k changes
                row = []
                for h in range(len(layouts)):  # the block that multiplies p_h
                    if h == k:
                        leaving = ...  # the total rate of switching out of layout k
                        row.append(...)
                    else:
                        row.append(...)
                rows.append(row)
            return np.block(rows)""",
    steps=[
        _matrix_step(
            "One layout, and no switching",
            [_PATH],
            [[0]],
            "With one layout, only infection and recovery are left.",
        ),
        _matrix_step(
            "Two layouts, and no disease",
            [_PATH, _ONE_LINK],
            [[0, 3], [0.7, 0]],
            "Switching only moves cases about, so here every column must add up to 0.",
            disease=0,
        ),
        _matrix_step(
            "Three layouts, with everything",
            [_PATH, _ONE_LINK, np.zeros((3, 3))],
            [[0, 3, 1], [0.7, 0, 2], [0.4, 1.6, 0]],
            "Each layout has its own links, and can now be left in two ways.",
        ),
    ],
    mistakes={
        "`*` multiplies entry by entry. The product of two matrices is `@`.": ("B @ A", "B * A"),
        r"Row $i$ takes the rate $\beta_i$ of the node that *catches* the disease, so $B$ stands "
        "on the left.": ("B @ A", "A @ B"),
        "Recovery is missing.": (" - D", ""),
        "These rows gain the cases that switch *into* layout `k`: check the order of your "
        "subscripts.": ("rates[h, k]", "rates[k, h]"),
        "You added up the rates *into* layout `k`. Those out of it are in its row.": (
            "rates[k].sum()",
            "rates[:, k].sum()",
        ),
        "The cases that switch to another layout must also leave this one.": (
            " - leaving * identity",
            "",
        ),
        "Switching out takes each node's cases from that node alone: multiply by `identity`.": (
            "leaving * identity",
            "leaving",
        ),
        "Every diagonal block has the links of the first layout. Use each layout's own.": (
            "B @ A",
            "B @ layouts[0]",
        ),
    },
    hints=[
        "Each of the three terms of the inequality goes into the block of the vector that it "
        "multiplies. Which two of them multiply the layout's own vector?",
        "Every block has a row and a column for each node. A switch changes the layout, but not "
        "who is ill: which matrix leaves a vector as it is?",
    ],
    explanation=r"""
        The diagonal blocks are lesson 0's matrices, less what switches out. The other blocks hand
        those cases to the next layout. Your matrix is the club's `.matrix()`, and its leading
        eigenvalue is `.growth_rate()`.""",
    solution="""
        import numpy as np


        def block_matrix(layouts, rates, infection, recovery):
            B, D, identity = np.diag(infection), np.diag(recovery), np.eye(len(infection))
            rows = []
            for k, A in enumerate(layouts):
                row = []
                for h in range(len(layouts)):
                    if h == k:
                        leaving = rates[k].sum()
                        row.append(B @ A - D - leaving * identity)
                    else:
                        row.append(rates[h, k] * identity)
                rows.append(row)
            return np.block(rows)


        answer = block_matrix""",
    draw=_draw_growth,
)


def _program_step(title: str, graph: nx.Graph, budget: float, advice: str) -> Step:
    # The cost is strictly convex in the logarithms, so only one plan is best.
    return Step(
        title,
        lambda solve: solve(nx.to_numpy_array(graph), budget),
        lambda: np.broadcast_to(
            allocate(Static(graph, 0.5, 1), budget, infection=_VACCINE).model.infection,
            len(graph),
        ),
        tolerance=0.03,
        advice=advice,
        x=[f"node {node}" for node in graph],
        ylabel="infection rate β",
    )


def _draw_illness(ax: Any, solve: Any) -> None:
    club = _busy_club()
    for label, model, look in (
        ("ew.allocate", allocate(club, 6, infection=_VACCINE).model, {}),
        ("yours", club.replace(infection=solve(nx.to_numpy_array(club.graph, weight=None), 6)), {}),
        ("equal shares", rule_of_thumb(club, "equal", 6, infection=_VACCINE).model, {"ls": "--"}),
        ("no plan", club, {"ls": ":", "color": "gray"}),
    ):
        runs = model.simulate(300, 400, 1.0, seed=1)
        ax.plot(runs.time, runs.mean, label=label, **look)
    ax.set(xlabel="time t", ylabel="fraction infected x", title="Six doses on the switching club")


_PROGRAM = Build(
    name="program",
    title="Build the geometric program",
    question=r"""
        Finish `best_rates`, which returns the infection rates that make $\lambda_{\max}(BA)$ least,
        on a fixed network in which everyone has a link. The vaccine is the club's: node $i$ costs
        $c\,(\beta_i^{-s} - 0.5^{-s})$ doses, and its rate must lie between 0.025 and 0.5. Use
        cvxpy, not `ew.allocate`. Once it passes, your program vaccinates the club.""",
    scaffold="""
        import cvxpy as cp
        import numpy as np


        def best_rates(A, budget):
            n, untreated, lowest, s = len(A), 0.5, 0.025, 0.1
            c = 1 / (lowest**-s - untreated**-s)  # so that a full dose costs 1
            beta, v = cp.Variable(n, pos=True), cp.Variable(n, pos=True)
            bound = cp.Variable(pos=True)  # λ
            constraints = []
            for i in range(n):
                friends = np.flatnonzero(A[i])  # a posynomial has no terms that are 0
                constraints.append(...)  # row i of BAv ≤ λv
            constraints.append(...)  # the budget
            constraints += [..., ...]  # the limits on beta
            for each in constraints:
                assert each.is_dgp(), "not posynomial <= monomial. A minus sign, or a term of 0?"
            cp.Problem(cp.Minimize(bound), constraints).solve(gp=True)
            assert beta.value is not None, "no plan fits. Check the rows, budget and limits."
            return beta.value""",
    steps=[
        _program_step(
            "Two people, and one dose",
            nx.path_graph(2),
            1,
            "The two are alike, and should get half a dose each: check the budget.",
        ),
        _program_step(
            "A chain, and little money",
            nx.path_graph(4),
            0.5,
            "The ends should get nothing. Check the upper limit, and each row's sum over friends.",
        ),
        _program_step(
            "A lopsided network, and plenty of money",
            nx.Graph([(0, 1), (0, 2), (0, 3), (0, 4), (1, 2), (4, 5)]),
            4,
            "The hub should get a full dose, and no more.",
        ),
    ],
    mistakes={
        "Your program pays for some by *raising* the rates of others. Add the upper limit.": (
            ", beta <= untreated",
            "",
        ),
        "Someone gets more than a full dose. Add the lower limit.": ("beta >= lowest, ", ""),
        r"Without $v$, you minimize the largest row sum, which only bounds $\lambda_{\max}$.": (
            "cp.sum(v[friends]) <= bound * v[i]",
            "len(friends) <= bound",
        ),
        "Row `i` adds up `v` over the friends of `i`, not over everyone.": ("v[friends]", "v"),
        "The budget counts doses, so the costs need their factor `c`, on both sides.": (
            "c * cp.sum(beta**-s) <= budget + c * n",
            "cp.sum(beta**-s) <= budget + n",
        ),
        "That gives each node the whole budget. Add up their costs.": (
            "c * cp.sum(beta**-s) <= budget + c * n",
            "c * beta**-s <= budget + c",
        ),
    },
    hints=[
        "`v[friends]` picks out entries, `cp.sum` adds them up, and `beta**-s` raises each entry "
        "to a power. Write each constraint as posynomial `<=` monomial.",
        "A posynomial has no minus sign, but each of the $n$ costs subtracts a constant. Where can "
        "those constants go?",
        "If no plan meets your constraints, try the one that spends nothing. Which does it break?",
    ],
    explanation="""
        Your program saw only the club's 78 links, and nothing of the switching, yet here its plan
        does about as well as that of `ew.allocate`. The two clusters meet equally often, so the
        links alone tell it who matters.""",
    solution="""
        import cvxpy as cp
        import numpy as np


        def best_rates(A, budget):
            n, untreated, lowest, s = len(A), 0.5, 0.025, 0.1
            c = 1 / (lowest**-s - untreated**-s)
            beta, v = cp.Variable(n, pos=True), cp.Variable(n, pos=True)
            bound = cp.Variable(pos=True)
            constraints = []
            for i in range(n):
                friends = np.flatnonzero(A[i])
                constraints.append(beta[i] * cp.sum(v[friends]) <= bound * v[i])
            constraints.append(c * cp.sum(beta**-s) <= budget + c * n * untreated**-s)
            constraints += [beta >= lowest, beta <= untreated]
            cp.Problem(cp.Minimize(bound), constraints).solve(gp=True)
            return beta.value


        answer = best_rates""",
    draw=_draw_illness,
)


@cache
def _doses_to_match(rule: str, doses: float) -> float:
    club = _busy_club()
    growth = allocate(club, doses, infection=_VACCINE).growth_rate
    return brentq(
        lambda budget: rule_of_thumb(club, rule, budget, infection=_VACCINE).growth_rate - growth,
        0,
        len(club.nodes),
        xtol=1e-3,
    )


_SAVING = Exercise(
    name="saving",
    title="What the optimizer saves",
    question="""
        Take the `club` and the `vaccine` of section 4. How many doses do equal shares need to reach
        the growth rate that the best plan reaches with <<doses>>? Give one decimal.""",
    numbers={"doses": (6, 3, 4, 5, 7, 8)},
    expected=lambda doses: _doses_to_match("equal", doses),
    tolerance=0.02,
    mistakes={
        "That is the number of *extra* doses. Give the total that equal shares need.": (
            lambda doses: _doses_to_match("equal", doses) - doses
        ),
        "That is the ratio of the two budgets. Give the number of doses.": (
            lambda doses: _doses_to_match("equal", doses) / doses
        ),
        "That is what shares by degree need.": lambda doses: _doses_to_match("degree", doses),
    },
    hints=(
        "Every plan has a `.growth_rate`. Which one do you have to match?",
        "`ew.rule_of_thumb` takes only a budget. Try budgets until its growth rate is right, "
        "or let `scipy.optimize.brentq` do the trying.",
    ),
    explanation="""
        Equal shares need at least twice the vaccine, because most of it goes to members who add
        little to the leading eigenvalue.""",
    solution="""
        from scipy.optimize import brentq

        import epiwidgets as ew

        club = ew.Switching.karate(infection=0.5, recovery=0.05)
        club = club.replace(rates=10 * club.rates)
        vaccine = ew.Lever(best=0.025, price=1, shape=0.1)
        target = ew.allocate(club, budget=<<doses>>, infection=vaccine).growth_rate


        def shortfall(budget):
            return ew.rule_of_thumb(club, "equal", budget, infection=vaccine).growth_rate - target


        answer = brentq(shortfall, 0, 34)""",
)

_EDITION_2 = (_MATRIX, "average", "posynomials", _PROGRAM, _SAVING)
