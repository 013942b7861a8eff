"""The exercises of lesson 7."""

import math
from itertools import product
from typing import Any

import numpy as np

from .._checks import Floats
from ..models.distancing import Distancing
from ..models.distancing._exact_chain import transition_matrix
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step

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

_ACTIVITY = np.array([0.9, 0.5, 0.2])
_ADAPTATION, _ACCEPTANCE = np.array([0.3, 0.8, 0.6]), np.array([0.7, 0.1, 0.4])
_STATES = np.array(list(product([0, 1], repeat=3)))
_ROWS = _STATES @ [1, 2, 4]  # where the package's chain has each of the student's states


def _chain_step(title: str, chi: Floats, pi: Floats, beta: float, advice: str) -> Step:
    three = Distancing(_ACTIVITY, 1, beta, 0.3, chi, pi)
    return Step(
        title,
        lambda chain: chain(_ACTIVITY, chi, pi, beta, 0.3),
        lambda: transition_matrix(three)[np.ix_(_ROWS, _ROWS)],
        tolerance=0.001,
        margin=1e-9,
        advice=advice,
    )


def _draw_prevalence(ax: Any, chain: Any) -> None:
    three = Distancing(_ACTIVITY, 1, 0.8, 0.3, _ADAPTATION, _ACCEPTANCE)
    runs = three.simulate(15, 10_000, 1.0, seed=1)
    table = np.asarray(chain(_ACTIVITY, _ADAPTATION, _ACCEPTANCE, 0.8, 0.3))
    theirs = [np.linalg.matrix_power(table, t)[-1] @ _STATES.mean(axis=1) for t in range(16)]
    ax.plot(runs.time, runs.mean, label="epiwidgets, 10,000 runs")
    ax.plot(theirs, "o", label="your chain")
    ax.set(xlabel="step t", ylabel="fraction infected x", title="Three people, all ill at first")


_CHAIN = Build(
    name="chain",
    title="Build the exact chain",
    question="""
        Finish `exact_chain`, for three people and $m = 1$. Entry `Q[s, t]` is the chance of moving
        from state `s` to state `t` in one step. The arrays `a`, `chi` and `pi` hold a value for
        each person. The scaffold goes through all 27 ways in which the calls can fall. Work from
        the rules of section 1, and not from the argument that you are about to test.""",
    scaffold="""
        from itertools import permutations, product


        def exact_chain(a, chi, pi, beta, delta):
            states = list(product([0, 1], repeat=3))  # (0, 1, 0): only person 1 is ill
            Q = np.zeros((8, 8))
            for s, ill in enumerate(states):
                call = np.zeros((3, 3))
                for i, j in permutations(range(3), 2):
                    goes_out = ...  # the chance that i goes out
                    let_in = ...  # the chance that the door opens, if i calls on j
                    call[i, j] = goes_out / 2 * let_in
                np.fill_diagonal(call, 1 - call.sum(axis=1))  # call[i, i]: i visits nobody
                for host in product(range(3), repeat=3):  # each i visits host[i]
                    chance = np.prod(call[range(3), host])
                    p = np.zeros(3)  # each person's chance of being ill after these visits
                    for i in range(3):
                        sick_met = sum(ill[j] for j in range(3) if host[i] == j or host[j] == i)
                        p[i] = ...
                    for t, after in enumerate(states):
                        Q[s, t] += chance * ...  # the chance of `after`, given p
            return Q""",
    steps=[
        _chain_step(
            "Recovery alone",
            np.ones(3),
            np.ones(3),
            0,
            "Given the visits, the three fates are independent. Every row must add up to 1.",
        ),
        _chain_step(
            "Infection, without distancing",
            np.ones(3),
            np.ones(3),
            0.8,
            "Here everyone goes out with chance `a[i]`, and is let in. A healthy person stays "
            "healthy only by escaping every sick person whom they meet.",
        ),
        _chain_step(
            "Staying home", _ADAPTATION, np.ones(3), 0.8, "Check whose outings change, and when."
        ),
        _chain_step(
            "Refusing visits", _ADAPTATION, _ACCEPTANCE, 0.8, "Check who decides, and when."
        ),
    ],
    mistakes={
        "`delta` is the chance of recovering, and `p` is the chance of being ill.": (
            "1 - delta if",
            "delta if",
        ),
        "Those who are healthy in `after` count too, each with the chance `1 - p[i]`.": (
            "p, 1 - p",
            "p, 1",
        ),
        "Adding up the risks gives only a bound. Work out the chance of escaping them all.": (
            "1 - (1 - beta) ** sick_met",
            "beta * sick_met",
        ),
        "Meeting two sick people is riskier than meeting one.": (
            "1 - (1 - beta) ** sick_met",
            "beta * (sick_met > 0)",
        ),
        "Only the sick stay home.": ("(chi[i] if ill[i] else 1)", "chi[i]"),
        "Only the sick refuse visits.": ("pi[j] if ill[j] else 1", "pi[j]"),
        "It is the host who opens the door, or does not.": ("pi[j] if ill[j]", "pi[i] if ill[i]"),
        "The right person is ill, but whose acceptance counts?": ("pi[j]", "pi[i]"),
    },
    hints=[
        "`x if ill[i] else y` gives one value for the sick, and another for the healthy. Three of "
        "the four gaps need such a choice.",
        "`np.where(after, x, y)` takes from `x` for those who are ill in `after`, and from `y` for "
        "the others. `np.prod` multiplies the entries.",
    ],
    explanation="""
        Nothing was approximated. The decay factor is the leading eigenvalue of `Q[1:, 1:]`, which
        leaves out the state in which nobody is ill. `.exact_decay()` finds it for up to 10
        people, and any $m$.""",
    solution="""
        from itertools import permutations, product

        import numpy as np


        def exact_chain(a, chi, pi, beta, delta):
            states = list(product([0, 1], repeat=3))
            Q = np.zeros((8, 8))
            for s, ill in enumerate(states):
                call = np.zeros((3, 3))
                for i, j in permutations(range(3), 2):
                    goes_out = a[i] * (chi[i] if ill[i] else 1)
                    let_in = pi[j] if ill[j] else 1
                    call[i, j] = goes_out / 2 * let_in
                np.fill_diagonal(call, 1 - call.sum(axis=1))
                for host in product(range(3), repeat=3):
                    chance = np.prod(call[range(3), host])
                    p = np.zeros(3)
                    for i in range(3):
                        sick_met = sum(ill[j] for j in range(3) if host[i] == j or host[j] == i)
                        p[i] = 1 - delta if ill[i] else 1 - (1 - beta) ** sick_met
                    for t, after in enumerate(states):
                        Q[s, t] += chance * np.prod(np.where(after, p, 1 - p))
            return Q


        answer = exact_chain""",
    draw=_draw_prevalence,
)

_EDITION_2 = (
    corrected(
        "steps",
        hints=("How many cases are left after one step? After two? After $t$?",),
    ),
    _CHAIN,
    "link",
    corrected(
        "home",
        hints=(
            "Write out the relaxed matrix when all nodes are alike. What is its determinant?",
            "The two eigenvalues multiply to the determinant, and add up to the trace.",
        ),
    ),
)
