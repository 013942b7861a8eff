"""The exercises of lesson 5."""

import math
from functools import cache

import numpy as np

from ..models.edge_markov import EdgeMarkovSIS
from ..models.link_process import LinkProcess
from ._exercise import Exercise


@cache
def _smallest_crowd(multiple: float) -> int:
    def holds(n: int) -> bool:
        infection = multiple * 2 / (n - 1)
        crowd = EdgeMarkovSIS(np.ones((n, n)), LinkProcess.on_off(1, 1), infection, 1)
        return crowd.certificate().holds

    return next(n for n in range(10, 400, 10) if holds(n))


def _share_of_jumps(rates: np.ndarray, active: list[int]) -> float:
    jumps = LinkProcess(rates, active).stationary_law() * rates.sum(axis=1)
    return jumps[active].sum() / jumps.sum()


_ON_OFF = np.array([[0.0, 3], [1, 0]])
_TWO_GAPS = np.array([[0.0, 2, 0.5], [4, 0, 0], [0.2, 0, 0]])
_TWO_STAGES = np.array([[0.0, 1, 0, 0], [0, 0, 2, 0.5], [3, 0, 0, 0], [0, 0, 0.4, 0]])

_EXERCISES = (
    Exercise(
        name="average",
        title="An office",
        question=r"""
            Everyone in an office has <<degree>> colleagues. Each link appears at rate <<on>> and
            vanishes at rate <<off>>, and $\delta = 1$. What threshold does the averaged network
            give?""",
        numbers={"degree": (6, 4, 5, 8, 10), "on": (2, 1, 1.5, 2.5), "off": (7, 4, 5, 6, 9)},
        expected=lambda degree, on, off: (on + off) / (on * degree),
        mistakes={
            "That is the threshold with every link present all the time.": (
                lambda degree, on, off: 1 / degree
            ),
            "That uses the share of time for which a link is *absent*.": (
                lambda degree, on, off: (on + off) / (off * degree)
            ),
            "The presence is a contact's share of the whole cycle: contact plus gap.": (
                lambda degree, on, off: off / (on * degree)
            ),
        },
        hints=(
            "A contact lasts 1/<<off>> on average, and a gap 1/<<on>>. What is the presence $q$?",
            r"If every node has $k$ links, then $\lambda_{\max}(\bar A) = qk$.",
        ),
        explanation=r"""
            The presence is $q = <<on>>/(<<on>> + <<off>>)$. Every row of $\bar A$ sums to
            $<<degree>>\,q$, so that is its leading eigenvalue, and $\beta_c$ is one over it.""",
        solution="""
            presence = <<on>> / (<<on>> + <<off>>)
            answer = 1 / (presence * <<degree>>)""",
    ),
    Exercise(
        name="rows",
        title="A bigger computer",
        question="""
            Your computer can find the leading eigenvalue of a matrix with <<millions>> million
            rows. In a network of <<nodes>> nodes, how many links at most can blink independently,
            if you use the method of lesson 4?""",
        numbers={"millions": (100, 20, 50, 300, 900), "nodes": (34, 20, 25, 50, 60)},
        expected=lambda millions, nodes: (millions * 10**6 // nodes).bit_length() - 1,
        tolerance=0.001,
        mistakes={
            "Each layout needs a row for every node.": (
                lambda millions, nodes: math.floor(math.log2(millions * 1e6))
            ),
            "Links come in whole numbers: round this the right way.": (
                lambda millions, nodes: math.log2(millions * 1e6 / nodes)
            ),
            "One link too many: round down, or the matrix will not fit.": (
                lambda millions, nodes: math.ceil(math.log2(millions * 1e6 / nodes))
            ),
        },
        hints=(
            "$L$ links make $2^L$ layouts, and each has a row for every node.",
            "Solve for $L$ with `math.log2`, and round the right way.",
        ),
        explanation=r"""
            The matrix has $n\,2^L$ rows. A computer a thousand times larger would add only ten
            links, since $2^{10} = 1024$.""",
        solution="""
            import math

            answer = math.floor(math.log2(<<millions>>e6 / <<nodes>>))""",
    ),
    Exercise(
        name="speed",
        title="Slow and fast",
        question=r"""
            You fall ill, and recover at rate $\delta = 1$. Your link to a healthy friend has
            presence $q = <<presence>>$, and $\beta = <<infection>>$. What is the chance that you
            infect your friend during this illness? Answer with a list of two numbers, to three
            digits: first if the link blinks far more slowly than you recover, then if it blinks
            far faster.""",
        numbers={"presence": (0.2, 0.1, 0.25, 0.3, 0.4), "infection": (3, 2, 4, 5, 6)},
        expected=lambda presence, infection: [
            presence / (1 + 1 / infection),
            1 / (1 + 1 / (presence * infection)),
        ],
        mistakes={
            "The right numbers, but the slow link comes first.": lambda presence, infection: [
                1 / (1 + 1 / (presence * infection)),
                presence / (1 + 1 / infection),
            ],
            "That is the expected number of transmissions, which is the same at any speed. "
            "Only the first one counts.": lambda presence, infection: [presence * infection] * 2,
            "The slow link is there with chance $q$ only.": lambda presence, infection: [
                1 / (1 + 1 / infection),
                1 / (1 + 1 / (presence * infection)),
            ],
        },
        hints=(
            r"When two events race at rates $\beta$ and $\delta$, the first wins with chance "
            r"$\beta/(\beta + \delta)$.",
            r"A slow link is either there throughout, or not at all. A fast one acts like a steady "
            r"link with infection rate $q\beta$.",
        ),
        explanation=r"""
            The slow link gives $q\beta/(\beta + \delta)$, and the fast one
            $q\beta/(q\beta + \delta)$, which is larger. A slow link wastes its contact time on
            a friend who is already ill. That is why slow or bursty links made our large
            epidemics smaller.""",
        solution="""
            q, beta = <<presence>>, <<infection>>
            answer = [q * beta / (beta + 1), q * beta / (q * beta + 1)]""",
    ),
    Exercise(
        name="presence",
        title="The presence of any link",
        question="""
            Write `presence(rates, active)` with NumPy alone. `rates[k, l]` is the rate from state
            `k` to state `l`, with zeros on the diagonal, and `active` lists the states in which
            the link is present. Return the share of time for which it is present.""",
        cases=((_ON_OFF, [0]), (_TWO_GAPS, [0]), (_TWO_STAGES, [0, 1])),
        expected=lambda rates, active: LinkProcess(rates, active).presence(),
        mistakes={
            "The chain does not spend equal time in each state.": (
                lambda rates, active: len(active) / len(rates)
            ),
            "That is the share of time for which the link is absent.": (
                lambda rates, active: 1 - LinkProcess(rates, active).presence()
            ),
            "That reads `rates[k, l]` as the rate from `l` to `k`.": (
                lambda rates, active: LinkProcess(rates.T, active).presence()
            ),
            "That is the share of *visits*. A visit to a slow state lasts longer.": _share_of_jumps,
        },
        hints=(
            "In the long run, the flow into each state equals the flow out of it. The shares of "
            "time also add up to 1.",
            "`balance = rates.T - np.diag(rates.sum(axis=1))` gives the net flows. One of its "
            "rows is redundant: replace it by ones, and use `np.linalg.solve`.",
        ),
        explanation="""
            The shares of time solve the balance equations, and the presence is their sum over the
            active states. This one number is all that the averaged network and the certificate
            know about a link.""",
        solution="""
            import numpy as np


            def presence(rates, active):
                balance = rates.T - np.diag(rates.sum(axis=1))
                balance[0] = 1  # the shares add up to 1
                shares = np.linalg.solve(balance, np.eye(len(rates))[0])
                return shares[active].sum()


            answer = presence""",
    ),
    Exercise(
        name="crowd",
        title="Safety in numbers",
        question=r"""
            In a crowd of $n$, every pair has a link that is present half the time, and
            $\delta = 1$. The infection rate is <<multiple>> times that crowd's averaged threshold.
            Try $n = 10, 20, 30, \dots$: which is the first for which the certificate holds?""",
        numbers={"multiple": (0.65, 0.6, 0.63, 0.68, 0.7)},
        expected=_smallest_crowd,
        tolerance=0,
        mistakes={
            "A negative averaged growth rate is not a proof: ask `certificate().holds`.": (
                lambda multiple: 10
            ),
            "That is the last crowd for which it is silent.": (
                lambda multiple: _smallest_crowd(multiple) - 10
            ),
        },
        hints=(
            "Build each crowd from `nx.complete_graph(n)` and `ew.LinkProcess.on_off(1, 1)`.",
            "Each crowd has its own threshold: use "
            "`crowd.replace(infection=<<multiple>> * crowd.threshold())`.",
        ),
        explanation="""
            The averaged growth rate is the same for every crowd. But in a larger one each person's
            exposure is spread over more links, so it fluctuates less, and τ moves toward 0.""",
        solution="""
            import networkx as nx

            import epiwidgets as ew

            for n in range(10, 400, 10):
                crowd = ew.EdgeMarkovSIS(nx.complete_graph(n), ew.LinkProcess.on_off(1, 1), 1, 1)
                if crowd.replace(infection=<<multiple>> * crowd.threshold()).certificate().holds:
                    break
            answer = n""",
    ),
)
