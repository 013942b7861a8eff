"""The exercises of lesson 5."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.integrate import quad
from scipy.linalg import expm

from .._pictures import SIMULATION, THEORY
from ..models.edge_markov import EdgeMarkov
from ..models.link_process import LinkProcess
from ._build import Build
from ._editions import corrected
from ._exercise import Exercise
from ._step import Step


@cache
def _smallest_crowd(multiple: float) -> int:
    def holds(n: int) -> bool:
        infection = multiple * 2 / (n - 1)
        crowd = EdgeMarkov(np.ones((n, n)), LinkProcess.on_off(1, 1), infection, 1)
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
                crowd = ew.EdgeMarkov(nx.complete_graph(n), ew.LinkProcess.on_off(1, 1), 1, 1)
                if crowd.replace(infection=<<multiple>> * crowd.threshold()).certificate().holds:
                    break
            answer = n""",
    ),
)

_MOMENTS = (0.1, 0.3, 0.6, 1.0, 1.9)
_DURATION = 2.0
_QUICK = np.array([[0.0, 4], [2, 0]])
_LOPSIDED = np.array([[0.0, 0.5, 4.5], [0.1, 0, 0], [9, 0, 0]])
_FORK = np.array([[0.0, 3, 3], [3, 0, 0], [3, 0, 0]])
_CYCLE = np.array([[0.0, 5, 0], [0, 0, 4], [0.5, 0, 0]])


def _chance_present(rates: np.ndarray, active: list[int], time: float) -> float:
    """For a link that starts in state 0."""
    return float(expm((rates - np.diag(rates.sum(axis=1))) * time)[0, active].sum())


def _watch(title: str, rates: np.ndarray, active: list[int], advice: str) -> Step:
    def present(blink: Callable[..., Any], rng: np.random.Generator) -> list[bool]:
        spells, _ = blink(rates, active, _DURATION, rng)
        return [any(start <= time < end for start, end in spells) for time in _MOMENTS]

    return Step(
        title,
        present,
        lambda: [_chance_present(rates, active, time) for time in _MOMENTS],
        runs=800,
        advice=advice,
        x=_MOMENTS,
        xlabel="time",
        ylabel="chance that the link is present",
    )


def _settling(ax: Any, blink: Callable[..., Any]) -> None:
    rates = np.array([[0, 0.9, 0.1], [10, 0, 0], [0.01, 0, 0]])
    times = np.geomspace(1, 20_000, 80)
    ax.axhline(LinkProcess(rates, [0]).presence(), color=THEORY, label="presence, by epiwidgets")
    for seed, label in enumerate(["three of your bursty links", "_second", "_third"]):
        spells, _ = blink(rates, [0], times[-1], np.random.default_rng(seed))
        together = np.diff(np.minimum(np.reshape(spells, (-1, 2)), times[:, None, None]))
        ax.plot(times, together.sum(axis=(1, 2)) / times, color=SIMULATION, lw=1, label=label)
    ax.set(xscale="log", xlabel="time watched", ylabel="share of time present so far")


_LINK = Build(
    name="link",
    title="A link of your own",
    question="""
        Finish `blink`, which follows one link from state 0 until `duration`. `rates[k, l]` is the
        rate from state `k` to state `l`, and `active` lists the states in which the link is
        present. Return the `(start, end)` of each stay in an active state, and the share of the
        time for which the link was present. Draw all random numbers from `rng`.""",
    scaffold="""
        def blink(rates, active, duration, rng):
            now, state, spells = 0.0, 0, []
            while now < duration:
                leaving = ...  # the total rate of leaving this state
                wait = ...  # the random length of this stay
                end = min(now + wait, duration)
                if ...:  # the link is present during this stay
                    spells.append((now, end))
                state = ...  # the next state
                now = end
            share = ...
            return spells, share""",
    steps=[
        _watch("On and off", _QUICK, [0], "A stay is exponential, at the rate of leaving."),
        _watch("Two kinds of gap", _LOPSIDED, [0], "Look at how the next state is chosen."),
        _watch("Two equal ways out", _FORK, [0], "Two ways out end a stay twice as fast as one."),
        _watch("Two ways to be present", _CYCLE, [0, 2], "Any of `active` means present."),
        Step(
            "The share of time",
            lambda blink, rng: [blink(_CYCLE, [1], _DURATION, rng)[1]],
            lambda: [
                quad(lambda time: _chance_present(_CYCLE, [1], time), 0, _DURATION)[0] / _DURATION
            ],
            runs=1500,
            advice="The spells are right. How much of `duration` do they cover?",
            x=["a link that is present in state 1"],
            ylabel="mean share of time",
        ),
    ],
    mistakes={
        "`rng.exponential` takes the mean wait, not the rate.": ("(1 / leaving)", "(leaving)"),
        "Each stay has a random length: yours always lasts its mean.": (
            "rng.exponential(1 / leaving)",
            "1 / leaving",
        ),
        "Every way out shortens a stay, not only the quickest: add up their rates.": (
            "(1 / leaving)",
            "(1 / rates[state].max())",
        ),
        "The rates of *leaving* a state are in its row, not in its column.": (
            "leaving = rates[state].sum()",
            "leaving = rates[:, state].sum()",
            "rates[state] / leaving",
            "rates[state] / rates[state].sum()",
        ),
        "A jump with a higher rate must be chosen more often.": (
            "rates[state] / leaving",
            "(rates[state] > 0) / (rates[state] > 0).sum()",
        ),
        "The link can be present in states other than 0.": ("state in active", "state == 0"),
        "That counts the spells. The share depends on how long they last.": (
            "sum(end - start for start, end in spells)",
            "len(spells)",
        ),
        "That is the time for which the link is present. What share of the whole is it?": (
            " / duration",
            "",
        ),
    },
    hints=[
        "It is lesson 0's race of clocks, with one clock for each jump out of the present state. "
        "When does the first one ring, and how likely is each to be the first?",
        "`rng.exponential(mean)` draws a wait. `rng.choice(k, p=chances)` draws one of "
        "0, …, k − 1, with chances that add up to 1.",
    ],
    explanation="""
        A stay ends at the sum of the rates in its row, and each jump wins in proportion to its
        rate. Over a long time the share settles at the link's presence. For the bursty link that
        takes thousands of illnesses, since a single gap can last a hundred.""",
    solution="""
        def blink(rates, active, duration, rng):
            now, state, spells = 0.0, 0, []
            while now < duration:
                leaving = rates[state].sum()
                wait = rng.exponential(1 / leaving)
                end = min(now + wait, duration)
                if state in active:
                    spells.append((now, end))
                state = rng.choice(len(rates), p=rates[state] / leaving)
                now = end
            share = sum(end - start for start, end in spells) / duration
            return spells, share


        answer = blink""",
    draw=_settling,
)

_EDITION_2 = (
    corrected(
        "rows",
        hints=(
            "How many layouts do two links make? Three? How many rows does each layout need?",
            "`math.log2` undoes a power of two. Think about which way to round.",
        ),
    ),
    corrected(
        "speed",
        hints=(
            "Transmission races against recovery, and each wins in proportion to its rate.",
            "Can a very slow link change during one illness? For a very fast one, at what rate "
            "does the disease cross, on average?",
        ),
        explanation=r"""
            A slow link is there throughout, or not at all, which gives $q\beta/(\beta + \delta)$.
            A fast one acts like a steady link of rate $q\beta$, which gives the larger
            $q\beta/(q\beta + \delta)$. The slow link wastes its contact time on a friend who is
            already ill.""",
    ),
    _LINK,
    corrected(
        "crowd",
        hints=(
            "The cell above builds one crowd and asks for its certificate, which has a `.holds`.",
            "Each size of crowd has its own `threshold()`, so β must change with $n$.",
        ),
    ),
)
