"""The exercises of lesson 6."""

from collections.abc import Callable
from functools import cache
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import brentq

from .._pictures import SIMULATION, THEORY
from ..control.allocation import allocate
from ..control.levers import Lever
from ..control.plans import rule_of_thumb
from ..models.link_cutting import LinkCutting
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step

_LEVER = Lever(best=1.5, price=1, shape=1, pole=150)
_GROWTH_CASES = (4, 0.5, 1.0, 1.0, 2.0), (7, 0.1, 0.5, 3.0, 0.2), (2, 1.5, 2.0, 0.5, 5.0)


def _growth(eigenvalue: int, beta: float, delta: float, phi: float, psi: float) -> float:
    return LinkCutting(nx.complete_graph(eigenvalue + 1), beta, delta, phi, psi).growth_rate()


@cache
def _price(target: float, rule: str = "") -> float:
    club = LinkCutting.karate(0.18, 1, 0.5, 2)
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
        cases=_GROWTH_CASES,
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
            With equal rates, the whole matrix, with rows for all nodes and links, has the same
            leading eigenvalue as this one of two rows.""",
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

            club = ew.LinkCutting.karate(infection=0.18, recovery=1, cutting=0.5, reconnecting=2)
            lever = ew.Lever(best=1.5, price=1, shape=1, pole=150)
            answer = ew.allocate(club, target=<<target>>, cutting=lever).cost""",
    ),
)

_CUTTINGS = (0.0, 1.0, 2.5, 6.0)
_KITE = nx.lollipop_graph(4, 3)  # its eigenvalue is neither its largest nor its mean degree
_PATH = nx.path_graph(3)  # `eigvals` lists its smallest eigenvalue first


def _line(graph: nx.Graph, recovery: float, back: float, cuttings: Any) -> np.ndarray:
    return np.array([LinkCutting(graph, 1, recovery, each, back).threshold() for each in cuttings])


def _trial(
    title: str,
    cuttings: tuple[float, ...],
    multiple: float | None,
    advice: str,
    graph: nx.Graph = _KITE,
) -> Step:
    """The theory; or with a `multiple`, a noiseless level that passes 1 so far along the line."""
    recovery, back = 0.5, 1.5

    def measure(threshold_line: Callable[..., Any]) -> Any:
        crossing = dict(zip(cuttings, expected(), strict=True))
        theory, experiment = threshold_line(
            nx.to_numpy_array(graph),
            recovery,
            back,
            list(cuttings),
            lambda infection, cutting: (infection / crossing[cutting]) ** 2,
        )
        return experiment if multiple else theory

    def expected() -> np.ndarray:
        return (multiple or 1) * _line(graph, recovery, back, cuttings)

    return Step(
        title,
        measure,
        expected,
        advice=advice,
        x=cuttings,
        xlabel="cutting rate φ",
        ylabel="threshold",
    )


def _on_the_club(ax: Any, threshold_line: Callable[..., Any]) -> None:
    club, cuttings = LinkCutting.karate(1, 1, 0, 2), [0.0, 1.5, 3.0, 4.5, 6.0]

    def level(infection: float, cutting: float) -> float:
        return club.replace(infection=infection, cutting=cutting).metastable_level(1000, seed=1)

    adjacency = nx.to_numpy_array(club.graph, weight=None)
    theory, experiment = threshold_line(adjacency, 1.0, 2.0, cuttings, level)
    ax.plot(cuttings, _line(club.graph, 1, 2, cuttings), color=THEORY, label="epiwidgets")
    ax.plot(cuttings, theory, "+", ms=11, color=SIMULATION, label="your theory")
    ax.plot(cuttings, experiment, "D", color=SIMULATION, label="your experiment")
    ax.set(xlabel="cutting rate φ", ylabel="threshold", title="The karate club, simulated")


_LINE = Build(
    name="line",
    title="Put the line to the test",
    question=r"""
        Finish `threshold_line`. For each rate in `cuttings` it finds the threshold twice: by the
        theory, and by experiment. `level(infection, cutting)` runs an experiment and returns
        $y^*$, which rises with the infection rate. Experiments are slow, so hunt for $y^* = 1$ by
        **bisection**: trap it between a `low` and a `high` rate, then halve the trap eight
        times.""",
    scaffold="""
        def threshold_line(adjacency, recovery, reconnecting, cuttings, level):
            eigenvalue = ...
            theory, experiment = [], []
            for cutting in cuttings:
                theory.append(...)
                low, high = 0.0, theory[-1]
                for _ in range(6):  # move the trap up, until it holds the crossing
                    if ...:
                        break
                    low, high = high, 2 * high
                for _ in range(8):  # keep the half that holds the crossing
                    middle = ...
                    if ...:
                        low = middle
                    else:
                        high = middle
                experiment.append(...)
            return theory, experiment""",
    steps=[
        _trial(
            "The theory, without cutting", (0.0,), None, "It needs the *largest* eigenvalue.", _PATH
        ),
        _trial("The theory, with cutting", _CUTTINGS, None, "Look at ω in step 4 of section 3."),
        _trial(
            "A crossing below the line",
            _CUTTINGS,
            0.7,
            "Check the `break`, `middle`, and the half that you keep.",
        ),
        _trial("A crossing far above the line", _CUTTINGS, 5.3, "When may the trap stop moving?"),
    ],
    mistakes={
        "The largest degree is not the largest eigenvalue.": (
            "np.linalg.eigvalsh(adjacency).max()",
            "adjacency.sum(axis=1).max()",
        ),
        "NumPy does not list the largest eigenvalue first.": ("adjacency).max()", "adjacency)[0]"),
        "The recovery rate is not always 1.": ("recovery * (1 + omega)", "(1 + omega)"),
        "A cut stops mattering when the link returns *or* the node recovers.": (
            "(recovery + reconnecting)",
            "reconnecting",
        ),
        "You keep the wrong half. If the level is still below 1, where is the crossing?": (
            "level(middle, cutting) < 1",
            "level(middle, cutting) > 1",
        ),
        "The trap never moves up. It holds the crossing once the level at its top reaches 1.": (
            "level(high, cutting) >= 1",
            "level(low, cutting) < 1",
        ),
    },
    hints=[
        "Fill in the first two gaps, and check: the first two steps need nothing else. "
        "`np.linalg.eigvalsh` gives the eigenvalues of a symmetric matrix.",
        "Keep this true: the level is below 1 at `low`, and at least 1 at `high`. When may "
        "`middle` replace `low`?",
    ],
    explanation="""
        Eight halvings shrink the trap 256 times, where a grid as fine would need 256 experiments.
        A simulated level is noisy, so a late halving may go the wrong way, and more of them would
        not help: only longer runs would.""",
    solution="""
        import numpy as np


        def threshold_line(adjacency, recovery, reconnecting, cuttings, level):
            eigenvalue = np.linalg.eigvalsh(adjacency).max()
            theory, experiment = [], []
            for cutting in cuttings:
                omega = cutting / (recovery + reconnecting)
                theory.append(recovery * (1 + omega) / eigenvalue)
                low, high = 0.0, theory[-1]
                for _ in range(6):
                    if level(high, cutting) >= 1:
                        break
                    low, high = high, 2 * high
                for _ in range(8):
                    middle = (low + high) / 2
                    if level(middle, cutting) < 1:
                        low = middle
                    else:
                        high = middle
                experiment.append((low + high) / 2)
            return theory, experiment


        answer = threshold_line""",
    draw=_on_the_club,
)


@cache
def _town_price(target: float, rule: str = "") -> float:
    graph = nx.complete_graph(9)
    for shopkeeper, singer in (9, 0), (19, 3), (29, 6):
        nx.add_star(graph, [shopkeeper, singer, *range(shopkeeper + 1, shopkeeper + 10)])
    town, pay = LinkCutting(graph, 0.6, 1, 0.5, 2), Lever(best=8, price=1, shape=1, pole=800)
    if not rule:
        return allocate(town, target=target, cutting=pay).cost
    return brentq(
        lambda budget: rule_of_thumb(town, rule, budget, cutting=pay).growth_rate - target, 0, 39
    )


_EDITION_2 = (
    corrected(
        "growth",
        # In the town's case, NumPy lists the smaller eigenvalue first.
        cases=(*_GROWTH_CASES, (8, 0.6, 1.0, 0.5, 2.0)),
        hints=(
            "The growth rate of a linear system is an eigenvalue. Of which matrix?",
            "That matrix is not symmetric, so `eigvalsh` will not do. Check yourself: with no "
            "cutting you should get lesson 0's growth rate.",
        ),
    ),
    _LINE,
    corrected(
        "ceiling",
        hints=(
            r"Which way should $\psi$ move, and how far can it go?",
            "Compare the threshold there with today's. What cancels?",
        ),
    ),
    Exercise(
        name="price",
        title="The price of a target",
        question=r"""
            The town council asks what it would cost to bring the growth rate of `town` down to
            $g = <<target>>$, with the same `sick_pay`. What is the least budget that does it? Give
            two decimals: the explorer is too coarse for that, so ask `ew.allocate`.""",
        numbers={"target": (1.5, 0.8, 1.2, 1.8, 2.2, 2.6)},
        expected=_town_price,
        mistakes={
            "That is what equal shares would cost. The best plan is far cheaper.": (
                lambda target: _town_price(target, "equal")
            ),
            "That is what spending by degree would cost. The best plan is cheaper still.": (
                lambda target: _town_price(target, "degree")
            ),
        },
        hints=(
            "You could try budgets until the growth rate is right, but there is a shorter way.",
            "`help(ew.allocate)` shows what it takes in place of a budget.",
        ),
        explanation="""
            The cheapest plan for a target and the best plan for a budget lie on the same curve:
            one reads it across, and the other up.""",
        solution="""
            import networkx as nx

            import epiwidgets as ew

            graph = nx.complete_graph(9)
            for shopkeeper, singer in [(9, 0), (19, 3), (29, 6)]:
                nx.add_star(graph, [shopkeeper, singer, *range(shopkeeper + 1, shopkeeper + 10)])
            town = ew.LinkCutting(graph, infection=0.6, recovery=1, cutting=0.5, reconnecting=2)
            sick_pay = ew.Lever(best=8, price=1, shape=1, pole=800)
            answer = ew.allocate(town, target=<<target>>, cutting=sick_pay).cost""",
    ),
)
