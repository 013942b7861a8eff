"""The exercises of lesson 3."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._pictures import BLUE
from ..models.rewiring import Rewiring
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step


def _town(spreading: float, ss: float, si: float, ii: float) -> Rewiring:
    return Rewiring(1000, 10, spreading / 10, 1, ss, si, ii, 1000)


def _si_share(x: float, ss: float, si: float, ii: float) -> float:
    return float(_town(1, ss, si, ii).link_shares(x)[1])


def _tipping_odds(spreading: float, strength: float) -> float:
    return (spreading - 2 - math.sqrt(spreading**2 + 4 - 4 * strength)) / 2


def _collapse(spreading: float, usual: float) -> float:
    bistable = _town(spreading, usual, usual, usual).bistable_range("break_ss")
    return bistable[0] if bistable else usual / spreading


_EXERCISES = (
    Exercise(
        name="links",
        title="Risky links",
        question=r"""
            A fraction $x = <<x>>$ of a town is infected, and rewiring is fast. The break
            probabilities are $w_{SS} = 0.2$, $w_{SI} = <<si>>$ and $w_{II} = 0.4$. What share
            of the links are SI? Give a number between 0 and 1.""",
        numbers={"x": (0.3, 0.2, 0.25, 0.35, 0.4), "si": (0.8, 0.6, 0.7, 0.9)},
        expected=lambda x, si: _si_share(x, 0.2, si, 0.4),
        mistakes={
            "That is the share under random mixing. SI links are shorter-lived than the others.": (
                lambda x, si: 2 * x * (1 - x)
            ),
            "That is the weight of SI links. Divide it by the sum of all three weights.": (
                lambda x, si: 2 * x * (1 - x) / si
            ),
            "A link that breaks easily is *rarer*: divide by each break probability.": (
                lambda x, si: _si_share(x, 0.1 / 0.2, 0.1 / si, 0.1 / 0.4)
            ),
            "An SI link can have its infected node at either end, which gives a factor of 2.": (
                lambda x, si: _si_share(x, 0.1, si, 0.2)
            ),
        },
        hints=(
            "Under random mixing the shares would be $s^2$, $2sx$ and $x^2$, with $s = 1 - x$.",
            "Divide each by its break probability, then scale the three so that they sum to 1.",
        ),
        explanation="""
            Each type's weight is its share under random mixing, times its lifetime. Only the
            ratios of the break probabilities matter, since a common factor cancels.""",
        solution="""
            x = <<x>>
            weights = [(1 - x) ** 2 / 0.2, 2 * x * (1 - x) / <<si>>, x**2 / 0.4]
            answer = weights[1] / sum(weights)""",
    ),
    Exercise(
        name="reach",
        title="The reach of SI control",
        question=r"""
            People have $k = <<degree>>$ partners on average, and $\delta = 1$. SS and II links
            break with probability <<usual>>. You may set $w_{SI}$ as high as you like. What is
            the largest infection rate $\beta$ at which you can stop a small outbreak from
            growing?""",
        numbers={"degree": (6, 3, 8, 12), "usual": (0.2, 0.1, 0.15, 0.3, 0.4)},
        expected=lambda degree, usual: Rewiring(100, degree, 1, 1, usual, 1, usual, 1).threshold(),
        mistakes={
            r"That is $k\beta$. The question asks for $\beta$.": lambda degree, usual: 1 / usual,
            "That is the threshold with no advice at all.": lambda degree, usual: 1 / degree,
            "The ratio is upside down: breaking SI links should *raise* the threshold.": (
                lambda degree, usual: usual / degree
            ),
        },
        hints=(
            r"The threshold is $\beta_c = \delta\,w_{SI}/(k\,w_{SS})$.",
            "How high can a probability go?",
        ),
        explanation=r"""
            The best that you can do is $w_{SI} = 1$, which gives $\beta_c = 1/(k\,w_{SS})$. The
            more readily people part anyway, the less room the advice has.""",
        solution="answer = 1 / (<<degree>> * <<usual>>)",
    ),
    Exercise(
        name="tipping",
        title="How large a wave?",
        question=r"""
            A town is free of a disease with $k\beta = <<spreading>>$ and $\delta = 1$. It keeps
            $w_{SI} = w_{II} = 0.6$ and $w_{SS} = 0.6/<<strength>>$. A festival will infect part
            of the town at once. Above what fraction infected does the disease stay?""",
        numbers={"spreading": (8, 7, 7.5, 8.5), "strength": (12, 10, 11, 13)},
        expected=lambda spreading, strength: (
            _town(spreading, 0.6 / strength, 0.6, 0.6).equilibria()[1].prevalence
        ),
        mistakes={
            "That is the level at which it would then settle. You need the other root.": (
                lambda spreading, strength: (
                    _town(spreading, 0.6 / strength, 0.6, 0.6).equilibria()[2].prevalence
                )
            ),
            "That is the odds $u$. The fraction is $x = u/(1 + u)$.": _tipping_odds,
        },
        hints=(
            "The tipping point is the unstable equilibrium.",
            r"Here the quadratic is $u^2 - (k\beta - 2)\,u + (<<strength>> - k\beta) = 0$. "
            "Or build the model, and ask for its `equilibria()`.",
        ),
        explanation="""
            The smaller root of the quadratic is the tipping point, and the larger is the endemic
            level. A negative growth rate protects the town only from waves below the first.""",
        solution="""
            middle = (<<spreading>> - 2) / 2
            odds = middle - (middle**2 - (<<strength>> - <<spreading>>)) ** 0.5
            answer = odds / (1 + odds)""",
    ),
    Exercise(
        name="cure",
        title="Too late to prevent",
        question=r"""
            A disease with $k\beta = <<spreading>>$ and $\delta = 1$ is already endemic, and all
            three break probabilities are <<usual>>. Below what value must you bring $w_{SS}$ to
            end the epidemic?""",
        numbers={"spreading": (6, 4, 5, 8, 9), "usual": (0.4, 0.3, 0.6, 0.7, 0.8)},
        expected=_collapse,
        mistakes={
            "That would have kept the disease out. Now that it is established, it takes more.": (
                lambda spreading, usual: usual / spreading
            ),
            "That is the ratio $w_{SS}/w_{SI}$: one step is left.": (
                lambda spreading, usual: 4 / (4 + spreading**2)
            ),
        },
        hints=(
            "An established epidemic survives all through the bistable range.",
            "The range ends where the quadratic's two roots meet, so its discriminant is 0.",
        ),
        explanation=r"""
            With $w_{SI} = w_{II}$ the discriminant is $(k\beta - 2)^2 - 4(w_{SI}/w_{SS} - k\beta)$,
            which vanishes at $w_{SI}/w_{SS} = 1 + (k\beta)^2/4$. Prevention needs a strength that
            grows like $k\beta$, but a cure needs one that grows like its square.""",
        solution="answer = <<usual>> / (1 + <<spreading>> ** 2 / 4)",
    ),
    Exercise(
        name="slope",
        title="Your own mean field",
        question=r"""
            Write `slope(x, k_beta, w_ss, w_si, w_ii)`, which returns $dx/dt$ in the mean field
            when $\delta = 1$. Use arithmetic alone. Then try it on either side of a tipping
            point.""",
        cases=((0.3, 7, 0.05, 0.5, 0.5), (0.6, 7, 0.05, 0.5, 0.5), (0.4, 3, 0.2, 0.9, 0.4)),
        expected=lambda x, spreading, *w: spreading / 2 * _si_share(x, *w) - x,
        mistakes={
            "Each link has two ends, so there are $k/2$ links for each person, not $k$.": (
                lambda x, spreading, *w: spreading * _si_share(x, *w) - x
            ),
            "Recovery is missing.": lambda x, spreading, *w: spreading / 2 * _si_share(x, *w),
            "That is random mixing. The share of SI links depends on the break probabilities.": (
                lambda x, spreading, *w: spreading * x * (1 - x) - x
            ),
        },
        hints=(
            r"Find $\ell_{SI}$ first, as in the first exercise.",
            r"$dx/dt = \tfrac{1}{2} k\beta\,\ell_{SI} - x$.",
        ),
        explanation="""
            The first two cases differ only in $x$. The slope is negative at 0.3 and positive at
            0.6, so the tipping point lies between them.""",
        solution="""
            def slope(x, k_beta, w_ss, w_si, w_ii):
                ss, si, ii = (1 - x) ** 2 / w_ss, 2 * x * (1 - x) / w_si, x**2 / w_ii
                return k_beta / 2 * si / (ss + si + ii) - x


            answer = slope""",
    ),
)


_PREVALENCES = [0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9]
_CHANCES = [0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1]


def _slopes(title: str, spreading: float, chances: tuple[float, ...], advice: str) -> Step:
    return Step(
        title,
        lambda build: [build(spreading, *chances)[0](x) for x in _PREVALENCES],
        lambda: [spreading / 2 * _si_share(x, *chances) - x for x in _PREVALENCES],
        margin=1e-6,
        advice=advice,
        x=_PREVALENCES,
        xlabel="prevalence x",
        ylabel="dx/dt",
    )


def _rests(title: str, stable: bool, advice: str) -> Step:
    """Each list holds at most one equilibrium, so its sum is that one, or 0."""
    return Step(
        title,
        lambda build: [sum(build(7, ss, 0.5, 0.6)[1]()[not stable]) for ss in _CHANCES],
        lambda: [
            sum(at.prevalence for at in _town(7, ss, 0.5, 0.6).equilibria() if at.stable == stable)
            for ss in _CHANCES
        ],
        margin=1e-6,
        advice=advice,
        x=[f"{ss:g}" for ss in _CHANCES],  # as names, or a line would join the 0s to the rest
        xlabel="break probability of SS links",
        ylabel="equilibrium (0 if none)",
    )


def _bifurcation(ax: Any, build: Callable[..., Any]) -> None:
    chances = np.linspace(0.02, 0.12, 1000)
    ours = _town(7, 0.5, 0.5, 0.5).phase_diagram(break_ss=chances)
    ends, tips, lasts = ours.phase != "endemic", ours.phase == "bistable", ours.phase != "extinct"
    # One stroke: along x = 0, back up the tipping points, and on along the endemic level.
    ax.plot(
        np.r_[chances[ends], chances[tips][::-1], chances[lasts]],
        np.r_[0 * chances[ends], ours.tipping[tips][::-1], ours.level[lasts]],
        label="epiwidgets",
    )
    found = {ss: build(7, ss, 0.5, 0.5)[1]() for ss in chances[::25]}
    for kind, (name, fill) in enumerate([("stable", "full"), ("unstable", "none")]):
        points = [(ss, x) for ss, lists in found.items() for x in lists[kind]]
        ax.plot(*np.transpose(points), "o", color=BLUE, fillstyle=fill, label=f"yours, {name}")
    ax.set(xlabel="$w_{SS}$", ylabel="equilibrium x", title="Your bifurcation diagram, at kβ = 7")


_EQUILIBRIA = Build(
    name="equilibria",
    title="Find the two fates",
    question="""
        Finish `mean_field`, which returns two functions. `slope(x)` gives $dx/dt$.
        `equilibria()` walks along a grid, finds where the slope changes sign, and sorts those
        places into stable and unstable; it leaves out $x = 0$. Write `slope` first, and check it
        before you go on.""",
    scaffold="""
        from itertools import pairwise

        import numpy as np
        from scipy.optimize import brentq  # brentq(f, a, b) finds a zero of f between a and b


        def mean_field(k_beta, w_ss, w_si, w_ii):
            def slope(x):
                ss, si, ii = ..., ..., ...  # the weights of the three types of link
                return ...

            def equilibria():
                stable, unstable = [], []
                grid = np.linspace(0.001, 0.999, 400)
                for left, right in pairwise(grid):
                    if ...:
                        stable.append(brentq(...))
                    if ...:
                        unstable.append(brentq(...))
                return stable, unstable

            return slope, equilibria""",
    steps=[
        _slopes(
            "The slope, with no advice",
            3,
            (0.4, 0.4, 0.4),
            "With equal break probabilities, the share of SI links should come to $2sx$.",
        ),
        _slopes(
            "The slope, with advice",
            7,
            (0.05, 0.8, 0.3),
            "Check which break probability goes with which type of link.",
        ),
        _rests("Stable equilibria", True, "Is $x$ rising or falling at `left`, and at `right`?"),
        _rests("Unstable equilibria", False, "On both sides of an unstable one, $x$ moves away."),
    ],
    mistakes={
        "Each link has two ends, so there are $k/2$ links for each person, not $k$.": (
            "k_beta / 2",
            "k_beta",
        ),
        "Recovery is missing.": ("ii) - x", "ii)"),
        "The weights become shares only when you divide by their sum.": (" / (ss + si + ii)", ""),
        "An SI link can have its sick person at either end, which gives a factor of 2.": (
            "2 * x * (1 - x)",
            "x * (1 - x)",
        ),
        "A link that breaks easily is *rarer*: divide by each break probability.": (
            *("/ w_ss", "* w_ss"),
            *("/ w_si", "* w_si"),
            *("/ w_ii", "* w_ii"),
        ),
        "SS links join the healthy, who are a fraction $1 - x$.": (
            *("(1 - x) ** 2 / w_ss", "x * x / w_ss"),
            *("x**2 / w_ii", "(1 - x) ** 2 / w_ii"),
        ),
        "The two kinds are swapped. At a stable one, $x$ is pushed back from both sides.": (
            "return stable, unstable",
            "return unstable, stable",
        ),
        "Not every change of sign is unstable. On both sides of one that is, $x$ moves away.": (
            "slope(left) < 0 <= slope(right)",
            "slope(left) * slope(right) < 0",
        ),
        "A change of sign finds both kinds. Its direction tells them apart.": (
            "slope(left) > 0 >= slope(right)",
            "slope(left) * slope(right) < 0",
        ),
    },
    hints=[
        "A weight is the share under random mixing, times how long that type of link lasts.",
        "Look at the plot of $dx/dt$ above. What is its sign just left and just right of the "
        "point where the runs settled?",
    ],
    explanation="""
        A plot of equilibria against a setting is a **bifurcation diagram**. Your round trip went
        left along the upper branch, fell off its end, and came back along zero.""",
    solution="""
        from itertools import pairwise

        import numpy as np
        from scipy.optimize import brentq


        def mean_field(k_beta, w_ss, w_si, w_ii):
            def slope(x):
                ss, si, ii = (1 - x) ** 2 / w_ss, 2 * x * (1 - x) / w_si, x**2 / w_ii
                return k_beta / 2 * si / (ss + si + ii) - x

            def equilibria():
                stable, unstable = [], []
                grid = np.linspace(0.001, 0.999, 400)
                for left, right in pairwise(grid):
                    if slope(left) > 0 >= slope(right):
                        stable.append(brentq(slope, left, right))
                    if slope(left) < 0 <= slope(right):
                        unstable.append(brentq(slope, left, right))
                return stable, unstable

            return slope, equilibria


        answer = mean_field""",
    draw=_bifurcation,
)

_EDITION_2 = (
    _EQUILIBRIA,
    corrected(
        "tipping",
        hints=(
            "Which equilibrium divides the waves that die from those that stay?",
            "Your own `mean_field` can find it, and so can the quadratic.",
        ),
    ),
    corrected(
        "cure",
        hints=(
            "An established epidemic sits on the upper branch of the bifurcation diagram.",
            "What happens to the quadratic's two roots where that branch ends?",
        ),
    ),
    corrected(
        "reach",
        question=r"""
            People have $k = <<degree>>$ partners on average, and $\delta = 1$. SS and II links
            break with probability <<usual>>, and you choose $w_{SI}$. What is the largest
            infection rate $\beta$ at which you can stop a small outbreak from growing?""",
        hints=("Section 2 has the growth rate of a small outbreak.", "What kind of number is $w$?"),
    ),
)
