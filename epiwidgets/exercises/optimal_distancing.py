"""The exercises of lesson 7."""

import math

import numpy as np

from .._checks import Floats
from ..models.distancing import Distancing
from ._exercise import Exercise

_POPULATIONS = (
    (np.array([1, 0.05, 0.05, 0.05]), np.ones(4), np.array([0.01, 1, 1, 1])),
    (np.array([0.9, 0.5, 0.2]), np.array([0.3, 0.8, 1]), np.array([1, 0.4, 0.2])),
    (np.array([0.1, 0.2, 0.6, 0.8]), np.array([1, 0.9, 0.5, 0.2]), np.array([0.9, 1, 0.3, 0.1])),
)


def _relaxed_matrix(a: Floats, chi: Floats, pi: Floats) -> Floats:
    return Distancing(a, 1, 1, 1, chi, pi).bound_matrix("relaxed")


def _either(first: float, second: float) -> float:
    return 1 - (1 - first) * (1 - second)


def _node_cost(level: float, lowest: float, shape: float) -> float:
    return (1 - lowest) * (level**-shape - 1) / (lowest**-shape - 1)


_EXERCISES = (
    Exercise(
        name="steps",
        title="How long will it take?",
        question=r"""
            The expected number of cases is 200 now, and falls by the factor $\alpha = <<factor>>$
            at each step. After how many steps is it down to <<left>>? Do not round.""",
        numbers={"factor": (0.8, 0.6, 0.65, 0.7, 0.75, 0.85), "left": (2, 1, 4, 5, 10)},
        expected=lambda factor, left: math.log(left / 200, factor),
        tolerance=0.005,
        mistakes={
            r"The growth rate is $g = \ln\alpha$. It is close to $\alpha - 1$ only when $\alpha$ "
            "is close to 1.": lambda factor, left: math.log(left / 200) / (factor - 1),
            r"$\alpha$ is the share that *remains* after a step, not the share that goes.": (
                lambda factor, left: math.log(left / 200, 1 - factor)
            ),
            r"$\alpha$ is a factor, not a rate: take its logarithm.": (
                lambda factor, left: math.log(200 / left) / factor
            ),
        },
        hints=(
            r"After $t$ steps there are $200\,\alpha^t$ cases.",
            r"Take logarithms on both sides of $200\,\alpha^t = <<left>>$.",
        ),
        explanation=r"""
            $200\,\alpha^t = <<left>>$ gives $t = \ln(<<left>>/200) / \ln\alpha$. The denominator
            is the growth rate $g$.""",
        solution="""
            import math

            answer = math.log(<<left>> / 200) / math.log(<<factor>>)""",
    ),
    Exercise(
        name="link",
        title="Whose door is it?",
        question=r"""
            There are 5 people, and $m = 2$. Ida is healthy, with activity <<ida>>, adaptation 0.9
            and acceptance 0.1. Jo is infected, with activity 0.4, adaptation 0.5 and acceptance
            <<jo>>. What is the chance that they are linked in this step?""",
        numbers={"ida": (0.8, 0.6, 0.7, 0.9, 1.0), "jo": (0.7, 0.5, 0.6, 0.8, 0.9)},
        expected=lambda ida, jo: Distancing(
            [ida, 0.4, 0, 0, 0], 2, 1, 1, [0.9, 0.5, 1, 1, 1], [0.1, jo, 1, 1, 1]
        ).link_chances()[0, 1],
        mistakes={
            "That is the printed step. Ida is healthy, so her own acceptance plays no part.": (
                lambda ida, jo: _either(0.5 * ida * 0.1, 0.1)
            ),
            "That is the relaxed value: it counts twice the steps in which each calls on the "
            "other.": lambda ida, jo: 0.5 * ida * jo + 0.1,
            "That is Ida calling on Jo. Jo may also call on Ida.": lambda ida, jo: 0.5 * ida * jo,
            "Nobody calls on themselves, so an active node picks among $n - 1$ others.": (
                lambda ida, jo: _either(0.4 * ida * jo, 0.08)
            ),
        },
        hints=(
            r"$\bar m = 2/4$. Find the chance that Ida calls and is let in, and then the chance "
            "that Jo calls.",
            "Only the infected change their behavior. The link is missing if both calls fail.",
        ),
        explanation=r"""
            Ida calls on Jo and is let in with chance $\bar m \times <<ida>> \times <<jo>>$. Jo
            calls on Ida with chance $\bar m \times 0.5 \times 0.4$, and Ida, who is healthy,
            always opens. The two are independent.""",
        solution="""
            ida_calls = 0.5 * <<ida>> * <<jo>>
            jo_calls = 0.5 * 0.5 * 0.4
            answer = 1 - (1 - ida_calls) * (1 - jo_calls)""",
    ),
    Exercise(
        name="home",
        title="Is staying home enough?",
        question=r"""
            In a very large town everyone has activity 0.1 and acceptance $\pi = <<acceptance>>$.
            Also $m = 4$, $\beta = 0.5$ and $\delta = <<recovery>>$. What common adaptation $\chi$
            brings the relaxed bound down to exactly 1? Take $\bar m n = m$.""",
        numbers={"acceptance": (0.6, 0.5, 0.55, 0.65, 0.7), "recovery": (0.18, 0.16, 0.22, 0.24)},
        expected=lambda acceptance, recovery: recovery / 0.2 - acceptance,
        mistakes={
            "That forgets the visitors: the sick who stay home are still called on.": (
                lambda acceptance, recovery: recovery / 0.2
            ),
            "The two habits close different routes, so they add. They do not multiply.": (
                lambda acceptance, recovery: recovery / 0.4 / acceptance
            ),
        },
        hints=(
            r"With equal values the relaxed matrix has determinant 0, so $\kappa$ is its trace.",
            r"Solve $1 - \delta + \beta m a(\chi + \pi) = 1$ for $\chi$.",
        ),
        explanation=r"""
            The matrix has rows $(\chi a, \chi a^2)$ and $(\pi, \pi a)$, so
            $\kappa = a(\chi + \pi)$, and the bound is 1 at $\chi = \delta/(\beta m a) - \pi$.
            If $\pi$ were above $\delta/(\beta m a)$, no amount of staying home would do.""",
        solution="answer = <<recovery>> / (0.5 * 4 * 0.1) - <<acceptance>>",
    ),
    Exercise(
        name="kappa",
        title="Mend the theorem",
        question=r"""
            Write `relaxed_kappa(a, chi, pi)`, the leading eigenvalue $\kappa$ of the relaxed
            matrix, with NumPy alone. Each argument is an array with a value for each node.""",
        cases=_POPULATIONS,
        expected=lambda a, chi, pi: Distancing(a, 1, 1, 1, chi, pi).kappa("relaxed"),
        mistakes={
            r"That is the printed theorem, with $\langle\chi\pi a^2\rangle$. The mended one has "
            r"$\langle\chi a^2\rangle$ in one corner and $\langle\pi\rangle$ in the other.": (
                lambda a, chi, pi: np.linalg.eigvals(
                    [[np.mean(chi * a), np.mean(chi * pi * a * a)], [1, np.mean(pi * a)]]
                ).max()
            ),
            "The matrix is not symmetric: use `eigvals`, not `eigvalsh`.": (
                lambda a, chi, pi: np.linalg.eigvalsh(_relaxed_matrix(a, chi, pi)).max()
            ),
            "That is the trace, which is the sum of both eigenvalues.": (
                lambda a, chi, pi: np.trace(_relaxed_matrix(a, chi, pi))
            ),
            "The entries are means over the nodes, not sums.": (
                lambda a, chi, pi: len(a) * np.linalg.eigvals(_relaxed_matrix(a, chi, pi)).max()
            ),
        },
        hints=(
            r"$\langle\chi a^2\rangle$ is `np.mean(chi * a**2)`.",
            "Build the 2×2 matrix, and take the largest of `np.linalg.eigvals(matrix)`.",
        ),
        explanation="""
            Four means are all that the bound needs, whatever the number of nodes. No entry is
            negative, so both eigenvalues are real.""",
        solution="""
            import numpy as np


            def relaxed_kappa(a, chi, pi):
                matrix = [[np.mean(chi * a), np.mean(chi * a**2)], [np.mean(pi), np.mean(pi * a)]]
                return np.linalg.eigvals(matrix).max()


            answer = relaxed_kappa""",
    ),
    Exercise(
        name="bill",
        title="The bill",
        question=r"""
            Of 250 nodes, the <<paid>> most active are paid to lower their adaptation from 1 to
            <<level>>. The lowest possible adaptation is 0.5, and the cost curve has shape
            $s = 2$. What does this cost in all?""",
        numbers={"paid": (40, 20, 30, 50, 60), "level": (0.7, 0.6, 0.65, 0.75, 0.8)},
        expected=lambda paid, level: paid * _node_cost(level, 0.5, 2),
        mistakes={
            "That is the cost for one node.": lambda paid, level: _node_cost(level, 0.5, 2),
            "That is a straight line. On this curve the first steps are cheaper.": (
                lambda paid, level: paid * (1 - level)
            ),
            r"Going all the way costs $1 - \chi_{\min}$, not 1.": (
                lambda paid, level: 2 * paid * _node_cost(level, 0.5, 2)
            ),
        },
        hints=(
            r"Use the cost curve of section 6, with $\chi_{\min} = 0.5$.",
            "`ew.Lever(best=0.5, price=0.5, shape=2)` has a method `cost(value, start)`.",
        ),
        explanation=r"""
            One node costs $0.5\,(<<level>>^{-2} - 1)/(0.5^{-2} - 1)$. The price does not depend
            on a node's activity, but the benefit does, which is why the money goes to the most
            active.""",
        solution="""
            import epiwidgets as ew

            lever = ew.Lever(best=0.5, price=0.5, shape=2)
            answer = <<paid>> * lever.cost(<<level>>, start=1)""",
    ),
)
